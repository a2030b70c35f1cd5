"""Checks that turn numbers into verdicts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from pathlib import Path
from statistics import NormalDist
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import Array, numbers, require
from ..paths import DATA
from . import ledger, markup
from .ledger import Claim, LedgerError

#: The chance that Monte Carlo error alone trips one check, however many values it compares.
FALSE_ALARM = 1e-6

Items = str | Sequence[str]


class Remarks(TypedDict, total=False):
    """The words that any check may carry."""

    note: str  #: What was checked, how, and what came of it.
    setting: str  #: A setting that the source omits and the check supplies; agreement is then conditional.
    scan: str  #: Why the scan may be at fault; disagreement is then unreadable.
    finding: str  #: How the result changes one of the source's conclusions; the scorecard leads with these.


@dataclass(frozen=True)
class _Evidence:
    agrees: bool | None  # None: Monte Carlo error leaves it open.
    mended: bool | None  # Whether the corrected form passes. None: there is none.
    figures: dict[str, Any]  # The numeric fields of the claim.
    simulated: bool


class Claims:
    """The claims of one notebook. Each check computes a verdict and passes the claim to ``announce``.

    Every check takes a ``name`` for the claim, the ``items`` of the source that it covers (such as
    ``"eq 2.1, eq 3.1..3.6"``) and a ``title``. A check with an ``error``, the Monte Carlo standard
    error, is judged only when there are ``enough`` replications.
    """

    def __init__(
        self,
        notebook: str,
        *,
        enough: bool = True,
        announce: Callable[[Claim], None] = lambda claim: None,
        data: Path = DATA,
    ) -> None:
        self.found: dict[str, Claim] = {}
        self.expected = {claim.id: claim for claim in ledger.committed(notebook, data)}
        self._notebook, self._enough, self._announce = notebook, enough, announce
        self._items = ledger.inventory(data).get(notebook.partition("/")[0], [])

    def formula(
        self,
        name: str,
        items: Items,
        title: str,
        *,
        printed: ArrayLike | None,
        reference: ArrayLike,
        corrected: ArrayLike | None = None,
        error: ArrayLike | None = None,
        rtol: float = 1e-7,
        atol: float = 0.0,
        **remarks: Unpack[Remarks],
    ) -> None:
        """Compare the values of a printed formula with ``reference``, found by an independent route.

        ``printed`` is None where the scan is illegible; it then needs ``scan`` and ``corrected``.
        """
        if printed is None and (corrected is None or not remarks.get("scan")):
            raise ValueError("printed may be None only when both scan and corrected are given")
        reference = numbers("reference", reference)
        values = np.full(reference.shape, np.nan) if printed is None else numbers("printed", printed)
        slack = atol + rtol * np.abs(reference)
        everywhere = np.ones(reference.shape, dtype=bool)
        evidence = self._compare(values, reference, corrected, slack, error, everywhere)
        self._judge(name, items, title, evidence, remarks)

    def table(
        self,
        name: str,
        items: Items,
        title: str,
        *,
        printed: ArrayLike,
        recomputed: ArrayLike,
        unit: ArrayLike | None = None,
        error: ArrayLike | None = None,
        corrected: ArrayLike | None = None,
        **remarks: Unpack[Remarks],
    ) -> None:
        """Compare printed numbers with ours, within half a printed ``unit`` plus Monte Carlo error.

        ``unit`` is read off ``printed`` when that is text. ``error`` is the standard error of the
        difference, so it includes the source's own. Missing printed cells are counted and left out.
        """
        values = numbers("printed", printed)
        legible = ~np.isnan(values)
        if not legible.any():
            raise ValueError("printed holds no numbers")
        if not legible.all():
            left_out = f"Cells with no legible printed value, left out: {(~legible).sum()}."
            remarks["note"] = f"{remarks.get('note', '')} {left_out}".strip()
        unit = _units(printed) if unit is None else numbers("unit", unit)
        slack = unit / 2 * (1 + 1e-9)  # A value exactly half a unit away may be rounded either way.
        evidence = self._compare(values, numbers("recomputed", recomputed), corrected, slack, error, legible)
        self._judge(name, items, title, evidence, remarks)

    def statement(
        self,
        name: str,
        items: Items,
        title: str,
        *,
        holds: ArrayLike,
        error: ArrayLike | None = None,
        corrected: ArrayLike | None = None,
        **remarks: Unpack[Remarks],
    ) -> None:
        """Judge a conclusion or proposition, which must hold in every case given.

        ``holds`` and ``corrected`` are booleans, or margins that are positive where the statement is
        true. A margin within Monte Carlo ``error`` of zero decides nothing.
        """
        margins = _margins("holds", holds)
        noise = self._noise(error, margins.shape, np.ones(margins.shape, dtype=bool))
        if np.asarray(holds).dtype == bool and np.any(noise):
            raise ValueError("holds must be margins, not booleans, when error is given")
        if self._enough or error is None:
            require("holds", margins, ~np.isnan(margins), "a number")
        agrees = True if np.all(margins > noise) else False if np.any(margins <= -noise) else None
        mended = None if corrected is None else bool(np.all(_margins("corrected", corrected) > -noise.max()))
        figures = {"compared": margins.size, "agreeing": int(np.sum(margins > 0))}
        self._judge(name, items, title, _Evidence(agrees, mended, figures, error is not None), remarks)

    def illustrated(self, name: str, items: Items, title: str, *, note: str = "") -> None:
        """Record a definition or a figure, which is implemented or redrawn with nothing to compare."""
        claim = self._claim(name, items, title, "illustrated", note=note)
        if not claim.items or any(i.startswith(("lemma", "proposition", "theorem")) for i in claim.items):
            raise ValueError(f"{claim.id} is a result, so it needs a check")
        self._add(claim)

    def _noise(self, error: ArrayLike | None, shape: tuple[int, ...], used: Array) -> Array:
        """How far chance may move each of the ``used`` values, by Bonferroni's bound."""
        errors = np.broadcast_to(numbers("error", 0 if error is None else error), shape)
        if self._enough:
            require("error", errors, ~used | (np.isfinite(errors) & (errors >= 0)), "finite and at least 0")
        return -NormalDist().inv_cdf(FALSE_ALARM / (2 * used.sum())) * errors

    def _compare(
        self,
        printed: Array,
        ours: Array,
        corrected: ArrayLike | None,
        slack: Array,
        error: ArrayLike | None,
        used: Array,
    ) -> _Evidence:
        mend = None if corrected is None else numbers("corrected", corrected)
        for name, values in [("printed", printed), ("corrected", mend)]:
            if values is not None and (values.shape != ours.shape or not values.size):
                raise ValueError(f"{name} has shape {values.shape}, but its counterpart has {ours.shape}")
        if self._enough or error is None:
            require("the recomputed value", ours, ~used | np.isfinite(ours), "finite")
        tolerance = (slack + self._noise(error, ours.shape, used))[used]
        printed, ours = printed[used], ours[used]
        with np.errstate(all="ignore"):
            gap = np.abs(printed - ours)
            worst = np.argmax(np.where(gap == 0, 0, gap / tolerance))
        shown = {"printed": printed, "recomputed": ours, "tolerance": tolerance}
        mended = None
        if mend is not None:
            shown["corrected"] = mend[used]
            mended = bool(np.all(np.abs(mend[used] - ours) <= tolerance))
        figures = {key: float(x[worst]) if np.isfinite(x[worst]) else None for key, x in shown.items()}
        counts = {"compared": gap.size, "agreeing": int(np.sum(gap <= tolerance))}
        return _Evidence(bool(np.all(gap <= tolerance)), mended, figures | counts, error is not None)

    def _judge(self, name: str, items: Items, title: str, evidence: _Evidence, remarks: Remarks) -> None:
        if unknown := set(remarks) - set(Remarks.__annotations__):
            raise TypeError(f"a check takes no argument named {min(unknown)!r}")
        setting, scan = remarks.get("setting"), remarks.get("scan")
        if evidence.agrees:
            verdict = "conditional" if setting else "reproduced"
        else:
            verdict = "unreadable" if scan else "corrected" if evidence.mended else "unreproduced"
        sentences = [remarks.get("note"), setting and f"Setting supplied: {setting.rstrip('.')}."]
        note = " ".join(filter(None, [*sentences, scan if verdict == "unreadable" else None]))
        finding = remarks.get("finding", "")
        claim = self._claim(name, items, title, verdict, note=note, finding=finding, **evidence.figures)
        if evidence.agrees is None or (evidence.simulated and not self._enough):
            standing = self.expected[claim.id].verdict if claim.id in self.expected else None
            note = f"Too few replications to judge in this run; the verdict is the committed one. {note}"
            claim = replace(claim, verdict=standing, judged=False, note=note.strip())
        elif evidence.mended is False:
            raise LedgerError(f"{claim.id}: the corrected form fails its own check")
        self._add(claim)

    def _claim(self, name: str, items: Items, title: str, verdict: str, **fields: Any) -> Claim:
        claim_id = f"{self._notebook}/{markup.checked_name(name)}"
        return Claim(claim_id, verdict, ledger.expand(items, self._items), title, **fields)

    def _add(self, claim: Claim) -> None:
        # A cell that is run again replaces its own claims.
        if self.found.get(claim.id, claim).title != claim.title:
            raise LedgerError(f"two claims are named {claim.id}")
        self.found[claim.id] = claim
        self._announce(claim)


def _margins(name: str, values: ArrayLike) -> Array:
    if not np.size(values):
        raise ValueError(f"{name} holds no cases")
    return np.where(values, 1.0, -1.0) if np.asarray(values).dtype == bool else numbers(name, values)


def _units(printed: ArrayLike) -> Array:
    """The value of the last digit of each number in ``printed``."""

    def unit(cell: Any) -> float:
        if np.isnan(float(cell)):
            return np.nan
        try:
            return 10.0 ** int(Decimal(cell.strip()).as_tuple().exponent)
        except (AttributeError, InvalidOperation):
            raise ValueError("unit is needed unless printed holds the digits as text") from None

    return np.vectorize(unit, otypes=[float])(np.asarray(printed, dtype=object))
