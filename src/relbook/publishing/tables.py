"""Tables: the printed ones read in, and ours written out as HTML and CSV."""

import re
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..paths import DATA
from . import markup

Formats = str | Mapping[str, str] | None

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?%?")


def published(source: str, name: str, *, text: bool = False, data: Path = DATA) -> pd.DataFrame:
    """The printed table ``data/published/<source>/<name>.csv``. With ``text``, digits stay as printed."""
    path = data / "published" / source / f"{name}.csv"
    return pd.read_csv(path, comment="#", dtype=str if text else None, float_precision="round_trip")


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """``table`` with one row of headings, and with its index as columns if the index says anything."""
    table = table.copy()
    table.columns = [" ".join(map(str, c)).strip() if isinstance(c, tuple) else str(c) for c in table.columns]
    if table.index.names == [None] and pd.api.types.is_integer_dtype(table.index):
        return table
    names = ["" if name is None else str(name) for name in table.index.names]
    return table.reset_index(names=names, allow_duplicates=True)


def to_csv(table: pd.DataFrame) -> str:
    """``table`` at full precision. Text that a spreadsheet would run as a formula gains a leading quote."""
    guarded = table.astype(object).map(_guarded).rename(columns=_guarded)
    return guarded.to_csv(index=False, lineterminator="\n")


def to_html(table: pd.DataFrame, formats: Formats = None, math: bool = True) -> str:
    """``table`` as an HTML table. ``formats`` is one format for all floats, or one for each column named."""
    if isinstance(formats, Mapping) and (unknown := set(formats) - set(table.columns)):
        raise ValueError(f"formats names {sorted(unknown)}, but the columns are {list(table.columns)}")
    headings, columns = [], []
    for name, column in table.items():
        kind = ' class="number"' if pd.api.types.is_numeric_dtype(column) else ""
        spec = _format_of(column, formats)
        headings.append(f'<th scope="col"{kind}>{markup.text(str(name), math)}</th>')
        columns.append([f"<td{kind}>{markup.text(_cell(value, spec), math)}</td>" for value in column])
    rows = "".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    head = f"<thead><tr>{''.join(headings)}</tr></thead>"
    return f'<div class="rb-scroll" tabindex="0"><table>{head}<tbody>{rows}</tbody></table></div>'


def _guarded(value: Any) -> Any:
    formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{value}" if formula and not _NUMBER.fullmatch(value) else value


def _format_of(column: pd.Series, formats: Formats) -> str | None:
    floats = pd.api.types.is_float_dtype(column)
    if isinstance(formats, Mapping) and column.name in formats:
        return formats[column.name]
    if isinstance(formats, str) and floats:
        return formats
    whole = floats and column.dropna().map(lambda value: value.is_integer() and abs(value) < 1e9).all()
    return ".0f" if whole else None


def _cell(value: Any, spec: str | None) -> str:
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real) or (spec is None and isinstance(value, Integral)):
        return str(value)
    size = abs(float(value))
    return format(value, spec or (".4f" if size == 0 or 1e-3 <= size < 1e3 else ".4g" if size < 1 else ".6g"))
