"""A long list of findings: under each heading the errors come first, and what agrees is folded.

The list is complete without scripts. ``claims.js`` reveals its filters and makes them work.
"""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

from relbook.claims import entries, places
from relbook.claims.entries import Record
from relbook.claims.verdicts import AGREEING


class Entry(NamedTuple):
    """A line of the list: some or all of a claim's ``evidence``. It opens to its ``details``, if any."""

    claim: Record
    evidence: list[Record]
    line: str
    details: str = ""
    anchor: str = ""

    @property
    def verdicts(self) -> list[str]:
        """As the reader sees them."""
        return entries.verdict_names(self.evidence) or [self.claim["verdict"]]

    @property
    def agrees(self) -> bool:
        return set(self.verdicts) <= AGREEING


class Group(NamedTuple):
    """The entries under one heading. The links at the head of the list use its short ``name``."""

    anchor: str
    name: str
    title: str
    entries: list[Entry]


def _entry(entry: Entry, is_open: bool) -> str:
    items = [item for each in entry.evidence for item in places.items_at(each)]
    data = {
        "id": entry.anchor,
        "data-source": entry.claim["source"],
        "data-verdict": "|".join(entry.verdicts),
        "data-items": "|".join(dict.fromkeys(items)),
        "data-section": entry.claim["section"],
    }
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in data.items() if value)
    if not entry.details:
        return f'<div class="entry"{attributes}>{entry.line}</div>'
    details = f'<div class="screen-only">{entry.details}</div>' if entry.agrees else entry.details
    fold = f'<details class="entry"{attributes}{" open" * is_open}>'
    return f"{fold}<summary>{entry.line}</summary>{details}</details>"


def _findings(group: Group) -> str:
    count = len({each.claim["id"] for each in group.entries if not each.agrees})
    return f"{count or 'no'} finding" + "s" * (count != 1)


def _group(group: Group, open_errors: bool) -> str:
    errors = "".join(_entry(each, open_errors) for each in group.entries if not each.agrees)
    agreeing = [_entry(each, False) for each in group.entries if each.agrees]
    summary = f"<summary>Items that agree, or have nothing to check (<span>{len(agreeing)}</span>)</summary>"
    fold = f'<details class="agreeing">{summary}{"".join(agreeing)}</details>'
    heading = escape(": ".join(filter(None, [group.name, group.title])))
    return (
        f'<div class="group"><h3 id="{escape(group.anchor)}">{heading}</h3>'
        f"{errors}{fold if agreeing else ''}</div>"
    )


def _menu(name: str, options: Mapping[str, str]) -> str:
    listed = "".join(
        f'<option value="{escape(key)}">{escape(text)}</option>' for key, text in options.items()
    )
    select = f'<select name="{name}"><option value="">all</option>{listed}</select>'
    return f"<label><span>{name.capitalize()}</span>{select}</label>"


def _filters(listed: list[Entry], sources: Mapping[str, str]) -> str:
    evidence = [each for entry in listed for each in entry.evidence]
    verdicts = entries.verdict_names(evidence) or sorted({entry.claim["verdict"] for entry in listed})
    equations = (each["item"] for each in evidence if (each["item"] or "").startswith("eq "))
    example = escape(places.spelt_out(next(equations, "eq 1")))
    buttons = (
        '<span><button type="button" name="unfold">Open all</button> '
        '<button type="button" name="fold">Close all</button></span>'
    )
    return (
        '<form class="filters" role="search" hidden><label><span>Go to a number, or search the text</span>'
        f'<input type="search" name="query" placeholder="{example}" autocomplete="off"></label>'
        + (_menu("source", sources) if sources else "")
        + _menu("verdict", {name: name for name in verdicts})
        + f"{buttons}<output></output></form>"
    )


def html(
    groups: Sequence[Group],
    *,
    sources: Mapping[str, str] | None = None,
    index: str = "",
    open_errors: bool = False,
) -> str:
    """The list, after its filters, links to its headings, and any ``index``.

    ``sources`` has the names by key, if the reader is to choose among several.
    """
    links = "".join(
        f'<li><a href="#{escape(group.anchor)}">{escape(group.name)}</a> ({_findings(group)})</li>'
        for group in groups
    )
    return (
        f'<div class="listing">{_filters([e for group in groups for e in group.entries], sources or {})}'
        f'<div class="contents screen-only"><ul>{links}</ul>{index}</div>'
        f"{''.join(_group(group, open_errors) for group in groups)}</div>"
    )
