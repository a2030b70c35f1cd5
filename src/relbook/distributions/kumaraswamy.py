"""The Kumaraswamy-Lomax distribution, and its many limiting families."""

from dataclasses import replace
from math import inf
from operator import attrgetter

import numpy as np
import sympy as sp

from relbook.distributions.family import Family
from relbook.distributions.formulas import (
    Formulas,
    exponentiated,
    from_cumulative_hazard,
    from_log_hazards,
    proportional,
)
from relbook.distributions.lomax import Lomax
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.pareto import Pareto
from relbook.distributions.primitives import expm1, log1p
from relbook.distributions.weibull import Exponential, InverseWeibull, Weibull


class ShiftedExponential(Family, title="Shifted exponential"):
    """An exponential distribution that starts at ``minimum``."""

    rate = Parameter(unit=-1)
    minimum = Parameter(unit=1, threshold=True)

    @staticmethod
    def formulas(x: sp.Symbol, rate: sp.Expr, minimum: sp.Expr) -> Formulas:
        cumulative = rate * sp.Max(x - minimum, 0)
        return from_cumulative_hazard(
            x, cumulative, hazard=rate, inverse=lambda h: minimum + sp.exp(h) / rate
        )


class ShiftedLomax(Family):
    """Survival ((lam + x) / (lam + minimum)) ** -shape from ``minimum`` on."""

    shape = Parameter()
    lam = Parameter(closed=True, unit=1)
    minimum = Parameter(unit=1, threshold=True)

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, lam: sp.Expr, minimum: sp.Expr) -> Formulas:
        pareto = Pareto.formulas(x + lam, shape, minimum + lam)
        return replace(pareto, inverse=lambda log_h: minimum + (minimum + lam) * expm1(sp.exp(log_h) / shape))


class KumaraswamyExponential(Family, title="Kumaraswamy-exponential"):
    """Survival (1 - (1 - exp(-rate x)) ** a) ** b."""

    a = Parameter()
    b = Parameter()
    rate = Parameter(unit=-1)

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, b: sp.Expr, rate: sp.Expr) -> Formulas:
        return proportional(exponentiated(Exponential.formulas(x, rate), a), b)


class ExponentiatedFrechet(Family, title="Exponentiated Fréchet"):
    """Survival (1 - exp(-(scale / x) ** alpha)) ** b."""

    b = Parameter()
    alpha = Parameter()
    scale = Parameter(unit=1)

    @staticmethod
    def formulas(x: sp.Symbol, b: sp.Expr, alpha: sp.Expr, scale: sp.Expr) -> Formulas:
        return proportional(InverseWeibull.formulas(x, alpha, scale), b)


class WeibullLomax(Family, title="Weibull-Lomax"):
    """The distribution for which log(1 + x / lam) is Weibull with shape a."""

    a = Parameter()
    lam = Parameter(unit=1)
    scale = Parameter()

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, lam: sp.Expr, scale: sp.Expr) -> Formulas:
        log_y = sp.log(log1p(x / lam))
        log_h = a * (log_y - sp.log(scale))
        loghazard = log_h + sp.log(a) - log_y - sp.log(lam + x)
        return from_log_hazards(log_h, loghazard, lambda log_h: lam * expm1(scale * sp.exp(log_h / a)))


class KumaraswamyLomax(Family, key="kumaraswamy_lomax", title="Kumaraswamy-Lomax"):
    """Survival (1 - G ** a) ** b, where G is the Lomax distribution function 1 - (1 + x / lam) ** -alpha."""

    a = Parameter()
    b = Parameter()
    alpha = Parameter()
    lam = Parameter(unit=1)
    exponent = ("sf", "b")
    limits = (
        Limit(Weibull, {"a": attrgetter("shape"), "b": inf, "alpha": np.nan, "lam": inf}),
        Limit(KumaraswamyExponential, {"alpha": inf, "lam": inf}),
        Limit(ExponentiatedFrechet, {"a": inf, "lam": 0}),
        Limit(WeibullLomax, {"b": inf, "alpha": 0}),
        Limit(ShiftedLomax, {"a": inf, "b": 0, "alpha": inf}),
        Limit(ShiftedExponential, {"a": inf, "b": 0, "alpha": inf, "lam": inf}),
    )

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, b: sp.Expr, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        return proportional(exponentiated(Lomax.formulas(x, alpha, 1 / lam), a), b)
