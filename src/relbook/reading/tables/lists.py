"""Numbers with no columns: one to a line, all on one line, or wrapped over lines as papers print them."""

from contextlib import suppress

import numpy as np

from relbook.arguments import Array
from relbook.reading.account import Account, Caution
from relbook.reading.cells.column import Column, tidy
from relbook.reading.cells.measures import parts_of
from relbook.reading.tables.grid import Row, filled

_UNREADABLE = -1e300


def is_titled_list(header: list[str], data: list[Row], separator: str) -> bool:
    """Whether the header is one title for all the numbers below it, though spaces may have split it."""
    words, first, last = (len(filled(cells)) for cells in (header, data[0][1], data[-1][1]))
    if words == 1 and (len(data) == 1 or first > 2):
        return True
    if separator != " " or first < 3:
        return False
    page = _page(data)
    if len(data) > 1 and _rises(page):
        return True
    return words != first and (last < first or first > 4) and not _has_columns(page)


def bare_list(name: str, data: list[Row], separator: str, account: Account) -> Column | None:
    """The numbers as one list, or None if they look like the columns of a table."""
    found = [(number, cell) for number, cells in data for cell in cells if cell.strip()]
    column = Column(name, [cell for _, cell in found], [number for number, _ in found])
    if len(data) in (1, len(found)):
        return column
    ends_in_comma = [separator == "," and not cells[-1].strip() for _, cells in data]
    if not all(ends_in_comma[:-1]) or ends_in_comma[-1]:
        if _is_table(page := _page(data)):
            return None
        if not _is_plainly_a_list(page, [len(filled(cells)) for _, cells in data]):
            account.cautions.append(
                Caution(
                    f"The {len(data)} lines of numbers have no header, so they were read as one list of "
                    f"{len(found)} values.",
                    {"they are columns, with the times in the first": {"column": "column 1"}},
                )
            )
    account.conventions.append(f"{len(data)} lines taken as one list")
    return column


def _is_table(page: Array) -> bool:
    """Whether lines of numbers are columns, as pairs most often are: intervals, or times and flags."""
    return _has_columns(page) or (page.shape[1] == 2 and not (len(page) > 2 and _rises(page)))


def _is_plainly_a_list(page: Array, widths: list[int]) -> bool:
    """Whether the numbers are sorted, or stand in long and unequal lines."""
    return page.shape[1] > 2 and (
        _is_sorted(page) or _is_sorted(page.T) or (widths[0] > 3 and len(set(widths)) > 1)
    )


def _page(data: list[Row]) -> Array:
    """The first numbers, roughly, as they stand on the page, with NaN after a short line."""
    lines = [filled(cells)[:200] for _, cells in data[:200]]
    page = np.full((len(lines), max(map(len, lines))), np.nan)
    for i, cells in enumerate(lines):
        page[i, : len(cells)] = list(map(_roughly, cells))
    return page


def _roughly(cell: str) -> float:
    if parts := parts_of(tidy(cell)):
        with suppress(ValueError):
            return float(parts.first.replace(",", "" if "." in parts.first else ".").replace(":", "."))
    return _UNREADABLE


def _along(page: Array) -> Array:
    return page[~np.isnan(page)]


def _rises(page: Array) -> bool:
    values = _along(page)
    return bool((values[1:] > values[:-1]).all())


def _is_sorted(page: Array) -> bool:
    values = _along(page)
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())


def _has_columns(page: Array) -> bool:
    """Whether the cells at some place in the line are of a kind: words, flags, an index, or another size."""
    if page.shape[1] == 1 or _is_sorted(page):
        return False
    sorted_down = page.shape[1] > 3 and _is_sorted(page.T)
    for j, place in enumerate(page.T):
        own, others = _along(place), _along(np.delete(page, j, axis=1))
        flags = own.size > 1 and set(own) <= {0, 1, _UNREADABLE} and (own.size > 2 or own.min() < 1)
        index = own.size > 2 and own[0] <= 1 and (np.diff(own) == 1).all()
        apart = own.size > 3 and (own.max() < others.min() or own.min() > others.max())
        if flags or index or (apart and not sorted_down):
            return True
    return False
