"""Large-sample standard errors, from the observed information and the delta method."""

import numpy as np

from relbook.arguments import Array
from relbook.inference.fitted import FittedModel
from relbook.inference.intervals.estimands import OfParameters
from relbook.inference.intervals.estimate import normal_root
from relbook.inference.intervals.expansion import along, linearised, principal_axes, strides
from relbook.inference.maximising.objective import ONLY_ROW
from relbook.inference.maximising.results import BatchFit, Quantity


def standardised_slopes(fitted: FittedModel, function: OfParameters) -> Array:
    """How far a function moves for one standard error along each principal axis of the estimate.

    Their sum of squares is its variance. The function may stack several values on a leading axis.
    """
    likelihood, u, _ = fitted.maximum
    with np.errstate(all="ignore"):
        variances, axes = fitted.batch.kept("axes", lambda: principal_axes(likelihood, u[None], ONLY_ROW))
        slopes = along(function, likelihood, u[None], ONLY_ROW, axes, strides(variances))[1]
        return (slopes * np.sqrt(variances))[..., 0, :]


def standard_error(batch: BatchFit, quantity: Quantity) -> Array:
    """The delta-method standard error in each row. A parameter on its edge counts as known."""
    return linearised(batch, quantity)[1]


def wald(batch: BatchFit, quantity: Quantity, level: float = 0.95) -> tuple[Array, Array, Array]:
    """Each row's estimate, and the ends of its Wald interval, which may leave the quantity's range."""
    value, error = linearised(batch, quantity)
    margin = normal_root(level) * error
    return value, value - margin, value + margin
