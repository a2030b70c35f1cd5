"""Tables 1-16: the settings that they imply, their agreement with exact values, and their conclusions."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy import optimize

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.checking import joint_error, published, third_digit
from relbook.papers.parallel_burr import derivations, printed, shrinkage, study
from relbook.papers.parallel_burr.shrinkage import ALWAYS_SHRINKS, GUESSES, RADIANS
from relbook.papers.parallel_burr.study import BAYESIAN, CLASSICAL, DESIGN, Cell

_PRINTED_REPLICATIONS = 1000
_SHRINKAGE = [GUESSES, RADIANS, ALWAYS_SHRINKS]
_PRIOR = [
    "The paper does not give its gamma prior. We take shape a = 3 and rate b = 0.8, "
    "which best explain the printed means."
]
_LINES = """
from relbook.papers.parallel_burr import study, tables
cells = study.paper_cells(lam_offset=-0.1, mu_offset=-0.1, prior_shape=3, prior_rate=0.8)
"""


def recover_settings() -> pd.Series:
    """The guesses' offsets and the prior that best explain the printed means, by least squares.

    Each gamma-prior mean is taken relative to its Jeffreys twin, whose sampling error it shares.
    """

    def contrasts(means: pd.DataFrame) -> Array:
        gamma, jeffreys = means[BAYESIAN[3:]].to_numpy(), means[BAYESIAN[:3]].to_numpy()
        return np.c_[means[["SH1", "SH2"]], gamma - jeffreys].ravel()

    def exact_means(cell: Cell) -> dict[str, Array]:
        (errors, weights), truth = cell.errors(), cell.truth
        return {name: truth + error @ weights for name, error in errors.items()}

    def misfit(settings: Array) -> Array:
        return contrasts(pd.DataFrame(map(exact_means, study.paper_cells(*settings)))) - target

    table = published("parallel_burr", "study")
    order = pd.MultiIndex.from_frame(table[DESIGN].drop_duplicates())
    target = contrasts(table.pivot(index=DESIGN, columns="estimator", values="mean").loc[order])
    found = optimize.least_squares(misfit, x0=[0.01, 0.01, 1, 1], bounds=([-0.4, -0.4, 0, 0], np.inf))
    return pd.Series(found.x, ["lam_offset", "mu_offset", "prior_shape", "prior_rate"])


def entries(results: pd.DataFrame) -> pd.DataFrame:
    """Every legible printed number, with its exact and simulated values and its own Monte Carlo error."""
    joined = published("parallel_burr", "study").merge(
        results, on=[*DESIGN, "estimator"], suffixes=("_printed", "")
    )
    frames = [
        joined[["table", *DESIGN, "estimator"]].assign(
            measure=measure,
            printed=joined[f"{measure}_printed"],
            exact=joined[f"exact_{measure}"],
            simulated=joined[measure],
            simulated_se=joined[f"{measure}_se"],
            missing=joined.missing,
            error=joined[f"{measure}_sd"] / np.sqrt(_PRINTED_REPLICATIONS),
            paired_error=joined[f"{measure}_paired_sd"] / np.sqrt(_PRINTED_REPLICATIONS),
            unit=1e-5 if measure == "mean" else third_digit(joined.mse_printed),
        )
        for measure in ("mean", "mse")
    ]
    table = pd.concat(frames).dropna(subset="printed").sort_values("table", kind="stable")
    gap = table.printed - table.exact
    return table.assign(z=np.sign(gap) * np.maximum(gap.abs() - table.unit / 2, 0) / table.error)


def exact_mse(cells: list[Cell], posterior: bool = False) -> pd.DataFrame:
    """A row for each cell and a column for each estimator."""
    return study.exact(cells, posterior).pivot(index=DESIGN, columns="estimator", values="exact_mse")


def shrinkage_wins(cells: list[Cell], factor: float) -> int:
    """In how many cells SH1 beats the MLE, if only the strength's guess is off, by ``factor``."""
    mse = exact_mse([replace(cell, lam0=factor * cell.lam, mu0=cell.mu) for cell in cells])
    return int((mse.SH1 < mse.MLE).sum())


