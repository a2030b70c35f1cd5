"""Families made from families. Expected values come from SciPy's laws, combined by their definitions."""

import pickle
from math import inf

import joblib
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import relbook as rb
from relbook.distributions import as_family

WEAK, STRONG = stats.weibull_min(1.7, scale=3), stats.lognorm(0.4, scale=np.exp(2.5))
X = np.array([1e-3, 0.9, 2.5, 7, 40])
DEFECTIVE = rb.defective(rb.Weibull)(shape=1.7, scale=3, share=0.2)


class Own(rb.Family):
    rate = rb.Parameter(unit=-1)

    @staticmethod
    def log_survival(x, rate):
        return -rate * x


@pytest.mark.parametrize(
    ("law", "cdf", "pdf"),
    [
        (DEFECTIVE, 0.2 * WEAK.cdf(X), 0.2 * WEAK.pdf(X)),
        (rb.defective(rb.Weibull)(1.7, 3, share=1), WEAK.cdf(X), WEAK.pdf(X)),
        (rb.shifted(rb.Weibull)(1.7, 3, threshold=2), WEAK.cdf(X - 2), WEAK.pdf(X - 2)),
        (
            rb.mixture(rb.Weibull, rb.LogNormal)(share=0.3, shape1=1.7, scale1=3, mu2=2.5, sigma2=0.4),
            0.3 * WEAK.cdf(X) + 0.7 * STRONG.cdf(X),
            0.3 * WEAK.pdf(X) + 0.7 * STRONG.pdf(X),
        ),
    ],
)
def test_a_law_matches_its_definition(law, cdf, pdf):
    np.testing.assert_allclose([law.cdf(X), law.pdf(X)], [cdf, pdf], rtol=1e-11)
    np.testing.assert_allclose(law.hazard(X[:-1]), pdf[:-1] / (1 - cdf[:-1]), rtol=1e-10)
    np.testing.assert_allclose(law.ppf(cdf[2:4]), X[2:4], rtol=1e-9)


@given(st.floats(0.3, 5), st.floats(1e-6, 0.99), st.floats(1e-9, 0.999))
def test_a_defective_quantile_is_finite_only_below_the_share(shape, share, part):
    law = rb.defective("weibull")(shape, 3, share)
    assert law.ppf(part * share) == pytest.approx(stats.weibull_min(shape, scale=3).ppf(part), rel=1e-9)
    assert law.ppf(share + part * (1 - share) / 2 + 1e-6) == inf


def test_units_that_never_fail_have_infinite_lives():
    lives = DEFECTIVE.rvs(4000, rng=1)
    assert stats.binomtest(np.isfinite(lives).sum(), 4000, 0.2).pvalue > 1e-3
    assert stats.kstest(lives[np.isfinite(lives)], WEAK.cdf).pvalue > 1e-3
    assert (DEFECTIVE.mean(), rb.Parallel(DEFECTIVE, rb.Weibull(2, 1)).mean()) == (inf, inf)
    assert rb.Series(DEFECTIVE, rb.Exponential(0.5)).mean() == pytest.approx(
        0.8 * 2 + 0.2 * 2 * (1 - WEAK.expect(lambda x: np.exp(-0.5 * x)))
    )
    assert rb.shifted("weibull")(1.7, 3, 2).mean() == pytest.approx(2 + WEAK.mean())


def test_burn_in_removes_the_weak_units():
    assert rb.hazard_shape(DEFECTIVE).name == "upside-down"
    mission = rb.burn_in(DEFECTIVE, rb.Mission(5))
    assert (mission.without, mission.objective) == pytest.approx((1 - 0.2 * WEAK.cdf(5), 1), abs=1e-5)
    # The warranty is unlimited once the weak are under 1% of what is left.
    warranty = rb.burn_in(DEFECTIVE, rb.Warranty(0.01))
    assert (warranty.time, warranty.objective) == pytest.approx((WEAK.isf(0.8 / 99 / 0.2), inf), rel=1e-4)


@pytest.mark.parametrize(
    ("family", "key", "title"),
    [
        (rb.defective(rb.LogNormal), "defective_lognormal", "Defective lognormal"),
        (rb.shifted("burr_x"), "shifted_burr_x", "Shifted Burr X"),
        (rb.mixture(rb.Weibull, "weibull"), "mixture_weibull_weibull", "Two-part Weibull"),
        (rb.mixture("dus_lomax", "gamma"), "mixture_dus_lomax_gamma", "DUS-Lomax and gamma mixture"),
        (rb.defective("shifted_weibull"), "defective_shifted_weibull", "Defective shifted Weibull"),
    ],
)
def test_each_is_made_once_and_has_a_key_and_a_title(family, key, title):
    assert (family.key, family.title) == (key, title)
    assert as_family(key) is family is pickle.loads(pickle.dumps(family))


@pytest.mark.slow
def test_a_family_can_be_fitted_in_another_process():
    lives = rb.Sample([1, 2, 4, 50], [1, 1, 1, 0], [1, 1, 1, 9])
    (fit,) = joblib.Parallel(2)([joblib.delayed(rb.fit)(type(DEFECTIVE), lives)])
    assert (type(fit.law), fit.params) == (type(DEFECTIVE), rb.fit(type(DEFECTIVE), lives).params)


def test_a_users_family_can_be_a_part():
    lives = rb.Sample([1, 2, 4, 50], [1, 1, 1, 0], [1, 1, 1, 9])
    assert rb.fit(rb.defective(Own), lives).params == pytest.approx({"rate": 3 / 7, "share": 0.25}, rel=1e-5)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rb.defective(rb.PowerFunction), "no upper end"),
        (lambda: rb.defective("defective_weibull"), "has one already"),
        (lambda: rb.shifted(rb.Normal), "negative values"),
        (lambda: rb.shifted(rb.Pareto), "threshold of its own"),
        (lambda: rb.shifted("mixture_weibull"), "plain family"),
        (lambda: rb.mixture(rb.Normal, rb.Weibull), "negative values"),
        (lambda: rb.mixture("mixture_weibull", rb.Weibull), "two parts"),
        (lambda: rb.defective(rb.Weibull)(1, 1, share=0), "no unit ever fails"),
        (lambda: rb.defective(rb.GLFR)(0, 0, 1, share=0.5), "both be 0"),
        (lambda: as_family("defective_weibul"), "did you mean 'defective_weibull'"),
    ],
)
def test_what_is_unsuitable_is_refused(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
