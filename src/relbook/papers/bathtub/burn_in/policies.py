"""The best policies, which the thesis leaves to be worked out. The distributions and prices are ours."""

from collections.abc import Mapping
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

import relbook as rb
from relbook.ageing.criteria import Criterion
from relbook.papers.bathtub.foundations.shapes import trough

COSTS = rb.CostRate(burn=0.1, repair=1, failure=10, planned=2)


def examples(devices: rb.Law) -> dict[str, tuple[rb.Law, float]]:
    """Four bathtub distributions, each with a mission length. The last is that of the Aarset ``devices``."""
    return {
        "WL(0.05, 0.5)": (rb.WeibullLindley(0.05, 0.5), 1),
        "WL(0.1, 0.3)": (rb.WeibullLindley(0.1, 0.3), 1),
        "GXE(0.5, 0.1)": (rb.GXE(0.5, 0.1), 1),
        "GXE, Aarset": (devices, 20),
    }


def criteria(mission: float) -> dict[str, Criterion]:
    return {
        "C1": rb.Mission(mission),
        "C2": rb.MeanResidualLife(),
        "C3": rb.Renewals(mission),
        "C4": rb.Warranty(0.1),
        "cost": COSTS,
    }


def optima(examples: Mapping[str, tuple[rb.Law, float]]) -> pd.DataFrame:
    """The best policy for each distribution and mission length, under each criterion."""
    rows = []
    for name, (law, mission) in examples.items():
        lowest = trough(law)
        for label, criterion in criteria(mission).items():
            best = rb.burn_in(law, criterion)
            age = best.replacement_age if label == "cost" else np.nan
            rows.append([name, label, lowest, best.time, best.without, best.objective, age])
    return pd.DataFrame(
        rows, columns=["law", "criterion", "trough", "burn_in", "without", "with", "replacement_age"]
    )


class AgeGrid:
    """A light-tailed distribution on a fine grid of ages, to price policies by the thousand.

    A policy is the age at which service starts and the age at which it ends. The cost rate is
    (paid at the start - saved at the end) / (the area under S between them).
    """

    def __init__(self, law: rb.Law) -> None:
        self.ages = law.isf(1e-9) * np.linspace(0, 1, 20_001) ** 2
        self.repairs = law.cumulative_hazard(self.ages)
        self.survival = np.exp(-self.repairs)
        self.area = cumulative_trapezoid(self.survival, self.ages, initial=0)

    def _paid_and_saved(self, costs: rb.CostRate) -> tuple[Any, Any]:
        paid = costs.burn * self.ages + costs.repair * self.repairs + costs.failure
        return paid * self.survival, (costs.failure - costs.planned) * self.survival

    def cheapest(self, costs: rb.CostRate) -> tuple[float, float, float]:
        """The best burn-in time, the best replacement age in service, and their cost rate.

        Any policy that beats a rate C makes paid - saved - C area negative. That is a function of the start
        plus one of the end, so its least value is quick to find, and gives a lower C to try next.
        """
        (paid, saved), area = self._paid_and_saved(costs), self.area
        start, end, rate = 0, len(area) - 1, inf
        while (lower := (paid[start] - saved[end]) / (area[end] - area[start])) < rate:
            rate, time, until = lower, self.ages[start], self.ages[end]
            opening = paid + rate * area
            end = int(np.argmin(np.minimum.accumulate(opening) - saved - rate * area))
            start = int(np.argmin(opening[:end]))
        return time, inf if until == self.ages[-1] else until - time, rate

    def rates(self, costs: rb.CostRate, times: Any) -> Any:
        """The cost rate after each burn-in time, with the best replacement age for it."""
        (paid, saved), starts = self._paid_and_saved(costs), np.searchsorted(self.ages, times)[:, None]
        served = self.area[::50] - self.area[starts]
        return np.nanmin((paid[starts] - saved[::50]) / np.where(served > 0, served, np.nan), axis=1)


def _refitted_policies(family: type[rb.Family], samples: Any, unit: float = 1) -> dict[str, Any]:
    """The cheapest policy for a fit to each sample, or NaN if the fit fails. Fits count time in ``unit``."""
    fits = rb.fit_batch(family, samples / unit)
    costs = replace(COSTS, burn=COSTS.burn * unit)
    policies = [
        AgeGrid(family(*values)).cheapest(costs)[:2] if np.isfinite(values).all() else (np.nan, np.nan)
        for values in zip(*fits.params.values(), strict=True)
    ]
    time, age = unit * np.transpose(policies)
    return {"time": time, "age": age, "status": fits.status}


def bootstrap_experiment(
    size: int, rng: np.random.Generator, alpha: float, lam: float, n: int
) -> dict[str, Any]:
    """The cheapest policy for GXE fits to GXE samples of ``n``."""
    return _refitted_policies(rb.GXE, rb.GXE(alpha, lam).rvs((size, n), rng))


def additive_bootstrap_experiment(
    size: int, rng: np.random.Generator, n: int, **params: float
) -> dict[str, Any]:
    """The cheapest policy for additive Weibull fits to additive Weibull samples of ``n``."""
    law = rb.AdditiveWeibull(**params)
    # With abrupt wear-out, the multiplier of x ** theta underflows unless the longest lives are near 1.
    return _refitted_policies(rb.AdditiveWeibull, law.rvs((size, n), rng), unit=law.ppf(0.99))


def bootstrap_summary(refits: Mapping[str, pd.DataFrame], laws: Mapping[str, rb.Law]) -> pd.DataFrame:
    """For each model, the central 95% of its policies, and the 95th percentile of their excess cost."""
    rows = []
    for name, law in laws.items():
        found = refits[name].dropna(subset="time")
        excess = COSTS.rate(law, found.time, found.age) / rb.burn_in(law, COSTS).objective - 1
        limits = [*found.time.quantile([0.025, 0.975]), *found.age.quantile([0.025, 0.975])]
        rows.append([name, *limits, 100 * np.quantile(excess, 0.95), len(refits[name]) - len(found)])
    return pd.DataFrame(
        rows, columns=["model", "time_low", "time_high", "age_low", "age_high", "excess_percent", "failed"]
    )
