import json

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import relbook as rb
from relbook.claims import entries
from relbook.claims.checks import check, check_after
from relbook.claims.verdicts import VerdictError

paper = rb.Notation()


def mean(text, item="eq 1", cases=({"lam": 0.4}, {"lam": 2.5}), **options):
    return rb.Equation(
        item,
        paper("E(X)", text),
        cases=cases,
        reference=lambda lam: integrate.quad(rb.Exponential(lam).sf, 0, np.inf)[0],
        route="quadrature",
        **options,
    )


def judge(*comparisons, **options):
    ledger = rb.Ledger("paper")
    ledger.claim("c", "A <note>.", *comparisons, **options)
    return json.loads(json.dumps(ledger.as_json(), allow_nan=False))[0]


@pytest.mark.parametrize(
    ("equation", "verdict"),
    [
        (mean("1/lam"), "reproduced"),
        (mean("lam"), "unreproduced"),
        (mean("fix(lam, 1/lam)"), "corrected"),
        (mean("fix(garbled, 1/lam)", scan=True), "unreadable"),
    ],
)
def test_a_formula_is_judged_by_the_expression_that_is_shown(equation, verdict):
    claim = judge(equation)
    assert (claim["verdict"], claim["items"]) == (verdict, ["eq 1"])
    (evidence,) = claim["evidence"]
    assert evidence["printed"] == equation.formula.printed.tex()
    assert [row["reference"] for row in evidence["values"]] == pytest.approx([2.5, 0.4])


def test_each_item_has_its_own_verdict_and_a_guess_makes_agreement_conditional():
    claim = judge(mean("1/lam"), mean("fix(lam, 1/lam)", "eq 2"), assumptions=["lam is a rate."])
    assert [each["verdict"] for each in claim["evidence"]] == ["conditional", "corrected"]
    assert claim["verdict"] == "corrected" and claim["assumptions"] == ["lam is a rate."]


@pytest.mark.parametrize(
    ("equation", "cause"),
    [
        (mean("fix(lam, 2/lam)"), "fails its own check"),
        (mean("fix(lam, 1/lam)", cases=[{"lam": 1}]), "cannot tell"),
    ],
)
def test_a_correction_must_be_right_and_needed(equation, cause):
    with pytest.raises(VerdictError, match=f"paper/c: eq 1: .*{cause}"):
        judge(equation)


def test_an_item_with_no_evaluation_is_refused():
    ledger = rb.Ledger("paper")
    with pytest.raises(VerdictError, match="no evidence"):
        ledger.claim("c", "")
    ledger.claim("c", "", mean("1/lam"), rb.Illustration("eq 2", paper("y", "x")))
    with pytest.raises(VerdictError, match="lists eq 2, but does not evaluate it"):
        ledger.require_evidence()


def test_a_weak_check_lets_a_mutant_through():
    def survivors(equation):
        return [slip for slip, noticed in equation.mutants() if not noticed]

    assert survivors(mean("lam**-1", cases=[{"lam": 1}]))
    assert not survivors(mean("lam**-1"))


def test_a_table_names_and_marks_its_cells():
    printed = pd.DataFrame({"bias": [0.5, 0.2], "MSE": [0.3, 0.9]})
    cells = rb.Cells(
        "table 1",
        "Errors",
        at=pd.DataFrame({"n": [5, 9]}),
        printed=printed,
        recomputed=[[0.52, 0.3], [0.2, 0.7]],
        unit=0.1,
        route="",
    )
    claim = judge(cells)
    assert [row["at"] for row in claim["evidence"][0]["values"] if not row["agrees"]] == ["n = 9: MSE"]
    html = entries.entry(claim)
    assert html.count('class="disagrees"') == 1 and "&lt;note&gt;" in html


def test_no_effect_is_only_a_non_rejection_and_fails_a_strict_claim():
    flat = {"effects": [0.001], "error": 0.01, "route": ""}
    assert "nor confirmed" in judge(rb.Effects(None, "It falls.", **flat))["evidence"][0]["caveat"]
    assert judge(rb.Effects(None, "It falls.", strict=True, **flat))["verdict"] == "unreproduced"


def test_a_statement_shows_its_counter_example():
    cases = rb.Cases(None, "It rises.", at=["a", "b"], stated="rising", found=["rising", "falling"], route="")
    assert "b. Here the statement predicts “rising”, but we find “falling”" in entries.entry(judge(cases))


def test_a_claim_carries_the_lines_that_made_it():
    def make(ledger, name, results=None):
        ledger.claim(name, "", mean("1/lam"))

    ledger = rb.Ledger("paper")
    check(make)(ledger, "a")
    check_after("make(ledger, $name, study())")(make)(ledger, "b", np.ones(3))
    assert ledger["a"].recompute.endswith("make(ledger, name='a')\nprint(ledger[\"a\"])")
    assert "make(ledger, 'b', study())" in ledger["b"].recompute
    with pytest.raises(TypeError, match="check_after"):
        check(make)(ledger, "c", np.ones(3))
