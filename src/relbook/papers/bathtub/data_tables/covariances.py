"""The printed covariance matrices and intervals of the GXE and DUS-Lomax fits."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.data_tables.fits import fitted, sample
from relbook.papers.bathtub.data_tables.printed import NAMES, SECTIONS, in_words, printed_rows

_BESIDE = {  # the table of estimates that each matrix follows
    "psychiatric": "table 3.4",
    "aarset": "table 3.6",
    "head_neck_rt": "table 4.6",
    "head_neck_rt_ct": "table 4.8",
    "repair_times": "table 4.10",
}


def _coarse_covariance(fit: rb.Fit, times: Any) -> Any:
    """The inverse information, by forward differences with a fixed step of 0.0001."""
    estimates, steps = np.array(list(fit.params.values())), 1e-4 * np.eye(2)

    def loglik(*moves: Any) -> float:
        return float(type(fit.law)(*(estimates + sum(moves))).logpdf(times).sum())

    return np.linalg.inv(
        [[(loglik(a) + loglik(b) - loglik(a, b) - fit.loglik) / 1e-8 for a in steps] for b in steps]
    )


@check
def check_covariance(ledger: Ledger, family: str, data: str, fault: str = "") -> pd.DataFrame:
    """The printed covariance matrix and Wald intervals of a two-parameter fit.

    A matrix with a ``fault``, such as a negative determinant, is set beside the exact one.
    """
    rows = printed_rows("covariances").query("data == @data").set_index("quantity")
    fit, matrix, ends = fitted(family, data), rows.printed.iloc[:3], rows.iloc[3:]
    name, upper = data.replace("_", "-"), np.triu_indices(2)
    exact = np.linalg.inv(fit.information)
    if not fault and matrix.iloc[0] * matrix.iloc[2] < matrix.iloc[1] ** 2:
        fault = "The printed matrix has a negative determinant, so it cannot be a covariance matrix."
    title = f"The covariance matrix of the {rb.families[family].title} estimates on the {NAMES[data]}."
    stepped = (
        "The thesis does not say how it differentiates. We take forward differences with a step of 0.0001."
    )
    ledger.claim(
        f"covariance-{name}",
        f"{title} {fault or 'It follows from coarse numerical derivatives, and differs from the exact one.'}",
        rb.Cells(
            None,
            title,
            printed=matrix,
            recomputed=(exact if fault else _coarse_covariance(fit, sample(data).times))[upper],
            unit=0.02 * matrix.abs(),
            at=[in_words(quantity) for quantity in matrix.index],
            route=f"inverting the {'exact' if fault else 'numerical'} observed information, to within 1%.",
        ),
        section=SECTIONS[data],
        assumptions=[] if fault else [stepped],
        location=f"the matrix displayed after {_BESIDE[data]}",
    )
    margins = np.outer(np.sqrt(np.diag(exact)), stats.norm.ppf([0.025, 0.975]))
    wald = (np.array(list(fit.params.values()))[:, None] + margins).ravel()
    title = f"The 95% Wald intervals of the {rb.families[family].title} estimates on the {NAMES[data]}."
    cause = "The printed intervals use the normal quantile 1.645, where 95% confidence needs 1.96"
    if family == "gxe":
        cause += ", and a standard error that is divided by √n once too often"
    if fault:
        cause += ", and the variances of a printed matrix that cannot be a covariance matrix"
    no_bathtub = (
        "The psychiatric data, as the thesis uses them, do not establish a bathtub-shaped hazard. They do "
        "not rule out a shape α ≥ 1, for which the generalized X-exponential hazard is increasing."
    )
    ledger.claim(
        f"intervals-{name}",
        f"{title} {cause} (our inference).",
        rb.Cells(
            None,
            title,
            printed=ends.printed,
            recomputed=wald,
            unit=2 * ends.unit + 0.01 * np.abs(wald),
            at=[in_words(quantity) for quantity in ends.index],
            route="the estimate, plus or minus 1.96 standard errors from the exact observed information.",
        ),
        section=SECTIONS[data],
        consequence=no_bathtub if data == "psychiatric" else "",
        location=f"the intervals below the matrix that follows {_BESIDE[data]}",
    )
    profiles = [rb.parameter_interval(fit, parameter, method="profile") for parameter in fit.params]
    return rows.reset_index()[["data", "quantity", "printed"]].assign(
        recomputed=[*exact[upper], *wald],
        profile=[np.nan] * 3 + [end for each in profiles for end in (each.low, each.high)],
    )
