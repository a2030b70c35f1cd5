"""The column that says which units failed."""

import re

import numpy as np

from relbook.reading.account import Account, InputError, option
from relbook.reading.cells.column import Column
from relbook.reading.cells.measures import parts_of
from relbook.reading.cells.numbers import is_number
from relbook.reading.cells.outcomes import (
    NO,
    NO_FAILURE,
    NO_MODE,
    YES,
    asks_if_failed,
    holds_flags,
    legend,
    names_outcomes,
    survivor_hints,
)
from relbook.reading.names import LABEL, role_of
from relbook.reading.roles.choosing import Candidates, Roles, only

FLAG_MEANINGS = {"event": True, "censored": False, "flag": None, "mode": None}
"""For each kind of flag, whether 1 means failed."""


def flag_roles(found: Candidates, roles: Roles, kept: list[Column], account: Account) -> Roles:
    """``roles`` are those settled so far, which include any flag that the user chose."""
    if chosen := roles.keys() & FLAG_MEANINGS.keys():
        for role in chosen:
            if legend(roles[role].name, FLAG_MEANINGS[role]) != FLAG_MEANINGS[role]:
                raise InputError(
                    f"column {roles[role].name!r} has its own legend; leave out the option that names it"
                )
        return {}
    if flags := {role: only(found[role], role) for role in ("event", "censored") if found[role]}:
        for role, column in flags.items():
            _refuse_other_legend(column, FLAG_MEANINGS[role])
        return flags
    unknown = [c for c in found[None] if c not in roles.values()]
    asking = [c for c in unknown if asks_if_failed(c) is not None]
    if len(asking) == 1 and not found["flag"] and not any(map(names_outcomes, unknown)):
        _refuse_other_legend(asking[0], asks_if_failed(asking[0]))
        return {"event" if asks_if_failed(asking[0]) else "censored": asking[0]}
    modes = _modes(found["mode"], unknown, kept)
    worded = [c for c in modes if not names_outcomes(c) and (c.words & NO_MODE or survivor_hints(c))]
    unnamed = [c for c in unknown + modes if c not in worded and _could_be_flags(c)]
    if candidates := found["flag"] or unnamed:
        spelt_out = [c for c in candidates + unnamed if names_outcomes(c)]
        flag = spelt_out[0] if spelt_out else only(found["flag"], "flag") if found["flag"] else unnamed[0]
        if LABEL.fullmatch(flag.plain_name) and flag in spelt_out:
            account.cautions.append(
                f"Column {flag.name!r} was taken to say which units failed. If it does not, use "
                f"{option('ignore', flag.name)}."
            )
        return {_direction(flag, modes): flag}
    if has_survivors(roles):
        return {}
    if in_words := worded or [c for c in modes if not any(map(is_number, c.glance))]:
        return {"mode": in_words[0]}
    for column in unknown:
        if not all(map(is_number, column.glance)) and (hints := survivor_hints(column)):
            column.refuse(
                column.among(hints),
                "may mark a survivor; rename the column 'failure mode' if its other words are failures, "
                f"add a column 'failed' of 1s and 0s, or use {option('ignore', column.name)}",
            )
    return {}


def has_survivors(roles: Roles) -> bool:
    """Whether the layout itself tells survivors from failures, with no flag."""
    if roles.keys() & {"lower", "removals", "at_risk", "last_seen"}:
        return True
    return "time" in roles and any((parts := parts_of(cell)) and parts.mark for cell in roles["time"].glance)


def _modes(named: list[Column], unknown: list[Column], kept: list[Column]) -> list[Column]:
    """The columns of failure modes. One that the caller keeps must still show who survived."""

    def is_one(column: Column) -> bool:
        loosely = column.plain_name in ("mode", "cause")
        if column in kept:
            return loosely or role_of(column.name) == "mode" or _has_survivors_words(column)
        return loosely and _has_survivors_words(column)

    return [c for c in named + list(filter(is_one, unknown + kept)) if c.glance]


def _has_survivors_words(column: Column) -> bool:
    return not all(map(is_number, column.glance)) and bool(survivor_hints(column) & NO_FAILURE)


def _could_be_flags(column: Column) -> bool:
    """Under the name of a label, such as "sex" or "bench", a few Fs or a column of Cs are not flags."""
    if not holds_flags(column) or not LABEL.fullmatch(column.plain_name):
        return holds_flags(column)
    return len(column.words) > 1 and (names_outcomes(column) or column.words <= YES | NO)


def _direction(flag: Column, modes: list[Column]) -> str:
    """The role of 1s and 0s under a neutral name, if a legend or a column of failure modes settles it."""
    if not flag.words <= YES | NO or legend(flag.name, None) is not None:
        return "flag"
    yes_means_failed = legend(flag.remarks, None)
    for mode in modes if yes_means_failed is None else []:
        failed, yes = ~mode.among(NO_MODE | NO_FAILURE), flag.among(YES)
        if mode is not flag and failed.any() and not failed.all() and np.unique(failed == yes).size == 1:
            yes_means_failed = bool(failed[0] == yes[0])
    return {True: "event", False: "censored", None: "flag"}[yes_means_failed]


def _refuse_other_legend(column: Column, meaning: bool | None) -> None:
    if not re.search("[=:]", column.name) and legend(column.remarks, meaning) != meaning:
        raise InputError(
            f"the name of column {column.name!r} and the legend beside the header disagree on whether 1 "
            f"means failed; if it does, use {option('event', column.name)}, and if not, "
            f"{option('censored', column.name)}"
        )
