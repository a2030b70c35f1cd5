"""Results as tables: HTML in a notebook, and text elsewhere."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

_LETTERS = "alpha beta gamma delta eta theta lam mu nu rho sigma tau phi"
GREEK = dict(zip(_LETTERS.split(), "αβγδηθλμνρστφ", strict=True))
"""The letter that readers see for a parameter's name in code."""


def significant(number: float) -> str:
    """Four decimals, or more if that would round a probability to 0 or 1. Five figures for a larger
    number.
    """
    if 0.9999 < number < 1:
        return f"{number:.{min(int(2 - np.log10(1 - number)), 16)}f}"
    return f"{number:.4f}" if number == 0 or 0.001 <= abs(number) <= 1 else f"{number:.5g}"


def html_table(caption: str, table: pd.DataFrame, notes: Sequence[str] = ()) -> str:
    """A table in the book's style. Every name and value stays text."""

    def row(tag: str, cells: Any) -> str:
        return "<tr>" + "".join(f"<{tag}>{_text(_cell(cell))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in table.itertuples(index=False))
    return (
        f'<div class="book-table"><p>{_text(caption)}</p><div><table>'
        f"<thead>{row('th', table.columns)}</thead><tbody>{body}</tbody></table></div>"
        + "".join(f"<p>{_text(note)}</p>" for note in notes)
        + "</div>"
    )


class Tabulated:
    """A result that shows itself as a caption, a table and some notes."""

    def _summary(self) -> tuple[str, pd.DataFrame, Sequence[str]]:
        raise NotImplementedError

    def _repr_html_(self) -> str:
        return html_table(*self._summary())

    def __repr__(self) -> str:
        caption, table, notes = self._summary()
        return "\n".join([caption, table.map(_cell).to_string(index=False), *notes])


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else significant(value)
    return str(value)


def _text(words: str) -> str:
    """Escaped, and with the delimiters of maths set apart so that they open no formula."""
    return escape(words).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
