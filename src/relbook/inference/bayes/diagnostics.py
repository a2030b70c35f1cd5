"""Convergence diagnostics. Each function takes one quantity's draws, with a column for each chain."""

import numpy as np
from scipy.special import ndtri

from relbook.arguments import Array

WORST_R_HAT = 1.01
FEWEST_DRAWS = 1000


def r_hat(draws: Array) -> float:
    """Split R-hat: the total spread over the spread within half a chain. It is near 1 if the chains agree.

    It is taken on the normal scores of the ranks, and on those of the distances from the median, and the
    worse is returned (Vehtari and others, 2021).
    """
    halves = _halves(draws)
    ratios = []
    for values in (halves, np.abs(halves - np.median(halves))):
        within, overall = _variances(normal_scores(values))
        ratios.append(np.sqrt(overall / within) if within > 0 else np.inf)
    return float(max(ratios))


def effective_size(draws: Array) -> float:
    """The effective sample size: how many independent draws would estimate the mean as precisely."""
    halves = _halves(draws)
    within, overall = _variances(halves)
    if not overall > 0:
        return float(draws.size)
    length = len(halves)
    power = np.abs(np.fft.rfft(halves - halves.mean(axis=0), 2 * length, axis=0)) ** 2
    covariances = np.fft.irfft(power.mean(axis=1))[:length] / (length - 1)
    correlations = 1 - (within - covariances) / overall
    # True sums of neighbouring lags are positive and falling. Past the first that is not, all is noise.
    pairs = np.minimum.accumulate(correlations[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    return float(draws.size / max(2 * pairs[pairs > 0].sum() - 1, 1))


def normal_scores(draws: Array) -> Array:
    """Each draw's rank among all of them, as a normal quantile. Ties share theirs."""
    _, where, counts = np.unique(draws, return_inverse=True, return_counts=True)
    return ndtri((counts.cumsum() - counts / 2) / draws.size)[where].reshape(draws.shape)


def judged(chains: Array) -> tuple[Array, Array]:
    """R-hat, and the effective size of the ranks, for each quantity along the last axis."""
    each = np.moveaxis(chains, -1, 0)
    return np.array([r_hat(d) for d in each]), np.array([effective_size(normal_scores(d)) for d in each])


def _halves(draws: Array) -> Array:
    """Each chain cut in two, so that one that drifts disagrees with itself."""
    half = len(draws) // 2
    return np.hstack([draws[:half], draws[half : 2 * half]])


def _variances(draws: Array) -> tuple[float, float]:
    within = draws.var(axis=0, ddof=1).mean()
    return within, within * (1 - 1 / len(draws)) + draws.mean(axis=0).var(ddof=1)
