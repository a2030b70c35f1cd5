"""The generalized linear failure rate distribution, and Burr X, which is its boundary case a = 0."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, exponentiated, from_cumulative_hazard
from relbook.distributions.parameters import Parameter
from relbook.distributions.primitives import switch
from relbook.distributions.weibull import Rayleigh


class GLFR(Family, key="glfr"):
    """Distribution function (1 - exp(-a x - b x ** 2 / 2)) ** alpha. One of a and b may be 0."""

    a = Parameter(closed=True, unit=-1)
    b = Parameter(closed=True, unit=-2)
    alpha = Parameter()
    exponent = ("cdf", "alpha")

    @staticmethod
    def formulas(x: sp.Symbol, a: sp.Expr, b: sp.Expr, alpha: sp.Expr) -> Formulas:
        def inverse(log_h: sp.Expr) -> sp.Expr:
            # At a = 0 the root is taken from log h, as h itself may underflow.
            rayleigh, h = sp.sqrt(2 / b) * sp.exp(log_h / 2), sp.exp(log_h)
            return switch(a**2 - 1e-300, rayleigh, 2 * h / (a + sp.sqrt(a**2 + 2 * b * h)))

        return exponentiated(from_cumulative_hazard(x, x * (a + b * x / 2), inverse=inverse), alpha)

    def validate(self) -> None:
        if np.any((self.params["a"] == 0) & (self.params["b"] == 0)):
            raise ValueError("a and b cannot both be 0")

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """Both boundaries and several interior points, as the likelihood often has several local maxima."""
        first, second = data.mean(), data.mean(np.square)
        alpha, rate = _exponentiated_exponential(first, second)
        alpha_squared, rate_squared = _exponentiated_exponential(second, data.mean(lambda x: x**4))
        # A local maximum forms wherever a / b is close to one of the smallest times.
        ladder = np.geomspace(np.minimum(rate_squared * data.smallest, 0.01 * rate), 0.15 * rate, 5)[:-1]
        return [
            {"a": rate, "b": 0, "alpha": alpha},
            {"a": 0.15 * rate, "b": 1.6 * rate_squared, "alpha": np.sqrt(alpha * alpha_squared)},
            *({"a": a, "b": 2 * rate_squared, "alpha": alpha_squared} for a in (*ladder, 0)),
        ]


class BurrX(Family, key="burr_x"):
    """Distribution function (1 - exp(-(rate x) ** 2)) ** shape."""

    shape = Parameter()
    rate = Parameter(unit=-1, default=1.0)
    exponent = ("cdf", "shape")

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, rate: sp.Expr) -> Formulas:
        return exponentiated(Rayleigh.formulas(x, rate**-2), shape)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        shape, rate = _exponentiated_exponential(data.mean(np.square), data.mean(lambda x: x**4))
        return [{"shape": shape, "rate": np.sqrt(rate)}]


def _exponentiated_exponential(first: Any, second: Any) -> tuple[Any, Any]:
    """Rough power and rate of the distribution (1 - exp(-rate x)) ** power with these first two moments."""
    ratio = np.clip(first / np.sqrt(np.abs(second - first**2)), 0.05, 200)  # mean over standard deviation
    power = np.where(ratio < 2, ratio**2, 4 * np.exp(1.28 * (ratio - 2)))
    return power, np.log1p(1.75 * power) / first
