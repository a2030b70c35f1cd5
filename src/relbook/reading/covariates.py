"""A table's other columns, as a DataFrame in step with the sample."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from relbook.arguments import Array
from relbook.reading.account import InputError
from relbook.reading.cells.column import MISSING, Column, Stored, Uncalculated
from relbook.reading.cells.measures import parts_of
from relbook.reading.cells.numbers import is_number, numbers
from relbook.reading.cells.units import is_unit

_NO_VALUE = MISSING | {"#n/a", "#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!"}


def covariates_of(
    columns: list[Column], kept: list[Column], rows: Sequence[int], entries: Array
) -> pd.DataFrame:
    """``rows`` are the file's numbers for the rows of times, and ``entries`` picks one for each entry.

    A heading that repeats gets a prime, unless the user asked for that column by its position.
    Units that a row of units or the cells gave are kept in ``attrs["units"]``, by column.
    """
    positions = np.searchsorted(columns[0].rows, np.asarray(rows)[entries])
    table: dict[str, pd.Series] = {}
    units = {}
    for column in columns:
        name = column.name if column in kept else column.heading
        while name in table:
            name += "'"
        table[name] = _values(column).iloc[positions].reset_index(drop=True)
        if unit := _unit_in_cells(column) or column.unit:
            units[name] = unit
    frame = pd.DataFrame(table)
    frame.attrs = {"units": units} if units else {}
    return frame


def _values(column: Column) -> pd.Series:
    """Numbers if every cell is one, with the same unit if any, and else text. A code such as 007 is text."""
    if isinstance(column.cells, Stored):
        return column.cells.series
    if not any(re.fullmatch(r"0\d+", cell) for cell in column.glance):
        with suppress(InputError):
            values = numbers(_without_unit(column), np.nan, _NO_VALUE)
            whole = (values % 1 == 0).all() and (abs(values) < 2**53).all()
            return pd.Series(values.astype(int) if whole else values)
    text = column.each(lambda cell: cell or None, object)
    text[[isinstance(cell, Uncalculated) for cell in column.cells]] = None
    return pd.Series(text).infer_objects()


def _unit_in_cells(column: Column) -> str:
    parts = parts_of(column.glance[0]) if column.glance else None
    return parts.word if parts and is_unit(parts.word) else ""


def _without_unit(column: Column) -> Column:
    if not (unit := _unit_in_cells(column)):
        return column
    return replace(column, cells=[c if is_number(c) else c.strip().removesuffix(unit) for c in column.cells])
