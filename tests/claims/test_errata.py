import json

import pytest

import relbook as rb
from relbook.claims import errata, scorecard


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
