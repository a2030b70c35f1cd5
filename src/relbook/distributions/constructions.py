"""Distributions built from others. ``relbook.systems.blocks`` has competing risks and order statistics."""

from collections.abc import Callable, Sequence
from functools import cache
from math import inf
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize.elementwise import find_root
from scipy.special import log_softmax

from relbook.arguments import Array, numbers, require
from relbook.distributions.adapter import single
from relbook.distributions.compiling import to_numpy
from relbook.distributions.formulas import Formulas, dus
from relbook.distributions.law import CompiledLaw, Law
from relbook.distributions.primitives import log1mexp


class Mixture(Law):
    """A life that follows ``laws[i]`` with probability ``weights[i]``; by default the weights are equal."""

    def __init__(self, laws: Sequence[Law], weights: Sequence[float] | None = None) -> None:
        shares = np.ones(len(laws)) / len(laws) if weights is None else numbers("weights", weights)
        require("weights", shares, shares >= 0, "at least 0")
        if shares.shape != (len(laws),) or abs(shares.sum() - 1) > 1e-9:
            raise ValueError(f"weights must be {len(laws)} numbers that add up to 1, not {weights!r}")
        self.laws = [single(law) for law, share in zip(laws, shares, strict=True) if share]
        self.weights = shares[shares > 0]

    @property
    def support(self) -> tuple[Any, Any]:
        return min(law.support[0] for law in self.laws), max(law.support[1] for law in self.laws)

    @property
    def tail_index(self) -> float:
        return min(law.tail_index for law in self.laws)

    @property
    def corners(self) -> list[float]:
        return [corner for law in self.laws for corner in law.corners]

    def _weighted(self, name: str, x: Array) -> Array:
        return np.array(
            [np.log(w) + getattr(law, name)(x) for law, w in zip(self.laws, self.weights, strict=True)]
        )

    def _logpdf(self, x: Array) -> Array:
        return np.logaddexp.reduce(self._weighted("logpdf", x))

    def _logcdf(self, x: Array) -> Array:
        return self._tail("logcdf", "logsf", x)

    def _logsf(self, x: Array) -> Array:
        return self._tail("logsf", "logcdf", x)

    def _tail(self, wanted: str, other: str, x: Array) -> Array:
        direct, complement = (np.logaddexp.reduce(self._weighted(name, x)) for name in (wanted, other))
        return np.where(direct < complement, direct, log1mexp.numeric(complement))

    def _loghazard(self, x: Array) -> Array:
        """The components' hazards, weighted by their fractions of the survivors."""
        left = log_softmax(self._weighted("logsf", x), axis=0)
        terms = left + np.log([law.hazard(x) for law in self.laws])
        return np.logaddexp.reduce(np.where(np.isneginf(left), -inf, terms))

    def __repr__(self) -> str:
        return f"Mixture({self.laws}, {self.weights.tolist()})"


class Truncated(Law):
    """The conditional distribution of ``law``, given that the life lies between ``low`` and ``high``."""

    def __init__(self, law: Law, low: float = -inf, high: float = inf) -> None:
        self.law = single(law)
        self.low, self.high = max(low, self.law.support[0]), min(high, self.law.support[1])
        if not self.low < self.high:
            raise ValueError(f"low and high must enclose some of the support, not {low!r} and {high!r}")

    @property
    def support(self) -> tuple[Any, Any]:
        return self.low, self.high

    def _log_between(self, low: Any, high: Any) -> Array:
        return self.law.logsf(low) + log1mexp.numeric(self.law.logsf(high) - self.law.logsf(low))

    def _logpdf(self, x: Array) -> Array:
        return self.law.logpdf(x) - self._log_between(self.low, self.high)

    def _logcdf(self, x: Array) -> Array:
        return self._log_between(self.low, x) - self._log_between(self.low, self.high)

    def _logsf(self, x: Array) -> Array:
        direct = self._log_between(x, self.high) - self._log_between(self.low, self.high)
        return np.where(direct < -1, direct, log1mexp.numeric(self._logcdf(x)))

    def _loghazard(self, x: Array) -> Array:
        return np.log(self.law.hazard(x)) - log1mexp.numeric(self.law.logsf(self.high) - self.law.logsf(x))

    def __repr__(self) -> str:
        return f"Truncated({self.law}, {self.low:g}, {self.high:g})"


