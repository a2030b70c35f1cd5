"""A hazard's change points and useful life. The searches take batches of distributions."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from relbook.ageing.shape import grid, hazard_shape
from relbook.arguments import Array, positive
from relbook.distributions.adapter import single
from relbook.distributions.law import Law

_LEVELS = np.concatenate([np.geomspace(1e-60, 1e-7, 12), np.geomspace(1e-6, 1e4, 70)])
_ZOOM = np.linspace(0, 1, 9)[:, None]


class UsefulLife(NamedTuple):
    """The ages between which the hazard stays near its minimum, ``floor``. The end may be infinite."""

    start: float
    end: float
    floor: float


@dataclass(frozen=True)
class Turn:
    """A trough or a peak of a hazard, with searches for the corresponding turn of similar hazards.

    Attributes:
        time: The age at which the hazard turns.
        sign: 1 for a trough and -1 for a peak.
        between: The ages of the turns before and after it, or 0 and inf where there are none.
        window: A grid of ages between those two.
    """

    time: float
    sign: int
    between: tuple[float, float]
    window: Array

    def times_in(self, laws: Law) -> Array:
        """The age of this trough or peak in each distribution, or 0 or inf if it is outside the window."""
        depths = self._depths(laws, self.window[:, None])
        cell, last = depths.argmin(axis=0), len(self.window) - 1
        low, high = self.window[np.maximum(cell - 1, 0)], self.window[np.minimum(cell + 1, last)]
        for _ in range(6):  # each round narrows the bracket fourfold
            best = self._depths(laws, low + (high - low) * _ZOOM).argmin(axis=0)
            low, high = (low + (high - low) * _ZOOM[np.clip(best + k, 0, 8), 0] for k in (-1, 1))
        early, late = depths[[0, -1]] <= depths.min(axis=0) + 1e-10
        return np.where(early, 0.0, np.where(late, inf, (low + high) / 2))

    def spans_in(self, laws: Law, tolerance: float) -> tuple[Array, Array]:
        """The ages at which each hazard enters and leaves the tolerance band above its minimum."""
        trough = np.clip(self.times_in(laws), *self.window[[0, -1]])
        ceiling = self._depths(laws, trough) + np.log1p(tolerance)
        ends = []
        for edge, beyond in zip(self.window[[0, -1]], self.between, strict=True):
            inside, outside = trough, np.full_like(trough, edge)
            for _ in range(32):
                middle = np.sqrt(inside) * np.sqrt(outside)
                near = self._depths(laws, middle) <= ceiling
                inside, outside = np.where(near, middle, inside), np.where(near, outside, middle)
            ends.append(np.where(outside == edge, beyond, inside * (inside > 1e-20 * self.time)))
        return ends[0], ends[1]

    def _depths(self, laws: Law, times: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.nan_to_num(self.sign * np.log(laws.hazard(times)), nan=inf, posinf=inf, neginf=-inf)


def turns_of(law: Law) -> list[Turn]:
    """Each turn of a distribution's hazard, in order of time."""
    shape = hazard_shape(law)
    points = np.array(shape.turning_points)
    if not points.size:
        return []
    times = np.unique([*grid(single(law, positive=True), _LEVELS), *np.outer(points, [0.5, 1, 2]).flat])
    edges = [0.0, *shape.turning_points, inf]
    return [
        Turn(time, 1 if way == "D" else -1, (before, after), times[(before <= times) & (times <= after)])
        for way, before, time, after in zip(
            shape.pattern, edges, shape.turning_points, edges[2:], strict=False
        )
    ]


def lowest_trough(law: Law) -> Turn:
    """The trough at which a distribution's hazard is lowest."""
    troughs = [turn for turn in turns_of(law) if turn.sign == 1]
    if not troughs:
        raise ValueError(
            f"a useful life needs a hazard with a trough, but this one is {hazard_shape(law).name}"
        )
    return min(troughs, key=lambda turn: law.hazard(turn.time))


def useful_life(law: Law, tolerance: float = 0.25) -> UsefulLife:
    """The ages around the trough at which the hazard is at most ``1 + tolerance`` times its minimum.

    If the hazard has several troughs, the lowest is used.

    >>> from relbook import QuadraticHazard
    >>> start, end, floor = useful_life(QuadraticHazard(floor=1, curvature=4, trough=0.75))
    >>> print(f"{start:.3f} to {end:.3f}")
    0.500 to 1.000

    Raises:
        ValueError: If the hazard has no trough.
    """
    law = single(law, positive=True)
    trough = lowest_trough(law)
    start, end = trough.spans_in(law, positive("tolerance", tolerance))
    return UsefulLife(start.item(), end.item(), float(law.hazard(trough.time)))
