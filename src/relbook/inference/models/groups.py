"""A distribution for each group of units, and a test of whether one distribution would do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relbook.arguments import Array, Seed
from relbook.display import Tabulated
from relbook.distributions import Family, FamilyLike
from relbook.distributions.normal import Normal
from relbook.inference.fitted import Replicates
from relbook.inference.maximising.entries import entry_logliks
from relbook.inference.maximising.fitting import maximise
from relbook.inference.maximising.results import BatchFit, FitError, Status
from relbook.inference.models.independent import IndependentSamples
from relbook.inference.models.labels import coded, labelled, require_present
from relbook.inference.models.plain import Fit, fit
from relbook.inference.models.ratio_test import RatioTest, normal_deviance, ratio_test
from relbook.samples.sample import Sample

_SHIFTS = 0.005 * np.sinh(np.linspace(-9, 9, 241))


@dataclass(frozen=True, repr=False)
class Groups(Tabulated):
    """What ``compare_groups`` returns.

    Attributes:
        by: The name of the labels.
        samples: Each group's sample, by label.
        fits: The fit of each group that has one.
        unfitted: Why each other group has none. These groups still count in the test.
        pooled: One fit to all the units.
        test: The test that all groups have one distribution.
    """

    by: str
    samples: dict[Any, Sample]
    fits: dict[Any, Fit]
    unfitted: dict[Any, str]
    pooled: Fit
    test: RatioTest

    instead = "pass one group's fit, as groups.fits[label], or groups.pooled"

    @property
    def p_value(self) -> float:
        """The probability of groups this unlike, if they all had one distribution."""
        return self.test.p_value

    @property
    def notes(self) -> list[str]:
        """What a reader of the estimates should be told."""
        notes = [f"{self.by} {label}: {note}" for label, found in self.fits.items() for note in found.notes]
        return (
            notes + [f"{self.by} {label}: {why}." for label, why in self.unfitted.items()] + self.test.notes
        )

    @property
    def table(self) -> pd.DataFrame:
        """Each group's units, failures, parameters, B10 life, median and status."""
        counts = {label: {"units": s.n, "failures": s.failures} for label, s in self.samples.items()}
        return fits_table("group", counts, self.fits)

    def _summary(self) -> tuple[str, pd.DataFrame, Sequence[str]]:
        title = self.pooled.family.title
        return (
            f"{title} fits by {self.by}: p = {self.p_value:.2g} for one distribution",
            self.table,
            self.notes,
        )


def fits_table(heading: str, counts: Mapping[Any, dict[str, int]], fits: Mapping[Any, Any]) -> pd.DataFrame:
    """A row for each label of ``counts``, with its estimates if it has a fit."""
    rows = []
    for label, row in counts.items():
        if found := fits.get(label):
            row = row | found.params | {"B10": found.law.ppf(0.1), "median": found.law.ppf(0.5)}
        rows.append({heading: str(label), **row})
    return pd.DataFrame(rows).assign(
        status=[str(fits[k].status if k in fits else Status.FAILED) for k in counts]
    )


def compare_groups(
    family: FamilyLike,
    sample: Sample | ArrayLike,
    by: str | ArrayLike,
    fixed: Mapping[str, float] | None = None,
    rng: Seed = 0,
) -> Groups:
    """Fit each group of units, such as each supplier's, and test whether all have one distribution.

    The test is by likelihood ratio. If a group has under 20 failures, a bootstrap calibrates it.

    Args:
        family: The family of every group, or its key.
        sample: The lives, with any counts, censoring and truncation.
        by: A covariate's name, or a label for each entry.
        fixed: Known parameters.
        rng: The bootstrap's seed.
    """
    sample, name, values = labelled(sample, by)
    require_present(name, values.isna().to_numpy() & (used := sample.count > 0))
    sample, (codes, labels) = sample[used], coded(name, values[used])
    if len(labels) < 2:
        raise ValueError(f"{name} must have at least two labels, but is {labels[0]!r} for every unit")
    pooled, samples = (
        fit(family, sample, fixed),
        {label: sample[codes == i] for i, label in enumerate(labels)},
    )
    fits, unfitted = {}, {}
    for label, group in samples.items():
        try:
            fits[label] = fit(family, group, fixed)
        except FitError as error:
            unfitted[label] = str(error)
    return Groups(name, samples, fits, unfitted, pooled, _test(pooled, codes, samples, fits, rng))


def _test(
    pooled: Fit, codes: Array, samples: Mapping[Any, Sample], fits: Mapping[Any, Fit], rng: Seed
) -> RatioTest:
    """A group that has no fit of its own keeps the pooled shape, and chooses only its time scale."""
    model, null = pooled.batch.model, IndependentSamples(pooled.batch)
    null.strata = {"": codes}

    def logliks_apart(drawn: Replicates) -> Array:
        total = 0 * drawn.fits.loglik
        for code in range(len(samples)):
            batch = drawn.samples[""][:, drawn.strata[""] == code]
            logliks = np.where(batch.failures == 0, 0.0, maximise(model, {"": batch}).loglik)
            for row in np.flatnonzero(np.isnan(logliks) & ~np.isnan(total)).tolist():
                logliks[row] = best_time_scale(_law_in(drawn.fits, row), batch[row])
            total += logliks
        return total

    apart = sum(fits[k].loglik if k in fits else best_time_scale(pooled.law, s) for k, s in samples.items())
    size, others = len(model.parameters) - len(model.fixed), len(samples) - len(fits)
    df, inflation = max(size * (len(fits) - 1) + others, len(samples) - 1), 1.0
    if size > 1 and len(fits) > 1:
        failures = np.array([samples[label].failures for label in fits])
        inflation = (normal_deviance(failures).sum() - normal_deviance(failures.sum())) / (2 * len(fits) - 2)
    statistic, fewest = 2 * (apart - pooled.loglik), min(group.failures for group in samples.values())
    return ratio_test(
        "all groups have one distribution", statistic, df, inflation, fewest, null, logliks_apart, rng
    )


def best_time_scale(law: Family, sample: Sample) -> float:
    """The highest log-likelihood among stretched copies of a distribution."""
    logged, sample = not isinstance(law, Normal), sample[sample.count > 0]
    shifts = np.tile(_SHIFTS if logged else law.params["sigma"] * _SHIFTS, (sample.lower.size, 1))
    with np.errstate(all="ignore"):
        return (
            float(np.nanmax(entry_logliks(law, sample[None], shifts, logged).sum(axis=0)))
            if sample.failures
            else 0.0
        )


def _law_in(batch: BatchFit, row: int) -> Family:
    likelihood, u = batch.branches[batch.chosen[row]]
    return likelihood.laws(u[[row]], np.array([row]))[0]
