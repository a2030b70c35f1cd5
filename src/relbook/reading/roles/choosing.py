"""Picking out one column: by the name that the user gave, or as the only candidate for a role."""

from collections.abc import Iterable

from relbook.reading.account import InputError, listed
from relbook.reading.cells.column import Column
from relbook.reading.names import plain_name

Roles = dict[str, Column]

Candidates = dict[str | None, list[Column]]
"""The columns that could play each role, and under None those of which nothing is known."""


def names_of(columns: Iterable[Column]) -> str:
    return listed((column.name for column in columns), 40)


def named(columns: list[Column], name: str) -> Column:
    for same in (str, str.casefold, plain_name):
        if len(found := [c for c in columns if same(c.name) == same(name.strip())]) == 1:
            return found[0]
    problem = "several columns are" if found else "no column is"
    raise InputError(f"{problem} called {name!r}; the columns are {names_of(columns)}")


def one_of(candidates: list[Column], what: str, key: str, columns: list[Column]) -> Column:
    """The only candidate to hold ``what``, which the option ``key`` would name."""
    if len(candidates) != 1:
        raise InputError(
            f"cannot tell which of {names_of(candidates or columns)} holds {what}"
            + ("" if candidates else f"; name it with the {key} option"),
            choices={f"{c.name!r} does": {key: c.name} for c in candidates[:5]},
        )
    return candidates[0]


def only(columns: list[Column], role: str) -> Column:
    """The one candidate for a role, which has an option of the same name."""
    return one_of(columns, f"the {role.replace('_', ' ')}", role, columns)
