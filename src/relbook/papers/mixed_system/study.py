"""The paper's simulation, and Tables 1-5 beside it."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import relbook as rb
from relbook.arguments import Array, whole_number
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.checking import joint_error, published, third_digit
from relbook.papers.mixed_system import conclusions, estimators, printed

DESIGN = ["n", "shape", "theta"]
METHODS = ["MLE", "MOM", "WH"]
GRIDS = {"main": np.linspace(1.1, 3, 20), "wide": np.arange(1.0, 11)}


def cells() -> list[dict[str, Any]]:
    return published("mixed_system", "imse")[DESIGN].to_dict("records")


def squared_errors(
    size: int, rng: np.random.Generator, n: int, shape: float, theta: float, times: Array
) -> dict[str, Array]:
    """Each method's squared error in the system's survival: a row for each time, a column for each sample."""
    x, y = (law.rvs((size, whole_number("n", n, 2)), rng) for law in (rb.Pareto(shape), rb.Rayleigh(theta)))
    truth = estimators.reliability(times[:, None], shape, theta)
    return {
        method: (estimators.reliability(times[:, None], *found) - truth) ** 2
        for method, found in estimators.estimates(x, y).items()
    }


def experiment(
    size: int,
    rng: np.random.Generator,
    n: int,
    shape: float,
    theta: float,
    grids: Mapping[str, Array] = GRIDS,
) -> dict[str, Array]:
    """Each method's squared error, averaged over each grid of times."""
    errors = squared_errors(size, rng, n, shape, theta, np.concatenate(list(grids.values())))
    grid_of_row = np.repeat(list(grids), [len(times) for times in grids.values()])
    return {f"{grid} {m}": errors[m][grid_of_row == grid].mean(axis=0) for grid in grids for m in METHODS}


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each cell, grid and method, with replications that gave no estimate counted as missing."""
    rows = [
        (*cell, *str(name).split(), errors.mean(), errors.sem(), errors.isna().sum())
        for cell, group in runs.groupby(DESIGN)
        for name, errors in group.drop(columns=DESIGN).items()
    ]
    return pd.DataFrame(rows, columns=[*DESIGN, "grid", "method", "imse", "imse_se", "missing"])


def exact_mle_error(n: int, shape: float, theta: float, times: Array) -> Array:
    """The MLE's mean squared error at each time, by quadrature over its two gamma variables."""
    law = stats.gamma(n, scale=1 / n)
    totals = np.geomspace(law.ppf(1e-14), law.isf(1e-14), 60)
    weights = law.pdf(totals) * totals / (law.pdf(totals) @ totals)
    t = times[:, None, None]
    found = estimators.reliability(t, shape / totals[:, None], theta * totals)
    return (found - estimators.reliability(t, shape, theta)) ** 2 @ weights @ weights


def beside(summary: pd.DataFrame) -> pd.DataFrame:
    """Each printed entry, with its rerun on both grids."""
    table = published("mixed_system", "imse").melt(["table", *DESIGN], METHODS, "method", "printed")
    main, wide = (summary[summary.grid == grid].drop(columns="grid") for grid in GRIDS)
    return (
        table.merge(main)
        .merge(wide, on=[*DESIGN, "method"], suffixes=("", "_wide"))
        .sort_values([*DESIGN, "method"])
    )


def printed_rises() -> tuple[int, int]:
    """In how many steps to a larger sample the printed IMSE rises, and how many steps there are."""
    steps = published("mixed_system", "imse").groupby(["shape", "theta"])[METHODS].diff().dropna().to_numpy()
    return int((steps > 0).sum()), steps.size


def _check_score(ledger: Ledger, size: int = 2000, n: int = 20) -> None:
    shape, theta, times, rng = 0.6, 2.3, np.array([1.2, 1.5, 2.4]), np.random.default_rng(0)
    truth = estimators.system(rb.Pareto(shape), rb.Rayleigh(theta))
    x, y = (law.rvs((size, n), rng) for law in (rb.Pareto(shape), rb.Rayleigh(theta)))
    found = estimators.reliability(times[:, None], *estimators.estimates(x, y)["MLE"]).T
    error = stats.sem(((found - truth.sf(times)) ** 2).mean(axis=1))

    @cache
    def reliability(t: float) -> float:
        """the system's reliability"""
        return truth.sf(t)

    ledger.claim(
        "imse",
        "The IMSE of a method is its squared error, averaged over the replications and over a grid of times "
        "that the paper does not state.",
        rb.Equation(
            None,
            printed.IMSE,
            cases=rb.grid(R_hat=found, R=reliability, t=times, n_t=times.size, L=size),
            reference=[rb.Simulated(exact_mle_error(n, shape, theta, times).mean(), error)],
            route=f"the MLE's exact error, by quadrature, at n = {n}, θ₁ = {shape} and θ₂ = {theta}.",
        ),
        section="6.1",
        location="the last display before Table 1",
        notation="L is the number of replications, and nₜ is the number of times in the grid. The "
        "subscripts i and j on the estimate denote the replication and the time.",
    )


@check_after(
    """
    from relbook import simulate
    from relbook.papers.mixed_system import study
    summary = simulate(study.experiment, study.cells(), 1000, seed=2021, summarise=study.summarise)
    study.check(ledger, study.beside(summary), replications=1000)
    """
)
def check(ledger: Ledger, table: pd.DataFrame, replications: int) -> None:
    _check_score(ledger)
    for number, rows in table.groupby("table"):
        ledger.claim(
            f"table-{number}",
            "The printed errors are far smaller than the recomputed ones, and rank the methods "
            "differently. Another grid of times would change their size, so this verdict depends on the "
            "grid that we guessed.",
            rb.Cells(
                f"table {number}",
                f"Table {number}: the IMSE of each method at n = {rows.n.iloc[0]}",
                printed=rows.printed,
                recomputed=rows.imse,
                unit=third_digit(rows.printed),
                error=joint_error(rows.imse_se, replications, 1000),
                at=rows[["shape", "theta", "method"]].rename(columns=conclusions.SYMBOLS),
                route="our own simulation. The standard error allows for both simulations.",
                replications=replications,
            ),
            section="6.1",
            assumptions=conclusions.SETTINGS,
        )
    conclusions.check_descriptions(ledger, published("mixed_system", "imse"))
    conclusions.check_rankings(ledger, table, replications)
