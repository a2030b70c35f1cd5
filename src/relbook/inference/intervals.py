"""Delta-method, profile-likelihood and bootstrap intervals for a function of the fitted laws."""

import warnings

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit, ndtri

from relbook.arguments import Array, Seed
from relbook.inference.expansion import along, principal_axes
from relbook.inference.fitting import maximise
from relbook.inference.likelihood import Likelihood
from relbook.inference.results import BatchFit, FitError, Quantity, SingleFit, Status
from relbook.inference.search import TIE, peaks
from relbook.samples.resampling import resample

_BOX = 0.2
_ONLY_ROW = np.zeros(1, dtype=int)


class BootstrapWarning(UserWarning):
    """Some bootstrap samples had no estimate."""


def standard_error(batch: BatchFit, quantity: Quantity) -> Array:
    """The delta-method standard error in each row. A parameter on its edge counts as known."""
    result = np.full(len(batch.loglik), np.nan)
    for likelihood, u, rows in batch.solutions():
        variances, axes = principal_axes(likelihood, u, rows)
        result[rows] = np.sqrt((along(quantity, likelihood, u, rows, axes)[1] ** 2 * variances).sum(axis=1))
    return result


def delta(fit: SingleFit, probability: Quantity, level: float) -> tuple[float, float]:
    """The Wald interval, cut to [0, 1]. It needs a regular maximum."""
    if fit.status not in (Status.INTERIOR, Status.LOCAL):
        raise FitError(
            f"the delta method needs an interior maximum, but this fit's status is {fit.status}; "
            'use method="profile" or "bootstrap"'
        )
    value, margin = probability(*fit.laws), ndtri((1 + level) / 2) * standard_error(fit.batch, probability)[0]
    return max(value - margin, 0.0), min(value + margin, 1.0)


def profile(fit: SingleFit, probability: Quantity, level: float) -> tuple[float, float]:
    """The least and greatest probability among the laws that a likelihood-ratio test accepts.

    That set can have several pieces, so it is searched from every peak of the likelihood that it
    holds, and on every limiting family.
    """
    floor = fit.loglik - ndtri((1 + level) / 2) ** 2 / 2
    reached = [float(probability(*fit.laws))]
    for likelihood, best in fit.batch.branches:
        if likelihood.free and likelihood(best, _ONLY_ROW)[0][0] > floor:
            starts = np.vstack([best, peaks(likelihood, floor)])
            reached += [_extreme(likelihood, probability, floor, u, sign) for u in starts for sign in (-1, 1)]
    return float(np.nanmin(reached)), float(np.nanmax(reached))


def _extreme(likelihood: Likelihood, probability: Quantity, floor: float, start: Array, sign: int) -> float:
    """Push the probability one way while the log-likelihood stays above ``floor``. NaN if it does not."""

    def log_odds(*laws: object) -> Array:
        return logit(np.clip(probability(*laws), 1e-300, 1 - 1e-16))

    def objective(u: Array) -> tuple[float, Array]:
        value, slope, _ = along(log_odds, likelihood, u[None], _ONLY_ROW, np.eye(u.size)[None])
        return -sign * value[0], -sign * slope[0]

    slack = {
        "type": "ineq",
        "fun": lambda u: np.nan_to_num(likelihood(u[None], _ONLY_ROW)[0] - floor, nan=-1e10, neginf=-1e10),
        "jac": lambda u: likelihood(u[None], _ONLY_ROW)[1],
    }
    u = np.where(np.abs(start) < 1e-6, 0.03, start)  # every slope vanishes exactly on an edge, so step off it
    with np.errstate(all="ignore"):
        for _ in range(200):  # small boxes keep the search on this peak, and move on as it reaches a side
            box = np.transpose([u - _BOX, u + _BOX])
            found = minimize(
                objective, u, jac=True, method="SLSQP", bounds=box, constraints=slack, options={"ftol": 1e-10}
            )
            u, travelled = found.x, np.abs(found.x - u).max()
            if travelled < 0.999 * _BOX:
                break
    accepted = likelihood(u[None], _ONLY_ROW)[0][0] > floor - 100 * TIE
    return float(expit(-sign * found.fun)) if accepted else np.nan


def bootstrap(fit: SingleFit, quantity: Quantity, level: float, draws: int, rng: Seed) -> tuple[float, float]:
    """The percentile interval from refits of samples drawn from the fitted laws, censored alike."""
    generator = np.random.default_rng(rng)
    observed = fit.batch.branches[0].likelihood.samples
    samples = {
        label: resample(observed[label][0], law, draws, generator)
        for label, law in zip(observed, fit.laws, strict=True)
    }
    values = maximise(fit.batch.model, samples).evaluate(quantity)
    if failed := int(np.isnan(values).sum()):
        message = f"{failed} of {draws} bootstrap samples had no estimate"
        if failed > draws / 2:
            raise FitError(message)
        warnings.warn(f"{message}; the interval rests on the others", BootstrapWarning, stacklevel=3)
    low, high = np.nanquantile(values, [(1 - level) / 2, (1 + level) / 2], method="weibull")
    return float(low), float(high)
