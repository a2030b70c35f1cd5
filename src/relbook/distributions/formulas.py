"""The symbolic form of a law, derived from the one formula that its family states."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy as sp

from relbook.distributions.primitives import cloglog, log1mexp, log1mexpexp

Inverse = Callable[[sp.Expr], sp.Expr]


@dataclass(frozen=True)
class Formulas:
    """A law as SymPy expressions. Each tail has its own, since 1 - p loses a small complement.

    ``inverse``, where a closed form exists, gives x from the log of the cumulative hazard.
    """

    logsf: sp.Expr
    logcdf: sp.Expr
    logpdf: sp.Expr
    loghazard: sp.Expr
    inverse: Inverse | None = None


def log_of(expression: sp.Expr) -> sp.Expr:
    """The log of a positive expression, with its factors taken apart so that none underflows."""
    return sp.expand_log(sp.log(sp.factor_terms(expression)))


def from_cumulative_hazard(
    x: sp.Symbol, cumulative: sp.Expr, *, hazard: sp.Expr | None = None, inverse: Inverse | None = None
) -> Formulas:
    """The law with survival exp(-cumulative). Give ``hazard`` if the derivative's terms cancel."""
    loghazard = log_of(sp.diff(cumulative, x) if hazard is None else hazard)
    return Formulas(-cumulative, log1mexpexp(log_of(cumulative)), loghazard - cumulative, loghazard, inverse)


def from_log_cdf(x: sp.Symbol, logcdf: sp.Expr, *, inverse: Inverse | None = None) -> Formulas:
    """The law with distribution function exp(logcdf)."""
    logsf = log1mexpexp(log_of(-logcdf))
    logpdf = logcdf + log_of(sp.diff(logcdf, x))
    return Formulas(logsf, logcdf, logpdf, logpdf - logsf, inverse)


def exponentiated(baseline: Formulas, power: sp.Expr) -> Formulas:
    """The law with distribution function G ** power, where G is the baseline's."""
    # Far out, log G rounds to 0 and only the baseline's survival knows how far.
    far = baseline.logsf < -300
    logsf = sp.Piecewise((sp.log(power) + baseline.logsf, far), (log1mexp(power * baseline.logcdf), True))
    logpdf = sp.log(power) + (power - 1) * baseline.logcdf + baseline.logpdf
    loghazard = sp.Piecewise((baseline.loghazard, far), (logpdf - logsf, True))

    def inverse(log_cumulative: sp.Expr) -> sp.Expr:
        assert baseline.inverse is not None
        near = cloglog(log1mexpexp(log_cumulative) / power)
        beyond = sp.log(sp.exp(log_cumulative) + sp.log(power))
        return baseline.inverse(sp.Piecewise((beyond, log_cumulative > 6), (near, True)))

    return Formulas(logsf, power * baseline.logcdf, logpdf, loghazard, baseline.inverse and inverse)
