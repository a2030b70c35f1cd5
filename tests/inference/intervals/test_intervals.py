import importlib.util
from math import inf

import numpy as np
import pytest
from scipy import optimize, stats

import relbook as rb
from relbook.inference.intervals import calibration
from relbook.inference.intervals.estimands import ProbabilityOf
from relbook.inference.intervals.reliability import bootstrap_estimates
from relbook.paths import ROOT

CRITICAL = stats.chi2.ppf(0.95, 1) / 2


def test_life_intervals_match_a_profile_written_out_under_heavy_censoring():
    times, failed, count = (
        np.array([230, 330, 420, 990, 1500, 600, 1600.0]),
        np.arange(7) < 5,
        [1] * 5 + [900, 400],
    )
    fit = rb.fit(rb.Weibull, rb.Sample(times, failed, count))

    def drop(time, survival):  # the best Weibull law through this point
        def deviance(log_shape):
            law = stats.weibull_min(k := np.exp(log_shape), scale=time / (-np.log(survival)) ** (1 / k))
            return -np.dot(count, np.where(failed, law.logpdf(times), law.logsf(times)))

        return fit.loglik + optimize.minimize_scalar(deviance, bounds=(-2, 2)).fun

    b10, alive = (
        rb.quantile_interval(fit, method="profile"),
        rb.survival_interval(fit, 1000, method="profile"),
    )
    drops = [drop(b10.low, 0.9), drop(b10.high, 0.9), drop(1000, alive.low), drop(1000, alive.high)]
    assert drops == pytest.approx([CRITICAL] * 4, abs=1e-4)
    shape = rb.parameter_interval(fit, "shape", method="profile")
    ends = [
        rb.fit(rb.Weibull, rb.Sample(times, failed, count), {"shape": k}).loglik
        for k in (shape.low, shape.high)
    ]
    assert ends == pytest.approx([fit.loglik - CRITICAL] * 2, abs=1e-5)


def test_a_parameter_interval_reaches_an_edge_and_a_limit():
    assert rb.parameter_interval(rb.fit(rb.GLFR, rb.datasets.load("jute_10mm")), "a").low == pytest.approx(
        0, abs=1e-9
    )
    assert rb.parameter_interval(rb.fit(rb.Lomax, rb.datasets.load("head_neck_rt")), "alpha").high == inf


def test_intervals_work_for_a_normal_law_far_from_zero():
    values = 1e4 + rb.Normal(0, 0.01).rvs(20, 1)
    mu, margin = (
        rb.parameter_interval(rb.fit(rb.Normal, values), "mu", method="profile"),
        values.std() * np.sqrt(np.expm1(CRITICAL / 10)),
    )
    assert [mu.value - mu.low, mu.high - mu.value] == pytest.approx([margin] * 2, rel=1e-4)


@pytest.mark.slow
def test_the_noncentral_interval_has_its_level_in_each_tail():
    system, x, y = rb.OutOf(2, 3), rb.LogNormal(1, 0.5), rb.LogNormal(0, 0.5)
    found = [
        rb.fit_stress_strength(rb.LogNormal, *pair, shared="sigma").reliability(system, level=0.6)
        for pair in zip(x.rvs((300, 3), 1), y.rvs((300, 5), 2), strict=True)
    ]
    truth = system.reliability(x, y)
    assert {each.method for each in found} == {"exact"}
    misses = np.mean([(each.low > truth, each.high < truth) for each in found], axis=0)
    assert misses == pytest.approx([0.2, 0.2], abs=3 * np.sqrt(0.16 / 300))


def test_the_calibrated_interval_nearly_matches_an_exact_one():
    pair = rb.fit_stress_strength(rb.Exponential, rb.Exponential(1).rvs(4, 1), rb.Exponential(6).rvs(15, 2))
    exact, calibrated, plain = (
        pair.reliability(method=m, draws=9999) for m in ("exact", "calibrated", "profile")
    )
    errors = [abs(each.low - exact.low) + abs(each.high - exact.high) for each in (calibrated, plain)]
    assert errors[0] < 0.01 and errors[0] < errors[1]
    lower = pair.reliability(level=0.975, side="lower")
    assert (lower.low, lower.high) == (pytest.approx(exact.low), 1)


@pytest.mark.parametrize("model", ["Weibull", "lognormal", "GLFR, one baseline"])
def test_the_coverage_study_measures_the_interval_that_users_get(model):
    spec = importlib.util.spec_from_file_location("study", ROOT / "benchmarks" / "intervals.py")
    spec.loader.exec_module(study := importlib.util.module_from_spec(spec))
    system, rng, (family, shared, *_) = rb.OutOf(2, 4), np.random.default_rng(1), study.MODELS[model]
    pair = rb.fit_stress_strength(
        family, *(study.observe(law, 10, True, rng) for law in study.design(model, system, 0.9)), shared
    )
    found = pair.reliability(system, rng=5, draws=199)
    centre = calibration.shift(
        found.value, bootstrap_estimates(pair.fitted_model, ProbabilityOf(system.reliability), 199, 5)[0]
    )
    roots = [
        study.signed_root(pair.batch, system, study.design(model, system, end))[0]
        for end in (found.low, found.high)
    ]
    assert roots - centre == pytest.approx(calibration.critical_root(pair.batch, 0.025) * [1, -1], abs=0.01)


def test_far_apart_samples_keep_an_interval_inside_the_unit_range():
    pair = rb.fit_stress_strength(
        rb.LogNormal, rb.LogNormal(1, 0.1).rvs(12, 1), rb.LogNormal(0, 0.15).rvs(12, 2)
    )
    found = pair.reliability(draws=99)
    assert 0.99 < found.low < found.value <= found.high <= 1


def test_mann_whitney_matches_scipy_and_delong():
    x, y = (rb.datasets.load(f"jute_{mm}mm") for mm in (10, 20))
    found = rb.mann_whitney(x, y)
    assert found.value == pytest.approx(stats.mannwhitneyu(x.times, y.times).statistic / 900)
    assert (found.low, found.high) == pytest.approx(
        (0.400, 0.698), abs=5e-4
    )  # an independent DeLong calculation
    assert rb.empirical_reliability(x, y) == pytest.approx([found.value] * 2)
    assert rb.mann_whitney([5, 6, 7], [1, 2, 3]).low == pytest.approx(0.025 ** (1 / 3))
    assert rb.empirical_reliability(rb.Sample([1, 3], [1, 0]), [2, 4]) == pytest.approx((0.25, 0.5))


def test_a_narrow_interval_is_printed_with_enough_figures():
    assert repr(rb.Estimate(1000.002, 1000.0011, 1000.003, 0.95, "exact")) == (
        "1000.002, 95% exact interval (1000.0011, 1000.003)"
    )
