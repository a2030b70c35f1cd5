import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import relbook as rb

nan, K = np.nan, 8.617333262e-5
# Made-up inspections under two stresses: exact, left-, right- and interval-censored, with counts.
LOWER = [700] * 6 + [100, 700, 600, 400, 526, 100, 700, 700, 600, 100, 700, 300, 100, 221, 100, 0, 352, 100]
UPPER = [nan] * 6 + [200, nan, 700, 500, 526, 200, nan, nan, 700, 200, nan, 400, 200, 221, 200, 100, 352, 200]
INSPECTED = rb.Sample.intervals(
    np.where(LOWER, LOWER, -np.inf),
    np.nan_to_num(UPPER, nan=np.inf),
    [3, 3, 3, 2, 2, 2, 1, 2, 2, 1, 3, 1, 1, 1, 3, 3, 3, 1, 3, 2, 2, 1, 2, 3],
    covariates={
        "temp": np.repeat([85, 105, 125], 8),
        "volts": [20, 20, 35, 50] * 6,
        "maker": list("ABC") * 8,
    },
)
# From survreg in R's survival 3.5.3: log-likelihood, coefficients, and their standard errors.
SURVREG = {
    "weibull": (-95.51915244, [-5.262367217, 0.5343580868, -1.336682419], [2.70212, 0.091125, 0.27063]),
    "exponential": (-102.7267417, [-11.50436303, 0.7787419006, -1.620996126], [5.31668, 0.166942, 0.526972]),
    "lognormal": (-97.81073663, [-7.525852113, 0.5736268328, -1.100364771], [3.25412, 0.106204, 0.322477]),
    "loglogistic": (-96.95051769, [-8.035332226, 0.5841870801, -1.038594093], [3.34433, 0.105354, 0.324294]),
    "normal": (-104.1448473, [-4232.852007, 199.7643883, -382.8396768], [1056.41, 34.4184, 104.779]),
}
MOTORETTES = rb.datasets.load("motorettes")


@pytest.mark.parametrize("family", SURVREG)
@pytest.mark.parametrize("searched", [False, True])
def test_two_stresses_agree_with_survreg_by_both_routes(family, searched):
    sample, (loglik, coefficients, errors) = INSPECTED[:], SURVREG[family]
    if searched:  # a truncation that removes nothing
        sample.left_truncation = np.full(24, -1e4 if family == "normal" else 0.0)
    model = rb.regress(family, sample, "arrhenius(temp) + log(volts)")
    assert model.loglik == pytest.approx(loglik, abs=1e-6) and model.status == "interior"
    assert list(model.coefficients.values()) == pytest.approx(coefficients, rel=1e-4 if searched else 1e-7)
    assert [model.standard_errors[term] for term in model.coefficients] == pytest.approx(errors, rel=1e-4)


def test_factors_and_interactions_agree_with_survreg():
    model = rb.regress(rb.Weibull, INSPECTED, "arrhenius(temp) + log(volts) * maker")
    names = ["maker[B]", "maker[C]", "log(volts):maker[B]", "log(volts):maker[C]"]
    expected = [3.637196616, -1.511622113, -0.731021441, 0.5539096977]
    assert [model.coefficients[name] for name in names] == pytest.approx(expected, rel=1e-7)
    assert model.params["shape"] == pytest.approx(1 / 0.3120994649)
    nested = rb.regress(rb.Weibull, INSPECTED, "arrhenius(temp) + maker + maker:log(volts)")
    assert nested.loglik == pytest.approx(-80.248407, abs=1e-6)
    laws = (m.at(temp="100", volts=30, maker="C").law.params for m in (model, nested))
    assert next(laws) == pytest.approx(next(laws))


@pytest.mark.parametrize(
    ("family", "loglik", "energy", "b10"),  # from survreg
    [("weibull", -146.254296, 0.837939, 22796.95), ("lognormal", -148.537306, 0.855258, 21937.66)],
)
def test_the_motorettes(family, loglik, energy, b10):
    model = rb.regress(family, MOTORETTES, "arrhenius(temp)")
    assert (model.loglik, model.coefficients["arrhenius(temp)"]) == pytest.approx((loglik, energy), abs=1e-6)
    use = model.at(temp=130)
    assert rb.quantile_interval(use, 0.1).value == pytest.approx(b10, abs=0.01)
    assert "extrapolation" in use.notes[0] and not model.at(temp=160).notes


