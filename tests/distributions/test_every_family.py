"""One suite over every family: all routes to a quantity must agree."""

from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import relbook as rb

pytestmark = pytest.mark.parametrize("family", rb.families.values(), ids=rb.families)
FUNCTIONS = ("pdf", "cdf", "sf", "hazard")


def draw_law(data, family):
    values = {name: data.draw(st.floats(0.2, 6), name) for name in family.parameters}
    edges = [name for name, parameter in family.parameters.items() if parameter.closed]
    if edge := data.draw(st.sampled_from([None, *edges])):
        values[edge] = 0.0
    return family(**values)


@cache
def textbook(family):
    """The four functions from the cdf alone, in mpmath: no stable primitive, no stated density."""
    x, symbols, _ = family.symbolic()
    cdf = family.expression("cdf").replace(sp.Max, lambda zero, inside: inside)
    pdf = sp.diff(cdf, x)
    return sp.lambdify([x, *symbols.values()], [pdf, cdf, 1 - cdf, pdf / (1 - cdf)], "mpmath")


@given(data=st.data())
def test_both_tails_match_high_precision(family, data):
    law = draw_law(data, family)
    start = law.support[0]
    near = start + np.array([1e-300, 1e-40, 1e-12, 1e-6])
    points = np.r_[near, law.inverse_cumulative_hazard([0.01, 1, 30, 299, 305, 700, 2000])]
    for x in points[(points > start) & (points < 1e300)]:
        with mpmath.workdps(2200):
            exact = dict(
                zip(FUNCTIONS, textbook(family)(*map(mpmath.mpf, [x, *law.params.values()])), strict=True)
            )
            for name in ("cdf", "sf"):
                log = float(mpmath.log(exact[name]))
                assert getattr(law, f"log{name}")(x) == pytest.approx(log, rel=1e-10, abs=1e-300)
            assert law.logpdf(x) == pytest.approx(float(mpmath.log(exact["pdf"])), rel=1e-10, abs=1e-10)
        for name in FUNCTIONS:
            assert getattr(law, name)(x) == pytest.approx(float(exact[name]), rel=1e-10, abs=1e-300)


@given(data=st.data())
def test_quantiles_invert_both_tails(family, data):
    law = draw_law(data, family)
    q = np.array([1e-30, 1e-8, 0.3, 0.9])
    lower = q[q > 1e-4] if law.support[0] else q  # floats are too coarse just above a positive start
    upper = q**9 if law.tail_index > 1 else q  # or the quantile overflows
    np.testing.assert_allclose(law.cdf(law.ppf(lower)), lower, rtol=1e-10)
    np.testing.assert_allclose(law.sf(law.isf(upper)), upper, rtol=1e-10)


@given(data=st.data())
def test_moments_match_quadrature_of_the_density(family, data):
    law = draw_law(data, family)
    if law.tail_index < 2.2:
        assert np.isinf(law.moment(2)) == (law.params["shape"] <= 2)
        return
    ends = np.log(law.inverse_cumulative_hazard([1e-12, 1, 250]))
    expected, _ = integrate.quad(
        lambda t: np.exp(3 * t + law.logpdf(np.exp(t))),
        ends[0],
        ends[2],
        points=ends[1:2],
        epsabs=0,
        limit=200,
    )
    assert law.moment(2) == pytest.approx(expected, rel=1e-7)


def test_random_values_follow_the_law_and_a_fit_recovers_it(family):
    law = family(*[0.7, 1.9, 2.6][: len(family.parameters)])
    values = law.rvs(4000, rng=1)
    assert stats.kstest(values, law.cdf).pvalue > 1e-4
    gain = rb.fit(family, values).loglik - law.logpdf(values).sum()
    assert 0 <= 2 * gain < stats.chi2.isf(1e-4, len(family.parameters))


def test_outside_the_support(family):
    law = family(*[1.5] * len(family.parameters))
    np.testing.assert_array_equal(law.cdf([-1, 0, np.inf]), [0, 0, 1])
    np.testing.assert_array_equal(law.pdf([-1, np.inf]), [0, 0])
    np.testing.assert_array_equal(law.ppf([0, 1]), law.support)


def test_a_bad_parameter_is_named(family):
    for name in family.parameters:
        for bad in (-1, np.nan, np.inf, "many"):
            with pytest.raises(ValueError, match=f"^{name} must"):
                family(**dict.fromkeys(family.parameters, 1.0) | {name: bad})
