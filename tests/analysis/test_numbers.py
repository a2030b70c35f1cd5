"""The numbers that engineers quote, on each path through ``relbook fit``."""

import re
from math import exp, gamma, log

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import relbook as rb
from relbook.analysis import policy
from relbook.analysis.answers import AcceleratedTest, Lifetimes
from relbook.plots.series import series_of

SHARES = (np.arange(20) + 0.5) / 20
LIVES = rb.Weibull(3, 900).ppf(SHARES).round()
HTOL = "--model arrhenius(temp) --at temp=55 --fix arrhenius(temp)=0.7"
FACTOR = exp(0.7 / 8.617333262e-5 * (1 / 328.15 - 1 / 398.15))
ASKED = "--quantile 0.01 --age 400 --mission 100 --failure-cost 600 --planned-cost 100 --side lower"


def write(**columns):
    pd.DataFrame(columns).to_csv("lives.csv", index=False)
    return "lives.csv"


def said(found):
    return " ".join(found["conclusions"])


@pytest.mark.parametrize("model", ["", "--model log(volts) --at volts=10"])
def test_every_question_is_answered_from_the_fitted_distribution(relbook, in_json, model):
    columns = (
        {"hours": np.append(LIVES, LIVES / 3), "volts": np.repeat([10, 20], 20)}
        if model
        else {"hours": LIVES}
    )
    line = f"fit {write(**columns)} --family weibull {model} {ASKED}"
    found, shape = in_json(line), stats.weibull_min.fit(LIVES, floc=0)[::2]
    peer = stats.weibull_min(shape[0], scale=shape[1])
    expected = {
        "B1 life": peer.ppf(0.01),
        "mean life": peer.mean(),
        "median remaining life at 400": peer.isf(peer.sf(400) / 2) - 400,
        "mean remaining life at 400": peer.expect(lb=400, ub=4000, conditional=True) - 400,
        "survival from 400 to 500": peer.sf(500) / peer.sf(400),
        "replacement age": rb.CostRate(burn=0, repair=0, failure=6, planned=1).best_age(peer, 0.0)[0],
    }
    for name, value in expected.items():
        each = found["estimates"][name]
        assert each["low"] < each["value"] == pytest.approx(value, rel=1e-4)
        assert each["side"] == ("both" if name == "replacement age" else "lower")
    text = relbook(line).output
    bound = re.search(r"he B1 life.*\(at least (\S+) with 95% confidence\)", text)[1]
    assert float(bound) == pytest.approx(found["estimates"]["B1 life"]["low"], rel=0.05)
    assert " inf" not in text and "no upper limit" not in text and "extrapolated:" not in text


def test_groups_get_the_same_numbers_and_one_with_no_failures_gets_a_bound(relbook, in_json):
    hours, lots = [*LIVES, *(LIVES / 4), *[700] * 20], np.repeat(list("ABC"), 20)
    line = f"fit {write(hours=hours, failed=1 * (lots != 'C'), lot=lots)} --by lot --family weibull {ASKED}"
    (a, b, c), alone = in_json(line)["groups"]["rows"], rb.fit("weibull", LIVES)
    assert a["mean"] == pytest.approx(4 * b["mean"]) == alone.law.moment(1)
    assert a["b1_low"] == pytest.approx(rb.quantile_interval(alone, 0.01, side="lower").low)
    assert a["replacement_age"] == pytest.approx(4 * b["replacement_age"], rel=1e-5)
    assert c["demonstrated_b10"] == pytest.approx(700 * 20 * log(0.9) / log(0.05))  # the worst shape is 1
    text = relbook(line).output
    assert "For lot C, assuming a Weibull shape" in text and "b10_high" not in text


@pytest.mark.slow
def test_a_mean_is_marked_then_withheld_as_the_data_end_earlier(in_json):
    def stopped_at(end, extra=0):
        hours = [*LIVES.clip(max=end), *[end] * extra]
        return in_json(f"fit {write(hours=hours, failed=1 * (np.array(hours) < end))} --family exponential")

    marked, withheld = stopped_at(600), stopped_at(600, 100)
    share = exp(-600 / marked["estimates"]["mean life"]["value"])
    assert f"extrapolated: about {share:.0%} of it" in said(marked)
    assert "rests on extrapolation" in marked["estimates"]["mean life"]["notes"][0]
    assert (
        "The mean life is too far beyond" in said(withheld)
        and withheld["estimates"]["mean life"]["low"] is None
    )
    circuits = in_json("fit integrated_circuits.csv --family defective_weibull")
    assert "The mean life is infinite under this model, as some units never fail" in said(circuits)


def test_no_failures_at_one_temperature_give_the_chi_square_bound(relbook, in_json):
    line = f"fit {write(hours=[1000], failed=[0], count=[231], temp=[125])} {HTOL} --level 0.6"
    found = in_json(line + " --mission 87600 --shape 1,2")
    constant, wearing = found["demonstration"]["rows"]
    assert constant["failure_rate"] == pytest.approx(1e9 * stats.chi2.ppf(0.6, 2) / (2 * 231_000 * FACTOR))
    assert wearing["reliability"] == pytest.approx(0.4 ** ((87.6 / FACTOR) ** 2 / 231))
    assert "at most 51.1 FIT" in said(found) and found["levels"]["rows"][0]["factor"] == pytest.approx(FACTOR)
    assert "--fix" in relbook("fit lives.csv --model arrhenius(temp) --at temp=55").output


