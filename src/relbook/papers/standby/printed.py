"""The paper's formulas as printed, right or wrong. Shapes run (alpha1, alpha2, beta1, beta2)."""

from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.papers.multicomponent.printed import baseline


def reliability(a1: Any, a2: Any, b1: Any, b2: Any) -> Any:
    """Equations 3, 4 and 7, for two subsystems."""
    return b1 / (b1 + a1) + b2 / (b2 + a2) * a1 / (a1 + b1)


def loglik(z: Array, removals: Array, a: float, b: float, shape: float, halved: bool = False) -> float:
    """One sample's log-likelihood. The printed T has b z^2, not ``halved``."""
    g = baseline(z, a, b)
    exposure = a * z + b * z**2 / (2 if halved else 1)
    return np.sum(
        np.log(shape * (a + b * z)) - exposure + (shape - 1) * np.log(g) + removals * np.log1p(-(g**shape))
    )


def score(g: Array, removals: Array, shape: float) -> float:
    """Equations 5 and 6, from the baseline cdf ``g`` at each failure."""
    return np.sum(1 / shape + np.log(g) - removals * g**shape * np.log(g) / (1 - g**shape))


def second_derivative(g: Array, removals: Array, shape: float, factor: int = 2) -> float:
    """What the information matrix averages. The printed ``factor`` is N, the number of subsystems."""
    return np.sum(-1 / shape**2 + factor * removals * g**shape * np.log(g) ** 2 / (1 - g**shape) ** 2)


def third_derivative(g: Array, shape: float, removals: Any = 1) -> float:
    """L111 to L444 of step 5, which have no removal counts."""
    return np.sum(2 / shape**3 + removals * g**shape * (1 + g**shape) * np.log(g) ** 3 / (g**shape - 1) ** 3)


def derivatives(a1: float, a2: float, b1: float, b2: float) -> list[float]:
    """R1 to R4, then R11 to R44, of step 5."""
    one, two = a1 + b1, a2 + b2
    return [
        -b1 / one**2,
        -b1 / one**2 - b2 * a1 / (one * two**2) + b1 * b2 / (two * one**2),
        a1 / one**2,
        a1 / one**2 + a2 * a1 / (one * two**2) - a1 * b2 / (two * one**2),
        2 * b1 / one**3,
        -b2 * (-2 * a1**2 - 2 * a1 * b1 + b1 * two) / (one**2 * two**3),
        -2 * a1 / one**3,
        -a1 * a2 * (2 * one + two) / (one**2 * two**3),
    ]


def lindley(value: float, first: Array, second: Array, prior: Array, third: Array, sigma: Array) -> float:
    """Equation 8 as step 5 writes it, from derivatives of R, the log prior and the log-likelihood."""
    return value + np.sum((second + 2 * first * prior) * sigma + third * first * sigma**2) / 2
