"""What the catalogue page tells a reader holds beyond the cases in its ledger."""

import re

import numpy as np
import pytest

import relbook as rb
from relbook.papers.bathtub.catalogue import ENTRIES, cards
from relbook.papers.bathtub.catalogue.entries import ENTRY
from relbook.papers.bathtub.catalogue.entry import in_symbols
from relbook.papers.bathtub.foundations import shape_in_words
from relbook.papers.bathtub.foundations.shapes import in_words

every_entry = pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)


@every_entry
def test_the_hazard_shown_is_that_of_the_call_shown(entry):
    """This covers the hazards that the thesis does not print, and so the ledger does not check."""
    for values in entry.values:
        case = entry.case(values)
        law = entry.law_at(**case)
        low, high = law.support
        # Earlier than the median, a literal 1 - exp(-z) can lose all its digits.
        for x in low + np.array([0.1, 0.6]) * (high - low) if high < np.inf else law.ppf([0.5, 0.9]):
            assert entry.hazard(x=x, **case) == pytest.approx(law.hazard(x), rel=1e-6)


@every_entry
def test_the_values_tried_meet_the_stated_condition(entry):
    assert all(entry.foretold(entry.stated, values) for values in [*entry.values, *entry.outside])


@pytest.mark.parametrize(
    "entry", [entry for entry in ENTRIES if entry.name != "additive-burr"], ids=lambda entry: entry.name
)
@pytest.mark.slow
def test_the_right_rule_foretells_the_shape_near_each_case(entry):
    """The additive Burr law has no rule: its shape was only foretold for the cases in the ledger."""
    rng, rule, tried = np.random.default_rng(0), entry.right or entry.stated, 0
    for values in [*entry.values] * 4:
        moved = rng.random(len(values)) < 0.7  # the rest stay, so that equalities are met too
        values = tuple(values * np.exp(rng.uniform(-0.5, 0.5, len(values)) * moved))
        try:
            entry.law_at(**entry.case(values))
        except ValueError:
            continue
        if foretold := entry.foretold(rule, values):
            tried += 1
            assert in_words(entry.shape_at(values).pattern) == foretold, entry.case(values)
    assert tried


def test_the_evidence_gives_each_parameter_only_the_thesiss_value():
    """The library's b is minus the thesis's."""
    entry = ENTRY["beta_hazard"]
    evidence = entry.against_library(entry.hazard).evidence()
    shown = " ".join([evidence.route, *(row["at"] for row in evidence.values)]).replace("−", "-")
    assert set(re.findall(r"-?1\.2\b", re.sub(r"x = [\d.]+", "", shown))) == {"-1.2"}


def test_a_card_shows_the_corrected_condition(monkeypatch):
    shown = []
    monkeypatch.setattr(cards, "show", shown.append)
    cards.show_cards("mixtures")
    assert "Bathtub when (α₁ &gt; 1 and α₂ &lt; 1) or (α₁ &gt; 2 and α₂ = 1)." in shown[0]
    assert "claim-bathtub-gamma-mixture-shape" in shown[0]
    assert "claim-bathtub-gamma-mixture-hazard" not in shown[0]


def test_conditions_and_shapes_read_as_words():
    assert in_symbols("alpha1*phi**2 <= lam - 1") == "α₁φ² ≤ λ − 1"
    assert shape_in_words(rb.Exponential(2)) == "constant"
    assert shape_in_words(rb.AdditiveBurr(0.5, 1, 1, 3, 1, 1)) == "falls, rises, falls"
