"""The simulation of Tables 5.1-5.16, and the conclusions drawn from it."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.inference.intervals.estimate import normal_root
from relbook.inference.intervals.expansion import linearised
from relbook.papers.bathtub.lindley.model import (
    DESIGNS,
    FAMILIES,
    PARAMETERS,
    SETTINGS,
    SYSTEMS,
    fourfold_sum,
    laws,
    printed_estimate,
    printed_reliability,
)
from relbook.papers.checking import joint_error, published, third_digit

_CELL = ["case", *PARAMETERS, "n", "m"]
_GLOBAL_MAXIMUM = (
    "The thesis gives no starting values, and does not say what it did when the likelihood has no peak in β. "
    "We take the global maximum, and keep the fits with β at 0 or infinity."
)


def cells(every_size: bool = True) -> list[dict[str, Any]]:
    designs = published("bathtub", "lindley_study")[["setting", "n", "m"]].drop_duplicates()
    return [
        {"n": row.n, "m": row.m, **DESIGNS[row.setting]}
        for row in designs.itertuples()
        if every_size or row.n in (10, 50)
    ]


def counted(system: rb.OutOf, x: Array, y: Array) -> Array:
    """An unbiased estimate: the share that work, of all systems built from a row's own values."""
    size = x.shape[-1]
    works = stats.hypergeom.sf(system.s - 1, size, np.arange(size + 1), system.k)
    return works[(x[..., None] > y[..., None, :]).sum(axis=-2)].mean(axis=-1)


def experiment(
    size: int, rng: np.random.Generator, n: int, m: int, case: int, **params: float
) -> dict[str, Any]:
    strength, stress = laws(case, **params)
    x, y = strength.rvs((size, n), rng), stress.rvs((size, m), rng)
    fits = rb.fit_stress_strength_batch(FAMILIES[case], x, y, ["alpha"])
    values, errors = linearised(fits, lambda *pair: np.array([fourfold_sum(each, *pair) for each in SYSTEMS]))
    results = {"status": fits.status, "printed_formula": fits.evaluate(printed_estimate)}
    for system, value, margin in zip(SYSTEMS, values, normal_root(0.95) * errors, strict=True):
        found = {
            "value": value,
            "low": value - margin,
            "high": value + margin,
            "counted": counted(system, x, y),
        }
        results |= {f"{name}_{system.s}_{system.k}": column for name, column in found.items()}
    return results


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each cell and system. Give this to ``rb.simulate``."""
    return pd.DataFrame(
        dict(zip(_CELL, design, strict=True)) | _summary(cell, system, design[:-2])
        for design, cell in runs.groupby(_CELL, sort=False)
        for system in SYSTEMS
    )


def _summary(cell: pd.DataFrame, system: rb.OutOf, setting: tuple[Any, ...]) -> dict[str, float]:
    """``paired_bias`` is the mean gap to the unbiased ``counted``, which cancels most Monte Carlo error."""
    value, low, high, unbiased = (
        cell[f"{name}_{system.s}_{system.k}"] for name in ("value", "low", "high", "counted")
    )
    truth = fourfold_sum(system, *laws(*setting))
    # The thesis's own estimate of R uses its printed formula, and so aims at another value.
    own = (cell.printed_formula, printed_reliability(*setting)) if system.k == 1 else (value, truth)
    return {
        "s": system.s,
        "k": system.k,
        "truth": truth,
        **rb.performance(*own)[["mean", "bias", "bias_se", "mse", "mse_se"]].add_prefix("rerun_"),
        **rb.performance(value, truth, low, high).drop(["usable", "missing", "mean_se"]),
        "variance": value.var(),
        "wald_variance": (((high - low) / (2 * normal_root(0.95))) ** 2).mean(),
        **{f"{status}_share": (cell.status == status).mean() for status in ("boundary", "limit", "failed")},
        "no_interval": low.isna().sum(),
        "paired_bias": (value - unbiased).mean(),
        "paired_bias_se": (value - unbiased).sem(),
    }


def beside(runs: pd.DataFrame) -> pd.DataFrame:
    """The printed rows beside the rerun, from replications or from what ``summarise`` made of them."""
    table = published("bathtub", "lindley_study").assign(
        table=lambda t: [f"5.{2 * i - (k == 1)}" for i, k in zip(t.setting, t.k, strict=True)]
    )
    table = table.rename(columns={k: f"printed_{k}" for k in ("mean", "bias", "mse", "low", "high")})
    rows = table.merge(SETTINGS.reset_index()).merge(runs if "truth" in runs else summarise(runs))
    truths = [row[f"r_{row.s}_{row.k}"] for _, row in rows.iterrows()]
    return rows.assign(printed_truth=truths).drop(columns=SETTINGS.columns[1:])


def _labels(rows: pd.DataFrame) -> list[str]:
    return [f"setting {r.setting}, {r.s} out of {r.k}, n = {r.n}, m = {r.m}" for r in rows.itertuples()]


@check_after("""
    import relbook as rb
    from relbook.papers.bathtub.lindley import study
    cells = study.cells(every_size=False)  # the smallest and largest samples; the page runs all seven sizes
    runs = rb.simulate(study.experiment, cells, replications=1000, seed=2020, summarise=study.summarise)
    study.check_study(ledger, study.beside(runs), replications=1000)
