"""Bounds on the best burn-in time under a bathtub hazard. The page on change points proves them."""

import numpy as np
from scipy.optimize import brentq

from relbook.ageing.criteria import CostRate, Criterion, MeanResidualLife, Mission, Renewals, Warranty
from relbook.ageing.shape import HazardShape, hazard_shape
from relbook.distributions.adapter import single
from relbook.distributions.law import Law


def burn_in_bounds(law: Law, criterion: Criterion, shape: HazardShape | None = None) -> tuple[float, float]:
    """Lower and upper bounds on the best burn-in time, which need no search over burn-in times.

    The upper bound is never past the hazard's trough. Both bounds are 0 if the hazard never decreases.
    If you already have the distribution's ``hazard_shape``, pass it as ``shape`` to avoid recomputing it.

    >>> from relbook import QuadraticHazard
    >>> low, high = burn_in_bounds(QuadraticHazard(floor=1, curvature=4, trough=0.75), Mission(0.25))
    >>> print(f"{low:.3f} to {high:.3f}")
    0.500 to 0.750

    Raises:
        ValueError: If the hazard decreases somewhere, but is not a bathtub that starts at age 0.
    """
    if not isinstance(criterion, Mission | Renewals | Warranty | MeanResidualLife | CostRate):
        raise TypeError(f"criterion must be a built-in criterion, such as Mission(1.0), not {criterion!r}")
    law = single(law, positive=True)
    shape = shape or hazard_shape(law)
    if "D" not in shape.pattern:
        return 0.0, 0.0
    if shape.pattern != "DI" or law.support[0] > 0:
        raise ValueError(
            f"the bounds need a hazard that is a bathtub from age 0, but this one is {shape.name}"
        )
    (trough,) = shape.turning_points

    def falls_to(hazard: float) -> float:
        """The first age at which the hazard falls to this value, or the trough if it never does."""

        def excess(log_age: float) -> float:
            return float(np.arcsinh(min(law.hazard(np.exp(log_age)) / hazard, 1e300) - 1))

        first, last = -650.0, np.log(trough)
        if excess(first) <= 0:
            return 0.0
        return trough if excess(last) >= 0 else float(np.exp(brentq(excess, first, last)))

    match criterion:
        case Mission() | Renewals():
            return max(trough - criterion.length, 0.0), trough
        case Warranty():
            spent = law.cumulative_hazard(trough) + np.log1p(-criterion.share)
            return float(law.inverse_cumulative_hazard(max(spent, 0))), trough
        case MeanResidualLife():
            new, at_trough = criterion.objective(law, [0, trough])
            return falls_to(1 / max(new, at_trough)), falls_to(1 / (trough + at_trough))
        case CostRate():
            saving, rate = criterion.failure - criterion.repair, criterion.objective(law, [0, trough]).min()
            return falls_to((criterion.burn + rate) / saving) if saving > 0 else 0.0, trough
