"""Every family that can be fitted, on every data set of the thesis, against a slow independent search."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution
from scipy.special import expit

import relbook as rb

DATA = ["psychiatric", "psychiatric_censored", "aarset", "glass_fibres", "aids", "head_neck_rt"]
DATA += ["head_neck_rt_censored", "head_neck_rt_ct", "repair_times", "jute_10mm", "jute_20mm"]
FITTED = {
    key: family
    for key, family in rb.families.items()
    if not any(p.irregular for p in family.parameters.values()) and family not in (rb.Beta, rb.IntegratedBeta)
}


def slow_search(family, sample, seed, steepest=120):
    """Differential evolution on the law's own log-density, over a wide box of log-parameters."""
    times, typical = sample.times[:, None], sample.times.mean()

    def natural(name, parameter, u):
        if parameter.threshold:
            return times[sample.event].min() / (1 + np.exp(2 * u))
        if parameter.endpoint:
            return times.max() * (1 + np.exp(2 * u))
        size = typical**parameter.unit if not isinstance(parameter.unit, str) else 1
        if parameter.low < 0 or parameter.high == 1:
            return size * u if parameter.low < 0 else expit(u)
        if family.unbounded and name == "beta":  # past this, the likelihood heads for its spike
            return steepest * expit(u)
        return size * np.exp(u * (3 if isinstance(parameter.unit, str) else 1))

    def deviance(u):
        pairs = zip(family.parameters.items(), u.reshape(len(u), -1), strict=True)
        law = family.unchecked({name: natural(name, p, row) for (name, p), row in pairs})
        logs = np.where(sample.event[:, None], law.logpdf(times), law.logsf(times))
        return np.nan_to_num(-sample.count @ logs, nan=1e100, posinf=1e100, neginf=1e100).clip(max=1e100)

    with np.errstate(all="ignore"):
        box = [(-12, 12)] * len(family.parameters)
        options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7, "maxiter": 250}
        found = differential_evolution(deviance, box, rng=seed, **options)
    if family.unbounded and found.x[1] > 5:  # on the wall of the box, and so not a maximum
        return slow_search(family, sample, seed, steepest=2) if steepest > 2 else -np.inf
    return -found.fun


@pytest.mark.parametrize("family", FITTED.values(), ids=FITTED)
@pytest.mark.slow
def test_no_slow_search_does_better(family):
    misses = {}
    for name in DATA:
        sample = rb.datasets.load(name)
        fit = rb.fit(family, sample)
        logs = np.where(sample.event, fit.law.logpdf(sample.times), fit.law.logsf(sample.times))
        assert sample.count @ logs == pytest.approx(fit.loglik, abs=1e-4), name
        if (gap := slow_search(family, sample, seed=1) - fit.loglik) > 1e-3:
            misses[name] = gap
    assert not misses


@pytest.mark.parametrize(
    ("family", "data", "status", "law", "loglik"),
    [  # The first three are printed in the thesis. The rest come from an independent multistart search.
        (rb.GXE, "aarset", "interior", rb.GXE, -231.609),
        (rb.WeibullLindley, "glass_fibres", "interior", rb.WeibullLindley, -16.639),
        (rb.DUSLomax, "head_neck_rt", "interior", rb.DUSLomax, -370.850),
        (rb.WeibullLindley3, "glass_fibres", "local", rb.WeibullLindley3, -14.3235),
        (rb.WeibullLindley3, "aids", "limit", rb.Weibull, -451.072),
        (rb.GompertzLomax, "repair_times", "limit", rb.Lomax, -102.954),
        (rb.DUSLomax, "glass_fibres", "limit", rb.DUSExponential, -80.164),
        (rb.ExponentiatedWeibull, "aarset", "limit", rb.PowerFunction, -219.885),
    ],
)
def test_the_status_names_the_kind_of_maximum(family, data, status, law, loglik):
    fit = rb.fit(family, rb.datasets.load(data))
    assert (fit.status, type(fit.law), fit.loglik) == (status, law, pytest.approx(loglik, abs=1e-3))
    assert ("unbounded" in repr(fit)) == (family is rb.WeibullLindley3)
