import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relbook as rb


@pytest.mark.parametrize(("s", "k"), [(1, 1), (2, 4), (1, 60), (30, 60), (60, 60), (150, 400)])
def test_quadrature_matches_both_closed_forms(s, k):
    system = rb.OutOf(s, k)
    pairs = [  # in each, the second strength is the same law under a name that has no closed form
        (rb.GLFR(0, 2, 1.3), rb.BurrX(1.3), rb.GLFR(0, 2, 0.7)),
        (rb.Weibull(2, 3), rb.Rayleigh(9), rb.Weibull(2, 1.1)),
    ]
    for strength, disguised, stress in pairs:
        for probability in (system.reliability, system.failure_probability):
            assert probability(disguised, stress) == pytest.approx(
                probability(strength, stress), rel=1e-9, abs=0
            )


def test_unrelated_laws_match_mpmath_at_k_60():
    def integrand(y):
        works = mpmath.betainc(25, 36, 0, mpmath.exp(-((y / 2) ** 5)), regularized=True)
        return works * 0.4 * y**-0.6 * mpmath.exp(-(y**0.4))

    with mpmath.workdps(30):
        expected = float(mpmath.quad(integrand, [0, 1, 1.7, 2, 2.3, 4]))
    assert rb.OutOf(25, 60).reliability(rb.Weibull(5, 2), rb.Weibull(0.4, 1)) == pytest.approx(
        expected, abs=1e-9
    )


def test_matches_the_physical_system():
    strength, stress = rb.GLFR(1, 3, 2), rb.Weibull(1.4, 0.6)
    works = (strength.rvs((200_000, 4), rng=1) > stress.rvs((200_000, 1), rng=2)).sum(axis=1) >= 2
    assert rb.OutOf(2, 4).reliability(strength, stress) == pytest.approx(works.mean(), abs=0.005)


def test_a_tiny_failure_probability_keeps_its_digits():
    failure = rb.OutOf(1, 1).failure_probability(rb.Weibull(2, 1e13), rb.Rayleigh(1))
    assert failure == pytest.approx(1e-26, rel=1e-8, abs=0)


@given(st.lists(st.floats(0.3, 30), min_size=1, max_size=4))
def test_a_batch_equals_its_laws_one_by_one(shapes):
    system, stress = rb.OutOf(2, 5), rb.GLFR(1, 2, 0.8)
    singly = [system.reliability(rb.Weibull(shape, 0.7), stress) for shape in shapes]
    np.testing.assert_allclose(system.reliability(rb.Weibull(shapes, 0.7), stress), singly, rtol=1e-8)


@pytest.mark.parametrize(("s", "k", "name"), [(4, 3, "s"), (0, 3, "s"), (1, 2.5, "k")])
def test_bad_sizes_are_named(s, k, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        rb.OutOf(s, k)
