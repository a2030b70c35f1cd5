"""One suite over every family: all routes to a quantity must agree."""

from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import relbook as rb

pytestmark = pytest.mark.parametrize("family", rb.families.values(), ids=rb.families)
ORDERED = {rb.MukherjeeRoy: ("a", "b"), rb.TruncatedWeibull: ("low", "high")}


def make(family, values):
    """A law from positive numbers, each moved into its parameter's range."""
    values = dict(zip(family.parameters, values, strict=False))
    for name, parameter in family.parameters.items():
        if parameter.high < np.inf:
            values[name] /= 1 + values[name]
        elif parameter.low:
            values[name] += max(parameter.low, -2)
    if family in ORDERED:
        values[ORDERED[family][1]] += values[ORDERED[family][0]]
    return family(**values)


def typical(family):
    return make(family, [0.7, 1.9, 2.6, 3.5, 1.3, 2.2])


def draw_law(data, family):
    edge = data.draw(st.sampled_from([None, *(name for name, p in family.parameters.items() if p.closed)]))
    return make(family, [0.0 if k == edge else data.draw(st.floats(0.2, 6), k) for k in family.parameters])


def resolved(law, x):
    """The points far enough from a finite, nonzero end for floats to tell their distance from it."""
    low, high = law.support
    return (x > low * (1 + 1e-4)) & (x < min(high * (1 - 1e-4), 1e300)) & (np.abs(x) >= 1e-300)


@cache
def textbook_cdf(family):
    """In mpmath, with no stable primitive and no stated density."""
    x, symbols, _ = family.symbolic()
    return sp.lambdify([x, *symbols.values()], family.expression("cdf"), "mpmath")


@settings(max_examples=5, phases=[Phase.generate])
@given(data=st.data())
@pytest.mark.slow
def test_both_tails_match_high_precision(family, data):
    law = draw_law(data, family)
    points = np.r_[1e-300, 1e-40, 1e-12, 1e-6, law.inverse_cumulative_hazard([0.01, 1, 30, 299, 305, 800])]
    is_special = family.expression("cdf").has(sp.erfc, sp.lowergamma, sp.hyper)  # and so slow
    for x in points[resolved(law, points) & (law.logcdf(points) > -2e3) & (law.logsf(points) > -1e3)]:
        digits = int(90 + abs(np.log10(abs(x))) - min(law.logsf(x), law.logcdf(x)) / 2)
        with mpmath.workdps(digits if is_special else 2200):
            at, *params = map(mpmath.mpf, [x, *law.params.values()])
            step = abs(at) * mpmath.mpf("1e-25")
            params = [value or mpmath.mpf("1e-99999") for value in params]  # an edge, as a limit
            behind, cdf, ahead = (mpmath.re(textbook_cdf(family)(at + k * step, *params)) for k in (-1, 0, 1))
            logcdf, logsf, logpdf = map(mpmath.log, (cdf, 1 - cdf, (ahead - behind) / (2 * step)))
            logcdf, logsf = float(logcdf), float(mpmath.log1p(-cdf))
            assert [law.logcdf(x), law.logsf(x)] == pytest.approx([logcdf, logsf], rel=1e-10, abs=1e-300)
            assert law.logpdf(x) == pytest.approx(float(logpdf), rel=1e-10, abs=1e-10)
            assert law.hazard(x) == pytest.approx(float(mpmath.exp(logpdf - logsf)), rel=1e-10, abs=1e-300)


@given(data=st.data())
@pytest.mark.slow
def test_quantiles_invert_both_tails(family, data):
    law = draw_law(data, family)
    for q, quantile, tail in (
        ([1e-30, 1e-8, 0.3, 0.9], law.ppf, law.cdf),
        ([1e-270, 1e-9, 0.4], law.isf, law.sf),
    ):
        x = quantile(q)
        for at, share in zip(x[resolved(law, x)], np.array(q)[resolved(law, x)], strict=True):
            # Near a pole of the hazard, the tail moves by more than 1e-10 from one float to the next.
            around = tail(at + np.spacing(at) * np.array([-4, 4]))
            assert tail(at) == pytest.approx(share, rel=1e-10, abs=0) or min(around) <= share <= max(around)


@settings(max_examples=5, phases=[Phase.generate])
@given(data=st.data())
@pytest.mark.slow
def test_moments_match_quadrature_of_the_survival_function(family, data):
    law = draw_law(data, family)
    if law.tail_index < 2.2:
        decay = (law.logsf(1e80) - law.logsf(1e90)) / np.log(1e10)
        assert np.isinf(law.moment(2)) == (decay < 2 + 1e-9)
        return

    def tails(t):
        return 2 * np.exp(2 * t + np.logaddexp(law.logsf(np.exp(t)), law.logcdf(-np.exp(t))))

    levels = [1e-17, 1e-9, 1e-4, 0.03, 0.3, 1, 3, 10, 50, 400]
    ends = np.log(
        np.unique(np.clip(np.abs([0, *law.inverse_cumulative_hazard(levels), *law.corners]), 1e-30, 1e150))
    )
    pieces = [
        integrate.quad(tails, a, b, epsabs=1e-25, full_output=1)[0]
        for a, b in zip(ends, ends[1:], strict=False)
    ]
    assert law.moment(2) == pytest.approx(sum(pieces), rel=1e-7)


@pytest.mark.parametrize("censored", [False, True])
@pytest.mark.slow
def test_random_values_follow_the_law_and_a_fit_recovers_it(family, censored):
    law = typical(family)
    values = law.rvs(400, rng=1)
    assert stats.kstest(values, law.cdf).pvalue > 1e-4
    failed = values < (law.ppf(0.8) if censored else np.inf)
    times = np.where(failed, values, law.ppf(0.8))
    sample = rb.Sample(
        [*values[failed], law.ppf(0.8)], [1] * failed.sum() + [0], [1] * failed.sum() + [(~failed).sum()]
    )
    held = [name for name, p in family.parameters.items() if p.irregular]
    fixed = {
        name: law.params[name] for name in ("abpq" if family is rb.BetaHazard else held)
    }  # or it is slow
    gain = rb.fit(family, sample, fixed).loglik - np.where(failed, law.logpdf(times), law.logsf(times)).sum()
    assert 0 <= 2 * gain < stats.chi2.isf(1e-4, len(family.parameters))


def test_outside_the_support(family):
    law = typical(family)
    low, high = law.support
    np.testing.assert_array_equal(law.cdf([low - 1, low, high, np.inf]), [0, 0, 1, 1])
    np.testing.assert_array_equal(law.pdf([low - 1, high + 1]), [0, 0])
    np.testing.assert_array_equal(law.ppf([0, 1]), law.support)


def test_a_bad_parameter_is_named(family):
    for name, parameter in family.parameters.items():
        for bad in (parameter.low - 1, np.nan, np.inf, "many"):
            with pytest.raises(ValueError, match=f"^{name} must"):
                family(**typical(family).params | {name: bad})
