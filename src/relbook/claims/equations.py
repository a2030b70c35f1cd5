"""Checking a printed formula against an independent route."""

import inspect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relbook.arguments import Array
from relbook.claims.evidence import Evidence, described, excess, greek, judged, rows, stored
from relbook.claims.formulas.mutants import mutants
from relbook.claims.formulas.notation import Form, Formula
from relbook.claims.verdicts import VerdictError


class Simulated(NamedTuple):
    """A reference found by simulation. A formula agrees with it within five standard errors."""

    mean: float
    error: float

    @classmethod
    def of(cls, draws: ArrayLike) -> "Simulated":
        values = np.asarray(draws, dtype=float)
        return cls(values.mean(), values.std(ddof=1) / np.sqrt(values.size))


def grid(**settings: Any) -> list[dict[str, Any]]:
    """Every combination of the settings that are lists. Give a sample as a tuple or an array.

    >>> grid(x=[1, 2], shape=0.5)
    [{'x': 1, 'shape': 0.5}, {'x': 2, 'shape': 0.5}]
    """
    choices = [value if isinstance(value, list) else [value] for value in settings.values()]
    return [dict(zip(settings, chosen, strict=True)) for chosen in product(*choices)]


@dataclass(frozen=True)
class Equation:
    """A formula, evaluated in some cases and compared with a reference.

    Attributes:
        item: Its name in the source, such as ``"eq 3"``, or None if it has no number.
        cases: Each gives values to the formula's symbols. Choose them with no symmetry to hide a slip.
        reference: A function of whichever of those it names, or a value for each case.
        route: How the reference is found, in words.
        digits: How many significant digits must agree.
        scan: A mismatch may be the scan's fault, and is not laid on the authors.
        reading: What the scan shows and what was inferred, where it is damaged.
        equivalent: The mutants, by description, that are the same formula in other words.
    """

    item: str | None
    formula: Formula
    _: KW_ONLY
    cases: Sequence[dict[str, Any]]
    reference: Callable[..., Any] | Sequence[Any]
    route: str
    digits: float = 6
    scan: bool = False
    reading: str = ""
    equivalent: Sequence[str] = ()

    @cached_property
    def _found(self) -> list[Any]:
        if not callable(self.reference):
            return list(self.reference)
        wanted = inspect.signature(self.reference).parameters
        takes_all = any(each.kind is each.VAR_KEYWORD for each in wanted.values())
        return [
            self.reference(**{k: v for k, v in case.items() if takes_all or k in wanted})
            for case in self.cases
        ]

    @cached_property
    def _expected(self) -> tuple[list[Array], Array, Array]:
        """The reference of each case, and then its numbers and their tolerances in a row."""
        means = [np.asarray(each.mean if isinstance(each, Simulated) else each) for each in self._found]
        tolerances = [
            5 * each.error if isinstance(each, Simulated) else 10.0**-self.digits * np.abs(mean) + 1e-12
            for each, mean in zip(self._found, means, strict=True)
        ]
        spread = [tolerance * (1 + 1j) for tolerance in tolerances]
        return means, _flattened(means, means), _flattened(spread, means)

    def _values(self, form: Form) -> Array:
        return _flattened(form.values(list(self.cases)), self._expected[0])

    def _excess(self, values: Array) -> Array:
        return excess(values, *self._expected[1:])

    def evidence(self) -> Evidence:
        means, reference, tolerance = self._expected
        printed, fixed = self._values(self.formula.printed), self.formula.corrected
        gaps, corrected = self._excess(printed), self._values(fixed) if fixed else None
        name = self.item or self.formula.left
        if corrected is not None and not (self._excess(corrected) <= 1).all():
            raise VerdictError(f"{name}: the corrected form fails its own check: {corrected} for {reference}")
        if fixed and (gaps <= 1).all():
            raise VerdictError(f"{name}: the check cannot tell the printed form from its correction")
        at = [
            _label(case) + part for case, mean in zip(self.cases, means, strict=True) for part in _parts(mean)
        ]
        return Evidence(
            self.item,
            "formula",
            judged((gaps <= 1).all(), bool(fixed), self.scan),
            self.formula.printed.tex(),
            fixed.tex(after=self.formula.printed) if fixed else None,
            self.route,
            rows(
                at=at,
                printed=printed,
                corrected=corrected,
                reference=reference,
                tolerance=tolerance,
                agrees=gaps <= 1,
            ),
            reading=self.reading,
            symbols=self._symbols(),
            worst=tuple(stored(column[np.argmax(gaps)]) for column in (printed, reference, tolerance)),
        )

    def _symbols(self) -> dict[str, str]:
        """The notation's own TeX for the cases' settings. An array is named by its general entry."""
        own = self.formula.notation.symbols
        return {
            greek(name): own[name].replace("#", "ijk"[: np.ndim(value)])
            for case in self.cases
            for name, value in case.items()
            if name in own
        }

    def mutants(self) -> Iterator[tuple[str, bool]]:
        """Each slip planted in the form that passes, and whether this check notices it."""
        if (self._excess(self._values(self.formula.right)) <= 1).all():
            for description, mutant in mutants(self.formula.right):
                if description not in self.equivalent:
                    yield description, not self._passes(mutant)

    def _passes(self, form: Form) -> bool:
        """The cases are tried one at a time, as most mutants fail the first."""
        means, reference, tolerance = self._expected
        ends = np.cumsum([len(_parts(mean)) for mean in means])[:-1]
        for case, mean, *expected in zip(
            self.cases, means, np.split(reference, ends), np.split(tolerance, ends), strict=True
        ):
            try:
                if not (excess(_flattened(form.values([case]), [mean]), *expected) <= 1).all():
                    return False
            except (ValueError, IndexError):  # the slip led outside a function's domain
                return False
        return True


def _label(case: dict[str, Any]) -> str:
    settings = described({name: value for name, value in case.items() if name != "terms"})
    cut = f"each infinite series is cut after {case['terms']:,} terms" if "terms" in case else ""
    return "; ".join(filter(None, [settings, cut]))


def _flattened(values: Sequence[Any], shapes: Sequence[Array]) -> Array:
    """All the numbers in a row. Where the reference is complex, the real parts and then the imaginary."""
    parts = []
    for value, like in zip(values, shapes, strict=True):
        value = np.broadcast_to(np.asarray(value, dtype=complex), like.shape).ravel()
        parts += [value.real, value.imag] if np.iscomplexobj(like) else [value.real]
    return np.concatenate(parts)


def _parts(reference: Array) -> list[str]:
    entries = [f"; entry {', '.join(str(i + 1) for i in index)}" for index in np.ndindex(reference.shape)]
    halves = ["; real part", "; imaginary part"] if np.iscomplexobj(reference) else [""]
    return [entry + half for half in halves for entry in (entries if reference.ndim else [""])]
