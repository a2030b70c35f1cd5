"""The simulation studies of the GXE and DUS-Lomax estimates (Tables 3.1 and 4.1-4.4)."""

from typing import Any

import numpy as np
import pandas as pd

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.checking import joint_error, published, third_digit

PRINTED_REPLICATIONS = 5000
_RULES = {
    "gxe": "The printed MSE is n times the squared printed bias in nearly every cell, as if each came from "
    "one sample (our inference).",
    "dus_lomax": "The printed bias is the mean's error over 5,000, and the printed MSE is 5,000 times its "
    "square (our inference). Where a fit ran to the limit, the bias and MSE of α are infinite.",
}
_CONSISTENCY = {
    "gxe": "The summary offers the study as a validation of the GXE estimates, without saying what it shows. "
    "They do close in on the truth as n grows.",
    "dus_lomax": "The DUS-Lomax estimates close in on the truth as n grows.",
}


def experiment(size: int, rng: np.random.Generator, family: str, n: int, **params: float) -> dict[str, Any]:
    fits = rb.fit_batch(rb.families[family], rb.families[family](**params).rvs((size, n), rng))
    return {f"{name}_hat": values for name, values in fits.params.items()} | {"status": fits.status}


def cells(family: str) -> list[dict[str, Any]]:
    designs = published("bathtub", f"{family}_study")[
        [*rb.families[family].parameters, "n"]
    ].drop_duplicates()
    return [{"family": family, **design} for design in designs.to_dict("records")]


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each cell and parameter. A single infinite estimate makes the bias and MSE infinite."""
    names, rows = list(rb.families[runs.family.iloc[0]].parameters), []
    for _, cell in runs.groupby([*names, "n"], sort=False):
        for name in names:
            estimates, truth = cell[f"{name}_hat"], cell[name].iloc[0]
            with np.errstate(invalid="ignore"):
                measures = rb.performance(estimates, truth)[["bias", "bias_se", "mse", "mse_se"]]
            medians = {"median": estimates.median(), "median_error": (estimates - truth).abs().median()}
            shares = {f"{status}_share": (cell.status == status).mean() for status in ("limit", "failed")}
            rows.append(
                {k: cell[k].iloc[0] for k in (*names, "n")}
                | {"parameter": name, **measures, **medians, **shares}
            )
    return pd.DataFrame(rows)


def beside(family: str, summary: pd.DataFrame) -> pd.DataFrame:
    printed = published("bathtub", f"{family}_study")
    return printed.rename(columns={k: f"printed_{k}" for k in ("mean", "bias", "mse")}).merge(summary)


def count(rows: pd.DataFrame, status: str, replications: int) -> int:
    """How many fits had this status."""
    return round(rows.query("parameter == 'alpha'")[f"{status}_share"].sum() * replications)


def matches(printed: Any, rule: Any) -> int:
    """How many printed values follow a rule, to within 2%."""
    return int(np.isclose(printed, rule, rtol=0.02, atol=0).sum())


@check_after("""
    import relbook as rb
    from relbook.papers.bathtub import studies
    family = $family
    summary = rb.simulate(studies.experiment, studies.cells(family), 1000, 2020, summarise=studies.summarise)
    studies.check_study(ledger, family, studies.beside(family, summary), 1000)
""")
def check_study(ledger: Ledger, family: str, rows: pd.DataFrame, replications: int) -> None:
    """Every claim about one family's study, from the ``rows`` that ``beside`` gives."""
    for number, table in rows.groupby("table") if "table" in rows else [("3.1", rows)]:
        note = f"The bias and MSE of the {rb.families[family].title} estimates. {_RULES[family]}"
        check_table(ledger, str(number), table, note, replications)
    note = _CONSISTENCY[family]
    name = f"{family.replace('_', '-')}-consistent"
    check_consistency(ledger, name, rows, note, replications, conditional=family == "dus_lomax")
    if "printed_mean" in rows:
        _check_means(ledger, rows.query("n >= 250"), replications)


