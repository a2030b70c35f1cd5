"""Checking a printed table or a statement, and recording what has nothing to compare."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from relbook.arguments import Array
from relbook.claims.evidence import Evidence, excess, judged, labels, rows, stored
from relbook.claims.formulas.notation import Formula
from relbook.claims.verdicts import FALSE_ALARM, Verdict, VerdictError


def _columns(*columns: Any) -> list[Array]:
    return [each.ravel() for each in np.broadcast_arrays(*(np.asarray(c, dtype=float) for c in columns))]


def _share(flags: Any, noun: str) -> str:
    """How many of some things are flagged, as in "2 of the 5 cells"."""
    count, total = int(flags.sum()), flags.size
    if total == 1:
        return f"{count} of 1 {noun}"
    return f"all {total} {noun}s" if count == total else f"{count or 'none'} of the {total} {noun}s"


@dataclass(frozen=True)
class Cells:
    """Printed numbers beside recomputed ones. Each agrees within half a ``unit`` plus its Monte Carlo error.

    Attributes:
        item: Its name in the source, such as ``"table 2"``, or None if it has no number.
        title: What the numbers are.
        at: A label for each row: texts, mappings, or a DataFrame of settings. By default, a pandas index.
        unit: The last printed digit's value.
        route: How they were recomputed, in words.
        error: The standard error of each difference.
        replications: How many the rerun had, if it is a simulation.
        scan: A mismatch may be the scan's fault, and is not laid on the authors.
        reading: What the scan shows and what was inferred, where it is damaged.
        caveat: Why an agreement is weaker than it looks.
    """

    item: str | None
    title: str
    _: KW_ONLY
    printed: ArrayLike
    recomputed: ArrayLike
    unit: ArrayLike
    route: str
    at: Any = None
    error: ArrayLike = 0.0
    replications: int | None = None
    scan: bool = False
    reading: str = ""
    caveat: str = ""

    def evidence(self) -> Evidence:
        printed, recomputed, unit, error = _columns(self.printed, self.recomputed, self.unit, self.error)
        tolerance = unit / 2 - ndtri(FALSE_ALARM / 2 / max(printed.size, 1)) * error
        gaps = excess(printed, recomputed, tolerance)
        agree = gaps <= 1
        at = labels(self.at, self.printed if np.size(self.printed) == printed.size else self.recomputed)
        return Evidence(
            self.item,
            "table",
            judged(agree.all(), scan=self.scan, replications=self.replications),
            self.title,
            route=self.route,
            values=rows(
                at=at,
                printed=printed,
                reference=recomputed,
                error=error if error.any() else None,
                tolerance=tolerance,
                agrees=agree,
            ),
            summary=f"The printed and recomputed values agree in {_share(agree, 'cell')}.",
            reading=self.reading,
            caveat=self.caveat,
            worst=tuple(stored(column[np.argmax(gaps)]) for column in (printed, recomputed, tolerance)),
        )


@dataclass(frozen=True)
class Effects:
    """A statement that some effects are positive. It fails where one is negative beyond its error.

    Attributes:
        statement: Our paraphrase of it.
        effects: The margin in its favour in each case.
        route: What an effect is, and how it was found, in words.
        at: A label for each case, as for ``Cells``.
        error: Each effect's standard error.
        strict: Each effect must be positive beyond its error, so that no effect at all fails.
        caveat: Why an agreement is weaker than it looks, such as a test that merely does not reject.
    """

    item: str | None
    statement: str
    _: KW_ONLY
    effects: ArrayLike
    route: str
    at: Any = None
    error: ArrayLike = 0.0
    strict: bool = False
    replications: int | None = None
    caveat: str = ""

    def evidence(self) -> Evidence:
        effects, error = _columns(self.effects, self.error)
        if not effects.size:
            raise ValueError("there are no cases")
        allowance = -ndtri(FALSE_ALARM / effects.size) * error
        shown = effects > allowance
        holds = shown if self.strict else effects + allowance >= 0
        worst = np.argmin(effects - allowance if self.strict else effects + allowance)
        outcome = (
            f"confirmed in {_share(holds, 'comparison')}"
            if self.strict
            else f"contradicted in {_share(~holds, 'comparison')}"
        )
        unclear = holds & ~shown & (error > 0)
        doubt = (
            f"In {_share(unclear, 'comparison')}, the effect is within its margin of error, "
            "so the statement is neither contradicted nor confirmed there."
        )
        return Evidence(
            self.item,
            "statement",
            judged(holds.all(), replications=self.replications),
            self.statement,
            route=self.route,
            values=rows(
                at=labels(self.at, self.effects),
                effect=effects,
                error=error if error.any() else None,
                agrees=holds,
            ),
            summary=f"The statement is {outcome}.",
            caveat=self.caveat or (doubt if unclear.any() and holds.all() else ""),
            worst=(None, stored(effects[worst]), stored(allowance[worst])),
        )


@dataclass(frozen=True)
class Cases:
    """A statement that predicts an outcome, such as a hazard's shape, tried in some cases.

    Attributes:
        statement: Our paraphrase of it.
        at: A label for each case, as for ``Cells``.
        stated: The outcome that it predicts in each case, or one for all.
        found: The outcome found.
        route: How that was found, in words.
        correction: A statement that does hold, if there is one.
        corrected: The outcome that the correction predicts in each case, or one for all.
        scan: A mismatch may be the scan's fault, and is not laid on the authors.
        caveat: Why an agreement is weaker than it looks.
    """

    item: str | None
    statement: str
    _: KW_ONLY
    at: Any
    stated: Any
    found: Sequence[Any] | Array
    route: str
    correction: str | None = None
    corrected: Any = None
    scan: bool = False
    caveat: str = ""

    def evidence(self) -> Evidence:
        found = np.array(list(self.found), dtype=object)
        if not found.size:
            raise ValueError("there are no cases")
        if (self.correction is None) != (self.corrected is None):
            raise ValueError("a correction needs both its statement and the outcomes that it predicts")
        stated, corrected = (
            np.broadcast_to(np.array(each, dtype=object), found.shape)
            for each in (self.stated, self.corrected)
        )
        if self.correction and not (corrected == found).all():
            raise VerdictError(f"the corrected statement fails its own check: {self.correction}")
        holds = stated == found
        return Evidence(
            self.item,
            "statement",
            judged(holds.all(), bool(self.correction), self.scan),
            self.statement,
            self.correction,
            self.route,
            rows(
                at=labels(self.at, found),
                printed=stated,
                corrected=corrected if self.correction else None,
                reference=found,
                agrees=holds,
            ),
            summary=f"The source's statement holds in {_share(holds, 'case')}.",
            caveat=self.caveat,
            worst=(float(holds.size), float(holds.sum()), 0.0),
        )


@dataclass(frozen=True)
class Illustration:
    """A figure, a table of data or a definition, with nothing to compare. Never a result.

    Attributes:
        what: What it shows, or for a definition its formula.
        route: Where the book redraws or uses it.
    """

    item: str | None
    what: str | Formula
    route: str = ""
    reading: str = ""

    def evidence(self) -> Evidence:
        kind, text = (
            ("illustration", self.what)
            if isinstance(self.what, str)
            else ("formula", self.what.printed.tex())
        )
        return Evidence(self.item, kind, Verdict.ILLUSTRATED, text, route=self.route, reading=self.reading)
