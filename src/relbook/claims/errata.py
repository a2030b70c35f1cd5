"""A source's errata, to keep open beside it."""

from collections import defaultdict
from html import escape
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from relbook.claims import cases, entries, listing, places
from relbook.claims.entries import Record
from relbook.claims.listing import Entry, Group
from relbook.claims.places import numbers
from relbook.claims.showing import show
from relbook.claims.verdicts import AGREEING

_CELLS_NAMED = 3
_MOST_OPEN = 40  # with more errors than this, each starts folded to one line


class Row(NamedTuple):
    """One numbered item of a claim, or what it checks at one location that has no number."""

    claim: Record
    item: str | None
    evidence: list[Record]

    @property
    def agrees(self) -> bool:
        return all(each["verdict"] in AGREEING for each in self.evidence)


def _rows(claim: Record) -> list[Row]:
    found = defaultdict(list)
    for each in claim["evidence"]:
        found[each["item"], each.get("location")].append(each)
    return [Row(claim, item, evidence) for (item, _), evidence in found.items()]


def in_order(claims: list[Record]) -> list[tuple[tuple[int, ...], Row]]:
    """The rows in the source's order, each with its section.

    A claim names the section of its first item. A later item may be pages on, so it goes wherever the
    item numbered before it went. What has no number follows the item that its location names, or
    else the row that was checked before it.
    """
    rows = [row for claim in claims for row in _rows(claim)]
    order: dict[int, tuple[tuple[int, ...], tuple[object, ...]]] = {}
    reached: dict[str, tuple[int, ...]] = defaultdict(tuple)
    for i in sorted((i for i, row in enumerate(rows) if row.item), key=lambda i: numbers(rows[i].item or "")):
        kind = (item := rows[i].item or "").partition(" ")[0]
        reached[kind] = max(reached[kind], numbers(rows[i].claim["section"]))
        order[i] = reached[kind], _rank(item)
    last: dict[tuple[int, ...], tuple[object, ...]] = {}
    for i, row in enumerate(rows):
        section, near = numbers(row.claim["section"]), places.mentioned(row.evidence[0].get("location", ""))
        order.setdefault(i, (section, (*_rank(near[0]), "after") if near else last.get(section, ())))
        last[order[i][0]] = order[i][1]
    return [(order[i][0], rows[i]) for i in sorted(order, key=lambda i: (order[i], i))]


def _rank(item: str) -> tuple[object, ...]:
    """Within a section, tables and figures come last."""
    return item.startswith(("table", "figure")), numbers(item)


def _disagreeing_cells(evidence: Record) -> str:
    cells = [row for row in evidence["values"] if not row["agrees"]]
    named = [
        f"{cases.typeset(row['at'])}: printed {entries.number(row['printed'])}, "
        f"recomputed {entries.number(row['reference'], 4)}"
        for row in cells[:_CELLS_NAMED]
    ]
    if len(cells) > _CELLS_NAMED:
        named.append(f"and {len(cells) - _CELLS_NAMED} more")
    listed = f" These disagree:</p><ul>{''.join(f'<li>{each}</li>' for each in named)}</ul>"
    return f"<p>{escape(evidence['summary'])}{listed if cells else '</p>'}"


def _right_form(evidence: Record, note: str) -> str:
    if evidence["kind"] != "table":
        return entries.forms(evidence) + entries.counter_example(evidence)
    title = "" if evidence["printed"] in note else evidence["printed"]
    return entries.forms(evidence | {"printed": title}) + _disagreeing_cells(evidence)


def _right_forms(rows: list[Row], note: str) -> str:
    """With subheadings, if there is more than one item or verdict to tell apart."""
    runs = [list(run) for row in rows for _, run in groupby(row.evidence, key=entries.verdict_name)]
    return "".join(
        entries.subheading(run) * (len(runs) > 1) + "".join(_right_form(each, note) for each in run)
        for run in runs
    )


def _item_anchor(item: str) -> str:
    return escape(item.replace(" ", "-"))


