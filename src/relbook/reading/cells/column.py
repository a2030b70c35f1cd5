"""Typed cells, and a column of them.

Every cell is text, so that one body of code serves CSV, workbooks and DataFrames. A typed value keeps
its meaning because it is spelt in a way that has only one: a date as 2024-02-01, a duration as
30:15:00, and a number as a ``Number``, to which no doubt about decimal marks applies.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd

from relbook.arguments import Array
from relbook.reading.account import Choices, InputError
from relbook.reading.names import plain_name

DASHES = {"-", "--", "\u2013", "\u2014"}
MISSING = DASHES | {"", ".", "na", "n/a", "nan", "null", "none"}
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋－＞＜：", "0123456789.+-><:")


class Number(str):
    """A cell that was stored as a number."""

    __slots__ = ()


class Repeated(Number):
    """A number that a merged cell lends to the others under it."""

    __slots__ = ()


class Uncalculated(str):
    """A formula whose result was not saved."""

    __slots__ = ()


def spelled(value: Any) -> str:
    """A workbook's or a DataFrame's value as a cell."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return Number(repr(float(value)).removesuffix(".0")) if value == value else ""
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, timedelta) and value >= timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
    if isinstance(value, date | time):
        return value.isoformat()
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    return spelled(float(value)) if is_number else str(value)


class Stored(Sequence[str]):
    """A DataFrame's column, whose cells are spelt only when they are looked at."""

    def __init__(self, series: pd.Series) -> None:
        self.series = series

    def __len__(self) -> int:
        return len(self.series)

    def __iter__(self) -> Iterator[str]:
        return map(spelled, self.series)

    def __getitem__(self, index: Any) -> Any:
        found = self.series.iloc[index]
        return Stored(found) if isinstance(index, slice) else spelled(found)


def tidy(cell: str) -> str:
    """A cell without the padding and text markers that spreadsheets add."""
    if isinstance(cell, (Number, Uncalculated)):
        return cell
    if not cell.isascii():
        cell = re.sub(r"[\xa0\u202f\u2009]", " ", cell).replace("\u2212", "-")
        cell = re.sub("[\u200b\u200e\u200f\ufe0f]", "", cell).translate(_FULL_WIDTH)
    cell = cell.strip()
    return re.sub(r"""^'([^']*)'?$|^="(.*)"$""", r"\1\2", cell) if cell[:1] in ("'", "=") else cell


@dataclass(eq=False)
class Column:
    """A column's name, its cells, and the row of the file that each came from."""

    name: str
    cells: Sequence[str]
    rows: Sequence[int]
    remarks: str = ""  # the text above the header, which may hold a legend
    unit: str = ""  # from a row of units
    decimal: str | None = None  # the mark that the user gave
    usual_decimal: str = "."  # the mark that goes with the file's separator
    parts: Sequence["Column"] = ()  # the file's columns, if this one was stacked from them
    suffix: str = ""  # the end of the name, if it was added to tell this column from another

    def __getitem__(self, part: slice) -> Self:
        return replace(self, cells=self.cells[part], rows=self.rows[part])

    @property
    def heading(self) -> str:
        return self.name.removesuffix(self.suffix)

    @cached_property
    def plain_name(self) -> str:
        return plain_name(self.name)

    @cached_property
    def glance(self) -> list[str]:
        """Up to 500 of the cells that are not empty, evenly spread: enough to tell what kind they are."""
        spread = filter(None, map(tidy, self.cells[:: len(self.cells) // 500 + 1]))
        return list(spread) or [word for word in self.written[:500] if word]

    @cached_property
    def _factors(self) -> tuple[Array, list[str]]:
        if isinstance(self.cells, Stored) and self.cells.series.dtype != object:
            codes, distinct = pd.factorize(self.cells.series, use_na_sentinel=False)
        else:
            codes, distinct = pd.factorize(np.array(list(self.cells), dtype=object))
        return codes, [tidy(spelled(value)) for value in distinct]

    @property
    def written(self) -> list[str]:
        """The different cells, in the order in which they first come."""
        return self._factors[1]

    @property
    def labels(self) -> Array:
        """A number for each cell, from 0, which cells that are alike share."""
        return pd.factorize(np.array(self.written, dtype=object))[0][self._factors[0]]

    @cached_property
    def words(self) -> set[str]:
        """The different cells in lower case."""
        return {cell.lower() for cell in self.written}

    def near_twins(self) -> tuple[str, str] | None:
        """Two labels that differ only in letter case, spacing, a final stop or the encoding of a letter."""
        seen: dict[str, str] = {}
        for cell in self.written:
            plain = "".join(unicodedata.normalize("NFKC", cell).casefold().split()).rstrip(".")
            if (first := seen.setdefault(plain, cell)) != cell:
                return first, cell
        return None

    def each(self, meaning: Callable[[str], Any], dtype: Any = None) -> Array:
        """The ``meaning`` of every cell, worked out once for each different one."""
        return np.array([meaning(cell) for cell in self.written], dtype=dtype)[self._factors[0]]

    def among(self, words: set[str]) -> Array:
        """Which cells are one of ``words``, in any letter case."""
        return self.each(lambda cell: cell.lower() in words) if words else np.zeros(len(self.cells), bool)

    def refuse(self, bad: Array | list[bool], cause: str, choices: Choices | None = None) -> None:
        """Raise an error at the first cell that is ``bad``."""
        if np.any(bad):
            raise self.error(int(np.argmax(bad)), cause, choices)

    def error(self, index: int, cause: str, choices: Choices | None = None) -> InputError:
        cell = self.cells[index]
        if isinstance(cell, Uncalculated):
            cause = "is a formula with no saved result; open the file in a spreadsheet program and save it"
        shown = repr(cell.strip()[:60]) if cell.strip() else "an empty cell"
        return InputError(f"{shown} in column {self.name!r} {cause}", self.rows[index], choices=choices)