def by_scipy(law, times, failed, entered=0.0):
    return (np.where(failed, law.logpdf(times), law.logsf(times)) - law.logsf(entered)).sum()


def highest(loglik, start):
    options = {"fatol": 1e-10, "xatol": 1e-7, "maxfev": 3000}
    return -optimize.minimize(lambda u: -loglik(*u), start, method="Nelder-Mead", options=options).fun


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
def test_profile_bounds_lie_where_the_deviance_is_the_chi_square_point(family, peer):
    model, data = rb.regress(family, MOTORETTES, "arrhenius(temp)"), (MOTORETTES.times, MOTORETTES.event)
    x = (1 / (MOTORETTES.covariates.temp.to_numpy() + 273.15) - 1 / 403.15) / K
    life = rb.quantile_interval(model.at(temp=130), 0.1, method="profile")
    energy = model.table(method="profile").set_index("term").high["arrhenius(temp)"]

    def at_life(shape, slope):
        return by_scipy(peer(shape, scale=life.low / peer.ppf(0.1, shape) * np.exp(slope * x)), *data)

    def at_energy(shape, log_scale):
        return by_scipy(peer(shape, scale=np.exp(log_scale + energy * x)), *data)

    floor = model.loglik - stats.chi2.ppf(0.95, 1) / 2
    assert [highest(at_life, [3, 0.8]), highest(at_energy, [3, 11])] == pytest.approx([floor] * 2, abs=1e-4)


def test_an_acceleration_factor_is_a_ratio_of_lives():
    model = rb.regress("weibull", MOTORETTES, "arrhenius(temp)")
    factor = model.acceleration_factor({"temp": 190}, {"temp": 130})
    assert factor.value == pytest.approx(model.at(temp=130).law.mean() / model.at(temp=190).law.mean())
    assert factor.low < factor.value < factor.high
    assert model.acceleration_factor({"temp": 130}, {"temp": 190}).low == pytest.approx(1 / factor.high)
    assert model.acceleration_factor({"temp": 130}, {"temp": 130}).high == 1


@pytest.mark.parametrize(("family", "peer"), [("weibull", stats.weibull_min), ("gamma", stats.gamma)])
def test_truncated_samples_reach_the_maximum_of_the_likelihood_written_out(family, peer):
    rng = np.random.default_rng(2)
    x, entered = rng.uniform(0, 2, 90), rng.uniform(0, 4, 90)
    lives = 9 * np.exp(-0.6 * x) * rng.weibull(1.8, 90)
    x, entered, lives = (column[lives > entered] for column in (x, entered, lives))
    times, failed = np.minimum(lives, 8), lives < 8
    model = rb.regress(family, rb.Sample(times, failed, left_truncation=entered), "x", {"x": x})

    def loglik(shape, intercept, slope):
        return by_scipy(peer(shape, scale=np.exp(intercept + slope * x)), times, failed, entered)

    assert model.loglik == pytest.approx(highest(loglik, [2, 2, 0]), abs=1e-6)
    assert model.loglik == pytest.approx(loglik(model.params["shape"], *model.coefficients.values()))
    scale = np.exp(model.coefficients["Intercept"] + 5 * model.coefficients["x"])
    assert model.at(x=5).law.params["scale"] == pytest.approx(scale, rel=1e-4)


def test_residuals_are_cumulative_hazards_censored_as_the_data_are():
    model = rb.regress("weibull", MOTORETTES, "arrhenius(temp)")
    laws = [model.at(temp=temp).law for temp in MOTORETTES.covariates.temp]
    hazards = [law.cumulative_hazard(t) for law, t in zip(laws, MOTORETTES.times, strict=True)]
    assert model.residuals.times == pytest.approx(hazards)
    assert model.fitted == pytest.approx([law.ppf(0.5) for law in laws])
    assert (model.residuals.event == MOTORETTES.event).all() and "temp" in model.residuals.covariates
    use = model.at(temp=130)
    with pytest.warns(rb.InputWarning, match="far too narrow"):
        assert rb.fit("weibull", use.sample).params == pytest.approx(use.params)


