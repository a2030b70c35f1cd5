from math import inf

import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import relbook as rb


def test_censored_weibull_matches_scipy():
    lives = rb.Weibull(1.8, 40).rvs(60, rng=3)
    times, failed = np.minimum(lives, 45), lives < 45
    shape, _, scale = stats.weibull_min.fit(stats.CensoredData.right_censored(times, ~failed), floc=0)
    fit = rb.fit(rb.Weibull, rb.Sample(times, failed))
    assert fit.status == "interior"
    assert fit.params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


def test_censoring_truncation_and_counts_together_match_the_written_likelihood():
    sample = rb.Sample.intervals(
        [2, 3, -inf, 1, 4],
        [2, inf, 1.5, 2.5, 4],
        [2, 3, 1, 4, 1],
        left_truncation=[1, 0, 0, 0.5, 0],
        right_truncation=[inf, inf, inf, 6, 7],
    )
    fit = rb.fit(rb.Weibull, sample)
    w = stats.weibull_min(fit.params["shape"], scale=fit.params["scale"])
    between = (w.cdf(2.5) - w.cdf(1)) / (w.cdf(6) - w.cdf(0.5))
    likelihood = (w.pdf(2) / w.sf(1)) ** 2 * w.sf(3) ** 3 * w.cdf(1.5) * between**4 * w.pdf(4) / w.cdf(7)
    assert fit.loglik == pytest.approx(np.log(likelihood), abs=1e-8)


@pytest.mark.parametrize("alpha", [0.2, 0.4, 1, 4])
@pytest.mark.slow
def test_glfr_batch_reaches_the_maximum_of_a_slow_search(alpha):
    samples = rb.GLFR(1, 2, alpha).rvs((40, 15), rng=5)
    batch = rb.fit_batch(rb.GLFR, samples)
    assert set(batch.status) == {"interior", "boundary"}

    def profile(x, share, log_size):  # alpha has a closed form given the baseline
        a, b = np.exp(log_size) * share, np.exp(log_size) * (1 - share)
        h = a * x + b * x**2 / 2
        total = np.log(-np.expm1(-h)).sum()
        return x.size * (np.log(-x.size / total) - 1) - total + (np.log(a + b * x) - h).sum()

    for x, loglik in zip(samples, batch.loglik, strict=True):
        slow = [
            -optimize.minimize_scalar(lambda t, x=x, w=w: -profile(x, w, t), bounds=(-4, 4.5)).fun
            for w in [0, *np.geomspace(1e-18, 0.1, 80), *np.linspace(0.15, 1, 12)]
        ]
        assert max(slow) - 1e-7 < loglik < max(slow) + 0.05


@pytest.mark.parametrize("unit", [1e-9, 3.6e6])
def test_the_unit_does_not_matter(unit):
    times = rb.datasets.load("jute_10mm").times
    for family, shape in (
        (rb.GLFR, "alpha"),
        (rb.Weibull, "shape"),
        (rb.TPGL, "alpha"),
        (rb.ModifiedWeibull, "gamma"),
    ):
        plain, scaled = rb.fit(family, times), rb.fit(family, times * unit)
        assert scaled.params[shape] == pytest.approx(plain.params[shape], rel=1e-7)
        assert scaled.status == plain.status


def test_light_tails_run_to_the_named_limit():
    times = np.array([3.0, 4, 5, 6, 8])
    fit = rb.fit(rb.Lomax, times)
    assert (fit.status, fit.params) == ("limit", {"alpha": inf, "beta": 0})
    assert isinstance(fit.law, rb.Exponential)
    assert fit.loglik == pytest.approx(stats.expon(scale=times.mean()).logpdf(times).sum())
    assert rb.fit(rb.Lomax, times, fixed={"alpha": 2}).status == "interior"


def test_one_of_two_samples_may_run_to_its_limit():
    pair = rb.fit_stress_strength(rb.Lomax, [3, 4, 5, 6, 8], rb.Lomax(0.8, 1).rvs(40, rng=1))
    assert (pair.status, type(pair.strength), type(pair.stress)) == ("limit", rb.Exponential, rb.Lomax)


