"""The chapter's checks, outside its notebook."""

import json

import pandas as pd

import relbook as rb
from relbook.papers.multicomponent import derivations, jute, study, tables
from relbook.paths import DATA
from relbook.publishing.claims import Ledger


def test_every_item_of_the_source_has_a_claim():
    ledger = Ledger("multicomponent")
    for name, check in vars(derivations).items():
        if name.startswith("check_"):
            check(ledger)
    summary = study.summarise(rb.simulate(study.experiment, study.cells(), 20, seed=1))
    tables.check_tables(ledger, summary)
    x, y = (rb.datasets.load(name).times / 1000 for name in ("jute_10mm", "jute_20mm"))
    fits = {name: rb.fit_stress_strength(rb.GLFR, x, y, **case) for name, case in study.BASELINES.items()}
    jute.check(ledger, fits, x, y, [jute.goodness_of_fit(x, seed=1)])

    inventory = pd.read_csv(DATA / "inventory.csv").query("source == 'multicomponent'")
    assert {item for claim in ledger.claims.values() for item in claim.items} == set(inventory.item)
    assert ledger.claims.keys() <= json.loads((DATA / "verdicts/multicomponent.json").read_text()).keys()
    assert ledger.claims["multicomponent/table-1"].verdict == "undecided"
