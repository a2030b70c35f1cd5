"""Alternatives to maximum likelihood: moments, regression and shrinkage."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares
from scipy.optimize.elementwise import bracket_root, find_root

from relbook.arguments import Array, numbers, require
from relbook.distributions import Family, FamilyLike, as_family
from relbook.frames import as_pandas
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.results import FitError
from relbook.inference.models.plain import fit
from relbook.reading.convert import to_sample
from relbook.samples.sample import Sample

Fixed = Mapping[str, float] | None


def fit_mean(family: FamilyLike, times: ArrayLike, fixed: Fixed = None) -> Family:
    """The method of moments: the distribution with the sample's mean. Rows of ``times`` give a batch."""
    means = _complete(times).mean(axis=-1)
    # Reciprocals stay finite where the distribution's mean does not.
    return _solve(family, fixed, means.shape, lambda law, rows: 1 - means.ravel()[rows] / law.mean())


def fit_moments(family: FamilyLike, times: ArrayLike, fixed: Fixed = None) -> Family:
    """The method of moments for a complete sample, which matches one raw moment for each unknown parameter.

    The search starts at and around the maximum-likelihood fit.
    """
    family, sample = as_family(family), to_sample(times, "times")
    if not sample.is_complete:
        raise ValueError("times must be a complete sample")
    likelihood, best = fit(family, sample, fixed).batch.branches[0]
    orders, row = np.arange(1, len(likelihood.free) + 1), np.zeros(1, dtype=int)
    targets = np.array([np.average(sample.times**r, weights=sample.count) for r in orders])
    sizes = np.array([np.average(np.abs(sample.times) ** r, weights=sample.count) for r in orders])

    def law(u: Array) -> Family:
        return family.unchecked({k: np.ravel(v)[0] for k, v in likelihood.values(u[None], row).items()})

    def gaps(u: Array) -> Array:  # bounded, as a moment may be infinite
        return np.arctan(np.nan_to_num(([law(u).moment(int(r)) for r in orders] - targets) / sizes, nan=inf))

    with np.errstate(all="ignore"):
        for start in (best[0], *best + np.eye(orders.size), *best - np.eye(orders.size)):
            found = least_squares(gaps, start, max_nfev=40, xtol=1e-12, gtol=1e-14)
            if np.abs(found.fun).max() < 1e-8:
                return law(found.x)
    raise FitError(f"found no {family.__name__} distribution with this sample's first {orders.size} moments")


def fit_regression(family: FamilyLike, times: ArrayLike, fixed: Fixed = None) -> Family:
    """White's regression: a least-squares fit of the log cumulative hazard at the positions i / (n + 1).

    For a parameter that multiplies the hazard this is least squares with the slope held at 1, and
    so does not depend on the unit. Rows of ``times`` give a batch of distributions.
    """
    times = _complete(times)
    n, table = times.shape[-1], np.atleast_2d(times)
    target = np.log(-np.log1p(-np.arange(1, n + 1) / (n + 1))).mean()

    def gap(law: Family, rows: Array) -> Array:
        return np.log(law.cumulative_hazard(np.moveaxis(table[rows], -1, 0))).mean(axis=0) - target

    return _solve(family, fixed, times.shape[:-1], gap)


def shrink(estimate: Any, guess: float, weight: float) -> Any:
    """A shrinkage estimate, which gives ``weight`` to the data's estimate and the rest to a ``guess``."""
    share = numbers("weight", weight)
    require("weight", share, (share >= 0) & (share <= 1), "between 0 and 1")
    return weight * estimate + (1 - weight) * guess


def _complete(data: Any) -> Array:
    """The times of a complete sample, or rows of them. A table of numbered columns is rows."""
    data = as_pandas(data)
    named = isinstance(data, pd.DataFrame) and all(isinstance(name, str) for name in data.columns)
    if not named and np.ndim(data) > 0:
        return Sample(data).times
    sample = to_sample(data, "times")
    if not sample.is_complete:
        raise ValueError("times must be a complete sample")
    return sample.units()


def _solve(
    family: FamilyLike, fixed: Fixed, shape: tuple[int, ...], gap: Callable[[Family, Array], Array]
) -> Family:
    family = as_family(family)
    model = Model.checked({"": family}, (), fixed)
    unknown = [name for name in family.parameters if name not in model.fixed]
    if len(unknown) != 1 or (family.parameters[unknown[0]].low, family.parameters[unknown[0]].high) != (
        0,
        inf,
    ):
        raise ValueError(f"fixed must leave one positive parameter unknown, but leaves {unknown}")

    def law(log_value: Array) -> Family:
        return family.unchecked({**model.fixed, unknown[0]: np.exp(log_value)})

    def function(log_value: Array, rows: Array) -> Array:
        return gap(law(log_value), rows.astype(int))

    rows = np.arange(int(np.prod(shape)))
    with np.errstate(all="ignore"):
        bracket = bracket_root(function, -np.ones(rows.size), 1.0, args=(rows,), maxiter=8).bracket
        root = find_root(function, bracket, args=(rows,), tolerances={"xatol": 1e-14})
    if not shape and not root.success.all():
        raise FitError(f"no value of {unknown[0]} makes {family.__name__} match this sample")
    return law(np.where(root.success, root.x, np.nan).reshape(shape))
