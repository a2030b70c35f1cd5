"""Tables 1-10 and the conclusions drawn from them, beside the rerun."""

from typing import Any

import numpy as np
import pandas as pd

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.inference.intervals.known_baseline import mean_reliability
from relbook.papers.checking import joint_error
from relbook.papers.multicomponent import printed
from relbook.papers.multicomponent.study import DESIGN, SETTINGS

_PRINTED_REPLICATIONS = 1000  # the smaller of the paper's two counts, which allows it the most error
_ROW = ["s", "k", "n", "m"]
# Each printed column, and the column of the study's summary that reruns it.
_ESTIMATES = {"mle": "mle_mean", "bayes": "bayes_mean", "low": "low_mean", "high": "high_mean"}
_ERRORS = {name: name for name in ("mle_bias", "mle_mse", "bayes_bias", "bayes_mse")}
_IN_WORDS = {
    "mle": "mean MLE",
    "bayes": "mean Bayes estimate",
    "low": "lower limit",
    "high": "upper limit",
    "mle_bias": "bias of the MLE",
    "mle_mse": "MSE of the MLE",
    "bayes_bias": "bias of the Bayes estimate",
    "bayes_mse": "MSE of the Bayes estimate",
}
_READINGS = {
    1: "One limit is scanned as 0.0.34969, and read as 0.34969.",
    2: "The first estimate is garbled, and read as 0.8379.",
    3: "The text lists β = 2 where the table's title has 3; we follow the title.",
    9: "One row is labelled (15, 50) where its companions have (15, 25). It is rerun as labelled.",
}
_DISCUSSION = "the paragraph after Table 10"
_STUDY = """
    from relbook import simulate
    from relbook.papers.multicomponent import study, tables
    summary = simulate(study.experiment, study.cells(), 1000, seed=2018, summarise=study.summarise)
    tables.check_tables(ledger, summary)
    tables.check_conclusions(ledger, summary)
"""


def beside(summary: pd.DataFrame, number: int) -> pd.DataFrame:
    """A printed table, with each value's rerun in both orientations and their Monte Carlo errors."""
    estimates = number in SETTINGS.table.to_numpy()
    columns = {"truth": "truth", **_ESTIMATES} if estimates else _ERRORS
    rows = printed.table("estimates" if estimates else "errors").query("table == @number")
    rows = rows.merge(
        SETTINGS.drop(columns="table").assign(table=SETTINGS["table" if estimates else "error_table"])
    )
    paper, corrected = (
        rows[[*DESIGN, "s", "k"]].merge(summary[summary.orientation == o], how="left")
        for o in ("paper", "corrected")
    )
    return pd.concat(
        rows[_ROW].assign(
            quantity=name,
            printed=rows[name],
            rerun=paper[rerun],
            rerun_se=paper.get(f"{rerun}_se", 0.0),
            corrected=corrected[rerun],
            corrected_se=corrected.get(f"{rerun}_se", 0.0),
        )
        for name, rerun in columns.items()
    ).reset_index(drop=True)


def single_draw_evidence() -> dict[str, int]:
    """Counts of the printed cells that behave as one sample would, not as an average."""
    errors, estimates = (printed.table(name).query("table <= 6") for name in ("errors", "estimates"))
    gaps = errors[["mle_mse", "bayes_mse"]].to_numpy() - errors[["mle_bias", "bayes_bias"]].to_numpy() ** 2
    small, large = (estimates.mle[estimates.k == k].to_numpy() for k in (3, 4))
    implied = printed.reliability(rb.OutOf(2, 4), 3 * (1 - small), small)  # inverts R(1,3) for the shapes
    return {
        "squared_cells": int((np.abs(gaps) <= 1e-4).sum()),
        "error_cells": gaps.size,
        "implied_rows": int((np.abs(implied - large) < 3e-4).sum()),
        "estimate_rows": large.size,
    }


@check_after(_STUDY)
def check_tables(ledger: Ledger, summary: pd.DataFrame) -> None:
    for setting in SETTINGS.itertuples():
        if setting.baseline == "known":
            notes = [
                "Each printed row appears to come from one pair of samples, not from an average (our "
                "inference)."
            ] * 2
        else:
            notes = [
                "The printed estimates are close to the means in our simulation, but many of the "
                "intervals are not.",
                "The printed mean squared errors are nearly all far smaller than those in our simulation.",
            ]
        for number, note in zip((setting.table, setting.error_table), notes, strict=True):
            ledger.claim(
                f"table-{number}",
                note,
                _cells(summary, number, setting),
                section="5",
                assumptions=_guesses(setting),
                consequence="Tables 1–6 do not establish which estimator or which sample size is best."
                if setting.baseline == "known"
                else "",
            )


