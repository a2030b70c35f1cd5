"""Simulating new samples from a distribution, under the sampling plan of a given sample.

A sample does not say how its test was run, so ``plan_of`` infers a plan, which says what it has ``assumed``.
Entries may fall into *strata*, such as the conditions of a regression, each with a distribution of its own.
"""

from abc import ABC, abstractmethod
from math import inf

import numpy as np

from relbook.arguments import Array, Seed
from relbook.distributions import Law
from relbook.samples.coarsening import Inspections
from relbook.samples.sample import MOST_UNITS, Sample
from relbook.samples.schemes import Progressive

_MOST_COHORTS = 200  # beyond this, similar times of entry and exit are pooled
_FAR = 100  # a unit that never fails is watched for this many times the length of the test
_GOLDEN = (np.sqrt(5) - 1) / 2


def resample(sample: Sample, law: Law, replications: int, rng: Seed = None) -> Sample:
    """A batch from ``law`` under the sample's own plan. Entries with a count of 0 fill out its rows."""
    return plan_of(sample).draw(law, replications, np.random.default_rng(rng))[0]


def scheme_of(sample: Sample) -> Progressive | None:
    """The progressive scheme behind a sample whose survivors all left at a failure time, else None."""
    plan = Rerun.of(sample, np.zeros(sample.lower.size, dtype=int))
    return Progressive(plan.removals) if plan else None


def plan_of(sample: Sample, strata: Array | None = None) -> "Plan":
    """How a sample was taken. ``strata`` numbers each entry's stratum from 0."""
    if sample.scheme == "records" and strata is None:
        return Records(sample)
    strata = np.zeros(sample.lower.size, dtype=int) if strata is None else strata
    return Rerun.of(sample, strata) or Cohorts(sample[sample.count > 0], strata[sample.count > 0])


class Plan(ABC):
    """A sampling plan.

    Attributes:
        assumed: What it is, in words that follow "the data are".
        size: About how many entries a replication has.
    """

    assumed: str
    size: int

    def __init__(self, sample: Sample) -> None:
        self._far = _FAR * np.abs(sample.times).max()

    def notes(self, data: str = "the data") -> list[str]:
        """A sentence on what had to be assumed, if anything did."""
        return [] if self.assumed == "complete" else [f"The intervals assume that {data} are {self.assumed}."]

    @abstractmethod
    def draw(self, law: Law, replications: int, generator: np.random.Generator) -> tuple[Sample, Array]:
        """A batch, and the stratum of each of its entries. ``law`` is one for all strata, or a batch."""

    def _seen(self, lower: Array, upper: Array, count: Array | None = None, **truncation: Array) -> Sample:
        """A sample in which no life is infinite, and none has underflowed to 0."""
        tiny = np.where(upper == 0, np.finfo(float).tiny, 0.0)
        lower = np.where(lower == inf, self._far, lower + tiny * (lower == 0))
        return Sample.intervals(lower, upper + tiny, count, **truncation)


class Records(Plan):
    """Upper records. On the scale of the cumulative hazard they are a Poisson process."""

    assumed = "upper record values"

    def __init__(self, sample: Sample) -> None:
        super().__init__(sample)
        self.size = sample.lower.size

    def draw(self, law: Law, replications: int, generator: np.random.Generator) -> tuple[Sample, Array]:
        hazards = generator.standard_exponential((replications, self.size)).cumsum(axis=1)
        values = law.inverse_cumulative_hazard(hazards)
        before = np.insert(np.where(values == inf, self._far, values)[:, :-1], 0, -inf, axis=1)
        batch = self._seen(values, values, left_truncation=np.minimum(before, self._far))
        batch.scheme = "records"
        return batch, np.zeros(self.size, dtype=int)


