"""The commands and notebooks that take a user's files."""

import json

import pandas as pd
import pytest
from bs4 import BeautifulSoup

import relbook as rb
from relbook.analysis import advice


@pytest.mark.slow
def test_fit_ranks_in_json_and_in_words(relbook):
    found = json.loads(relbook("fit aarset.csv --family dus_lomax --family GXE --family beta --json").output)
    assert (found["n"], found["failures"]) == (50, 50)
    assert [(fit["family"], fit["status"]) for fit in found["fits"]] == [
        ("gxe", "interior"),
        ("dus_lomax", "limit"),
        ("beta", "failed"),
    ]
    assert found["fits"][0]["aic"] == pytest.approx(467.218, abs=1e-3)  # printed in the thesis
    assert found["fits"][1]["params"] == {"alpha": None, "beta": 0}
    words = relbook("fit head_neck_rt_censored.csv").output
    assert "n = 51, 42 failures" in words and "B10 life" in words


def test_stress_strength_matches_the_library(relbook):
    found = json.loads(
        relbook("stress-strength jute_10mm.csv jute_20mm.csv --shared shape --system 2/4 --json").output
    )
    pair = rb.fit_stress_strength(rb.Weibull, *map(rb.datasets.load, ["jute_10mm", "jute_20mm"]), ["shape"])
    r = pair.reliability(rb.OutOf(2, 4))
    assert [found[key] for key in ("reliability", "low", "high", "method", "loglik")] == [
        r.value,
        r.low,
        r.high,
        "calibrated",
        pair.loglik,
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit missing.csv", "missing.csv: cannot be opened"),
        ("fit aarset.csv --family weibul", "did you mean 'weibull'"),
        ("fit aarset.csv --family beta", "at most 1 for Beta"),
        ("stress-strength aarset.csv aarset.csv --system 5/4", "s must be at most k"),
        ("stress-strength aarset.csv aarset.csv --system two", "written S/K"),
        ("stress-strength aarset.csv aarset.csv --shared a", "has only shape, scale"),
        ("run bathtub/gxe -p replicatons 50", "Did you mean 'replications'"),
    ],
)
def test_mistakes_get_a_message_and_no_traceback(relbook, line, message):
    result = relbook(line)
    assert result.exit_code == 1 and message in result.output


@pytest.mark.slow
def test_a_report_is_true_for_its_data_and_keeps_names_as_text(relbook, tmp_path):
    name, column = "<i>{x}$a$.csv", "=<script>alert(1)</script>"
    (tmp_path / name).write_text("\n".join([column, *map(str, rb.Weibull(3, 100).rvs(60, 1))]))
    result = relbook(
        "run your_data/lifetimes -p draws 39 -p families weibull,exponential --out out",
        *("-p", "mission", "25", "-p", "failure_cost", "5", "-p", "file", name),
    )
    assert result.exit_code == 0, result.output
    before = (tmp_path / "out/report.html").read_text("utf-8")
    page = BeautifulSoup(before, "html.parser").article
    assert f"{name}: n = 60" in page.text and column in page.text and not page.select("script, i")
    assert (
        "a rising hazard" in page.text
        and "Do not burn in" in page.text
        and "replace units at age" in page.text
    )
    (tmp_path / name).write_text("time\n1\noops\n")
    assert "row 3: 'oops'" in relbook("run your_data/lifetimes --out out -p file", name).output
    assert (tmp_path / "out/report.html").read_text("utf-8") == before


@pytest.mark.slow
def test_truncated_data_get_a_report_without_the_parts_that_would_be_false(relbook, tmp_path):
    (tmp_path / "seen.csv").write_text("lower,upper,entry,count\n1,2,0.5,4\n2,3,1,9\n3,4,0,6\n4,,2,3\n")
    line = "run your_data/stress_strength -p strength_file seen.csv -p stress_file repair_times.csv --out out"
    result = relbook(line)
    assert result.exit_code == 0, result.output
    assert "not available for truncated" in (tmp_path / "out/report.html").read_text("utf-8")


def test_a_false_sharing_is_pointed_out(relbook, tmp_path):
    for name, law in {"wide": rb.Normal(520, 58), "narrow": rb.Normal(400, 8)}.items():
        (tmp_path / f"{name}.csv").write_text("\n".join(map(str, law.rvs(30, 1))))
    line = "stress-strength --family normal --shared sigma wide.csv "
    assert "reject a common sigma" in relbook(line + "narrow.csv").output
    assert "reject" not in (same := relbook(line + "wide.csv")).output and same.exit_code == 0


