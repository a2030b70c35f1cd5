"""The base class of distributions: the log density, both log tails, and all that follows from them."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import inf, prod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import tanhsinh
from scipy.optimize.elementwise import find_root
from scipy.special import expit, log_ndtr, roots_hermitenorm

from relbook.arguments import Array, Seed, numbers, require
from relbook.distributions.refining import until_rules_agree

_LARGEST_LOG = 709.0  # exp overflows just beyond
_TABLE = np.sinh(np.linspace(-1, 1, 301) * np.arcsinh(_LARGEST_LOG))


class Law(ABC):
    """The distribution of a lifetime, a strength or a stress.

    A subclass gives ``_logpdf``, ``_logcdf`` and ``_logsf`` inside its support. A distribution may be a
    *batch* of distributions: its ``batch_shape`` then broadcasts against the last axes of every argument.
    """

    @property
    def support(self) -> tuple[Any, Any]:
        """The smallest and largest possible value."""
        return 0.0, inf

    @property
    def batch_shape(self) -> tuple[int, ...]:
        """The shape of a batch of distributions, or () for a single distribution."""
        return ()

    @abstractmethod
    def _logpdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logcdf(self, x: Array) -> Array: ...

    @abstractmethod
    def _logsf(self, x: Array) -> Array: ...

    def _loghazard(self, x: Array) -> Array:
        return self._logpdf(x) - self._logsf(x)

    def logpdf(self, x: ArrayLike) -> Any:
        """The log of the density."""
        return self._on_support(self._logpdf, x, -inf, -inf, ends=True)

    def logcdf(self, x: ArrayLike) -> Any:
        """log P(X <= x)."""
        return self._on_support(self._logcdf, x, -inf, 0.0)

    def logsf(self, x: ArrayLike) -> Any:
        """log P(X > x)."""
        return self._on_support(self._logsf, x, 0.0, -inf)

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        with np.errstate(over="ignore"):
            return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function, P(X <= x)."""
        return np.exp(self.logcdf(x))

    def sf(self, x: ArrayLike) -> Any:
        """The survival function, P(X > x)."""
        return np.exp(self.logsf(x))

    def hazard(self, x: ArrayLike) -> Any:
        """The hazard, or failure rate: the density over the survival function. It is NaN past the support."""
        with np.errstate(over="ignore"):
            return np.exp(self._on_support(self._loghazard, x, -inf, np.nan, ends=True))

    def cumulative_hazard(self, x: ArrayLike) -> Any:
        """The cumulative hazard, -log P(X > x)."""
        return 0.0 - self.logsf(x)

    def ppf(self, q: ArrayLike) -> Any:
        """The quantile function: the x with P(X <= x) = q."""
        with np.errstate(divide="ignore"):
            return self.inverse_cumulative_hazard(-np.log1p(-_probabilities(q)))

    def isf(self, q: ArrayLike) -> Any:
        """The inverse survival function: the x with P(X > x) = q."""
        with np.errstate(divide="ignore"):
            return self.inverse_cumulative_hazard(0.0 - np.log(_probabilities(q)))

    def inverse_cumulative_hazard(self, h: ArrayLike) -> Any:
        """The x with -log P(X > x) = h. Unlike ``ppf`` and ``isf``, it is precise in both tails."""
        h = numbers("h", h)
        require("h", h, ~(h < 0), "at least 0")
        low, high = self.support
        with np.errstate(all="ignore"):
            x = np.clip(self._inverse(np.log(h)), low, high)
        return np.where(h == 0, low, np.where(h == inf, high, x))[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Any:
        """Random values; ``rng`` is a seed or a NumPy generator."""
        shape = self.batch_shape if size is None else size
        return self.inverse_cumulative_hazard(np.random.default_rng(rng).standard_exponential(shape))

    def mean(self) -> Any:
        """The mean, which may be infinite."""
        return self.moment(1)

    def moment(self, r: float) -> Any:
        """E[X ** r] for r >= 0, infinite where the tail is too heavy."""
        if not r >= 0:
            raise ValueError(f"r must be at least 0, not {r!r}")
        if self.batch_shape:
            return self._batch_moments(r)
        if r == 0 or r >= self.tail_index:
            return 1.0 if r == 0 else inf
        if self.support[0] < 0:
            if r != int(r):
                raise ValueError(
                    f"r must be a whole number for a distribution with negative values, not {r!r}"
                )
            return self.expect(lambda x: x**r)
        return self._positive_moment(r)

    def _batch_moments(self, r: float) -> Array:
        """By Gauss-Hermite rules over the quantiles, and by adaptive quadrature where two rules disagree."""

        def rule(order: int, rows: Array) -> Array:
            z, weights = roots_hermitenorm(order)
            quantiles = self.take(rows).inverse_cumulative_hazard(-log_ndtr(-z)[:, None])
            return weights / weights.sum() @ quantiles**r

        with np.errstate(all="ignore"):
            moments = until_rules_agree(rule, (40, 64), prod(self.batch_shape), rtol=1e-9)
        unsure: Array = np.flatnonzero(np.isnan(moments))
        moments[unsure] = [self.take(i).moment(r) for i in unsure]
        return moments.reshape(self.batch_shape)

    @property
    def tail_index(self) -> float:
        """The a for which survival falls as x ** -a, so that moments exist below order a.

        Infinite for a lighter tail, and 0 if some units never fail.
        It is read from the slope of log-survival at x = 1e50 and 1e100.
        """
        with np.errstate(all="ignore"):
            near, far = (float(x * self.hazard(x)) for x in (1e50, 1e100))
        return float(f"{far:.11g}") if far <= 1.01 * near else inf

    def among_failures(self, levels: ArrayLike) -> Array:
        """The times at which the cumulative hazard takes these values, given that the unit ever fails."""
        share = self.cdf(1e300) if self.tail_index < 1e-9 else 1.0
        own = levels if share == 1 else -np.log1p(share * np.expm1(np.negative(levels)))
        return self.inverse_cumulative_hazard(own)

    def expect(self, function: Callable[[Array], Array]) -> float:
        """E[function(X)] for one distribution and a vectorised function, by quadrature over quantiles."""

        def integrand(h: Array) -> Array:
            return function(self.inverse_cumulative_hazard(h)) * np.exp(-h)

        edges = np.array([0, 1e-6, 0.01, 0.1, 0.5, 1, 2, 5, 15, 50, 200, 700])
        with np.errstate(all="ignore"):
            return float(tanhsinh(integrand, edges[:-1], edges[1:], rtol=1e-12, atol=1e-300).integral.sum())

    def _positive_moment(self, r: float) -> float:
        """The integral of r x^(r-1) S(x), in log x between quantiles, plus what a power tail leaves."""
        x = self.inverse_cumulative_hazard(np.concatenate([[1e-17, 1e-6], 2.0 ** np.arange(-6, 12)]))
        edges = np.log(np.unique(np.clip([*x, *self.corners], 1e-300, 1e150)))

        def log_integrand(t: Array) -> Array:
            return r * t + self.logsf(np.exp(t))

        with np.errstate(all="ignore"):
            pieces = tanhsinh(
                lambda t: np.exp(log_integrand(t)), edges[:-1], edges[1:], rtol=1e-12, atol=1e-300
            )
            tail = np.exp(log_integrand(edges[-1])) / (self.tail_index - r)
            return float(np.exp(r * edges[0]) + r * (np.nansum(pieces.integral) + np.nan_to_num(tail)))

    @property
    def corners(self) -> list[float]:
        """The positive times at which the density may jump, for quadrature to stop at."""
        return [float(end) for end in self.support if 0 < end < inf]

    def positions(self, shape: tuple[int, ...]) -> Array:
        """The flat position in this batch of each distribution, when it is broadcast to ``shape``."""
        return np.broadcast_to(np.arange(int(np.prod(self.batch_shape))).reshape(self.batch_shape), shape)

    def take(self, index: Array) -> "Law":
        """The distributions at these flat positions of a batch. A single one returns itself."""
        return self

    def _inverse(self, log_h: Array) -> Array:
        """Solve log H(x) = log_h, in a variable that maps the support onto the real line."""
        target = np.broadcast_to(log_h, np.broadcast_shapes(log_h.shape, self.batch_shape))
        index = self.positions(self.batch_shape)

        def value(law: Law, t: Array) -> Array:
            low, high = law.support
            above_low = np.where(np.isinf(high), np.exp(t), (high - low) * expit(t))
            return np.where(np.isinf(low), np.minimum(np.sinh(t), high), low + above_low)

        def gap(t: Array, target: Array, index: Array) -> Array:
            law = self.take(index)
            return np.arcsinh(np.clip(np.log(law.cumulative_hazard(value(law, t))) - target, -1e4, 1e4))

        solvable = np.nan_to_num(target, posinf=0.0, neginf=0.0)
        ends = np.full(target.shape, _LARGEST_LOG)
        bracket = (-ends, ends)
        if not self.batch_shape:  # one table narrows every bracket
            table = np.fmax.accumulate(np.log(self.cumulative_hazard(value(self, _TABLE))))
            cell = np.clip(np.searchsorted(table, solvable), 1, len(_TABLE) - 1)
            bracket = (_TABLE[cell - 1], _TABLE[cell])
        root = find_root(gap, bracket, args=(solvable, index), tolerances={"xatol": 1e-15})
        # A root outside the range of floats is put at the nearer end.
        beyond = np.where(root.f_bracket[0] > 0, -inf, inf)
        return np.where(np.isnan(target), np.nan, value(self, np.where(root.status == -1, beyond, root.x)))

    def _on_support(
        self, function: Callable[[Array], Array], x: ArrayLike, below: float, above: float, ends: bool = False
    ) -> Any:
        """``function`` inside the support, and constants outside. With ``ends``, its limit at each end."""
        x = numbers("x", x)
        low, high = self.support
        with np.errstate(all="ignore"):
            values = function(x)
            if not ends:
                return np.where(x <= low, below, np.where(x >= high, above, values))[()]
            undefined = np.isnan(values) & ((x == low) | (x == high))
            if undefined.any():
                values = np.where(undefined, self._limit(function, x, np.where(x == low, inf, -inf)), values)
        return np.where((x < low) | (x == -inf), below, np.where((x > high) | (x == inf), above, values))[()]

    @staticmethod
    def _limit(function: Callable[[Array], Array], end: Array, inward: Array) -> Array:
        """The limit of a log-density at an end of the support, from two points just inside."""
        step = np.sign(inward) * np.maximum(np.abs(np.spacing(end)), 1e-300)
        nearer, further = function(end + step), function(end + 1024 * step)
        return np.where(np.abs(nearer - further) < 1e-9, nearer, (nearer - further) * inf)


class CompiledLaw(Law):
    """A distribution that evaluates each of its four ``Formulas`` by name."""

    @abstractmethod
    def _evaluate(self, name: str, x: Array) -> Array: ...

    def _logpdf(self, x: Array) -> Array:
        return self._evaluate("logpdf", x)

    def _logcdf(self, x: Array) -> Array:
        return self._evaluate("logcdf", x)

    def _logsf(self, x: Array) -> Array:
        return self._evaluate("logsf", x)

    def _loghazard(self, x: Array) -> Array:
        return self._evaluate("loghazard", x)


def _probabilities(q: ArrayLike) -> Array:
    q = numbers("q", q)
    require("q", q, ~((q < 0) | (q > 1)), "between 0 and 1")
    return q
