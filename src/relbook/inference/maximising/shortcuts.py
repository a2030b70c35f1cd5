"""Climbs that need not be followed to their end: those bound for a known limit, and those that meet."""

import numpy as np

from relbook.arguments import Array

NO_GAIN = 1e-9  # a predicted rise in log-likelihood too small to matter
_SAME_AIM = 0.2  # the distance between two steps' ends, as a fraction of a step's length
_CRAWLING = 20  # a climb that has taken this many steps is following a ridge
_IN_LINE = 0.995  # the cosine of the angle within which it is heading for another


class Limits:
    """The heights of limiting families that have been fitted already: a row each, and a column per climb."""

    def __init__(self, heights: Array) -> None:
        self._heights, self._ratios = heights, np.zeros(heights.shape)
        self._steady = np.zeros(heights.shape, dtype=int)

    def approached(self, climbs: Array, value: Array, gain: Array) -> Array:
        """Which ``climbs`` are levelling off at one of the heights.

        On a straight slope that levels off exponentially, the gain is all the height that is left. On a
        curved one it is a steady fraction of that, and a growing fraction warns of a maximum ahead.
        """
        left = self._heights.take(climbs, axis=1) - value
        ratios = left / gain
        unchanged = (np.abs(ratios - self._ratios[:, climbs]) < 0.01) & (ratios > 1) & (ratios < 2)
        steady = np.where(unchanged, self._steady[:, climbs] + 1, 0)
        self._ratios[:, climbs], self._steady[:, climbs] = ratios, steady
        return ((np.abs(left - gain) < 0.05 * gain + NO_GAIN) | (steady >= 3)).any(axis=0) & (gain < 3e-4)


class Rivals:
    """The climbs of a search: every replication's first start, then every one's second, and so on."""

    def __init__(self, start: Array, each: int) -> None:
        self._aims, self._heights = start.T.copy(), np.full(len(start), -np.inf)
        self._each, self._replications = each, len(start) // each
        self._leaders = np.arange(len(start))

    def following(
        self, climbs: Array, u: Array, value: Array, step: Array, hessian: Array, gain: Array, steps: int
    ) -> Array:
        """Which ``climbs`` are bound for a higher rival. They lie along each array's last axis.

        ``gain`` is infinite where the surface is not concave.
        """
        self._aims[:, climbs], self._heights[climbs] = u + step, value
        asked = np.flatnonzero((gain < 1) | (steps >= _CRAWLING))
        leaders, apart = self._nearest_higher(climbs[asked])
        step, hessian = step.take(asked, axis=-1), hessian.take(asked, axis=-1)

        def squared_length(move: Array) -> Array:
            """Measured by the curvature, so that a narrow peak is told from its neighbour."""
            return -np.einsum("ir,ir->r", move, np.einsum("ijr,jr->ir", hessian, move))

        joins = (gain[asked] < 1) & (squared_length(apart) < _SAME_AIM**2 * squared_length(step))
        if steps >= _CRAWLING:
            ahead = apart + step
            lengths = np.linalg.norm(ahead, axis=0) * np.linalg.norm(step, axis=0)
            joins |= (ahead * step).sum(axis=0) > _IN_LINE * lengths
        joins &= self._heights[leaders] > value[asked]
        followers = climbs[asked[joins]]
        self._leaders[followers], self._heights[followers] = leaders[joins], -np.inf
        return self._leaders[climbs] != climbs

    def _nearest_higher(self, climbs: Array) -> tuple[Array, Array]:
        """The higher rival whose aim is nearest to each climb's own, and the move from one to the other."""
        rows, own = climbs % self._replications, self._aims.take(climbs, axis=1)
        gaps = self._aims.reshape(len(own), self._each, -1).take(rows, axis=2)
        gaps -= own[:, None]
        distance = np.einsum("isr,isr->sr", gaps, gaps)
        is_higher = self._heights.reshape(self._each, -1).take(rows, axis=1) > self._heights[climbs]
        leaders = rows + self._replications * np.where(is_higher, distance, np.inf).argmin(axis=0)
        return leaders, self._aims.take(leaders, axis=1) - own

    def finishers(self) -> Array:
        """For each climb, the one that went on in its place: itself, unless it joined another."""
        found = self._leaders
        for _ in range(self._each):
            found = self._leaders[found]
        return found
