"""How a quantity varies around a fit, by central differences in working coordinates."""

from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.inference.intervals.estimands import OfParameters
from relbook.inference.maximising.objective import LogLikelihood
from relbook.inference.maximising.results import BatchFit, Quantity

_STEP = 5e-4


def principal_axes(likelihood: LogLikelihood, u: Array, rows: Array) -> tuple[Array, Array]:
    """The estimates' variances along their principal axes, and those axes, from observed information."""
    information, axes = np.linalg.eigh(-likelihood(u, rows)[2])
    return 1 / np.where(information > 0, information, np.nan), axes


def strides(variances: Array) -> Array:
    """Steps along the principal axes that are small beside the standard errors too."""
    return np.fmin(_STEP, 0.02 * np.sqrt(variances))


def along(
    quantity: OfParameters, likelihood: LogLikelihood, u: Array, rows: Array, axes: Array, step: Any = _STEP
) -> tuple[Array, Array, Array]:
    """The quantity, and its first and second derivatives along each column of ``axes``.

    A quantity may stack several values on leading axes, which the results keep.
    """
    step = np.broadcast_to(step, u.shape)
    moves = np.moveaxis(axes * step[:, None, :], -1, 0)
    points = np.concatenate([u[None], u + moves, u - moves])
    values = (quantity(likelihood.parameters(points, rows)) + np.zeros(points.shape[:-1])).swapaxes(-1, -2)
    centre, (ahead, behind) = values[..., :1], np.split(values[..., 1:], 2, axis=-1)
    return centre[..., 0], (ahead - behind) / (2 * step), (ahead + behind - 2 * centre) / step**2


def linearised(batch: BatchFit, quantity: Quantity) -> tuple[Array, Array]:
    """The quantity in each row, and its delta-method standard error. An edge parameter counts as known."""
    values = errors = np.full(len(batch.loglik), np.nan)
    for likelihood, u, rows in batch.solutions():
        variances, axes = principal_axes(likelihood, u, rows)
        value, slopes, _ = along(lambda at: quantity(*at.laws), likelihood, u, rows, axes, strides(variances))
        error = np.sqrt((slopes**2 * variances).sum(axis=-1))
        values, errors = placed(value, rows, values), placed(error, rows, errors)
    return values, errors


def placed(part: Array, rows: Array, whole: Array) -> Array:
    """A copy of ``whole`` with ``part`` in these rows, and with any leading axes that ``part`` has."""
    result = whole + np.zeros((*part.shape[:-1], 1))
    result[..., rows] = part
    return result
