"""Families whose hazard is the sum of a decreasing term and an increasing term."""

from collections.abc import Iterator, Sequence
from operator import attrgetter

import numpy as np
import sympy as sp

from relbook.arguments import Array
from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, competing, from_cumulative_hazard, from_log_hazards
from relbook.distributions.lomax import BurrXII
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.primitives import log1p, switch
from relbook.distributions.weibull import Exponential, RateWeibull, Rayleigh, Weibull

_WALL = "the likelihood is unbounded as the rising part of the hazard becomes vertical at the last failure"
_CORNER = "the likelihood has a corner wherever a bend of the hazard meets an observed time"


def _bathtubs(data: Summary) -> Iterator[tuple[Array, float, Array, Array]]:
    """Guesses at a cumulative hazard early x ** a + wear x ** b, as (early, a, wear, b).

    They run from gentle wear to a steep rise just before the last time.
    """
    spent = -np.log1p(-0.9 * data.split(1)[0].units / data.units)  # roughly, by the last time
    steepest = 600 / np.abs(np.log(data.largest))  # beyond it, wear would overflow or underflow
    for a, shape, share in ((0.4, 1.5, 0.2), (0.5, 3, 0.3), (0.6, 8, 0.5), (0.8, 25, 0.6), (0.8, 70, 0.6)):
        b = np.minimum(shape, steepest)
        yield share * spent / data.largest**a, a, (1 - share) * spent / data.largest**b, b


class QuadraticHazard(Family, key="quadratic_hazard", title="Quadratic hazard"):
    """Hazard floor + curvature (x - trough) ** 2."""

    floor = Parameter(closed=True, unit=-1)
    curvature = Parameter(unit=-3)
    trough = Parameter(closed=True, unit=1)
    limits = (Limit(Exponential, {"floor": attrgetter("rate"), "curvature": 0, "trough": np.nan}),)

    @staticmethod
    def formulas(x: sp.Symbol, floor: sp.Expr, curvature: sp.Expr, trough: sp.Expr) -> Formulas:
        cumulative = x * (floor + curvature * (x**2 / 3 - x * trough + trough**2))
        return from_cumulative_hazard(x, cumulative, hazard=floor + curvature * (x - trough) ** 2)


def _limiting_delta(law: Family) -> Array:
    return 2 / law.params["theta"]


class Hjorth(Family, key="hjorth"):
    """Hazard delta x + theta / (1 + beta x)."""

    delta = Parameter(closed=True, unit=-2)
    theta = Parameter(unit=-1)
    beta = Parameter(unit=-1)
    limits = (Limit(Rayleigh, {"delta": _limiting_delta, "theta": 0, "beta": np.nan}),)

    @staticmethod
    def log_survival(x: sp.Symbol, delta: sp.Expr, theta: sp.Expr, beta: sp.Expr) -> sp.Expr:
        return -delta * x**2 / 2 - theta * log1p(beta * x) / beta


class MukherjeeRoy(Family, key="mukherjee_roy", title="Mukherjee-Roy"):
    """Hazard delta (abs(x - a) + abs(x - b)) / (b - a): constant from a to b, and linear outside."""

    delta = Parameter(unit=-1)
    a = Parameter(unit=1, irregular=_CORNER)
    b = Parameter(unit=1, irregular=_CORNER)

    @staticmethod
    def formulas(x: sp.Symbol, delta: sp.Expr, a: sp.Expr, b: sp.Expr) -> Formulas:
        early, late = sp.Min(x, a), sp.Max(x - b, 0)
        width = switch(b - a, 0, b - a)  # so that a fit cannot take a past b
        cumulative = delta * (x + (early * (2 * a - early) + late**2) / width)
        return from_cumulative_hazard(x, cumulative, hazard=delta * (1 + 2 * (a - early + late) / width))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        failures = data.split(1)[0]
        delta = 0.7 * failures.units / data.units / data.mean()
        ends = [
            (a * failures.largest, b * failures.largest) for a in (0.03, 0.15, 0.4) for b in (0.5, 0.75, 0.9)
        ]
        return [{"delta": delta, "a": a, "b": b} for a, b in ends]

    def validate(self) -> None:
        if np.any(self.params["a"] >= self.params["b"]):
            raise ValueError("a must be below b")

    @property
    def corners(self) -> list[float]:
        return [self.params["a"], self.params["b"]]