def _entry(rows: list[Row], taken: set[str]) -> Entry:
    """Neighbouring rows of one claim. It gets each anchor of theirs that is not ``taken``, and takes it."""
    claim, evidence = rows[0].claim, [each for row in rows for each in row.evidence]
    address = entries.anchor(claim["id"])
    anchors = dict.fromkeys([address, *(_item_anchor(row.item) for row in rows if row.item)])
    free = [anchor for anchor in anchors if anchor not in taken]
    taken.update(free)
    is_typical = rows[0].agrees == (claim["verdict"] in AGREEING)  # else the note is about other rows
    consequence = claim["consequence"] if is_typical else ""
    part = claim | {"evidence": evidence, "items": [row.item for row in rows if row.item]}
    if evidence[0] is not claim["evidence"][0] and all(map(places.items_at, evidence)):
        part["section"] = ""  # that is the first item's, and these may be in a later section
    note = entries.bare_note(claim) if is_typical else ""
    line = entries.line(part | {"consequence": consequence}, note)
    link = f'<a href="../{escape(claim["page"])}.html#{address}">See the evidence</a>'
    details = [
        *(f'<span id="{anchor}"></span>' for anchor in free if anchor != address),
        _right_forms(rows, note),
        entries.qualifications(part),
        entries.labelled("Effect on the conclusions:", consequence),
        f'<p class="download">{link} · <a href="#{address}">Link to this claim</a></p>',
    ]
    return Entry(claim, evidence, line, "".join(details), address if address in free else "")


def _groups(claims: list[Record], source: str, part: str) -> list[Group]:
    """The errors are made first, so that an anchor leads to an error if its claim or item has one."""
    placed, taken = in_order(claims), set[str]()
    found: dict[int, list[Entry]] = {max(section[:1], default=0): [] for section, _ in placed}
    for agrees in (False, True):
        rows = [(max(section[:1], default=0), row) for section, row in placed if row.agrees == agrees]
        for (number, _), run in groupby(rows, key=lambda each: (each[0], each[1].claim["id"])):
            found[number].append(_entry([row for _, row in run], taken))
    names = {number: f"{part} {number}" if number else "At the front" for number in found}
    return [
        Group(name.lower().replace(" ", "-"), name, places.title(source, number), found[number])
        for number, name in names.items()
    ]


def _index(claims: list[Record]) -> str:
    """A link to each numbered item, by which a reader can jump without scripts."""
    rows = [row for claim in claims for row in _rows(claim)]
    faulty = {row.item for row in rows if not row.agrees}
    links = defaultdict(list)
    for item in sorted({row.item for row in rows if row.item}, key=lambda item: (numbers(item), item)):
        kind, _, number = map(escape, places.spelt_out(item).partition(" "))
        text = f"<b>{number}</b>" if item in faulty else number
        links[kind].append(f'<a href="#{_item_anchor(item)}">{text}</a>')
    listed = "".join(f"<p>{kind.capitalize()}s: {' '.join(links[kind])}</p>" for kind in sorted(links))
    summary = "Index of numbered items, with the findings in bold"
    return f'<details class="index"><summary>{summary}</summary>{listed}</details>'


def show_consequences(claims: pd.DataFrame, source: str) -> None:
    """The count of each verdict, and the conclusions that change."""
    own, changes = claims[claims.source == source].to_dict("records"), defaultdict(list)
    for claim in sorted(own, key=lambda claim: numbers(claim["section"])):
        if claim["consequence"]:
            where = ", ".join(map(places.spelt_out, claim["items"])) or f"section {claim['section']}"
            changes[claim["consequence"]].append((where, entries.anchor(claim["id"])))
    listed = "".join(
        f"<li>{escape(text)} ("
        + "; ".join(f'<a href="#{anchor}">{escape(where)}</a>' for where, anchor in links)
        + ")</li>"
        for text, links in changes.items()
    )
    changed = f"<p><b>These findings change a conclusion:</b></p><ul>{listed}</ul>" if listed else ""
    show(f'<div class="ledger"><p>The book checks {entries.tally(own)}.</p>{changed}</div>')


def show_items(claims: pd.DataFrame, source: str, part: str = "Section") -> None:
    """Every item, under a heading for each ``part`` of the source, with the errors first."""
    own = claims[claims.source == source].to_dict("records")
    if not any(claim["evidence"] for claim in own):
        listed = "".join(f"<p>{entries.badge(each['verdict'])} {escape(each['id'])}</p>" for each in own)
        hint = "These are the committed verdicts. For the formulas, set claims_file to a build's claims.json."
        return show(f'<div class="ledger"><p>{hint}</p>{listed}</div>')
    groups = _groups(own, source, part)
    errors = sum(not entry.agrees for group in groups for entry in group.entries)
    listed = listing.html(groups, index=_index(own), open_errors=errors <= _MOST_OPEN)
    show(f'<div class="ledger errata">{listed}</div>')
