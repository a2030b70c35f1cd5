"""The coding of a formula's terms, and the units of its temperatures."""

import pickle
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import relbook as rb
from relbook.inference.models.regression.design import Design
from relbook.inference.models.regression.temperatures import unit_in

ROW = np.arange(48)
CROSSED = pd.DataFrame(
    {"a": list("pqr") * 16, "b": list("uuuvvv") * 8, "c": list("mmmmmmnnnnnn") * 4, "x": 1 + ROW * 7 % 11 / 4}
)
LIVES = rb.Sample(20 + ROW * 37 % 101 + 15 * (ROW % 3) * CROSSED.x, ROW % 7 != 3, covariates=CROSSED)

MOTORETTES = rb.datasets.load("motorettes")
CELSIUS = MOTORETTES.covariates.temp.to_numpy()
FROM_CELSIUS = {
    "C": lambda t: t,
    "K": lambda t: t + 273.15,
    "F": lambda t: 1.8 * t + 32,
    "R": lambda t: 1.8 * t + 491.67,
}
ENERGY, B10_AT_130 = 0.837939, 22796.95  # from survreg


@pytest.mark.parametrize(
    ("formula", "rank", "loglik"),  # from survreg in R's survival 3.5.3
    [
        ("a:x + b:x", 5, -199.7618232),
        ("a + b + a:b:c", 12, -205.3274213),
        ("a:b + a:c", 9, -205.8841449),
        ("x + a:b:x", 7, -199.6788016),
        ("a + a:b:c", 12, -205.3274213),
        ("a:b", 6, -206.4584853),
        ("a*b*x", 12, -197.2353640),
        ("c + a:b + b:c:x", 11, -202.8672485),
    ],
)
def test_overlapping_terms_agree_with_survreg(formula, rank, loglik):
    model = rb.regress("weibull", LIVES, formula)
    assert (len(model.coefficients), model.loglik) == (rank, pytest.approx(loglik, abs=1e-6))
    design = pickle.loads(pickle.dumps(model.design))
    rows = [design.row(conditions) for conditions in CROSSED[design.columns].to_dict("records")]
    assert np.array_equal(rows, model.design.matrix)


@pytest.mark.slow
def test_any_pair_of_terms_has_full_rank_and_spans_all_their_cells():
    def cells(term):
        labels = CROSSED[[name for name in term if name != "x"]].assign(one="").sum(axis=1)
        return pd.get_dummies(labels).mul(CROSSED.x if "x" in term else 1.0, axis=0)

    terms = [term for size in (1, 2, 3, 4) for term in combinations("abcx", size)]
    for pair in combinations(terms, 2):
        matrix = Design(" + ".join(map(":".join, pair)), CROSSED).matrix
        every = np.column_stack([matrix[:, 0], *map(cells, pair)])
        ranks = {np.linalg.matrix_rank(x) for x in (matrix, every, np.hstack([matrix, every]))}
        assert ranks == {matrix.shape[1]}, pair


@pytest.mark.parametrize(
    ("formula", "names"),
    [
        ("b:a", "b[u]:a[q] b[u]:a[r] b[v]:a[p] b[v]:a[q] b[v]:a[r]"),
        ("b + b:a", "b[v] b[u]:a[q] b[u]:a[r] b[v]:a[q] b[v]:a[r]"),
        ("x * a", "x a[q] a[r] x:a[q] x:a[r]"),
        ("a:x + b:x", "a[p]:x a[q]:x a[r]:x b[v]:x"),
    ],
)
def test_the_names_of_coefficients(formula, names):
    assert Design(formula, CROSSED).names == ["Intercept", *names.split()]


@pytest.mark.parametrize("formula", [":".join("abcdefghijklmnop"), "a*b*c*d*e*f*g*h"])
def test_too_many_coefficients_are_refused(formula):
    with pytest.raises(ValueError, match="more than 200 coefficients"):
        Design(formula, pd.DataFrame({name: ["no", "yes"] for name in "abcdefghijklmnop"}))


HEADINGS = {
    "K": "Temp (K)|temp_K|kelvin|T [K]|T/K|tempK|TEMPK|temp, K|TK|degK|Kelvins|oven C (K)|Temp \u212a",
    "F": "°F|fahrenheit|degF|Temp (°F)|temp_f|Temp ºF|temp ℉|TempDegF|temp (deg. F)|degrees F|temp (oF)",
    "C": "temp (C)|℃|temp_c|Centigrade|oven F (°C)|type K, degC|T°C|Temperatur in Grad C",
    "R": "Rankine|temp (°R)",
    None: "temp|peak|rack|off|temp ref|k_factor|temp type K|degradation|grade|temp R|°C or °F|temp (k=2)",
}


@pytest.mark.parametrize(("unit", "headings"), HEADINGS.items())
def test_the_unit_in_a_heading(unit, headings):
    assert {name: unit_in(name) for name in headings.split("|")} == dict.fromkeys(headings.split("|"), unit)


def motorettes(heading, unit, formula):
    return rb.regress("weibull", MOTORETTES, formula, {heading: FROM_CELSIUS[unit](CELSIUS)})


