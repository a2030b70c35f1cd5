"""What every result has, against closed forms and likelihoods written out by hand."""

from math import inf

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

import relbook as rb
from relbook.inference.goodness.distances import distances, imputed_distances

LIVES = rb.Weibull(1.7, 80).rvs(25, 3)
STOPPED = rb.Sample(LIVES.clip(max=90), LIVES < 90)
MOTORETTES = rb.datasets.load("motorettes")
INVERSE_KT = 1 / (8.617333262e-5 * (MOTORETTES.covariates.temp.to_numpy() + 273.15))


def loglik(law, sample):
    return sample.count @ np.where(sample.event, law.logpdf(sample.times), law.logsf(sample.times))


def inverse_information(function, point):
    steps = np.diag(1e-4 * np.abs(point))
    bends = [
        [sum(i * j * function(point + i * a + j * b) for i in (-1, 1) for j in (-1, 1)) for a in steps]
        for b in steps
    ]
    return np.linalg.inv(-np.array(bends) / (4 * np.outer(*[np.diag(steps)] * 2)))


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
def test_a_covariance_is_the_inverse_of_the_observed_information(family, peer):
    fit = rb.fit(family, STOPPED)
    by_hand = inverse_information(
        lambda p: loglik(peer(p[0], scale=p[1]), STOPPED), np.array(list(fit.params.values()))
    )
    assert fit.covariance.to_numpy() == pytest.approx(by_hand, rel=1e-5)


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
def test_a_regression_and_its_life_in_use_have_their_covariances(family, peer):
    use = rb.regress(family, MOTORETTES, "arrhenius(temp)").at(temp=130)
    beyond = INVERSE_KT - use.x[1]
    point = np.array([*use.params.values(), use.regression.coefficients["arrhenius(temp)"]])
    by_hand = inverse_information(
        lambda p: loglik(peer(p[0], scale=p[1] * np.exp(p[2] * beyond)), MOTORETTES), point
    )
    assert use.covariance.to_numpy() == pytest.approx(by_hand[:2, :2], rel=1e-4)
    errors = use.regression.standard_errors
    assert [errors["shape"], errors["arrhenius(temp)"]] == pytest.approx(np.sqrt(np.diag(by_hand))[::2], 1e-4)
    assert use.bic == use.regression.bic == pytest.approx(3 * np.log(40) - 2 * use.loglik)


def test_failure_modes_have_the_covariances_of_their_own_fits():
    modes = rb.fit_modes("weibull", LIVES, ["seal", "wear", "wear"] * 8 + ["seal"])
    assert modes.covariance.to_numpy()[2:, 2:] == pytest.approx(modes.fits["wear"].covariance.to_numpy())
    assert modes.covariance.loc["seal_shape", "wear_shape"] == pytest.approx(0, abs=1e-9)
    assert modes.aic == pytest.approx(sum(fit.aic for fit in modes.fits.values()))


@pytest.mark.parametrize(
    ("family", "fixed", "missing", "why"),
    [("glfr", {"alpha": 1}, ["a"], "on a boundary"), ("lomax", {}, ["alpha", "beta"], "towards a limit")],
)
def test_an_irregular_maximum_says_why_it_has_no_standard_error(family, fixed, missing, why):
    fit = rb.fit(family, [0.9, 1.2, 1.3, 1.7, 2.1, 2.2], fixed)
    with pytest.warns(rb.StandardErrorWarning, match=why):
        assert [name for name, error in fit.standard_errors.items() if np.isnan(error)] == missing
    assert why in repr(fit.summary(method="profile"))


def test_the_profile_of_a_mean_ends_where_the_deviance_says():
    fit = rb.fit("weibull", STOPPED)
    found = rb.function_interval(fit, lambda law: law.mean(), method="profile")
    for mean in (found.low, found.high):
        best = optimize.minimize_scalar(
            lambda k, mean=mean: (
                -loglik(stats.weibull_min(k, scale=mean / special.gamma(1 + 1 / k)), STOPPED)
            ),
            bounds=(0.3, 8),
        )
        assert 2 * (fit.loglik + best.fun) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-4)


def test_a_function_that_takes_one_distribution_at_a_time_gets_the_same_interval():
    fit = rb.fit("weibull", STOPPED)
    remaining = rb.function_interval(fit, lambda law: rb.mean_residual_life(law, 0.0))
    mean = rb.function_interval(fit, lambda law: law.mean())
    assert (remaining.low, remaining.high) == pytest.approx((mean.low, mean.high), rel=1e-5)


def test_the_calibrated_mean_of_normal_values_is_near_students_interval():
    values = rb.Normal(40, 3).rvs(6, 1)
    found = rb.function_interval(rb.fit("normal", values), lambda law: law.mean())
    passed = stats.t.cdf((np.array([found.low, found.high]) - values.mean()) / stats.sem(values), 5)
    assert passed == pytest.approx([0.025, 0.975], abs=0.01)  # the bootstrap's median bias is only near 0


