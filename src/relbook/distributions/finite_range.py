"""Distributions on a finite range, whose hazard must rise to infinity at its end."""

from collections.abc import Sequence
from math import factorial, inf
from typing import Any

import numpy as np
import sympy as sp
from scipy.special import gammaincc, log_expit, roots_sh_legendre

from relbook.arguments import Array
from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import (
    Formulas,
    exponentiated,
    from_cumulative_hazard,
    from_log_hazards,
    from_tails,
)
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.primitives import Primitive, expm1, log1mexp, log1mexpexp, log1p, log1pexp
from relbook.distributions.special import log_beta_cdf, log_beta_density

_SHARES = (np.arange(20)[:, None] + roots_sh_legendre(14)[0]).ravel() / 20  # Gauss-Legendre on 20 panels
_WEIGHTS = np.tile(roots_sh_legendre(14)[1], 20) / 20


class PowerFunction(Family, key="power_function", title="Power function"):
    """Distribution function (x / theta) ** p up to theta."""

    p = Parameter()
    theta = Parameter(unit=1, endpoint=True)
    exponent = ("cdf", "p")

    @staticmethod
    def formulas(x: sp.Symbol, p: sp.Expr, theta: sp.Expr) -> Formulas:
        logcdf = p * (sp.log(x) - sp.log(theta))
        logpdf, logsf = logcdf + sp.log(p) - sp.log(x), log1mexp(logcdf)
        return Formulas(logsf, logcdf, logpdf, logpdf - logsf, lambda h: theta * sp.exp(log1mexpexp(h) / p))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"p": 1 / data.log_sd, "theta": 1.05 * data.largest}]


class ToppLeone(Family, key="topp_leone", title="Topp-Leone"):
    """The J-shaped distribution, with distribution function (1 - (1 - x / b) ** 2) ** v up to b."""

    v = Parameter()
    b = Parameter(unit=1, endpoint=True)
    exponent = ("cdf", "v")

    @staticmethod
    def formulas(x: sp.Symbol, v: sp.Expr, b: sp.Expr) -> Formulas:
        baseline = from_cumulative_hazard(x, -2 * log1p(-x / b), inverse=lambda h: -b * expm1(-sp.exp(h) / 2))
        return exponentiated(baseline, v)


class HauptSchabe(Family, key="haupt_schabe", title="Haupt-Schäbe"):
    """Distribution function sqrt(beta ** 2 + (1 + 2 beta) x / end) - beta up to ``end``."""

    beta = Parameter(closed=True)
    end = Parameter(unit=1, endpoint=True)

    @staticmethod
    def formulas(x: sp.Symbol, beta: sp.Expr, end: sp.Expr) -> Formulas:
        rate = (1 + 2 * beta) / end
        root = sp.sqrt(beta**2 + rate * x)
        return from_tails(
            logsf=sp.log(rate * (end - x)) - sp.log(1 + beta + root),
            logcdf=sp.log(rate) + sp.log(x) - sp.log(beta + root),
            logpdf=sp.log(rate / 2) - sp.log(root),
        )


class Schabe(Family, key="schabe", title="Schäbe"):
    """Distribution function (1 + gamma) x / (theta gamma + x) up to theta: a truncated Lomax distribution."""

    gamma = Parameter()
    theta = Parameter(unit=1, endpoint=True)

    @staticmethod
    def formulas(x: sp.Symbol, gamma: sp.Expr, theta: sp.Expr) -> Formulas:
        stretch = log1p(x / (theta * gamma))
        log_start = log1p(1 / gamma) - sp.log(theta)
        return from_tails(
            log1p(-x / theta) - stretch, log_start + sp.log(x) - stretch, log_start - 2 * stretch
        )


class TruncatedPower(Family, title="Truncated power"):
    """Density proportional to x ** (power - 1) between ``low`` and ``high``."""

    power = Parameter(low=-inf)
    low = Parameter(unit=1, threshold=True)
    high = Parameter(unit=1, endpoint=True)

    @staticmethod
    def formulas(x: sp.Symbol, power: sp.Expr, low: sp.Expr, high: sp.Expr) -> Formulas:
        def log_area(start: sp.Expr, end: sp.Expr) -> sp.Expr:
            return power * sp.log(start) + sp.log(expm1(power * sp.log(end / start)) / power)

        x, log_mass = sp.Max(x, low), log_area(low, high)
        return from_tails(
            log_area(x, high) - log_mass, log_area(low, x) - log_mass, (power - 1) * sp.log(x) - log_mass
        )


def _limiting_shape(law: Family) -> Array:
    return np.maximum(law.params["power"], 0)


def _limiting_scale(law: Family) -> Array:
    return np.where(law.params["power"] > 0, inf, 0)


