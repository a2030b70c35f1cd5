"""The table in a file or a DataFrame."""

import gc
import gzip
import io
import zlib
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from relbook.limits import MOST_BYTES
from relbook.reading.account import Account, InputError
from relbook.reading.cells.column import Column, Stored, spelled, tidy
from relbook.reading.tables.layout import columns_of
from relbook.reading.tables.margins import without_summary_rows, without_unit_row
from relbook.reading.tables.text import text_grid
from relbook.reading.tables.workbooks import is_workbook, workbook_grid

_TOO_LARGE = f"the file is larger than the limit of {MOST_BYTES // 10**6} MB"


@dataclass(frozen=True)
class Contents:
    """A file's name and its bytes, wherever they came from."""

    name: str
    raw: bytes = field(repr=False)

    def __post_init__(self) -> None:
        if len(self.raw) > MOST_BYTES:
            raise InputError(_TOO_LARGE, file=self.name)

    @classmethod
    def of(cls, file: "str | PathLike[str] | Contents") -> "Contents":
        if isinstance(file, Contents):
            return file
        if file == "":
            raise InputError("a file is needed, but its name is empty")
        path = Path(file).expanduser()
        try:
            with path.open("rb") as opened:
                if path.stat().st_size > MOST_BYTES:
                    raise InputError(_TOO_LARGE, file=path.name)
                return cls(path.name, opened.read(MOST_BYTES + 1))
        except OSError as error:
            raise InputError(f"cannot be opened: {error.strerror}", file=path.name) from None


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """Python would otherwise spend most of a large file's time searching its rows for cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_cycle_collection()
def load_table(
    source: Contents | pd.DataFrame,
    account: Account,
    wanted: Collection[str] = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Column]:
    """The columns, with only their rows of data. ``wanted`` are names that the user expects among them."""
    if isinstance(source, pd.DataFrame):
        columns, separator = _frame_columns(source, account), ""
    else:
        # The bytes decide how a file is read, and its suffix does not.
        raw = _unpacked(source.raw) if source.raw.startswith(b"\x1f\x8b") else source.raw
        grid = (
            workbook_grid(raw, None if sheet is None else spelled(sheet), decimal, account)
            if is_workbook(raw)
            else text_grid(raw, wanted, encoding, decimal, account)
        )
        columns, separator = columns_of(grid, wanted, account), grid.separator
    for column in columns:
        column.decimal, column.usual_decimal = decimal, "," if separator == ";" else "."
    return _told_apart(without_summary_rows(without_unit_row(columns, account), account))


def _told_apart(columns: list[Column]) -> list[Column]:
    """Columns that share a name get their positions after it, so that an option can name each."""
    uses = Counter(column.name for column in columns)
    for i, column in enumerate(columns):
        if uses[column.name] > 1:
            suffix = f" (column {i + 1})"
            columns[i] = replace(column, name=column.name + suffix, suffix=suffix)
    return columns


def _unpacked(raw: bytes) -> bytes:
    """The contents of a gzip file, of which no more than the limit is ever unpacked."""
    try:
        raw = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"this gzip file is damaged ({error})") from None
    if len(raw) > MOST_BYTES:
        raise InputError(f"the file unpacks to more than the limit of {MOST_BYTES // 10**6} MB")
    return raw


def _frame_columns(frame: pd.DataFrame, account: Account) -> list[Column]:
    """Rows are numbered from 1. An index with a name is a column like the others."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    given = frame.notna().any(axis=1).to_numpy()
    if not given.any():
        raise InputError("there are no rows of data")
    if empty := len(frame) - given.sum():
        account.conventions.append(f"{empty} empty row{'s' * int(empty > 1)} passed over")
    rows = (given.nonzero()[0] + 1).tolist()
    return [
        Column(
            tidy(" ".join(map(spelled, name)) if isinstance(name, tuple) else spelled(name)),
            Stored(cells),
            rows,
        )
        for name, cells in frame[given].items()
    ]
