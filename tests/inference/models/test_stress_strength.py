import numpy as np
import pytest
from scipy import integrate, optimize, stats

import relbook as rb
from relbook.inference.intervals.known_baseline import Powers

SYSTEM = rb.OutOf(1, 3)
KNOWN = {"a": 1, "b": 2}
JUTE = rb.datasets.load("jute_10mm"), rb.datasets.load("jute_20mm")


@pytest.fixture(scope="module")
def common():
    return rb.fit_stress_strength(rb.GLFR, *JUTE, shared=("a", "b"))


@pytest.fixture(scope="module")
def known():
    return rb.fit_stress_strength(
        rb.GLFR, rb.GLFR(1, 2, 1.4).rvs(12, 1), rb.GLFR(1, 2, 2).rvs(20, 2), fixed=KNOWN
    )


def test_jute_maximum_is_on_the_edge_not_at_the_interior_mode(common):
    # Expected values: an independent multistart search. The interior mode has -405.528.
    assert common.loglik == pytest.approx(-405.1547, abs=5e-5)
    assert (common.status, common.params["a"]) == ("boundary", 0)
    r = common.reliability(SYSTEM, method="profile")
    assert (r.value, r.low, r.high) == pytest.approx((0.7848, 0.687, 0.859), abs=5e-4)
    assert common.reliability(SYSTEM, draws=99).method == "calibrated"


def test_an_edge_has_no_wald_interval_exact_interval_or_lindley_estimate(common):
    for method in ("delta", "exact"):
        with pytest.raises(rb.FitError, match="needs"):
            common.reliability(SYSTEM, method=method)
    with pytest.raises(rb.FitError, match="interior"):
        rb.lindley(common, SYSTEM.reliability, rb.GammaPrior())


def test_delta_and_profile_match_their_closed_forms(known):
    ratio = known.params["strength_alpha"] / known.params["stress_alpha"]
    r = 3 * ratio / (3 * ratio + 1)
    delta = known.reliability(SYSTEM, method="delta")
    assert delta.high - r == pytest.approx(1.959964 * r * (1 - r) * np.sqrt(1 / 12 + 1 / 20), rel=1e-5)

    def excess(c):  # deviance at c times the estimated ratio, less the critical value
        return 2 * (32 * np.log((12 * c + 20) / 32) - 12 * np.log(c)) - stats.chi2.ppf(0.95, 1)

    ends = ratio * np.array([optimize.brentq(excess, *span) for span in ((0.01, 1), (1, 100))])
    profile = known.reliability(SYSTEM, method="profile")
    assert [profile.low, profile.high] == pytest.approx(3 * ends / (3 * ends + 1), abs=1e-6)


def test_bootstrap_matches_the_exact_law_of_the_estimate(known):
    ratio = (
        known.params["strength_alpha"] / known.params["stress_alpha"] * stats.f.ppf([0.025, 0.975], 40, 24)
    )
    r = known.reliability(SYSTEM, method="bootstrap", rng=1, draws=9999)
    assert [r.low, r.high] == pytest.approx(3 * ratio / (3 * ratio + 1), abs=0.01)


@pytest.mark.parametrize(
    ("strength", "stress", "fixed"),
    [(rb.GLFR(1, 2, 1), rb.GLFR(1, 2, 3), KNOWN), (rb.Weibull(2, 3), rb.Weibull(2, 2), {"shape": 2})],
)
def test_the_exact_interval_has_its_level_in_each_tail(strength, stress, fixed):
    x, y = strength.rvs((10_000, 3), 1), stress.rvs((10_000, 11), 2)
    low, high = Powers.of(rb.fit_stress_strength_batch(type(stress), x, y, fixed=fixed)).interval(SYSTEM, 0.9)
    truth = SYSTEM.reliability(strength, stress)
    assert [(low > truth).mean(), (high < truth).mean()] == pytest.approx([0.05, 0.05], abs=0.009)


def test_posterior_mean_matches_a_double_integral(known):
    alpha = stats.gamma(12 + 2, scale=1 / (12 / known.params["strength_alpha"] + 0.5))
    beta = stats.gamma(20 + 2, scale=1 / (20 / known.params["stress_alpha"] + 0.5))
    a, b = np.meshgrid(*[np.linspace(0.01, 12, 1201)] * 2)
    expected = integrate.simpson(
        integrate.simpson(3 * a / (3 * a + b) * alpha.pdf(a) * beta.pdf(b), x=a[0]), x=a[0]
    )
    assert rb.posterior_mean(known, SYSTEM, rb.GammaPrior(2, 0.5)) == pytest.approx(expected, abs=1e-7)


@pytest.mark.slow
def test_lindley_captures_the_posterior_shift_with_correlated_parameters():
    times = rb.Weibull(1.5, 2).rvs(200, rng=4)
    fit = rb.fit(rb.Weibull, times)
    shape, scale = np.meshgrid(np.linspace(1, 2.2, 151), np.linspace(1.4, 2.9, 151))
    grid = stats.weibull_min(shape, scale=scale)
    log_posterior = (
        grid.logpdf(times[:, None, None]).sum(axis=0) + 2 * np.log(shape * scale) - 3 * (shape + scale)
    )
    exact = np.average(grid.sf(3), weights=np.exp(log_posterior - log_posterior.max()))
    approximate = rb.lindley(fit, lambda law: law.sf(3), rb.GammaPrior(3, 3))
    assert abs(approximate - exact) < 0.1 * abs(fit.law.sf(3) - exact)


def test_the_profile_interval_covers_every_peak_in_any_unit():
    # With separate baselines each sample has two peaks, and the upper end comes from a lower one.
    first, second = (
        rb.fit_stress_strength(rb.GLFR, *(sample.times / unit for sample in JUTE)).reliability(
            SYSTEM, method="profile"
        )
        for unit in (1, 1000)
    )
    assert (first.low, first.high) == pytest.approx((second.low, second.high), abs=1e-5)
    assert first.high > 0.88  # from the highest peak alone it is 0.8757
