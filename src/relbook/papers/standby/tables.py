"""Tables 1-3 and the conclusions drawn from them, beside the rerun."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtr

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.checking import joint_error, published
from relbook.papers.standby import printed, study
from relbook.papers.standby.derivations import by_events

_MEASURES = {1: ["mean", "bias"], 2: ["mse", "re"], 3: ["length", "coverage"]}
_ESTIMATORS = ["mle", "lindley1", "lindley2", "lindley3"]
_TABLES = {
    1: "the means and biases of the estimates",
    2: "the MSEs, and their ratios to the MLE's",
    3: "the lengths and coverages of the intervals",
}
_NAMES = {
    "mle": "MLE",
    "wald": "asymptotic",
    "mse": "MSE",
    "re": "relative MSE",
    **{f"lindley{k}": f"prior {k}" for k in study.PRIORS},
}
_DESIGN = [
    study.TWO_SUBSYSTEMS,
    "The paper's lists of removals do not add up to 10 failures among 30. We follow its verbal "
    "description: all 20 units are removed at the last failure (r1), all at the first (r2), or two at "
    "each failure (r3). In a pair of schemes, the first is for the strengths and the second for the "
    "stresses.",
    "The text gives both subsystems the same shapes, but its second and third settings do not. We follow the "
    "settings, and estimate four shapes.",
]
_BOOTSTRAP = (
    "The paper calls its bootstrap nonparametric, but its steps draw from GLFR distributions, and it gives "
    f"no number of samples. We draw {study.DRAWS} samples from the fitted distributions, and refit each."
)
_SETTINGS = (
    "Settings A, B and C are the three sets of parameters in step 1 of the paper's simulation algorithm."
)
_DISCUSSION = "the paragraph after step 7 of the simulation algorithm"
_LINES = """
import relbook as rb
from relbook.papers.standby import study, tables
runs = rb.simulate(study.paper_experiment, study.cells(), 1000, seed=2020, summarise=study.summarise)
longer = rb.simulate(study.paper_experiment, study.CLOSER_LOOK, 5000, seed=2021, summarise=study.summarise)
tables.check_tables(ledger, tables.beside(study.summaries(runs)), replications=1000)
tables.check_conclusions(ledger, runs, study.summaries(longer), replications=1000)
"""


def beside(summaries: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Every printed summary, with its rerun in the paper's orientation and in the corrected one."""
    cells = (
        published("standby", "study")
        .set_index(study.DESIGN)
        .filter(like="_")
        .stack()
        .rename("printed")
        .reset_index()
    )
    cells[["estimator", "measure"]] = cells.pop("level_3").str.split("_", expand=True)
    keys = [*study.DESIGN, "estimator"]
    for orientation, name in zip(study.ORIENTATIONS, ("rerun", "corrected"), strict=True):
        summary = summaries[orientation].set_index(keys).stack()
        for suffix in ("", "_se"):
            cells[name + suffix] = summary[
                pd.MultiIndex.from_frame(cells[keys].assign(m=cells.measure + suffix))
            ].to_numpy()
    cells["table"] = cells.measure.map(
        {m: number for number, measures in _MEASURES.items() for m in measures}
    )
    return cells[["table", *keys, "measure", "printed", "rerun", "rerun_se", "corrected", "corrected_se"]]


def inferred_recipes() -> pd.DataFrame:
    """Simple rules that give the printed summaries from other printed numbers."""
    table = published("standby", "study")
    means, biases, mses = (
        table[[f"{e}_{m}" for e in _ESTIMATORS]].to_numpy() for m in ("mean", "bias", "mse")
    )
    a1, a2, b1, b2 = np.transpose([study.SETTINGS[setting][2:] for setting in table.setting])
    half = table.wald_length / 2
    rules = [
        (
            "true R",
            "eq 4 with α₂ + β₁ as its last denominator",
            table.truth - b1 / (a1 + b1) - b2 / (a2 + b2) * a1 / (a2 + b1),
            1e-3,
        ),
        ("bias", "(estimate − R) / 2", biases - (means - table[["truth"]].to_numpy()) / 2, 2e-4),
        ("MSE", "bias²", mses - biases**2, 1e-4),
        (
            "Wald coverage",
            "1 − [Φ(R̂ + length/2) − Φ(R̂ − length/2)]",
            table.wald_coverage - 1 + ndtr(table.mle_mean + half) - ndtr(table.mle_mean - half),
            2e-4,
        ),
    ]
    rows = [
        (name, rule, within, int(np.sum(np.abs(gaps) <= within + 1e-12)), np.size(gaps))
        for name, rule, gaps, within in rules
    ]
    return pd.DataFrame(rows, columns=["printed", "rule", "within", "matching", "cells"])


