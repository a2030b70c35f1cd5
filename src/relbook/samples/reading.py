"""Reading a sample from a data file."""

import re
from collections.abc import Mapping, Sequence
from math import inf
from os import PathLike
from pathlib import Path

import numpy as np

from relbook.arguments import Array
from relbook.samples.cells import Column, is_number, tidy
from relbook.samples.columns import columns_of, plain_name, role_of
from relbook.samples.files import InputError, read_sheet
from relbook.samples.sample import Sample

_FLAG_MEANINGS = {"event": True, "censored": False, "flag": None}
_TALLIES = {"failures": "count", "suspensions": "removals"}  # when they hold more than 0 and 1
_TELLING_NAME = re.compile(r"^weights?$|censor|suspen|surviv|fail|event|status|count\b|remov", re.IGNORECASE)
_ROLE_WORDS = {"time": "values", "event": "1 if failed", "censored": "1 if still running", "flag": "outcomes"}


def read_sample(
    path: str | PathLike[str],
    column: str | None = None,
    *,
    event: str | None = None,
    censored: str | None = None,
    ignore: Sequence[str] = (),
    prefer: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    signed: bool = False,
    echo: bool = True,
) -> Sample:
    """Read a CSV, TSV or xlsx file, or a bare list of numbers. Columns are recognised by their names.

    Args:
        path: The file, of at most 5,000,000 rows and 250 MB.
        column: The column of times, if that is not plain.
        event: A column in which 1 or yes means failed.
        censored: A column in which 1 or yes means still running.
        ignore: Columns to leave out, such as one of 0s and 1s that is not a failure flag.
        prefer: A word, such as "stress", that picks the column of times if there are several.
        sheet: The sheet, if several of a workbook's hold numbers.
        decimal: "." or ",", for a file in which a number such as 1,234 could be either.
        encoding: The text encoding, if a column's name comes out garbled.
        signed: Whether values may be zero or negative, as under a normal law.
        echo: Whether to print what was read. The sample's ``repr`` says it too.

    Raises:
        InputError: With the file, the row and the cause, for anything that cannot be read for certain.
    """
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    path = Path(path).expanduser()
    try:
        table = read_sheet(path, sheet, encoding, decimal)
        columns, notes = columns_of(table.rows, table.separator)
        left_out = [_named(columns, name) for name in ([ignore] if isinstance(ignore, str) else ignore)]
        kept = [c for c in columns if not any(c is other for other in left_out)]
        roles = _roles(kept, {"time": column, "event": event, "censored": censored}, prefer)
        notes += _trim_short_column(roles, columns)
        sample = _sample(roles, decimal, table.separator, signed)
    except InputError as error:
        raise InputError(error.cause, error.row, path.name) from None
    used = ", ".join(
        f"{c.name!r} as {_ROLE_WORDS.get(role, role.replace('_', ' '))}" for role, c in roles.items()
    )
    if unused := [repr(c.name) for c in columns if c.name not in {other.name for other in roles.values()}]:
        notes.append(f"not used: {', '.join(unused)}")
    counts = f"{path.name}: n = {sample.n}, {sample.failures} failures, {sample.n - sample.failures} censored"
    sample.origin = "; ".join([counts, f"columns used: {used}", *notes])
    if echo:
        print(sample.origin)
    return sample


def _named(columns: list[Column], name: str) -> Column:
    for same in (str, str.casefold, plain_name):
        if len(found := [c for c in columns if same(c.name) == same(str(name).strip())]) == 1:
            return found[0]
    problem = "several columns are" if found else "no column is"
    raise InputError(f"{problem} called {name!r}; the columns are {_names(columns)}")


def _names(columns: list[Column]) -> str:
    return ", ".join(repr(column.name) for column in columns)


def _is_index(column: Column) -> bool:
    first = [tidy(cell) for cell in column.cells[:50]]
    return len(first) > 2 and any(first == [str(i + start) for i in range(len(first))] for start in (0, 1))


