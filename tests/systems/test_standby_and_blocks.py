from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import relbook as rb

P, Q, W = rb.Pareto(1.5), rb.Rayleigh(2), rb.Weibull(0.7, 3)
NESTED = rb.Series(rb.Parallel(P, Q), rb.KOutOfN(2, W, Q, rb.Series(P, W)))


def test_cold_standby_matches_the_physical_system():
    strengths = [rb.GLFR(1, 2, 3), rb.Weibull(2, 1), rb.GLFR(1, 2, 1)]
    stresses = [rb.GLFR(1, 2, 1.5), rb.Exponential(1), rb.Rayleigh(0.3)]
    rng, system = np.random.default_rng(0), rb.ColdStandby(3, 2)
    holds = [
        x.rvs((2, 200_000), rng).min(axis=0) > y.rvs(200_000, rng)
        for x, y in zip(strengths, stresses, strict=True)
    ]
    assert system.reliability(strengths, stresses) == pytest.approx(np.any(holds, axis=0).mean(), abs=0.005)
    assert system.failure_probability(strengths, stresses) == pytest.approx(
        1 - system.reliability(strengths, stresses)
    )


@given(st.integers(1, 4), st.floats(0.1, 6))
def test_k_out_of_n_matches_enumeration(k, t):
    units = [P, Q, W, W]
    expected = sum(
        np.prod([unit.sf(t) if works else unit.cdf(t) for unit, works in zip(units, state, strict=True)])
        for state in product([0, 1], repeat=4)
        if sum(state) >= k
    )
    assert rb.KOutOfN(k, *units).sf(t) == pytest.approx(expected, rel=1e-12)


def test_a_nested_block_is_a_law():
    assert stats.kstest(NESTED.rvs(20_000, rng=1), NESTED.cdf).pvalue > 1e-4
    assert NESTED.mean() == pytest.approx(
        integrate.quad(NESTED.sf, 0, 1)[0] + integrate.quad(NESTED.sf, 1, np.inf)[0]
    )
    assert NESTED.cumulative_hazard(2.5) == pytest.approx(
        integrate.quad(NESTED.hazard, 0, 2.5, points=[1])[0]
    )
    assert NESTED.cdf(NESTED.ppf(0.3)) == pytest.approx(0.3)


def test_tails_keep_their_digits_and_their_weight():
    assert rb.Parallel(P, Q).sf(1e20) == pytest.approx(1e-30, rel=1e-10, abs=0)
    assert rb.Parallel(Q, Q).logsf(1e-10) == pytest.approx(-2.5e-41, rel=1e-10, abs=0)
    heavy = rb.Pareto(0.6)
    assert (rb.Parallel(heavy, Q).mean(), rb.Series(heavy, heavy).mean()) == pytest.approx((np.inf, 6))


def test_hazards_hold_far_beyond_underflow():
    assert rb.Series(W, Q).hazard(1e9) == pytest.approx(W.hazard(1e9) + Q.hazard(1e9), rel=1e-12)
    assert rb.Parallel(Q, Q, rb.Rayleigh(1)).hazard(1e9) == pytest.approx(Q.hazard(1e9), rel=1e-12)
    assert rb.KOutOfN(2, Q, Q, Q).hazard(1e9) == pytest.approx(2 * Q.hazard(1e9), rel=1e-12)
    t = np.array([0.3, 1.5, 6])
    np.testing.assert_allclose(NESTED.hazard(t), NESTED.pdf(t) / NESTED.sf(t), rtol=1e-12)
    np.testing.assert_array_equal(rb.Parallel(P, Q).hazard([0, 0.5]), [0, 0])


def test_deep_nesting():
    block = Q
    for _ in range(39):
        block = rb.Series(block, Q)
    assert block.hazard(0.5) == pytest.approx(40 * Q.hazard(0.5))


def test_the_diagram_has_a_box_for_each_unit():
    from matplotlib.figure import Figure

    assert len(rb.draw_blocks(NESTED, Figure().subplots()).patches) == 6


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: rb.ColdStandby(0), "subsystems"),
        (lambda: rb.ColdStandby(2).reliability([P], Q), "strength"),
        (lambda: rb.KOutOfN(3, P, Q), "k"),
        (lambda: rb.Series(), "units"),
        (lambda: rb.Parallel(P, 0.9), "units"),
    ],
)
def test_bad_input_is_named(make, name):
    with pytest.raises((ValueError, TypeError), match=f"^{name} "):
        make()