class Transformed(Law):
    """The distribution of g(X) for a positive life X.

    The function ``g`` must increase from g(0) = 0, and must accept a SymPy symbol.
    """

    def __init__(self, law: Law, g: Callable[[Any], Any]) -> None:
        self.law, x = single(law, positive=True), sp.Symbol("x", positive=True)
        try:
            self.formula = sp.sympify(g(x))
        except TypeError:
            raise TypeError("g must be written with operators or SymPy functions, such as x ** 0.5") from None
        self._g, self._slope = to_numpy([x], self.formula), to_numpy([x], sp.diff(self.formula, x))
        probes = self._g(np.array([0, *self.law.ppf([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])]))
        if np.ndim(probes) != 1 or probes[0] != 0 or not (np.diff(probes) > 0).all():
            raise ValueError(f"g must increase from g(0) = 0, which {self.formula} does not")

    @property
    def support(self) -> tuple[Any, Any]:
        with np.errstate(all="ignore"):
            low, high = self._g(np.array(self.law.support))
        return float(low), float(np.nan_to_num(high, nan=inf, posinf=inf))

    def _inverse(self, log_h: Array) -> Array:
        return self._g(self.law.inverse_cumulative_hazard(np.exp(log_h)))

    def _original(self, y: Array) -> Array:
        def gap(t: Array, target: Array) -> Array:
            return np.arcsinh(np.clip(np.log(self._g(np.exp(t))) - target, -1e4, 1e4))

        root = find_root(gap, (-700.0, 700.0), args=(np.log(y),), tolerances={"xatol": 1e-15})
        return np.exp(np.where(root.status == -1, -np.sign(root.f_bracket[0]) * inf, root.x))

    def _logpdf(self, x: Array) -> Array:
        return self._loghazard(x) + self._logsf(x)

    def _logcdf(self, x: Array) -> Array:
        return self.law.logcdf(self._original(x))

    def _logsf(self, x: Array) -> Array:
        return self.law.logsf(self._original(x))

    def _loghazard(self, x: Array) -> Array:
        original = self._original(x)
        return np.log(self.law.hazard(original)) - np.log(self._slope(original))

    def __reduce__(self) -> tuple[Any, ...]:
        """Compiled functions do not pickle, so they are made again from the formula."""
        return type(self), (self.law, sp.Lambda(sp.Symbol("x", positive=True), self.formula))

    def __repr__(self) -> str:
        return f"Transformed({self.law}, {self.formula})"


class DUS(CompiledLaw):
    """The DUS transform of any distribution F, which has the distribution function (exp(F) - 1) / (e - 1).

    To fit one, define a family whose ``formulas`` are ``dus`` of its baseline's.
    """

    def __init__(self, baseline: Law) -> None:
        self.baseline = single(baseline)

    @property
    def support(self) -> tuple[Any, Any]:
        return self.baseline.support

    @property
    def corners(self) -> list[float]:
        return self.baseline.corners

    def _evaluate(self, name: str, x: Array) -> Array:
        law = self.baseline
        return _dus_function(name)(
            *map(np.asarray, (law.logsf(x), law.logcdf(x), law.logpdf(x), np.log(law.hazard(x))))
        )

    def __repr__(self) -> str:
        return f"DUS({self.baseline})"


@cache
def _dus_function(name: str) -> Callable[..., Array]:
    baseline = sp.symbols("logsf logcdf logpdf loghazard", real=True)
    return to_numpy(baseline, getattr(dus(Formulas(*baseline)), name))
