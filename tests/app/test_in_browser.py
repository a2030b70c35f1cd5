"""The page of ``relbook serve``, as a person uses it in Chromium."""

import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner

import relbook as rb
from relbook.cli import main
from relbook.paths import DATA

pytestmark = pytest.mark.slow

LIVES = rb.Weibull(2.5, 900).ppf((np.arange(12) + 0.5) / 12).round()
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


def table(header, *columns):
    return "\n".join([header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]) + "\n"


class Tab:
    """One tab. Each action waits for the page to finish what it starts."""

    def __init__(self, page):
        self.page = page

    def wait(self):
        self.page.wait_for_selector("#work:visible", state="attached")
        self.page.wait_for_selector("#abandon", state="hidden")

    def choose(self, name, text):
        Path(name).write_text(text, "utf-8")
        self.page.set_input_files("#file", name)
        self.wait()

    def press(self, label):
        self.page.get_by_role("button", name=label).click()
        self.wait()

    def select(self, label, value):
        self.page.get_by_label(label, exact=True).select_option(value)
        self.wait()

    def ask(self, **fields):
        for name, value in fields.items():
            field = self.page.locator(f"#ask-{name}")
            if not field.is_visible():
                self.page.locator("#more details", has=field).locator("summary").click()
            field.select_option(value) if name in ("by", "stress_column") else field.fill(value)
        self.press("Update the answer")

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def answer(self):
        """The JSON of the command that the page shows, whose conclusions the page must give."""
        assert self.page.locator("#result").is_visible(), self.text("#questions")
        result = CliRunner().invoke(main, [*shlex.split(self.text("#command"))[1:], "--json"])
        assert result.exit_code == 0, result.output
        found = json.loads(result.stdout)
        shown = self.page.locator("#answer .points:not(.caution) li").all_text_contents()
        assert shown == found["conclusions"]
        assert self.page.locator("#answer img").evaluate("image => image.naturalWidth") > 0
        return found


@pytest.fixture
def new_tab(browser, served, tmp_path, monkeypatch):
    """Opens the page. The test fails on a script error, or on a request to any other place."""
    for file in (DATA / "observed").rglob("*.csv"):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)
    context, faults, home = browser.new_context(), [], served.address.partition("?")[0]
    context.set_default_timeout(180_000)
    context.route(lambda url: not url.startswith(home), lambda route: (faults.append(route), route.abort()))

    def open_tab(width=1200):
        page = context.new_page()
        page.on("pageerror", faults.append)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(served.address)
        return Tab(page)

    yield open_tab
    context.close()
    assert not faults


@pytest.fixture
def tab(new_tab):
    return new_tab()


@pytest.mark.parametrize(
    ("example", "command"),
    [
        ("Lifetimes of 50 devices", "fit aarset.csv"),
        ("An accelerated test", "fit motorettes.csv --model 'arrhenius(temp)' --at temp=130"),
        ("A fleet's repair log", "repairs valve_seats.csv"),
        ("Degradation of lasers", "degradation gaas_laser.csv --threshold 10"),
        ("Strengths and stresses", "stress-strength jute_10mm.csv jute_20mm.csv"),
    ],
)
def test_each_kind_of_analysis_gives_the_commands_answer(tab, example, command):
    tab.press(example)
    assert tab.text("#command") == f"relbook {command}" and tab.answer()["conclusions"]


def test_a_dropped_file_is_answered_at_once_and_takes_further_questions(tab, capsys):
    hours = np.minimum([*LIVES, *LIVES / 3], 1000)
    text = table("hours,failed,lot", hours, 1 * (hours < 1000), np.repeat(["A", "B"], 12))
    Path("lots.csv").write_text(text)
    tab.page.evaluate(DROP, ["lots.csv", text])
    tab.wait()
    assert tab.answer()["explaining_column"]["column"] == "lot"
    tab.press("Each of its values is a group")
    tab.ask(family="weibull", mission="100", horizon="200")
    found = tab.answer()
    assert len(found["groups"]["rows"]) == 2 and found["forecast"]["rows"]
    exec(tab.text("#python"), {})
    assert set(found["conclusions"]) <= set(capsys.readouterr().out.splitlines())
    tab.page.fill("#ask-family", "exponential")  # the report is of the answer on show
    with tab.page.expect_download() as download:
        tab.press("Download the report")
    report = BeautifulSoup(download.value.path().read_text("utf-8"), "html.parser")
    assert download.value.suggested_filename == "lots-report.html"
    assert set(found["conclusions"]) <= {point.text for point in report.select("#first-page li")}


def test_pasted_cells_and_two_columns_as_strength_and_stress(tab):
    text = table("strength,load", LIVES + 300, LIVES[::-1] / 2).replace(",", "\t")
    Path("pasted.txt").write_text(text)
    tab.page.get_by_text("Paste cells from a spreadsheet").click()
    tab.page.fill("#cells", text)
    tab.press("Analyse these cells")
    tab.ask(stress_column="load")
    pair = rb.fit_stress_strength("weibull", LIVES + 300, LIVES / 2)
    assert tab.answer()["reliability"] == pytest.approx(pair.reliability().value)


