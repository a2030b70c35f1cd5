"""The further questions that ``relbook fit`` and the reports answer."""

import io
import sys
import time
from math import ceil, log

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import relbook as rb
from relbook.analysis import advice, progress
from relbook.analysis.answers import Lifetimes, Questions, names_in

HOSTILE = "<b>$x^{$ maker"


@pytest.fixture
def suppliers(relbook):
    """Both wear out, with lives nine times apart."""
    hours = np.concatenate([rb.Weibull(2.2, scale).rvs(40, scale) for scale in (100, 900)])
    frame = pd.DataFrame({"hours": hours, HOSTILE: ["A"] * 40 + ["B"] * 40})
    frame.sample(frac=1, random_state=0).to_csv("parts.csv", index=False)
    return frame


@pytest.fixture
def pumps(relbook):
    seal, wear = rb.Weibull(0.7, 4000).rvs(100, 1), rb.Weibull(4, 1000).rvs(100, 2)
    life = np.minimum(seal, wear)
    how = np.select([life > 1000, seal < wear], ["", "seal, outer"], "wear")
    frame = pd.DataFrame({"hours": life.clip(max=1000), "failed": 1 * (life <= 1000), "how": how})
    frame.to_csv("pumps.csv", index=False)
    return frame


def article(path):
    with open(path, encoding="utf-8") as file:
        return BeautifulSoup(file, "html.parser").article


def test_an_unused_column_is_named_first_and_no_ageing_is_claimed(relbook, in_json, suppliers):
    words = relbook("fit parts.csv --family weibull").output
    assert words.splitlines()[2].startswith(f"Column {HOSTILE!r} explains") and f"--by '{HOSTILE}'" in words
    assert "decreasing" not in words and "falls" not in words
    found = in_json("fit parts.csv --family weibull")
    assert found["explaining_column"]["column"] == HOSTILE and "--by" in found["notes"][0]
    assert in_json("fit parts.csv --family weibull --ignore", HOSTILE)["explaining_column"] is None


@pytest.mark.slow
def test_a_report_on_pooled_units_gives_no_advice(relbook, suppliers):
    result = relbook("run your_data/lifetimes -p file parts.csv -p families weibull -p draws 0 --out out")
    assert result.exit_code == 0, result.output
    page = article("out/report.html")
    assert HOSTILE in page.select_one(".failed li").text and not page.select(".points b")
    assert not [words for words in ("falling hazard", "hazard falls", "Burn in for") if words in page.text]


def test_each_group_gets_its_own_fit(in_json, suppliers):
    found = in_json("fit parts.csv --family weibull --by", HOSTILE.upper())
    assert found["groups"]["p_value"] < 1e-6 and found["explaining_column"] is None
    for row in found["groups"]["rows"]:
        alone = rb.fit("weibull", suppliers.hours[suppliers[HOSTILE] == row["group"]])
        assert (row["b10"], row["hazard"]) == (pytest.approx(alone.law.ppf(0.1)), "increasing")


@pytest.mark.slow
def test_modes_are_told_from_groups_and_designed_out(relbook, in_json, pumps):
    found = in_json("fit pumps.csv --family weibull --by how --without", "seal, outer")
    wear = rb.fit("weibull", rb.Sample(pumps.hours, pumps.how == "wear"))
    assert found["without"]["rows"][1]["b10"] == pytest.approx(wear.law.ppf(0.1))
    assert "Designing out seal, outer" in relbook("fit pumps.csv --family weibull --by how").output
    assert "the modes are" in relbook("fit pumps.csv --family weibull --by how --without rust").output


def test_the_circuits_lead_to_weak_units(in_json):
    found = in_json("fit integrated_circuits.csv")
    assert found["fits"][0]["family"] == "defective_weibull"
    assert found["estimates"]["share"]["value"] == pytest.approx(0.00674445, rel=1e-4)  # from SciPy
    assert found["estimates"]["B10 life"]["value"] is None
    assert "the B10 life and the median life are never reached" in " ".join(found["notes"])
    assert found["weak_units"]["rows"][1]["burn_in"] == pytest.approx(
        28.3672 * log(10) ** (1 / 0.495976), 1e-4
    )


def test_families_that_fit_alike_and_disagree_are_shown(in_json, tmp_path):
    (tmp_path / "young.csv").write_text("time,event,count\n20,1,1\n45,1,1\n70,1,1\n90,1,1\n100,0,400")
    found = in_json("fit young.csv --family weibull,lognormal")
    assert found["rivals"]["disagree"] and "the B10 life runs from" in " ".join(found["conclusions"])
    assert not in_json("fit glass_fibres.csv --family gamma --family weibull").get("rivals")