def test_failures_at_one_temperature_give_a_rate_in_fit_whatever_the_unit(in_json):
    found = in_json(f"fit {write(days=LIVES, temp=125)} {HTOL} --family exponential --side lower")
    rate, exposure = found["estimates"]["failure rate in FIT"], 24 * LIVES.sum() * FACTOR
    assert (rate["value"], rate["side"]) == (pytest.approx(20e9 / exposure), "upper")
    assert rate["high"] == pytest.approx(1e9 * stats.chi2.ppf(0.95, 40) / (2 * exposure), rel=1e-3)
    assert "cannot check that arrhenius(temp) = 0.7" in " ".join(found["reminders"])


def test_a_fixed_shape_is_the_weibulls_and_is_checked_against_the_data(in_json):
    found = in_json(f"fit {write(hours=LIVES)} --fix shape=2.5")
    scale = np.mean(LIVES**2.5) ** 0.4
    assert (
        found["fits"][0]["params"] == pytest.approx({"shape": 2.5, "scale": scale}) and found["notes"] == []
    )
    assert found["estimates"]["mean life"]["value"] == pytest.approx(scale * gamma(1.4))
    assert in_json("fit lives.csv --fix shape=1")["conclusions"][0].startswith(
        "The data contradict shape = 1"
    )


@pytest.mark.slow
def test_a_wrong_activation_energy_is_not_blamed_on_the_formula(in_json):
    found = in_json("fit motorettes.csv --model arrhenius(temp) --at temp=130 --fix arrhenius(temp)=0.4")
    assert [check["name"] for check in found["checks"] if check["severity"] == "failed"][0] == "fixed"
    assert "lack_of_fit" not in found and len(found["weights"]) > 1


def test_rank_regression_stands_beside_maximum_likelihood(in_json):
    found = in_json(f"fit {write(hours=LIVES)} --family lognormal --family gamma --rank-regression")
    rows = {row["method"]: row for row in found["rank_regression"]["rows"] if row["family"] == "lognormal"}
    line = stats.linregress(stats.norm.ppf((np.arange(1, 21) - 0.3) / 20.4), np.log(LIVES))
    assert rows["time on rank"]["sigma"] == pytest.approx(line.slope)
    assert rows["maximum likelihood"]["sigma"] == pytest.approx(np.log(LIVES).std())
    assert "Prefer maximum likelihood" in said(found) and "not gamma" in " ".join(found["notes"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--quantile 10", "such as 0.01 for B1"),
        ("--age -1", "age must be"),
        ("--family weibull --age 1e12", "no unit reaches"),
        ("--fix 2", "fix must be written NAME=VALUE"),
        ("--fix shape=-2", "shape"),
        ("--fix arrhenius(temp)=0.7", "give its formula with --model"),
        ("--fix sigma=1 --family weibull", "the parameters are shape, scale"),
        ("--model arrhenius(temp) --fix arrhenius(temp)=0.7eV", "no unit"),
        ("--model arrhenius(temp) --at temp=130 --fix Ea=0.7", "it can hold arrhenius(temp)"),
        ("--model arrhenius(temp) --at temp=130 --shape 2", "--fix"),
        ("--planned-cost 3", "needs failure_cost"),
        ("--failure-cost 2 --planned-cost 3", "cannot cost more"),
    ],
)
def test_mistaken_questions_get_a_message(relbook, options, message):
    result = relbook(f"fit motorettes.csv {options}")
    assert result.exit_code in (1, 2) and message in result.output


@pytest.mark.slow
def test_no_assumption_is_repeated_and_no_weight_reads_as_all_or_nothing(relbook):
    answer = Lifetimes.of("aarset.csv")
    assert sum("not calibrated" in sentence for sentence in answer.assumptions()) == 1
    labels = [each.label for each in series_of(answer.average)]
    assert labels[1:] == ["Two-part Weibull (99.6%)", "Modified Weibull (0.4%)"]


def test_no_ages_are_worked_out_for_a_hazard_that_is_not_settled(monkeypatch):
    monkeypatch.setattr(policy, "_ages", pytest.fail)
    answer = Lifetimes.of(rb.Sample(rb.Weibull(1.05, 9).ppf(SHARES)), "weibull")
    assert policy.policy(answer, 1.0, 5).ages == {}


def test_the_table_of_fits_withholds_what_the_text_does():
    sample = rb.Sample(
        [5, 60, 100, 0.1, 2, 30, 100],
        [1, 1, 0, 1, 1, 1, 0],
        [1, 1, 900, 1, 1, 1, 900],
        covariates={"x": [1, 1, 1, 2, 2, 2, 2]},
    )
    answer = AcceleratedTest.of(sample, "x", "x=1", "weibull")
    assert "median life" in answer.withheld and answer.fit_table()["median"].isna().all()
