"""A pointwise confidence band for a fitted distribution, quick enough to draw."""

from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from relbook.arguments import Array
from relbook.inference.fitted import FittedModel, components_of
from relbook.inference.intervals.averaging import averaged_limits
from relbook.inference.intervals.estimands import Survival
from relbook.inference.intervals.estimate import normal_root
from relbook.inference.intervals.limits import Limits, wald_limits

_KNOTS = 17
_MANY_FAILURES, _MANY_ENTRIES = 200, 20_000


def failure_band(fit: Any, times: Array, level: float) -> tuple[Array, Array]:
    """The lower and upper limits of the fraction failed by each of the increasing ``times``.

    They are profile limits where those are quick, and otherwise Wald's, or NaN where there are none. They
    are found at a few of the times, and their distance from the fit is interpolated on Weibull paper.
    """
    root, (weights, models) = normal_root(level), zip(*components_of(fit), strict=True)
    places, knots = (
        np.arange(len(times)),
        np.unique(np.linspace(0, len(times) - 1, _KNOTS).round().astype(int)),
    )
    survival = np.full((len(knots), 2), np.nan)
    with np.errstate(all="ignore"):
        for row, time in zip(survival, times[knots], strict=True):
            members = [limits for model in models if (limits := _limits(model, Survival(time)))]
            if len(members) == len(models):
                row[:] = list(map(averaged_limits(weights, members, (0.0, 1.0)).at, (root, -root)))
        centre = np.log(fit.law.cumulative_hazard(times))
        margins = np.log(-np.log(np.clip(survival, 1e-300, 1 - 1e-15))) - centre[knots, None]
        usable = np.isfinite(margins).all(axis=1)
        if 1 < usable.sum() < len(times):
            margins = PchipInterpolator(knots[usable], margins[usable], extrapolate=False)(places)
        elif len(knots) < len(times):
            margins = np.full((len(times), 2), np.nan)
        low, high = -np.expm1(-np.exp(centre + margins.T))
    return low, high


def _limits(fitted: FittedModel, survival: Survival) -> Limits | None:
    is_small = fitted.failures < _MANY_FAILURES and fitted.entries < _MANY_ENTRIES
    if is_small and (profile := fitted.quick_profile(survival)) and profile.is_quick:
        return Limits(profile, "profile")
    return wald_limits(fitted, survival)