@pytest.mark.parametrize(
    ("heading", "unit", "formula", "assumption"),
    [
        ("temp", "C", "arrhenius(temp)", "degrees Celsius, as no unit is stated"),
        ("Temp (K)", "K", "arrhenius(Temp (K))", "kelvin, as its column says"),
        ("T (oven, K)", "K", "arrhenius(`T (oven, K)`)", "kelvin, as its column says"),
        ("degF", "F", "arrhenius(degF)", "degrees Fahrenheit, as its column says"),
        ("rankine", "R", "arrhenius(rankine)", "degrees Rankine, as its column says"),
        ("temp", "K", "arrhenius(temp, K)", "kelvin, as the formula states"),
        ("K", "F", "arrhenius(K,°F)", "degrees Fahrenheit, as the formula states"),
        ("Temp (K)", "C", "arrhenius(Temp (K), 'celsius')", "degrees Celsius, as the formula states"),
    ],
)
def test_a_temperature_in_any_unit_gives_the_same_answers(heading, unit, formula, assumption):
    model = motorettes(heading, unit, formula)
    assert list(model.coefficients.values())[1] == pytest.approx(ENERGY, abs=1e-6)
    for use in (FROM_CELSIUS[unit](130), "130C", "403.15 K", "266°F", " 130 ℃", "266 degrees Fahrenheit"):
        assert model.at({heading: use}).law.ppf(0.1) == pytest.approx(B10_AT_130)
        assert model.design.typed({heading: use}) == {heading: pytest.approx(FROM_CELSIUS[unit](130))}
    (sentence,) = model.design.assumptions
    assert heading in sentence and assumption in sentence and not model.design.cautions
    assert not model.design.extrapolation({heading: "302F"}) + model.design.extrapolation({heading: "220C"})


def test_a_stated_unit_holds_wherever_the_column_is_used():
    table = pd.DataFrame({"t": [300.0, 400.0], "x": [1.0, 1.0]})
    design = Design("arrhenius(t, kelvin) + arrhenius(t):x", table)
    assert design.names[1:] == ["arrhenius(t, K)", "arrhenius(t):x"]
    assert design.matrix[:, 2] == pytest.approx(1 / (8.617333262e-5 * table.t))


@pytest.mark.parametrize(
    ("heading", "unit", "argument", "doubt", "right_unit"),
    [
        ("temp", "K", "temp", "look like kelvin", "K"),
        ("temp_F", "F", "temp_F + 0", "come from a column in degrees Fahrenheit", "F"),
        ("temp_K", "K", "temp_K - 273.15", "come from a column in kelvin", "C"),
    ],
)
def test_the_advice_on_a_doubtful_unit_leads_to_the_right_answer(heading, unit, argument, doubt, right_unit):
    (caution,) = motorettes(heading, unit, f"arrhenius({argument})").design.cautions
    advised = f"arrhenius({argument}, {right_unit})"
    model = motorettes(heading, unit, advised)
    assert doubt in caution and advised in caution and not model.design.cautions
    assert model.coefficients[advised] == pytest.approx(ENERGY, abs=1e-6)


def test_celsius_figures_where_kelvin_is_expected_get_a_caution():
    (caution,) = Design("arrhenius(oven_K)", pd.DataFrame({"oven_K": [85, 125]})).cautions
    assert "very cold" in caution and "arrhenius(oven_K, C)" in caution
    assert "give it as 130C" in motorettes("temp_K", "K", "arrhenius(temp_K)").at(temp_K=130).notes[0]


@pytest.mark.parametrize(
    ("formula", "at", "message"),
    [
        ("arrhenius(temp, Q)", 1, "no column 'Q'"),
        ("arrhenius(temp, temp)", 1, "C, K, F or R"),
        ("log(temp, K)", 1, "Only arrhenius takes a unit"),
        ("arrhenius(temp, K) + arrhenius(temp, F)", 1, "more than one unit"),
        ("arrhenius(temp)", "40 V", "must be a number"),
        ("arrhenius(temp)", "-500F", "not a finite number"),
        ("log(temp)", "40C", "must be a number"),
    ],
)
def test_a_unit_that_makes_no_sense_is_refused(formula, at, message):
    with pytest.raises(ValueError, match=message):
        rb.regress("weibull", MOTORETTES, formula).at(temp=at)


@pytest.mark.parametrize(("heading", "unit"), [("T (K)", "K"), ("temp_K", "K"), ("°F", "F"), ("℉", "F")])
def test_a_files_heading_keeps_its_unit(tmp_path, heading, unit):
    columns = {"hours": MOTORETTES.times, "failed": MOTORETTES.event, heading: FROM_CELSIUS[unit](CELSIUS)}
    pd.DataFrame(columns).to_csv(tmp_path / "ovens.csv", index=False)
    sample = rb.read_sample(tmp_path / "ovens.csv", keep=heading)
    use = rb.regress("weibull", sample, f"arrhenius(`{heading}`)").at({heading: "130C"})
    assert use.law.ppf(0.1) == pytest.approx(B10_AT_130)


@pytest.mark.parametrize(
    ("row_of_units", "suffix", "unit"), [("h,,K\n", "", "K"), ("(h),,(°F)\n", "", "F"), ("", " °F", "F")]
)
def test_a_unit_below_the_heading_is_followed(tmp_path, row_of_units, suffix, unit):
    rows = zip(MOTORETTES.times, MOTORETTES.event, FROM_CELSIUS[unit](CELSIUS), strict=True)
    text = "".join(f"{hours:g},{failed},{temp:g}{suffix}\n" for hours, failed, temp in rows)
    (tmp_path / "ovens.csv").write_text("life,failed,temp\n" + row_of_units + text, "utf-8")
    sample = rb.read_sample(tmp_path / "ovens.csv", keep="temp")
    assert rb.regress("weibull", sample[:], "arrhenius(temp)").at(temp="130C").law.ppf(0.1) == pytest.approx(
        B10_AT_130
    )
