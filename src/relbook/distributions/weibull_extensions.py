"""Extensions of the Weibull distribution that allow a bathtub hazard."""

from collections.abc import Sequence
from math import inf
from operator import attrgetter

import numpy as np
import sympy as sp

from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.finite_range import PowerFunction
from relbook.distributions.formulas import Formulas, exponentiated, from_log_hazards
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.primitives import log1mexpexp, log1p, log1pexp
from relbook.distributions.weibull import InverseWeibull, Weibull


def _log_expm1(log_z: sp.Expr) -> sp.Expr:
    return sp.exp(log_z) + log1mexpexp(log_z)


def _exponential_power(x: sp.Symbol, power: sp.Expr, log_rate: sp.Expr, log_size: sp.Expr) -> Formulas:
    """Cumulative hazard size (exp(rate x ** power) - 1)."""
    log_z = log_rate + power * sp.log(x)
    return from_log_hazards(
        log_size + _log_expm1(log_z),
        log_size + sp.log(power) - sp.log(x) + log_z + sp.exp(log_z),
        lambda log_h: sp.exp((sp.log(log1pexp(log_h - log_size)) - log_rate) / power),
    )


class ExponentiatedWeibull(Family, key="exponentiated_weibull"):
    """Distribution function (1 - exp(-(x / scale) ** shape)) ** power."""

    shape = Parameter()
    scale = Parameter(unit=1)
    power = Parameter()
    exponent = ("cdf", "power")
    limits = (
        Limit(InverseWeibull, {"shape": 0, "scale": 0, "power": inf}),
        Limit(PowerFunction, {"shape": inf, "scale": attrgetter("theta"), "power": 0}),
    )

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, scale: sp.Expr, power: sp.Expr) -> Formulas:
        return exponentiated(Weibull.formulas(x, shape, scale), power)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        # Each triple is a power, with the mean and standard deviation of log x at shape 1 and scale 1.
        logs = ((0.2, -4.85, 5.1), (1, -0.58, 1.28), (10, 0.99, 0.41))
        return [
            {
                "shape": sd / data.log_sd,
                "scale": np.exp(data.log_mean - mean * data.log_sd / sd),
                "power": power,
            }
            for power, mean, sd in logs
        ]


class ModifiedWeibull(Family, key="modified_weibull"):
    """Cumulative hazard beta x ** gamma exp(lam x)."""

    beta = Parameter(unit="-gamma")
    gamma = Parameter()
    lam = Parameter(closed=True, unit=-1)
    exponent = ("sf", "beta")

    @staticmethod
    def formulas(x: sp.Symbol, beta: sp.Expr, gamma: sp.Expr, lam: sp.Expr) -> Formulas:
        log_h = sp.log(beta) + gamma * sp.log(x) + lam * x
        return from_log_hazards(log_h, log_h + sp.log(gamma + lam * x) - sp.log(x))


class Gompertz(Family, key="gompertz"):
    """Cumulative hazard shape (exp(rate x) - 1)."""

    shape = Parameter()
    rate = Parameter(unit=-1)
    exponent = ("sf", "shape")

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, rate: sp.Expr) -> Formulas:
        return _exponential_power(x, sp.S.One, sp.log(rate), sp.log(shape))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        rate = 1 / data.spread
        return [{"shape": 1 / data.mean(lambda x: np.expm1(rate[:, None] * x)), "rate": rate}]


class ExponentialPower(Family, key="exponential_power", title="Exponential power"):
    """Cumulative hazard exp((lam x) ** alpha) - 1."""

    alpha = Parameter()
    lam = Parameter(unit=-1)

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        return _exponential_power(x, alpha, alpha * sp.log(lam), sp.S.Zero)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"alpha": 1 / data.log_sd, "lam": 1 / data.largest}]


class Chen(Family, key="chen"):
    """Cumulative hazard lam (exp(x ** alpha) - 1)."""

    alpha = Parameter()
    lam = Parameter()
    exponent = ("sf", "lam")
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        return _exponential_power(x, alpha, sp.S.Zero, sp.log(lam))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"alpha": a, "lam": 1 / data.mean(lambda x, a=a: np.expm1(x**a))} for a in (0.1, 0.3, 1, 3)]


class WeibullExtension(Family, key="weibull_extension", title="Weibull extension"):
    """Xie, Tang and Goh's family: cumulative hazard lam alpha (exp((x / alpha) ** beta) - 1)."""

    alpha = Parameter(unit=1)
    beta = Parameter()
    lam = Parameter(unit=-1)
    exponent = ("sf", "lam")
    limits = (Limit(Weibull, {"alpha": inf, "beta": attrgetter("shape"), "lam": np.nan}),)

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, beta: sp.Expr, lam: sp.Expr) -> Formulas:
        return _exponential_power(x, beta, -beta * sp.log(alpha), sp.log(lam) + sp.log(alpha))


class DoubleExponentialPower(Family, key="double_exponential_power", title="Double exponential power"):
    """Cumulative hazard exp(exp(beta x ** alpha) - 1) - 1."""

    alpha = Parameter()
    beta = Parameter(unit="-alpha")

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, beta: sp.Expr) -> Formulas:
        inner = _exponential_power(x, alpha, sp.log(beta), sp.S.Zero)
        return from_log_hazards(
            _log_expm1(_log_expm1(sp.log(beta) + alpha * sp.log(x))),
            inner.loghazard - inner.logsf,
            lambda log_h: (log1p(log1pexp(log_h)) / beta) ** (1 / alpha),
        )

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"alpha": 0.7 / data.log_sd, "beta": data.largest ** (-0.7 / data.log_sd)}]


class SectionalWeibull(Family, key="sectional_weibull"):
    """A Weibull distribution whose shape becomes ``late_shape`` at ``change``, with a continuous hazard."""

    shape = Parameter()
    scale = Parameter(unit=1)
    late_shape = Parameter()
    change = Parameter(unit=1, irregular="the likelihood has a corner wherever the change meets a failure")

    @staticmethod
    def formulas(
        x: sp.Symbol, shape: sp.Expr, scale: sp.Expr, late_shape: sp.Expr, change: sp.Expr
    ) -> Formulas:
        log_early = sp.log(sp.Min(x, change))
        log_late = log1p(sp.Max(x - change, 0) * shape / (late_shape * change))
        log_h = shape * (log_early - sp.log(scale)) + late_shape * log_late
        return from_log_hazards(log_h, log_h + sp.log(shape) - log_early - log_late)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """The hazard steepens or flattens, early or late. Each change is just off a failure time."""
        (plain,) = Weibull.starts(data)
        changes = [0.99 * data.split(share)[0].largest for share in (0.15, 0.3, 0.5, 0.7, 0.85)]
        return [
            {**plain, "late_shape": factor * plain["shape"], "change": change}
            for change in changes
            for factor in (0.5, 3)
        ]

    @property
    def corners(self) -> list[float]:
        return [self.params["change"]]