@check_after(
    _LINES + "results = study.rerun(cells, replications=1000, seed=2024, workers=1)\n"
    "tables.check_tables(ledger, tables.entries(results), replications=1000)"
)
def check_tables(ledger: Ledger, table: pd.DataFrame, replications: int) -> None:
    shrinkage.check(ledger, table)
    _check_recipe(ledger, table[table.estimator == "MLE"], replications)
    for number, rows in table.groupby("table"):
        kind, assumptions = ("MLE and shrinkage", _SHRINKAGE) if number % 2 else ("Bayes", _PRIOR)
        reading = "The scan garbles some row labels, so we take the sample sizes in the order of the text."
        if number == 15:
            reading += " It has lost two means of the MLE."
        ledger.claim(
            f"table-{number}",
            f"With the inferred settings, the printed means and MSEs of the {kind} estimates agree with "
            "their exact values.",
            shrinkage.exact_cells(f"table {number}", f"Table {number}: the {kind} estimates", rows, reading),
            section="4",
            assumptions=assumptions,
        )


def _check_recipe(ledger: Ledger, rows: pd.DataFrame, replications: int) -> None:
    draw = partial(
        rb.Equation, route="the library's quantile function, by which the rerun draws its samples."
    )
    ledger.claim(
        "simulation",
        "The paper's method of generating data gives Burr type X samples. Our simulation by that method "
        "reproduces the printed MLE columns, which do not depend on any guess or prior.",
        draw(
            None,
            printed.STRENGTH_DRAW,
            cases=rb.grid(U_x=[0.2, 0.9], lam=1.9),
            reference=lambda U_x, lam: rb.BurrX(lam).ppf(U_x),
        ),
        draw(
            None,
            printed.STRESS_DRAW,
            cases=rb.grid(U_y=[0.2, 0.9], mu=0.6),
            reference=lambda U_y, mu: rb.BurrX(mu).ppf(U_y),
        ),
        rb.Equation(
            None,
            printed.MSE,
            cases=rb.grid(R_hat=(0.41, 0.55, 0.62, 0.7), N=4, R=0.53),
            reference=lambda R_hat, R: np.var(R_hat) + (np.mean(R_hat) - R) ** 2,
            route="the variance of the estimates plus their squared bias.",
        ),
        rb.Cells(
            None,
            "The MLE columns of the odd-numbered tables",
            printed=rows.printed,
            recomputed=rows.simulated,
            unit=rows.unit,
            error=joint_error(
                rows.error * np.sqrt(_PRINTED_REPLICATIONS / replications),
                replications,
                _PRINTED_REPLICATIONS,
            ),
            at=rows[[*DESIGN, "measure"]],
            route="our own simulation. The standard error allows for both simulations.",
            replications=replications,
        ),
        section="4",
        location=[
            "the first display of the section",
            "the second display of the section",
            "the last bullet point before Table 1",
            "the MLE columns of the odd-numbered tables",
        ],
        notation="U is a uniform random number. N is the number of replications, and R is the true "
        "reliability.",
    )


@check_after(_LINES + "tables.check_conclusions(ledger, cells)")
def check_conclusions(ledger: Ledger, cells: list[Cell]) -> None:
    exact = study.exact(cells).eval("bias = abs(exact_mean - truth)")
    mse, bias = (exact.pivot(index=DESIGN, columns="estimator", values=of) for of in ("exact_mse", "bias"))
    _check_shrinkage_conclusions(ledger, mse[CLASSICAL], bias[CLASSICAL])
    _check_bayes_conclusions(ledger, mse[BAYESIAN])
    _check_identity(ledger)


