"""What a notebook uses to show its numbers, figures, tables and claims."""

import base64
import io
import os
from html import escape
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from ..paths import DATA
from . import cards, ledger, markup, tables
from .checks import Claims
from .ledger import Claim, LedgerError
from .style import use_style

_GLUE = "application/papermill.record/"  # MyST-NB's prefix for a value that is glued but not shown.


class Page:
    """One notebook of the book, such as ``Page("bathtub/gxe")``.

    A page writes no files. Its tables and claims travel inside the executed notebook.

    Args:
        name: The notebook's path under ``book/``, without the suffix.
        enough: Whether this run has enough replications to judge the claims that rest on simulation.
        math: Whether ``$...$`` in captions and tables is typeset. Turn it off to show a user's text.
        data: The folder that holds the inventory, the verdicts and the printed tables.
    """

    def __init__(self, name: str, *, enough: bool = True, math: bool = True, data: Path = DATA) -> None:
        self.name, self._math, self._data = name, math, Path(data)
        self.claims = Claims(name, enough=enough, announce=_show_claim, data=self._data)
        use_style()

    def published(self, name: str, *, text: bool = False) -> pd.DataFrame:
        """A printed table of this page's source. With ``text``, digits stay as printed."""
        return tables.published(self.name.partition("/")[0], name, text=text, data=self._data)

    def glue(self, **values: Any) -> None:
        """Make numbers or text available to the ``glue:text`` role in the prose."""
        for name, value in values.items():
            plain = f"'{value}'" if isinstance(value, str) else str(np.asarray(value).item())
            metadata = {"scrapbook": {"name": name, "mime_prefix": _GLUE}}
            display({f"{_GLUE}text/plain": plain}, metadata=metadata, raw=True)

    def say(self, *paragraphs: str) -> None:
        """Show prose whose wording depends on the results."""
        html = "".join(f'<p class="rb-prose">{markup.text(words, self._math)}</p>' for words in paragraphs)
        markup.show(html, "\n\n".join(paragraphs))

    def figure(self, figure: Figure, name: str, caption: str, *, alt: str) -> None:
        """Show and close ``figure``. The caption states its point; ``alt`` says what it looks like."""
        anchor = markup.anchor("figure", self.name, markup.checked_name(name))
        png = io.BytesIO()
        figure.savefig(png, format="png", dpi=160, metadata={"Software": None})
        plt.close(figure)
        source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
        image = f'<img src="{source}" alt="{escape(alt)}" width="{figure.get_figwidth() * 100:.0f}">'
        legend = f"<figcaption>{markup.text(caption, self._math)}{markup.permalink(anchor)}</figcaption>"
        markup.show(f'<figure class="rb-figure" id="{anchor}">{image}{legend}</figure>', caption)

    def table(
        self,
        table: pd.DataFrame,
        name: str,
        caption: str,
        *,
        formats: tables.Formats = None,
        folded: bool = False,
    ) -> None:
        """Show ``table``, which a run saves as ``tables/<name>.csv``.

        ``formats`` is one format for all floats, such as ``".3f"``, or a mapping from column to format.
        """
        anchor = markup.anchor("table", self.name, markup.checked_name(name))
        table = tables.flat(table)
        legend = markup.text(caption, self._math) + markup.permalink(anchor)
        outer, heading = ("details", "summary") if folded else ("figure", "figcaption")
        body = f"<{heading}>{legend}</{heading}>{tables.to_html(table, formats, self._math)}"
        html = f'<{outer} class="rb-table" id="{anchor}">{body}</{outer}>'
        markup.show(html, caption, table={"name": name, "csv": tables.to_csv(table)})

    def ledger(self) -> None:
        """Show this page's claims, folded, and raise an error if they are not the committed ones."""
        claims = list(self.claims.found.values())
        tally, listing = cards.tally(claims), cards.listing(claims, lambda claim: f"#{claim.anchor}")
        anchor = markup.anchor("ledger", self.name)
        html = f'<details class="rb-table" id="{anchor}"><summary>{tally}</summary>{listing}</details>'
        markup.show(html, tally, claims=[claim.to_json() for claim in claims])
        if os.environ.get(ledger.RECORD):
            ledger.record(self.name, claims, self._data)
        elif changes := ledger.differences(self.claims.expected.values(), claims):
            raise LedgerError(
                f"the claims differ from data/verdicts/{self.name}.csv:\n  "
                + "\n  ".join(changes)
                + f"\nIf that is right, record them: relbook run {self.name} --record"
            )


def _show_claim(claim: Claim) -> None:
    markup.show(cards.card(claim), f"{claim.verdict if claim.judged else 'not judged'}: {claim.title}")
