"""The claims ledger: each printed result, with a verdict that follows from its evidence."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from relbook.claims import entries
from relbook.claims.equations import Equation
from relbook.claims.evidence import Comparison, Evidence
from relbook.claims.shorthands import Shorthands
from relbook.claims.verdicts import PRECEDENCE, Verdict, VerdictError


@dataclass(frozen=True, repr=False)
class Claim:
    """One entry of ``claims.json``. Its three numbers are those of the value that agrees least."""

    id: str
    source: str
    items: list[str]
    verdict: Verdict
    printed: float | None
    recomputed: float | None
    tolerance: float | None
    note: str
    check: str  # the function that made it; empty for a notebook's own cell
    section: str
    assumptions: list[str]
    consequence: str
    inherits: str
    evidence: list[Evidence]
    recompute: str  # lines to paste
    notation: str = ""

    def as_json(self) -> dict[str, Any]:
        record = asdict(self)
        for each in record["evidence"]:
            del each["worst"]
        return record

    def __repr__(self) -> str:
        lines = [f"{self.id}: {self.verdict}", self.note, *(f"Assumed: {each}" for each in self.assumptions)]
        for each in self.evidence:
            lines += ["", f"{each.item or each.kind}: {each.verdict}. {each.route}"]
            lines += [pd.DataFrame(each.values).to_string(index=False)] if each.values else []
        return "\n".join(lines)


def _located(evidence: list[Evidence], location: str | Sequence[str]) -> list[Evidence]:
    unnumbered = sum(each.item is None for each in evidence)
    phrases = [location] * unnumbered if isinstance(location, str) else location
    if len(phrases) != unnumbered:
        raise VerdictError(f"there are {len(phrases)} locations for {unnumbered} unnumbered comparisons")
    remaining = iter(phrases)
    return [replace(each, location=next(remaining)) if each.item is None else each for each in evidence]


class Ledger(Shorthands):
    """The claims about one source. ``ledger[name]`` is one of them."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.claims: dict[str, Claim] = {}
        self.running: tuple[str, str] | None = None  # the check under way, and the lines that call it
        self._equations: dict[str, list[Equation]] = {}

    def claim(
        self,
        name: str,
        note: str,
        *comparisons: Comparison,
        section: str = "",
        assumptions: Sequence[str] = (),
        consequence: str = "",
        inherits: str = "",
        location: str | Sequence[str] = "",
        notation: str = "",
    ) -> None:
        """Judge a claim by its ``comparisons``. Its items are theirs, so none can be listed unchecked.

        Args:
            name: Its id, after the source's name.
            note: What was found, in a sentence or two.
            section: The number of the source's section that has it, which orders the errata.
            assumptions: Each setting or datum that had to be guessed. With any, agreement is conditional.
            consequence: Which of the source's conclusions changes, if one does.
            inherits: The claim whose error this one inherits, through a step that is itself right.
            location: Where the source has the comparisons that have no number, such as
                ``"the second display after equation 12"``. Give one phrase for all of them, or one for each.
            notation: What the symbols in its formulas mean, in a sentence or two.
        """
        key = f"{self.source}/{name}"
        if not comparisons:
            raise VerdictError(f"{key} has no evidence")
        if isinstance(assumptions, str):
            assumptions = [assumptions]
        try:
            evidence = _located([each.evidence() for each in comparisons], location)
        except VerdictError as error:
            raise VerdictError(f"{key}: {error}") from None
        if assumptions:
            evidence = [
                replace(each, verdict=Verdict.CONDITIONAL) if each.verdict == Verdict.REPRODUCED else each
                for each in evidence
            ]
        deciding = min(evidence, key=lambda each: PRECEDENCE.index(each.verdict))
        check, recipe = self.running or ("", "")
        start = f'from relbook import Ledger\nledger = Ledger("{self.source}")\n'
        self._equations[key] = [each for each in comparisons if isinstance(each, Equation)]
        printed, recomputed, tolerance = deciding.worst
        self.claims[key] = Claim(
            id=key,
            source=self.source,
            items=list(dict.fromkeys(each.item for each in evidence if each.item)),
            verdict=deciding.verdict,
            printed=printed,
            recomputed=recomputed,
            tolerance=tolerance,
            note=f"{note.strip()} {deciding.summary if len(evidence) == 1 else ''}".strip(),
            check=check,
            section=section,
            assumptions=list(assumptions),
            consequence=consequence,
            inherits=inherits and f"{self.source}/{inherits}",
            evidence=evidence,
            recompute=recipe and f'{start}{recipe}\nprint(ledger["{name}"])',
            notation=notation,
        )

    def __getitem__(self, name: str) -> Claim:
        return self.claims[f"{self.source}/{name}"]

    def _repr_html_(self) -> str:
        return entries.ledger(self.as_json())

    def as_json(self) -> list[dict[str, Any]]:
        return [claim.as_json() for claim in self.claims.values()]

    def mutants(self) -> Iterator[tuple[str, str, bool]]:
        """Plant slips in each formula that passes: yields the formula, the slip, and if it is noticed."""
        for key, equations in self._equations.items():
            for number, equation in enumerate(equations, 1):
                for description, noticed in equation.mutants():
                    yield f"{key}, {equation.item or 'formula'} ({number})", description, noticed

    def verify(self, expected_file: Path) -> None:
        """Raise an error that names every claim whose verdict is not the committed one."""
        expected = json.loads(expected_file.read_text("utf-8")) if expected_file.exists() else {}
        found = {claim.id: claim.verdict for claim in self.claims.values()}
        changes = [
            f"{key}: expected {expected.get(key, 'no such claim')}, found {found.get(key, 'no such claim')}"
            for key in {**expected, **found}
            if found.get(key) not in (expected.get(key), Verdict.UNDECIDED)
        ]
        if changes:
            raise VerdictError(f"verdicts differ from {expected_file.name}:\n" + "\n".join(changes))

    def require_items(self, items: Iterable[str]) -> None:
        """Raise an error unless the claims cover exactly these numbered items of the source."""
        claimed = {item for claim in self.claims.values() for item in claim.items}
        if odd := claimed ^ set(items):
            raise VerdictError(f"{self.source}: unclaimed, or not in the inventory: {', '.join(sorted(odd))}")

    def require_evidence(self) -> None:
        """Raise an error unless each item has its own evaluation, and each equation its expression."""
        for claim in self.claims.values():
            for item in claim.items:
                own = [each for each in claim.evidence if each.item == item]
                idle = claim.verdict == Verdict.ILLUSTRATED or item.startswith("figure ")
                if not any(each.values or idle for each in own):
                    raise VerdictError(f"{claim.id} lists {item}, but does not evaluate it")
                if item.startswith("eq ") and not any(each.kind == "formula" for each in own):
                    raise VerdictError(f"{claim.id} lists {item}, but has no expression for it")
