"""A claim and its evidence as HTML, from its record in ``claims.json``."""

from collections import Counter
from collections.abc import Container, Iterable
from html import escape
from typing import Any

Record = dict[str, Any]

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


def anchor(claim_id: str) -> str:
    return escape(f"claim-{claim_id.replace('/', '-')}")


def badge(name: str) -> str:
    return f'<span class="verdict {name}">{name}</span>'


def verdict(claim: Record) -> str:
    """A claim's badge, and a word if its verdict is weaker than that suggests."""
    guessed = claim["assumptions"] and claim["verdict"] != "conditional"
    cautious = any(each["caveat"] for each in claim["evidence"])
    remark = "under guessed settings" if guessed else "with a caveat" if cautious else ""
    return badge(claim["verdict"]) + (remark and f' <span class="guessed">{remark}</span>')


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
        label = {"statement": "Stated, in our words:", "table": "Compared:"}.get(evidence["kind"], "Shows:")
        both = labelled(label, evidence["printed"]) + labelled("Corrected:", evidence["corrected"])
    where = labelled("Where:", evidence.get("location", ""))
    return where + both + labelled("Reading the scan:", evidence["reading"])


def qualifications(claim: Record) -> str:
    """What a reader must know beside the verdict."""
    guesses = labelled("The book had to assume:", " ".join(claim["assumptions"]))
    caveats = dict.fromkeys(each["caveat"] for each in claim["evidence"])
    symbols = labelled("Notation:", claim.get("notation", ""))
    return symbols + guesses + labelled("Take care:", " ".join(filter(None, caveats)))


def number(value: Any, digits: int = 6) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None:
        return "not finite"
    return f"{value:.{digits}g}".replace("-", "−") if isinstance(value, float) else escape(str(value))


def values(evidence: Record) -> str:
    """The cases as a table, with those that disagree marked."""
    if not (rows := evidence["values"]):
        return ""
    names = _HEADINGS | _OWN_HEADINGS.get(evidence["kind"], {})
    columns = [column for column in names if column in rows[0]]
    head = "".join(f"<th>{names[column]}</th>" for column in columns)
    head += "<th>Agrees as printed</th>" if "corrected" in columns else "<th>Agrees</th>"
    body = "".join(
        ("<tr>" if row["agrees"] else '<tr class="disagrees">')
        + "".join(f"<td>{number(row[c], 2 if c in ('error', 'tolerance') else 6)}</td>" for c in columns)
        + f"<td>{'yes' if row['agrees'] else '✗ no'}</td></tr>"
        for row in rows
    )
    return f'<div class="values"><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def counter_example(evidence: Record) -> str:
    """The case that speaks most against a statement."""
    against = [row for row in evidence["values"] if not row["agrees"]]
    if evidence["kind"] != "statement" or not against:
        return ""
    row = min(against, key=lambda row: (row.get("effect") or 0) / (row.get("error") or 1))
    if "effect" in row:
        error = f" ± {number(row['error'], 2)}" if row.get("error") else ""
        outcome = f"the effect is {number(row['effect'], 3)}{error}"
    else:
        outcome = f"stated {number(row['printed'])}, found {number(row['reference'])}"
    return f"<p><b>Counter-example:</b> {escape(row['at'])}: {outcome}.</p>"


def titled(item: str) -> str:
    return item.replace("eq ", "equation ").capitalize()


def bare_note(claim: Record) -> str:
    """The note, less the summary of its evidence that it may end with."""
    return claim["note"].removesuffix(claim["evidence"][0]["summary"]).strip()


def _evidence(evidence: Record, alone: bool) -> str:
    name = titled(evidence["item"] or f"unnumbered {evidence['kind']}")
    title = "" if alone else f'<p class="item">{escape(name)} {badge(evidence["verdict"])}</p>'
    route = labelled(
        "In this book:" if evidence["verdict"] == "illustrated" else "Checked by:", evidence["route"]
    )
    summary = "" if alone or not evidence["summary"] else f"<p>{escape(evidence['summary'])}</p>"
    parts = [title, forms(evidence), route, summary, counter_example(evidence), values(evidence)]
    return f'<div class="evidence">{"".join(parts)}</div>'


def place(claim: Record) -> str:
    """Where a claim is in its source."""
    return ", ".join(claim["items"]) or (claim["section"] and f"section {claim['section']}")


def body(claim: Record, on_page: Container[str]) -> str:
    """A claim's note and evidence. It can link to the claims whose ids are ``on_page``."""
    link = escape(claim["inherits"].partition("/")[2])
    if claim["inherits"] in on_page:
        link = f'<a href="#{anchor(claim["inherits"])}">{link}</a>'
    inherited = f"<p>Its own step is right, but it carries on the slip in the claim {link}.</p>"
    return (
        f"<p>{escape(claim['note'])}</p>{qualifications(claim)}"
        + (inherited if claim["inherits"] else "")
        + labelled("This changes a conclusion:", claim["consequence"])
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


def tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    listed = ", ".join(f"{n} {name}" for name, n in counts.most_common())
    return f"{counts.total()} claims: {listed}" + " (too few replications to judge)" * ("undecided" in counts)


def ledger(claims: list[Record]) -> str:
    """All of a page's claims. The PDF leaves them out, as it has the errata."""
    summary, ids = tally(claim["verdict"] for claim in claims), {claim["id"] for claim in claims}
    listed = "".join(entry(claim, ids) for claim in claims)
    return f'<div class="ledger"><p>{summary}.</p><div class="screen-only">{listed}</div></div>'
