"""Summaries of an estimator over replications, each with its Monte Carlo error."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def performance(
    estimates: ArrayLike, truth: float, low: ArrayLike | None = None, high: ArrayLike | None = None
) -> pd.Series:
    """Mean, bias and mean squared error, and the coverage and length of any interval.

    Each has its Monte Carlo standard error under ``<name>_se``. ``usable`` and ``missing`` count the
    replications with and without an estimate. A replication without an interval counts as not covering.
    """
    values = np.asarray(estimates, dtype=float)
    usable = ~np.isnan(values)
    errors = values[usable] - truth
    measures = {"mean": values[usable], "bias": errors, "mse": errors**2}
    if (low is None) != (high is None):
        raise ValueError("low and high must be given together")
    if low is not None:
        lows, highs = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
        measures |= {"coverage": (lows <= truth) & (truth <= highs), "length": highs - lows}
    summary = {"usable": float(usable.sum()), "missing": float((~usable).sum())}
    for name, measure in measures.items():
        series = pd.Series(measure, dtype=float)
        summary |= {name: series.mean(), f"{name}_se": series.sem()}
    return pd.Series(summary)
