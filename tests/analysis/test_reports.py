"""The report that every analysis can save."""

import hashlib
import re
import shlex
from importlib.metadata import version
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import relbook as rb

LIVES = rb.Weibull(3.2, 27_000).ppf((np.arange(30) + 0.5) / 30).round()
ANALYSES = {
    "fit lives.csv --family weibull --mission 5000": "Life data analysis of lives.csv",
    "fit motorettes.csv --model arrhenius(temp) --at temp=130 --family lognormal": (
        "Accelerated life test analysis of motorettes.csv"
    ),
    "repairs valve_seats.csv --horizon 100": "Repair log analysis of valve_seats.csv",
    "degradation gaas_laser.csv --threshold 10 --family weibull": "Degradation analysis of gaas_laser.csv",
    "stress-strength jute_10mm.csv jute_20mm.csv --method delta": (
        "Stress-strength analysis of jute_10mm.csv and jute_20mm.csv"
    ),
    "plan --target 0.9 --mission 500 --shape 1.5 --shape 2": "Reliability demonstration plan",
}


@pytest.fixture
def reported(relbook):
    """The report of a command, parsed."""
    pd.DataFrame({"Distance (km)": LIVES}).to_csv("lives.csv", index=False)

    def run(line, *more):
        result = relbook(line, *more, "--report", "report.html")
        assert result.exit_code == 0, result.output
        return BeautifulSoup(Path("report.html").read_text("utf-8"), "html.parser")

    return run


@pytest.mark.slow
@pytest.mark.parametrize("line", ANALYSES)
def test_the_answer_comes_first_and_the_means_to_repeat_it_last(reported, in_json, line):
    page, found = reported(line), in_json(line)
    first, files = page.select_one("#first-page"), re.findall(r"\S+\.csv", line)
    assert first.h1.text == page.title.text == ANALYSES[line]
    assert set(found["conclusions"]) <= {point.text for point in first.select("li")}
    assert len(first.select("img")) == bool(files)
    assert not files or page.find("h2", string="Assumptions and their checks")
    assert page.select("h2")[-1].text == "To repeat this analysis" and version("relbook") in page.text
    assert all(hashlib.sha256(Path(file).read_bytes()).hexdigest() in page.text for file in files)
    assert in_json("", *shlex.split(page.select("pre")[-1].text)[1:]) == found
    assert not page.select("script, link, [href], [src]:not([src^='data:'])")


@pytest.mark.slow
def test_a_report_speaks_of_its_data_and_of_nothing_unasked(reported):
    text = reported("fit lives.csv").article.get_text(" ")
    assert not re.findall(r"Aarset|mission|burn in|as much as a planned|surviv(?:al|e) to", text, re.I)
    assert not re.findall(r"\d\.\d{5}", text)


@pytest.mark.slow
def test_the_plot_is_on_the_leading_familys_paper_with_the_files_own_label(reported):
    (axes,) = rb.analyse("fit", "lives.csv").plot.draw().axes
    fitted = next(line for line in axes.lines if line.get_linestyle() == "--")  # the leading family
    x, y = axes.transData.transform(fitted.get_xydata()).T
    plt.close()
    assert np.corrcoef(x, y)[0, 1] > 1 - 1e-9 and "Distance" in axes.get_xlabel()


def test_a_failed_check_leads_and_is_counted_among_the_checks(reported):
    page = reported("repairs halfbeak.csv")
    assert "failed" in page.select_one(".points")["class"] and "--family gompertz" in page.li.text
    assert "1 check failed" in page.select_one("#details").text


@pytest.mark.slow
def test_names_stay_text_in_the_page_and_in_the_lines_that_repeat_it(reported, in_json, capsys):
    name, group = "<img src=x> $(ls) 'a'.csv", '"; <script>x</script> {{ 7 * 7 }} $\\b$'
    table = {"hours": LIVES, group: np.tile(["<b>1</b>", "$\\frac$"], 15)}
    pd.DataFrame(table).to_csv(name, index=False)
    asked = name, "--family", "weibull", "--by", group
    page = reported("fit", *asked)
    assert name in page.h1.text and "<b>1</b>" in page.table.text
    assert not page.select("script, b, img[src=x]")
    assert shlex.split(page.select("pre")[-1].text) == ["relbook", "fit", *asked]
    report = rb.analyse("fit", name, family="weibull", by=group)
    exec(report.request.python_lines(), {})
    assert capsys.readouterr().out == report.as_text() + "\n"
    assert report.conclusions == in_json("fit", *asked)["conclusions"]


def test_only_an_unedited_report_is_replaced(reported, relbook):
    line, path = "plan --target 0.9 --mission 500", Path("report.html")
    assert reported(line).text != reported(line, "--failures", "1").text
    edited = path.read_text("utf-8").replace("</h1>", " (approved)</h1>")
    path.write_text(edited, "utf-8")
    assert "will not be replaced" in relbook(f"{line} --report {path}").output
    assert path.read_text("utf-8") == edited


@pytest.mark.parametrize(
    ("path", "cause"), [("aarset.csv", "must end in .html"), ("none/report.html", "there is no folder")]
)
def test_a_bad_place_for_the_report_is_refused_before_any_work(relbook, path, cause):
    result = relbook(f"fit missing.csv --report {path}")
    assert result.exit_code and cause in result.output


@pytest.mark.slow
def test_the_terminal_gives_the_answer_on_one_screen_and_the_rest_on_request(relbook, reported):
    brief, whole = (relbook(f"fit lives.csv {more}").stdout for more in ("", "--details"))
    assert sum(len(line) // 100 + 1 for line in brief.splitlines()) <= 24
    assert (
        "loglik" in whole
        and "loglik" not in brief
        and set(brief.splitlines()[:-1]) <= set(whole.splitlines())
    )


@pytest.mark.parametrize(
    ("arguments", "cause"), [(("fits", "aarset.csv"), "must be one of fit"), (("fit",), "takes one file")]
)
def test_a_wrong_call_from_python_is_explained(relbook, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        rb.analyse(*arguments)


@pytest.mark.slow
def test_the_answer_fits_the_first_printed_page_and_no_table_is_too_wide(reported, visit):
    reported("fit lives.csv --mission 5000")
    page = visit(Path("report.html").resolve(), width=658)  # A4 inside the margins is 658 by 1001 pixels
    page.emulate_media(media="print")
    assert page.locator("#first-page").bounding_box()["height"] < 1001
    pd.DataFrame({"hours": [*LIVES, *LIVES * 9], "lot": np.repeat(["A", "B"], 30)}).to_csv(
        "lots.csv", index=False
    )
    reported("fit lots.csv --by lot --mission 5000 --quantile 0.01 --age 9000 --family weibull")
    page.reload()
    assert "B1 lower" in page.inner_text("#table-groups")
    assert page.evaluate("document.documentElement.scrollWidth") <= 658


@pytest.mark.slow
def test_two_files_of_one_name_are_told_apart(reported):
    Path("loads").mkdir()
    pd.DataFrame({"load": LIVES / 2}).to_csv("loads/lives.csv", index=False)
    page = reported("stress-strength lives.csv loads/lives.csv --method delta")
    assert "stress-strength strengths/lives.csv stresses/lives.csv" in page.select("pre")[-1].text
