"""The paper's formulas and tables as printed, right or wrong. Not for use outside its chapter."""

from collections.abc import Callable, Mapping
from math import comb
from typing import Any

import numpy as np
import pandas as pd
from scipy import integrate, special

from relbook.arguments import Array
from relbook.papers.checking import published
from relbook.systems.out_of import OutOf

Triple = tuple[float, float, float]  # a, b and the shape


def table(name: str) -> pd.DataFrame:
    """``estimates`` (Tables 1-3, 7, 9), ``errors`` (Tables 4-6, 8, 10) or ``jute`` (Table 11)."""
    return published("multicomponent", name)


def baseline(x: Any, a: float, b: float) -> Any:
    return -np.expm1(-(a * x + b / 2 * x**2))


def pdf(x: Any, a: float, b: float, shape: Any) -> Any:
    """Equation 1.1."""
    return shape * (a + b * x) * np.exp(-(a * x + b / 2 * x**2)) * baseline(x, a, b) ** (shape - 1)


def cdf(x: Any, a: float, b: float, shape: float) -> Any:
    """Equation 1.2."""
    return baseline(x, a, b) ** shape


def alternating_sum(system: OutOf, term: Callable[[int], Any]) -> Any:
    """The double sum over i and j that recurs in the paper, with ``term`` a function of c = k + j - i."""
    s, k = system.s, system.k
    pairs = [(i, j) for i in range(s, k + 1) for j in range(i + 1)]
    return sum((-1) ** j * comb(k, i) * comb(i, j) * term(k + j - i) for i, j in pairs)


def reliability_integral(system: OutOf, strength: Triple, stress: Triple) -> float:
    """Equations 2.1 and 3.8."""

    def term(c: int) -> float:
        return integrate.quad(lambda y: pdf(y, *strength) * cdf(y, *stress) ** c, 0, np.inf)[0]

    return alternating_sum(system, term)


def reliability(system: OutOf, alpha: Any, beta: Any) -> Any:
    """Equations 2.2, 3.15 and 3.20."""
    return alternating_sum(system, lambda c: alpha / (alpha + c * beta))


def loglik(x: Array, a: float, b: float, shape: Any, with_b: bool = True) -> Any:
    """One sample's part of 3.1, 3.10 and 3.17. In 3.10 the strengths have log(a + x), without b."""
    rest = np.log(a + (b if with_b else 1) * x) - (a * x + b / 2 * x**2)
    return x.size * np.log(shape) + (shape - 1) * np.log(baseline(x, a, b)).sum() + rest.sum()


def shape_estimate(x: Array, a: float, b: float) -> float:
    """Equations 3.2, 3.3, 3.11, 3.12, 3.18 and 3.19."""
    return -x.size / np.log(baseline(x, a, b)).sum()


def score_a(x: Any, a: float, b: float, shape: float) -> Any:
    """Each observation's part of 3.4, 3.5 and 3.13."""
    return 1 / (a + b * x) + (shape - 1) * x * (1 / baseline(x, a, b) - 1) - x


def score_b(x: Any, a: float, b: float, shape: float, halved: bool = True) -> Any:
    """Each observation's part of 3.6. For the stresses, 3.7 and 3.14 do not halve the middle term."""
    middle = (shape - 1) * x**2 * (1 / baseline(x, a, b) - 1)
    return x / (a + b * x) + middle / (2 if halved else 1) - x**2 / 2


def w_density(w: Any, c: int, alpha: float, beta: float, n: int, m: int, sign: int = -1) -> Any:
    """The density f(w) of section 3.3, whose denominator has the power ``sign`` * (n + m)."""
    rate, odds = n * alpha / (m * c * beta), (1 - w) / w
    return rate**n * odds ** (n - 1) / (w**2 * special.beta(n, m) * (1 + rate * odds) ** (sign * (n + m)))


def mean_of_estimate(system: OutOf, m: int) -> float:
    """The expectation at the end of section 3.3."""
    return alternating_sum(system, lambda c: m / (m - 1))


def gamma_density(theta: Any, shape: float, rate: float) -> Any:
    """Equation 4.1, and each factor of 4.5."""
    return rate**shape / special.gamma(shape) * theta ** (shape - 1) * np.exp(-theta * rate)


def bayes_series(system: OutOf, shapes: tuple[float, float], rates: tuple[float, float], terms: int) -> float:
    """The first terms of 4.7, from the posterior shapes and rates of alpha and beta."""
    power = np.arange(terms)
    gammas = special.poch(shapes[0], -power) * special.poch(shapes[1], power)
    return alternating_sum(system, lambda c: ((-c * rates[0] / rates[1]) ** power * gammas).sum())


def gradients(alpha: float, beta: float) -> list[float]:
    """Section 5.1: the derivatives of R(1,3), then of R(2,4), in alpha and beta."""
    three, four = (alpha + 3 * beta) ** 2, (alpha + 4 * beta) ** 2
    by_alpha = -12 * beta**2 * (2 * alpha + 7 * beta) / (three * four)
    return [-3 * beta / three, 3 * alpha / three, by_alpha, 12 * alpha / (three - four)]


def r22(system: OutOf, alpha: float, beta: float, power: int = 1) -> float:
    """Section 5.2: the second derivative of R in beta, with c to this ``power`` in the numerator."""
    return alternating_sum(system, lambda c: 2 * c**power * alpha / (alpha + c * beta) ** 3)


def prior(theta: Any) -> Any:
    """The density on each shape whose derivatives section 5.2 gives (inferred)."""
    return np.sqrt(theta**2 + 4 * theta + 2) / (theta * (1 + theta))


def prior_terms(params: Mapping[str, Array]) -> dict[str, Array]:
    """Section 5.2: what stands for the derivatives of the log prior."""

    def term(own: Array, other: Array) -> Array:
        numerator = -(2 + 4 * other + other**2) * (2 + 6 * own + 6 * own**2 + own**3)
        root = np.sqrt((2 + 4 * own + own**2) * (2 + 4 * other + other**2))
        return numerator / (own**2 * (1 + own) ** 2 * other * (1 + other) * root)

    alpha, beta = params["strength_alpha"], params["stress_alpha"]
    return {"strength_alpha": term(alpha, beta), "stress_alpha": term(beta, alpha)}
