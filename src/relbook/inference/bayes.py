"""Posterior means: Lindley's approximation for any model, and the exact value for a known baseline."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.inference.expansion import along, principal_axes
from relbook.inference.known_baseline import REQUIREMENT, Powers, mean_reliability
from relbook.inference.results import BatchFit, FitError, Quantity, SingleFit, Status
from relbook.systems.out_of import OutOf

Prior = Callable[[Mapping[str, Array]], Mapping[str, Array]]
"""Gives the derivative of the log prior in each free parameter, from their values by name."""


@dataclass(frozen=True)
class GammaPrior:
    """The same independent gamma prior on every free parameter. (0, 0) is the prior 1 / theta."""

    shape: float = 0.0
    rate: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 <= value < inf:
                raise ValueError(f"{name} must be finite and at least 0, not {value!r}")

    def __call__(self, params: Mapping[str, Array]) -> dict[str, Array]:
        return {name: (self.shape - 1) / value - self.rate for name, value in params.items()}


def lindley(fit: SingleFit | BatchFit, quantity: Quantity, prior: Prior) -> Any:
    """Lindley's approximation to the posterior mean of ``quantity``, a function of the fitted laws.

    It expands about an interior maximum: any other row of a batch gives NaN, and any other single
    fit is an error. Being an expansion, it can put a probability outside [0, 1].
    """
    if isinstance(fit, SingleFit):
        if fit.status != Status.INTERIOR:
            raise FitError(
                f"Lindley's approximation needs an interior maximum, but the status is {fit.status}"
            )
        return float(lindley(fit.batch, quantity, prior)[0])
    result = np.full(len(fit.loglik), np.nan)
    rows = np.flatnonzero(fit.status == Status.INTERIOR)
    if not rows.size:
        return result
    likelihood, u = fit.branches[0].likelihood, fit.branches[0].u[rows]
    variances, axes = principal_axes(likelihood, u, rows)
    value, first, second = along(quantity, likelihood, u, rows, axes)

    # From working coordinates back to the parameters, in which the prior is stated.
    params, slope, bend = np.moveaxis(np.array(likelihood.transform(u, rows)), 0, -1)
    scaled_axes = slope[:, :, None] * axes
    covariance = np.einsum("ria,ra,rja->rij", scaled_axes, variances, scaled_axes)
    gradient = np.einsum("ria,ra->ri", axes, first) / slope
    curvature = (second * variances).sum(axis=1) - np.einsum(
        "ri,rii->r", gradient * bend / slope**2, covariance
    )

    prior_slopes = prior(dict(zip(likelihood.free, params.T, strict=True)))
    skew = np.einsum("rijk,rij->rk", likelihood.derivatives(u, rows, order=3)[3], covariance) / 2
    pull = skew + np.transpose([np.broadcast_to(prior_slopes[name], rows.shape) for name in likelihood.free])
    result[rows] = value + curvature / 2 + np.einsum("ri,rij,rj->r", gradient, covariance, pull)
    return result


def posterior_mean(fit: SingleFit | BatchFit, system: OutOf, prior: GammaPrior) -> Any:
    """The exact posterior mean of a system's reliability, for a stress-strength fit with a known baseline.

    The prior is on each law's power of the baseline, the law whose free parameter is 1.
    """
    if isinstance(fit, SingleFit):
        return float(posterior_mean(fit.batch, system, prior)[0])
    if not (powers := Powers.of(fit)):
        raise FitError(f"the exact posterior mean needs {REQUIREMENT}")
    n, m = powers.n + prior.shape, powers.m + prior.shape
    strength = n / (powers.n / powers.strength + prior.rate)
    stress = m / (powers.m / powers.stress + prior.rate)
    return mean_reliability(system, powers.tail, strength / stress, 2 * n, 2 * m)
