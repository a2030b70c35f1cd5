"""The estimates, criteria and K-S tests of the printed tables, entry by entry."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.data_tables.fits import fitted, sample
from relbook.papers.bathtub.data_tables.printed import (
    EDITED_AIDS,
    INFERRED_LAWS,
    NAMES,
    SECTIONS,
    in_words,
    printed_rows,
)

# The printed estimates of these are not maxima.
_NOT_MAXIMA = ["weibull_lindley3", "gompertz_lomax", "kumaraswamy_lomax"]
_KINDS = {"fit": "estimates and criteria", "ks": "K-S statistic and p-value", "errors": "standard errors"}
_ROUTES = {
    "fit": "refitting. The tolerance is one unit of the last printed digit, plus the effect of an optimiser "
    "that stops a twentieth of a standard error short of the maximum.",
    "ks": "SciPy's K-S statistic. Its p-value is exact without ties and asymptotic with them, as in R.",
    "errors": "inverting the exact observed information.",
}
_NOMINAL = (
    "The p-value ignores that the parameters were estimated from the same data, so a large p-value does not "
    "show a good fit."
)
REMARKS = {
    "table-3.9-weibull-lindley3-fit": (
        "The printed point is not a maximum. The likelihood is higher further along a flat ridge."
    ),
    "table-3.10-weibull-lindley3-fit": (
        "The printed point is not a maximum. The likelihood keeps increasing toward a Weibull limit."
    ),
    "table-3.10-generalized-lindley-ks": "We could not obtain the printed statistic.",
    "table-4.8-dus-exponential-ks": (
        "The printed pair follows from testing against the RT data of Table 4.5 (our inference)."
    ),
} | {
    f"table-{table}-{name}": remark
    for tables, name, remark in (
        (
            "3.9 3.10",
            "exponentiated-weibull-fit",
            "Here α is the Weibull shape parameter, β the exponent and λ the rate.",
        ),
        ("3.3 3.6", "gxe-errors", "They are the square roots of the printed variances, divided by √n."),
        ("3.3 3.6", "generalized-lindley-errors", "They are close to the correct values divided by √n."),
        (
            "4.6 4.8 4.10",
            "inverse-lindley-ks",
            "The printed statistic follows if θ/(1 + θ) is coded as θ(1 + θ) (our inference).",
        ),
        (
            "4.6 4.8 4.10",
            "gompertz-lomax-fit",
            "There is no finite maximum: the likelihood rises to the Lomax fit. We count four parameters "
            "here, as the thesis does.",
        ),
        (
            "4.6 4.8",
            "kumaraswamy-lomax-fit",
            "There is no finite maximum: the likelihood rises to that of a Lomax distribution that starts "
            "at the first failure.",
        ),
    )
    for table in tables.split()
}


def nominal_ks(law: rb.Law, times: Any) -> Any:
    """The K-S test as if the parameters were known: asymptotic with ties, and otherwise exact."""
    statistic = stats.kstest(times, law.cdf).statistic
    if len(np.unique(times)) < len(times):
        return statistic, stats.kstwobign.sf(statistic * np.sqrt(len(times)))
    return statistic, stats.kstwo.sf(statistic, len(times))


def _printed_law(family: str, data: str) -> rb.Law:
    entries = printed_rows("fits").query("family == @family and data == @data")
    values = dict(zip(entries.quantity, entries.printed, strict=True))
    if family == "gompertz_lomax":
        values |= {"theta": values["theta"] / values["gamma"], "alpha": values["alpha"] * values["gamma"]}
    return rb.families[family](*(values[name] for name in rb.families[family].parameters))


def tabled_ks(family: str, data: str) -> Any:
    """The K-S statistic and nominal p-value that the thesis's table should hold.

    Where the printed estimates are not a maximum, the test is made there, so that this counts only once.
    """
    law = _printed_law(family, data) if family in _NOT_MAXIMA else fitted(family, data).law
    return nominal_ks(law, sample(data).units())


def _recomputed(family: str, data: str) -> dict[str, tuple[float, float]]:
    """Each quantity, with what an optimiser that stops a twentieth of a standard error short would change."""
    fit, times = fitted(family, data), sample(data).units()
    extra = family == "gompertz_lomax"  # the thesis counts its redundant fourth parameter
    ks, p = tabled_ks(family, data)
    values = {
        "loglik": (fit.loglik, 0.00125),
        "aic": (fit.aic + 2 * extra, 0.0025),
        "bic": (fit.bic + np.log(len(times)) * extra, 0.0025),
        "ks": (ks, 0.025 / np.sqrt(len(times))),
        "p": (p, 0.05 * np.sqrt(p)),
    }
    if fit.status in ("interior", "local"):
        for name, (value, error) in _estimates(family, fit).items():
            values |= {name: (value, error / 20), f"{name}_se": (error, error / 20)}
    return values


def _estimates(family: str, fit: rb.Fit) -> dict[str, tuple[float, float]]:
    """Each estimate and its standard error, under the thesis's name for it."""
    errors = np.sqrt(np.diag(np.linalg.inv(fit.information)))
    found = {name: (value, error) for (name, value), error in zip(fit.params.items(), errors, strict=True)}
    if family != "exponentiated_weibull":
        return found
    scale, error = found["scale"]
    return {"alpha": found["shape"], "beta": found["power"], "lam": (1 / scale, error / scale**2)}


