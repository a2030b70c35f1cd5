"""Reliability demonstration: a Weibull life of assumed shape, tested with few failures or none.

For such a life T, the power T ** shape is exponential, so only its rate is unknown.
"""

from bisect import bisect_left
from math import inf

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from relbook.arguments import Array, fraction, positive, require, whole_number
from relbook.reading.convert import to_sample
from relbook.samples.sample import Sample

_MOST_UNITS = 10**15
_NODES = 2001


def demonstrated_reliability(
    sample: Sample | ArrayLike, time: float, shape: float = 2, level: float = 0.9
) -> float:
    """A lower confidence bound on the probability of surviving to ``time``, even if no unit failed.

    With r failures at known times it is the chi-square bound on 2r + 2 degrees of freedom, and for a
    pass-or-fail test it is the Clopper-Pearson bound. Both are the ``level`` quantile of the likelihood
    of the rate, which serves for any other censoring.

    Args:
        sample: The lives, with any counts, censoring and truncation.
        time: The mission time.
        shape: The Weibull shape, known from experience: 1 for a constant hazard, more for wear-out.
            The bound is only as good as this assumption, so try the whole plausible range.
        level: The confidence level.
    """
    time, shape, level = positive("time", time), positive("shape", shape), fraction("level", level)
    sample = to_sample(sample)
    require("times", sample.times, sample.times >= 0, "at least 0")
    sample = sample[sample.count > 0]
    if not (unit := sample.times.max()):
        return 0.0
    lower, upper, entered, left = (
        (np.maximum(times, 0) / unit) ** shape
        for times in (sample.lower, sample.upper, sample.left_truncation, sample.right_truncation)
    )
    if not (exposure := sample.count @ np.maximum(lower - entered, 0)):
        return 0.0  # no unit is known to have lasted at all
    # Each window of finite width multiplies the likelihood by 1 - exp(-rate * width), or divides it.
    widths = np.concatenate([upper - np.maximum(lower, entered), left - entered]) / exposure
    powers = np.concatenate([sample.count, -sample.count])
    windows = (widths > 0) & (widths < inf)
    exact = sample.count @ (widths[: len(lower)] == 0)
    rate = _rate_bound(exact, widths[windows], powers[windows], level) / exposure
    with np.errstate(over="ignore"):
        return float(np.exp(-rate * np.power(time / unit, shape)))


def _rate_bound(exact: float, widths: Array, powers: Array, level: float) -> float:
    """The quantile of x ** exact * exp(-x) * prod((1 - exp(-x * widths)) ** powers)."""
    if not widths.size:
        return float(special.gammaincinv(exact + 1, level))
    widths, alike = np.unique(widths, return_inverse=True)
    powers = np.bincount(alike, powers)

    def log_density(log_x: float) -> float:
        x = np.exp(log_x)
        return (exact + 1) * log_x - x + powers @ np.log(-np.expm1(-x * widths))

    ends = -40.0, np.log(60 + 3 * (exact + np.abs(powers).sum()))
    for nodes in (41, 41, 41, _NODES):  # close in on the mass
        grid = np.linspace(*ends, nodes)
        logs = np.array([log_density(point) for point in grid])
        held = np.flatnonzero(logs > logs.max() - 25)
        ends = grid[max(held[0] - 1, 0)], grid[min(held[-1] + 1, nodes - 1)]
    density = np.exp(logs - logs.max())
    mass = np.cumsum(density) - density / 2 - np.gradient(density) / 12  # Euler and Maclaurin's rule
    return float(np.exp(np.interp(level * mass[-1], mass, grid)))


def units_to_demonstrate(
    reliability: float, time: float, test_time: float, shape: float = 2, level: float = 0.9, failures: int = 0
) -> int:
    """How many units must each run for ``test_time`` to demonstrate ``reliability`` at ``time``.

    The test is passed if no more than ``failures`` of them fail. ``shape`` and ``level`` are as in
    ``demonstrated_reliability``.
    """
    hazard, failures = _target(reliability, time, shape, level, failures)
    with np.errstate(over="ignore"):
        hazard *= np.power(positive("test_time", test_time) / time, shape)
    sizes = range(failures + 1, _MOST_UNITS)
    first = bisect_left(sizes, True, key=lambda n: _hazard_shown(n, failures, level) <= hazard * (1 + 1e-12))
    if first == len(sizes):
        raise ValueError(f"test_time is too short: even {_MOST_UNITS:.0e} units would not be enough")
    return sizes[first]


def time_to_demonstrate(
    reliability: float, time: float, units: int, shape: float = 2, level: float = 0.9, failures: int = 0
) -> float:
    """How long each of ``units`` must run to demonstrate ``reliability`` at ``time``.

    The test is passed if no more than ``failures`` of them fail. ``shape`` and ``level`` are as in
    ``demonstrated_reliability``.
    """
    hazard, failures = _target(reliability, time, shape, level, failures)
    shown = _hazard_shown(whole_number("units", units, failures + 1), failures, level)
    return float(time * (shown / hazard) ** (1 / shape))


def _target(reliability: float, time: float, shape: float, level: float, failures: int) -> tuple[float, int]:
    """The cumulative hazard to be shown and the failures allowed, once every argument is checked."""
    positive("time", time), positive("shape", shape), fraction("level", level)
    return -np.log(fraction("reliability", reliability)), whole_number("failures", failures, 0)


def _hazard_shown(units: int, failures: int, level: float) -> float:
    """The Clopper-Pearson upper bound on the cumulative hazard at the end of a test."""
    return float(-np.log1p(-special.betaincinv(failures + 1, units - failures, level)))
