"""The three shrinkage estimators: their formulas, and the columns of the tables that they should give."""

from typing import Any

import pandas as pd

import relbook as rb
from relbook.claims.ledger import Ledger
from relbook.papers.parallel_burr import printed, study
from relbook.papers.parallel_burr.study import DESIGN

GUESSES = (
    "The paper does not give its guesses. We take each to be 0.1 below the true shape, "
    "which best explains the printed means."
)
RADIANS = "The arguments of the sines in the SH2 weights are in radians."
ALWAYS_SHRINKS = "The paper does not define SH3's region R. We take every guess to lie in it."

_SECTION = "3.1.2"
_NOTATION = "The subscript 0 marks the guess at a shape parameter, and φ is the weight given to the MLE."
_STRENGTHS = rb.grid(lam_hat_MLE=1.44, lam_hat_0=0.4, n=[10, 50])
_STRESSES = rb.grid(mu_hat_MLE=0.7, mu_hat_0=1.9, m=[30, 90])


def check(ledger: Ledger, table: pd.DataFrame) -> None:
    """``table`` holds the printed entries beside their exact values."""
    _check_sh1(ledger, table[table.estimator == "SH1"])
    _check_sh2(ledger, table[table.estimator == "SH2"])
    _check_sh3(ledger, table[table.estimator == "SH3"], table[table.estimator == "MLE"])


def _shape(
    item: str, formula: rb.Formula, name: str, cases: list[dict[str, Any]], **more: Any
) -> rb.Equation:
    """Each case gives the MLE, the guess and the sample size, in that order."""

    def used(mle: float, guess: float, size: int, in_region: bool = True) -> float:
        return rb.shrink(mle, guess, study.WEIGHTS[name](size)) if in_region else mle

    return rb.Equation(
        item,
        formula,
        cases=cases,
        reference=[used(*case.values()) for case in cases],
        route=f"the estimator behind our {name} columns, which are compared with the printed ones.",
        **more,
    )


def _reliability(item: str, name: str, reading: str = "") -> rb.Equation:
    shapes = [(1.44, 0.7, 2), (0.4, 1.9, 3)]
    return rb.Equation(
        item,
        printed.plug_in(name),
        cases=[{f"lam_hat_{name}": lam, f"mu_hat_{name}": mu, "k": k} for lam, mu, k in shapes],
        reference=[rb.OutOf(1, k).reliability(rb.BurrX(lam), rb.BurrX(mu)) for lam, mu, k in shapes],
        route="the library's reliability at the two estimates.",
        reading=reading,
    )


def exact_cells(item: str | None, title: str, rows: pd.DataFrame, reading: str = "") -> rb.Cells:
    """Printed entries beside their exact values."""
    return rb.Cells(
        item,
        title,
        printed=rows.printed,
        recomputed=rows.exact,
        unit=rows.unit,
        error=rows.error,
        at=rows[[*DESIGN, "estimator", "measure"]],
        route="exact means and MSEs, by quadrature. The standard error is that of the paper's 1,000 "
        "replications.",
        reading=reading,
    )


def _check_sh1(ledger: Ledger, rows: pd.DataFrame) -> None:
    route = "the library's shrinkage estimator."
    ledger.claim(
        "sh1",
        "With the inferred guesses, these equations give the SH1 columns of the tables.",
        rb.Equation(
            "eq 21",
            printed.STRENGTH_SHRUNK,
            cases=rb.grid(lam_hat=1.44, lam_hat_0=0.4, phi_lam=[0.2, 0.9]),
            reference=lambda lam_hat, lam_hat_0, phi_lam: rb.shrink(lam_hat, lam_hat_0, phi_lam),
            route=route,
        ),
        rb.Equation(
            "eq 22",
            printed.STRESS_SHRUNK,
            cases=rb.grid(mu_hat=0.7, mu_hat_0=1.9, phi_mu=[0.2, 0.9]),
            reference=lambda mu_hat, mu_hat_0, phi_mu: rb.shrink(mu_hat, mu_hat_0, phi_mu),
            route=route,
        ),
        _shape("eq 23", printed.STRENGTH_SH1, "SH1", _STRENGTHS),
        _shape("eq 24", printed.STRESS_SH1, "SH1", _STRESSES, reading="The scan has u for μ on the left."),
        _reliability("eq 25", "SH1"),
        exact_cells(None, "The SH1 columns of the odd-numbered tables", rows),
        section=_SECTION,
        notation=_NOTATION,
        assumptions=[GUESSES],
        location="the SH1 columns of the odd-numbered tables",
    )


