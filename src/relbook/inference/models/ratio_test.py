"""Likelihood-ratio tests whose p-values hold their level with few failures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from relbook.arguments import Array, Seed
from relbook.display import Tabulated
from relbook.inference.fitted import FittedModel, Replicates

_ENOUGH_FAILURES = 20  # in every group, for the corrected chi-square to hold
_DRAWS, _FEWEST_DRAWS, _MOST_VALUES = 999, 199, 1_000_000


@dataclass(frozen=True, repr=False)
class RatioTest(Tabulated):
    """A likelihood-ratio test. A small ``p_value`` speaks against the ``hypothesis``.

    Attributes:
        hypothesis: What was tested, in words.
        statistic: Twice the log of the likelihood ratio.
        df: Its degrees of freedom.
        p_value: The probability of so large a statistic, if the hypothesis holds.
        method: "bootstrap" or "corrected chi-square".
        notes: What was left out, and why.
    """

    hypothesis: str
    statistic: float
    df: int
    p_value: float
    method: str
    notes: list[str] = field(default_factory=list)

    def _summary(self) -> tuple[str, pd.DataFrame, Sequence[str]]:
        row = {"Statistic": self.statistic, "df": self.df, "p": self.p_value, "Method": self.method}
        return f"Test that {self.hypothesis}", pd.DataFrame([row]), self.notes


def normal_deviance(failures: Any, locations: int = 1) -> Any:
    """The mean deviance from fitting some means and one spread to so many normal values.

    It tends to the number of parameters. Its excess over that is Bartlett's correction.
    """
    failures = np.maximum(failures, locations + 1)
    return failures * (np.log(failures / 2) - special.digamma((failures - locations) / 2))


def ratio_test(
    hypothesis: str,
    statistic: float,
    df: int,
    inflation: float,
    fewest_failures: int,
    null: FittedModel,
    alternative: Callable[[Replicates], Array],
    rng: Seed,
    notes: Sequence[str] = (),
) -> RatioTest:
    """Refer the statistic to ``inflation`` times a chi-square, or if a group has few failures to a bootstrap.

    ``alternative`` gives the larger model's log-likelihood on each replicate from the ``null``, and NaN where
    there is none. A gamma distribution with the statistics' mean and variance carries the p-value beyond the
    last draw.
    """
    statistic, notes = max(float(statistic), 0.0), list(notes)
    shape, scale, method = df / 2, 2 * inflation, "corrected chi-square"
    if fewest_failures < _ENOUGH_FAILURES:
        draws = min(_DRAWS, _MOST_VALUES // null.units)
        if null.refits_quickly and draws >= _FEWEST_DRAWS:
            replicates = null.simulate(null.estimate, draws, rng)
            drawn = np.maximum(2 * (alternative(replicates) - replicates.fits.loglik), 0)
            if failed := draws - int(np.isfinite(drawn).sum()):
                notes.append(f"{failed} of {draws} bootstrap samples could not be tested.")
            if failed < draws - 50 and (variance := float(np.nanvar(drawn))) > 0:
                mean = float(np.nanmean(drawn))
                shape, scale, method = mean**2 / variance, variance / mean, "bootstrap"
        if method != "bootstrap":
            notes.append("With so few failures in a group, the p-value is approximate.")
    return RatioTest(
        hypothesis, statistic, df, float(special.gammaincc(shape, statistic / scale)), method, notes
    )