def test_an_unbounded_likelihood_gives_its_local_maximum():
    class Spiked(rb.Family):
        """Half unit exponential, half a Weibull that can narrow onto one observation."""

        shape = rb.Parameter()
        scale = rb.Parameter(unit=1)
        unbounded = "shape runs to infinity at any observation"

        @staticmethod
        def log_survival(x, shape, scale):
            return sp.log((sp.exp(-x) + sp.exp(-((x / scale) ** shape))) / 2)

    fit = rb.fit(Spiked, np.r_[rb.Exponential(1).rvs(150, rng=1), rb.Weibull(3, 4).rvs(150, rng=2)])
    assert fit.status == "local"
    assert fit.params == pytest.approx({"shape": 3, "scale": 4}, rel=0.3)


@pytest.mark.parametrize(
    ("sample", "cause"),
    [
        (rb.Sample([3, 5, 8, 12], [0, 0, 0, 1]), "no unit outlives"),
        (rb.Sample([4, 4, 4]), "every failure"),
        (rb.Sample([3, 5], [0, 0]), "no failures"),
    ],
)
@pytest.mark.parametrize("family", [rb.Weibull, rb.GLFR])
def test_no_estimate_is_an_error_that_says_why(family, sample, cause):
    with pytest.raises(rb.FitError, match=cause):
        rb.fit(family, sample)


def test_a_failed_row_is_kept_and_the_others_are_unharmed():
    times, event = [[1, 2, 4], [3, 3, 3], [1, 2, 4]], [[1, 1, 1], [1, 1, 1], [1, 0, 1]]
    batch = rb.fit_batch(rb.Weibull, rb.Sample(times, event))
    assert list(batch.status) == ["interior", "failed", "interior"]
    assert np.isnan(batch.params["shape"][1])
    assert batch.loglik[2] == pytest.approx(rb.fit(rb.Weibull, rb.Sample(times[2], event[2])).loglik)


def test_everything_fixed_gives_the_likelihood_there():
    fit = rb.fit(rb.Weibull, [1, 2], fixed={"shape": 2, "scale": 3})
    assert fit.loglik == pytest.approx(stats.weibull_min(2, scale=3).logpdf([1, 2]).sum())


def test_bad_arguments_are_named():
    with pytest.raises(ValueError, match="fixed names 'c'"):
        rb.fit(rb.GLFR, [1, 2, 3], fixed={"c": 1})
    with pytest.raises(ValueError, match="positive for Weibull, not -2 at index 1"):
        rb.fit(rb.Weibull, [1, -2, 3])


@pytest.mark.parametrize(
    "family", [rb.Gamma, rb.Normal, rb.LogNormal, rb.BirnbaumSaunders, rb.InverseGaussian]
)
@pytest.mark.parametrize("n", [1, 5])
def test_one_repeated_time_has_no_estimate(family, n):
    with pytest.raises(rb.FitError, match="every failure"):
        rb.fit(family, [100] * n)


@pytest.mark.parametrize("family", [rb.Weibull, rb.Normal, rb.LogNormal])
def test_a_ridge_is_not_called_a_regular_maximum(family):
    for lower, upper in (([-inf, 100], [100, inf]), ([490, 520], [520, 560])):
        sample = rb.Sample.intervals(lower, upper, [3, 7])
        with pytest.raises(rb.FitError, match="too few times"):
            rb.fit(family, sample)
        assert rb.fit(rb.Exponential, sample).status == "interior"


@pytest.mark.parametrize("time", [1e-3, 1e3, 1e9])
def test_one_time_is_enough_for_one_parameter_in_any_unit(time):
    inspected = rb.Sample.intervals([-np.inf, time], [time, np.inf], [4, 46])
    seen = rb.Sample([time, time], [1, 0], [4, 46])
    assert rb.fit(rb.Exponential, inspected).params["rate"] * time == pytest.approx(-np.log(0.92))
    assert rb.fit(rb.Exponential, seen).params["rate"] * time == pytest.approx(4 / 50)
    for sample in (inspected, seen):
        with pytest.raises(rb.FitError):
            rb.fit(rb.Weibull, sample)
