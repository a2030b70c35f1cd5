"""Newton's method with a trust region, run on many problems at once."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from relbook.arguments import Array

Objective = Callable[[Array, Array], tuple[Array, Array, Array]]

_ITERATIONS = 300
_LONGEST_STEP = 2.0
_NO_GAIN = 1e-9  # a predicted rise in log-likelihood too small to matter


class End(IntEnum):
    """How a climb ended."""

    LOST = 0  # still rising, or stuck where the function cannot be evaluated
    PLATEAU = 1  # no more to gain, but the parameters have not settled
    PEAK = 2


class Climbs(NamedTuple):
    """Where each climb ended, how high, and how."""

    u: Array
    value: Array
    end: Array


def climb(objective: Objective, start: Array, rows: Array) -> Climbs:
    """Maximise ``objective(u, rows)`` from each row of ``start``, dropping climbs as they end."""
    u = start.copy()
    value, gradient, hessian = _evaluate(objective, u, rows)
    end = np.full(len(u), End.LOST)
    radius, idle = np.ones(len(u)), np.zeros(len(u), dtype=int)
    active = np.flatnonzero(np.isfinite(value))
    for _ in range(_ITERATIONS):
        step, gain, concave = _step(gradient[active], hessian[active], radius[active])
        length = np.abs(step).max(axis=1, initial=0)
        level = gain < _NO_GAIN
        idle[active] = np.where(level, idle[active] + 1, 0)
        peak = level & concave & (length < np.minimum(1e-3, radius[active] / 2))
        plateau = ~peak & (idle[active] > 8)
        u[active[peak]] += step[peak]
        end[active[peak]], end[active[plateau]] = End.PEAK, End.PLATEAU
        going = ~peak & ~plateau & (radius[active] > 1e-10)
        active, step, length = active[going], step[going], length[going]
        if not active.size:
            break
        trial = _evaluate(objective, u[active] + step, rows[active])
        better = trial[0] >= value[active] - 1e-14 * np.abs(value[active])
        moved = active[better]
        u[moved] += step[better]
        value[moved], gradient[moved], hessian[moved] = (part[better] for part in trial)
        radius[active] = np.where(better, np.minimum(2 * radius[active], _LONGEST_STEP), length / 4)
    return Climbs(u, value, end)


def _evaluate(objective: Objective, u: Array, rows: Array) -> tuple[Array, Array, Array]:
    value, gradient, hessian = objective(u, rows)
    usable = np.isfinite(value + gradient.sum(axis=1) + hessian.sum(axis=(1, 2)))
    return np.where(usable, value, -np.inf), gradient, hessian


def _step(gradient: Array, hessian: Array, radius: Array) -> tuple[Array, Array, Array]:
    """An uphill step, the gain that a full Newton step predicts, and whether the surface is concave."""
    curvature, axes = np.linalg.eigh(-hessian)
    slope = np.einsum("rij,ri->rj", axes, gradient)
    along = slope / np.maximum(np.abs(curvature), 1e-14)
    gain = (slope * along).sum(axis=1)
    # At a saddle, such as an edge that the likelihood rises away from, leave along the rising axis.
    rising = (curvature < -1e-6) & (gain < 1e-4)[:, None]
    along = np.where(rising, np.copysign(np.maximum(np.abs(along), 0.1), slope), along)
    step = np.einsum("rij,rj->ri", axes, np.clip(along, -radius[:, None], radius[:, None]))
    return step, np.where(rising.any(axis=1), np.inf, gain), curvature.min(axis=1, initial=1) > 1e-10
