"""The s-out-of-k system under one common stress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import comb
from typing import Any, Literal

import numpy as np
from scipy.integrate import tanhsinh
from scipy.special import betainc, betaincinv, ndtr, ndtri, roots_hermitenorm

from relbook.arguments import Array, whole_number
from relbook.distributions import Family, Law, as_law
from relbook.distributions.refining import until_rules_agree

Conditional = Callable[[Law, Array], Array]

# Quadrature runs in the log of the stress's cumulative hazard, which covers both tails of any law.
_STRESS_BREAKS = np.array([-700, -200, -60, -20, -8, -3, -1, 0, 1, 2, 3, 4, 5, 6.6])
_LAWS_AT_ONCE = 512  # so that the temporaries stay in the cache
_STRENGTH_LEVELS = np.array([0, 1e-12, 1e-4, 0.05, 0.5, 0.95, 1 - 1e-4, 1 - 1e-12])


@dataclass(frozen=True)
class OutOf:
    """A system that works if at least ``s`` of its ``k`` strengths exceed one common stress.

    >>> from relbook import GLFR
    >>> print(f"{OutOf(1, 3).reliability(GLFR(1, 2, alpha=1), GLFR(1, 2, alpha=0.5)):.4f}")
    0.8571
    """

    s: int
    k: int

    def __post_init__(self) -> None:
        for name in ("s", "k"):
            object.__setattr__(self, name, whole_number(name, getattr(self, name)))
        if self.s > self.k:
            raise ValueError(f"s must be at most k, not s = {self.s} with k = {self.k}")

    def reliability(self, strength: Law, stress: Law) -> Any:
        """The probability that the system works, for two laws or two batches of laws."""
        return self._probability(strength, stress, works=True)

    def failure_probability(self, strength: Law, stress: Law) -> Any:
        """One minus the reliability, computed directly so that a tiny value keeps its digits."""
        return self._probability(strength, stress, works=False)

    def from_power(self, tail: Literal["cdf", "sf"], power: Any, works: bool = True) -> Any:
        """The reliability when the strength's cdf (or survival) is the stress's to this power."""
        first = self.k - self.s + 1 if tail == "cdf" else self.s
        odds = 1 / np.multiply.outer(np.arange(first, self.k + 1), power)
        if works == (tail == "cdf"):
            return np.prod(1 / (1 + odds), axis=0)
        return -np.expm1(-np.log1p(odds).sum(axis=0))  # one minus that product, keeping its digits

    def _probability(self, strength: Law, stress: Law, works: bool) -> Any:
        strength, stress = as_law(strength, "strength"), as_law(stress, "stress")
        if isinstance(strength, Family) and (related := strength.power_of(stress)):
            return self.from_power(*related, works=works)
        shape = np.broadcast_shapes(strength.batch_shape, stress.batch_shape)
        strength, stress = (law.take(law.positions(shape).ravel()) for law in (strength, stress))
        result = np.full(int(np.prod(shape)), np.nan)
        for first in range(0, result.size if shape else 0, _LAWS_AT_ONCE):
            rows = np.arange(first, min(first + _LAWS_AT_ONCE, result.size))
            result[rows] = self._quickly(strength.take(rows), stress.take(rows), rows.size, works)
        if (rows := np.flatnonzero(np.isnan(result))).size:
            # The integrand turns at the quantiles of the system's own strength.
            turns = strength.take(rows).ppf(betaincinv(self._fatal, self.s, _STRENGTH_LEVELS)[:, None])
            result[rows] = _adaptive(partial(self._given_stress, works), strength, stress, rows, turns)
        return np.minimum(result, 1.0).reshape(shape)[()]

    @property
    def _fatal(self) -> int:
        """How many failures stop the system. Its own strength is the order statistic of this rank."""
        return self.k - self.s + 1

    def _given_stress(self, works: bool, strength: Law, y: Array) -> Array:
        if works:
            return _at_least(self.s, self.k, strength.sf(y))
        return _at_least(self._fatal, self.k, strength.cdf(y))

    def _quickly(self, strength: Law, stress: Law, size: int, works: bool) -> Array:
        """Gauss-Hermite rules of rising order, for a batch. NaN where no two in a row agree.

        They average over the stress or over the system's strength, whichever is the less spread out,
        as the other's distribution function is then smooth between the nodes.
        """
        few = np.arange(0, size, 1 + size // 16)
        typical = strength.take(few).ppf(betaincinv(self._fatal, self.s, ndtr([[-1], [1]])))
        low, high = ndtri(np.clip(stress.take(few).cdf(typical), 1e-300, 1 - 1e-16))
        over_strength = np.mean((low < high) & (high - low < 1.6)) > 0.5

        def rule(order: int, rows: Array) -> Array:
            if over_strength:
                hazards, weights = _gauss_rule(order, self._fatal, self.k)
                x = strength.take(rows).inverse_cumulative_hazard(hazards)
                return weights @ (stress.take(rows).cdf(x) if works else stress.take(rows).sf(x))
            hazards, weights = _gauss_rule(order, 1, 1)
            y = stress.take(rows).inverse_cumulative_hazard(hazards)
            return weights @ self._given_stress(works, strength.take(rows), y)

        return until_rules_agree(rule, (24, 48, 128, 512, 2048), size, rtol=1e-8, floor=1e-9)


def _at_least(s: int, k: int, p: Array) -> Array:
    """The chance of s or more successes in k trials. For few trials the sum is quicker than ``betainc``."""
    if k > 12:
        return betainc(s, k - s + 1, p)
    total, failure = comb(k - 1, s - 1) + 0 * p, 1 - p
    for failures in range(k - s - 1, -1, -1):  # before the s-th success
        total = total * failure + comb(failures + s - 1, s - 1)
    for _ in range(s):
        total *= p
    return total


@cache
def _gauss_rule(order: int, rank: int, n: int) -> tuple[Array, Array]:
    """A rule for averaging over the ``rank``-th smallest of ``n`` values: a column of cumulative hazards
    of one value, and their weights. The far nodes, which only a tiny probability would feel, are left out.
    """
    nodes, weights = roots_hermitenorm(order)
    z, weights = nodes[np.abs(nodes) < 9], weights[np.abs(nodes) < 9] / weights.sum()
    early = -np.log1p(-betaincinv(rank, n - rank + 1, ndtr(z[z < 0])))
    late = -np.log(betaincinv(n - rank + 1, rank, ndtr(-z[z >= 0])))
    return np.concatenate([early, late])[:, None], weights


def _adaptive(given_stress: Conditional, strength: Law, stress: Law, rows: Array, turns: Array) -> Array:
    """Tanh-sinh quadrature between the quantiles of both laws."""

    def integrand(t: Array, row: Array) -> Array:
        row, h = row.astype(int), np.exp(t)
        return given_stress(strength.take(row), stress.take(row).inverse_cumulative_hazard(h)) * np.exp(t - h)

    with np.errstate(all="ignore"):
        moving = np.clip(np.log(stress.take(rows).cumulative_hazard(turns)), *_STRESS_BREAKS[[0, -1]])
        moving = np.broadcast_to(moving, (len(turns), rows.size))
        breaks = np.sort(np.vstack([np.tile(_STRESS_BREAKS[:, None], rows.size), moving]), axis=0)
        pieces = tanhsinh(
            integrand, breaks[:-1], breaks[1:], args=(rows,), rtol=1e-12, atol=1e-300, minlevel=3, maxlevel=6
        )
    return np.where(np.diff(breaks, axis=0) < 1e-14, 0.0, pieces.integral).sum(axis=0)
