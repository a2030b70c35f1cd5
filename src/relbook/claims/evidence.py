"""What a check found, in the form that the page shows and ``claims.json`` stores."""

import re
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np
import pandas as pd

from relbook.claims.verdicts import FEWEST_REPLICATIONS, Verdict
from relbook.display import GREEK

_FUNCTIONS = {
    "cdf": "distribution function",
    "hazard": "hazard",
    "pdf": "density",
    "ppf": "quantile function",
    "sf": "survival function",
}
_MOST_LISTED = 12  # values of one setting


@dataclass(frozen=True)
class Evidence:
    """The evidence on one item, or on one unnumbered formula or statement.

    Attributes:
        kind: ``formula``, ``table``, ``statement`` or ``illustration``.
        printed: TeX for a formula, a table's name, or our paraphrase of a statement.
        corrected: The right form, in the same way, if there is one.
        route: How the reference was found.
        values: The cases tried. Each says where it is (``at``) and whether it ``agrees``.
        summary: The outcome in a sentence.
        reading: What the scan shows and what was inferred, where it is damaged.
        caveat: Why an agreement is weaker than it looks.
        location: Where the source has it, if it has no number.
        symbols: The TeX of each setting of the cases that a formula does not write by its name.
        worst: The printed value, the reference and the tolerance that agree least.
    """

    item: str | None
    kind: str
    verdict: Verdict
    printed: str
    corrected: str | None = None
    route: str = ""
    values: list[dict[str, Any]] = field(default_factory=list)
    summary: str = ""
    reading: str = ""
    caveat: str = ""
    worst: tuple[float | None, ...] = (None, None, None)
    location: str = ""
    symbols: dict[str, str] = field(default_factory=dict)


class Comparison(Protocol):
    """Anything that a claim can rest on."""

    def evidence(self) -> Evidence: ...


def judged(
    agrees: Any, corrected: bool = False, scan: bool = False, replications: int | None = None
) -> Verdict:
    if replications is not None and replications < FEWEST_REPLICATIONS:
        return Verdict.UNDECIDED
    if agrees:
        return Verdict.REPRODUCED
    return Verdict.UNREADABLE if scan else Verdict.CORRECTED if corrected else Verdict.UNREPRODUCED


def excess(values: Any, reference: Any, tolerance: Any) -> Any:
    """Each gap in units of its tolerance, so that 1 or less agrees. What is not a number never does."""
    if not np.size(values):
        raise ValueError("there are no values to compare")
    with np.errstate(all="ignore"):
        gap = np.where(np.equal(values, reference), 0, np.abs(np.subtract(values, reference)) / tolerance)
    return np.nan_to_num(gap, nan=np.inf)


def stored(value: Any) -> Any:
    """A value as JSON holds it, which has no NaN or infinity."""
    value = value.item() if isinstance(value, np.generic | np.ndarray) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value


def rows(**columns: Any) -> list[dict[str, Any]]:
    """A record for each case, from columns of equal length. A column that is None is left out."""
    given = {name: column for name, column in columns.items() if column is not None}
    return [dict(zip(given, map(stored, row), strict=True)) for row in zip(*given.values(), strict=True)]


def described(case: Any) -> str:
    """A case in a few words, from a mapping of its settings or from its own text."""
    if not isinstance(case, dict):
        return str(case)
    return ", ".join(f"{greek(str(name))} = {_setting(value)}" for name, value in case.items())


def greek(name: str) -> str:
    """A name from code, with its Greek letters as letters."""
    return re.sub("[a-z]+", lambda word: GREEK.get(word[0], word[0]), name)


def _setting(value: Any) -> str:
    if hasattr(value, "__self__") and callable(value):  # such as law.cdf
        return f"the {_FUNCTIONS.get(value.__name__, value.__name__)} of {value.__self__!r}"
    if callable(value) and hasattr(value, "__name__"):
        return (value.__doc__ or value.__name__).strip().splitlines()[0].removesuffix(".")
    if isinstance(value, list | tuple | np.ndarray) and np.ndim(value):
        return _array(value)
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float | np.floating) else str(value)


def _array(values: Any) -> str:
    if np.size(values) <= _MOST_LISTED:
        return f"({', '.join(map(_setting, values))})"
    size = " × ".join(f"{length:,}" for length in np.shape(values))
    return f"a vector of length {size}" if np.ndim(values) == 1 else f"an array of size {size}"


def labels(at: Any, values: Any) -> list[str]:
    """A label for each of ``values``, flattened row by row.

    ``at`` has one for each row: texts, mappings, or a DataFrame of settings. Without it, a
    pandas index serves. The columns of a DataFrame of values are named too.
    """
    size = len(np.atleast_1d(values))
    if at is None and isinstance(values, pd.Series | pd.DataFrame):
        at = values.index.to_frame() if all(values.index.names) else values.index
    if isinstance(at, pd.DataFrame):
        at = at.to_dict("records")
    named = [
        described(case)
        for case in ([at] if isinstance(at, str) else range(1, size + 1) if at is None else at)
    ]
    if len(named) == np.size(values):
        return named
    if len(named) != size:
        raise ValueError(f"there are {len(named)} labels for {size} rows of values")
    columns = getattr(values, "columns", range(1, np.size(values) // max(size, 1) + 1))
    return [f"{row}: {column}" for row in named for column in columns]
