"""From a file or a DataFrame to its kind of table, and its columns by role."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from os import PathLike
from typing import Any, TypeAlias

import pandas as pd

from relbook.frames import as_pandas, as_table
from relbook.reading.account import Account, Caution, InputError
from relbook.reading.cells.column import Column
from relbook.reading.cells.measures import is_value
from relbook.reading.cells.numbers import is_number, numbers_rows
from relbook.reading.cells.outcomes import holds_flags, legend, names_outcomes
from relbook.reading.kinds.decide import kind_of
from relbook.reading.kinds.degradation import degradation_roles
from relbook.reading.kinds.repairs import repair_roles
from relbook.reading.kinds.survey import Survey
from relbook.reading.options import KINDS, Options, options_of
from relbook.reading.roles.assign import roles_of
from relbook.reading.roles.choosing import Roles, named, names_of
from relbook.reading.roles.flags import FLAG_MEANINGS
from relbook.reading.tables.load import Contents, load_table

Source: TypeAlias = str | PathLike[str] | Contents | pd.DataFrame

_ROLE_WORDS = {
    "event": "1 if failed",
    "censored": "1 if still running",
    "flag": "outcomes",
    "mode": "failure modes",
    "failures": "count of failures",
    "at_risk": "number at risk",
    "inspected": "number inspected",
    "cumulative": "running total of failures",
    "shipped": "number shipped",
    "last_seen": "date last seen",
    "id": "ID",
    "gaps": "times between repairs",
}
_TIME_WORDS = {"lifetimes": "values", "repairs": "ages", "degradation": "times"}


@dataclass
class Table:
    """A table's columns, and what is known of them.

    Attributes:
        title: The file's name.
        columns: All the columns, in the file's order.
        kind: "lifetimes", "repairs" or "degradation".
        roles: The column that plays each role. One that was stacked from several has them as its ``parts``.
    """

    title: str
    columns: list[Column]
    options: Options
    account: Account
    kind: str = ""
    roles: Roles = field(default_factory=dict)

    @property
    def kept(self) -> list[Column]:
        return [named(self.columns, name) for name in self.options.keep]

    @property
    def ignored(self) -> list[Column]:
        return [named(self.columns, name) for name in self.options.ignore]

    @property
    def unused(self) -> list[Column]:
        """The columns that play no role and are not kept, whether or not they are ignored."""
        used = {part for column in self.roles.values() for part in column.parts or [column]} | {*self.kept}
        return [column for column in self.columns if column not in used]

    @property
    def covariates(self) -> list[Column]:
        """The columns that say something more of the units, as row numbers do not."""
        others = {c for c in self.unused if c is not self.columns[0] or not numbers_rows(c)}
        others |= {*self.kept, *(self.roles[role] for role in ("mode", "id") if role in self.roles)}
        return [column for column in self.columns if column in others]

    def origin(self, counts: str) -> str:
        """The summary line, which starts with ``counts`` such as "41 systems, 48 repairs"."""
        others = {"kept": self.kept, "not used": self.unused}
        return "; ".join(
            [
                f"{self.title}: {counts}",
                f"read as {KINDS[self.kind]}",
                f"columns used: {self._described()}",
                *self.account.conventions,
                *(f"{label}: {names_of(each)}" for label, each in others.items() if each),
            ]
        )

    def _described(self) -> str:
        described = []
        for role, column in sorted(self.roles.items(), key=lambda item: item[0] != "time"):
            if role in FLAG_MEANINGS and role != "mode" and self._has_words(column):
                role = "flag"
            elif role in FLAG_MEANINGS and (stated := legend(column.name, FLAG_MEANINGS[role])) is not None:
                role = "event" if stated else "censored"
            words = _TIME_WORDS[self.kind] if role == "time" else _ROLE_WORDS.get(role, role)
            if column.name:
                described.append(f"{column.name!r} as {words.replace('_', ' ')}")
        return ", ".join(described)

    def _has_words(self, flags: Column) -> bool:
        return bool(self.options.codes) or self.kind == "repairs" or names_outcomes(flags)


@contextmanager
def errors_in(title: str) -> Iterator[None]:
    """Put a file's name in any ``InputError``."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.row, title, error.choices) from None


def load(path: Source, **options: Any) -> Table:
    """The table's columns, with no kind or roles yet."""
    given, account = options_of(**options), Account()
    source = as_table(frame) if isinstance(frame := as_pandas(path), pd.DataFrame) else Contents.of(path)
    title = source.name if isinstance(source, Contents) else "DataFrame"
    with errors_in(title):
        columns = load_table(source, account, given.names, given.sheet, given.encoding, given.decimal)
    return Table(title, columns, given, account)


def read_table(path: Source, needed: str | None = None, **options: Any) -> Table:
    """The table, with its kind and its roles. The options are those of ``read_sample``.

    ``needed`` is the kind that the caller can use. A table that shows itself to be of another kind is then
    an error, unless the option ``kind`` overrules what it shows.
    """
    return with_roles(load(path, **options), needed)


def with_roles(table: Table, needed: str | None = None) -> Table:
    """Give a table from ``load`` its kind and then its roles, as ``read_table`` does."""
    with errors_in(table.title):
        ignored = table.ignored
        in_play = [column for column in table.columns if column not in ignored]
        chosen = {role: named(in_play, name) for role, name in table.options.roles.items()}
        if len(set(chosen.values())) < len(chosen):
            raise InputError("two options name the same column, which can play only one role")
        if not (table.account.has_header or chosen):
            raise InputError(
                f"there are several columns but no header, so they are called {names_of(table.columns)}. "
                "Give each its role, or if this is one list, put each number on a line of its own",
                choices={f"{c.name!r} holds the times": {"column": c.name} for c in _measures(in_play)[:5]},
            )
        survey = Survey(in_play, chosen, table.kept, table.options)
        table.kind, found = kind_of(survey, needed, table.account)
        if table.kind == "repairs":
            table.roles = repair_roles(survey, found, table.account)
        elif table.kind == "degradation":
            table.roles = degradation_roles(survey, found, table.account)
        else:
            table.roles = roles_of(in_play, found | chosen, table.kept, table.options, table.account)
        table.account.cautions += [*_unnamed_and_unused(table), *_spelt_nearly_alike(table)]
    return table


def _measures(columns: list[Column]) -> list[Column]:
    return [column for column in columns if any(map(is_value, column.glance)) and not holds_flags(column)]


def _unnamed_and_unused(table: Table) -> list[Caution]:
    """Only the user can say that a column is irrelevant if it has no heading, or that of a column in use."""
    in_use = {column.heading for column in table.roles.values()}
    unused = [column for column in table.unused if column not in table.ignored]
    unnamed = [column for column in unused if not table.account.has_header or column.heading in in_use]
    return [
        Caution(
            f"{column.name!r} has no heading of its own, and was not used. If it holds outcomes, counts or "
            "the ends of intervals, give it that role. If it holds more of the same sample, move its rows "
            "below the others.",
            {"it is irrelevant": {"ignore": column.name}},
        )
        for column in unnamed[:3]
    ]


def _spelt_nearly_alike(table: Table) -> list[str]:
    """IDs or groups that may be one, though they are spelt in two ways."""
    ids = [table.roles["id"]] if "id" in table.roles else []
    return [
        f"Column {column.name!r} has both {twins[0]!r} and {twins[1]!r}, which were kept apart. If they "
        "mean the same, spell them alike."
        for column in dict.fromkeys([*ids, *table.kept])
        if not all(map(is_number, column.glance)) and (twins := column.near_twins())
    ]
