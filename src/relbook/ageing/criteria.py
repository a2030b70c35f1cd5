"""Criteria for choosing a burn-in time. Each evaluates its objective function at any burn-in times."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import inf
from numbers import Real
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular, toeplitz
from scipy.optimize.elementwise import find_minimum

from relbook.ageing.residual import Areas, mean_residual_life, percentile_residual_life
from relbook.arguments import Array, fraction
from relbook.distributions import Law, as_law

_RENEWAL_STEPS = 600


def _check(name: str, value: Any, zero: bool = False) -> None:
    if not isinstance(value, Real) or not 0 <= float(value) < inf or (value == 0 and not zero):
        raise ValueError(
            f"{name} must be a finite number {'of at least' if zero else 'above'} 0, not {value!r}"
        )


class Criterion(ABC):
    """Base class of the criteria. ``sense`` is 1 to maximise the objective, and -1 to minimise it."""

    label: ClassVar[str]
    sense: ClassVar[int] = 1

    @abstractmethod
    def objective(self, law: Law, time: ArrayLike) -> Any:
        """The objective for units that have survived a burn-in of this length."""

    def rounding(self, value: float) -> float:
        """The largest improvement on this value that is treated as rounding error."""
        return 1e-8 * abs(value)

    def text(self, value: float) -> str:
        return f"{value:.5g}"


@dataclass(frozen=True)
class Mission(Criterion):
    """The probability of surviving a mission of this ``length``."""

    length: float
    label = "mission reliability"

    def __post_init__(self) -> None:
        _check("length", self.length)

    def objective(self, law: Law, time: ArrayLike) -> Any:
        law = as_law(law)
        return np.exp(law.logsf(np.add(time, self.length)) - law.logsf(time))

    def rounding(self, value: float) -> float:
        return min(super().rounding(value), super().rounding(1 - value) + 1e-12)

    def text(self, value: float) -> str:
        return f"1 - {1 - value:.3g}" if 0.9999 < value < 1 else super().text(value)


@dataclass(frozen=True)
class MeanResidualLife(Criterion):
    """The mean residual life after burn-in, which is the mean life in service."""

    label = "mean residual life"

    def objective(self, law: Law, time: ArrayLike) -> Any:
        return mean_residual_life(law, time)


@dataclass(frozen=True)
class Warranty(Criterion):
    """The longest warranty within which the fraction of units that fail is at most ``share``."""

    share: float
    label = "warranty length"

    def __post_init__(self) -> None:
        fraction("share", self.share)

    def objective(self, law: Law, time: ArrayLike) -> Any:
        return percentile_residual_life(law, time, self.share)


@dataclass(frozen=True)
class Renewals(Criterion):
    """The renewal function: the mean number of failures in a mission of this ``length``.

    Each failed unit is replaced at once by another burnt-in unit.
    """

    length: float
    label = "expected failures"
    sense = -1

    def __post_init__(self) -> None:
        _check("length", self.length)

    def objective(self, law: Law, time: ArrayLike) -> Any:
        areas = Areas.reaching(law, time)
        return np.vectorize(lambda b: self._solve(areas, b), otypes=[float])(time)[()]

    def _solve(self, areas: Areas, time: float) -> float:
        """The renewal equation, integral of S(t - u) dM(u) = F(t), with M linear in each step.

        Cell averages of S come from its areas, so a pole in the density does no harm.
        """
        t, spent = np.linspace(0, self.length, _RENEWAL_STEPS + 1), areas.law.cumulative_hazard(time)
        averages = np.diff(areas.in_service(np.array(time), t)) / t[1]
        failed = -np.expm1(spent + areas.law.logsf(time + t[1:]))
        return float(solve_triangular(toeplitz(averages), failed, lower=True, check_finite=False).sum())


@dataclass(frozen=True, kw_only=True)
class CostRate(Criterion):
    """The long-run cost per unit of time in service, under burn-in and age replacement.

    Attributes:
        burn: The cost of one unit of time in burn-in.
        repair: The cost of a minimal repair during burn-in.
        failure: The cost of replacing a unit that fails in service.
        planned: The cost of replacing a unit that reaches the replacement age.
    """

    burn: float
    repair: float
    failure: float
    planned: float
    label = "cost rate"
    sense = -1

    def __post_init__(self) -> None:
        for name, cost in vars(self).items():
            _check(f"the {name} cost", cost, zero=name in ("burn", "repair"))
        if self.planned > self.failure:
            raise ValueError(
                f"a planned replacement ({self.planned:g}) cannot cost more than a failure ({self.failure:g})"
            )

    def rate(self, law: Law, time: ArrayLike, age: ArrayLike) -> Any:
        """The cost rate with this burn-in ``time``, and replacement at this ``age`` in service."""
        return self._rate(
            Areas.reaching(law, time), np.asarray(time, dtype=float), np.asarray(age, dtype=float)
        )

    def _rate(self, areas: Areas, time: Array, age: Array) -> Array:
        spent = areas.law.cumulative_hazard(time)
        survives = np.exp(spent + areas.law.logsf(time + age))
        cost = (
            self.burn * time + self.repair * spent + self.failure + (self.planned - self.failure) * survives
        )
        with np.errstate(divide="ignore"):
            return cost / areas.in_service(time, age)

    def best_age(self, law: Law, time: ArrayLike) -> tuple[Any, Any]:
        """The cheapest replacement age after each burn-in time, which may be infinite, and its cost rate."""
        areas, b = Areas.reaching(law, time), np.atleast_1d(np.asarray(time, dtype=float))
        levels = np.geomspace(1e-9, 30, 70)[:, None]
        ages = np.maximum(areas.law.inverse_cumulative_hazard(areas.law.cumulative_hazard(b) + levels) - b, 0)
        rates, columns = self._rate(areas, b, ages), np.arange(b.size)
        row = rates.argmin(axis=0)
        bracket = [ages[np.clip(row, 1, len(ages) - 2) + k, columns] for k in (-1, 0, 1)]
        with np.errstate(all="ignore"):
            found = find_minimum(
                lambda age, b: self._rate(areas, b, age), bracket, args=(b,), tolerances={"xrtol": 1e-5}
            )
        age = np.where(found.success & (found.f_x <= rates[row, columns]), found.x, ages[row, columns])
        rate, never = self._rate(areas, b, age), self._rate(areas, b, np.array(inf))
        worthwhile = rate < never * (1 - 1e-9)
        age, rate = np.where(worthwhile, age, inf), np.where(worthwhile, rate, never)
        return age.reshape(np.shape(time))[()], rate.reshape(np.shape(time))[()]

    def objective(self, law: Law, time: ArrayLike) -> Any:
        return self.best_age(law, time)[1]
