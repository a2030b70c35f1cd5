"""A claim and its evidence as HTML, from its record in ``claims.json``."""

import re
from collections import Counter
from collections.abc import Container
from html import escape
from typing import Any

from relbook.claims import cases, places
from relbook.claims.formulas.typesetting import LOST
from relbook.claims.verdicts import PRECEDENCE, Verdict

Record = dict[str, Any]

POSSIBLE_SCAN_ERROR = "possible scan error"

_MOST_LOCATIONS = 2  # named in a claim's title
_HEADINGS = {
    "at": "Case",
    "printed": "Printed",
    "corrected": "Corrected",
    "reference": "Reference",
    "effect": "Effect",
    "error": "Standard error",
    "tolerance": "Tolerance",
}
_OWN_HEADINGS = {
    "table": {"at": "Cell", "reference": "Recomputed"},
    "statement": {"printed": "Stated", "reference": "Found"},
}
_PRINTED_LABELS = {"statement": "The statement, in our words:", "table": "Values compared:"}


def anchor(claim_id: str) -> str:
    return escape(f"claim-{claim_id.replace('/', '-')}")


def verdict_name(judged: Record) -> str:
    """The verdict that readers see on a claim or its evidence. What is legible is not called unreadable."""
    evidence = judged.get("evidence", [judged])
    is_legible = evidence and not any(LOST in each["printed"] for each in evidence)
    return (
        POSSIBLE_SCAN_ERROR if judged["verdict"] == Verdict.UNREADABLE and is_legible else judged["verdict"]
    )


def badge(name: str) -> str:
    return f'<span class="verdict {name.replace(" ", "-")}">{name}</span>'


def verdict_names(evidence: list[Record]) -> list[str]:
    """The different verdicts that readers see on some evidence, with the gravest first."""
    ranked = sorted(evidence, key=lambda each: PRECEDENCE.index(each["verdict"]))
    return list(dict.fromkeys(map(verdict_name, ranked)))


def _badges(evidence: list[Record]) -> str:
    return " ".join(map(badge, verdict_names(evidence)))


def _remark(claim: Record) -> str:
    """A few words, if a verdict is weaker than it looks."""
    guessed = claim["assumptions"] and verdict_names(claim["evidence"])[:1] != [Verdict.CONDITIONAL]
    cautious = any(each["caveat"] for each in claim["evidence"])
    remark = "under assumed settings" if guessed else "with a caveat" if cautious else ""
    return remark and f' <span class="guessed">{remark}</span>'


def verdict(claim: Record) -> str:
    return badge(verdict_name(claim)) + _remark(claim)


def labelled(label: str, text: str) -> str:
    """A short paragraph, or nothing if there is no text."""
    return f"<p><b>{label}</b> {escape(text)}</p>" if text else ""


def formula(tex: str) -> str:
    """The page's script typesets it when it comes into view."""
    return f'<div class="formula">\\[{escape(tex)}\\]</div>'


def forms(evidence: Record) -> str:
    """What is printed, and what is right if that differs."""
    if evidence["kind"] == "formula":
        shown = (("Printed", evidence["printed"]), ("Corrected", evidence["corrected"]))
        both = "".join(f'<div class="form"><b>{label}</b>{formula(tex)}</div>' for label, tex in shown if tex)
    else:
        label = _PRINTED_LABELS.get(evidence["kind"], "What it shows:")
        both = labelled(label, evidence["printed"]) + labelled("Corrected:", evidence["corrected"])
    return both + labelled("Note on the transcription:", evidence["reading"])


def qualifications(claim: Record) -> str:
    """What a reader must know beside the verdict."""
    guesses = labelled("The book had to assume:", " ".join(claim["assumptions"]))
    caveats = dict.fromkeys(each["caveat"] for each in claim["evidence"])
    symbols = labelled("Notation:", claim.get("notation", ""))
    return symbols + guesses + labelled("Caveat:", " ".join(filter(None, caveats)))


def number(value: Any, digits: int = 6) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "not finite"
    if not isinstance(value, float):
        return cases.typeset(str(value))
    return re.sub(r"e\+?(-?)0*(\d+)", r" × 10<sup>\1\2</sup>", f"{value:.{digits}g}").replace("-", "−")


