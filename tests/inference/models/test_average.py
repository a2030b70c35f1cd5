"""Model averaging. Its coverage is measured by benchmarks/direct_coverage.py."""

from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, special, stats

import relbook as rb
from relbook.inference.intervals.averaging import averaged_limits
from relbook.inference.intervals.limits import Limits

SHARES = (np.arange(40) + 0.5) / 40
LIVES = rb.Weibull(1.7, 80).rvs(15, 3)


def test_the_limits_are_where_the_weighted_tail_areas_add_up():
    """Each family's signed root is found by a search of SciPy's likelihood over its shape."""
    average = rb.compare(LIVES, ["weibull", "gamma", "loglogistic"]).average
    peers = {"weibull": stats.weibull_min, "gamma": stats.gamma, "loglogistic": stats.fisk}
    aics = np.array([fit.aic for fit in average.fits.values()])
    assert list(average.weights.values()) == pytest.approx(special.softmax(-aics / 2))

    def confidence(key, b1):
        fit, peer = average.fits[key], peers[key]
        best = optimize.minimize_scalar(
            lambda k: -peer.logpdf(LIVES, k, scale=b1 / peer.ppf(0.01, k)).sum(), bounds=(0.3, 30)
        )
        return stats.norm.cdf(np.sign(b1 - fit.law.ppf(0.01)) * np.sqrt(2 * (fit.loglik + best.fun)))

    found = rb.quantile_interval(average, 0.01, method="profile")
    areas = [
        sum(w * confidence(key, end) for key, w in average.weights.items()) for end in (found.low, found.high)
    ]
    assert areas == pytest.approx([0.025, 0.975], abs=3e-4) and found.method == "model-averaged"
    assert sum(
        w * average.fits[key].law.cdf(found.value) for key, w in average.weights.items()
    ) == pytest.approx(0.01)


@given(
    st.floats(0.01, 0.99), st.floats(-6, 6), st.floats(0.1, 10), st.sampled_from([-2.6, -1.96, 1.28, 1.96])
)
def test_two_normal_confidence_distributions_average_to_their_mixture(weight, centre, spread, score):
    members = [Limits(lambda z: z, ""), Limits(lambda z: centre + spread * z, "")]
    limit = averaged_limits([weight, 1 - weight], members, (-inf, inf)).at(score)
    area = weight * stats.norm.cdf(limit) + (1 - weight) * stats.norm.cdf(limit, centre, spread)
    assert area == pytest.approx(stats.norm.cdf(score), abs=3e-4)


@pytest.mark.parametrize(("weight", "is_finite"), [(0.02, True), (0.6, False)])
def test_a_family_with_no_upper_limit_passes_that_on_only_if_it_has_the_weight(weight, is_finite):
    endless = Limits(
        lambda z: np.exp(z / (1 - z)) if z < 1 else inf, ""
    )  # 16% of its confidence is at infinity
    limit = averaged_limits([weight, 1 - weight], [endless, Limits(np.exp, "")], (0.0, inf)).at(1.96)
    assert (limit < inf) == is_finite
    if is_finite:
        area = weight * stats.norm.cdf(np.log(limit) / (1 + np.log(limit))) + (1 - weight) * stats.norm.cdf(
            np.log(limit)
        )
        assert area == pytest.approx(stats.norm.cdf(1.96), abs=2e-3)


def test_a_special_case_does_not_narrow_the_answer():
    ranking = rb.compare(rb.Exponential(0.1).ppf(SHARES))
    assert ranking.best.family is rb.Exponential and "exponential" not in ranking.average.weights
    assert rb.quantile_interval(ranking.average, 0.01).low < rb.quantile_interval(ranking.best, 0.01).low / 2
    assert "exponential" in rb.compare(ranking.best.sample, ["exponential", "lognormal"]).average.weights


def test_a_life_is_never_negative():
    ranking = rb.compare(rb.Normal(10, 4).ppf(SHARES))
    assert ranking.best.family is rb.Normal and rb.quantile_interval(ranking.best, 0.01).low < 0
    assert "normal" not in ranking.average.weights and rb.quantile_interval(ranking.average, 0.01).low > 0
    many = rb.Normal(100, 12).ppf((np.arange(2000) + 0.5) / 2000)
    assert rb.compare(many, ["weibull", "lognormal", "normal"]).average.leading.family is rb.Normal
    assert list(rb.compare(many - 100).average.weights) == ["normal"]


def test_a_richer_family_leads_only_on_real_evidence():
    law, families = rb.ModifiedWeibull(0.06, 0.4, 0.02), ["weibull", "lognormal", "modified_weibull"]
    few, many = (rb.compare(law.ppf((np.arange(n) + 0.5) / n), families) for n in (15, 80))
    assert few.best.family is many.best.family is rb.ModifiedWeibull
    assert "modified_weibull" not in few.average.weights and many.average.weights["modified_weibull"] > 0.9


def test_regressions_are_averaged_at_any_conditions():
    motorettes = rb.datasets.load("motorettes")
    models = [rb.regress(family, motorettes, "arrhenius(temp)") for family in ("weibull", "lognormal")]
    average = rb.model_average(models)
    for ask in (
        lambda fit: rb.quantile_interval(fit.at(temp=130), 0.01),
        lambda fit: rb.parameter_interval(fit, "arrhenius(temp)"),
        lambda fit: fit.acceleration_factor({"temp": 190}, {"temp": 130}),
    ):
        found, each = ask(average), [ask(model) for model in models]
        for end in ("value", "low", "high"):
            least, most = sorted(getattr(one, end) for one in each)
            assert least < getattr(found, end) < most


def test_a_forecast_mixes_the_predictions_of_the_families():
    fleet = rb.Sample([210, 340, 420, 610, 650, 700], np.arange(6) < 5, [1] * 5 + [600])
    average = rb.compare(fleet, ["weibull", "lognormal"]).average
    found, each = rb.forecast(average, 2000), [rb.forecast(fit, 2000) for fit in average.fits.values()]
    assert found.value == pytest.approx(np.dot(list(average.weights.values()), [one.value for one in each]))
    assert min(one.high for one in each) < found.high < max(one.high for one in each)


def test_only_different_families_on_the_same_data_are_averaged():
    with pytest.raises(ValueError, match="on the same data"):
        rb.model_average([rb.fit("weibull", LIVES), rb.fit("gamma", LIVES[1:])])
    with pytest.raises(ValueError, match="different family"):
        rb.model_average([rb.fit("weibull", LIVES)] * 2)
    with pytest.raises(ValueError, match="on the same data"):
        rb.model_average([rb.fit("weibull", LIVES), rb.fit("gamma", np.divide(LIVES, 24))])
    first, second = (
        rb.regress(family, rb.datasets.load("motorettes"), "arrhenius(temp)")
        for family in ("weibull", "lognormal")
    )
    assert len(rb.model_average([first.at(temp=130), second.at(temp=130)]).fits) == 2
    with pytest.raises(ValueError, match="at the same conditions"):
        rb.model_average([first.at(temp=130), second.at(temp=150)])
    for call in (rb.plot_life_stress, lambda average: average.lack_of_fit_test()):
        with pytest.raises((TypeError, AttributeError), match=r"such as average\.leading"):
            call(rb.model_average([first, second]))
