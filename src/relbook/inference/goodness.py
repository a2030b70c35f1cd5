"""Testing whether a fitted family suits its sample."""

from typing import NamedTuple

import numpy as np

from relbook.arguments import Array, Seed, whole_number
from relbook.distributions import Law
from relbook.inference.fitting import maximise
from relbook.inference.results import Fit
from relbook.samples.sample import Sample


class FitTest(NamedTuple):
    """A statistic, its bootstrap p-value, and how many bootstrap samples had no estimate."""

    statistic: float
    p_value: float
    failed: int


def ks_test(fit: Fit, draws: int = 999, rng: Seed = None) -> FitTest:
    """The Kolmogorov-Smirnov test on a complete sample, with a bootstrap to allow for estimation."""
    sample = fit.batch.branches[0].likelihood.samples[""][0]
    if not sample.is_complete:
        raise ValueError("ks_test needs the fit of a complete sample")
    statistic = _distance(fit.law, np.repeat(sample.times, sample.count.astype(int))[:, None])[0]
    times = fit.law.rvs((whole_number("draws", draws), sample.n), rng)
    distances = np.concatenate(
        [
            _distance(likelihood.laws(u, rows)[0], times[rows].T)
            for likelihood, u, rows in maximise(fit.batch.model, {"": Sample(times)}).solutions()
        ]
    )
    p_value = (1 + (distances >= statistic).sum()) / (1 + distances.size)
    return FitTest(float(statistic), float(p_value), draws - distances.size)


def _distance(law: Law, columns: Array) -> Array:
    n = len(columns)
    gaps = law.cdf(np.sort(columns, axis=0)) - (np.arange(n)[:, None] + 0.5) / n
    return np.abs(gaps).max(axis=0) + 0.5 / n