def _section(rows: pd.DataFrame) -> str:
    return "3.2.6" if "lam" in rows else "4.8"


def _design(rows: pd.DataFrame) -> list[str]:
    return [column for column in ("alpha", "beta", "lam", "parameter") if column in rows]


def check_table(ledger: Ledger, number: str, rows: pd.DataFrame, note: str, replications: int) -> None:
    printed = rows[["printed_bias", "printed_mse"]].set_axis(["bias", "MSE"], axis=1)
    ledger.claim(
        f"table-{number}",
        note,
        rb.Cells(
            f"table {number}",
            "The bias and mean squared error of each estimate.",
            printed=printed,
            recomputed=rows[["bias", "mse"]],
            unit=third_digit(printed.abs()),
            error=joint_error(rows[["bias_se", "mse_se"]].fillna(0), replications, PRINTED_REPLICATIONS),
            at=rows[["n", *_design(rows)]],
            route=f"rerunning the study with {replications:,} samples in each cell.",
            replications=replications,
        ),
        section=_section(rows),
        consequence="The parameter estimates are far less accurate than the simulation tables suggest.",
    )


def _check_means(ledger: Ledger, rows: pd.DataFrame, replications: int) -> None:
    ledger.claim(
        "dus-lomax-means",
        "The mean estimates of Tables 4.1 to 4.4 agree with a rerun for n of 250 and more.",
        rb.Cells(
            None,
            "The mean of each estimate.",
            printed=rows.printed_mean,
            recomputed=rows.alpha.where(rows.parameter == "alpha", rows.beta) + rows.bias,
            unit=1e-4,
            error=joint_error(rows.bias_se, replications, PRINTED_REPLICATIONS),
            at=rows[["n", *_design(rows)]],
            route=f"rerunning the study with {replications:,} samples in each cell.",
            replications=replications,
            caveat="Smaller n are left out, as a fit there may run to the limit, and a finite mean of α then "
            "shows only where an optimiser stopped. Not all of those cells agree even so: Table 4.1 has "
            "0.5349 for α at n = 25, where Table 4.4, which differs only in its scale, has 0.5657.",
        ),
        section=_section(rows),
        location="the column of mean estimates in table 4.1 to table 4.4",
    )


def check_consistency(
    ledger: Ledger, name: str, rows: pd.DataFrame, note: str, replications: int, conditional: bool
) -> None:
    """That the median absolute error never rises with n, and clearly falls over a fourfold increase.

    With ``conditional``, the median stands in for an MSE that is infinite.
    """
    pairs = rows.merge(rows, on=_design(rows), suffixes=("", "_later")).query("n_later > n")

    def falls(statement: str, chosen: pd.DataFrame, strict: bool) -> rb.Effects:
        return rb.Effects(
            None,
            statement,
            effects=np.log(chosen.median_error / chosen.median_error_later),
            at=chosen[[*_design(rows), "n", "n_later"]].rename(columns={"n_later": "later n"}),
            error=2 / np.sqrt(replications),  # for normal estimates it would be 1.65 over the root
            route="the log of the ratio of the median absolute errors at the two sample sizes.",
            strict=strict,
            replications=replications,
        )

    far = pairs[(pairs.n_later == rows.n.max()) & (pairs.n_later >= 4 * pairs.n)]
    near = pairs.sort_values("n_later", kind="stable").drop_duplicates([*_design(rows), "n"])
    by_median = "The thesis speaks of the bias and MSE, which are infinite for α. We use the median error."
    ledger.claim(
        name,
        note,
        falls("The error is smaller at the largest n than at a quarter of it or less.", far, strict=True),
        falls("The error does not grow from one n to the next.", near, strict=False),
        section=_section(rows),
        assumptions=[by_median] if conditional else [],
        location="the summary in section 3.4" if "lam" in rows else "the paragraph before table 4.1",
    )