def _roles(columns: list[Column], chosen: Mapping[str, str | None], prefer: str | None) -> dict[str, Column]:
    """The one column that plays each role."""
    roles = {role: _named(columns, name) for role, name in chosen.items() if name is not None}
    rest = [c for c in columns if not any(c is other for other in roles.values())]
    found: dict[str | None, list[Column]] = {}
    for column in rest:
        role = role_of(column.name)
        if plain_name(column.name) in _TALLIES and not column.holds_flags:
            role = _TALLIES[plain_name(column.name)]
        if role in _FLAG_MEANINGS and roles.keys() & _FLAG_MEANINGS.keys():
            continue
        found.setdefault("time" if len(columns) == 1 else role, []).append(column)
    unknown, times = found.pop(None, []), found.pop("time", [])
    if "time" in roles:
        found = {role: named for role, named in found.items() if role not in ("lower", "upper")}
    ends = found.get("lower", []) + found.get("upper", [])
    if ends and (times or not found.keys() >= {"lower", "upper"}):
        raise InputError(
            f"{_names(ends)} could bound an interval; name both its ends, ignore them, or choose a "
            "column of times"
        )
    if found.keys() & {"event", "censored"}:
        found.pop("flag", None)
    for role, candidates in found.items():
        if len(candidates) > 1:
            raise InputError(
                f"columns {_names(candidates)} could each be the {role} column; ignore all but one"
            )
        roles[str(role)] = candidates[0]
    if not roles.keys() & _FLAG_MEANINGS.keys() and (flags := [c for c in unknown if c.holds_flags]):
        roles["flag"] = next((c for c in flags if c.names_outcomes), flags[0])
    if "count" in roles and plain_name((count := roles["count"]).name) in ("n", "units"):
        large = all(len(cell.strip()) > 3 for cell in count.cells[:50])  # as the cycles of a fatigue test are
        if large or _is_index(count):
            raise InputError(
                f"column {count.name!r} may not hold counts; rename it 'count', choose it, or ignore it"
            )
    if not roles.keys() & {"time", "lower"}:
        times = times or [
            c for c in unknown if is_number(c.cells[0]) and not c.holds_flags and not _is_index(c)
        ]
        times = [c for c in times if prefer and prefer in plain_name(c.name)] or times
        if len(times) != 1:
            raise InputError(
                f"cannot tell which of {_names(times or columns)} holds the times; name it with the "
                "column option"
            )
        roles["time"] = times[0]
    for column in unknown:
        if _TELLING_NAME.search(column.name) and is_number(column.cells[0]) and column not in roles.values():
            raise InputError(
                f"column {column.name!r} may matter, but its role is unclear; rename it, or ignore it"
            )
    return dict(sorted(roles.items(), key=lambda item: item[0] != "time"))


def _trim_short_column(roles: dict[str, Column], columns: list[Column]) -> list[str]:
    """Two samples side by side may differ in length."""
    if list(roles) != ["time"] or sum(role_of(c.name) == "time" for c in columns) < 2:
        return []
    times = roles["time"]
    size = max((i for i, cell in enumerate(times.cells, 1) if cell.strip()), default=len(times.cells))
    roles["time"] = Column(times.name, times.cells[:size], times.rows[:size])
    return [f"the column ends at row {times.rows[size - 1]}"] if size < len(times.cells) else []


def _sample(roles: Mapping[str, Column], decimal: str | None, separator: str, signed: bool) -> Sample:
    def numbers(role: str, blank: float | None = None) -> Array:
        return roles[role].numbers(decimal, separator, blank) if role in roles else np.full(size, blank)

    def whole(role: str, absent: float, blank: float | None) -> Array:
        if role not in roles:
            return np.full(size, absent)
        values = numbers(role, blank)
        roles[role].refuse(
            (values < 0) | (values % 1 != 0) | (values > 1e12), "is not a whole number from 0 to 1e12"
        )
        return values

    main = roles.get("time") or roles["lower"]
    size = len(main.cells)
    flags = [roles[role].failed(meaning) for role, meaning in _FLAG_MEANINGS.items() if role in roles]
    if len(flags) > 1:
        roles["censored"].refuse(flags[0] != flags[1], f"contradicts column {roles['event'].name!r}")
    if "time" in roles:
        lower = numbers("time")
        upper = np.where(flags[0], lower, inf) if flags else lower
    else:
        lower, upper = numbers("lower", -inf), numbers("upper", inf)
        roles["upper"].refuse(
            (upper < lower) | (np.isinf(lower) & np.isinf(upper)), f"does not come after {main.name!r}"
        )
        if flags:
            roles["upper"].refuse(
                flags[0] != np.isfinite(upper), "must be given for a failure, and empty otherwise"
            )
    if not signed:
        main.refuse(
            (upper <= 0) | (np.isfinite(lower) & (lower < 0)),
            "is not positive, as a lifetime or a strength must be",
        )
    left, right = numbers("left_truncation", -inf), numbers("right_truncation", inf)
    seen = np.where(np.isfinite(lower), lower, upper)
    for role, bad in (
        ("left_truncation", left > seen),
        ("right_truncation", (right < np.where(upper < inf, upper, lower)) | (right <= left)),
    ):
        if role in roles:
            roles[role].refuse(bad, "rules out the time in the same row")
    count, removals = whole("count", 1, None), whole("removals", 0, 0)
    if flags and "removals" in roles:
        roles["removals"].refuse(
            (removals > 0) & ~flags[0], "may count that survivor twice; ignore one of the columns"
        )
    if not count.any():
        raise InputError("every count is 0")
    rows = np.concatenate([np.flatnonzero(count), np.flatnonzero(removals)])
    failed = np.arange(rows.size) < np.count_nonzero(count)
    if "removals" in roles and "time" not in roles:
        raise InputError("removals need exact times, not intervals")
    try:
        return Sample.intervals(
            lower[rows],
            np.where(failed, upper[rows], inf),
            np.where(failed, count[rows], removals[rows]),
            left_truncation=left[rows] if "left_truncation" in roles else None,
            right_truncation=right[rows] if "right_truncation" in roles else None,
        )
    except ValueError as error:
        raise InputError(str(error)) from None
