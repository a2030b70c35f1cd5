"""Reading a sample from a data file or a DataFrame."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from math import isnan
from os import PathLike
from pathlib import Path

import pandas as pd

from relbook.frames import as_pandas, as_table
from relbook.reading.account import Account, InputError
from relbook.reading.cautions import cautions_for
from relbook.reading.cells.column import Column, spelled
from relbook.reading.cells.dates import day_number, needs_order
from relbook.reading.cells.measures import is_value
from relbook.reading.cells.numbers import is_index
from relbook.reading.cells.outcomes import legend
from relbook.reading.entries import sample_of
from relbook.reading.lives import lives_of
from relbook.reading.names import LABEL, role_of
from relbook.reading.roles.assign import roles_of
from relbook.reading.roles.choosing import Roles, named, names_of
from relbook.reading.roles.flags import FLAG_MEANINGS
from relbook.reading.tables.load import load_table
from relbook.samples.sample import Sample

Name = str | int
"""The name of a column or a sheet. A notebook's parameter such as 2024 arrives as a number."""

_ROLE_WORDS = {
    "time": "values",
    "event": "1 if failed",
    "censored": "1 if still running",
    "flag": "outcomes",
    "mode": "failure modes",
    "failures": "count of failures",
    "at_risk": "number at risk",
    "start": "start date",
    "end": "end date",
    "last_seen": "date last seen",
}


def read_sample(
    path: str | PathLike[str] | pd.DataFrame,
    column: Name | None = None,
    *,
    event: Name | None = None,
    censored: Name | None = None,
    count: Name | None = None,
    ignore: Name | Sequence[Name] = (),
    keep: Name | Sequence[Name] = (),
    prefer: str | None = None,
    as_of: str | date | None = None,
    date_order: str | None = None,
    sheet: Name | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    signed: bool = False,
    echo: bool = True,
) -> Sample:
    """Read a text file, a workbook or a DataFrame. Columns are recognised by their names and their cells.

    The sample's ``notes`` hold any cautions, and its ``covariates`` the other columns.

    Args:
        path: A pandas, Polars or Arrow table, or a file of at most 5,000,000 rows and 250 MB.
        column: The column of times, if that is not obvious.
        event: A column in which 1 or yes means failed.
        censored: A column in which 1 or yes means still running.
        count: A column that says how many units each row stands for.
        ignore: Columns to leave out, such as one of 0s and 1s that is not a failure flag.
        keep: Columns to be used as covariates or groups, and so never as times, counts or flags.
        prefer: A word, such as "stress", that picks the column of times if there are several.
        as_of: The date, such as "2026-01-31", up to which units with no end date have run.
        date_order: "dmy" or "mdy", for dates such as 01/02/2024.
        sheet: The sheet, if several of a workbook's hold numbers.
        decimal: "." or ",", for a file in which a number such as 1,234 could be either.
        encoding: The text encoding, if a column's name comes out garbled.
        signed: Whether values may be zero or negative, as under a normal distribution.
        echo: Whether to print what was read, and the cautions. The sample's ``repr`` says them too.

    Raises:
        InputError: With the file, the row and the cause, for anything that cannot be read for certain.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    if date_order not in (None, "dmy", "mdy"):
        raise ValueError(f"date_order must be 'dmy' or 'mdy', not {date_order!r}")
    last_day = None if as_of is None else _day(as_of, date_order)
    source, title = _source(path)
    options = {"time": column, "event": event, "censored": censored, "count": count}
    chosen = {role: spelled(name) for role, name in options.items() if name is not None}
    ignore, keep, account = _names(ignore), _names(keep), Account()
    try:
        wanted = [*chosen.values(), *ignore, *keep]
        columns = load_table(source, account, wanted, sheet, encoding, decimal)
        ignored, kept = ([named(columns, name) for name in names] for names in (ignore, keep))
        in_play = [c for c in columns if c not in ignored]
        given = {role: named(in_play, name) for role, name in chosen.items()}
        roles = roles_of(in_play, given, kept, prefer, account)
        used = {part for c in roles.values() for part in c.parts or [c]}
        _trim_short_column(roles, columns, account)
        others = [c for c in columns if c not in used or c in kept or c is roles.get("mode")]
        lives = lives_of(roles, last_day, date_order, account)
        sample = sample_of(lives, roles, others, signed, account)
    except InputError as error:
        raise InputError(error.cause, error.row, title) from None
    unused = [c for c in others if c not in used and c not in kept]
    sample.notes = account.cautions + cautions_for([c for c in unused if c in in_play], columns, roles, lives)
    sample.origin = "; ".join(
        [
            f"{title}: n = {sample.n}, {sample.failures} failures, {sample.n - sample.failures} censored",
            f"columns used: {_described(roles)}",
            *account.conventions,
            *(f"{label}: {names_of(each)}" for label, each in (("kept", kept), ("not used", unused)) if each),
        ]
    )
    if echo:
        print(sample)
    return sample


def columns_among(
    names: Sequence[Name],
    path: str | PathLike[str],
    sheet: Name | None,
    encoding: str | None,
    decimal: str | None,
) -> set[Name]:
    """The ``names`` that each pick out one column of the file; none if it cannot be read."""
    found = set()
    with suppress(InputError):
        columns = load_table(_source(path)[0], Account(), _names(names), sheet, encoding, decimal)
        for name in names:
            with suppress(InputError):
                named(columns, spelled(name))
                found.add(name)
    return found


def _source(path: str | PathLike[str] | pd.DataFrame) -> tuple[Path | pd.DataFrame, str]:
    """What to read, and what to call it."""
    if isinstance(table := as_pandas(path), pd.DataFrame):
        return as_table(table), "DataFrame"
    if path == "":
        raise InputError("a file is needed, but its name is empty")
    return Path(path).expanduser(), Path(path).name


def _names(given: Name | Sequence[Name]) -> list[str]:
    return [spelled(name) for name in ([given] if isinstance(given, str | int) else given)]


def _day(as_of: str | date, date_order: str | None) -> float:
    text = spelled(as_of).strip()
    day = day_number(text, date_order)
    if isnan(day) or (needs_order(text) and not date_order):
        raise ValueError(f"as_of must be a date such as 2026-01-31, not {as_of!r}")
    return day


def _trim_short_column(roles: Roles, columns: list[Column], account: Account) -> None:
    """Two samples side by side may differ in length."""
    if list(roles) != ["time"] or (times := roles["time"]).cells[-1].strip():
        return
    others = [c for c in columns if c is not times]
    alike = [
        c for c in others if role_of(c.name) == role_of(times.name) and not LABEL.fullmatch(c.plain_name)
    ]
    if any(is_value(c.cells[-1]) and not is_index(c) for c in alike):
        size = max((i for i, cell in enumerate(times.cells, 1) if cell.strip()), default=len(times.cells))
        roles["time"] = times[:size]
        account.conventions.append(f"the column ends at row {times.rows[size - 1]}")


def _described(roles: Roles) -> str:
    if "time" in roles and roles["time"].parts:
        return f"{roles['time'].name!r} as two lists of times"
    described = []
    for role, column in sorted(roles.items(), key=lambda item: item[0] != "time"):
        if role in FLAG_MEANINGS and (stated := legend(column.name, FLAG_MEANINGS[role])) is not None:
            role = "event" if stated else "censored"
        described.append(f"{column.name!r} as {_ROLE_WORDS.get(role, role.replace('_', ' '))}")
    return ", ".join(described)
