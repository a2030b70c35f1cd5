"""From the rows' lives and counts to the entries of a ``Sample``."""

from functools import partial
from math import inf

import numpy as np

from relbook.arguments import Array
from relbook.reading.account import InputError
from relbook.reading.cells.column import Column
from relbook.reading.covariates import covariates_of
from relbook.reading.lives import Lives
from relbook.reading.roles.choosing import Roles
from relbook.reading.spells import join_spells
from relbook.reading.table import Table
from relbook.reading.tallies import tallies_of
from relbook.samples.sample import Sample


def sample_of(lives: Lives, table: Table, signed: bool) -> Sample:
    """An entry for each row's units, and after them one for each row's withdrawn survivors."""
    roles, others, account = table.roles, table.covariates, table.account
    main = roles.get("time") or roles.get("lower") or roles["end"]
    count, removals = tallies_of(lives, roles, set(table.options.roles), others, account)
    _check(lives, roles, main, signed, count > 0)
    if "id" in roles and "left_truncation" in roles and not roles.keys() & {"count", "failures"}:
        relevant = [column for column in others if column not in table.ignored]
        count = count * join_spells(lives, roles, relevant, table.kept, account)
    rows = np.concatenate([np.flatnonzero(count), np.flatnonzero(removals)])
    if not count.any() and not removals.any():
        raise InputError("every count is 0")
    withdrawn = np.arange(rows.size) >= np.count_nonzero(count)
    lower, upper = lives.lower[rows], lives.upper[rows]
    if "removals" in roles and (withdrawn & (lower < upper) & (upper < inf)).any():
        account.conventions.append("withdrawn units taken as running to the end of their interval")
    try:
        sample = Sample.intervals(
            np.where(withdrawn & (upper < inf), upper, lower),
            np.where(withdrawn, inf, upper),
            np.where(withdrawn, removals[rows], count[rows]),
            covariates=partial(covariates_of, others, table.kept, main.rows, rows) if others else None,
            **{role: times[rows] for role, times in lives.truncation.items()},
        )
    except ValueError as error:
        raise InputError(str(error)) from None
    sample.unit, sample.rows = lives.unit, np.asarray(main.rows)[rows]
    return sample


def _check(lives: Lives, roles: Roles, main: Column, signed: bool, counted: Array) -> None:
    lower, upper = lives.lower, lives.upper
    if not signed:
        main.refuse(
            (counted & (upper <= 0)) | (np.isfinite(lower) & (lower < 0)),
            "is not positive, as a lifetime or a strength must be",
        )
    left = lives.truncation.get("left_truncation", -inf)
    if "left_truncation" in roles:
        seen = np.where(np.isfinite(lower), lower, upper)
        roles["left_truncation"].refuse(left > seen, "rules out the time in the same row")
    if (right := lives.truncation.get("right_truncation")) is not None:
        early = (right < np.where(upper < inf, upper, lower)) | (right <= left)
        roles["right_truncation"].refuse(early, "rules out the time in the same row")
