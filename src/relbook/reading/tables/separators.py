"""Which mark separates the cells of a text file."""

import re

from relbook.reading.account import InputError
from relbook.reading.cells.measures import is_value, parts_of
from relbook.reading.cells.numbers import is_number
from relbook.reading.cells.units import is_unit
from relbook.reading.names import role_of

_COMMA_NUMBER = re.compile(r"-?(\d+|\d{1,3}([. \xa0]\d{3})+)(,\d+([eE][+-]?\d+)?)?")


def separator_of(lines: list[str], decimal: str | None) -> str:
    """The mark that sets a value apart in the most lines. A tab stands for a single column."""
    lines = [re.sub(r'"([^"]*)"', _unquoted, line).strip(" \xa0") for line in lines if line.strip()]
    lines = [line for line in lines if line[0] != "#"] or lines
    one_word_on_top = bool(lines) and (is_value(lines[0]) or not re.search(r"[\s,;|]", lines[0]))
    lines = [_bare(line, one_word_on_top) for line in lines]

    def numbered(mark: str) -> int:
        found = [line for line in lines if any(is_value(cell.removeprefix("=")) for cell in line.split(mark))]
        split = [line.split(mark) for line in found if mark in line]
        # One title such as "10 pumps, site A" does not make a separator, but one row such as "10,1" does.
        return (
            len(found)
            if 2 * len(split) > len(found) or any(any(map(is_number, cells)) for cells in split)
            else 0
        )

    counts = {mark: numbered(mark) for mark in "\t;|,"}
    mark = max(counts, key=counts.__getitem__)
    data = [line for line in lines if re.fullmatch(r"[\d\s.,eE+\-\u2212]*\d[\s,]*", line)]
    above = lines[lines.index(data[0]) - 1] if data and lines[0] != data[0] else ""
    if mark == "," and counts[mark] and data and lines[-1] == data[-1]:
        if " " in data[0] and all(re.fullmatch(r"\d+,\d+( +\d+(,\d+)?)*", line) for line in data):
            return " "
        if _has_decimal_commas(data, above, decimal):
            return "\t"
    if counts[mark] and 2 * counts[mark] >= numbered(" "):
        return mark
    grouped = (
        above and " " not in above and all(re.fullmatch(r"\d{1,3}( \d{3})*(\.\d+)?", line) for line in data)
    )
    if grouped and len(data) > 1 and all(line.count(" ") > 1 for line in data[:-1]):
        grouped = any(re.search(r"^\d\d? | 0", line) for line in data)  # else 230 450 610 is three numbers
    spaced = sum(" " in line for line in data or lines[-20:])
    return " " if 2 * spaced >= len(data or lines[-20:]) and not grouped else "\t"


def _has_decimal_commas(data: list[str], above: str, decimal: str | None) -> bool:
    """Whether lines such as 12,5 are one column."""
    _, comma, rest = above.partition(",")
    unit = rest.strip() if rest.startswith(" ") else ""  # as in "Strength, MPa"
    one_name = not comma or (is_unit(unit) and (unit == "N" or not role_of(unit)))
    if not (all(map(_COMMA_NUMBER.fullmatch, data)) and (one_name or decimal == ",")):
        return False
    if above or decimal == "," or any(re.search(r",0\d|^[^,]*$", line) for line in data):
        return True
    if decimal == ".":
        return False
    raise InputError(
        f"{data[0]!r} could be one number with a decimal comma, or two columns",
        choices={"it is one number": {"decimal": ","}, "it is two columns": {"decimal": "."}},
    )


def _bare(line: str, any_word: bool) -> str:
    """A line without survivors' marks, and without its unit if it holds just one measure."""
    line = re.sub(r"[<>≤≥]=? ?(?=\d)|(?<=\d) ?[+*](?=$|[,;])|(?<=\d)[+*](?=\s)", "", line)
    if not (parts := parts_of(line)) or parts.second:
        return line
    if ":" in parts.first:
        return "0"
    has_unit = parts.word and (
        any_word or parts.word in ("h", "d") or (len(parts.word) > 1 and is_unit(parts.word))
    )
    return parts.first if has_unit else line


def _unquoted(quoted: re.Match[str]) -> str:
    """A stand-in for a quoted cell, inside which no mark separates."""
    return "0" if is_value(quoted[1]) else "text"
