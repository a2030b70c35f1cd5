"""The engine beside the general search, which shares no formula with it, and beside mpmath."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import relbook as rb
from relbook.inference.location_scale.forms import FORMS
from relbook.inference.location_scale.problem import Constraint, Problem
from relbook.inference.maximising.branches import search_branches
from relbook.inference.maximising.model import Model

every_family = pytest.mark.parametrize("family", FORMS)


def mixed(shape, seed, unit=1.0):
    """Exact, right-, left- and interval-censored entries, with counts that include 0."""
    rng = np.random.default_rng(seed)
    t, kind = unit * 40 * rng.weibull(1.7, shape), rng.integers(4, size=shape)
    lower = np.choose(kind, [t, t, -np.inf, 0.7 * t])
    count = rng.integers(0, 4, shape)
    count[..., 0] = 1
    return rb.Sample.intervals(lower, np.choose(kind, [t, np.inf, t, 1.2 * t]), count)


def searched(family, batch, fixed=None):
    return search_branches(Model.checked({"": family}, (), fixed), {"": batch}, False)


@every_family
@pytest.mark.parametrize("n", [3, 25])
@pytest.mark.slow
def test_a_batch_agrees_with_the_general_search_in_every_row(family, n):
    batch = mixed((25, n), n)
    ours, theirs = rb.fit_batch(family, batch), searched(family, batch)
    assert list(ours.status) == list(theirs.status)
    np.testing.assert_allclose(ours.loglik, theirs.loglik, atol=1e-7)
    regular = ours.status == "interior"
    for name, values in ours.params.items():
        np.testing.assert_allclose(values[regular], theirs.params[name][regular], rtol=1e-5)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sampled_from(list(FORMS)), st.integers(0, 1000), st.floats(-100, 100))
def test_the_unit_of_time_only_scales_the_answer(family, seed, power):
    plain, scaled = (rb.fit(family, mixed(30, seed, unit)).law for unit in (1, 10**power))
    assert scaled.ppf(0.8) == pytest.approx(10**power * plain.ppf(0.8), rel=1e-7)


@every_family
def test_profile_intervals_agree_with_the_general_search(family):
    sample = mixed(14, 3)
    quick, slow = rb.fit(family, sample), rb.Fit(searched(family, sample[None]))
    questions = [(rb.quantile_interval, 0.1), (rb.survival_interval, 30.0)]
    for interval, argument in questions + [(rb.parameter_interval, name) for name in family.parameters]:
        ours, theirs = (interval(each, argument, method="profile") for each in (quick, slow))
        assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high), rel=1e-5)
    np.testing.assert_allclose(quick.information, slow.information, rtol=1e-5)


def test_a_known_shape_gives_the_closed_form():
    times, failed = np.array([3.0, 5, 8, 12]), np.array([0, 0, 0, 1])
    fit = rb.fit("weibull", rb.Sample(times, failed), fixed={"shape": 2.5})
    assert fit.params == pytest.approx({"shape": 2.5, "scale": (times**2.5).sum() ** 0.4}, rel=1e-9)


def test_the_general_likelihood_is_built_only_on_demand():
    fit = rb.fit(rb.Weibull, [1, 2, 4])
    rb.quantile_interval(fit), fit.aic, fit.notes, repr(fit)
    assert "branches" not in vars(fit.batch)


@pytest.mark.parametrize(
    ("family", "sf"),
    [
        (rb.Weibull, lambda z: mpmath.exp(-mpmath.exp(z))),
        (rb.LogLogistic, lambda z: 1 / (1 + mpmath.exp(z))),
        (rb.Normal, lambda z: mpmath.ncdf(-z)),
    ],
)
@pytest.mark.parametrize(("low", "high"), [(-41, -40), (-1, 0.3), (9, 9.5), (2, 900)])
def test_intervals_keep_their_digits_in_far_tails(family, sf, low, high):
    with np.errstate(all="ignore"):
        (value, slope, _), _, _ = FORMS[family].standard.between(
            np.array([low], float), np.array([high], float)
        )
    with mpmath.workdps(450):
        beyond, step = sf(mpmath.mpf(min(high, 200))), mpmath.mpf("1e-20")
        here, ahead = (mpmath.log(sf(low + move) - beyond) for move in (0 * step, step))
        assert (value[0], slope[0]) == pytest.approx((float(here), float((ahead - here) / step)), rel=1e-9)


def test_a_very_narrow_interval_counts_as_its_density_times_its_width():
    t = np.array([2.0, 3, 7, 11])
    narrow, exact = rb.fit(rb.Weibull, rb.Sample.intervals(t, t + 2.0**-40)), rb.fit(rb.Weibull, t)
    assert narrow.loglik == pytest.approx(exact.loglik - 160 * np.log(2), abs=1e-8)


def test_each_row_meets_its_own_constraint_at_the_best_point_that_does():
    rng, x = np.random.default_rng(5), np.repeat([0.0, 1, 3], 4)
    times = np.exp(1 + 0.4 * x) * rng.weibull(2.2, (3, 12))
    problem = Problem(FORMS[rb.Weibull], rb.Sample(times)[:], np.c_[np.ones(12), x])
    w, b10 = np.log(-np.log(0.9)), np.array([0.5, 6.0, 400.0])
    found = problem.solve(Constraint(np.array([1.0, 5.0]), w, np.log(b10)), start=problem.solve())
    assert found.converged.all()
    for row, life, loglik in zip(times, b10, found.loglik, strict=True):

        def deviance(point, row=row, life=life):
            scale = life * np.exp(point[0] * (x - 5) - w * np.exp(point[1]))
            return -stats.weibull_min.logpdf(row, np.exp(-point[1]), scale=scale).sum()

        best = optimize.minimize(deviance, [0.5, 0], method="Nelder-Mead", options={"fatol": 1e-10})
        assert loglik == pytest.approx(-best.fun, abs=1e-7)
