"""Reading degradation paths from a data file or a DataFrame."""

import shlex
from typing import Any

import numpy as np
import pandas as pd

from relbook.arguments import Array
from relbook.reading.account import InputError, listed
from relbook.reading.cells.column import MISSING
from relbook.reading.cells.dates import date_order_in, day_numbers, holds_dates
from relbook.reading.cells.measures import in_one_unit, measures
from relbook.reading.cells.numbers import is_index
from relbook.reading.covariates import covariates_of
from relbook.reading.options import Name
from relbook.reading.table import Source, Table, errors_in, read_table
from relbook.samples.degradation import DegradationPaths


def read_degradation(
    path: Source, column: Name | None = None, *, echo: bool = True, **options: Any
) -> DegradationPaths:
    """Read repeated measurements of several units, from a text file, a workbook or a DataFrame.

    The table may have a row for each measurement, a column for each unit, or a row for each unit.

    Args:
        path: The file or the table.
        column: The column of ages or dates, if that is not obvious.
        echo: Whether to print what was read, and the cautions.
        options: ``id`` and ``measurement`` name those columns. The others are as in ``read_sample``.

    Raises:
        InputError: With the file, the row and the cause, for anything that cannot be read for certain.
    """
    table = read_table(path, "degradation", column=column, **options)
    roles, account = table.roles, table.account
    with errors_in(table.title):
        values, _ = _numbers(table, "measurement")
        if not (given := np.flatnonzero(~np.isnan(values))).size:
            raise InputError(f"column {roles['measurement'].name!r} has no measurements")
        units = roles["id"].each(str, object) if "id" in roles else np.full(values.size, "1", object)
        if "id" in roles:
            roles["id"].refuse((units == "") & ~np.isnan(values), "names no unit; give the unit in every row")
        ages, unit = _ages(table, units)
        roles["time"].refuse(~(ages >= 0) & ~np.isnan(values), "is not an age of at least 0")
        _refuse_destructive(table, units[given], ages[given])
        skipped = [roles.get("id"), *table.ignored]
        others = [c for c in table.covariates if c in table.kept or not (c in skipped or is_index(c))]
        covariates = covariates_of(others, table.kept, roles["time"].rows, given) if others else None
    if blank := values.size - given.size:
        account.conventions.append(f"rows with no measurement left out: {blank}")
    if lost := sorted(set(units) - set(units[given]) - {""}) if blank else []:
        account.cautions.append(f"These units have no measurement, and are left out: {listed(lost)}.")
    paths = DegradationPaths(units[given], ages[given], values[given], covariates)
    paths.unit, paths.notes = unit, account.cautions + paths.notes
    paths.quantity = paths.quantity if roles["measurement"].parts else roles["measurement"].name
    paths.origin = table.origin(f"{paths.n:,} unit{'s' * (paths.n > 1)}, {given.size:,} measurements")
    if echo:
        print(paths)
    return paths


def _numbers(table: Table, role: str) -> tuple[Array, str]:
    """A column's numbers, with NaN for a blank, and their unit."""
    column = table.roles[role]
    found = measures(column, table.account, blanks=MISSING)
    column.refuse(found.low < found.high, "is a bound or a range, but a path needs plain numbers")
    unit = in_one_unit([found], f"column {column.name!r}", table.account)
    return found.low, unit


def _ages(table: Table, units: Array) -> tuple[Array, str]:
    if not holds_dates(column := table.roles["time"]):
        return _numbers(table, "time")
    days = pd.Series(day_numbers(column, date_order_in([column], table.options.date_order)))
    table.account.cautions.append(
        "Ages were counted in days from each unit's first date. If a unit was not new then, give the ages."
    )
    return (days - days.groupby(units).transform("min")).to_numpy(), "days"


def _refuse_destructive(table: Table, units: Array, ages: Array) -> None:
    """With no IDs, repeated ages show that the rows are of different units."""
    if "id" in table.roles:
        is_destructive = pd.unique(units).size == units.size
    else:
        is_destructive = pd.unique(ages).size < ages.size
    if is_destructive:
        time, value = (shlex.quote(table.roles[role].name) for role in ("time", "measurement"))
        raise InputError(
            "no unit is seen to be measured twice, so there are no paths to fit. For a destructive test, "
            f"regress the measurement on age: relbook fit FILE --column {value} --model {time} --at "
            f"{time}=AGE --mission THRESHOLD. Its probability of 'surviving' is then the fraction of units "
            "that are above the threshold at that age. If some column does name the units, give it with --id"
        )