def test_an_unclear_file_gets_questions_and_its_roles_and_codes_can_be_set(tab):
    tab.choose("r.csv", table("a,b,status", LIVES, LIVES[::-1] * 1.7 + 0.3, [2, 2, 1] * 4))
    assert tab.page.locator("#result").is_hidden() and "--" not in tab.text("#questions")
    tab.select("Role of b", "column")
    tab.select("Role of a", "")
    tab.select("Meaning of “1”", "running")
    tab.select("Meaning of “2”", "failed")
    tab.ask(family="weibull")
    fit = rb.fit("weibull", rb.Sample(LIVES[::-1] * 1.7 + 0.3, [True, True, False] * 4))
    assert tab.answer()["fits"][0]["params"] == pytest.approx(fit.params)
    tab.press("Undo my corrections")
    assert tab.page.locator("#questions button").count() > 1


def test_a_table_with_no_header_needs_no_editing(tab):
    failed = [1, 1, 0] * 4
    tab.choose("bare.csv", table("", LIVES.astype(int), failed).lstrip())
    tab.press("It is two columns")
    tab.press("'column 1' holds the times")
    tab.select("Role of column 2", "event")
    tab.ask(family="weibull")
    fit = rb.fit("weibull", rb.Sample(LIVES, failed))
    assert tab.answer()["fits"][0]["params"] == pytest.approx(fit.params)


def test_the_kind_of_table_is_shown_and_can_be_changed(tab):
    tab.choose("laser.csv", Path("gaas_laser.csv").read_text())
    assert tab.page.input_value("#kind") == "degradation" and "At what level" in tab.text("#questions")
    assert tab.page.evaluate("document.activeElement.name") == "threshold"
    tab.choose("log.csv", Path("valve_seats.csv").read_text())
    assert tab.page.input_value("#kind") == "repairs"
    assert tab.page.get_by_label("Meaning of “replacement”").input_value() == "repair"
    tab.select("Kind of table", "lifetimes")
    tab.press("'replacement' means failed")
    assert "--kind lifetimes" in tab.text("#command") and tab.answer()["n"] == 89


def test_a_bad_file_is_explained_and_disturbs_no_other_tab(new_tab):
    good, bad = new_tab(), new_tab()
    good.page.get_by_role("button", name="A fleet's repair log").click()
    for text, cause in [
        ("hours\n5\noops\n7\n", "ow 3: 'oops'"),
        ("", "empty"),
        ("%PDF-1.7\n\0\1", "not CSV text"),
    ]:
        bad.choose("bad.csv", text)
        assert cause in bad.text("#questions") and bad.page.locator("#result").is_hidden()
    good.wait()
    assert good.answer()["conclusions"]


def test_names_and_cells_stay_text(tab):
    name, group = "<b>a $(b) 'c'.csv", "<img src=x onerror=alert(1)>"
    tab.choose(name, table(f"hours,{group}", LIVES, ["<b>1</b>", "<i>2"] * 6))
    tab.ask(family="weibull", by=group)
    assert len(tab.answer()["groups"]["rows"]) == 2 and name in tab.text("#title")
    assert "<b>1</b>" in tab.text("#preview") and not tab.page.locator("b, i, img[src=x]").count()


def test_the_keyboard_alone_is_enough(tab):
    keys = tab.page.keyboard

    def tab_to(words):
        for _ in range(60):
            keys.press("Tab")
            if words in tab.page.evaluate(
                "(e => e.id + (e.children[0] ? '' : e.textContent))(document.activeElement)"
            ):
                return
        pytest.fail(f"the Tab key does not reach {words!r}")

    tab_to("repair log")
    keys.press("Enter")
    tab.wait()
    tab_to("role-1")
    tab_to("Forecast and maintenance")
    keys.press("Enter")
    tab_to("ask-horizon")
    keys.type("100\n")
    tab.wait()
    assert tab.text("#command").endswith("--horizon 100")
    tab_to("download")
    with tab.page.expect_download():
        keys.press("Enter")


def test_a_narrow_window_needs_no_sideways_scrolling(new_tab):
    tab = new_tab(width=360)
    tab.press("An accelerated test")
    tab.page.get_by_text("What was read, and the checks").click()
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 360


def test_work_shows_its_progress_and_can_be_abandoned(tab):
    tab.page.get_by_role("button", name="Lifetimes of 50 devices").click()
    tab.page.wait_for_selector("#reading:visible")
    assert "…" in tab.text("#stage")
    tab.press("Stop")
    assert "was stopped" in tab.text("#questions") and tab.page.locator("#result").is_hidden()
    tab.ask(family="weibull")
    assert tab.answer()["n"] == 50


def test_codes_are_not_carried_over_to_another_sheet(tab):
    with pd.ExcelWriter("rigs.xlsx") as book:
        for sheet in ("A", "B"):
            pd.DataFrame({"hours": LIVES, "status": [2, 2, 1] * 4}).to_excel(
                book, sheet_name=sheet, index=False
            )
    tab.page.set_input_files("#file", "rigs.xlsx")
    tab.wait()
    tab.press("The data are in 'A'")
    tab.press("2 means failed")
    assert tab.answer()["failures"] == 8
    tab.ask(sheet="B")
    assert tab.page.locator("#result").is_hidden() and "2 means failed" in tab.text("#questions")