def _check_shrinkage_conclusions(ledger: Ledger, mse: pd.DataFrame, bias: pd.DataFrame) -> None:
    caveat = (
        "This holds because the guesses are close to the true shapes. It fails when the guesses are poor."
    )
    ledger.claim(
        "shrinkage-wins",
        "With the inferred guesses, SH1 and SH2 have a smaller exact mean squared error (MSE) than the MLE "
        "and SH3.",
        rb.Effects(
            None,
            "SH1 and SH2 have a smaller MSE than the MLE and SH3.",
            effects=mse[["MLE", "SH3"]].min(axis=1) - mse[["SH1", "SH2"]].max(axis=1),
            route="the smaller of the exact MSEs of the MLE and SH3, minus the larger of those of SH1 and "
            "SH2.",
            strict=True,
            caveat=caveat,
        ),
        section="5",
        assumptions=_SHRINKAGE,
        location="the first paragraph of the section",
    )
    ledger.claim(
        "mle-mean-closer",
        "The mean of the MLE is often closer to the true reliability than the means of SH1 and SH2, "
        "although its MSE is larger.",
        rb.Effects(
            None,
            "In many cases the MLE's mean is closer to the true reliability than those of other methods.",
            effects=[(bias[["SH1", "SH2"]].min(axis=1) > bias.MLE).mean() - 0.5],
            at="all 32 cells",
            route="the fraction of cells in which its exact bias is the smallest of the three, minus one "
            "half.",
            strict=True,
        ),
        rb.Effects(
            None,
            "The MLE's larger MSE is due to its variance.",
            effects=0.5 - bias.MLE**2 / mse.MLE,
            route="the fraction of its exact MSE that is variance, minus one half.",
            strict=True,
        ),
        section="5",
        assumptions=[GUESSES, RADIANS, "The other methods meant are SH1 and SH2, and not SH3."],
        location="the first paragraph of the section",
    )
    ledger.claim(
        "use-sh1",
        "With the inferred guesses, SH1 is the best of the four non-Bayesian estimators in most cells.",
        rb.Effects(
            None,
            "Use SH1, as it does better than the other non-Bayesian estimators in most cases.",
            effects=[(mse.idxmin(axis=1) == "SH1").mean() - 0.5],
            at="all 32 cells",
            route="the fraction of cells in which it has the smallest exact MSE, minus one half.",
            strict=True,
            caveat=caveat,
        ),
        section="6",
        assumptions=_SHRINKAGE,
        location="the second paragraph of the section",
    )


def _check_bayes_conclusions(ledger: Ledger, mse: pd.DataFrame) -> None:
    winners, average = mse.idxmin(axis=1), mse.mean()
    excepted = winners.xs((0.5, 0.9), level=["lam", "mu"])
    ledger.claim(
        "no-clear-bayes-winner",
        "No Bayes estimator has the smallest exact MSE in as many as half of the cells. As the paper notes, "
        "GQ has the smallest MSE whenever λ = 0.5 and μ = 0.9.",
        rb.Effects(
            None,
            "No Bayes estimator is clearly the best.",
            effects=0.5 - winners.value_counts(normalize=True).reindex(BAYESIAN, fill_value=0),
            route="one half, minus the fraction of cells in which the estimator has the smallest exact MSE.",
            strict=True,
        ),
        rb.Cases(
            None,
            "The exception is λ = 0.5 and μ = 0.9, where GQ is always the best.",
            at=excepted.index.to_frame(),
            stated="GQ",
            found=excepted,
            route="the Bayes estimator with the smallest exact MSE.",
        ),
        section="5",
        assumptions=_PRIOR,
        location="the second paragraph of the section",
    )
    ledger.claim(
        "use-gq",
        "With the inferred prior, GQ has the smallest exact MSE on average over the 32 cells.",
        rb.Effects(
            None,
            "Use GQ, which has a slight advantage among the Bayes estimators.",
            effects=average.drop("GQ") - average.GQ,
            route="the exact MSE of each other estimator minus that of GQ, averaged over the cells.",
            strict=True,
        ),
        section="6",
        assumptions=_PRIOR,
        location="the second paragraph of the section",
    )


def _check_identity(ledger: Ledger) -> None:
    columns = published("parallel_burr", "study").melt([*DESIGN, "estimator"], ["mean", "mse"], "measure")
    pairs = columns.pivot(index=[*DESIGN, "measure"], columns="estimator", values="value").dropna()
    samples = [each["x"] for each in derivations.STRENGTHS]
    ledger.claim(
        "js-is-mle",
        "JS coincides with the MLE. This is an identity, because both estimate λ by n divided by −Σ log(1 − "
        "exp(−xᵢ²)), and likewise for μ.",
        rb.Cells(
            None,
            "The JS columns of the even-numbered tables",
            printed=pairs.JS,
            recomputed=pairs.MLE,
            unit=0,
            route="the printed MLE columns, digit for digit.",
        ),
        rb.Cases(
            None,
            "JS coincides with the MLE.",
            at=derivations.STRENGTHS,
            stated="equal",
            found=[
                "equal" if np.isclose(derivations.least_loss(x), derivations.most_likely(x)) else "different"
                for x in samples
            ],
            route="numerical minimisation of the posterior loss, and maximisation of the likelihood.",
        ),
        section="5",
        location=[
            "the JS columns of the even-numbered tables",
            "the last sentence of the second paragraph of the section",
        ],
    )
