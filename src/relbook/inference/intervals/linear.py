"""The fast path for the location-scale families, in which the usual estimands are linear constraints.

The log-likelihood is concave under such a constraint, so each point of the profile takes one short climb.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.special import ndtr

from relbook.arguments import Array
from relbook.inference.fitted import Replicates
from relbook.inference.intervals import pivots
from relbook.inference.intervals.estimands import Estimand
from relbook.inference.intervals.profile import ConstrainedMaximum, ProfileLikelihood
from relbook.inference.location_scale.problem import Constraint, Solution
from relbook.samples.resampling import Rerun

if TYPE_CHECKING:
    from relbook.inference.models.regression.location_scale import LocationScaleModel

_STEPS = 80
_FURTHEST = 1e12  # standard errors
_CLOSE = 1e-8  # in the signed root
_LARGEST_LOG = 300.0  # of a time scale that can be simulated


@dataclass(frozen=True)
class LinearProfile(ProfileLikelihood):
    """The profile along a *position*, which ranges over all numbers and rises with the estimand.

    Attributes:
        fixing: The constraint that holds the position at a value.
        position: The position at each of some (beta, sigma).
        value: The estimand at a position.
    """

    fitted: "LocationScaleModel"
    estimand: Estimand
    fixing: Callable[[float], Constraint]
    position: Callable[[Array, Array], Array]
    value: Callable[[float], Any]
    is_quick = True

    def __call__(self, root: float) -> float:
        return float(self.value(self._solve(root)[0]))

    def constrained_maximum(self, root: float) -> ConstrainedMaximum | None:
        position, found, solution = self._solve(root, within=0.02)
        locations = self.fitted.stratum_rows @ solution.beta[0]
        if abs(found - root) > 0.1 or (self.fitted.logged and np.abs(locations).max() > _LARGEST_LOG):
            return None
        return ConstrainedMaximum(found, position, self.fitted.likelihood.parameters_of(solution).first())

    def signs(self, replicates: Replicates, point: ConstrainedMaximum) -> Array:
        likelihood, u = replicates.fits.branches[0]
        return np.sign(point.position - self.position(*likelihood.coefficients(u, np.arange(len(u)))))

    def constrained_logliks(
        self, replicates: Replicates, point: ConstrainedMaximum, rows: Array, enough: Array
    ) -> Array:
        likelihood = replicates.fits.branches[0].likelihood
        start = likelihood.solution_of(point.parameters.values)
        return (
            likelihood.problem.solve(self.fixing(point.position), start, rows).loglik
            + likelihood.jacobian[rows]
        )

    def pivotal_limits(self, tail: float, seed: int) -> tuple[Any, list[str]] | None:
        fitted, plan = self.fitted, self.fitted.plans[""]
        if not (isinstance(plan, Rerun) and pivots.resolves(plan, tail)):
            return None
        beta, sigma, failed = pivots.pivotal_parameters(
            fitted.likelihood.problem, fitted.solution, plan, fitted.stratum_rows, seed
        )
        positions = self.position(beta, sigma)

        def limit(score: float) -> float:
            is_finite = np.isfinite(positions[0])
            found = np.quantile(positions, ndtr(score), method="hazen") if is_finite else positions[0]
            return float(self.value(found))

        return limit, plan.notes() + [f"{failed} simulated samples had no estimate."] * (failed > 0)

    @cached_property
    def _centre(self) -> float:
        return float(self.position(self.fitted.solution.beta, self.fitted.solution.sigma)[0])

    @cached_property
    def _seen(self) -> list[tuple[float, float, Solution]]:
        """The root, position and constrained maximum of each point of the profile that has been visited."""
        return [(0.0, self._centre, self.fitted.solution)]

    @cached_property
    def _error(self) -> float:
        """The position's standard error."""
        problem, solution = self.fitted.likelihood.problem, self.fitted.solution
        (x, w, y), (_, next_w, next_y) = self.fixing(self._centre), self.fixing(self._centre + 1e-3)
        slopes, rate = np.append(x, w), (next_y - y - (next_w - w) * solution.sigma[0]) / 1e-3
        covariance = problem.kept("covariance", lambda: problem.covariance(solution)[0])
        return float(np.sqrt(slopes @ covariance @ slopes) / abs(rate))

    def _solve(self, root: float, within: float = _CLOSE) -> tuple[float, float, Solution]:
        """The position at this root, and the last point visited on the way: its root and its maximum.

        The root is nearly linear in the position, so secants close in quickly.
        """
        problem, solution = self.fitted.likelihood.problem, self.fitted.solution
        if not (np.isfinite(self._centre) and self._error > 0) or root == 0:
            return self._centre, 0.0, solution
        for _ in range(_STEPS if np.isfinite(root) else 0):
            nearest = sorted(self._seen, key=lambda point: abs(point[0] - root))
            found, position, start = nearest[0]
            if abs(found - root) < within:
                return position, found, start
            position = self._next(root, nearest)
            if abs(position - self._centre) > _FURTHEST * self._error:
                break
            if any(position == point[1] for point in nearest):  # floating point allows no closer
                return nearest[0][1], found, start
            with np.errstate(all="ignore"):
                constrained = problem.solve(self.fixing(position), start)
            # Only a maximum can rule a value out.
            drop = max(solution.loglik[0] - constrained.loglik[0], 0.0) if constrained.converged[0] else 0.0
            found = np.copysign(np.sqrt(2 * drop), position - self._centre)
            self._seen.append((found, position, constrained if drop else start))
        return float(np.copysign(np.inf, root)), 0.0, solution

    def _next(self, root: float, nearest: list[tuple[float, float, Solution]]) -> float:
        """A secant step, unless that leaves the bracket: then its middle, or further out if it is open."""
        side = np.sign(root)
        roots, distances = side * np.array([(found, at - self._centre) for found, at, _ in nearest]).T
        outside = distances[roots > side * root].min(initial=np.inf)
        inside = distances[(roots < side * root) & (distances < outside)].max()
        if not inside and outside == np.inf:
            return self._centre + root * self._error
        with np.errstate(all="ignore"):
            step = (side * root - roots[0]) * (distances[1] - distances[0]) / (roots[1] - roots[0])
        if not inside < (distance := distances[0] + step) < min(outside, 8 * inside or outside):
            distance = min((inside + outside) / 2, 8 * inside or outside)
        return float(self._centre + side * distance)
