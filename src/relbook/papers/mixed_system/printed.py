"""The paper's formulas as printed, right or wrong. Samples run along the last axis."""

from typing import Any

import numpy as np

from relbook.arguments import Array


def pareto_pdf(t: Any, shape: float, minimum: float = 1) -> Any:
    """Equations 1 and 2."""
    return shape * minimum**shape / t ** (shape + 1)


def rayleigh_pdf(t: Any, theta: float) -> Any:
    """Equation 6."""
    return 2 / theta * t * np.exp(-(t**2) / theta)


def reliability(t: Any, shape: Any, theta: Any) -> Any:
    """Equation 18, with one time for both units."""
    return (1 - (1 - (1 / t) ** shape) * (1 - np.exp(-(t**2) / theta))) ** 2


def mle(x: Array, y: Array) -> tuple[Any, Any]:
    """Equations 20 and 23, from the Pareto and the Rayleigh sample."""
    return 1 / np.log(x).mean(axis=-1), (y**2).mean(axis=-1)


def moments(x: Array, y: Array) -> tuple[Any, Any]:
    """Equations 28 and 32."""
    return x.mean(axis=-1) / (x.mean(axis=-1) - 1), 4 * y.mean(axis=-1) ** 2 / np.pi


def white(x: Array, y: Array) -> tuple[Any, Any]:
    """Equations 36 and 40, with positions i / (n + 1), and both regressions free in slope and intercept."""
    n = x.shape[-1]
    log_survival = np.log1p(-np.arange(1, n + 1) / (n + 1))
    return -_line(x, log_survival)[1], np.exp(-_line(y, np.log(-log_survival))[0])


def _line(times: Array, response: Array) -> tuple[Any, Any]:
    logs = np.log(np.sort(times))
    slope = logs @ (response - response.mean()) / (response.size * logs.var(axis=-1))
    return response.mean() - slope * logs.mean(axis=-1), slope
