"""Two corrections of the signed root for a small sample, which need no constrained refits.

Its spread is widened as Student's t widens it for a normal mean. Its centre is moved by the estimate's median
bias, which a parametric bootstrap measures: the root is negative exactly when the estimate is too low.
"""

from typing import Any

import numpy as np
from scipy import special

from relbook.arguments import Array
from relbook.inference.maximising.results import BatchFit

LARGEST_SHIFT = 0.75


def student_root(score: Any, failures: int, parameters: int) -> Any:
    """The signed root at a normal ``score``, in a normal regression with as many parameters."""
    if parameters < 2:
        return score
    return _widened(score, max(failures, 2), max(failures - parameters + 1, 1))


def critical_root(batch: BatchFit, tail: float) -> Array:
    """For a reliability in each row, the centred signed root that is exceeded with probability ``tail``."""
    failures = np.sum([sample.failures for sample in batch.samples.values()], axis=0)
    return _widened(-special.ndtri(tail), failures, failures)


def _widened(score: Any, size: Any, df: Any) -> Any:
    t = special.stdtrit(df, special.ndtr(-np.abs(score)))
    return np.sign(score) * np.sqrt(size * np.log1p(t**2 / df))


def shift(estimate: Any, bootstrap_estimates: Array) -> Any:
    """The mean of the signed root, from the bootstrap estimates along the last axis. NaNs do not count."""
    gaps = np.sign(bootstrap_estimates - np.expand_dims(estimate, -1))
    balance = np.nansum(gaps, axis=-1) / (1 + np.isfinite(gaps).sum(axis=-1))
    return np.clip(special.ndtri((1 + balance) / 2), -LARGEST_SHIFT, LARGEST_SHIFT)