class Rerun(Plan):
    """A complete, Type II or progressive test in each stratum, which can be run again exactly.

    Attributes:
        strata: The stratum of each failure, in order of stratum and then of time.
        removals: How many survivors left at each.
    """

    def __init__(self, sample: Sample, strata: Array, removals: Array) -> None:
        super().__init__(sample)
        self.strata, self.removals, self.size = strata, removals, len(strata) + int((removals > 0).sum())
        if not removals.any():
            self.assumed = "complete"
        elif not removals[:-1][np.diff(strata) == 0].any():
            self.assumed = "from a test that stopped at a set number of failures (Type II censoring)"
        else:
            self.assumed = (
                "from a test that withdrew set numbers of units at its failures (progressive censoring)"
            )

    @classmethod
    def of(cls, sample: Sample, strata: Array) -> "Rerun | None":
        """The plan, if every survivor left at a failure of its own stratum."""
        failed, left = (sample.event == kind for kind in (True, False))
        left &= sample.count > 0
        if not sample.is_right_censored or not sample.failures:
            return None
        keys = strata + 1j * sample.lower  # complex numbers sort by one part, then the other
        failures = np.sort(keys[_each_unit(sample, failed)])
        last_tied = np.searchsorted(failures, keys[left], side="right") - 1
        if (failures[last_tied] != keys[left]).any():
            return None
        removals = np.bincount(last_tied, sample.count[left], len(failures)).astype(int)
        return cls(sample, failures.real.astype(int), removals)

    def draw(self, law: Law, replications: int, generator: np.random.Generator) -> tuple[Sample, Array]:
        return self.run(law, generator.standard_exponential((replications, len(self.strata))))

    def run(self, law: Law, gaps: Array) -> tuple[Sample, Array]:
        """The tests that follow from standard exponential ``gaps``, as in ``Progressive.sample``."""
        first, after = (np.searchsorted(self.strata, self.strata, side) for side in ("left", "right"))
        gone = np.append(0, np.cumsum(self.removals + 1))
        hazards = np.cumsum(gaps / (gone[after] - gone[:-1]), axis=1)
        if first.any():
            hazards -= np.where(first > 0, hazards[:, first - 1], 0)
        times, left = law.take(self.strata).inverse_cumulative_hazard(hazards), np.flatnonzero(self.removals)
        lower, upper = (
            np.hstack([times, times[:, left]]),
            np.hstack([times, np.full((len(gaps), left.size), inf)]),
        )
        count = np.append(np.ones(len(self.strata)), self.removals[left])
        return self._seen(lower, upper, count), np.append(self.strata, self.strata[left])


class Cohorts(Plan):
    """Units that are watched for set times: Type I censoring, staggered entry, inspections and truncation.

    A cohort is the units with one stratum, one window of truncation and one time to stop. Only its failures
    are drawn one by one, so a large fleet costs no more than a small one.
    """

    def __init__(self, sample: Sample, strata: Array) -> None:
        super().__init__(sample)
        self._inspections = Inspections(sample) if (sample.event & ~sample.exact).any() else None
        failed, left = _each_unit(sample, sample.event), np.flatnonzero(~sample.event)
        once = self._inspections is not None and self._inspections.once
        stops = sample.upper[failed] if once else _unseen_stops(sample, strata, failed)
        entries, count = np.append(failed, left), np.append(np.ones(failed.size), sample.count[left])
        entered, latest = sample.left_truncation[entries], sample.right_truncation[entries]
        stops = np.minimum(np.append(stops, sample.lower[left]), latest)
        self.assumed = _described(
            sample, strata[entries], np.where(stops < latest, stops, inf), self._inspections
        )
        if sum(np.unique(times).size for times in (entered, stops, latest)) > _MOST_COHORTS:
            entered, stops = -_pooled(-entered, 15), _pooled(stops, 30 if sample.is_truncated else 100)
            latest = np.maximum(_pooled(latest, 15), stops)
        code = np.zeros(len(entries), dtype=int)
        for column in (strata[entries], entered, stops, latest):
            values, codes = np.unique(column, return_inverse=True)
            code = code * len(values) + codes
        _, one, cohort = np.unique(code, return_index=True, return_inverse=True)
        self._strata, self._count = strata[entries[one]], np.bincount(cohort, count).astype(int)
        self._entered, self._stop, self._latest = entered[one], stops[one], latest[one]
        self._is_truncated, self.size = sample.is_truncated, len(one) + failed.size

    def draw(self, law: Law, replications: int, generator: np.random.Generator) -> tuple[Sample, Array]:
        laws, ends = law.take(self._strata), (self._entered, self._stop, self._latest)
        start, stop, latest = (laws.cumulative_hazard(times) for times in ends)
        with np.errstate(invalid="ignore"):
            by_stop = np.nan_to_num(-np.expm1(start - stop))
            chance = np.clip(np.nan_to_num(by_stop / -np.expm1(start - latest)), 0, 1)
        failures = generator.binomial(self._count, chance, (replications, len(chance)))
        rows, cohorts = np.divmod(np.repeat(np.arange(failures.size), failures.ravel()), len(chance))
        hazards = start[cohorts] - np.log1p(-by_stop[cohorts] * generator.random(len(rows)))
        lower = upper = laws.take(cohorts).inverse_cumulative_hazard(hazards)
        if self._inspections:
            lower, upper = self._inspections.windows(lower, generator)
        lower, upper = (np.clip(t, self._entered[cohorts], self._stop[cohorts]) for t in (lower, upper))
        return self._laid_out(self._count - failures, rows, cohorts, lower, upper)

    def _laid_out(
        self, survivors: Array, rows: Array, cohorts: Array, lower: Array, upper: Array
    ) -> tuple[Sample, Array]:
        """Each stratum gets as many entries for failures as any row needs, and each cohort one more."""
        strata, kinds = self._strata[cohorts], self._strata[-1] + 1
        group = rows * kinds + strata
        tally = np.bincount(group, minlength=len(survivors) * kinds)
        slots = tally.reshape(-1, kinds).max(axis=0)
        place = (np.cumsum(slots) - slots)[strata] + np.arange(len(rows)) - (np.cumsum(tally) - tally)[group]
        left = np.flatnonzero(self._stop < self._latest)

        def column(of_failures: Array | float, of_cohorts: Array, spare: float) -> Array:
            values = np.full((len(survivors), slots.sum() + left.size), spare)
            values[rows, place], values[:, slots.sum() :] = of_failures, of_cohorts[..., left]
            return np.where(count > 0, values, spare)

        count: Array = np.ones(1)
        count = column(1.0, survivors, 0.0)
        lows, highs = column(lower, self._stop, inf), column(upper, inf + self._stop, inf)
        # A spare entry is a survivor at the row's first time, where it changes nothing.
        lows = np.where(count > 0, lows, np.where(highs < inf, highs, lows).min(axis=1, keepdims=True))
        truncation = {}
        if self._is_truncated:
            truncation["left_truncation"] = column(self._entered[cohorts], self._entered, -inf)
            truncation["right_truncation"] = column(self._latest[cohorts], self._latest, inf)
        layout = np.append(np.repeat(np.arange(kinds), slots), self._strata[left])
        return self._seen(lows, highs, count, **truncation), layout


