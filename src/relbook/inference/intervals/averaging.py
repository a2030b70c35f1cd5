"""Model-averaged tail-area limits (Turek and Fletcher, 2012).

Each model says with what confidence the truth lies below a value. The averaged limit is the value at which
the weighted mean of those confidences is the one that was asked for.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from relbook.inference.intervals.estimands import Range, link_for
from relbook.inference.intervals.limits import Limits

_ROUNDS = 14
_SETTLED = 2e-4  # in a model's tail area, times its weight
_BEYOND = 1.6  # how far past the wanted score a model's limits are followed; its tail area there is 1% of it
_FAR = 1e300


def averaged_limits(weights: Sequence[float], members: Sequence[Limits], limits: Range) -> Limits:
    """The limits of several models as one. ``limits`` is the estimand's range."""
    if len(members) == 1:
        return members[0]
    link, inverse = link_for(*limits)

    def at(score: float) -> float:
        side = 1.0 if score >= 0 else -1.0  # a lower limit is the upper limit of the negated estimand

        def mirrored(member: Limits) -> Callable[[float], float]:
            return lambda z: side * link(np.clip(member.at(side * z), *limits))

        with np.errstate(all="ignore"):
            curves = [_Curve(mirrored(member), abs(score)) for member in members]
            return float(inverse(side * _upper_limit(np.array(weights), curves, abs(score))))

    notes = dict.fromkeys(note for member in members for note in member.notes)
    return Limits(at, "model-averaged", list(notes))


class _Curve:
    """One model's normal score as a function of the limit, interpolated between the limits found so far."""

    def __init__(self, limit_at: Callable[[float], float], score: float) -> None:
        self._limit_at, self._furthest = limit_at, score + _BEYOND
        self.limits = {z: limit_at(z) for z in (score, score - 1)}

    def score(self, value: float) -> float:
        """Where an infinite limit is the next one known, the score of the last finite limit: a wide guess."""
        scores, limits = np.array(sorted(self.limits.items())).T
        finite = np.isfinite(limits)
        if finite.sum() < 2 or np.ptp(limits[finite]) == 0:
            below = scores[limits <= value]
            reached = below.size == scores.size
            return self._furthest if reached else below.max(initial=-self._furthest)
        z, x = scores[finite], np.maximum.accumulate(limits[finite])
        if x[0] <= value <= x[-1]:
            return float(np.interp(value, x, z))
        end, inner = (-1, -2) if value > x[-1] else (0, 1)
        if not finite[end]:
            return float(z[end])
        slope = (z[end] - z[inner]) / (x[end] - x[inner])
        return float(np.clip(z[end] + slope * (value - x[end]), -self._furthest, self._furthest))

    def refine(self, value: float, weight: float) -> bool:
        """Find one more limit near ``value``, unless its tail area is settled. Says whether it found one."""
        z, known = self.score(value), sorted(self.limits)
        tolerance = min(_SETTLED / (weight * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi)), 0.5)
        below = max((k for k in known if self.limits[k] <= value), default=-self._furthest)
        above = min((k for k in known if self.limits[k] > value), default=self._furthest)
        if abs(above - below) < tolerance:
            return False
        nearest, second = sorted(known, key=lambda k: abs(k - z))[:2]
        if abs(z - nearest) < tolerance:
            # Interpolation creeps along a sharply bent curve, and then the nearest secant disagrees with it.
            slope = (second - nearest) / (self.limits[second] - self.limits[nearest])
            secant = np.clip(nearest + slope * (value - self.limits[nearest]), below, above)
            is_open = np.isinf([self.limits.get(k, 0.0) for k in (below, above)]).any()
            if abs(secant - z) < tolerance and abs(second - nearest) < 1.01 and not is_open:
                return False
            z = (below + above) / 2
        elif len(known) > 4 and len(known) % 2:  # it is taking long, so halve the bracket every other time
            z = (below + above) / 2
        self.limits[z] = self._limit_at(z)
        return True


def _upper_limit(weights: Any, curves: list[_Curve], score: float) -> float:
    """It lies between the least and the greatest of the models' own limits."""

    def excess(t: float) -> float:
        return float(ndtr(-score) - weights @ ndtr([-curve.score(np.sinh(t)) for curve in curves]))

    own = [curve.limits[score] for curve in curves]
    low, high = np.arcsinh(np.clip([min(own), max(own)], -_FAR, _FAR))
    for _ in range(_ROUNDS):
        t = low if excess(low) >= 0 else high if excess(high) <= 0 else brentq(excess, low, high, xtol=1e-300)
        refined = [curve.refine(np.sinh(t), w) for w, curve in zip(weights, curves, strict=True)]
        if not any(refined):
            break
    return min(own) if t == low else max(own) if t == high else float(np.sinh(t))
