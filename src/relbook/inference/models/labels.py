"""Pairing a sample's entries with labels or covariates."""

from typing import Any

import numpy as np
import pandas as pd

from relbook.arguments import Array
from relbook.frames import as_pandas, as_table
from relbook.inference.models.regression.formula import formula_columns, require_column
from relbook.reading.convert import to_sample
from relbook.samples.sample import Sample, keeps_row_order

MOST_LABELS = 100


def column_of(table: pd.DataFrame, name: str) -> pd.Series:
    """A column by its name as text."""
    names = tuple(map(str, table.columns))
    require_column(name, names)
    return table[table.columns[names.index(name)]]


def coded(name: str, values: Any) -> tuple[Array, list[Any]]:
    """Each entry's place among the sorted labels, or -1 if it has none, and those labels."""
    codes, labels = pd.factorize(values, sort=True)
    if len(labels) > MOST_LABELS:
        raise ValueError(f"{name} has {len(labels):,} different labels, but the limit is {MOST_LABELS}")
    return codes, [int(k) if isinstance(k, float) and k.is_integer() else k for k in labels.tolist()]


def labelled(data: Any, by: Any) -> tuple[Sample, str, pd.Series]:
    """A sample, and the name and values of ``by``: a covariate's name, or a label for each entry."""
    if isinstance(by, str):
        sample = to_sample(data, keep=[by])
        return sample, by, column_of(sample.covariates, by)
    _require_row_order(data, "labels")
    sample, by = to_sample(data), as_pandas(by)
    if np.shape(by) != sample.lower.shape:
        raise ValueError(
            f"by must name a covariate, or give a label for each of the {sample.lower.size} entries"
        )
    return sample, str(getattr(by, "name", None) or "label"), pd.Series(by).reset_index(drop=True)


def with_covariates(lives: Any, formula: str, data: Any) -> tuple[Sample, pd.DataFrame]:
    """A sample, and a table with a row for each of its entries: ``data``, or else its own covariates."""
    lives = as_pandas(lives)
    _require_row_order(lives, "covariates")
    keep = formula_columns(formula, lives.columns) if isinstance(lives, pd.DataFrame) and data is None else []
    sample = to_sample(lives, keep=keep)
    table = sample.covariates if data is None else as_table(data)
    if len(table) != sample.lower.size:
        raise ValueError(f"data has {len(table)} rows, but the sample has {sample.lower.size} entries")
    return sample, table


def _require_row_order(lives: Any, paired: str) -> None:
    if not keeps_row_order(lives):
        raise ValueError(
            "SciPy's CensoredData does not keep the order of its rows, so it cannot be paired with "
            f"{paired}. From the original columns, make Sample(times, event), where event is 1 for a failure "
            "and 0 for a survivor (the opposite of SciPy's censored), or Sample.intervals(lower, upper)"
        )


def require_present(name: str, missing: Array) -> None:
    """Refuse missing values, rather than drop their entries in silence."""
    if missing.any():
        raise ValueError(
            f"{name} is missing for {missing.sum():,} of the {missing.size:,} entries, first at index "
            f"{missing.argmax()}; fill it in, or leave those entries out"
        )
