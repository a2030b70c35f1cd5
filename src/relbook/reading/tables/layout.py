"""From the rows of a file to named columns."""

import re
from collections.abc import Collection
from dataclasses import replace

from relbook.reading.account import Account, InputError, listed
from relbook.reading.cells.column import Column, tidy
from relbook.reading.cells.measures import is_value
from relbook.reading.names import POSITION
from relbook.reading.tables.boxes import without_box
from relbook.reading.tables.grid import Grid, Row, filled
from relbook.reading.tables.header import header_position, is_comment
from relbook.reading.tables.lists import bare_list, is_titled_list
from relbook.reading.tables.pages import without_page_breaks
from relbook.reading.tables.sections import headings_in, stacked

_FOOTNOTE = re.compile(
    r"(notes?\W+)?\W?[+*>]\W.*(censor|suspen|surviv|running|not fail|run-?out).*", re.IGNORECASE
)


def columns_of(grid: Grid, wanted: Collection[str], account: Account) -> list[Column]:
    if not grid.rows:
        raise InputError("the file is empty")
    if not (headings := headings_in(grid.rows, grid.separator)):
        return _one_table(grid, wanted, account)
    columns = stacked(
        grid.rows,
        headings,
        grid.separator,
        lambda rows: _one_table(replace(grid, rows=rows), wanted, account),
        account,
    )
    account.conventions[:] = dict.fromkeys(account.conventions)  # the lists share their titles
    return columns


def _one_table(grid: Grid, wanted: Collection[str], account: Account) -> list[Column]:
    rows = without_box(grid.rows, account)
    at = header_position(rows, wanted)
    start = next((i for i, row in enumerate(rows) if not _is_title(row[1])), 0) if at is None else at + 1
    above = [row for i, row in enumerate(rows[:start]) if i != at]
    data, comments = _without_comments(rows[start:], grid.text)
    if not data:
        raise InputError("there are no rows of data")
    if skipped := [number for number, _ in above + comments]:
        account.conventions.append(f"row {listed(skipped)} taken as a title or comment")
    if grid.prose.strip():
        account.conventions.append("the text around the table passed over")
    first, last = data[0][0], data[-1][0]
    if empty := last - first + 1 - len(data) - sum(first < number < last for number, _ in comments):
        account.conventions.append(f"{empty} empty row{'s' * (empty > 1)} passed over")
    if at is None:
        return _without_header("values", data, grid.separator, wanted, account)
    header = rows[at][1]
    if not (data := without_page_breaks(header, above, data, grid, account)):
        raise InputError("there are no rows of data")
    if is_titled_list(header, data, grid.separator):
        return _without_header(" ".join(filled(header)), data, grid.separator, wanted, account)
    if grid.separator == " " and (short := [number for number, cells in data if len(cells) != len(header)]):
        raise InputError(
            "this row and the header have different numbers of words; separate columns by commas", short[0]
        )
    return _table(header, data, " ".join([grid.prose, *(cell for _, cells in above for cell in cells)]))


def _without_header(
    title: str, data: list[Row], separator: str, wanted: Collection[str], account: Account
) -> list[Column]:
    """One list, or columns that are named by their positions."""
    if not any(map(POSITION.fullmatch, wanted)) and (column := bare_list(title, data, separator, account)):
        return [column]
    width = max(len(cells) for _, cells in data)
    if separator == " " and (short := [number for number, cells in data if len(cells) < width]):
        raise InputError(
            "there are several columns but no header, and this row is short; separate columns by commas, or "
            "if this is one list, put each number on a line of its own",
            short[0],
        )
    account.has_header = False
    return _table([""] * width, data, "")


def _is_title(cells: list[str]) -> bool:
    """A comment, or prose that holds a number, such as "Table 2. Lives of 20 coils"."""
    words = filled(cells)
    is_prose = len(words) > 3 and not is_value(words[0]) and 2 * sum(map(is_value, words)) < len(words)
    return is_prose or cells[0].startswith("#")


def _without_comments(rows: list[Row], text: str | None) -> tuple[list[Row], list[Row]]:
    """The data, and the comments. A spreadsheet's ###### is a number too wide to show, not a comment."""
    comments = [
        row
        for row in (rows if text is None or "#" in text else [])
        if row[1][0][:1] == "#" and is_comment(row[1]) and not re.fullmatch("###+", row[1][0])
    ]
    if rows and _FOOTNOTE.fullmatch(last := " ".join(filled(rows[-1][1]))) and not re.search(r"\d", last):
        comments.append(rows[-1])
    numbers = {number for number, _ in comments}
    return [row for row in rows if row[0] not in numbers] if numbers else rows, comments


def _table(header: list[str], data: list[Row], remarks: str) -> list[Column]:
    size = max((i for i, name in enumerate(header, 1) if name.strip()), default=len(header))
    numbers, rows = [number for number, _ in data], [cells for _, cells in data]
    if set(map(len, rows)) != {size}:
        for number, cells in data:
            if extra := filled(cells[size:]):
                raise InputError(
                    f"this row has more cells than the header; give {extra[0][:60]!r} a column with a name, "
                    "or check the separators and decimal marks",
                    number,
                )
        rows = [cells + [""] * (size - len(cells)) if len(cells) < size else cells for cells in rows]
    columns = [
        Column(tidy(name) or f"column {i + 1}", [cells[i] for cells in rows], numbers, remarks)
        for i, name in enumerate(header[:size])
    ]
    return [c for c, name in zip(columns, header, strict=False) if name.strip() or "".join(c.cells).strip()]
