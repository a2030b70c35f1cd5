from math import inf

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relbook as rb

COSTS = {"burn": 0.1, "repair": 1, "failure": 10, "planned": 2}
tubs = st.builds(rb.WeibullLindley, st.floats(0.02, 0.3), st.floats(0.2, 0.6))


@settings(max_examples=5)
@given(tubs)
@pytest.mark.slow
def test_each_optimum_meets_its_first_order_condition(law):
    r = law.hazard
    b = rb.burn_in(law, rb.Mission(0.8)).time
    assert r(b) == pytest.approx(r(b + 0.8), rel=1e-4)
    best = rb.burn_in(law, rb.MeanResidualLife())
    assert r(best.time) * best.objective == pytest.approx(1, rel=1e-4)
    best = rb.burn_in(law, rb.Warranty(0.1))
    assert r(best.time) == pytest.approx(r(best.time + best.objective), rel=1e-4)
    best = rb.burn_in(law, rb.CostRate(**COSTS))
    b = best.time
    assert 8 * r(b + best.replacement_age) == pytest.approx(best.objective, rel=1e-4)
    assert r(b) * (9 + 0.1 * b + law.cumulative_hazard(b)) == pytest.approx(0.1 + best.objective, rel=1e-3)
    assert 0 < b < rb.hazard_shape(law).turning_points[0]


@pytest.mark.parametrize("length", [0.3, 5, 400])
def test_the_renewal_function_of_an_erlang_life(length):
    expected = length / 2 - (1 - np.exp(-2 * length)) / 4
    assert rb.Renewals(length).objective(rb.Gamma(2, 1), 0.0) == pytest.approx(expected, rel=1e-4)


@pytest.mark.slow
def test_the_renewal_function_with_a_pole_matches_simulation():
    law = rb.Weibull(0.4, 2)
    counts = (law.rvs((200_000, 25), 1).cumsum(axis=1) < 1.5).sum(axis=1)
    assert rb.Renewals(1.5).objective(law, 0.0) == pytest.approx(counts.mean(), abs=4 * counts.std() / 447)


def test_doing_nothing_is_allowed_and_said_in_words():
    best = rb.burn_in(rb.Exponential(2), rb.CostRate(**COSTS))
    assert (best.time, best.replacement_age, best.objective) == (0, inf, pytest.approx(20))
    assert "Do not burn in" in repr(best) and "Never replace" in repr(best)
    for criterion in (rb.Mission(1), rb.MeanResidualLife(), rb.Renewals(1), rb.Warranty(0.1)):
        assert (
            rb.burn_in(rb.Exponential(2), criterion).time == rb.burn_in(rb.Weibull(3, 2), criterion).time == 0
        )


def test_a_falling_hazard_has_no_best_time():
    best = rb.burn_in(rb.Weibull(0.5, 1), rb.Mission(1))
    assert best.time == inf and "no best burn-in" in repr(best)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"burn": -1}, "burn cost"),
        ({"planned": 11}, "cannot cost more"),
        ({"failure": np.nan}, "failure cost"),
    ],
)
def test_senseless_costs_are_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        rb.CostRate(**COSTS | change)


def test_a_cost_that_falls_long_after_most_units_would_have_failed():
    law, prices = rb.Weibull(0.5, 1), rb.CostRate(**COSTS | {"burn": 0.01})
    b = np.linspace(1, 2000, 20_000)
    exact = (0.01 * b + np.sqrt(b) + 10) / (2 + 2 * np.sqrt(b))
    assert prices.rate(law, 2000, inf) == pytest.approx(exact[-1])
    assert rb.burn_in(law, prices).time == pytest.approx(b[exact.argmin()], rel=1e-3)


def test_a_tiny_chance_of_failure_is_still_lowered():
    law = rb.GXE(0.5, 0.1)
    best = rb.burn_in(law, rb.Mission(3e-9))
    assert best.time == pytest.approx(rb.hazard_shape(law).turning_points[0], rel=0.01)
    assert "to 1 - " in repr(best)
    assert rb.burn_in(rb.Exponential(2), rb.Mission(3e-9)).time == 0


@pytest.mark.slow
def test_renewals_on_a_finite_range_with_a_pole_at_its_end():
    law, criterion = rb.Beta(0.5, 0.5), rb.Renewals(0.3)
    times = np.linspace(0, 0.4, 41)
    best = rb.burn_in(law, criterion)
    assert best.time == pytest.approx(times[criterion.objective(law, times).argmin()], abs=0.01)