def _cells(summary: pd.DataFrame, number: int, setting: Any) -> rb.Cells:
    cells = beside(summary, number).query("quantity != 'truth'")
    replications = int(summary.replications.min())
    return rb.Cells(
        f"table {number}",
        f"{'Estimates and intervals' if number == setting.table else 'Biases and mean squared errors'} "
        f"with {_baseline(setting)}, at α = {setting.alpha:g} and β = {setting.beta:g}.",
        at=[f"R({c.s},{c.k}), n = {c.n}, m = {c.m}: {_IN_WORDS[c.quantity]}" for c in cells.itertuples()],
        printed=cells.printed,
        recomputed=cells.rerun,
        unit=1e-4,
        error=joint_error(cells.rerun_se, replications, _PRINTED_REPLICATIONS),
        replications=replications,
        route="a rerun of the study that keeps the paper's exchange of strength and stress"
        f"{' and its prior terms' if setting.baseline == 'known' else ''}. "
        f"{'Each limit is a mean, and is not truncated at 1. ' if number == setting.table else ''}"
        "The standard error allows for both studies.",
        reading=_READINGS.get(number, ""),
    )


def _baseline(setting: Any) -> str:
    return "separate baselines" if setting.baseline == "separate" else f"a {setting.baseline} baseline"


def _guesses(setting: Any) -> list[str]:
    if setting.baseline == "known":
        return []
    return [
        f"With {_baseline(setting)}, the shapes are α = {setting.alpha:g} and β = {setting.beta:g}, whose "
        "ratio gives the printed true values.",
        "The samples are drawn from the baseline a = 1, b = 2.",
        "Every parameter has a Gamma(1, 0.1) prior.",
        "A fit in which a or b is estimated as 0 counts in the results for the MLE, with that parameter "
        "treated as known. Such a fit has no Bayes estimate.",
    ]


@check_after(_STUDY)
def check_conclusions(ledger: Ledger, summary: pd.DataFrame) -> None:
    """Each is judged in the paper's orientation, with the paper's own Bayes recipe where it gives one."""
    paper = summary.query("orientation == 'paper'")
    known = paper.query("baseline == 'known'")
    _check_bias(ledger, known)
    _check_rankings(ledger, known)
    _check_likeness(ledger, paper.query("baseline != 'known'"))


def _check_bias(ledger: Ledger, known: pd.DataFrame) -> None:
    means = [
        mean_reliability(rb.OutOf(r.s, r.k), "cdf", r.beta / r.alpha, 2 * r.n, 2 * r.m)
        for r in known.itertuples()
    ]
    known = known.assign(bias=np.abs(means - known.truth))

    def falls(rows: pd.DataFrame, *held: str) -> pd.Series:
        """How far the bias falls at each step to a larger design, with the sizes in ``held`` kept."""
        rows = rows.sort_values(["n", "m"])
        before = rows.groupby(["beta", "s", *held])[["n", "m", "bias"]].shift()
        steps = rows.join(before.dropna().add_suffix("_before"), how="inner")
        at = [
            f"β = {r.beta:g}, R({r.s},{r.k}), (n, m) from ({r.n_before:g}, {r.m_before:g}) to ({r.n}, {r.m})"
            for r in steps.itertuples()
        ]
        return (steps.bias_before - steps.bias).set_axis(at)

    together, n_alone, m_alone = falls(known.query("n == m")), falls(known, "m"), falls(known, "n")
    route = "the decrease in the MLE's absolute bias, by quadrature, between rows of Tables 4–6 with"
    ledger.claim(
        "bias-falls",
        "The exact bias of the MLE nearly always shrinks as n grows. The exceptions are biases that have "
        "just changed sign. The paper says nothing about increasing m alone, which usually makes the bias "
        "larger.",
        rb.Effects(
            None,
            "The bias falls as n grows.",
            effects=n_alone,
            route=f"{route} the same m.",
            strict=True,
        ),
        rb.Effects(
            None,
            "The bias falls as n grows, if m grows with it.",
            effects=together,
            route=f"{route} n = m.",
            strict=True,
            caveat=f"Not every larger design is less biased. When m grows alone, the bias rises in "
            f"{(m_alone < 0).sum()} of {m_alone.size} steps, most of all at {m_alone.idxmin()}.",
        ),
        section="5",
        location=_DISCUSSION,
    )
    by_table = known.groupby("beta").bias.mean()
    ledger.claim(
        "least-bias",
        "The bias of the MLE is smallest at β = 0.5, not at β = 3.",
        rb.Effects(
            None,
            "The bias is least at β = 3, the setting of Table 6.",
            at=[f"against β = {beta:g}" for beta in by_table.index.drop(3.0)],
            effects=by_table.drop(3.0) - by_table[3.0],
            route="the MLE's exact absolute bias, averaged over the other table, minus its average over "
            "Table 6.",
            strict=True,
        ),
        section="5",
        location=_DISCUSSION,
    )