def test_the_common_shape_is_tested_on_the_conditions_that_have_failures():
    test = rb.regress("weibull", MOTORETTES, "arrhenius(temp)").common_shape_test()
    hot = MOTORETTES[MOTORETTES.covariates.temp.to_numpy() > 150]
    apart = sum(fit.loglik for fit in rb.compare_groups("weibull", hot, "temp").fits.values())
    assert test.statistic == pytest.approx(2 * (apart - rb.regress("weibull", hot, "C(temp)").loglik))
    assert test.df == 2 and stats.chi2.sf(test.statistic, 2) < test.p_value < 0.1
    assert "1 of the 4" in test.notes[0]


def test_an_untested_combination_of_tested_values_is_an_extrapolation():
    data = {"a": [0, 0.1, 1, 0.9] * 3, "b": [0.1, 0, 0.9, 1] * 3}
    model = rb.regress("weibull", np.arange(1, 13), "a + b", data)
    assert "combination" in model.at(a=0, b=1).notes[0] and not model.at(a=0.5, b=0.5).notes


TABLE = {
    "x": [1, 1, 2, 2, 3, 3],
    "twice": [2, 2, 4, 4, 6, 6],
    "same": [5] * 6,
    "gap": [1, nan, 2, 3, 4, 5],
    "typo": [1, 2, "n/a", 3, 4, 5],
    "lot": list("aabbcc"),
}


@pytest.mark.parametrize(
    ("formula", "failed", "message"),
    [
        ("x + twice", [1] * 6, "x and twice cannot be told apart"),
        ("same", [1] * 6, "same for every unit"),
        ("gap", [1] * 6, "gap is missing for 1 of the 6 entries, first at index 1"),
        ("typo", [1] * 6, "mixes numbers with text such as 'n/a'"),
        ("log(lot)", [1] * 6, "lot must be a number"),
        ("log(x - 1)", [1] * 6, "not a finite number at x = 1"),
        ("lot", [1, 1, 0, 0, 1, 1], r"lot\[b\] runs to infinity"),
        ("x", [0, 0, 0, 0, 1, 1], "x runs to infinity"),
        ("lot", [0, 1, 0, 1, 0, 1], "do not settle the spread"),
        ("x", [0] * 6, "no failures"),
        ("lots", [1] * 6, "did you mean 'lot'"),
        ("x**2", [1] * 6, r"I\(x\*\*2\)"),
        ("x - 1", [1] * 6, "intercept"),
        ("log(x", [1] * 6, "brackets"),
        ("t ~ x", [1] * 6, "only the terms"),
        ("print(x)", [1] * 6, "no function 'print'"),
        ("I(x[0])", [1] * 6, "cannot hold"),
        ("log()", [1] * 6, "cannot use"),
        ("I((x).real)", [1] * 6, "cannot use|no column"),
    ],
)
def test_what_cannot_be_estimated_is_refused_with_its_cause(formula, failed, message):
    with pytest.raises(ValueError, match=message):
        rb.regress("weibull", rb.Sample([3, 9, 4, 7, 2, 5], failed), formula, TABLE)


def test_failures_at_a_middle_stress_alone_still_bound_the_slope():
    model = rb.regress("weibull", rb.Sample([3, 9, 4, 7, 2, 5], [0, 0, 1, 1, 0, 0]), "x", TABLE)
    assert np.isfinite(model.table()[["low", "high"]]).all(axis=None)


@pytest.mark.parametrize(("family", "message"), [("gxe", "no true scale"), ("pareto", "end of its support")])
def test_some_families_have_no_regression(family, message):
    with pytest.raises(ValueError, match=message):
        rb.regress(family, MOTORETTES, "temp")


@pytest.mark.parametrize(
    "name", ["Temp (°C)", "__import__('os')", "class", "log", "a.b", "µ", "<b>$x$", "_0_"]
)
@pytest.mark.parametrize("quote", ["`", ""])
def test_any_name_is_only_a_name(name, quote):
    frame = pd.DataFrame(
        {"hours": MOTORETTES.times, "failed": MOTORETTES.event, name: MOTORETTES.covariates.temp}
    )
    model = rb.regress("weibull", frame, f"arrhenius({quote}{name}{quote})")
    assert model.coefficients[f"arrhenius({name})"] == pytest.approx(0.837939, abs=1e-6)
    assert model.at({name: 130}).law.ppf(0.1) == pytest.approx(22796.95)
    assert "<b>" not in model._repr_html_() and "$x$" not in model._repr_html_()
