"""Every claim of a build has its evidence, its lines to paste run, and its checks notice planted slips."""

import json
from collections import defaultdict
from pathlib import Path

import pytest

from relbook.paths import BOOK

PLANTED = {}  # the slips planted in each formula, by the claim that holds it


def pytest_generate_tests(metafunc):
    """Claims that one call recomputes are tested together."""
    file = Path(metafunc.config.getoption("--site"), "claims.json")
    groups = defaultdict(list)
    for claim in json.loads(file.read_text("utf-8")):
        groups[claim["recompute"].rpartition("\n")[0]].append(claim)
    if "lines" in metafunc.fixturenames:
        metafunc.parametrize(
            ("lines", "claims"), groups.items(), ids=[group[0]["id"] for group in groups.values()]
        )


def test_the_evidence_is_whole(lines, claims):
    for claim in claims:
        assert lines and claim["section"] and claim["note"], claim["id"]
        assert set(claim["items"]) <= {each["item"] for each in claim["evidence"]}, claim["id"]
        for each in claim["evidence"]:
            assert each["printed"] and each["route"], claim["id"]
            assert each["item"] or each["location"], claim["id"]
            assert each["values"] or each["verdict"] == "illustrated", claim["id"]
            assert not any(row["at"].isdigit() or "<lambda>" in row["at"] for row in each["values"]), claim[
                "id"
            ]


def test_the_lines_recompute_the_verdicts_and_no_mutant_survives(
    lines, claims, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(lines, names)
    for claim in claims:
        exec(claim["recompute"].rpartition("\n")[2], names)
        assert f"{claim['id']}: {claim['verdict']}" in capsys.readouterr().out
    names["ledger"].require_evidence()
    slips = list(names["ledger"].mutants())
    assert not [(formula, slip) for formula, slip, noticed in slips if not noticed]
    for claim in claims:
        PLANTED[claim["id"]] = [formula for formula, *_ in slips if formula.startswith(f"{claim['id']},")]


def test_the_methods_page_gives_the_count_of_mutants(site):
    claims = json.loads((site / "claims.json").read_text("utf-8"))
    if not (site / "book").exists() or len(PLANTED) < len(claims):
        pytest.skip("the count needs the test above to have passed on the whole book")
    slips = [formula for formulas in PLANTED.values() for formula in formulas]
    count = f"{len(slips):,} errors in {len(set(slips)):,} formulas"
    assert count in (BOOK / "reference/methods.md").read_text("utf-8")