""")
def check_study(ledger: Ledger, rows: pd.DataFrame, replications: int) -> None:
    for table, part in rows.groupby("table", sort=False):
        _check_table(ledger, table, part, replications)
    _check_convergence(ledger, rows, replications)
    systems = rows[rows.k > 1]
    ledger.claim(
        "lindley-interval-lengths",
        "Most printed intervals for the system reliability R(s,k) are far shorter than the average Wald "
        "interval.",
        rb.Cells(
            None,
            "The lengths of the intervals for R(s,k) in Tables 5.2 to 5.16",
            at=_labels(systems),
            printed=systems.printed_high - systems.printed_low,
            recomputed=systems.length,
            unit=2e-4,
            error=joint_error(systems.length_se, replications, 1000),
            replications=replications,
            route="the mean length in the rerun, with the correct gradient and the observed information.",
        ),
        section="5.4",
        assumptions=[_GLOBAL_MAXIMUM, "In the interval, a β at 0 or infinity counts as known."],
        location="the last column of the even-numbered tables, from table 5.2 to table 5.16",
    )


def _check_table(ledger: Ledger, table: str, rows: pd.DataFrame, replications: int) -> None:
    stated = rows[["printed_mean", "printed_bias", "printed_mse"]].set_axis(["mean", "bias", "MSE"], axis=1)
    ledger.claim(
        f"table-{table}",
        "A rerun with the printed formulas does not give these means, biases and MSEs. Nor is each bias the "
        "printed mean less the printed true value: it is about a thousandth of that. The rows behave like "
        "one sample each, with its error divided by 1,000 (our inference).",
        rb.Cells(
            f"table {table}",
            f"Table {table}: the mean, bias and MSE",
            at=_labels(rows),
            printed=stated,
            recomputed=rows[["rerun_mean", "rerun_bias", "rerun_mse"]],
            unit=third_digit(stated.abs()),
            error=joint_error(rows[["rerun_bias_se", "rerun_bias_se", "rerun_mse_se"]], replications, 1000),
            replications=replications,
            route="a rerun of the thesis's algorithm.",
        ),
        rb.Cells(
            f"table {table}",
            f"Table {table}: the bias, against the table's own means",
            at=_labels(rows),
            printed=rows.printed_bias,
            recomputed=rows.printed_mean - rows.printed_truth,
            unit=0.0011,
            replications=replications,
            route="the printed mean less the printed true value, allowing for their rounding. This needs "
            "no guess.",
        ),
        section="5.4",
        assumptions=[_GLOBAL_MAXIMUM],
    )


def _check_convergence(ledger: Ledger, rows: pd.DataFrame, replications: int) -> None:
    series = ["setting", "s", "k"]
    small, large = (rows[rows.n == size].set_index(series) for size in (10, 50))
    steps = rows.join(rows.groupby(series)[["mse", "mse_se"]].shift().add_suffix("_before")).dropna(
        subset="mse_before"
    )
    ledger.claim(
        "lindley-mse-falls",
        "The MSE decreases as the samples grow. A rerun with the corrected formulas shows this, although "
        "the printed tables do not.",
        rb.Effects(
            None,
            "The MSE is smaller at n = m = 50 than at 10.",
            at=_labels(large.reset_index()),
            effects=small.mse - large.mse,
            error=np.hypot(small.mse_se, large.mse_se),
            strict=True,
            replications=replications,
            route="the fall in the MSE of the corrected estimate.",
        ),
        rb.Effects(
            None,
            "It falls at each step in the sample sizes.",
            at=_labels(steps),
            effects=steps.mse_before - steps.mse,
            error=np.hypot(steps.mse_se_before, steps.mse_se),
            replications=replications,
            route="its fall from the size before.",
        ),
        section="5.4",
        location="the paragraph after table 5.1",
    )
    falls = small.paired_bias.abs() - large.paired_bias.abs()
    errors = np.hypot(small.paired_bias_se, large.paired_bias_se)
    ledger.claim(
        "lindley-bias-falls",
        "On average, the bias of the corrected estimate decreases as the samples grow. It is small "
        "throughout, and in some cells it is too small for a decrease to be detected.",
        rb.Effects(
            None,
            "On average, the bias is smaller in size at n = m = 50 than at 10.",
            at="all eight settings and three systems",
            effects=[falls.mean()],
            # The systems of one setting share their fits, so only the settings count as independent.
            error=np.linalg.norm(errors.groupby("setting").mean()) / len(DESIGNS),
            strict=True,
            replications=replications,
            route="the fall in its size. Each bias is measured against an unbiased estimate from the same "
            "samples, the fraction of systems that work, which removes most of the Monte Carlo error.",
        ),
        rb.Effects(
            None,
            "It is smaller for each setting and system.",
            at=_labels(large.reset_index()),
            effects=falls,
            error=errors,
            replications=replications,
            route="the same fall, before averaging.",
        ),
        section="5.4",
        location="the paragraph after table 5.1",
    )
