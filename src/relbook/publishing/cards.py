"""Claims as HTML: a card where each is checked, and a table of many."""

from collections import Counter
from collections.abc import Callable, Sequence

from . import markup
from .ledger import VERDICTS, Claim


def badge(verdict: str | None) -> str:
    """A verdict in its colour."""
    meaning = markup.text(VERDICTS.get(verdict or "", "Too few replications to judge."))
    return f'<span class="rb-verdict rb-{verdict}" title="{meaning}">{verdict or "not judged"}</span>'


def card(claim: Claim) -> str:
    """One line with the verdict, which unfolds to the evidence."""
    items = f' <span class="rb-items">{_items(claim)}</span>' if claim.items else ""
    line = f"{_badge_of(claim)} <span>{markup.text(claim.title)}{items}</span>"
    parts = [markup.text(claim.note), _evidence(claim), f'<a href="#{claim.anchor}">{claim.id}</a>']
    body = "".join(f"<p>{part}</p>" for part in parts if part)
    return f'<details class="rb-claim" id="{claim.anchor}"><summary>{line}</summary>{body}</details>'


def listing(claims: Sequence[Claim], href: Callable[[Claim], str]) -> str:
    """A table of ``claims``, each linked to the place that checks it."""
    rows = "".join(
        f'<tr data-source="{claim.source}" data-verdict="{claim.verdict}"><td>{_badge_of(claim)}</td>'
        f'<td><a href="{href(claim)}">{markup.text(claim.title)}</a></td><td>{_items(claim)}</td></tr>'
        for claim in claims
    )
    head = "".join(f'<th scope="col">{name}</th>' for name in ["Verdict", "Claim", "In the source"])
    return f'<table class="rb-ledger"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'


def tally(claims: Sequence[Claim]) -> str:
    """Such as "5 claims: 3 reproduced, 2 corrected"."""
    counts = Counter(claim.verdict if claim.judged else "not judged" for claim in claims)
    parts = [f"{counts[verdict]} {verdict}" for verdict in [*VERDICTS, "not judged"] if counts[verdict]]
    return f"{len(claims)} claim{'s' * (len(claims) != 1)}: {', '.join(parts)}"


def _badge_of(claim: Claim) -> str:
    return badge(claim.verdict if claim.judged else None)


def _items(claim: Claim) -> str:
    """The items, each kind named once: "eq 2.1, 2.2; table 1"."""
    kinds: dict[str, list[str]] = {}
    for kind, number in map(str.split, claim.items):
        kinds.setdefault(kind, []).append(number)
    return "; ".join(f"{kind} {', '.join(numbers)}" for kind, numbers in kinds.items())


def _evidence(claim: Claim) -> str:
    values = {name: getattr(claim, name) for name in ["printed", "recomputed", "corrected"]}
    shown = ", ".join(f"{name} {value:.6g}" for name, value in values.items() if value is not None)
    if not shown:
        return f"Holds in {claim.agreeing} of {claim.compared} cases." if claim.compared > 1 else ""
    if claim.tolerance is not None:
        shown += f"; tolerance {claim.tolerance:.2g}"
    if claim.compared > 1:
        return f"{claim.agreeing} of {claim.compared} values agree. The furthest apart: {shown}."
    return f"{shown.capitalize()}."
