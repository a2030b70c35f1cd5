import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relbook as rb

CRITERIA = [
    rb.Mission(0.3),
    rb.MeanResidualLife(),
    rb.Warranty(0.05),
    rb.Renewals(0.3),
    rb.CostRate(burn=0.1, repair=1, failure=10, planned=2),
]


def test_the_span_of_a_parabola_and_of_a_flat_floor():
    # 2 + 5 (x - 0.3)² is 3 at 0.3 ± sqrt(0.2), and the first of those is negative.
    assert rb.useful_life(rb.QuadraticHazard(2, 5, 0.3), 0.5) == pytest.approx((0, 0.3 + 0.2**0.5, 2))
    assert rb.useful_life(rb.MukherjeeRoy(0.4, 1, 3), 0.1) == pytest.approx((0.9, 3.1, 0.4))


def test_a_hazard_with_no_trough_has_no_span():
    with pytest.raises(ValueError, match="is increasing"):
        rb.useful_life(rb.Weibull(2, 1))


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.floats(0.05, 1), st.floats(0.2, 0.9), st.floats(0.1, 2))
@pytest.mark.slow
def test_the_search_lands_between_the_bounds(beta, gamma, lam):
    law = rb.ModifiedWeibull(beta, gamma, lam)
    for criterion in CRITERIA:
        low, high = rb.burn_in_bounds(law, criterion)
        assert low * 0.999 <= rb.burn_in(law, criterion).time <= high * 1.001
        assert high <= (np.sqrt(gamma) - gamma) / lam * 1.00001


def test_bounds_for_other_shapes():
    assert rb.burn_in_bounds(rb.Weibull(2, 1), rb.Mission(1)) == (0, 0)
    with pytest.raises(ValueError, match="is upside-down"):
        rb.burn_in_bounds(rb.LogNormal(0, 1), rb.Mission(1))