@pytest.mark.slow
def test_no_failures_demonstrate_a_reliability(relbook, in_json, tmp_path):
    (tmp_path / "clean.csv").write_text("hours,failed,count\n1500,0,12\n900,0,3")
    found = in_json("fit clean.csv --mission 1000 --shape 1.5 --target 0.95 --level 0.9 --plot bounds.png")
    (row,), (more,) = found["demonstration"]["rows"], found["plan"]["rows"]
    assert row["reliability"] == pytest.approx(0.1 ** (1 / (12 * 1.5**1.5 + 3 * 0.9**1.5)))
    assert not row["target_met"] and more["units"] == ceil(log(0.1) / log(0.95) / 1.5**1.5)
    assert relbook("run your_data/lifetimes -p file clean.csv --out out").exit_code == 0
    assert "the data demonstrate with 95% confidence" in article("out/report.html").text


def test_a_test_is_planned_with_no_file(in_json):
    line = "plan --target 0.9 --mission 100 --level 0.9 --shape 2"
    assert in_json(line)["rows"] == [{"shape": 2, "units": 22}]  # 0.9 ** 22 is the first power below 0.1
    (row,) = in_json(line + " --units 5")["rows"]
    assert row["test_time"] == pytest.approx(100 * (log(0.1) / log(0.9) / 5) ** 0.5)


def test_a_forecast_adds_up_the_survivors_chances(in_json, pumps):
    found = in_json("fit pumps.csv --family weibull --horizon 200 --service 0.99")
    law, (row,) = rb.Weibull(**found["fits"][0]["params"]), found["forecast"]["rows"]
    assert row["expected"] == pytest.approx((pumps.failed == 0).sum() * (1 - law.sf(1200) / law.sf(1000)))
    assert row["low"] < row["expected"] < row["high"] <= row["spares"]


@pytest.mark.slow
def test_the_motorettes_match_survreg(in_json, tmp_path):
    text = (tmp_path / "motorettes.csv").read_text().replace("temp", "Oven (°C)")
    (tmp_path / "ovens.csv").write_text(text, "utf-8")
    found = in_json("fit ovens.csv --model", "arrhenius(Oven (°C))", "--at", "Oven (°C)=130")
    assert [fit["loglik"] for fit in found["fits"][::2]] == pytest.approx([-146.254296, -148.537306])
    assert found["estimates"]["B10 life"]["value"] == pytest.approx(22796.95, rel=1e-5)
    assert found["model"]["rows"][1]["estimate"] == pytest.approx(0.837939, rel=1e-5)
    assert "is an extrapolation" in " ".join(found["notes"])


@pytest.mark.parametrize("name", ["plot.png", "plot.svg", "plot.PDF"])
def test_a_plot_replaces_only_itself(relbook, tmp_path, name):
    line, path = f"fit jute_10mm.csv --family exponential --plot {name}", tmp_path / name
    assert relbook(line).exit_code == relbook(line).exit_code == 0
    path.write_bytes(edited := path.read_bytes().replace(b"a", b"b", 1))
    refusal = relbook(f"fit missing.csv --plot {name}")  # before the file is read
    assert "will not be replaced" in refusal.output and path.read_bytes() == edited


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--plot aarset.csv", "must end in .png"),
        ("--plot nowhere/plot.png", "no folder"),
        ("--at temp=130", "--at needs --model"),
        ("--model temp --at 130", "NAME=VALUE"),
        ("--model temp --at volts=3", "must give temp"),
        ("--model tmp", "no column is called 'tmp'"),
        ("--model temp --by temp", "do not go with a model"),
        ("--without wear", "needs by"),
        ("--target 0.9", "needs mission"),
        ("--target 95 --mission 10", "between 0 and 1"),
        ("--horizon 0", "horizon must be"),
        ("--shape two", "shape must be positive"),
    ],
)
def test_mistaken_questions_get_a_message(relbook, options, message):
    result = relbook(f"fit motorettes.csv {options}")
    assert result.exit_code in (1, 2) and message in result.output


def test_papermills_numbers_serve_as_names():
    assert names_in(2024) == ["2024"] and Questions.of(by=2024, without=3, shape=1.5) == Questions(
        "2024", ("3",), shapes=(1.5,)
    )


def test_the_ranking_is_tested_as_compare_would(relbook):
    answer = Lifetimes.of("jute_10mm.csv", "beta,lognormal,weibull")
    again = rb.compare(answer.sample, answer.ranking.table.family, 39, 7).table
    pd.testing.assert_frame_equal(advice.tested(answer, 39, 7), again, atol=0.006)


@pytest.mark.parametrize("terminal", [True, False])
def test_slow_work_shows_its_stage_on_a_terminal_only(monkeypatch, terminal):
    stream = type("Stream", (io.StringIO,), {"isatty": lambda self: terminal})()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with progress.stage("Counting"), progress.shown():
        time.sleep(0.05)
        while terminal and not stream.getvalue():
            time.sleep(0.01)
    assert stream.getvalue().startswith("\rCounting... ") == stream.getvalue().endswith(" \r") == terminal