def values(evidence: Record) -> str:
    """The cases as a table, with those that disagree marked."""
    if not (rows := evidence["values"]):
        return ""
    names = _HEADINGS | _OWN_HEADINGS.get(evidence["kind"], {})
    columns = [column for column in names if column in rows[0] and column != "at"]
    head = "".join(f"<th>{names[column]}</th>" for column in ["at", *columns])
    head += "<th>Agrees as printed</th>" if "corrected" in columns else "<th>Agrees</th>"
    body = "".join(
        ("<tr>" if row["agrees"] else '<tr class="disagrees">')
        + f"<td>{cases.typeset(row['at'], evidence.get('symbols'))}</td>"
        + "".join(f"<td>{number(row[c], 2 if c in ('error', 'tolerance') else 6)}</td>" for c in columns)
        + f"<td>{'yes' if row['agrees'] else '✗ no'}</td></tr>"
        for row in rows
    )
    return f'<div class="values" tabindex="0"><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def counter_example(evidence: Record) -> str:
    """The case that speaks most against a statement."""
    against = [row for row in evidence["values"] if not row["agrees"]]
    if evidence["kind"] != "statement" or not against:
        return ""
    row = min(against, key=lambda row: (row.get("effect") or 0) / (row.get("error") or 1))
    if "effect" in row:
        error = f" ± {number(row['error'], 2)}" if row.get("error") else ""
        outcome = f"the margin in favour of the statement is {number(row['effect'], 3)}{error}"
    else:
        stated, found = number(row["printed"]), number(row["reference"])
        outcome = f"the statement predicts “{stated}”, but we find “{found}”"
    return f"<p><b>Counter-example:</b> {cases.typeset(row['at'])}. Here {outcome}.</p>"


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def subheading(evidence: list[Record]) -> str:
    """The name or location of one item, with the verdicts of the ``evidence`` on it."""
    first = evidence[0]
    name = places.spelt_out(first["item"] or "") or first.get("location") or f"unnumbered {first['kind']}"
    return f'<p class="item">{escape(_capitalised(name))} {_badges(evidence)}</p>'


def bare_note(claim: Record) -> str:
    """The note, less the summary of its evidence that it may end with."""
    return claim["note"].removesuffix("".join(each["summary"] for each in claim["evidence"][:1])).strip()


def _evidence(evidence: Record, alone: bool) -> str:
    title = "" if alone else subheading([evidence])
    route = labelled(
        "In this book:" if evidence["verdict"] == "illustrated" else "Checked by:", evidence["route"]
    )
    summary = "" if alone or not evidence["summary"] else f"<p>{escape(evidence['summary'])}</p>"
    parts = [title, forms(evidence), route, summary, counter_example(evidence), values(evidence)]
    return f'<div class="evidence">{"".join(parts)}</div>'


def place(claim: Record) -> str:
    """Where a claim is in its source: its numbered items, and then where the rest of it is."""
    source, section = claim["source"], claim["section"]
    numbered = ", ".join(places.paged(source, item) for item in claim["items"])
    locations = dict.fromkeys(filter(None, (each.get("location") for each in claim["evidence"])))
    if numbered and not locations:
        return numbered
    located = (
        "; ".join(locations) if len(locations) <= _MOST_LOCATIONS else f"{len(locations)} unnumbered items"
    )
    within = ": ".join(filter(None, [section and places.paged(source, f"section {section}"), located]))
    return "; ".join(filter(None, [numbered, within]))


def line(claim: Record, note: str, link: str = "") -> str:
    """A claim in a list: its verdicts, its place, which may be a ``link``, and a ``note``."""
    where = escape(_capitalised(place(claim) or claim["id"].partition("/")[2]))
    where = f'<a href="{link}">{where}</a>' if link else where
    verdicts = _badges(claim["evidence"]) or badge(claim["verdict"])
    changes = ' <span class="changes">changes a conclusion</span>' if claim["consequence"] else ""
    return f'<b>{where}</b> {verdicts}{_remark(claim)}{changes} <span class="note">{escape(note)}</span>'


def body(claim: Record, on_page: Container[str]) -> str:
    """A claim's note and evidence. It can link to the claims whose ids are ``on_page``."""
    link = escape(claim["inherits"].partition("/")[2])
    if claim["inherits"] in on_page:
        link = f'<a href="#{anchor(claim["inherits"])}">{link}</a>'
    inherited = f"<p>This step is itself correct, but it inherits the error in the claim {link}.</p>"
    return (
        f"<p>{escape(claim['note'])}</p>{qualifications(claim)}"
        + (inherited if claim["inherits"] else "")
        + labelled("Effect on the conclusions:", claim["consequence"])
        + "".join(_evidence(each, len(claim["evidence"]) == 1) for each in claim["evidence"])
    )


def entry(claim: Record, on_page: Container[str] = ()) -> str:
    """A claim folded under its verdict, at its own address."""
    name, address = escape(claim["id"].partition("/")[2]), anchor(claim["id"])
    paste = (
        f"<p><b>To recompute it:</b></p><pre>{escape(claim['recompute'])}</pre>" if claim["recompute"] else ""
    )
    return (
        f'<details class="claim" id="{address}">'
        f"<summary>{verdict(claim)} {name} <small>{escape(place(claim))}</small></summary>"
        f"{body(claim, on_page)}{paste}"
        f'<p class="download"><a href="#{address}">Link to this claim</a></p></details>'
    )


def tally(claims: list[Record]) -> str:
    counts = Counter(map(verdict_name, claims))
    listed = ", ".join(
        f"{n} {name}" + "s" * (name == POSSIBLE_SCAN_ERROR and n > 1) for name, n in counts.most_common()
    )
    return f"{counts.total()} claims: {listed}" + " (too few replications to judge)" * ("undecided" in counts)


def ledger(claims: list[Record]) -> str:
    """All of a page's claims. The PDF leaves them out, as it has the errata."""
    summary, ids = tally(claims), {claim["id"] for claim in claims}
    listed = "".join(entry(claim, ids) for claim in claims)
    return f'<div class="ledger"><p>{summary}.</p><div class="screen-only">{listed}</div></div>'
