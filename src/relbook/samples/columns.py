"""Finding a sheet's header, and what each of its columns means."""

import re
import unicodedata

from relbook.samples.cells import Column, is_number, tidy
from relbook.samples.files import InputError, Row

# A name takes the first role whose pattern it matches whole.
_ROLES = {
    "left_truncation": r"left trunc\w*|trunc\w* left|entry( time| age)?|(time|age) (at|of) entry",
    "right_truncation": r"right trunc\w*|trunc\w* right",
    "lower": r"(time )?(lower|left|from|start)( time| bound| limit)?|last inspection",
    "upper": r"(time )?(upper|right|to|end|stop)( time| bound| limit)?",
    "removals": r"(\w+ ){0,2}(removals?|removed|withdrawn|withdrawals?)",
    "count": (
        r"counts?|freq(uency)?|qty|quantity|n|weights?|(n|no|num|number) (of )?(units|items)"
        r"|number in state|units"
    ),
    "event": (
        r"(is |has )?(events?|fail(ed|ure|ures)?|dead|death|died|observed|broken|uncensored"
        r"|not censored)( flag| indicator| observed)?"
    ),
    "censored": (
        r"(is )?(right )?(censored|suspended|suspensions?|survived|(still )?running|alive"
        r"|run ?out)( flag| indicator)?"
    ),
    "time": (
        r"t|x|(.* )?(times?|ttf|life|lives|lifetimes?|age|duration|hours?|hrs|minutes|days|weeks"
        r"|months|years|cycles|km|miles|mileage|distance|strengths?|stress(es)?|loads?|values?)( .*)?"
    ),
    "flag": r"(.* )?(status|state|flag|cens|censor|censoring|indicator|outcome|delta|f s|f or s)( .*)?",
}
_NOT_A_NAME = re.compile(
    r"n/?a|nan|null|none|missing|inf|[-?.]+|#.*[!?]|#n/a|[<>~]=? ?\d.*|[-+]?[\d.,]+\S*( \w{1,6})?",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[(\[].*[)\]]|h|s|min|[kMG]?Pa|k?N|psi|ksi|-?")
_SUMMARY = {"total", "sum", "mean", "average", "median", "sd", "std", "stdev"}


def plain_name(name: str) -> str:
    """A name without its letter case, punctuation or bracketed unit."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", name))
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", "", spaced).casefold()))


def role_of(name: str) -> str | None:
    plain = plain_name(name)
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, plain)), None)


def columns_of(rows: list[Row], separator: str) -> tuple[list[Column], list[str]]:
    """A sheet's columns, and notes on the rows that are not data."""
    if not rows:
        raise InputError("the file is empty")
    at = _header_position(rows)
    start = (
        next((i for i, row in enumerate(rows) if not row[1][0].startswith("#")), 0) if at is None else at + 1
    )
    if at is not None and start < len(rows) and all(_UNIT.fullmatch(cell.strip()) for cell in rows[start][1]):
        start += any(cell.strip(" -") for cell in rows[start][1])
    comments = {number for number, cells in rows[start:] if cells[0].startswith("# ")}
    data = [row for row in rows[start:] if row[0] not in comments] if comments else rows[start:]
    if not data:
        raise InputError("there are no rows of data")
    skipped = sorted({number for i, (number, _) in enumerate(rows[:start]) if i != at} | comments)
    notes = [f"row {', '.join(map(str, skipped[:9]))} taken as a title, unit or comment"] if skipped else []
    if empty := data[-1][0] - data[0][0] + 1 - len(data) - len(comments):
        notes.append(f"{empty} empty row{'s' * (empty > 1)} passed over")
    if at is None or (_width(rows[at][1]) == 1 and len(data) == 1):
        return [_bare_list(data, separator)], notes
    return _table(rows[at][1], data), notes


def _width(cells: list[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _header_position(rows: list[Row]) -> int | None:
    """The row of words above the data that looks most like a header."""
    candidates, numbers_seen = [], False
    for i, (_, cells) in enumerate(rows[:50]):
        filled = [cell.strip() for cell in cells if cell.strip()]
        numbers = sum(map(is_number, filled))
        if numbers == len(filled):
            break
        roles = [role_of(cell) for cell in filled if len(plain_name(cell).split()) < 4]
        known = sum(map(bool, roles)) + ("time" in roles)
        bad_value = len(filled) == 1 and _NOT_A_NAME.fullmatch(filled[0])  # and so no name
        if not numbers and (known or not (numbers_seen or bad_value)):
            candidates.append((len(filled), known, i))
        numbers_seen |= numbers > 0
    return max(candidates)[-1] if candidates else None


def _bare_list(data: list[Row], separator: str) -> Column:
    """Numbers with no header: a column, a row, or a list that wraps over lines."""
    widths = [_width(cells) for _, cells in data]
    continued = (
        separator == "," and all(not cells[-1].strip() for _, cells in data[:-1]) and data[-1][1][-1].strip()
    )
    if len(data) > 1 and max(widths) > 1 and not (continued or (widths[0] > 3 and len(set(widths)) > 1)):
        row = data[widths.index(max(widths))][0]
        raise InputError("there are several columns but no header; add one such as 'time,event'", row)
    found = [(number, cell) for number, cells in data for cell in cells if cell.strip()]
    return Column("values", [cell for _, cell in found], [number for number, _ in found])


def _table(header: list[str], data: list[Row]) -> list[Column]:
    numbers, size = [number for number, _ in data], max(i for i, name in enumerate(header, 1) if name.strip())
    for number, cells in data:
        if len(cells) > size and "".join(cells[size:]).strip():
            raise InputError(
                "this row has more cells than the header; check its separators and decimal marks", number
            )
    columns = [
        Column(
            tidy(name) or f"column {i + 1}",
            [cells[i] if i < len(cells) else "" for _, cells in data],
            numbers,
        )
        for i, name in enumerate(header[:size])
    ]
    for column in columns:
        last = Column(column.name, column.cells[-5:], numbers[-5:])
        last.refuse(
            [plain_name(cell) in _SUMMARY for cell in last.cells], "marks a summary row; delete that row"
        )
    return [
        column
        for column, name in zip(columns, header, strict=False)
        if name.strip() or "".join(column.cells).strip()
    ]
