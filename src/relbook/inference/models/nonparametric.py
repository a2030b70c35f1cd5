"""Nonparametric estimates of stress-strength reliability."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relbook.arguments import Array, fraction
from relbook.inference.intervals.estimate import Estimate
from relbook.reading.convert import to_sample
from relbook.samples.empirical import kaplan_meier
from relbook.samples.sample import Sample


def mann_whitney(strength: Sample | ArrayLike, stress: Sample | ArrayLike, level: float = 0.95) -> Estimate:
    """The Mann-Whitney estimate of P(strength > stress), from complete samples.

    It is the fraction of pairs in which the strength is greater, with ties counted as half. The interval is
    DeLong's, clipped to [0, 1]. If the samples do not overlap, that interval has no width, so the bound for
    the least favourable distributions is used instead.
    """
    level, x, y = fraction("level", level), _complete(strength, "strength"), _complete(stress, "stress")
    wins, losses = _below(y, x), 1 - _below(x, y)
    value, tail = wins.mean(), (1 - level) / 2
    if value in (0, 1):
        bound = tail ** (1 / min(x.size, y.size))
        low, high = (bound, 1.0) if value else (0.0, 1 - bound)
    else:
        margin = -special.ndtri(tail) * np.sqrt(wins.var(ddof=1) / x.size + losses.var(ddof=1) / y.size)
        low, high = max(value - margin, 0), min(value + margin, 1)
    return Estimate(float(value), float(low), float(high), level, "Mann-Whitney")


def empirical_reliability(
    strength: Sample | ArrayLike, stress: Sample | ArrayLike, s: int = 1, k: int = 1
) -> tuple[float, float]:
    """The s-out-of-k reliability under the two Kaplan-Meier estimates, as its least and greatest value.

    The two are equal unless censoring hides the top of both samples or of the stresses.
    """
    (x, x_left), (y, y_left) = (
        kaplan_meier(to_sample(strength, "strength")),
        kaplan_meier(to_sample(stress, "stress")),
    )
    survival, mass = np.append(1, x_left), -np.diff(y_left, prepend=1)
    exceeds = (survival[np.searchsorted(x, y, "left")] + survival[np.searchsorted(x, y, "right")]) / 2
    works = special.bdtrc(s - 1, k, [*exceeds, survival[np.searchsorted(x, y[-1], "right")]])
    unseen = (y > x[-1]) & (x_left[-1] > 0)
    return float(mass @ (works[:-1] * ~unseen)), float(mass @ works[:-1] + y_left[-1] * works[-1])


def _complete(data: Sample | ArrayLike, name: str) -> Array:
    sample = to_sample(data, name)
    if not sample.is_complete or sample.n < 2:
        raise ValueError(f"{name} must be a complete sample of at least two values")
    return sample.units()


def _below(ordered: Array, points: Array) -> Array:
    """The fraction of ``ordered`` below each point, with ties counted as half."""
    return (np.searchsorted(ordered, points, "left") + np.searchsorted(ordered, points, "right")) / (
        2 * ordered.size
    )
