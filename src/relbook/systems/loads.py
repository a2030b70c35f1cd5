"""The life of a unit of random strength that meets random loads at random times."""

from collections.abc import Callable
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from scipy.special import log_ndtr, roots_legendre

from relbook.arguments import Array, positive
from relbook.distributions import Law, as_law
from relbook.distributions.adapter import single
from relbook.distributions.primitives import log1mexp
from relbook.systems.blocks import order_statistic
from relbook.systems.out_of import OutOf

_POINTS = -np.cos(np.linspace(0, np.pi, 17))  # of a panel, which runs from -1 to 1
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_POINTS, 16))
_INTEGRALS = chebyshev.chebvander(_POINTS, 17) @ chebyshev.chebint(_TO_SERIES, lbnd=-1)
_NODES, _WEIGHTS = roots_legendre(10)
_FIRST, _LAST = 1e-30, 1e200  # the table's range, in expected numbers of loads
_REACH = 60.0  # the cumulative hazard up to which the strengths' quadrature is trusted
_NARROWEST = 1e-6  # a panel this narrow holds a jump
_TINY, _MOST_PANELS, _MOST_CELLS = 1e-300, 3000, 500


class _Table(NamedTuple):
    """Chebyshev series for the logs of the cumulative hazard and the hazard, on panels of log time."""

    edges: Array
    series: Array  # by function, degree and panel
    power_tail: bool  # whether the hazard goes on as 1 / t, or else stays constant