def _check_rankings(ledger: Ledger, known: pd.DataFrame) -> None:
    replications, cell = int(known.replications.min()), ["beta", *_ROW]
    larger = known.query("n > 5").merge(
        known.query("n == 5"), on=["beta", "s", "k", "m"], suffixes=("", "_5")
    )
    ledger.claim(
        "five-is-best",
        "The mean squared error falls as n grows, so n = 5 is the worst of the sizes tried.",
        rb.Effects(
            None,
            "The estimate is best at n = 5, where its mean squared error is least.",
            at=larger[cell],
            effects=larger.mle_mse - larger.mle_mse_5,
            error=np.hypot(larger.mle_mse_se, larger.mle_mse_se_5),
            route="the MLE's simulated mean squared error, minus that at n = 5 with the same m.",
            replications=replications,
        ),
        section="5",
        location=_DISCUSSION,
        consequence="The paper finds a sample of five strengths to be best, but larger samples give more "
        "accurate estimates.",
    )
    ledger.claim(
        "bayes-less-biased",
        "With the paper's own derivatives of the log prior, the Bayes estimator is more biased than the MLE "
        "in some cases.",
        rb.Effects(
            None,
            "In every case of Tables 4–6, the Bayes estimate is less biased than the MLE.",
            at=known[cell],
            effects=known.mle_bias.abs() - known.bayes_bias.abs(),
            error=known.mle_bias_se + known.bayes_bias_se,
            route="the MLE's simulated absolute bias, minus that of the Bayes estimate.",
            replications=replications,
        ),
        section="5",
        location=_DISCUSSION,
        consequence="The paper prefers the Bayes estimator for its smaller bias, but it is sometimes more "
        "biased than the maximum-likelihood estimator.",
    )
    ledger.claim(
        "bayes-better",
        "Which estimator has the smaller mean squared error depends on the setting.",
        rb.Effects(
            None,
            "The Bayes estimate is better than the MLE.",
            at=known[cell],
            effects=known.mle_mse - known.bayes_mse,
            error=known.mle_mse_se + known.bayes_mse_se,
            route="the MLE's simulated mean squared error, minus that of the Bayes estimator, in Tables 4–6.",
            replications=replications,
        ),
        section="7",
        consequence="Neither the Bayes estimator nor the maximum-likelihood estimator has the smaller mean "
        "squared error in every setting.",
        location="the last sentence of the conclusions",
    )


def _check_likeness(ledger: Ledger, unknown: pd.DataFrame) -> None:
    guesses = [guess for setting in SETTINGS.itertuples() for guess in _guesses(setting)]
    ledger.claim(
        "similar-when-unknown",
        "With an unknown baseline, the two estimates have errors of about the same size.",
        rb.Effects(
            None,
            "With an unknown baseline, the Bayes estimate and the MLE perform alike.",
            at=unknown[["baseline", *_ROW]],
            effects=np.log(1.5) - np.abs(np.log(unknown.error_ratio)),
            # The log of a half-normal median has standard error 1.17 / sqrt(count), and there are two.
            error=1.17 * np.sqrt(2 / unknown.bayes_usable),
            route="log 1.5, minus the absolute value of the log of the ratio of their median absolute "
            "errors, on the fits where Lindley's approximation exists.",
            replications=int(unknown.replications.min()),
        ),
        section="5",
        location=_DISCUSSION,
        assumptions=[
            *dict.fromkeys(guesses),
            "We call the two estimators alike if their median absolute errors are within a factor of 1.5.",
        ],
    )
