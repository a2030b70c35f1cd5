"""Families derived from the Lindley distribution, each with a factor (1 + ...) before an exponential."""

from collections.abc import Sequence
from math import inf

import numpy as np
import sympy as sp

from relbook.arguments import Array
from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, exponentiated, from_cumulative_hazard
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.primitives import (
    Primitive,
    cloglog,
    expm1,
    log1mexp,
    log1mexpexp,
    log1p,
    log1p_gap,
    logaddexp,
    switch,
)
from relbook.distributions.weibull import RateWeibull, Weibull


class gap_root(Primitive):
    """The z with slope z + log1p_gap(size z ** power) = exp(log_h), for a power of 1 or 2."""

    @staticmethod
    def numeric(slope: Array, size: Array, power: int, log_h: Array) -> Array:
        h = np.exp(log_h)
        # The left side is convex, so Newton's method falls steadily from an upper bound.
        z = np.fmin(h / slope, ((h + np.sqrt(2 * h)) / size) ** (1 / power))
        for _ in range(20):
            inner = size * z**power
            step = (slope * z + log1p_gap.numeric(inner) - h) / (
                slope * z + power * inner * (inner / (1 + inner))
            )
            z = z * (1 - np.nan_to_num(step))
            if not (np.abs(step) > 1e-8).any():
                break
        return z


class log_plus(Primitive):
    """log(c + z) for c >= 0, given also log z, which serves where the sum underflows."""

    plain = staticmethod(lambda c, z, log_z: sp.log(c + z))

    @staticmethod
    def numeric(c: Array, z: Array, log_z: Array) -> Array:
        total = np.add(c, z)
        return np.logaddexp(np.log(c), log_z) if (total < 1e-300).any() else np.log(total)

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        c, z, _ = self.args
        return 1 / (c + z) if argindex < 3 else sp.S.Zero


def _lindley(x: sp.Symbol, alpha: sp.Expr, beta: sp.Expr, lam: sp.Expr) -> Formulas:
    """Survival (1 + w z) exp(-z), with z = lam x ** alpha and w = 1 / (1 + beta lam)."""
    log_z, odds = sp.log(lam) + alpha * sp.log(x), beta * lam
    z, w = lam * sp.exp(alpha * sp.log(x)), 1 / (1 + odds)
    cumulative = odds * w * z + log1p_gap(w * z)
    # Near 0 the cumulative hazard is z (odds + w z / 2) w, and may underflow.
    log_start = logaddexp(sp.log(odds), log_z + sp.log(w / 2))
    log_h = switch(log_z + 100, log_z + sp.log(w) + log_start, sp.log(cumulative))
    log_slope = sp.log(alpha) - sp.log(x) + log_z
    log_level = log_plus(odds, z, log_z)
    return Formulas(
        logsf=-cumulative,
        logcdf=log1mexpexp(log_h),
        logpdf=log_slope + log_level - log1p(odds) - z,
        loghazard=log_slope + switch(1 - z, -log1p(1 / (odds + z)), log_level - log1p(odds + z)),
        inverse=lambda log_h: (gap_root(odds * w, w, 1, log_h) / lam) ** (1 / alpha),
    )


class TPGL(Family, key="tpgl"):
    """The three-parameter generalized Lindley distribution.

    y = x ** alpha has density proportional to (beta + y) exp(-lam y).
    It mixes an exponential y with a gamma y of shape 2, which is all that is left at beta = 0.
    """

    alpha = Parameter()
    beta = Parameter(closed=True, unit="alpha")
    lam = Parameter(unit="-alpha")
    limits = (Limit(RateWeibull, {"beta": inf}),)
    formulas = staticmethod(_lindley)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """One start on the boundary and two inside, as the likelihood can have a maximum in each place."""
        starts = []
        for w, log_sd in ((1, 0.8), (0.85, 1.05), (0.5, 1.25)):
            alpha = log_sd / data.log_sd
            lam = (1 + w) / data.mean(lambda x, alpha=alpha: x ** alpha[:, None])
            starts.append({"alpha": alpha, "beta": (1 / w - 1) / lam, "lam": lam})
        return starts


class PowerLindley(Family, key="power_lindley"):
    """The distribution for which x ** alpha is Lindley with parameter lam: TPGL at beta = 1."""

    alpha = Parameter()
    lam = Parameter(unit="-alpha")
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        return _lindley(x, alpha, sp.S.One, lam)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return TPGL.starts(data)[1:2]


class GeneralizedLindley(Family, key="generalized_lindley"):
    """Distribution function (1 - (1 + lam x / (1 + lam)) exp(-lam x)) ** alpha."""

    alpha = Parameter()
    lam = Parameter(unit=-1)
    exponent = ("cdf", "alpha")
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        w = 1 / (1 + lam)
        baseline = from_cumulative_hazard(
            x,
            lam**2 * w * x + log1p_gap(lam * w * x),
            hazard=lam**2 * (1 + x) / (1 + lam + lam * x),
            inverse=lambda log_h: gap_root(lam * w, w, 1, log_h) / lam,
        )
        return exponentiated(baseline, alpha)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"alpha": (data.mean() / data.spread) ** 2 / 2, "lam": 1.4 / data.spread}]


