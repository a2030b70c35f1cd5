"""Derivatives by central differences."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from relbook.arguments import Array


def differences(
    function: Callable[[Array], Array], size: int, step: float = 1e-4
) -> tuple[Array, Array, Array]:
    """A function's value, gradient and Hessian, from one call.

    It takes rows of small moves in ``size`` coordinates, and gives their results on its first axis. Any
    further axes lead in the derivatives.
    """
    moves = step * np.eye(size)
    first, second = np.array(list(combinations(range(size), 2)), dtype=int).reshape(-1, 2).T
    moves = np.vstack([moves, moves[first] + moves[second]])
    values = np.moveaxis(function(np.vstack([np.zeros(size), moves, -moves])), 0, -1)
    ahead, behind = np.split(values[..., 1:] - values[..., :1], 2, axis=-1)
    bends = (ahead + behind) / step**2
    hessian = bends[..., :size, None] * np.eye(size)
    mixed = (bends[..., size:] - bends[..., first] - bends[..., second]) / 2
    hessian[..., first, second] = hessian[..., second, first] = mixed
    return values[..., 0], (ahead - behind)[..., :size] / (2 * step), hessian
