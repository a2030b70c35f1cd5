"""The s-out-of-k system under one common stress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import comb
from typing import Any, Literal

import numpy as np
from scipy.integrate import tanhsinh
from scipy.special import betainc, betaincinv, log_ndtr, roots_hermitenorm

from relbook.arguments import Array, whole_number
from relbook.distributions import Family, Law

Conditional = Callable[[Law, Array], Array]

# Quadrature runs in the log of the stress's cumulative hazard, which covers both tails of any law.
_STRESS_BREAKS = np.array([-700, -200, -60, -20, -8, -3, -1, 0, 1, 2, 3, 4, 5, 6.6])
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
        for name, law in (("strength", strength), ("stress", stress)):
            if not isinstance(law, Law):
                raise TypeError(f"{name} must be a law, such as Weibull(shape=2, scale=1), not {law!r}")
        if isinstance(strength, Family) and (related := strength.power_of(stress)):
            return self.from_power(*related, works=works)
        s, spare = self.s, self.k - self.s + 1

        def given_stress(law: Law, y: Array) -> Array:
            return _at_least(s, self.k, law.sf(y)) if works else _at_least(spare, self.k, law.cdf(y))

        shape = np.broadcast_shapes(strength.batch_shape, stress.batch_shape)
        strength, stress = (law.take(law.positions(shape).ravel()) for law in (strength, stress))
        result = _gauss(given_stress, strength, stress, int(np.prod(shape))) if shape else np.array([np.nan])
        if (rows := np.flatnonzero(np.isnan(result))).size:
            # The system's own strength is an order statistic; the integrand turns at its quantiles.
            turns = strength.take(rows).ppf(betaincinv(spare, s, _STRENGTH_LEVELS)[:, None])
            result[rows] = _adaptive(given_stress, strength, stress, rows, turns)
        return np.minimum(result, 1.0).reshape(shape)[()]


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


def _gauss(given_stress: Conditional, strength: Law, stress: Law, size: int) -> Array:
    """Gauss-Hermite rules of rising order, quick for a batch. NaN where no two in a row agree."""
    result, rows, previous = np.full(size, np.nan), np.arange(size), np.full(size, np.nan)
    for order in (24, 48, 128, 512, 2048):
        nodes, weights = _gauss_rule(order)
        y = stress.take(rows).inverse_cumulative_hazard(-log_ndtr(nodes)[:, None])
        current = weights @ given_stress(strength.take(rows), y)
        agreed = (np.abs(current - previous) < 1e-8 * current) & (current > 1e-9)
        result[rows[agreed]] = current[agreed]
        rows, previous = rows[~agreed], current[~agreed]
    return result


@cache
def _gauss_rule(order: int) -> tuple[Array, Array]:
    """Normal nodes and weights, less the far ones that only a tiny probability would feel."""
    nodes, weights = roots_hermitenorm(order)
    near = np.abs(nodes) < 9
    return nodes[near], weights[near] / weights.sum()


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