def _labels(rows: pd.DataFrame, *more: str) -> list[str]:
    """Each row's cell of the design, and then its entries in ``more`` columns."""
    cells = "setting " + rows.setting + " (" + rows.strength_scheme + ", " + rows.stress_scheme + ")"
    return [
        ", ".join(_NAMES.get(part, part) for part in row)
        for row in zip(cells, *map(rows.get, more), strict=True)
    ]


@check_after(_LINES)
def check_tables(ledger: Ledger, cells: pd.DataFrame, replications: int) -> None:
    for number, rows in cells.groupby("table"):
        ledger.claim(
            f"table-{number}",
            f"We reran {_TABLES[number]}, with equation 4 as printed and its correct derivatives.",
            rb.Cells(
                f"table {number}",
                f"Table {number}: {_TABLES[number]}",
                at=_labels(rows, "estimator", "measure"),
                printed=rows.printed,
                recomputed=rows.rerun,
                unit=1e-4,
                error=joint_error(rows.rerun_se, replications, 1000),
                replications=replications,
                route="a rerun of the paper's algorithm.",
                reading="" if number == 2 else "We restore one decimal point that the scan has lost.",
            ),
            section="3",
            notation=_SETTINGS,
            assumptions=[*_DESIGN, _BOOTSTRAP] if number == 3 else _DESIGN,
        )
    shapes = [setting[2:] for setting in study.SETTINGS.values()]
    ledger.claim(
        "true-values",
        "At the second and third settings, Table 1's true values are neither the reliability nor equation "
        "4 as printed. They match that equation with α₂ + β₁ as its last denominator (our inference).",
        rb.Cases(
            "table 1",
            "The true reliabilities are as Table 1 gives them.",
            at=[f"setting {name}, shapes {each}" for name, each in zip(study.SETTINGS, shapes, strict=True)],
            stated=published("standby", "study").groupby("setting").truth.first(),
            found=[round(by_events(*each), 3) for each in shapes],
            correction="They are those of the corrected equation 4.",
            corrected=[round(printed.RELIABILITY(alpha=s[:2], beta=s[2:], N=2), 3) for s in shapes],
            route="quadrature, to three decimals.",
        ),
        section="3",
        consequence="At the second and third parameter settings, the printed biases are measured from an "
        "incorrect true reliability.",
    )


