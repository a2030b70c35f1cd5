"""Fits of likelihoods that are unbounded or have corners, against SciPy's search of a written-out one."""

from math import inf

import numpy as np
import pytest
from scipy import optimize, stats

import relbook as rb
from relbook.distributions import as_family
from relbook.inference.maximising.terms import kernel

TWO_KINDS = np.r_[rb.Weibull(3, 10).rvs(45, 1), rb.Weibull(2.2, 90).rvs(105, 2)]


def weibull(x, shape, scale):
    return stats.weibull_min.cdf(x, shape, scale=scale)


CASES = {  # true values, and the distribution function
    "defective_weibull": ([1.8, 20, 0.4], lambda x, a, b, p: p * weibull(x, a, b)),
    "shifted_weibull": ([2.4, 30, 12], lambda x, a, b, start: weibull(x - start, a, b)),
    "mixture_weibull_weibull": (
        [0.3, 2.5, 10, 4, 50],
        lambda x, p, a, b, c, d: p * weibull(x, a, b) + (1 - p) * weibull(x, c, d),
    ),
}


@pytest.mark.parametrize("key", CASES)
def test_counts_censoring_and_truncation_together(key):
    truth, cdf = CASES[key]
    lives = as_family(key)(*truth).rvs(600, rng=1)
    edges = np.array([0, 5, 9, 14, 19, 25, 32, 40, 50, 60])
    counts, entered = np.histogram(lives[:400], edges)[0], lives[400:][lives[400:] > 8]
    exact, running = entered[entered < 60], [(lives[:400] >= 60).sum(), (entered >= 60).sum()]
    sample = rb.Sample.intervals(
        [-inf, *edges[1:-1], 60, 60, *exact],
        [*edges[1:], inf, inf, *exact],
        [*counts, *running, *np.ones(exact.size)],
        left_truncation=[-inf] * 10 + [8] * (1 + exact.size),
    )

    def loglik(values):
        def F(x):
            return cdf(x, *values)

        density = (F(exact + 1e-4) - F(exact - 1e-4)) / 2e-4
        logs = counts[counts > 0] @ np.log(np.diff(F(edges))[counts > 0]) + np.log(density).sum()
        return logs + sum(running) * np.log1p(-F(60)) - entered.size * np.log1p(-F(8))

    fit = rb.fit(key, sample)
    with np.errstate(all="ignore"):
        best = optimize.minimize(lambda v: -loglik(v), truth, method="Nelder-Mead", tol=1e-4)
    assert fit.status == ("interior" if key == "defective_weibull" else "local")
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-4)
    assert list(fit.params.values()) == pytest.approx(best.x, rel=1e-3)


def test_the_integrated_circuits():
    circuits = rb.datasets.load("integrated_circuits")
    fit = rb.fit("defective_weibull", circuits)
    assert fit.loglik == pytest.approx(-293.032888, abs=1e-5)  # from SciPy's minimiser
    assert fit.params == pytest.approx({"shape": 0.495976, "scale": 28.3672, "share": 0.00674445}, rel=1e-5)


def test_a_profile_interval_ends_where_the_deviance_says():
    fit = rb.fit("mixture_weibull", TWO_KINDS)
    found = rb.parameter_interval(fit, "share", method="profile")
    for end in (found.low, found.high):
        held = rb.fit("mixture_weibull", TWO_KINDS, fixed={"share": end})
        assert 2 * (fit.loglik - held.loglik) == pytest.approx(1.96**2, abs=1e-3)


def test_an_edge_is_a_boundary():
    times = [400, 520, 640, 760]
    everyone = rb.fit("defective_weibull", times)
    assert (everyone.status, everyone.params["share"]) == ("boundary", 1)
    assert everyone.loglik == pytest.approx(rb.fit(rb.Weibull, times).loglik)
    at_once = rb.fit("shifted_lognormal", times)
    assert (at_once.status, at_once.params["threshold"]) == ("boundary", 0)
    textbook = rb.fit("shifted_exponential", times)
    assert (textbook.status, textbook.params) == (
        "boundary",
        pytest.approx({"rate": 1 / 180, "threshold": 400}),
    )