def test_a_quantity_with_no_slope_at_the_estimate_still_gets_limits():
    fit = rb.fit("shifted_weibull", [41, 52, 55, 90, 110, 118, 137, 148, 161, 187])
    found = rb.survival_interval(fit, 20, method="profile")  # before the fitted threshold
    assert found.value == found.high == 1
    assert found.low <= rb.fit("weibull", fit.sample).law.sf(20) < 1  # which has a threshold of 0
    heavy = rb.fit("loglogistic", rb.LogLogistic(0.9, 5).ppf((np.arange(20) + 0.5) / 20))
    mean = rb.function_interval(heavy, lambda law: law.mean(), method="profile")
    assert mean.value == mean.high == inf and 5 < mean.low < 50


def test_the_three_parameter_weibull_has_intervals_that_stay_off_its_pole():
    fit = rb.fit("shifted_weibull", [41, 52, 55, 90, 110, 118, 137, 148, 161, 187])
    median = rb.quantile_interval(fit, 0.5)
    assert median.method == "approximate" and 52 < median.low < 90 and 118 < median.high < 161
    assert rb.parameter_interval(fit, "threshold").high == pytest.approx(41, rel=1e-3)


@pytest.mark.slow
def test_a_threshold_on_its_boundary_has_the_upper_limit_of_its_profile():
    values = 100 - rb.Gamma(3, 2).ppf((np.arange(200) + 0.5) / 200)
    fit = rb.fit("shifted_weibull", values)
    found = rb.parameter_interval(fit, "threshold", method="profile")
    assert (
        fit.status == "boundary"
        and found.low == 0 < found.high < rb.parameter_interval(fit, "threshold").high
    )
    deviance = 2 * (fit.loglik - rb.fit("weibull", values - found.high).loglik)
    assert deviance == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_a_fixed_coefficient_moves_the_times_by_a_known_amount(family):
    model = rb.regress(family, MOTORETTES, "arrhenius(temp)", fixed={"arrhenius(temp)": 0.7})
    use = model.at(temp=130)
    log_factors = 0.7 * (use.x[1] - INVERSE_KT)
    moved = rb.fit(
        family, rb.Sample(MOTORETTES.times * np.exp(log_factors), MOTORETTES.event, MOTORETTES.count)
    )
    assert use.params == pytest.approx(moved.params, rel=1e-5) and model.free == ["Intercept", "shape"]
    assert model.loglik == pytest.approx(moved.loglik + (MOTORETTES.count * MOTORETTES.event) @ log_factors)
    ours, theirs = (rb.quantile_interval(fit, method="profile") for fit in (use, moved))
    assert (ours.low, ours.high) == pytest.approx((theirs.low, theirs.high), rel=1e-4)
    assert ours.low * 0.8 < rb.quantile_interval(use).low < ours.value
    factor = model.acceleration_factor({"temp": 220}, {"temp": 130})
    assert factor.low == factor.high == pytest.approx(np.exp(log_factors.max()))


def test_a_known_activation_energy_needs_only_one_temperature():
    hot = MOTORETTES[(MOTORETTES.covariates.temp == 190).to_numpy()]
    use = rb.regress("weibull", hot, "arrhenius(temp)", fixed={"arrhenius(temp)": 0.7}).at(temp=130)
    factor = np.exp(0.7 / 8.617333262e-5 * (1 / 403.15 - 1 / 463.15))
    assert use.law.ppf(0.1) == pytest.approx(factor * rb.fit("weibull", hot).law.ppf(0.1))
    with pytest.raises(ValueError, match=r"it can hold arrhenius\(temp\), shape"):
        rb.regress("weibull", hot, "arrhenius(temp)", fixed={"energy": 0.7})


def test_the_lack_of_fit_of_a_lognormal_regression_is_the_f_test():
    x = np.repeat([0.0, 1, 2, 4], 30)
    logs = 3 - 0.4 * x + 0.03 * x**2 + rb.Normal(0, 0.3).rvs(120, 2)
    model = rb.regress("lognormal", np.exp(logs), "x", {"x": x})
    line, cells = np.var(logs - np.polyval(np.polyfit(x, logs, 1), x)), logs.reshape(4, 30).var(axis=1).mean()
    test = model.lack_of_fit_test()
    assert (test.statistic, test.df) == (pytest.approx(120 * np.log(line / cells)), 2)
    assert test.p_value == pytest.approx(stats.f.sf((line / cells - 1) * 116 / 2, 2, 116), rel=1e-3)
    freed = rb.regress("lognormal", np.exp(logs), "x + top", {"x": x, "top": x == 4})
    assert model.lack_of_fit_test({"x": 4}).statistic == pytest.approx(2 * (freed.loglik - model.loglik))


