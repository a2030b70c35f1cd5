"""Faults that users of similar tools have met. Others of the kind are tested beside their modules."""

import numpy as np
import pytest
from scipy import stats

import relbook as rb

ONE = rb.OutOf(1, 1)


def test_quadrature_finds_a_narrow_strength_under_a_wide_stress():
    assert ONE.failure_probability(rb.Weibull(3, 250), rb.LogNormal(5.07, 3)) == pytest.approx(
        0.465726, abs=5e-7
    )


def test_a_tiny_failure_probability_keeps_its_digits():
    found = ONE.failure_probability(rb.LogNormal(1.5, 0.1), rb.LogNormal(0, 0.1))
    assert found == pytest.approx(stats.norm.cdf(-1.5 / np.sqrt(0.02)), rel=1e-7, abs=0)


@pytest.mark.parametrize(
    "key", ["weibull", "lognormal", "loglogistic", "gamma", "normal", "glfr", "tpgl", "dus_lomax"]
)
def test_hours_and_milliseconds_give_the_same_reliability(key):
    jute = [rb.datasets.load(f"jute_{mm}mm").times for mm in (10, 20)]
    hours, milliseconds = (
        rb.fit_stress_strength(rb.families[key], *(unit * x for x in jute)) for unit in (1, 3.6e6)
    )
    assert ONE.reliability(*hours.laws) == pytest.approx(ONE.reliability(*milliseconds.laws), abs=1e-6)
    assert hours.status == milliseconds.status and "true scale" not in repr(hours)


@pytest.mark.parametrize("family", [rb.GXE, rb.WeibullLindley, rb.PowerLindley])
def test_a_family_with_no_true_scale_says_so(family):
    assert "depends on the unit" in repr(rb.fit(family, rb.datasets.load("aarset")))


def test_light_tails_name_their_limit():
    assert "runs to its limit, DUSExponential" in repr(rb.fit(rb.DUSLomax, rb.datasets.load("glass_fibres")))


def test_six_failures_among_thousands_match_the_profile_equation():
    times, failed = np.array([200, 350, 400, 900, 1000, 1400, 300, 1800.0]), np.arange(8) < 6
    count = np.array([1] * 6 + [1500, 197])
    fit = rb.fit(rb.Weibull, rb.Sample(times, failed, count))
    weights = count * times ** fit.params["shape"]
    assert np.average(np.log(times), weights=weights) - 1 / fit.params["shape"] == pytest.approx(
        np.log(times[:6]).mean()
    )
    assert fit.params["scale"] ** fit.params["shape"] == pytest.approx(weights.sum() / 6, rel=1e-6)


def test_a_survivor_far_in_the_tail_counts_exactly():
    fixed = {"mu": 0, "sigma": 0.1}
    fit = rb.fit(rb.LogNormal, rb.Sample([1, np.exp(50)], [1, 0]), fixed)
    assert fit.loglik == pytest.approx(stats.norm.logpdf(0, scale=0.1) + stats.norm.logsf(500), rel=1e-12)
