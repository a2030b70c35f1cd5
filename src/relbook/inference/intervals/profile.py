"""The profile likelihood of an estimand: the highest likelihood among the parameters that give each value.

It is read through the *signed root* of the deviance, which is 0 at the estimate, positive above it, and in
large samples standard normal at the true value.
"""

from abc import ABC, abstractmethod
from functools import partial
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy.special import logit

from relbook.arguments import Array
from relbook.distributions.composed import Defective
from relbook.inference.fitted import FittedModel, Replicates
from relbook.inference.intervals.constrained import constrained_logliks
from relbook.inference.intervals.estimands import Estimand, OfParameters, Quantile, log_odds
from relbook.inference.intervals.extremes import Extreme, extreme
from relbook.inference.intervals.region import confidence_region
from relbook.inference.maximising.objective import ONLY_ROW, Parameters

_EVER = 1e300  # a time by which every unit that fails at all has failed


class ConstrainedMaximum(NamedTuple):
    """A point of a profile: its signed root, the estimand on the profile's own scale, and the parameters."""

    root: float
    position: float
    parameters: Parameters


class ProfileLikelihood(ABC):
    """One estimand's profile. Calling it gives the estimand at a signed root.

    Attributes:
        is_quick: Whether a point of it costs no more than a millisecond or so in a small sample.
    """

    fitted: FittedModel
    estimand: Estimand
    is_quick = False

    @abstractmethod
    def __call__(self, root: float) -> float: ...

    @abstractmethod
    def constrained_maximum(self, root: float) -> ConstrainedMaximum | None:
        """A point of the profile near this root, or None if the profile never falls so far."""

    @abstractmethod
    def signs(self, replicates: Replicates, point: ConstrainedMaximum) -> Array:
        """1 for each replicate whose estimate is below the point's value, and -1 if it is above."""

    @abstractmethod
    def constrained_logliks(
        self, replicates: Replicates, point: ConstrainedMaximum, rows: Array, enough: Array
    ) -> Array:
        """Some replicates' maxima with the estimand held at the point's. A search may stop at ``enough``."""

    def pivotal_limits(self, tail: float, seed: int) -> tuple[Any, list[str]] | None:
        """The exact limit as a function of its normal score, with notes, if pivots resolve such a tail."""
        return None


def profile_of(fitted: FittedModel, estimand: Estimand) -> ProfileLikelihood:
    return fitted.quick_profile(estimand) or SearchedProfile(fitted, estimand)


class SearchedProfile(ProfileLikelihood):
    """The profile in any model: the estimand is pushed as far as the deviance allows.

    The confidence region can have several pieces, so it is searched from every maximum that it holds,
    including those of the limiting families.
    """

    def __init__(self, fitted: FittedModel, estimand: Estimand) -> None:
        self.fitted, self.estimand = fitted, estimand
        self._found: dict[float, Extreme] = {}

    def __call__(self, root: float) -> float:
        return self._extreme(root).value

    def _extreme(self, root: float) -> Extreme:
        if root not in self._found:
            with np.errstate(all="ignore"):
                found = self._unreached_quantile(root) or self._search(
                    self.estimand.objective(self.fitted), root
                )
            self._found[root] = found._replace(value=self.estimand.from_objective(found.value))
        return self._found[root]

    def _search(self, objective: OfParameters, root: float, with_region: bool = True) -> Extreme:
        """The greatest ``objective`` within a deviance of root ** 2, or for a negative root the least."""
        fitted, sign = self.fitted, 1 if root > 0 else -1
        floor = fitted.loglik - root**2 / 2
        best = start = Extreme(float(objective(fitted.estimate)), *fitted.maximum[:2])
        is_lost = False
        for likelihood, u, _ in fitted.maxima(floor) if root and abs(root) < inf else ():
            if best.value != sign * inf:
                # At a pole every value would be accepted. Only the threshold itself is followed there.
                likelihood, u = (likelihood, u) if self.estimand.is_threshold else likelihood.short_of_pole(u)
                found = extreme(likelihood, objective, floor, u, sign)
                best = found if sign * found.value > sign * best.value or np.isnan(best.value) else best
                is_lost |= np.isnan(found.value)
        if best is not start or not root or best.value == sign * inf:
            return best
        if is_lost or abs(root) == inf:  # a search that is lost on its way has ruled nothing out
            return best._replace(value=sign * inf)
        # With no slope to follow, as where the estimand is infinite or stuck at 0, try points of the region.
        for piece in confidence_region(fitted, abs(root)) if with_region else ():
            found = piece.extreme(objective, sign)
            if np.isfinite(found.value) and sign * found.value > sign * best.value:
                pushed = extreme(found.likelihood, objective, floor, found.u, sign)
                found = pushed if sign * pushed.value > sign * found.value else found
            best = found if sign * found.value > sign * best.value else best
        return best

    def _unreached_quantile(self, root: float) -> Extreme | None:
        """Where too few units ever fail, a quantile is infinite. So first push the fraction that do."""
        fitted, estimand = self.fitted, self.estimand
        families = (f for likelihood, _ in fitted.batch.branches for f in likelihood.model.families.values())
        if not (isinstance(estimand, Quantile) and any(issubclass(f, Defective) for f in families)):
            return None
        ever = self._search(lambda at: log_odds(fitted.law(at).cdf(_EVER)), -root, with_region=False)
        if ever.value <= logit(estimand.p):
            return ever._replace(value=inf)
        if estimand(fitted, fitted.estimate) < inf:
            return None
        return extreme(ever.likelihood, estimand.objective(fitted), fitted.loglik - root**2 / 2, ever.u, -1)

    def constrained_maximum(self, root: float) -> ConstrainedMaximum | None:
        value, likelihood, u = self._extreme(root)
        drop = self.fitted.loglik - likelihood(u[None], ONLY_ROW)[0][0]
        if not (np.isfinite(value) and abs(np.sqrt(2 * max(drop, 0)) - abs(root)) < 0.01):
            return None
        return ConstrainedMaximum(root, value, likelihood.parameters(u[None]).first())

    def signs(self, replicates: Replicates, point: ConstrainedMaximum) -> Array:
        constraint = self.estimand.constraint(self.fitted, point.position)
        return np.sign(constraint(point.parameters) - replicates.fits.apply(constraint))

    def constrained_logliks(
        self, replicates: Replicates, point: ConstrainedMaximum, rows: Array, enough: Array
    ) -> Array:
        """Climb from the point and, if there may be other maxima, from the maximum of every branch."""
        constraint, fits = self.estimand.constraint(self.fitted, point.position), replicates.fits
        target = float(constraint(point.parameters))
        distance = abs(target - constraint(self.fitted.estimate))
        error = float(np.clip(np.nan_to_num(distance / abs(point.root), posinf=1.0), 1e-12, None))
        own = fits.likelihood_of(point.parameters)
        may_have_others = len(own.model.free) > 2 or len(fits.branches) > 1
        climb = partial(constrained_logliks, constraint=constraint, target=target, error=error)
        heights = np.full(len(rows), -inf)
        for likelihood, u in [(own, own.point(point.parameters.values)), *fits.branches * may_have_others]:
            if u.size and (left := ~(heights >= enough)).any():
                chosen = rows[left]
                heights[left] = np.fmax(
                    heights[left], climb(likelihood, u[chosen], chosen, fits.loglik[chosen])
                )
        return heights
