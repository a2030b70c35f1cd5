"""Fits to the thesis's data sets, each made once, and their rankings."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache

import numpy as np
import pandas as pd

import relbook as rb
from relbook.inference.goodness.distances import fit_tests
from relbook.papers.bathtub.data_tables.printed import NAMES, in_words

PLAIN = ["weibull", "lognormal"]  # two standard distributions that the thesis does not try


def sample(name: str) -> rb.Sample:
    """A data set as the thesis used it. ``aids_edited`` is our inference: one 0.25 entered as 0.75."""
    if name != "aids_edited":
        return rb.datasets.load(name)
    times = rb.datasets.load("aids").units()
    return rb.Sample(np.append(0.75, times[1:]))


@cache
def _compared(family: str, data: str) -> rb.Comparison:
    return rb.compare(sample(data), [family])


def fitted(family: str, data: str) -> rb.Fit:
    return _compared(family, data).best


def ranking(
    data: str, families: list[str], draws: int, seed: int, untested: Collection[str] = ()
) -> pd.DataFrame:
    """The families and the ``PLAIN`` ones, by AIC, with bootstrap p-values for all but the ``untested``."""
    rng, rows = np.random.default_rng(seed), []
    for family in dict.fromkeys([*families, *PLAIN]):
        (row,) = _compared(family, data).table.to_dict("records")
        if draws and family not in untested and row["status"] != "failed":
            ks, ad = fit_tests(fitted(family, data), draws, rng)
            row |= {"ks_p": ks.p_value, "ad_p": ad.p_value, "failed_draws": ks.failed}
        rows.append(row)
    table = pd.DataFrame(rows).sort_values("aic", kind="stable", ignore_index=True)
    digits = {"loglik": 2, "aic": 2, "bic": 2, "ks": 3, "ks_p": 3, "ad": 2, "ad_p": 3}
    return table.filter(["family", "status", *digits, "failed_draws"]).round(digits)


def lead(table: pd.DataFrame, family: str, by: str = "aic", plain: bool = False) -> float:
    """How far ``family`` is ahead of its best rival in a ``ranking``; negative if it is behind."""
    values = table.set_index("family")[by] * (-1 if by == "loglik" else 1)
    return float(values.drop([family] + ([] if plain else PLAIN)).min() - values[family])


def leads(
    statement: str,
    family: str,
    rivals: Mapping[str, Sequence[str]],
    criteria: Sequence[str],
    caveat: str = "",
) -> rb.Effects:
    """The statement that ``family`` beats its ``rivals`` on each data set, by each of the criteria."""
    effects = {}
    for data, others in rivals.items():
        for by in criteria:
            own = _compared(family, data).table[by].item()
            for rival in (other for other in others if other != family):
                gap = _compared(rival, data).table[by].item() - own
                case = f"{NAMES[data]}: {in_words(by)}, against {rb.families[rival].title}"
                effects[case] = -gap if by == "loglik" else gap
    return rb.Effects(
        None,
        statement,
        effects=list(effects.values()),
        at=list(effects),
        route="refitting every distribution. Each effect is the margin over one competitor.",
        strict=True,
        caveat=caveat,
    )