def test_an_option_applies_to_the_file_that_has_its_column(relbook, tmp_path):
    (tmp_path / "rods.csv").write_text("strength,load\n500,380\n510,400\n490,350\n522,")
    (tmp_path / "loads.csv").write_text("load,flag\n380,1\n400,1\n350,1\n450,0")
    line = "stress-strength --method profile rods.csv "
    words = relbook(line + "loads.csv --event flag").output
    assert (
        "n = 4, 3 failures" in words and "No stress in the data" not in words
    )  # one is only known to pass 450
    assert "No stress in the data" in relbook(line + "rods.csv").output
    assert "no column is called 'flog'" in relbook(line + "loads.csv --event flog").output


def test_the_readers_cautions_reach_the_words_and_the_json(relbook, tmp_path):
    (tmp_path / "lots.csv").write_text("hours,failed,kpl\n35,1,2\n78,0,30\n120,1,1\n410,1,4")
    (note,) = rb.read_sample("lots.csv").notes
    assert relbook("fit lots.csv --family weibull").output.count(note) == 1
    assert json.loads(relbook("fit lots.csv --family weibull --json").output)["notes"][0] == note
    line = "stress-strength lots.csv repair_times.csv --method delta --json"
    assert json.loads(relbook(line).output)["notes"][0] == f"Strength: {note}"


def test_the_smallest_p_value_still_rejects():
    sample = rb.Sample(rb.Weibull(20, 1).rvs(30, 1))
    assert "A fit test rejects" in advice.on_family(sample, rb.Exponential, 19, 0)
    with pytest.raises(ValueError, match="at least 19"):
        advice.on_family(sample, rb.Exponential, 18, 0)


@pytest.mark.slow
def test_a_small_clean_file_gets_reminders_and_no_caution(relbook, tmp_path):
    (tmp_path / "few.csv").write_text("hours,failed\n35,1\n78,0\n120,1\n410,1\n450,0\n460,0\n500,0")
    found, words = json.loads(relbook("fit few.csv --json").output), relbook("fit few.csv").output
    assert found["notes"] == [] and "Caution" not in words
    assert "With only 3 failures" in " ".join(found["reminders"]) and "With only 3 failures" in words


def test_strengths_and_stresses_side_by_side_with_no_header(in_json):
    samples = rb.Weibull(20, 510).rvs(12, 1), rb.Weibull(9, 400).rvs(12, 2)
    pd.DataFrame(samples).T.to_csv("bare.csv", header=False, index=False)
    columns = "--strength-column", "column 1", "--stress-column", "column 2"
    found = in_json("stress-strength bare.csv bare.csv --method delta", *columns)
    expected = rb.OutOf(1, 1).reliability(*(rb.fit("weibull", each).law for each in samples))
    assert found["reliability"] == pytest.approx(expected) and "no heading" not in json.dumps(found)


def test_strengths_and_stresses_on_two_sheets(relbook, in_json):
    samples = {"Rods": rb.Weibull(20, 510).rvs(12, 1), "Loads": rb.Weibull(9, 400).rvs(15, 2)}
    with pd.ExcelWriter("both.xlsx") as book:
        for sheet, values in samples.items():
            pd.DataFrame({"MPa": values}).to_excel(book, sheet_name=sheet, index=False)
    line = "stress-strength both.xlsx both.xlsx --method delta --sheet Rods"
    assert "--stress-sheet" in in_json(line)["conclusions"][0]
    expected = rb.OutOf(1, 1).reliability(*(rb.fit("weibull", each).law for each in samples.values()))
    assert in_json(line, "--stress-sheet", "Loads")["reliability"] == pytest.approx(expected)
    assert "use --stress-sheet Loads" in relbook(line, "--stress-sheet", "loads 2").output


def test_one_column_of_outcomes_for_two_samples_gets_a_caution(in_json):
    table = {
        "strength": [497, 510, 470, 510, 488],
        "failed": [1, 0, 1, 0, 1],
        "load": [450, 402, 429, 380, 411],
    }
    pd.DataFrame(table).to_csv("both.csv", index=False)
    assert "same rows are censored" in in_json("stress-strength both.csv both.csv --method delta")["notes"][0]