@pytest.mark.parametrize("times", [[400, 520, 640, 760], 10 + rb.Weibull(0.7, 5).rvs(80, 1)])
def test_a_threshold_on_the_first_failure_is_no_estimate(times):
    with pytest.raises(rb.FitError, match="threshold runs to the first failure"):
        rb.fit("shifted_weibull", times)


@pytest.mark.slow
def test_ties_give_no_spike():
    fit = rb.fit("mixture_weibull", rb.Sample([3, 7, 15, 15], [1, 1, 1, 0], [1, 8, 12, 60]))
    assert (fit.status, type(fit.law)) == ("limit", rb.Weibull)


def test_a_chance_cluster_is_no_part():
    times = np.r_[rb.Weibull(2, 50).ppf((np.arange(40) + 0.5) / 40), 30.001, 30.002, 30.004, 30.007]
    spike = rb.mixture(rb.Weibull, rb.Weibull)(0.09, 13000, 30.005, 2, 50)
    fit = rb.fit("mixture_weibull", times)
    assert fit.loglik < spike.logpdf(times).sum()
    assert np.nanmax([fit.params["shape1"], fit.params["shape2"]]) < 30


@pytest.mark.parametrize("unit", [1e-6, 3.6e6])
def test_the_shorter_lived_part_comes_first_in_any_unit(unit):
    mostly_short = np.r_[rb.Weibull(3, 10).rvs(105, 1), rb.Weibull(2.2, 90).rvs(45, 2)]
    batch = rb.fit_batch("mixture_weibull", unit * np.array([TWO_KINDS, mostly_short]))
    assert (batch.params["scale1"] < batch.params["scale2"]).all()
    assert batch.params["share"] == pytest.approx([0.3, 0.7], abs=0.08)


@pytest.mark.parametrize(
    "family",
    [rb.AdditiveWeibull, rb.CanfieldBorgman, rb.GaverAcar, rb.MukherjeeRoy, rb.TruncatedNormalMixture],
)
def test_a_local_maximum_on_aarsets_devices_is_one(family):
    times = rb.datasets.load("aarset").times
    fit = rb.fit(family, times)
    assert (fit.status, fit.law.logpdf(times).sum()) == ("local", pytest.approx(fit.loglik))
    values = np.array(list(fit.params.values()))
    nearby = values * (1 + 1e-3 * np.random.default_rng(0).standard_normal((200, values.size)))
    assert family(*nearby.T).logpdf(times[:, None]).sum(axis=0).max() < fit.loglik


@np.errstate(divide="ignore")
def test_the_beta_hazards_derivatives_match_differences():
    values, step = np.array([0.7, 1.9, 2.6, 0.5, 3.0]), 1e-5 * np.eye(5)
    function = kernel(rb.BetaHazard, "logsf", tuple(rb.BetaHazard.parameters), 2)
    found = np.array(function(1.2, *values))
    slopes = np.array(
        [np.subtract(function(1.2, *values + h), function(1.2, *values - h)) / 2e-5 for h in step]
    )
    assert found[1:6] == pytest.approx(slopes[:, 0], rel=1e-6)
    assert found[6:] == pytest.approx(slopes[:, 1:6][np.triu_indices(5)], rel=1e-6, abs=1e-8)


def test_one_failure_time_cannot_settle_a_defective_law():
    with pytest.raises(rb.FitError, match="every failure in the sample is at 1, which is too few"):
        rb.fit("defective_weibull", rb.Sample([1, 9], [1, 0], [1, 50]))


@pytest.mark.parametrize("family", [rb.AdditiveWeibull, rb.GaverAcar, rb.CanfieldBorgman])
@pytest.mark.parametrize(("factor", "advice"), [(3600, "larger"), (1e-8, "smaller")])
def test_a_maximum_that_the_unit_cannot_hold_is_refused(family, factor, advice):
    times = rb.datasets.load("aarset").times * factor  # the wear's shape is above 80
    with pytest.raises(rb.FitError, match=f"{family.__name__} is so steep.*use a {advice} unit"):
        rb.fit(family, times)


def test_a_batch_fails_only_the_rows_that_the_unit_cannot_hold():
    factors = np.array([1, 60, 3600])
    fits = rb.fit_batch(rb.AdditiveWeibull, factors[:, None] * rb.datasets.load("aarset").times)
    assert list(fits.status) == ["local", "local", "failed"]
    assert fits.loglik[0] - fits.loglik[1] == pytest.approx(50 * np.log(60))
