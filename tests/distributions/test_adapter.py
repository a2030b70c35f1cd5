"""SciPy's laws as ours. Each expected value is a closed form, or that of the library's own equal law."""

import mpmath
import numpy as np
import pytest
from scipy import stats

import relbook as rb
from relbook.distributions import as_law

PAIRS = {
    "gamma": (stats.gamma(2.6, scale=40), rb.Gamma(2.6, 40)),
    "weibull": (stats.weibull_min(0.7, scale=3), rb.Weibull(0.7, 3)),
    "fisk": (stats.fisk(2.5, scale=7), rb.LogLogistic(2.5, 7)),
    "normal": (stats.norm(10, 2), rb.Normal(10, 2)),
    "new normal": (stats.Normal(mu=10, sigma=2), rb.Normal(10, 2)),
}


@pytest.mark.parametrize(("frozen", "own"), PAIRS.values(), ids=PAIRS)
def test_both_tails_keep_their_digits(frozen, own):
    law, levels = as_law(frozen), np.array([1e-100, 1e-12, 0.3, 5, 30, 200, 900])
    x = own.inverse_cumulative_hazard(levels)
    for name in ("logsf", "logcdf", "hazard"):
        np.testing.assert_allclose(getattr(law, name)(x[:-1]), getattr(own, name)(x[:-1]), rtol=1e-9)
    np.testing.assert_allclose(law.inverse_cumulative_hazard(levels[:-1]), x[:-1], rtol=1e-9)
    if own.tail_index == np.inf:
        assert law.logsf(x[-1]) == pytest.approx(-900, rel=1e-10)
    assert (law.tail_index, law.mean()) == pytest.approx((own.tail_index, own.mean()))


def test_a_tail_that_scipy_takes_by_subtraction_is_recovered():
    class HalfLogistic(stats.rv_continuous):
        def _pdf(self, x):
            return 2 * np.exp(-x) / (1 + np.exp(-x)) ** 2

        def _cdf(self, x):
            return np.tanh(x / 2)

    exact = [float(2 / (1 + mpmath.exp(x))) for x in (30, 80)]
    np.testing.assert_allclose(as_law(HalfLogistic(a=0)()).sf([30, 80]), exact, rtol=1e-10)


def test_a_tiny_failure_probability():
    failure = rb.OutOf(1, 1).failure_probability(stats.norm(25, 1), stats.norm(5, 1.5))
    assert failure == pytest.approx(stats.norm.cdf(-20 / np.hypot(1, 1.5)), rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "use",
    [
        lambda law: rb.ColdStandby(2, 3).reliability(law, rb.Weibull(2, 50)),
        lambda law: rb.Series(law, rb.Parallel(law, rb.Exponential(0.01))).mean(),
        lambda law: rb.order_statistic(law, 2, 5).ppf(0.3),
        lambda law: rb.Mixture([law, rb.Weibull(2, 50)]).sf(70),
        lambda law: rb.Truncated(law, 20).sf(70),
        lambda law: rb.Transformed(law, lambda x: x**2).sf(70),
        lambda law: rb.DUS(law).hazard(70),
        lambda law: [rb.mode(law), rb.skewness(law), rb.mean_deviation(law), rb.mgf(law, 0.01)],
        lambda law: [rb.mean_residual_life(law, 70), rb.percentile_residual_life(law, 70), rb.ttt(law, 0.4)],
        lambda law: rb.burn_in(law, rb.Mission(10)).objective,
        lambda law: rb.CostRate(burn=0, repair=0, failure=9, planned=1).best_age(law, 0.0)[1],
        lambda law: rb.is_smaller(law, rb.Gamma(3, 50), "hr"),
    ],
)
def test_it_serves_wherever_a_law_does(use):
    frozen, own = PAIRS["gamma"]
    assert use(frozen) == pytest.approx(use(own), rel=1e-6)


@pytest.mark.slow
def test_its_shape_is_read_far_into_the_tails():
    frozen, own = PAIRS["gamma"]
    assert (rb.hazard_shape(frozen).name, rb.glaser(frozen)[1]) == ("increasing", "I")
    assert rb.ageing_classes(frozen) == rb.ageing_classes(own)
    assert rb.hazard_shape(stats.lognorm(0.8)).name == "upside-down"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (stats.norm, "parameters given"),
        (stats.poisson(3), "continuous"),
        (stats.norm(0, -1), "does not allow"),
        (stats.norm([0, 1]), "single"),
        (rb.Weibull, "must be a distribution"),
    ],
)
def test_what_is_no_law_is_refused(bad, cause):
    with pytest.raises((TypeError, ValueError), match=f"strength.*{cause}"):
        rb.OutOf(1, 1).reliability(bad, rb.Weibull(2, 1))
