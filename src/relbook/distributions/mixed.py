"""Two named mixtures. ``mixture`` makes one from any two families."""

from collections.abc import Sequence
from math import inf
from operator import attrgetter

import numpy as np
import sympy as sp

from relbook.distributions.composed import SPIKE, TwoParts
from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, mixed
from relbook.distributions.gamma import Gamma
from relbook.distributions.parameters import Limit, Parameter
from relbook.distributions.primitives import log1mexp, switch
from relbook.distributions.special import log_mills, log_ndtr, log_normal_density


class GammaMixture(Family, key="gamma_mixture", title="Gamma mixture"):
    """A mixture of two gammas with one scale. A fraction p has ``shape1``, and the rest ``shape2``."""

    p = Parameter(high=1)
    shape1 = Parameter()
    shape2 = Parameter()
    scale = Parameter(unit=1)
    limits = (Limit(Gamma, {"p": 1, "shape1": attrgetter("shape"), "shape2": np.nan}),)

    @staticmethod
    def formulas(x: sp.Symbol, p: sp.Expr, shape1: sp.Expr, shape2: sp.Expr, scale: sp.Expr) -> Formulas:
        return mixed(Gamma.formulas(x, shape1, scale), Gamma.formulas(x, shape2, scale), p)

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """The second component takes the bulk or the longest lives, and the first what is below it."""
        mean = data.mean()
        splits = ((0.1, data.smallest, mean), (0.3, mean / 4, 1.3 * mean), (0.93, mean, data.largest))
        scales = [share * data.spread**2 / mean for share in (0.03, 0.2, 0.6)]
        return [
            {"p": p, "shape1": low / scale, "shape2": high / scale, "scale": scale}
            for p, low, high in splits
            for scale in scales
        ]


class PositiveNormal(Family, title="Positive normal"):
    """A normal distribution truncated to positive values."""

    mu = Parameter(low=-inf, unit=1)
    sigma = Parameter(unit=1)

    @staticmethod
    def formulas(x: sp.Symbol, mu: sp.Expr, sigma: sp.Expr) -> Formulas:
        start, width = -mu / sigma, x / sigma
        # Over a short width the log-survivals cancel, and a two-point rule on the hazard is exact enough.
        nodes = [(1 + sign / sp.sqrt(3)) / 2 for sign in (-1, 1)]
        short = -width * sum(sp.exp(-log_mills(start + node * width)) for node in nodes) / 2
        logsf = switch(width - 3e-4, short, log_ndtr(-start - width) - log_ndtr(-start))
        logpdf = log_normal_density(start + width) - sp.log(sigma) - log_ndtr(-start)
        return Formulas(logsf, log1mexp(logsf), logpdf, -log_mills(start + width) - sp.log(sigma))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"mu": data.centre, "sigma": data.spread}]


class TruncatedNormalMixture(TwoParts, key="truncated_normal_mixture", title="Truncated normal mixture"):
    """A mixture of two normal distributions with weights p and 1 - p, each truncated to positive values."""

    p = Parameter(high=1)
    mu1 = Parameter(low=-inf, unit=1)
    sigma1 = Parameter(unit=1, irregular=SPIKE)
    mu2 = Parameter(low=-inf, unit=1)
    sigma2 = Parameter(unit=1, irregular=SPIKE)
    made_of = ((PositiveNormal, "1"), (PositiveNormal, "2"))

    @staticmethod
    def formulas(  # type: ignore[override]
        x: sp.Symbol, p: sp.Expr, mu1: sp.Expr, sigma1: sp.Expr, mu2: sp.Expr, sigma2: sp.Expr
    ) -> Formulas:
        return mixed(PositiveNormal.formulas(x, mu1, sigma1), PositiveNormal.formulas(x, mu2, sigma2), p)