@pytest.mark.parametrize("family", ["weibull", "gamma"])
def test_a_condition_with_no_failures_counts_in_the_lack_of_fit(family):
    model, failed = (
        rb.regress(family, MOTORETTES, "arrhenius(temp)"),
        (MOTORETTES.covariates.temp > 150).to_numpy(),
    )
    free = rb.regress(family, MOTORETTES[failed], "C(temp)")  # at 150 degrees the scale is infinite
    assert model.lack_of_fit_test().statistic == pytest.approx(2 * (free.loglik - model.loglik), abs=1e-4)
    with pytest.raises(rb.FitError, match="needs a test at another condition"):
        free.lack_of_fit_test()


@pytest.mark.slow
def test_a_prior_on_a_coefficient_agrees_with_quadrature():
    x = np.repeat([0.0, 1, 3], 4)
    times = rb.Exponential(1).rvs(12, 5) * np.exp(2 - 0.5 * x)

    def density(slope):  # with the intercept integrated out under its flat prior
        return (
            stats.norm.pdf(slope, -0.2, 0.15) * np.exp(-slope * x.sum()) / (times @ np.exp(-slope * x)) ** 12
        )

    mass, moment = (integrate.quad(lambda b, k=k: b**k * density(b), -2, 2, epsabs=0)[0] for k in (0, 1))
    use = rb.regress("exponential", times, "x", {"x": x}).at(x=0)
    found = rb.posterior(use, {"x": rb.Normal(-0.2, 0.15)}, rng=1)
    assert found.estimate("x").value == pytest.approx(moment / mass, abs=4 * found.error("x"))
    assert found.values(lambda law: -np.log(law.rate)) == pytest.approx(found.values("Intercept"))


def test_the_trough_of_two_failure_modes_has_its_profile_interval():
    early, wear = rb.Weibull(0.5, 400).rvs(150, 1), rb.Weibull(4, 90).rvs(150, 2)
    lives = np.minimum(early, wear)
    modes = rb.fit_modes("weibull", lives, np.where(early < wear, "early", "wear"))

    def trough(law):
        (a, s), (b, t) = (unit.params.values() for unit in law.units)
        return (a * (1 - a) * s**-a / (b * (b - 1) * t**-b)) ** (1 / (b - a))

    (found,), searched = rb.change_points(modes), rb.function_interval(modes, trough, method="profile")
    assert found.value == pytest.approx(searched.value, rel=1e-4)
    assert (found.low, found.high) == pytest.approx((searched.low, searched.high), rel=0.01)
    assert rb.bathtub_evidence(modes)


def test_the_imputed_statistics_are_the_usual_ones_for_exact_times():
    batch, law = rb.Sample(LIVES)[None], rb.Weibull(1.2, 70)
    assert imputed_distances(law, batch) == pytest.approx(distances(law, batch), rel=0.03)
    assert imputed_distances(law, batch)[0] == pytest.approx(
        stats.kstest(LIVES, law.cdf).statistic, abs=1 / 400
    )


def test_inspected_data_reject_a_wrong_family_and_not_the_right_one():
    edges = np.append(np.arange(0, 200, 20.0), inf)
    counts = np.round(300 * np.diff(rb.Weibull(3, 100).cdf(edges)))
    sample = rb.Sample.intervals(edges[:-1], edges[1:], counts)
    right, wrong = (rb.ad_test(rb.fit(family, sample), 199, 1) for family in ("weibull", "lognormal"))
    assert right.p_value > 0.5 and wrong.p_value < 0.01
    expected = np.abs(
        np.cumsum(counts)[:-1] / counts.sum() - rb.fit("lognormal", sample).law.cdf(edges[1:-1])
    )
    assert rb.ks_test(rb.fit("lognormal", sample), 1).statistic == pytest.approx(expected.max(), rel=0.02)


def test_a_regression_is_tested_by_its_residuals():
    x = np.repeat([0.0, 1, 2], 60)
    lives = rb.Weibull(3, 100).ppf(np.tile((np.arange(60) + 0.5) / 60, 3)) * np.exp(-x)
    right, wrong = (rb.regress(family, lives, "x", {"x": x}) for family in ("weibull", "lognormal"))
    found = rb.ks_test(wrong, 199, 1)
    assert found.statistic == pytest.approx(stats.kstest(wrong.residuals.times, "expon").statistic)
    assert rb.ad_test(wrong, 199, 1).p_value < 0.01 < 0.5 < rb.ad_test(right, 199, 1).p_value


SCALED = [key for key, family in rb.families.items() if not family.unit_dependent]


@pytest.mark.parametrize(
    "key", [*SCALED, "defective_lognormal", "mixture_weibull_lognormal", "shifted_gamma"]
)
def test_a_stretched_distribution_is_that_of_a_multiple_of_the_life(key):
    family = rb.distributions.as_family(key)
    values = {
        name: max(p.low, 0) + 0.6 * min(p.high - p.low, 2 + i)
        for i, (name, p) in enumerate(family.parameters.items())
    }
    law, times = family.unchecked(values), np.array([0.3, 0.9, 1.7, 2.6, 4.0])
    assert law.stretched(np.log(3)).sf(3 * times) == pytest.approx(law.sf(times), rel=1e-9, nan_ok=True)