class GaverAcar(Family, key="gaver_acar", title="Gaver-Acar"):
    """Hazard lam + theta / (x + phi) + alpha x ** p."""

    lam = Parameter(closed=True, unit=-1)
    theta = Parameter()
    phi = Parameter(unit=1)
    alpha = Parameter(unit="-p - 1")
    p = Parameter(irregular=_WALL)

    @staticmethod
    def formulas(
        x: sp.Symbol, lam: sp.Expr, theta: sp.Expr, phi: sp.Expr, alpha: sp.Expr, p: sp.Expr
    ) -> Formulas:
        early = from_cumulative_hazard(x, lam * x + theta * log1p(x / phi), hazard=lam + theta / (x + phi))
        log_wear = sp.log(alpha) + p * sp.log(x)
        return competing(early, from_log_hazards(log_wear + sp.log(x) - log1p(p), log_wear))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        level = 0.5 * data.split(1)[0].units / data.units
        falling = {"lam": level / data.mean(), "theta": level / 5, "phi": data.split(0.1)[0].largest}
        return [falling | {"alpha": b * wear, "p": b - 1} for _, _, wear, b in _bathtubs(data)]


def _limiting_alpha(law: Family) -> Array:
    return law.params["scale"] ** -law.params["shape"]


class AdditiveWeibull(Family, key="additive_weibull"):
    """Cumulative hazard alpha x ** theta + beta x ** gamma: two competing Weibull risks.

    With steep wear-out, alpha is tiny. A fit that would put it below 1e-308 is refused, so give the times in
    a unit that keeps them below a few thousand.
    """

    alpha = Parameter(unit="-theta")
    theta = Parameter(irregular=_WALL)
    beta = Parameter(unit="-gamma")
    gamma = Parameter(high=1)
    limits = (
        Limit(Weibull, {"alpha": _limiting_alpha, "theta": attrgetter("shape"), "beta": 0, "gamma": np.nan}),
    )

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, theta: sp.Expr, beta: sp.Expr, gamma: sp.Expr) -> Formulas:
        return competing(RateWeibull.formulas(x, theta, alpha), RateWeibull.formulas(x, gamma, beta))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [
            {"alpha": wear, "theta": b, "beta": early, "gamma": a} for early, a, wear, b in _bathtubs(data)
        ]


class CanfieldBorgman(Family, key="canfield_borgman", title="Canfield-Borgman"):
    """Cumulative hazard early x ** early_shape + chance x + wear x ** wear_shape."""

    early = Parameter(unit="-early_shape")
    early_shape = Parameter(high=1)
    chance = Parameter(unit=-1)
    wear = Parameter(unit="-wear_shape")
    wear_shape = Parameter(low=1, irregular=_WALL)

    @staticmethod
    def formulas(
        x: sp.Symbol,
        early: sp.Expr,
        early_shape: sp.Expr,
        chance: sp.Expr,
        wear: sp.Expr,
        wear_shape: sp.Expr,
    ) -> Formulas:
        ends = AdditiveWeibull.formulas(x, wear, wear_shape, early, early_shape)
        return competing(ends, Exponential.formulas(x, chance))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        chance = 0.2 * data.split(1)[0].units / data.units / data.mean()
        return [
            {"early": early, "early_shape": a, "chance": chance, "wear": wear, "wear_shape": b}
            for early, a, wear, b in _bathtubs(data)
        ]


class AdditiveBurr(Family, key="additive_burr"):
    """Two competing Burr XII risks, each with survival (1 + (x / s) ** c) ** -k."""

    c1 = Parameter(high=1)
    k1 = Parameter()
    s1 = Parameter(unit=1)
    c2 = Parameter(irregular=_WALL)
    k2 = Parameter()
    s2 = Parameter(unit=1)

    @staticmethod
    def formulas(
        x: sp.Symbol, c1: sp.Expr, k1: sp.Expr, s1: sp.Expr, c2: sp.Expr, k2: sp.Expr, s2: sp.Expr
    ) -> Formulas:
        return competing(BurrXII.formulas(x, c1, k1, s1), BurrXII.formulas(x, c2, k2, s2))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [
            {"c1": a, "k1": 1, "s1": early ** (-1 / a), "c2": b, "k2": 1, "s2": wear ** (-1 / b)}
            for early, a, wear, b in _bathtubs(data)
        ]