class UnderLoads(Law):
    """The life of a unit that breaks at the first load above its strength.

    The unit draws its strength X once, and has ``X * decay(t)`` left at age t. Loads come as a Poisson
    process, each with its own stress, and one that does not break the unit leaves no damage.

    The distribution is tabulated on first use, to about eight digits while the survival probability exceeds
    1e-26. Beyond that age, a hazard that is decreasing as 1 / t is extrapolated as 1 / t, which decides
    whether a moment is finite. Any other hazard that is not increasing is extrapolated as a constant.

    Args:
        strength: The distribution of a new unit's strength.
        stress: The distribution of the stress of one load.
        rate: The mean number of loads in a unit of time.
        decay: A function of age that gives the fraction of strength left. A negative value counts as 0.
            By default the strength does not decay.
        system: A structure such as ``OutOf(2, 3)``, whose units all meet each load in full. A broken unit
            is not replaced.

    >>> from relbook import Exponential
    >>> print(f"{UnderLoads(Exponential(1), Exponential(1), rate=3).sf(1):.6f}")  # (1 - exp(-3)) / 3
    0.316738
    """

    def __init__(
        self,
        strength: Law,
        stress: Law,
        rate: float = 1.0,
        decay: Callable[[float], float] | None = None,
        system: OutOf | None = None,
    ) -> None:
        self.strength, self.stress = single(as_law(strength, "strength")), single(as_law(stress, "stress"))
        self.rate, self.decay, self.system = positive("rate", rate), decay, system
        if not (decay is None or callable(decay)):
            raise TypeError(
                f"decay must be a function of age, such as lambda t: np.exp(-t / 50), not {decay!r}"
            )
        if not (system is None or isinstance(system, OutOf)):
            raise TypeError(f"system must be an s-out-of-k structure, such as OutOf(2, 3), not {system!r}")
        self._left(np.array([_FIRST, 1]) / self.rate)

    @property
    def tail_index(self) -> float:
        end = np.exp(self._table.edges[-1])
        return float(f"{end * self.hazard(end):.6g}") if self._table.power_tail else inf

    def _logsf(self, x: Array) -> Array:
        return -np.exp(self._logs(x)[0])

    def _logcdf(self, x: Array) -> Array:
        return log1mexp.numeric(self._logsf(x))

    def _loghazard(self, x: Array) -> Array:
        return self._logs(x)[1]

    def _logpdf(self, x: Array) -> Array:
        log_spent, log_hazard = self._logs(x)
        return log_hazard - np.exp(log_spent)

    def _logs(self, x: Array) -> tuple[Array, Array]:
        """The logs of the cumulative hazard and of the hazard."""
        edges, series, power_tail = self._table
        log_x = np.log(x)
        inside = np.clip(log_x, edges[0], edges[-1])
        panel = np.clip(np.searchsorted(edges, inside) - 1, 0, len(edges) - 2)
        z = 2 * (inside - edges[panel]) / (edges[panel + 1] - edges[panel]) - 1
        log_spent, log_hazard = (chebyshev.chebval(z, each[:, panel], tensor=False) for each in series)
        before, after = np.minimum(log_x - inside, 0), np.maximum(log_x - inside, 0)
        further = log_hazard + inside + np.log(after if power_tail else np.expm1(after))
        return np.logaddexp(log_spent + before, further), log_hazard - (after if power_tail else 0)

    @cached_property
    def _table(self) -> _Table:
        """March through log time, halving each panel until its series have converged.

        Each strength carries its ``exposure``: the expected number of loads so far that would break it.
        """
        strengths, log_weights = self._strengths()
        edges, width = [np.log(_FIRST / self.rate)], 1.0
        panels: list[Array] = []
        exposure = _FIRST * self._chances(strengths, np.exp(edges))[0]
        while len(panels) < _MOST_PANELS:
            t = np.exp(edges[-1] + width * (_POINTS + 1) / 2)
            rates = self.rate * self._chances(strengths, t)
            gained = np.outer(t - t[0], rates[0]) + width / 2 * (_INTEGRALS * t) @ (rates - rates[0])
            exposures = exposure + np.maximum(gained, 0)
            logs = _mixed(log_weights, exposures, rates)
            series = logs @ _TO_SERIES.T
            if not _is_faithful(series, width):
                if width > _NARROWEST:
                    width /= 2
                    continue
                series = np.pad(logs[:, [0, -1]] @ [[0.5, -0.5], [0.5, 0.5]], ((0, 0), (0, 15)))  # a line
            edges.append(edges[-1] + width)
            panels.append(series)
            spent, slope = np.exp(logs[0, -1]), (logs[1, -1] - logs[1, 0]) / width
            power_tail = (spent > _REACH and slope < -0.9) or self.rate * t[-1] > _LAST
            # Beyond _REACH the quadrature has too few strong units, and would show a spurious rise.
            if power_tail or spent > 1e6 or (spent > _REACH and slope < 1e-6):
                return _Table(np.array(edges), np.stack(panels, axis=-1), bool(power_tail))
            exposure, width = exposures[-1], min(1.4 * width, 8.0)
        raise ValueError(
            "the hazard changes too often to tabulate; decay should be smooth, or have few steps"
        )

    def _strengths(self) -> tuple[Array, Array]:
        """A quadrature rule for the strength that decides failure: its nodes and their log-weights.

        Units break in order of strength, so a system fails with its s-th strongest. The cells are narrow
        beside the spread of that strength, and beside that of the stress wherever decay may carry it.
        """
        law = self.strength
        if self.system:
            law = order_statistic(law, self.system.k - self.system.s + 1, self.system.k)
        scores = np.concatenate([np.arange(-36, -9, 3), np.arange(-9, 14.5, 0.75)])
        edges = law.inverse_cumulative_hazard(-log_ndtr(-scores))
        levels = np.concatenate(
            [[0, 1e-8, 1e-4, 0.01, 0.1, 0.4, 1], np.arange(2, 40 if self.decay else 480, 2)]
        )
        steps = self.stress.inverse_cumulative_hazard(np.append(levels, inf))
        if self.decay:
            usual, high, higher = self.stress.inverse_cumulative_hazard([0.7, 14, 16])
            start = max(usual, edges[scores == -9][0], 1e-3 * high)
            if high > 0 and start < edges[-1]:
                cells = np.log(edges[-1] / start) / max(np.log(higher / high), 1e-9)
                steps = np.append(steps, np.geomspace(start, edges[-1], 2 + int(min(cells, _MOST_CELLS))))
        edges = np.unique([*edges, *steps[(edges[0] < steps) & (steps < edges[-1])]])
        # Within a cell the rule runs over log H, in which any distribution's weight is smooth.
        with np.errstate(divide="ignore"):
            log_h = np.log(law.cumulative_hazard(edges))
        log_h = np.unique(np.clip([-700, *log_h, np.log(105)], -700, np.log(105)))
        half = np.diff(log_h)[:, None] / 2
        log_h = (log_h[:-1, None] + half * (_NODES + 1)).ravel()
        log_weights = np.log(half * _WEIGHTS).ravel() + log_h - np.exp(log_h)
        return law.inverse_cumulative_hazard(np.exp(log_h)), log_weights - np.logaddexp.reduce(log_weights)

    def _chances(self, strengths: Array, times: Array) -> Array:
        """The probability that one load breaks each strength, in a row for each time."""
        left, rows = np.unique(self._left(times), return_inverse=True)
        return self.stress.sf(np.outer(left, strengths))[rows]

    def _left(self, times: Array) -> Array:
        with np.errstate(all="ignore"):
            left = np.array([self.decay(t) if self.decay else 1 for t in times], dtype=float)
        if left.shape != times.shape or np.isnan(left).any():
            raise ValueError(f"decay must give one number for every age, but fails by age {times[-1]:.4g}")
        return np.maximum(left, 0)

    def __repr__(self) -> str:
        decay = f", decay={getattr(self.decay, '__name__', self.decay)}" if self.decay else ""
        system = f", system={self.system}" if self.system else ""
        return f"UnderLoads({self.strength}, {self.stress}, rate={self.rate:g}{decay}{system})"


def _is_faithful(series: Array, width: float) -> bool:
    """Whether a panel's series have converged.

    At a kink they never converge, so a narrow panel has a looser tolerance if its hazard is monotone.
    """
    error = np.abs(series[:, -3:]).max()
    steps = np.diff(chebyshev.chebval(np.linspace(-1, 1, 101), series[1]))
    ripple = np.abs(steps).sum() - abs(steps.sum())
    return bool(error < 1e-10 or (error < np.clip(1e-12 / width**3, 1e-9, 1e-3) and ripple < 1e-9))


def _mixed(log_weights: Array, exposures: Array, rates: Array) -> Array:
    """The logs of the cumulative hazard and of the hazard of a mixture, whose parts lie along each row."""
    alive = log_weights - exposures
    top = alive.max(axis=1)
    shares = np.exp(alive - top[:, None])
    total, failed = shares.sum(axis=1), -np.expm1(-exposures) @ np.exp(log_weights)
    spent = np.where(failed < 0.5, -np.log1p(-np.minimum(failed, 0.5)), -top - np.log(total))
    return np.log(np.maximum([spent, (shares * rates).sum(axis=1) / total], _TINY))