def beside(*tables: str) -> pd.DataFrame:
    """Every entry of these printed tables with its recomputed value. A parameter in a limit has none."""
    rows = printed_rows("fits")
    rows = rows[rows.table.isin(tables)]
    found = {pair: _recomputed(*pair) for pair in set(zip(rows.family, rows.data, strict=True))}
    values = [found[row.family, row.data].get(row.quantity, (np.nan, 0)) for row in rows.itertuples()]
    recomputed, allowance = np.transpose(values)
    return rows.assign(recomputed=recomputed, tolerance=rows.unit + allowance).drop(columns="unit")


def check(ledger: Ledger, cells: pd.DataFrame, remarks: Mapping[str, str] = REMARKS) -> None:
    """One claim for each table, family and kind of entry. ``remarks`` add to the notes, by claim name."""
    kinds = np.select(
        [cells.quantity.isin(["ks", "p"]), cells.quantity.str.endswith("_se")], ["ks", "errors"], "fit"
    )
    groups = cells.assign(kind=kinds).dropna().groupby(["table", "data", "family", "kind"], sort=False)
    for (table, data, family, kind), rows in groups:
        _check_entries(ledger, table, data, family, kind, rows, remarks)


@check_after("""
    from relbook.papers.bathtub import data_tables
    data_tables.check(ledger, data_tables.beside($table))
""")
def _check_entries(
    ledger: Ledger,
    table: str,
    data: str,
    family: str,
    kind: str,
    rows: pd.DataFrame,
    remarks: Mapping[str, str],
) -> None:
    name = f"table-{table}-{family.replace('_', '-')}-{kind}"
    title = f"{rb.families[family].title} distribution, fitted to the {NAMES[data]}: the {_KINDS[kind]}"
    title += ", at the printed estimates." if kind == "ks" and family in _NOT_MAXIMA else "."
    assumptions = [EDITED_AIDS] if data == "aids_edited" else []
    if family in INFERRED_LAWS:
        assumptions.append(INFERRED_LAWS[family])
    lost_sign = (family, kind) == ("gxe", "errors")
    ledger.claim(
        name,
        f"{title} {remarks.get(name, '')}",
        rb.Cells(
            f"table {table}",
            title,
            printed=rows.printed,
            recomputed=rows.recomputed,
            unit=2 * rows.tolerance,
            at=[in_words(quantity) for quantity in rows.quantity],
            route=_ROUTES[kind],
            reading="The scan's exponent +5 in the error of λ is read as −5." if lost_sign else "",
            caveat=_NOMINAL if kind == "ks" else "",
        ),
        section=SECTIONS[data],
        assumptions=assumptions,
    )
