"""What a family declares about its parameters, and about its limiting families."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from relbook.arguments import Array, numbers, require

if TYPE_CHECKING:
    from relbook.distributions.family import Family


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """One parameter of a family; by default positive and without a unit.

    Attributes:
        low: The lower end of its range.
        high: The upper end of its range.
        closed: Whether the finite ends belong to the range, so that a fit may stop on one.
        unit: The power of time that it carries: 1 for a scale, -1 for a rate. Where that depends on
            another parameter, a formula such as ``"-shape"``.
        log_time: Whether it is the logarithm of a time, as the lognormal's ``mu`` is.
        default: Its value in a distribution that does not give one. A fit still estimates it.
        threshold: Whether it is the start of the support, which a fit puts at the first failure.
        searched: For a threshold, whether a fit instead searches for it, from 0 to the first failure.
        endpoint: Whether it is the end of the support, which a fit keeps at or beyond the last time.
        irregular: How the likelihood misbehaves unless it is fixed. A fit then gives the best local maximum,
            with the status ``local``.
    """

    low: float = 0.0
    high: float = inf
    closed: bool = False
    unit: float | str = 0.0
    log_time: bool = False
    default: float | None = None
    threshold: bool = False
    searched: bool = False
    endpoint: bool = False
    irregular: str | None = None

    def __post_init__(self) -> None:
        if not self.low < self.high or (self.low == -inf and self.high < inf):
            raise ValueError("low must be below high, and finite if high is")

    def symbol(self, name: str) -> sp.Symbol:
        return sp.Symbol(name, positive=True) if self.low >= 0 else sp.Symbol(name, real=True)

    def checked(self, name: str, value: ArrayLike) -> Array:
        """``value`` as a float array, refused if it leaves the range."""
        values = numbers(name, value)
        inside = (values > self.low) & (values < self.high)
        if self.closed:
            inside |= np.isfinite(values) & ((values == self.low) | (values == self.high))
        require(name, values, inside, self._rule())
        return values

    def _rule(self) -> str:
        words = ("at least", "at most") if self.closed else ("greater than", "less than")
        ends = [f"{w} {end:g}" for w, end in zip(words, (self.low, self.high), strict=True) if abs(end) < inf]
        return " and ".join(["finite", *ends])


@dataclass(frozen=True)
class Limit:
    """The family that another tends to when some of its parameters run to the ends of their ranges.

    A parameter that does not run keeps its name in the limiting family.

    Attributes:
        family: The limiting family.
        running: Where each running parameter goes, such as ``{"alpha": inf, "beta": 0}``: a number,
            a function of the limiting distribution, or NaN if it no longer matters.
    """

    family: type[Family]
    running: Mapping[str, float | Callable[[Any], Any]]
