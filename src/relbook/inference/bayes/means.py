"""Posterior means: Lindley's approximation for any model, and the exact value for a known baseline."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy.special import softmax

from relbook.arguments import Array
from relbook.inference.intervals.expansion import along, placed, principal_axes, strides
from relbook.inference.intervals.known_baseline import Powers, mean_reliability
from relbook.inference.maximising.likelihood import Likelihood
from relbook.inference.maximising.newton import climb
from relbook.inference.maximising.results import BatchFit, FitError, Quantity, Status
from relbook.systems import System

_LOSSES = ("squared", "weighted", "quadratic")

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

    def estimate(self, n: int, mle: Any, loss: str = "squared") -> Any:
        """The Bayes estimate of a known baseline's power, from its MLE on a complete sample of ``n``.

        For a decision d, the ``loss`` is ``"squared"``, (d - theta) ** 2; ``"weighted"``, that over
        theta; or ``"quadratic"``, that over theta ** 2.
        """
        if loss not in _LOSSES:
            raise ValueError(f"loss must be one of {', '.join(_LOSSES)}, not {loss!r}")
        if (count := n + self.shape - _LOSSES.index(loss)) <= 0:
            raise ValueError(f"n = {n} is too small for {loss} loss under this prior")
        return count / (n / mle + self.rate)


def lindley(fit: Any, quantity: Quantity, prior: Prior) -> Any:
    """Lindley's approximation to the posterior mean of ``quantity``, a function of the fitted distributions.

    It expands about an interior maximum: any other row of a batch gives NaN, and any other single
    fit is an error. Because it is a series expansion, it can put a probability outside [0, 1].

    With a batch, the quantity or the prior may stack several values on leading axes, to share the work.
    """
    if not isinstance(fit, BatchFit):
        if (batch := _batch_of(fit)).status[0] != Status.INTERIOR:
            raise FitError(
                f"Lindley's approximation needs an interior maximum, but the status is {fit.status}"
            )
        return float(lindley(batch, quantity, prior)[0])
    result = np.full(len(fit.loglik), np.nan)
    rows = np.flatnonzero(fit.status == Status.INTERIOR)
    if not rows.size:
        return result
    searched, best = fit.branches[0]
    likelihood = Likelihood(fit.model, fit.samples, scaled=False)
    u = likelihood.point(searched.values(best, np.arange(len(best))))[rows]
    variances, axes = principal_axes(likelihood, u, rows)
    value, first, second = along(lambda at: quantity(*at.laws), likelihood, u, rows, axes, strides(variances))

    # From working coordinates back to the parameters, in which the prior is stated.
    params, slope, bend = np.moveaxis(np.array(likelihood.transform(u, rows)), 0, -1)
    scaled_axes = slope[:, :, None] * axes
    covariance = np.einsum("ria,ra,rja->rij", scaled_axes, variances, scaled_axes)
    gradient = np.einsum("ria,...ra->...ri", axes, first) / slope
    curvature = (second * variances).sum(axis=-1) - np.einsum(
        "...ri,rii->...r", gradient * bend / slope**2, covariance
    )

    prior_slopes = prior(dict(zip(likelihood.free, params.T, strict=True)))
    skew = np.einsum("rijk,rij->rk", likelihood.derivatives(u, rows, order=3)[3], covariance) / 2
    pull = skew + np.stack(np.broadcast_arrays(*(prior_slopes[name] for name in likelihood.free)), axis=-1)
    shift = np.einsum("...ri,rij,...rj->...r", gradient, covariance, pull)
    return placed(value + curvature / 2 + shift, rows, result)


def posterior_mean(fit: Any, system: System, prior: GammaPrior) -> Any:
    """The exact posterior mean of a system's reliability, for a stress-strength fit with a known baseline.

    The baseline is the distribution whose free parameter is 1. The strength and the stress are each a power
    of it, and the prior is on those powers.
    """
    if not isinstance(fit, BatchFit):
        return float(posterior_mean(_batch_of(fit), system, prior)[0])
    if powers := Powers.of(fit):
        ratio = prior.estimate(powers.n, powers.strength) / prior.estimate(powers.m, powers.stress)
        freedom = (2 * (count + prior.shape) for count in (powers.n, powers.m))
        return mean_reliability(system, powers.tail, ratio, *freedom)
    model = fit.model
    strength, *others = model.laws({**model.fixed, **dict.fromkeys(model.free + model.thresholds, 1.0)})
    if not (model.has_known_baseline and others and strength.power_of(others[0]) == ("cdf", 1)):
        raise FitError("the exact posterior mean needs two samples from one family with a known baseline")
    # Censoring breaks conjugacy, but each power still has its own one-dimensional posterior.
    (x, x_weights), (y, y_weights) = (_posterior_nodes(fit, label, prior) for label in model.families)
    terms = (
        w * (system.from_power("cdf", node / y) * y_weights).sum(axis=0)
        for node, w in zip(x, x_weights, strict=True)
    )
    return np.where(fit.status == Status.FAILED, np.nan, sum(terms))


def _batch_of(fit: Any) -> BatchFit:
    if not hasattr(fit, "batch"):
        raise TypeError(
            f"fit must come from fit or fit_stress_strength, not be a {type(fit).__name__}; "
            "call posterior instead"
        )
    return fit.batch


def _posterior_nodes(fit: BatchFit, label: str, prior: GammaPrior) -> tuple[Array, Array]:
    """Values of one sample's power with posterior weights, spaced more widely away from the mode."""
    likelihood = Likelihood(fit.model.alone(label), fit.samples)
    rows = np.arange(likelihood.replications)

    def log_posterior(u: Array, rows: Array) -> tuple[Array, Array, Array]:  # u is the log of the power
        value, gradient, hessian = likelihood(u, rows)
        decay = prior.rate * np.exp(u)
        return (
            value + (prior.shape * u - decay)[:, 0],
            gradient + prior.shape - decay,
            hessian - decay[:, None],
        )

    mode = climb(log_posterior, np.zeros((rows.size, 1)), rows).u
    steps = np.linspace(-3.8, 3, 41)[:, None]
    with np.errstate(all="ignore"):
        u = mode.T + np.sinh(steps) / np.sqrt(-log_posterior(mode, rows)[2][:, 0, 0])
        logs = likelihood.heights(u[..., None])
        weights = softmax(logs + prior.shape * u - prior.rate * np.exp(u) + np.log(np.cosh(steps)), axis=0)
    return np.exp(u), weights
