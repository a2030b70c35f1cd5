"""Constrained maxima of many likelihoods at once.

A quadratic penalty pulls the constraint most of the way to its target, so the ordinary Newton climb serves.
"""

from itertools import count

import numpy as np

from relbook.arguments import Array
from relbook.inference.intervals.estimands import OfParameters
from relbook.inference.maximising.differences import differences
from relbook.inference.maximising.newton import climb
from relbook.inference.maximising.objective import LogLikelihood

_PENALTY = 10.0  # beside the likelihood's own curvature
_NO_RISE, _MOST_STEPS = 1e-3, 25  # a test needs no more of a climb


def constrained_logliks(
    likelihood: LogLikelihood,
    start: Array,
    rows: Array,
    unconstrained: Array,
    constraint: OfParameters,
    target: float,
    error: float,
) -> Array:
    """The maximum in each of ``rows`` with ``constraint`` held at its ``target``.

    ``unconstrained`` holds their free maxima, and ``error`` is roughly the constraint's standard error.
    """
    penalty, highest, steps = _PENALTY / error**2, np.full(len(rows), -np.inf), count()

    def gaps(u: Array, rows: Array) -> Array:
        return constraint(likelihood.parameters(u, rows)) - target + np.zeros(u.shape[:-1])

    def objective(u: Array, climbs: Array) -> tuple[Array, Array, Array]:
        value, gradient, hessian = likelihood(u, rows[climbs])
        gap, slope, bend = differences(lambda moves: gaps(u + moves[:, None], rows[climbs]), u.shape[1])
        value, gradient = value - penalty * gap**2 / 2, gradient - penalty * gap[:, None] * slope
        hessian = hessian - penalty * (slope[:, :, None] * slope[:, None] + gap[:, None, None] * bend)
        # A climb that has all but stopped is shown a summit, and ends there.
        over = (np.abs(value - highest[climbs]) < _NO_RISE) | (next(steps) > _MOST_STEPS)
        gradient[over], hessian[over] = 0.0, -np.eye(u.shape[1])
        highest[climbs] = np.fmax(highest[climbs], value)
        return value, gradient, hessian

    with np.errstate(all="ignore"):
        u, value, _ = climb(objective, start, np.arange(len(rows)))
        # Closing the last of the gap costs this much to first order. The signed root is nearly linear in it.
        cost = penalty * gaps(u, rows) ** 2
        loglik = value + cost / 2
        return loglik - cost * (1 + np.fmin(cost / np.abs(4 * (unconstrained - loglik)), 1))
