"""Newton's method with a trust region, run on many problems at once."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from relbook.arguments import Array
from relbook.inference.maximising.eigen import eigensystems
from relbook.inference.maximising.shortcuts import NO_GAIN, Limits, Rivals

Objective = Callable[[Array, Array], tuple[Array, Array, Array]]

_ITERATIONS = 300
_LONGEST_STEP = 2.0
_SHARP = 1e10  # the rounding error of a larger curvature can hide a gentle slope along another axis
_UNRESOLVED = 1e25  # with a larger curvature, a coordinate's last digit moves the value by more than 1e-6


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


def climb(
    objective: Objective,
    start: Array,
    rows: Array,
    limits: Limits | None = None,
    rivals: Rivals | None = None,
) -> Climbs:
    """Maximise ``objective(u, rows)`` from each row of ``start``, dropping climbs as they end.

    A climb that is plainly bound for one of the ``limits`` is not followed all the way. Nor is one that
    joins another of its ``rivals``: it is given that one's end.
    """
    found = Climbs(start.copy(), np.full(len(start), -np.inf), np.full(len(start), End.LOST))
    # From here on the climbs lie along each array's last axis, where NumPy loops fastest.
    state = _evaluate(objective, start.T, rows)
    active: Array = np.flatnonzero(np.isfinite(state[0]))
    u, value, gradient, hessian = (part.take(active, axis=-1) for part in (start.T, *state))
    radius: Array = np.ones(active.size)
    idle: Array = np.zeros(active.size, dtype=int)
    for iteration in range(_ITERATIONS + 1):
        step, gain, concave = _step(gradient, hessian, radius)
        length = np.abs(step).max(axis=0, initial=0)
        idle = np.where(gain < NO_GAIN, idle + 1, 0)
        peak = (
            concave
            & (length < np.minimum(1e-3, radius / 2))
            & (gain < np.where(length < 1e-4, 100, 1) * NO_GAIN)
        )
        plateau = idle > 8
        if limits:
            plateau |= limits.approached(active, value, gain) & (length > 0.1)
        done = peak | plateau | (radius < 1e-10) | (iteration == _ITERATIONS)
        if rivals:
            done |= rivals.following(
                active, u, value, step, hessian, np.where(concave, gain, np.inf), iteration
            )
        if done.any():
            ended, going = np.flatnonzero(done), np.flatnonzero(~done)
            end = np.where(peak[ended], End.PEAK, np.where(plateau[ended], End.PLATEAU, End.LOST))
            end[_is_stopped_by_rounding(gradient[:, ended], hessian[..., ended])] = End.LOST
            last = end == End.PEAK  # a peak takes its last Newton step
            found.u[active[ended]] = (u[:, ended] + np.where(last, step[:, ended], 0)).T
            found.value[active[ended]] = value[ended] + np.where(last, gain[ended] / 2, 0)
            found.end[active[ended]] = end
            active, u, value, gradient, hessian, radius, idle, step, length = (
                part.take(going, axis=-1)
                for part in (active, u, value, gradient, hessian, radius, idle, step, length)
            )
        if not active.size:
            break
        moved = u + step
        trial = (moved, *_evaluate(objective, moved, rows[active]))
        better = trial[1] >= value - 1e-14 * np.abs(value)
        if (worse := np.flatnonzero(~better)).size:
            for new, old in zip(trial, (u, value, gradient, hessian), strict=True):
                new[..., worse] = old[..., worse]
        u, value, gradient, hessian = trial
        radius = np.where(better, np.minimum(2 * radius, _LONGEST_STEP), length / 4)
    return Climbs(*(column[rivals.finishers()] for column in found)) if rivals else found


def _evaluate(objective: Objective, u: Array, rows: Array) -> tuple[Array, Array, Array]:
    value, gradient, hessian = (part.T for part in objective(u.T, rows))
    with np.errstate(all="ignore"):
        usable = np.isfinite(value + gradient.sum(axis=0) + hessian.sum(axis=(0, 1)))
    return np.where(usable, value, -np.inf), gradient, hessian


def _is_stopped_by_rounding(gradient: Array, hessian: Array) -> Array:
    """Whether each climb only seems to have no more to gain, because it is on a very narrow ridge.

    The rounding error of the curvature across such a ridge swamps the curvature along it, and the predicted
    gain then looks like 0. So the gain is found again, with each coordinate scaled by its own curvature.
    """
    curvatures = np.abs(np.diagonal(hessian).T)
    sharpest = curvatures.max(axis=0, initial=0)
    stopped = sharpest > _UNRESOLVED
    if (sharp := np.flatnonzero((sharpest > _SHARP) & ~stopped)).size:
        scale = np.sqrt(np.maximum(curvatures[:, sharp], 1))
        scaled = gradient[:, sharp] / scale, hessian[..., sharp] / scale / scale[:, None]
        stopped[sharp] = _careful_step(*scaled, np.ones(sharp.size))[1] > 1e-3
    return stopped


def _step(gradient: Array, hessian: Array, radius: Array) -> tuple[Array, Array, Array]:
    """An uphill step, the gain that a full Newton step predicts, and whether the surface is concave."""
    if len(radius) < 40 or not gradient.size:
        return _careful_step(gradient, hessian, radius)
    with np.errstate(all="ignore"):
        step, concave = _newton_step(gradient, hessian)
        gain = (step * gradient).sum(axis=0)
        hard = np.flatnonzero(~(concave & ((step * step).sum(axis=0) < radius**2)))
    if hard.size:
        parts = (part.take(hard, axis=-1) for part in (gradient, hessian, radius))
        step[:, hard], gain[hard], concave[hard] = _careful_step(*parts)
    return step, gain, concave


def _newton_step(gradient: Array, hessian: Array) -> tuple[Array, Array]:
    """The full step and whether the surface is concave, by elimination on all the small systems at once."""
    matrix, step = np.negative(hessian, order="C"), gradient.copy()
    for i in range(len(step) - 1):
        factors = matrix[i + 1 :, i] / matrix[i, i]
        matrix[i + 1 :, i + 1 :] -= factors[:, None] * matrix[i, i + 1 :]
        step[i + 1 :] -= factors * step[i]
    for i in reversed(range(len(step))):
        step[i] /= matrix[i, i]
        step[:i] -= matrix[:i, i] * step[i]
    return step, np.diagonal(matrix).T.min(axis=0) > 1e-8


def _careful_step(gradient: Array, hessian: Array, radius: Array) -> tuple[Array, Array, Array]:
    """``_step`` along the principal axes, so that each can be cut to the radius or turned uphill."""
    curvature, axes = eigensystems(-hessian)
    slope = np.einsum("air,ir->ar", axes, gradient)
    along = slope / np.maximum(np.abs(curvature), 1e-14)
    gain = (slope * along).sum(axis=0)
    # At a saddle, such as a boundary that is not a maximum, leave along the rising axis.
    rising = (curvature < -1e-6) & (gain < 1e-4)
    if rising.any():
        along = np.where(rising, np.copysign(np.maximum(np.abs(along), 0.1), slope), along)
        gain[rising.any(axis=0)] = np.inf
    step = np.einsum("air,ar->ir", axes, np.minimum(np.maximum(along, -radius), radius))
    return step, gain, curvature.min(axis=0, initial=1) > 1e-10
