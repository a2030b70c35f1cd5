"""Working coordinates, in which every parameter ranges over the whole real line.

An open end is put at infinity by a logarithm. A closed end is folded by the square of a sine or sinh,
which makes a boundary such as a = 0 an ordinary stationary point that Newton's method reaches at full speed.
"""

from math import inf
from typing import Any

import numpy as np
from scipy.special import expit, logit

from relbook.arguments import Array
from relbook.distributions import Parameter

_ON_EDGE = 1e-4  # where the likelihood is nearly level at an edge, a climb may stop this far short


def is_folded(parameter: Parameter) -> bool:
    """Whether a fit can stop on a boundary of the parameter. For an endpoint, that is the last time."""
    return (parameter.closed or parameter.endpoint) and parameter.low > -inf


def to_natural(parameter: Parameter, u: Array, typical_time: Array) -> tuple[Array, Any, Any]:
    """The parameter at coordinate ``u``, with its first and second derivatives in ``u``."""
    low, size = parameter.low, _size(parameter, typical_time)
    if low == -inf:
        return size * u, size + 0 * u, 0 * u
    if parameter.high == inf and is_folded(parameter):
        sinh = np.sinh(u)
        square = sinh * sinh
        return low + size * square, 2 * size * sinh * np.sqrt(1 + square), size * (2 + 4 * square)
    if parameter.high == inf:
        grown = size * np.exp(u)
        return low + grown, grown, grown
    if parameter.closed:
        return low + size * np.sin(u) ** 2, size * np.sin(2 * u), 2 * size * np.cos(2 * u)
    share = expit(u)
    slope = size * share * (1 - share)
    return low + size * share, slope, slope * (1 - 2 * share)


def to_working(parameter: Parameter, value: Any, typical_time: Array) -> Array:
    """The coordinate of a parameter's value."""
    relative = (value - (0 if parameter.low == -inf else parameter.low)) / _size(parameter, typical_time)
    if parameter.low == -inf:
        return relative
    if parameter.high == inf:
        return np.arcsinh(np.sqrt(relative)) if is_folded(parameter) else np.log(relative)
    return np.arcsin(np.sqrt(relative)) if parameter.closed else logit(relative)


def snap_to_edge(parameter: Parameter, u: Array) -> tuple[Array, Array]:
    """``u`` moved exactly onto a boundary that it has nearly reached, and where that happened."""
    edge = 0 * u if parameter.high == inf else np.round(u / (np.pi / 2)) * (np.pi / 2)
    reached = (np.abs(u - edge) < _ON_EDGE) & is_folded(parameter)
    return np.where(reached, edge % np.pi, u), reached


def _size(parameter: Parameter, typical_time: Array) -> Array:
    if parameter.high < inf:
        return np.full_like(typical_time, parameter.high - parameter.low)
    return typical_time ** (0 if isinstance(parameter.unit, str) else parameter.unit)