@check_after(_LINES)
def check_conclusions(
    ledger: Ledger, runs: pd.DataFrame, closer_look: dict[str, pd.DataFrame], replications: int
) -> None:
    """``runs`` is as for ``study.summaries``, and ``closer_look`` summarises a longer run of some cells."""
    summary, longer = _stacked(study.summaries(runs)), _stacked(closer_look)
    claim = partial(ledger.claim, section="3", assumptions=_DESIGN, location=_DISCUSSION, notation=_SETTINGS)
    claim(
        "bayes-less-biased",
        "The paper concludes that the Bayes estimators are less biased than the MLE. Where the means of the "
        "priors are far from the true shapes, the Bayes estimators are clearly more biased.",
        _less_biased(
            "Each Bayes estimate is less biased than the MLE.",
            summary,
            [(name, "mle") for name in _ESTIMATORS[1:]],
            replications,
        ),
        consequence="The Bayes estimators are not always less biased than the maximum-likelihood estimator, "
        "contrary to the paper's main conclusion on point estimates.",
    )
    claim(
        "prior-3-least-biased",
        "The paper concludes that prior 3 gives the smallest bias. It is the most informative of the three "
        "priors, and at the second setting it gives the largest bias.",
        _less_biased(
            "Prior 3 gives less bias than priors 1 and 2.",
            summary,
            [("lindley3", name) for name in _ESTIMATORS[1:3]],
            replications,
        ),
        consequence="Prior 3, the most informative of the paper's three priors, does not always give the "
        "smallest bias.",
    )
    bayes = longer[longer.estimator.isin(_ESTIMATORS[1:])]
    extremes = bayes.loc[[bayes.re.idxmin(), bayes.re.idxmax()]].assign(
        leader=["Bayes is better", "the MLE is better"]
    )
    claim(
        "either-may-win",
        "As the paper says, either estimator can have the smaller mean squared error, although it is "
        "usually the Bayes estimator.",
        rb.Effects(
            None,
            "The Bayes estimate has the smaller MSE in some cases, and the MLE in others.",
            at=_labels(extremes, "formula", "estimator", "leader"),
            effects=(extremes.re - 1) * [-1, 1],
            error=extremes.re_se,
            strict=True,
            replications=replications,
            route="the distance of the ratio of the MSEs from 1, where that ratio is smallest and largest "
            "in a separate, longer simulation.",
        ),
    )
    claim(
        "wald-is-better",
        "The paper concludes that the asymptotic interval is shorter than the bootstrap interval, and that "
        "its coverage is closer to 95%. In our simulation the lengths are nearly equal, and the coverage of "
        "the bootstrap interval is closer to 95%.",
        _wald_is_better(summary, replications),
        assumptions=[*_DESIGN, _BOOTSTRAP],
        consequence="The paper prefers the asymptotic confidence interval, but our simulation favours the "
        "bootstrap interval.",
    )


def _stacked(summaries: dict[str, pd.DataFrame]) -> pd.DataFrame:
    parts = [
        summaries["paper"].assign(formula="R as printed"),
        summaries["corrected"].assign(formula="R corrected"),
    ]
    return pd.concat(parts, ignore_index=True)


def _less_biased(
    statement: str, summary: pd.DataFrame, pairs: list[tuple[str, str]], replications: int
) -> rb.Effects:
    """That the first estimator of each pair has the smaller bias, in every cell."""
    better, worse = (
        pd.concat([summary[summary.estimator == name] for name in names], ignore_index=True)
        for names in zip(*pairs, strict=True)
    )
    against = "against " + worse.estimator.map(_NAMES)
    return rb.Effects(
        None,
        statement,
        at=_labels(better.assign(against=against), "formula", "estimator", "against"),
        effects=worse.bias.abs() - better.bias.abs(),
        error=worse.bias_se + better.bias_se,
        replications=replications,
        route="the difference between the two absolute biases in our simulation. Its standard error is at "
        "most the sum of their standard errors.",
    )


def _wald_is_better(summary: pd.DataFrame, replications: int) -> rb.Effects:
    wald, bootstrap = (
        summary[summary.estimator == name].groupby("formula") for name in ("wald", "bootstrap")
    )
    length = bootstrap.length.mean()

    def pooled_error(measure: str) -> pd.Series:
        return wald[f"{measure}_gap_se"].agg(np.linalg.norm) / wald.size()

    return rb.Effects(
        None,
        "The asymptotic interval is the shorter, and its coverage is the closer to 95%.",
        at=[f"{measure}, {formula}" for measure in ("length", "coverage") for formula in length.index],
        effects=np.r_[
            length - wald.length.mean(),
            (bootstrap.coverage.mean() - 0.95).abs() - (wald.coverage.mean() - 0.95).abs(),
        ],
        # All cells draw their bootstrap refits from the same pools, whose own error does not average out.
        error=np.r_[
            np.hypot(pooled_error("length"), length / np.sqrt(2 * study.POOL)), pooled_error("coverage")
        ],
        strict=True,
        replications=replications,
        route="the advantage of the asymptotic interval on the same samples, averaged over the 18 cells "
        "of our simulation.",
    )
