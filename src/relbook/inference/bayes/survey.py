"""Finding a posterior's modes, and testing whether it is proper."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relbook.arguments import Array
from relbook.inference.bayes.density import Density
from relbook.inference.maximising.differences import differences
from relbook.inference.maximising.newton import climb
from relbook.inference.maximising.results import FitError

_NEGLIGIBLE = 12  # a mode this far below the highest, in log-density
_DISTANCES = (1, 2, 4, 8, 12, 16, 24, 32)
_LEAST_FALL = 1.0  # from distance 16 to 32. The density 1 / distance, of infinite area, falls by log 2.


def peaks(density: Density) -> tuple[Array, Array]:
    """The distinct modes, highest first, and a covariance matrix for each.

    The searches begin at the fit's starting values and at its estimate. Neither need be near a mode: the fit
    may be on a boundary or at a limit, and the prior may pull far from it.
    """
    likelihood, best = density.fitted.batch.branches[0]
    with np.errstate(all="ignore"):
        u = np.vstack([best, *density.fitted.starts()])
        starts = density.position(likelihood.values(u, np.zeros(len(u), dtype=int)))
        objective = partial(_differenced, lambda z, rows: density.log_density(z))
        z, height, _ = climb(objective, np.vstack([starts, np.zeros(starts.shape[1])]), np.arange(len(u) + 1))
    if not np.isfinite(height.max()):
        raise FitError("the posterior cannot be evaluated near the fit; check that the prior allows it")
    order = np.argsort(-height)[: (height > height.max() - _NEGLIGIBLE).sum()]
    z = z[order]
    z = z[~np.tril(np.abs(z[:, None] - z).max(axis=-1) < 0.01, -1).any(axis=1)]
    with np.errstate(all="ignore"):
        curvature, axes = np.linalg.eigh(
            -np.nan_to_num(objective(z, np.arange(len(z)))[2], posinf=0, neginf=0)
        )
    return z, np.einsum("kia,ka,kja->kij", axes, 1 / np.maximum(curvature, 0.25), axes)


def open_ends(density: Density, peak: Array) -> list[str]:
    """The ways in which the density fails to fall, such as "a runs to 0". Any one makes it improper.

    Each coordinate is pushed out in turn, both ways, while the others keep the density as high as they can.
    """
    size = len(peak)
    rays, directions = np.arange(2 * size), np.vstack([np.eye(size), -np.eye(size)])
    others = np.array([np.delete(np.eye(size), ray % size, axis=0) for ray in rays])

    def log_density(distance: float, across: Array, rows: Array) -> Array:
        sideways = np.einsum("ri,rij->rj", across, others[rows])
        return density.log_density(peak + distance * directions[rows] + sideways)

    across = drift = np.zeros((2 * size, size - 1))
    heights = {}
    with np.errstate(all="ignore"):
        for last, distance in zip((0, *_DISTANCES), _DISTANCES, strict=False):
            objective = partial(_differenced, partial(log_density, distance))
            ahead, heights[distance], _ = climb(objective, across + drift * (distance - last), rays)
            across, drift = ahead, (ahead - across) / (distance - last)
        level = np.isfinite(heights[16]) & (heights[16] - heights[32] < _LEAST_FALL)
    ends = [(k, r.high) for k, r in density.ranges.items()] + [(k, r.low) for k, r in density.ranges.items()]
    return [f"{name} runs to {end:g}" for (name, end), is_level in zip(ends, level, strict=True) if is_level]


def _differenced(
    function: Callable[[Array, Array], Array], z: Array, rows: Array
) -> tuple[Array, Array, Array]:
    """A function's value, gradient and Hessian at each row of ``z``, from one batch of evaluations."""

    def near(moves: Array) -> Array:
        points = (z + moves[:, None]).reshape(len(moves) * len(z), z.shape[1])
        return function(points, np.tile(rows, len(moves))).reshape(len(moves), len(z))

    return differences(near, z.shape[1])