def _each_unit(sample: Sample, chosen: Array) -> Array:
    """The ``chosen`` entries, each repeated by its count."""
    if sample.count[chosen].sum() > MOST_UNITS:
        raise ValueError(f"resampling takes each failure in turn, and so at most {MOST_UNITS:,} of them")
    return np.repeat(np.flatnonzero(chosen), sample.count[chosen].astype(int))


def _unseen_stops(sample: Sample, strata: Array, failed: Array) -> Array:
    """When each failed unit would have left, judged by its own stratum if that has survivors."""
    stops = _spread_over_exits(sample, sample.upper[failed])
    for stratum in np.intersect1d(strata[failed], strata[~sample.event]) if strata.any() else ():
        own = strata[failed] == stratum
        stops[own] = _spread_over_exits(sample[strata == stratum], sample.upper[failed[own]])
    return stops


def _spread_over_exits(sample: Sample, times: Array) -> Array:
    """For each time a later one, spread evenly over the product-limit estimate of when survivors leave."""
    exits, which = np.unique(sample.lower[~sample.event], return_inverse=True)
    leaving = np.bincount(which, sample.count[~sample.event], exits.size)
    ordered = np.sort(times if sample.failures == times.size else sample.units(sample.event))
    at_risk = np.cumsum(leaving[::-1])[::-1] + ordered.size - np.searchsorted(ordered, exits, "right")
    staying = np.cumprod(np.append(1.0, 1 - leaving / at_risk))
    shares = (0.5 + _GOLDEN * np.argsort(np.argsort(times, kind="stable"))) % 1
    levels = staying[np.searchsorted(exits, times)] * shares
    return np.append(exits, inf)[np.searchsorted(-staying[1:], -levels)]


def _pooled(times: Array, most: int) -> Array:
    """Each time raised to the next of at most ``most`` of them."""
    distinct = np.unique(times)
    grid = np.append(distinct[np.linspace(0, distinct.size - 1, most).astype(int)], distinct[-2:])
    grid.sort()
    return grid[np.searchsorted(grid, times)]


def _described(sample: Sample, strata: Array, stops: Array, inspections: Inspections | None) -> str:
    one_each = np.zeros(strata.max() + 1)
    one_each[strata] = stops
    if np.isinf(stops).all():
        words = "from units that were watched until they failed"
    elif (stops == stops[0]).all():
        words = f"from a test that stopped at the set time {stops[0]:.5g} (Type I censoring)"
    elif (one_each[strata] == stops).all() and 2 * len(one_each) <= sample.n:
        words = "from a test that stopped at a set time under each condition (Type I censoring)"
    else:
        words = "from units that were each watched up to an age unrelated to their life (staggered entry)"
    if inspections:
        words += f", {inspections.assumed}"
    return words + (", and truncated as recorded" if sample.is_truncated else "")
