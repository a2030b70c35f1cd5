"""The greatest value of a function near one maximum of a likelihood, above a floor on that likelihood."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from relbook.arguments import Array
from relbook.inference.intervals.estimands import OfParameters
from relbook.inference.intervals.expansion import along, principal_axes
from relbook.inference.maximising.differences import differences
from relbook.inference.maximising.objective import ONLY_ROW, LogLikelihood
from relbook.inference.maximising.search import TIE

_BOX, _BOXES = 0.2, 50
_NEWTON_STEPS = 40
_ENDLESS = 1e9  # a long search that has multiplied the quantity by this much has found no limit


class Extreme(NamedTuple):
    """How far a quantity was pushed, and to which point of which likelihood."""

    value: float
    likelihood: LogLikelihood
    u: Array


def extreme(
    likelihood: LogLikelihood, quantity: OfParameters, floor: float, start: Array, sign: int
) -> Extreme:
    """Push the quantity one way while the log-likelihood stays above ``floor``. NaN if it does not."""
    u = np.where(np.abs(start) < 1e-6, 0.03, start)  # every slope vanishes exactly on an edge, so step off it
    with np.errstate(all="ignore"):
        first = value = float(np.ravel(quantity(likelihood.parameters(start[None])))[0])
        if not np.isfinite(first):
            return Extreme(first, likelihood, start)
        variances, axes = principal_axes(likelihood, start[None], ONLY_ROW)
        axes = axes[0] * np.fmin(np.sqrt(variances[0]) / _BOX, 1)  # a box is at most a standard error wide
        endless = _ENDLESS * abs(first) or np.inf
        if found := _by_newton(likelihood, quantity, floor, u, axes, sign, endless):
            return found
        allowed = Extreme(first, likelihood, start)
        for count in range(_BOXES):
            # Small boxes keep the search on this peak, and move on as it reaches a side.
            box = _BOX * 1.15 ** max(count - 15, 0)
            step, value = _push(likelihood, quantity, floor, u, axes, sign, box)
            u = u + axes @ step
            if likelihood(u[None], ONLY_ROW)[0][0] > floor - 100 * TIE:
                allowed = Extreme(value, likelihood, u)
                if sign * value > endless and count > 15:
                    return allowed._replace(value=sign * np.inf)
            if np.abs(step).max() < 0.999 * box:
                break
        # A search may end on a pole, as a threshold does at the first failure, once the value has settled.
        if allowed.u is not u and not np.isclose(value, allowed.value, rtol=1e-4, atol=0):
            return Extreme(np.nan, likelihood, u)
    return allowed


def _by_newton(
    likelihood: LogLikelihood,
    quantity: OfParameters,
    floor: float,
    u: Array,
    axes: Array,
    sign: int,
    endless: float,
) -> Extreme | None:
    """The quick way, which gives up on a profile that is not smooth and steadily falling.

    Each step returns to the ridge along the quantity's contour, and follows the ridge towards the floor.
    """
    top, step = likelihood(u[None], ONLY_ROW)[0][0], np.zeros(u.size)
    if not top > floor + 0.1:
        return None
    wanted, last = np.sqrt(2 * (top - floor)), top
    for count in range(_NEWTON_STEPS):
        height, gradient, hessian = (part[0] for part in likelihood((u + step)[None], ONLY_ROW))
        if not height > min(last, floor) - 1:
            step = step / 3
            continue
        u, last, gradient = u + step, height, gradient @ axes
        value, slope, bend = differences(
            lambda moves, u=u: quantity(likelihood.parameters(u + moves @ axes.T)) + 0 * moves[:, 0],  # type: ignore[misc]
            u.size,
        )
        if sign * value > endless and count > 15 and height > floor:
            return Extreme(sign * np.inf, likelihood, u)
        if not 0 < (size := np.linalg.norm(slope)) < np.inf or not np.isfinite(bend + hessian).all():
            return None
        normal = sign * slope / size
        curvature = -axes.T @ hessian @ axes + (gradient @ normal) * sign * bend / size
        contour = np.linalg.svd(normal[None])[2][1:].T
        bends, turned = np.linalg.eigh(contour.T @ curvature @ contour)
        inverse = (contour @ turned / np.maximum(np.abs(bends), 1e-6)) @ (contour @ turned).T
        back, ridge = inverse @ gradient, normal - inverse @ curvature @ normal
        root, fall = np.sqrt(max(2 * (top - height) - gradient @ back, 0)), -gradient @ ridge
        along_ridge = (wanted - root) * (
            root / fall if root > 0.1 else abs(ridge @ curvature @ ridge) ** -0.5
        )
        if not np.isfinite(along_ridge) or (root > 0.1 and fall <= 0):
            return None
        step = axes @ (back + along_ridge * ridge)
        if gradient @ back < 1e-9 and abs(wanted - root) < 1e-5:
            found = Extreme(float(value + sign * size * along_ridge), likelihood, u + step)
            return found if (bends > 1e-6).all() else None
        step /= max(1, np.abs(step).max())
    return None


def _push(
    likelihood: LogLikelihood,
    quantity: OfParameters,
    floor: float,
    u: Array,
    axes: Array,
    sign: int,
    box: float,
) -> tuple[Array, float]:
    """The best step along ``axes`` within one box, and the quantity there."""

    def expand(step: Array) -> tuple[float, Array]:
        value, slope, _ = along(quantity, likelihood, (u + axes @ step)[None], ONLY_ROW, axes[None])
        return value[0], slope[0]

    def slack(step: Array) -> tuple[Array, Array]:
        value, gradient, _ = likelihood((u + axes @ step)[None], ONLY_ROW)
        return np.nan_to_num(value - floor, nan=-1e10, neginf=-1e10), gradient @ axes

    origin = np.zeros(u.size)
    base, slope = expand(origin)
    scale = -sign * np.abs(slope).max()
    if not abs(scale) > 0:
        return origin, base

    def objective(step: Array) -> tuple[float, Array]:
        value, slope = expand(step)
        return (value - base) / scale, slope / scale

    found = minimize(
        objective,
        origin,
        jac=True,
        method="SLSQP",
        bounds=[(-box, box)] * u.size,
        constraints={"type": "ineq", "fun": lambda step: slack(step)[0], "jac": lambda step: slack(step)[1]},
        options={"ftol": 1e-9, "maxiter": 30},
    )
    return found.x, base + scale * found.fun
