"""From the rows' lives and counts to the entries of a ``Sample``."""

from functools import partial
from math import inf

import numpy as np

from relbook.arguments import Array
from relbook.reading.account import Account, InputError, option
from relbook.reading.cells.column import DASHES, Column, Repeated
from relbook.reading.cells.numbers import numbers
from relbook.reading.covariates import covariates_of
from relbook.reading.lives import Lives
from relbook.reading.names import INSPECTION
from relbook.reading.roles.choosing import Roles
from relbook.samples.sample import Sample


def sample_of(lives: Lives, roles: Roles, others: list[Column], signed: bool, account: Account) -> Sample:
    """An entry for each row's units, and after them one for each row's withdrawn survivors."""
    main = roles.get("time") or roles.get("lower") or roles["end"]
    count, removals = _counts(lives, roles, account)
    if "failures" in roles and "time" in roles and INSPECTION.search(main.plain_name):
        _since_last_inspection(lives, main, account)
    _check(lives, roles, main, signed, count > 0)
    rows = np.concatenate([np.flatnonzero(count), np.flatnonzero(removals)])
    if not count.any() and not removals.any():
        raise InputError("every count is 0")
    withdrawn = np.arange(rows.size) >= np.count_nonzero(count)
    lower, upper = lives.lower[rows], lives.upper[rows]
    if (withdrawn & (lower < upper) & (upper < inf)).any():
        account.conventions.append("withdrawn units taken as running to the end of their interval")
    try:
        sample = Sample.intervals(
            np.where(withdrawn & (upper < inf), upper, lower),
            np.where(withdrawn, inf, upper),
            np.where(withdrawn, removals[rows], count[rows]),
            covariates=partial(covariates_of, others, main.rows, rows) if others else None,
            **{role: times[rows] for role, times in lives.truncation.items()},
        )
    except ValueError as error:
        raise InputError(str(error)) from None
    sample.unit, sample.rows = lives.unit, np.asarray(main.rows)[rows]
    return sample


def _whole(column: Column, may_be_blank: bool) -> Array:
    values = numbers(column, 0, DASHES | {""} if may_be_blank else set())
    column.refuse((values < 0) | (values % 1 != 0) | (values > 1e12), "is not a whole number from 0 to 1e12")
    if isinstance(column.cells, list) and Repeated in set(map(type, column.cells)):
        column.refuse(
            [isinstance(cell, Repeated) for cell in column.cells],
            "is merged over several rows, and could count each or all of them; give each row its own count",
        )
    return values


def _counts(lives: Lives, roles: Roles, account: Account) -> tuple[Array, Array]:
    """How many units share each row's fate, and how many survivors were withdrawn beside them."""
    size, counted = lives.lower.size, roles.get("count") or roles.get("failures")
    is_life_table = "failures" in roles and bool(roles.keys() & {"removals", "at_risk"})
    count = _whole(counted, is_life_table) if counted else np.ones(size)
    removals = _whole(roles["removals"], True) if "removals" in roles else np.zeros(size)
    if "at_risk" in roles:
        return count, _losses(lives, roles, count, removals, account)
    if "removals" in roles and "failures" not in roles:
        column, survivor = roles["removals"], lives.upper == inf
        if survivor.any() and ((removals == survivor).all() or (removals == survivor * count).all()):
            return count, np.zeros(size)  # it only repeats who survived
        column.refuse(
            (removals > 0) & survivor,
            f"may count that survivor twice; use {option('ignore', column.name)}, or if each row counts its "
            "failures too, call that column 'number failed'",
        )
        if removals.max() == 1 and column.plain_name in ("removed", "withdrawn"):
            account.cautions.append(
                f"Each 1 in column {column.name!r} was taken as one more unit, withdrawn unfailed at that "
                f"time. If it describes the row's own unit, use {option('ignore', column.name)}; if not, "
                "rename it 'removals'."
            )
    return count, removals


def _losses(lives: Lives, roles: Roles, failures: Array, withdrawn: Array, account: Account) -> Array:
    """The units that leave a life table unfailed after each row, from the numbers at risk."""
    column = roles["at_risk"]
    at_risk = _whole(column, False)
    losses = at_risk - failures - np.append(at_risk[1:], 0)
    backwards = np.append(False, lives.lower[1:] < lives.lower[:-1])
    column.refuse(backwards, "is in a row that is out of order; sort the table by time")
    column.refuse(
        losses < withdrawn,
        "is too few for the failures in its row and the units in the next; it must count those on test just "
        "before the row's failures",
    )
    if "removals" in roles:
        column.refuse(
            losses[:-1] != withdrawn[:-1], "less its row's failures and withdrawals is not the next number"
        )
    account.conventions.append(
        "units that leave the number at risk unfailed taken as running to that row's time"
    )
    return losses


def _since_last_inspection(lives: Lives, times: Column, account: Account) -> None:
    """Failures that were counted at an inspection happened after the one before."""
    if (lives.lower == lives.upper).all():
        times.refuse(np.diff(lives.upper, prepend=-inf) <= 0, "is not later than the inspection before it")
        lives.lower = np.append(0, lives.upper[:-1])
        account.conventions.append("failures taken as falling between each inspection and the one before")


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
