"""Chapter 7's grid of policies and its simulation, against the library's search and quadrature."""

from math import inf

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relbook as rb
from relbook.papers.bathtub import burn_in

TUB = rb.GXE(0.5, 0.1)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(
    alpha=st.floats(0.15, 1.5),
    lam=st.floats(1e-4, 0.3),
    burn=st.floats(0, 0.5),
    repair=st.floats(0, 15),
    failure=st.floats(3, 50),
)
@pytest.mark.slow
def test_the_grid_finds_the_cost_of_the_librarys_best_policy(alpha, lam, burn, repair, failure):
    law, costs = rb.GXE(alpha, lam), rb.CostRate(burn=burn, repair=repair, failure=failure, planned=2)
    time, age, rate = burn_in.AgeGrid(law).cheapest(costs)
    best = rb.burn_in(law, costs).objective
    assert (rate, costs.rate(law, time, age)) == pytest.approx((best, best), rel=1e-5)


def test_the_grid_allows_no_burn_in_and_no_replacement():
    costs = rb.CostRate(burn=0.1, repair=15, failure=10, planned=10)
    assert burn_in.AgeGrid(TUB).cheapest(costs) == (0, inf, pytest.approx(10 / TUB.mean()))


def test_the_grids_curve_is_the_librarys():
    times = np.array([0, 0.2, 1.1])
    expected = burn_in.COSTS.objective(TUB, times)
    assert burn_in.AgeGrid(TUB).rates(burn_in.COSTS, times) == pytest.approx(expected, rel=1e-3)


def test_simulated_cycles_have_the_librarys_cost_rate():
    rate, error = burn_in.simulated_rate(TUB, 0.7, 2.2, cycles=50_000, seed=1)
    assert abs(rate - burn_in.COSTS.rate(TUB, 0.7, 2.2)) < 4 * error < 0.03 * rate


def test_a_fit_in_another_unit_of_time_gives_the_same_policy():
    law = rb.AdditiveWeibull(alpha=2e-9, theta=6, beta=0.15, gamma=0.5)
    found = burn_in.additive_bootstrap_experiment(2, np.random.default_rng(3), n=200, **law.params)
    samples = law.rvs((2, 200), np.random.default_rng(3))
    for sample, time, age in zip(samples, found["time"], found["age"], strict=True):
        best = rb.burn_in(rb.fit(rb.AdditiveWeibull, sample).law, burn_in.COSTS)
        assert (time, age) == pytest.approx((best.time, best.replacement_age), rel=0.01)


def test_the_summary_counts_failed_refits_and_prices_the_rest():
    refits = pd.DataFrame({"time": [0.7, np.nan, 0.7], "age": [2.2, np.nan, 2.2]})
    (row,) = burn_in.bootstrap_summary({"tub": refits}, {"tub": TUB}).itertuples()
    rate, error = burn_in.simulated_rate(TUB, 0.7, 2.2, cycles=50_000, seed=1)
    assert (row.failed, row.time_low, row.age_high) == pytest.approx((1, 0.7, 2.2))
    least = burn_in.AgeGrid(TUB).cheapest(burn_in.COSTS)[2]
    assert (1 + row.excess_percent / 100) * least == pytest.approx(rate, abs=4 * error)
