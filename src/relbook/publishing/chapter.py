"""A page that checks a source, and ends with its ledger."""

from html import escape
from typing import Any

import pandas as pd

from relbook.claims import entries
from relbook.claims.formulas.notation import Form, Formula
from relbook.claims.ledger import Ledger
from relbook.claims.showing import show
from relbook.paths import DATA
from relbook.publishing.page import Page

__all__ = ["Chapter", "Page"]


class Chapter(Page):
    """A page that checks a source, or one ``section`` of it."""

    def __init__(self, source: str, section: str = "") -> None:
        super().__init__()
        self.source, self.section = source, section
        self.ledger = Ledger(source)

    def formula(self, *formulas: Formula | Form, where: bool = True) -> None:
        """Typeset the right form of some formulas, and with ``where`` the definitions that they use."""
        forms = [each.right if isinstance(each, Formula) else each for each in formulas]
        shown = "".join(entries.formula(form.tex(marked=False, where=where)) for form in forms)
        show(f'<div class="ledger">{shown}</div>')

    def evidence(self, name: str, *items: str) -> None:
        """Show a claim's evidence in the text: all of it, or that on some ``items``."""
        claim = self.ledger[name].as_json()
        claim["evidence"] = [each for each in claim["evidence"] if not items or each["item"] in items]
        where = entries.place(claim | {"items": list(items) or claim["items"]})
        link = f'<a href="#{entries.anchor(claim["id"])}">{escape(where)}</a>'
        title = f'<p class="item">{entries.verdict(claim)} {link}</p>'
        show(f'<div class="ledger exhibit">{title}{entries.body(claim, self.ledger.claims)}</div>')

    def close(self) -> None:
        """Show the ledger, then raise an error if a verdict has changed or an item lacks evidence."""
        claims = self.ledger.as_json()
        show(entries.ledger(claims), tables=_cell_tables(claims), claims=claims)
        self.ledger.verify((DATA / "verdicts" / self.source / self.section).with_suffix(".json"))
        inventory = pd.read_csv(DATA / "inventory.csv", keep_default_na=False)
        self.ledger.require_items(
            inventory.item[(inventory.source == self.source) & (inventory.section == self.section)]
        )
        self.ledger.require_evidence()


def _cell_tables(claims: list[dict[str, Any]]) -> dict[str, str]:
    """The CSV of each table's cells, by name. Its evidence gets that name as ``csv``."""
    tables = {}
    for claim in claims:
        compared = [each for each in claim["evidence"] if each["kind"] == "table"]
        for number, each in enumerate(compared, 1):
            name = f"claim-{claim['id'].partition('/')[2]}" + f"-{number}" * (len(compared) > 1)
            each["csv"] = f"{name}.csv"
            tables[name] = pd.DataFrame(each["values"]).to_csv(index=False, lineterminator="\n")
    return tables
