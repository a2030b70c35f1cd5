"""Where an item is in its source: its name, its section, and its page if the source's contents give one."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

import pandas as pd

from relbook.paths import DATA

_MENTION = re.compile(
    r"\b(eq|table|figure|theorem|lemma|proposition|remark|example)(?:uation)?s? "
    r"((?:\d+(?:\.\d+)*(?:, | and | to )?)+)",
    re.IGNORECASE,
)


@cache
def _contents(source: str) -> pd.DataFrame:
    table = pd.read_csv(DATA / "contents.csv", dtype=str, keep_default_na=False)
    return table[table.source == source].set_index("part")


def numbers(text: str) -> tuple[int, ...]:
    """The numbers in a name, by which it sorts."""
    return tuple(map(int, re.findall(r"\d+", text)))


def spelt_out(item: str) -> str:
    return re.sub("^eq ", "equation ", item)


def mentioned(location: str) -> list[str]:
    """The numbered items that a location names.

    >>> mentioned("the display between equations 3.9 and 3.10, above Table 2")
    ['eq 3.9', 'eq 3.10', 'table 2']
    """
    return [
        f"{kind.lower()} {number}"
        for kind, listed in _MENTION.findall(location)
        for number in re.findall(r"\d+(?:\.\d+)*", listed)
    ]


def items_at(evidence: Mapping[str, Any]) -> list[str]:
    """The numbers that lead to some evidence: its own item, or those that its location names."""
    return [evidence["item"]] if evidence["item"] else mentioned(evidence.get("location", ""))


def title(source: str, section: int) -> str:
    """The title of a top-level section, or nothing if it is not on record."""
    return _contents(source).title.get(f"section {section}", "")


def paged(source: str, part: str) -> str:
    """A section or an item, with its pages if they are on record. A section runs on to the next one's page.

    >>> paged("bathtub", "section 5.2"), paged("bathtub", "table 5.3"), paged("standby", "eq 4")
    ('section 5.2 (pp. 130–142)', 'table 5.3 (p. 151)', 'equation 4')
    """
    pages = _contents(source).page
    if not (first := pages.get(part)):
        return spelt_out(part)
    last = first
    if part.startswith("section "):
        later = pages[part:].drop(part).items()
        following = (page for name, page in later if re.match("section ", name) and f"{part}." not in name)
        last = next(following, first)
    return f"{part} (p. {first})" if last == first else f"{part} (pp. {first}–{last})"
