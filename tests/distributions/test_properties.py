"""Summaries and constructions against SciPy and closed forms."""

from math import inf

import numpy as np
import pytest
from scipy import integrate, stats

import relbook as rb

X = np.array([0.2, 0.6, 0.9])


@pytest.mark.parametrize(
    ("law", "peer"),
    [
        (rb.Gamma(2.3, 0.7), stats.gamma(2.3, scale=0.7)),
        (rb.Normal(-1.5, 2), stats.norm(-1.5, 2)),
        (rb.LogNormal(0.3, 0.6), stats.lognorm(0.6, scale=np.exp(0.3))),
        (rb.LogLogistic(6, 1.4), stats.fisk(6, scale=1.4)),
        (rb.Lomax(5.5, 2), stats.lomax(5.5, scale=0.5)),
        (rb.BurrXII(3, 2.5), stats.burr12(3, 2.5)),
        (rb.Beta(2, 3.5), stats.beta(2, 3.5)),
        (rb.BirnbaumSaunders(0.7, 2), stats.fatiguelife(0.7, scale=2)),
        (rb.InverseGaussian(1.5, 3), stats.invgauss(0.5, scale=3)),
        (rb.InverseWeibull(7, 0.5), stats.invweibull(7, scale=0.5)),
        (rb.GeneralizedGamma(0.6, 2, 3), stats.gengamma(0.6, 3, scale=2)),
        (rb.Gompertz(0.4, 2), stats.gompertz(0.4, scale=0.5)),
        (rb.Truncated(rb.Exponential(1), high=2.5), stats.truncexpon(2.5)),
        (rb.Transformed(rb.Exponential(1), lambda x: 2 * x**0.25), stats.weibull_min(4, scale=2)),
        (rb.order_statistic(rb.PowerFunction(1, 1), 2, 5), stats.beta(2, 4)),
    ],
)
@pytest.mark.slow
def test_a_law_and_its_summaries_match_scipy(law, peer):
    assert [*law.cdf(X), *law.pdf(X)] == pytest.approx([*peer.cdf(X), *peer.pdf(X)], rel=1e-9)
    found = [law.mean(), rb.variance(law), rb.skewness(law), rb.kurtosis(law) - 3, rb.renyi_entropy(law, 1)]
    assert found == pytest.approx([*peer.stats("mvsk"), peer.entropy()], rel=1e-6, abs=1e-7)


def test_generating_functions_mode_deviation_and_entropy_of_a_gamma_law():
    law = rb.Gamma(2.5, 0.5)
    assert [rb.mgf(law, t) for t in (-1, 1.9, 2, 2.1)] == pytest.approx([1.5**-2.5, 0.05**-2.5, inf, inf])
    assert rb.characteristic_function(law, 7) == pytest.approx((1 - 3.5j) ** -2.5, abs=1e-9)
    heavy = rb.DUSLomax(np.pi, 0.6)
    waves = [integrate.quad(heavy.pdf, 0, np.inf, weight=kind, wvar=0.7)[0] for kind in ("cos", "sin")]
    assert rb.characteristic_function(heavy, 0.7) == pytest.approx(complex(*waves), abs=1e-7)
    assert rb.mode(law) == pytest.approx(0.75, rel=1e-6)
    assert rb.mean_deviation(law) == pytest.approx(2 * 2.5 * 0.25 * law.pdf(1.25))
    assert rb.renyi_entropy(rb.Exponential(3), 0.5) == pytest.approx(np.log(4 / 3))


def test_what_does_not_exist_is_infinite():
    assert rb.DUSLomax(2, 1).moment(2) == rb.variance(rb.InverseWeibull(1.5, 1)) == inf
    assert rb.mean_deviation(rb.InverseLindley(2)) == rb.mgf(rb.LogNormal(0, 1), 0.01) == inf
    assert (rb.renyi_entropy(rb.Lomax(1, 1), 0.4), rb.renyi_entropy(rb.Weibull(0.4, 1), 2)) == (inf, -inf)


def test_a_mixture_keeps_its_hazard_where_both_survivals_underflow():
    mixture = rb.Mixture([rb.Weibull(2, 1), rb.Weibull(4, 1)], [0.3, 0.7])
    assert mixture.hazard(40) == pytest.approx(80)
    assert mixture.logcdf(1e-100) == pytest.approx(np.log(0.3e-200))
    assert mixture.mean() == pytest.approx(0.3 * rb.Weibull(2, 1).mean() + 0.7 * rb.Weibull(4, 1).mean())


def test_bad_constructions_are_refused():
    with pytest.raises(ValueError, match="add up to 1"):
        rb.Mixture([rb.Exponential(1)] * 2, [0.5, 0.6])
    with pytest.raises(ValueError, match="must increase"):
        rb.Transformed(rb.Exponential(1), lambda x: x * (2 - x))
    with pytest.raises(ValueError, match="must enclose"):
        rb.Truncated(rb.Beta(1, 1), low=2)


@pytest.mark.parametrize("family", [rb.GXE, rb.WeibullLindley, rb.DUSLomax, rb.Normal])
def test_the_method_of_moments_matches_them(family):
    times = rb.datasets.load("repair_times" if family is rb.DUSLomax else "glass_fibres").times
    law = rb.fit_moments(family, times)
    assert [law.moment(1), law.moment(2)] == pytest.approx([times.mean(), np.mean(times**2)], rel=1e-6)


def test_the_moments_of_a_batch_match_closed_forms_and_are_infinite_where_they_should_be():
    shapes = np.array([[0.6, 1.0], [1.05, 7.0]])
    assert rb.Weibull(shapes, 3).moment(2) == pytest.approx(stats.weibull_min(shapes, scale=3).moment(2))
    assert rb.Pareto(shapes).mean() == pytest.approx(stats.pareto(shapes).mean())
