"""The mean life, the remaining life, the replacement age and one-sided bounds, against SciPy."""

from math import inf

import numpy as np
import pytest
from scipy import optimize, special, stats

import relbook as rb
from relbook.ageing.replacement import replacement_age
from relbook.inference.intervals.life import mean_interval, replacement_age_interval

LIVES = rb.Weibull(2.6, 80).rvs(30, 4)
STOPPED = rb.Sample(LIVES.clip(max=90), LIVES < 90)
AGE = 45.0


def weibull_region(sample, points=500):
    """The shapes and scales on the edge of the 95% likelihood-ratio region, from SciPy's density."""

    def loglik(log_shape, log_scale):
        peer = stats.weibull_min(np.exp(log_shape), scale=np.exp(log_scale))
        return np.where(sample.event, peer.logpdf(sample.times), peer.logsf(sample.times)).sum()

    top = optimize.minimize(lambda u: -loglik(*u), [1, 4], method="Nelder-Mead", tol=1e-9)
    floor, angles = -top.fun - stats.chi2.ppf(0.95, 1) / 2, np.linspace(0, 2 * np.pi, points)
    ways = np.column_stack([np.cos(angles), 0.4 * np.sin(angles)])
    edge = [
        top.x + w * optimize.brentq(lambda r, w=w: loglik(*top.x + r * w) - floor, 0, 2, xtol=1e-6)
        for w in ways
    ]
    return np.exp(edge).T


@pytest.mark.slow
def test_each_profile_interval_spans_the_confidence_region():
    (k, scale), fit = weibull_region(STOPPED, 120), rb.fit("weibull", STOPPED)
    mean, spent, options = scale * special.gamma(1 + 1 / k), (AGE / scale) ** k, {"method": "profile"}
    prices = rb.CostRate(burn=0, repair=0, failure=6, planned=1)
    for found, values in (
        (mean_interval(fit, **options), mean),
        (mean_interval(fit, age=AGE, **options), mean * special.gammaincc(1 / k, spent) * np.exp(spent)),
        (rb.quantile_interval(fit, 0.2, age=AGE, **options), scale * (spent - np.log(0.8)) ** (1 / k) - AGE),
        (rb.survival_interval(fit, 20, age=AGE, **options), np.exp(spent - ((AGE + 20) / scale) ** k)),
        (
            replacement_age_interval(fit, 6, **options),
            [prices.best_age(rb.Weibull(*each), 0.0)[0] for each in zip(k[::2], scale[::2], strict=True)],
        ),
    ):
        assert (found.low, found.high) == pytest.approx((min(values), max(values)), rel=2e-3)


def test_a_family_with_no_quantile_formula_agrees_with_the_general_route():
    fit = rb.fit("modified_weibull", rb.datasets.load("aarset"))
    found = rb.quantile_interval(fit, 0.5, age=20, method="profile")
    again = rb.function_interval(fit, lambda law: law.isf(0.5 * law.sf(20)) - 20, method="profile")
    assert (found.value, found.low, found.high) == pytest.approx(
        (again.value, again.low, again.high), rel=1e-4
    )


def test_an_exponential_has_no_memory_and_no_replacement_age():
    fit = rb.fit("exponential", LIVES)
    new, used = mean_interval(fit), mean_interval(fit, age=300)
    assert (used.value, used.low, used.high) == pytest.approx((new.value, new.low, new.high), rel=1e-5)
    assert (new.low, new.high) == pytest.approx(
        2 * LIVES.sum() / stats.chi2.ppf([0.975, 0.025], 60), rel=0.03
    )
    assert replacement_age_interval(fit, 10).low == inf


def test_a_heavy_tail_with_little_weight_does_not_decide_the_mean():
    lives = rb.Weibull(0.5, 100).ppf((np.arange(25) + 0.5) / 25)
    average = rb.compare(lives, ["weibull", "loglogistic"]).average
    found = mean_interval(average)
    assert average.law.mean() == inf == found.high and found.low < lives.mean()
    assert found.value == pytest.approx(average.fits["weibull"].law.moment(1))


def test_an_averaged_lower_bound_on_the_mean_holds_in_the_family_with_the_lightest_tail():
    average = rb.compare(rb.Sample(LIVES.clip(max=55), LIVES < 55), ["weibull", "lognormal"]).average
    own = {
        key: mean_interval(fit, method="approximate", side="lower").low for key, fit in average.fits.items()
    }
    assert mean_interval(average, side="lower").low == own["weibull"] < own["lognormal"]


def test_a_replacement_age_is_open_if_the_region_holds_a_distribution_under_which_it_does_not_pay():
    fit = rb.fit("lognormal", rb.LogNormal(4, 0.7).ppf((np.arange(20) + 0.5) / 20))
    widest = rb.LogNormal(4, rb.parameter_interval(fit, "sigma", method="profile").high)
    found = replacement_age_interval(fit, 5, method="profile")
    assert found.low < found.value < replacement_age(widest, 5).age == found.high == inf


def test_a_bound_is_shown_with_no_open_end():
    fit = rb.fit("weibull", LIVES)
    lower, upper = (mean_interval(fit, 0.9, side=side) for side in ("lower", "upper"))
    both = mean_interval(fit, 0.8)
    assert (lower.low, lower.high, upper.low, upper.high) == pytest.approx((both.low, inf, 0, both.high))
    assert f"at least {lower.low:.5g} with 90% confidence" in repr(lower) and "at most" in repr(upper)
    assert "At least" in lower._repr_html_() and "inf" not in repr(lower) + lower._repr_html_()
    rate = lower.mapped(np.reciprocal, falling=True)
    assert (rate.side, rate.low, rate.high) == ("upper", 0, 1 / lower.low)


@pytest.mark.parametrize(
    ("age", "message"), [(-1, "at least 0"), (np.nan, "finite"), (1e7, "no unit reaches")]
)
def test_an_impossible_age_is_refused(age, message):
    with pytest.raises(ValueError, match=message):
        mean_interval(rb.fit("weibull", LIVES), age=age)