def _check_sh2(ledger: Ledger, rows: pd.DataFrame) -> None:
    ledger.claim(
        "sh2-weight-in-text",
        "In the weight for the stress, the sentence before equation 26 has sin n. Equation 27 and the "
        "tables have sin m.",
        rb.Equation(
            None,
            printed.STRESS_WEIGHT_IN_TEXT,
            cases=[{"n": 10, "m": 30}, {"n": 90, "m": 50}],
            reference=lambda m: printed.STRESS_SH2(mu_hat_MLE=1, mu_hat_0=0, m=m),
            route="the weight that equation 27 gives to the MLE.",
            scan=True,
            reading="The scan confuses n with m elsewhere, so this may be a scan error.",
        ),
        section=_SECTION,
        location="the sentence before equation 26",
    )
    ledger.claim(
        "sh2",
        "With the inferred guesses, these equations give the SH2 columns of the tables.",
        _shape("eq 26", printed.STRENGTH_SH2, "SH2", _STRENGTHS),
        _shape("eq 27", printed.STRESS_SH2, "SH2", _STRESSES),
        _reliability("eq 28", "SH2"),
        exact_cells(None, "The SH2 columns of the odd-numbered tables", rows),
        section=_SECTION,
        notation=_NOTATION,
        assumptions=[GUESSES, RADIANS],
        location="the SH2 columns of the odd-numbered tables",
    )


def _check_sh3(ledger: Ledger, rows: pd.DataFrame, mle_rows: pd.DataFrame) -> None:
    pairs = rows.merge(mle_rows, on=[*DESIGN, "measure"], suffixes=("", "_mle"))
    ledger.claim(
        "sh3",
        "With the inferred guesses, these equations give the SH3 columns of the tables. SH3 is very close "
        "to the MLE, so its weight can be tested only by the difference between the two columns, which come "
        "from the same samples.",
        _shape("eq 29", printed.STRENGTH_SH3, "SH3", _in_and_out(_STRENGTHS)),
        _shape(
            "eq 30",
            printed.STRESS_SH3,
            "SH3",
            _STRESSES,
            reading="This is the first line, for a guess in R. The rest is damaged, and has a claim of "
            "its own.",
        ),
        _reliability("eq 31", "SH3", reading="The scan has no hat on the λ in the numerator."),
        exact_cells(None, "The SH3 columns of the odd-numbered tables", rows),
        rb.Cells(
            None,
            "Each SH3 entry minus the MLE entry beside it",
            printed=pairs.printed - pairs.printed_mle,
            recomputed=pairs.exact - pairs.exact_mle,
            unit=pairs.unit + pairs.unit_mle,
            error=pairs.paired_error,
            at=pairs[[*DESIGN, "measure"]],
            route="the exact difference, with the standard error that it has when both come from the same "
            "samples.",
        ),
        section=_SECTION,
        notation=_NOTATION,
        assumptions=[GUESSES, ALWAYS_SHRINKS],
        location=[
            "the SH3 columns of the odd-numbered tables",
            "the SH3 and MLE columns of the odd-numbered tables",
        ],
    )
    ledger.claim(
        "sh3-outside-region",
        "The scan has lost the case of equation 30 in which the guess lies outside the region R. By analogy "
        "with equation 29, the estimate in that case is the MLE.",
        rb.Equation(
            "eq 30",
            printed.STRESS_SH3_WHOLE,
            cases=_in_and_out(_STRESSES),
            reference=lambda mu_hat_MLE, mu_hat_0, m, guess_in_region: printed.STRENGTH_SH3(
                lam_hat_MLE=mu_hat_MLE, lam_hat_0=mu_hat_0, n=m, guess_in_region=guess_in_region
            ),
            route="equation 29, with the stress's values in place of the strength's.",
            scan=True,
            reading="After an undamaged first line, the scan twice repeats part of that line, with its "
            "condition.",
        ),
        section=_SECTION,
    )


def _in_and_out(cases: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [case | {"guess_in_region": inside} for inside in (True, False) for case in cases]