class TruncatedWeibull(Family, key="truncated_weibull"):
    """A Weibull distribution truncated to lie between ``low`` and ``high``."""

    shape = Parameter()
    scale = Parameter(unit=1)
    low = Parameter(unit=1, threshold=True)
    high = Parameter(unit=1, endpoint=True)
    limits = (Limit(TruncatedPower, {"shape": _limiting_shape, "scale": _limiting_scale}),)

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, scale: sp.Expr, low: sp.Expr, high: sp.Expr) -> Formulas:
        def log_h(t: sp.Expr) -> sp.Expr:
            return shape * (sp.log(t) - sp.log(scale))

        def log_rise(start: sp.Expr, end: sp.Expr) -> sp.Expr:
            return log_h(end) + log1mexp(-shape * log1p((end - start) / start))

        x = sp.Max(x, low)
        spent = sp.exp(log_h(low)) * expm1(shape * log1p((x - low) / low))
        log_mass = log1mexpexp(log_rise(low, high))
        return from_tails(
            logsf=log1mexpexp(log_rise(x, high)) - spent - log_mass,
            logcdf=log1mexpexp(log_rise(low, x)) - log_mass,
            logpdf=sp.log(shape) - sp.log(x) + log_h(x) - spent - log_mass,
        )

    def validate(self) -> None:
        if np.any(self.params["low"] >= self.params["high"]):
            raise ValueError("low must be below high")


class Beta(Family, key="beta"):
    """Density proportional to x ** (p - 1) (1 - x) ** (q - 1) between 0 and 1."""

    p = Parameter()
    q = Parameter()
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, p: sp.Expr, q: sp.Expr) -> Formulas:
        return from_tails(
            log_beta_cdf(q, p, 1 - x, 0, 0), log_beta_cdf(p, q, x, 0, 0), log_beta_density(p, q, x)
        )

    @property
    def support(self) -> tuple[Any, Any]:
        return 0.0, 1.0


class IntegratedBeta(Family, key="integrated_beta", title="Integrated beta"):
    """Cumulative hazard x ** a / (1 - x) ** b between 0 and 1."""

    a = Parameter()
    b = Parameter()
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, b: sp.Expr) -> Formulas:
        log_h = a * sp.log(x) - b * log1p(-x)
        return from_log_hazards(log_h, log_h + sp.log(a + b * x / (1 - x)) - sp.log(x))

    @property
    def support(self) -> tuple[Any, Any]:
        return 0.0, 1.0


class log_beta_area(Primitive):
    """The log of the integral of z ** a / (1 - z) ** b over a ``width`` of logit z that ends at ``top``.

    Its derivatives in a and b need further factors, (-log z) ** i and (-log(1 - z)) ** j.
    """

    @staticmethod
    def numeric(a: Array, b: Array, top: Array, width: Array, i: int, j: int) -> Array:
        a, b, top, width = np.broadcast_arrays(a, b, top, width)
        curved = np.clip(top + 30, 0, width)  # below a logit of -30 the integrand is (-s) ** i exp(a s)
        s = top[..., None] - curved[..., None] * _SHARES
        log_z = log_expit(s)
        logs = a[..., None] * log_z + b[..., None] * (s - log_z)  # the last factor is -log(1 - z)
        highest = logs[..., 0]  # the integrand only rises
        heights = np.exp(logs - highest[..., None])
        for factor in [-log_z] * i + [s - log_z] * j:
            heights *= factor
        straight = a * (top - curved) + log1mexp.numeric(-a * (width - curved)) - np.log(a)
        if i or j:
            near, far = (gammaincc(i + 1, np.maximum(a * (end - top), 0)) for end in (curved, width))
            straight = np.log((near - far) * factorial(i) * (j == 0)) - (i + 1) * np.log(a)
        return np.logaddexp(straight, highest + np.log(curved * (heights @ _WEIGHTS)))

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        a, b, top, width, i, j = self.args
        if argindex == 1:
            return -sp.exp(self.func(a, b, top, width, i + 1, j) - self)
        if argindex == 2:
            return sp.exp(self.func(a, b, top, width, i, j + 1) - self)
        at_top, at_bottom = (
            log1pexp(-s) ** i * log1pexp(s) ** j * sp.exp(b * log1pexp(s) - a * log1pexp(-s) - self)
            for s in (top, top - width)
        )
        return at_top - at_bottom if argindex == 3 else at_bottom

    @staticmethod
    def plain(a: sp.Expr, b: sp.Expr, top: sp.Expr, width: sp.Expr, *_: int) -> sp.Expr:
        ends = [1 / (1 + sp.exp(-s)) for s in (top, top - width)]
        upper, lower = (z**a * sp.hyper([a, 1 + b], [a + 1], z) / a for z in ends)
        return sp.log(upper - lower)


_POLE = "the likelihood is unbounded as q nears the last time"


class BetaHazard(Family, key="beta_hazard", title="Beta hazard"):
    """Hazard c (x + p) ** (a - 1) / (q - x) ** (b + 1) up to q."""

    a = Parameter()
    b = Parameter()
    c = Parameter(unit="b - a + 1")
    p = Parameter(closed=True, unit=1)
    q = Parameter(unit=1, endpoint=True, irregular=_POLE)

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, b: sp.Expr, c: sp.Expr, p: sp.Expr, q: sp.Expr) -> Formulas:
        area = log_beta_area(a, b, sp.log(x + p) - sp.log(q - x), log1p(x / p) - log1p(-x / q), 0, 0)
        log_h = sp.log(c) + (a - b - 1) * sp.log(p + q) + area
        return from_log_hazards(log_h, sp.log(c) + (a - 1) * sp.log(x + p) - (b + 1) * sp.log(q - x))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        level, p = data.split(1)[0].units / data.units, 0.1 * data.mean()
        ends = [(a, b, reach * data.largest) for a, b in ((0.5, 0.5), (1.5, 0.5)) for reach in (1.05, 1.5)]
        return [{"a": a, "b": b, "c": level * q ** (b - a + 1), "p": p, "q": q} for a, b, q in ends]