class InverseLindley(Family, key="inverse_lindley"):
    """The distribution for which 1 / x is Lindley with parameter theta."""

    theta = Parameter(unit=1)
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, theta: sp.Expr) -> Formulas:
        w = 1 / (1 + theta)
        logcdf = -(theta**2) * w / x - log1p_gap(theta * w / x)
        logpdf = sp.log(theta**2 * w) + log1p(x) - 3 * sp.log(x) - theta / x

        def inverse(log_h: sp.Expr) -> sp.Expr:
            return theta / gap_root(theta * w, w, 1, cloglog(-sp.exp(log_h)))

        return Formulas(log1mexp(logcdf), logcdf, logpdf, logpdf - log1mexp(logcdf), inverse)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"theta": 1 / data.mean(np.reciprocal)}]


class GXE(Family, key="gxe"):
    """The generalized X-exponential distribution.

    Distribution function (1 - (1 + lam x ** 2) exp(-lam (x ** 2 + x))) ** alpha.

    For alpha < 1 its hazard is a bathtub, with a second dip if alpha and lam are both tiny.
    Otherwise the hazard increases.
    """

    alpha = Parameter()
    lam = Parameter(unit=-2)
    exponent = ("cdf", "alpha")
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, lam: sp.Expr) -> Formulas:
        square = lam * x**2
        baseline = from_cumulative_hazard(
            x,
            lam * x + log1p_gap(square),
            hazard=lam * (1 + 2 * x * square / (1 + square)),
            inverse=lambda log_h: gap_root(lam, lam, 2, log_h),
        )
        return exponentiated(baseline, alpha)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        lam = 1.4 / data.mean(lambda x: x * (1 + x))
        rates = lam[:, None]
        logs = data.mean(lambda x: np.log(-np.expm1(-rates * x - log1p_gap.numeric(rates * x**2))))
        return [{"alpha": -1 / logs, "lam": lam}]


def _weibull_lindley(x: sp.Symbol, alpha: sp.Expr, beta: sp.Expr, lam: sp.Expr) -> Formulas:
    log_y = sp.log(lam) + sp.log(x)
    power, y = sp.exp(beta * log_y), lam * x
    growth = log1p(y) + power
    log_slope = logaddexp(0, sp.log(beta) + (beta - 1) * log_y + log1p(y))
    logsf, loghazard = -alpha * expm1(growth), sp.log(alpha) + sp.log(lam) + power + log_slope
    logcdf = log1mexpexp(sp.log(alpha) + growth + log1mexp(-growth))
    return Formulas(logsf, logcdf, loghazard + logsf, loghazard)


def _matched_alpha(data: Summary, beta: float | Array, lam: float | Array) -> Array:
    """The alpha that gives a complete sample its best likelihood, at this beta and lam."""
    beta, lam = np.reshape(beta, (-1, 1)), np.reshape(lam, (-1, 1))
    return 1 / data.mean(lambda x: np.expm1(np.log1p(lam * x) + (lam * x) ** beta))


class WeibullLindley(Family, key="weibull_lindley", title="Weibull-Lindley"):
    """Cumulative hazard alpha ((1 + x) exp(x ** beta) - 1): a bathtub for beta < 1, increasing otherwise."""

    alpha = Parameter()
    beta = Parameter()
    exponent = ("sf", "alpha")
    unit_dependent = True

    @staticmethod
    def formulas(x: sp.Symbol, alpha: sp.Expr, beta: sp.Expr) -> Formulas:
        return _weibull_lindley(x, alpha, beta, sp.S.One)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"alpha": _matched_alpha(data, beta, 1), "beta": beta} for beta in (0.05, 0.3, 1, 4)]


def _limiting_alpha(law: Family) -> Array:
    return np.where(law.params["shape"] > 1, 0, inf)


def _limiting_beta(law: Family) -> Array:
    return np.where(law.params["shape"] > 1, 0, law.params["shape"])


def _limiting_lam(law: Family) -> Array:
    return np.where(law.params["shape"] > 1, inf, 0)


class WeibullLindley3(Family, key="weibull_lindley3", title="Three-parameter Weibull-Lindley"):
    """The Weibull-Lindley distribution of lam x."""

    alpha = Parameter()
    beta = Parameter()
    lam = Parameter(unit=-1)
    exponent = ("sf", "alpha")
    unbounded = "it grows without end as beta does, with lam at 1 over the longest life"
    limits = (Limit(Weibull, {"alpha": _limiting_alpha, "beta": _limiting_beta, "lam": _limiting_lam}),)
    formulas = staticmethod(_weibull_lindley)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """Several shapes, each with a gentle and a steep rise by the longest life."""
        points = [
            (beta, rise ** (1 / beta) / data.largest) for beta in (0.2, 0.6, 2, 10, 50) for rise in (1, 6)
        ]
        return [{"alpha": _matched_alpha(data, beta, lam), "beta": beta, "lam": lam} for beta, lam in points]
