import json

import numpy as np
import pytest
from bs4 import BeautifulSoup

import relbook as rb
from relbook.claims import cases, entries, errata, scorecard


def ledger_of(*claims):
    ledger = rb.Ledger("standby")
    for name, section, items in claims:
        ledger.claim(name, "", *(rb.Illustration(item, name) for item in items), section=section)
    return ledger


def test_items_come_in_the_order_of_the_source_and_not_of_the_claims():
    ledger = ledger_of(
        ("table", "10", ["table 1"]),
        ("model", "2", ["eq 2.2", "eq 3.10"]),
        ("scores", "3.1", ["eq 3.9"]),
        ("remark", "3.1", [None]),
        ("law", "2", ["eq 2.1"]),
    )
    found = [row.item or row.claim["id"] for _, row in errata.in_order(ledger.as_json())]
    assert found == ["eq 2.1", "eq 2.2", "eq 3.9", "standby/remark", "eq 3.10", "table 1"]


def test_what_fails_under_a_guess_is_counted_apart(tmp_path):
    ledger, cells = rb.Ledger("standby"), rb.Cells("table 1", "", printed=1, recomputed=2, unit=0.1, route="")
    ledger.claim("plain", "", cells)
    ledger.claim("guessed", "", cells, assumptions=["A prior."])
    (tmp_path / "claims.json").write_text(json.dumps(ledger.as_json()))
    counts = scorecard.counts(scorecard.load(tmp_path / "claims.json"))
    assert counts.loc["standby"].to_dict() == {"unreproduced": 1, scorecard.GUESSED: 1}


def test_a_report_escapes_its_text_and_replaces_nothing(tmp_path):
    report = rb.save_report(ledger_of(("<i>x", "1", [None])), tmp_path / "paper.html", "<b>Title")
    assert "&lt;b&gt;Title" in report.read_text("utf-8") and "<i>x" not in report.read_text("utf-8")
    with pytest.raises(FileExistsError):
        rb.save_report(rb.Ledger("other"), report)


def test_locations_go_to_the_unnumbered_comparisons_in_order():
    ledger = rb.Ledger("standby")
    shown = [rb.Illustration(item, "A plot") for item in (None, "figure 1", None)]
    ledger.claim("one", "", *shown, location="step 5")
    ledger.claim("each", "", *shown, location=["step 5", "step 6"])
    assert [each.location for each in ledger["one"].evidence] == ["step 5", "", "step 5"]
    assert [each.location for each in ledger["each"].evidence] == ["step 5", "", "step 6"]
    with pytest.raises(AssertionError, match="standby/few: there are 1 locations for 2 unnumbered"):
        ledger.claim("few", "", *shown, location=["step 5"])


def test_an_unnumbered_item_follows_the_item_that_its_location_names():
    ledger = ledger_of(("model", "2", ["eq 1", "eq 2", "eq 3"]))
    ledger.claim("step", "", rb.Illustration(None, "A step"), section="2", location="just after equation 1")
    found = [row.item or row.claim["id"] for _, row in errata.in_order(ledger.as_json())]
    assert found == ["eq 1", "standby/step", "eq 2", "eq 3"]


def test_a_location_in_the_thesis_has_the_pages_of_its_section():
    ledger = rb.Ledger("bathtub")
    ledger.claim("step", "", rb.Illustration(None, "A step"), section="5.2.3", location="the third display")
    assert entries.place(ledger["step"].as_json()) == "section 5.2.3 (pp. 138–142): the third display"


@pytest.mark.parametrize(("printed", "shown"), [("3", "possible scan error"), ("garbled", "unreadable")])
def test_only_a_formula_with_a_lost_part_is_shown_as_unreadable(printed, shown):
    ledger, formula = rb.Ledger("paper"), rb.Notation()("y", f"fix({printed}, 2)*x")
    ledger.claim("c", "", rb.Equation("eq 1", formula, cases=[{"x": 5}], reference=[10], route="", scan=True))
    (claim,) = ledger.as_json()
    assert claim["verdict"] == "unreadable"
    assert BeautifulSoup(entries.entry(claim), "html.parser").select_one(".verdict").text == shown


def test_a_case_is_labelled_in_the_symbols_of_its_formula():
    formula = rb.Notation(V="I^{-1}_{#}")("y", "V[1, 2]*F_bar(lam_hat_1)*Sum(1, (i, 1, oo))")
    case = {"V": np.ones((4, 4)), "F_bar": rb.Weibull(2, 1).sf, "lam_hat_1": -1, "terms": 3}
    ledger = rb.Ledger("paper")
    ledger.claim("c", "", rb.Equation(None, formula, cases=[case], reference=[3], route=""))
    table = BeautifulSoup(entries.values(ledger["c"].as_json()["evidence"][0]), "html.parser")
    assert table.td.decode_contents() == (
        r'<span class="formula">\(I^{-1}_{ij}\)</span> = an array of size 4 × 4, '
        "F\N{COMBINING MACRON} = the survival function of Weibull (shape = 2, scale = 1), "
        "λ\N{COMBINING CIRCUMFLEX ACCENT}<sub>1</sub> = −1; each infinite series is cut after 3 terms"
    )


def test_the_label_of_a_case_stays_text():
    assert cases.typeset("<b>K-S</b> at 1e-05 & 3-4") == "&lt;b&gt;K-S&lt;/b&gt; at 1e-05 &amp; 3-4"
