"""The limits of a stress-strength reliability, by each of the methods that a user may choose."""

import warnings
from collections.abc import Sequence
from functools import partial
from numbers import Integral

import numpy as np

from relbook.arguments import Array, Seed
from relbook.inference.fitted import FittedModel
from relbook.inference.intervals import noncentral
from relbook.inference.intervals.calibration import critical_root, shift
from relbook.inference.intervals.estimands import ProbabilityOf
from relbook.inference.intervals.estimate import normal_root
from relbook.inference.intervals.known_baseline import REQUIREMENT, Powers
from relbook.inference.intervals.profile import profile_of
from relbook.inference.intervals.wald import wald
from relbook.inference.maximising.results import BatchFit, FitError, Status
from relbook.systems import System

METHODS = ("auto", "exact", "calibrated", "profile", "delta", "bootstrap")
_MOST_VALUES = 2e6  # the calibrating bootstrap draws no more lifetimes than this
_FEWEST_DRAWS = 199
_MANY_FAILURES = 500  # in each sample; the median bias is then below the bootstrap's own noise
_Found = tuple[float, float, Sequence[str]]  # the limits, and their notes


class BootstrapWarning(UserWarning):
    """Some bootstrap samples had no estimate."""


def has_pivot(batch: BatchFit) -> bool:
    return bool(Powers.of(batch)) or noncentral.has_common_sigma(batch)


def reliability_limits(
    fitted: FittedModel, system: System, level: float, method: str, rng: Seed, draws: int
) -> _Found:
    """The two-sided interval. Near 1 it is found for the failure probability, which keeps its digits."""
    if method == "exact":
        return *_exact(fitted.batch, system, level), []
    limits = {"calibrated": _calibrated, "profile": _profile, "delta": _delta, "bootstrap": _percentile}[
        method
    ]
    if system.reliability(*fitted.estimate.laws) < 0.999:
        return limits(fitted, ProbabilityOf(system.reliability), level, draws, rng)
    least, most, notes = limits(fitted, ProbabilityOf(system.failure_probability), level, draws, rng)
    return 1 - most, 1 - least, notes


def _exact(batch: BatchFit, system: System, level: float) -> tuple[float, float]:
    if noncentral.has_common_sigma(batch):
        return noncentral.interval(batch, system, level)
    if not (powers := Powers.of(batch)):
        raise FitError(
            f"the exact interval needs {REQUIREMENT}; or else complete normal or lognormal "
            "samples that share sigma"
        )
    low, high = powers.interval(system, level)
    return low[0], high[0]


def _delta(fitted: FittedModel, estimand: ProbabilityOf, level: float, draws: int, rng: Seed) -> _Found:
    if fitted.status not in (Status.INTERIOR, Status.LOCAL):
        raise FitError(
            f"the delta method needs an interior maximum, but this fit's status is {fitted.status}; "
            'use method="profile" or "bootstrap"'
        )
    _, low, high = wald(fitted.batch, estimand.function, level)
    return max(low[0], 0.0), min(high[0], 1.0), []


def _profile(fitted: FittedModel, estimand: ProbabilityOf, level: float, draws: int, rng: Seed) -> _Found:
    profile, root = profile_of(fitted, estimand), normal_root(level)
    return profile(-root), profile(root), []


def _calibrated(fitted: FittedModel, estimand: ProbabilityOf, level: float, draws: int, rng: Seed) -> _Found:
    bias, notes, affordable = 0.0, list[str](), int(_MOST_VALUES / fitted.units)
    if min(sample.failures for sample in fitted.observed.values()) < _MANY_FAILURES:
        if affordable >= _FEWEST_DRAWS:
            estimates, notes = bootstrap_estimates(fitted, estimand, min(draws, affordable), rng or 0)
            bias = float(shift(estimand(fitted, fitted.estimate), estimates))
        else:
            notes = ["The samples are too large to be resampled, so the interval is not corrected for bias."]
    profile, root = profile_of(fitted, estimand), critical_root(fitted.batch, (1 - level) / 2)[0]
    return profile(-root - bias), profile(root - bias), notes


def _percentile(fitted: FittedModel, estimand: ProbabilityOf, level: float, draws: int, rng: Seed) -> _Found:
    values, notes = bootstrap_estimates(fitted, estimand, draws, rng)
    if values.size < draws / 2:
        raise FitError(f"{draws - values.size} of {draws} bootstrap samples had no estimate")
    low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], method="weibull")
    return float(low), float(high), notes


def bootstrap_estimates(
    fitted: FittedModel, estimand: ProbabilityOf, draws: int, rng: Seed
) -> tuple[Array, list[str]]:
    """The estimates from the replicates that have one, and notes that say how they were drawn.

    With a whole number as the seed they are kept, so that an interval and a bound share one bootstrap.
    """

    def estimates() -> Array:
        values = fitted.simulate(fitted.estimate, draws, rng).fits.apply(partial(estimand, fitted))
        return values[~np.isnan(values)]

    values = (
        fitted.batch.kept((estimand, draws, rng), estimates) if isinstance(rng, Integral) else estimates()
    )
    notes = fitted.sampling_notes()
    if failed := draws - values.size:
        message = f"{failed} of {draws} bootstrap samples had no estimate; the interval rests on the others"
        warnings.warn(message, BootstrapWarning, stacklevel=5)
        notes.append(f"{message}.")
    return values, notes
