"""Testing whether a fitted model suits its data."""

from typing import Any, NamedTuple

import numpy as np

from relbook.arguments import Array, Seed, whole_number
from relbook.distributions import Law
from relbook.distributions.primitives import log1mexp
from relbook.inference.fitted import model_of
from relbook.inference.maximising.entries import log_between
from relbook.samples.empirical import product_limit
from relbook.samples.sample import Sample

_GRID = 400  # points at which an imputed distribution function is compared


class FitTest(NamedTuple):
    """A statistic, its bootstrap p-value, and how many bootstrap samples had no estimate."""

    statistic: float
    p_value: float
    failed: int


def ks_test(fit: Any, draws: int = 999, rng: Seed = None) -> FitTest:
    """The Kolmogorov-Smirnov test, with a bootstrap to allow for estimation, censoring and rounding.

    A regression is tested by its residuals, failure modes by the lives of whole units, and a stress-strength
    fit by the sample that fits worse. A result that is derived from a larger model tests that model.
    """
    return fit_tests(fit, draws, rng)[0]


def ad_test(fit: Any, draws: int = 999, rng: Seed = None) -> FitTest:
    """The Anderson-Darling test, which is more sensitive in the tails. It is otherwise as ``ks_test``."""
    return fit_tests(fit, draws, rng)[1]


def fit_tests(fit: Any, draws: int = 999, rng: Seed = None) -> list[FitTest]:
    """Both tests, from one bootstrap."""
    fitted, draws = model_of(fit), whole_number("draws", draws)
    measures = [
        distances if each.is_right_censored else imputed_distances for each in fitted.observed.values()
    ]

    def statistics(pooled: list[tuple[Law, Sample]]) -> Array:
        return np.max([measure(*pair) for measure, pair in zip(measures, pooled, strict=True)], axis=0)

    seen = {label: sample[None] for label, sample in fitted.observed.items()}
    observed = statistics(fitted.pooled(fitted.estimate, seen, fitted.strata))[:, 0]
    drawn, null = fitted.simulate(fitted.estimate, draws, rng, rounded=True), np.empty((2, 0))
    for parameters, rows in drawn.fits.estimates():
        samples = {label: batch[rows] for label, batch in drawn.samples.items()}
        null = np.hstack([null, statistics(fitted.pooled(parameters, samples, drawn.strata))])
    p_values = (1 + (null >= observed[:, None] * (1 - 1e-9)).sum(axis=1)) / (1 + null.shape[1])
    # A-D is infinite at a fitted end of the support.
    p_values = np.where(np.isfinite(observed) & (drawn.failed < draws), p_values, np.nan)
    return [FitTest(float(s), float(p), drawn.failed) for s, p in zip(observed, p_values, strict=True)]


def distances(law: Law, batch: Sample, steps: tuple[Array, Array] | None = None) -> Array:
    """The K-S and A-D statistics of each row, against its own distribution or a common one.

    Under censoring they compare with the product-limit estimate, up to the last time observed. Its
    ``steps`` may be given, if they are known already.
    """
    times, after = (column.T for column in steps or product_limit(batch))
    before = np.vstack([np.ones_like(after[:1]), after[:-1]])
    logsf = law.logsf(times)
    logcdf = log1mexp.numeric(logsf) if (logsf < -1e-300).all() else law.logcdf(times)  # F may underflow
    ks = np.maximum(np.abs(np.exp(logsf) - after), np.abs(np.exp(logsf) - before)).max(axis=0)
    # The integral of (estimate - F) ** 2 dF / (F S), summed by parts over the steps of the estimate.
    with np.errstate(invalid="ignore"):
        steps = ((1 - before) ** 2 - (1 - after) ** 2) * logcdf + (after**2 - before**2) * logsf
        ending = (1 - after[-1]) ** 2 * logcdf[-1] - after[-1] ** 2 * logsf[-1] - np.exp(logcdf[-1])
    integral = np.where(after < before, steps, 0).sum(axis=0) + np.where(after[-1] > 0, ending, -1)
    return np.array([ks, batch.n * integral])


def imputed_distances(law: Law, batch: Sample) -> Array:
    """The K-S and A-D statistics under interval censoring or truncation.

    Each unit's place in its window of truncation should be uniform on (0, 1), and is known to lie in some
    interval. The empirical distribution function spreads the unit evenly over that interval, as one step of
    Turnbull's algorithm would from the fit.
    """
    left, right, count = batch.left_truncation.T, batch.right_truncation.T, batch.count.T
    with np.errstate(all="ignore"):
        window = log_between(law, left, right)
        low, high = (
            np.nan_to_num(np.exp(log_between(law, left, np.clip(end.T, left, right)) - window)).clip(0, 1)
            for end in (batch.lower, batch.upper)
        )
        # Beyond the last end of any interval, the two functions close in on 1 together.
        reach = np.where(count > 0, np.where(high < 1, high, low), 0).max(axis=0).clip(1e-300, 1 - 1e-9)
        first, after = (np.ceil(end / reach * _GRID).clip(0, _GRID + 1).astype(int) for end in (low, high))
        slope = np.where(after > first, count / (high - low), 0)

    def from_cell(cells: Array, amounts: Array) -> Array:
        """At each point of the grid, the total of the amounts that start at or before it."""
        places = cells * len(reach) + np.arange(len(reach))
        totals = np.bincount(places.ravel(), amounts.ravel(), (_GRID + 2) * len(reach))
        return totals.reshape(-1, len(reach)).cumsum(axis=0)[1:-1]

    grid = np.arange(1, _GRID + 1)[:, None] / _GRID * reach
    rising = from_cell(first, slope) - from_cell(after, slope)
    level = from_cell(after, count + slope * low) - from_cell(first, slope * low)
    gaps = (level + rising * grid) / batch.n - grid
    within = reach * (gaps**2 / (grid * (1 - grid)))[:-1].mean(axis=0)
    beyond = (gaps[-1] / (1 - reach)) ** 2 * np.maximum(reach - 1 - np.log(reach), 0)
    return np.array([np.abs(gaps).max(axis=0), batch.n * (within + beyond)])
