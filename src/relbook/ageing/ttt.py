"""The total-time-on-test (TTT) transform of a distribution or a sample, and a test of hazard shape."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relbook.ageing.residual import Areas
from relbook.ageing.shape import NAMES
from relbook.arguments import Array, fraction, require
from relbook.distributions import Law
from relbook.distributions.adapter import single
from relbook.distributions.constructions import Transformed
from relbook.samples.empirical import kaplan_meier
from relbook.samples.sample import Sample, as_sample

Function = Callable[[Any], Any]
_FEWEST, _ENOUGH = 6, 30  # failures needed to look for a shape, and to call its absence constant
_NULL_DRAWS, _LARGEST_NULL = 4000, 400


def ttt(law: Law, p: ArrayLike, g: Function | None = None, scaled: bool = True) -> Any:
    """E g(min(X, Q(p))): the mean time on test of g(X) when a fraction ``p`` has failed.

    ``g`` increases from 0, is written with operators or SymPy functions, and is the identity by default.
    If ``scaled``, the value at p = 1 is 1.
    """
    law = single(law) if g is None else Transformed(law, g)
    areas = Areas(law)
    total = areas.below(np.inf) if scaled else 1.0
    if total == np.inf:
        raise ValueError(f"the scaled transform needs a finite mean, but the mean of {law} is infinite")
    return areas.below(law.ppf(p)) / total


def sample_ttt(
    sample: Sample | ArrayLike, g: Function | None = None, scaled: bool = True
) -> tuple[Array, Array]:
    """The points of a sample's TTT plot, from (0, 0): the fraction failed, and the total time on test.

    Under right censoring both come from the Kaplan-Meier estimate. If the longest time is censored, the
    plot stops short of 1, and is scaled to end on the diagonal.
    """
    times, survival = kaplan_meier(_lifetimes(sample))
    spans = np.diff(times if g is None else g(times), prepend=0)
    if not (np.isfinite(spans) & (spans >= 0)).all():
        raise ValueError("g must increase from g(0) = 0")
    before = np.append(1, survival[:-1])
    failed = survival < before
    if not failed.any():
        raise ValueError("sample has no failures")
    share, total = np.append(0, 1 - survival[failed]), np.append(0, np.cumsum(before * spans)[failed])
    return share, total * (share[-1] / total[-1] if scaled else 1)


@dataclass(frozen=True)
class TTTReading:
    """The hazard shape for which a sample gives significant evidence.

    Attributes:
        shape: "constant", "increasing", "decreasing", "bathtub", "upside-down" or "unclear".
        p_value: The probability, under a constant hazard, of a trend as strong as the strongest observed.
    """

    shape: str
    p_value: float


def read_ttt(sample: Sample | ArrayLike, level: float = 0.95) -> TTTReading:
    """Classify the hazard's shape from a sample's TTT plot, allowing for sampling error.

    Under a constant hazard the failures fall uniformly in total time on test, even with right
    censoring. Laplace's trend test is applied to the first k and the last k failures, for several k. The
    tests share one critical value, so that a constant hazard is wrongly given a trend with probability
    1 - ``level``. A bathtub needs both an early decrease and a late increase. With no significant trend,
    the shape is "constant" if there are at least 30 failures, and otherwise "unclear".
    """
    level, exposure = fraction("level", level), _exposure(_lifetimes(sample))
    if len(exposure) <= _FEWEST:
        return TTTReading("unclear", np.nan)
    centres, scores = _trends(exposure)
    points = min(len(exposure), _LARGEST_NULL)
    null, strong = _null_maxima(points), np.abs(scores) > _critical_score(points, level)
    signs = np.where(scores > 0, "I", "D")[strong][np.argsort(centres[strong])]
    pattern = "".join(sign for sign, _ in groupby(signs))
    vague = len(pattern) > 2 or (not pattern and len(exposure) <= _ENOUGH)
    p_value = (1 + (null >= np.abs(scores).max()).sum()) / (1 + len(null))
    return TTTReading("unclear" if vague else NAMES[pattern], float(p_value))


def _lifetimes(sample: Sample | ArrayLike) -> Sample:
    sample = as_sample(sample)
    if not sample.is_right_censored:
        raise ValueError("sample must be complete or right-censored, with no truncation")
    require("times", sample.times, sample.times >= 0, "at least 0")
    return sample


def _exposure(sample: Sample) -> Array:
    """The total time on test at 0 and at each failure. Ties are spread over the data's resolution."""
    failures, survivors = (sample.units(chosen) for chosen in (sample.event, ~sample.event))
    distinct, first, ties = np.unique(failures, return_index=True, return_counts=True)
    if len(distinct) < 3:
        return np.zeros(1)
    step = np.minimum(np.diff(distinct).min(), 2 * failures)
    rank = np.arange(len(failures)) - np.repeat(first, ties)
    failures = failures + step * ((rank + 0.5) / np.repeat(ties, ties) - 0.5)
    if (
        ties[0] > 2
    ):  # the rounding is coarse and its direction unknown, so start the clock after the first step
        start = distinct[0] + np.diff(distinct).min() / 2
        failures, survivors = failures[ties[0] :] - start, survivors[survivors > start] - start
    times = np.sort(np.concatenate([failures, survivors]))
    totals = np.cumsum(np.diff(times, prepend=0) * np.arange(len(times), 0, -1))
    return np.append(0, totals[np.searchsorted(times, failures)])


def _trends(exposure: Array) -> tuple[Array, Array]:
    """The centre of each window of failures, and its Laplace score: standard normal without a trend."""
    last = exposure.shape[-1] - 1
    lengths = np.unique(np.maximum(np.ceil(last * np.array([0.15, 0.3, 0.5, 0.7, 1])), _FEWEST).astype(int))
    low = np.concatenate([0 * lengths, last - lengths[:-1]])
    high = np.concatenate([lengths, 0 * lengths[:-1] + last])
    sums, inside = np.cumsum(exposure, axis=-1), high - low - 1
    mean = (sums[..., high - 1] - sums[..., low]) / inside
    position = (mean - exposure[..., low]) / np.maximum(exposure[..., high] - exposure[..., low], 1e-300)
    return (low + high) / 2, (position - 0.5) * np.sqrt(12 * inside)


@cache
def _critical_score(points: int, level: float) -> float:
    return float(np.quantile(_null_maxima(points), level))


@cache
def _null_maxima(points: int) -> Array:
    """The largest score in simulated exponential samples.

    The seed is fixed so that a reading is repeatable.
    """
    gaps = np.random.default_rng(0).standard_exponential((_NULL_DRAWS, points))
    return np.abs(_trends(np.cumsum(gaps, axis=1))[1]).max(axis=1)
