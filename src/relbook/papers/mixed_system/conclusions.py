"""The paper's conclusions, against the rerun and against its own tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

import relbook as rb
from relbook.claims.ledger import Ledger
from relbook.papers.mixed_system.fitting import POSITIONS

SETTINGS = [
    "The paper gives no grid of times for its IMSE. We take t = 1.1, 1.2, …, 3.",
    "Each replication has one Pareto and one Rayleigh sample, each of size n, which serve both stages.",
    POSITIONS,
]
_NAMES = {"MLE": "maximum likelihood", "MOM": "the method of moments", "WH": "White's method"}
_METHODS = list(_NAMES)
SYMBOLS = {"shape": "θ₁", "theta": "θ₂"}


def check_rankings(ledger: Ledger, table: pd.DataFrame, replications: int) -> None:
    """``table`` has each cell and method's printed and recomputed IMSE."""
    wide = table.rename(columns=SYMBOLS).pivot(index=["n", *SYMBOLS.values()], columns="method")

    def beats(better: str, worse: str, sizes: Sequence[int] = (20, 40, 60, 80, 100)) -> rb.Effects:
        rows = wide.loc[list(sizes)]
        return rb.Effects(
            None,
            f"{better} has a smaller IMSE than {worse} at n = {', '.join(map(str, sizes))}.",
            effects=rows.imse[worse] - rows.imse[better],
            error=np.hypot(rows.imse_se[worse], rows.imse_se[better]),
            route=f"the IMSE of {_NAMES[worse]} minus that of {_NAMES[better]}, in our simulation.",
            replications=replications,
        )

    ledger.claim(
        "moments-best",
        "The paper ranks the method of moments first, and recommends it. In our simulation it ranks last.",
        beats("MOM", "MLE"),
        beats("MOM", "WH"),
        section="7.1",
        assumptions=SETTINGS,
        consequence="Maximum likelihood, not the method of moments, is the most accurate method in our "
        "simulation.",
        location="conclusion 1 and recommendation 1",
    )
    ledger.claim(
        "white-best-at-20",
        "The paper ranks White's method first at n = 20, and the method of moments first at the larger "
        "sample sizes. In our simulation, maximum likelihood is better than both.",
        beats("WH", "MLE", [20]),
        beats("MOM", "MLE", [40, 60, 80, 100]),
        section="7.1",
        assumptions=SETTINGS,
        consequence="In our simulation, maximum likelihood is the best method at every sample size, "
        "including n = 20, where the paper prefers White's method.",
        location="conclusion 2",
    )
    ledger.claim(
        "mle-worst",
        "The paper finds maximum likelihood to be the least efficient method. In our simulation it is the "
        "most efficient.",
        beats("WH", "MLE"),
        beats("MOM", "MLE"),
        section="7.1",
        assumptions=SETTINGS,
        consequence="The paper ranks maximum likelihood last of its three methods, but our simulation ranks "
        "it first.",
        location="conclusion 3",
    )
    printed_best = wide.printed.loc[[80]].idxmin(axis=1)
    ledger.claim(
        "moments-best-at-80",
        "The paper ranks the method of moments first in every model at n = 80. Neither our simulation nor "
        "the paper's own Table 4 supports this.",
        beats("MOM", "MLE", [80]),
        rb.Cases(
            None,
            "At n = 80, the method of moments is best in every model.",
            at=printed_best.index.to_frame(),
            stated="MOM",
            found=printed_best,
            route="the smallest printed entry in each row of Table 4.",
        ),
        section="7.1",
        assumptions=SETTINGS,
        consequence="At a sample size of 80, our simulation favours maximum likelihood, not the method of "
        "moments.",
        location="conclusion 4",
    )


def check_descriptions(ledger: Ledger, stated: pd.DataFrame) -> None:
    """Whether the paper's words describe its own tables, which ``stated`` holds."""
    caveat = (
        "This shows only that the text agrees with the printed tables, which our simulation does not "
        "reproduce."
    )
    stated = stated.assign(least=stated[_METHODS].min(axis=1), winner=stated[_METHODS].idxmin(axis=1))
    smallest, named = stated.loc[stated.groupby("table").least.idxmin()], stated[stated.singled_out == 1]
    ledger.claim(
        "best-column",
        "The column headed Best names the method with the smallest entry in every row but one. In that row, "
        "the scan may have misread a digit.",
        rb.Cases(
            None,
            "The Best column names the method with the smallest IMSE in its row.",
            at=stated[["table", *SYMBOLS]].rename(columns=SYMBOLS),
            stated=stated.best,
            found=[" and ".join(m for m in _METHODS if row[m] == row.least) for _, row in stated.iterrows()],
            route="the smallest printed entry in each row.",
            scan=True,
        ),
        section="6.1",
        location="the last column of Tables 1–5",
    )
    ledger.claim(
        "singled-out",
        "The sentence under each table names the model and method with that table's smallest entry.",
        rb.Cases(
            None,
            "Each table has one preferred model and method.",
            at=named[["table"]],
            stated=_entries(named, named.best),
            found=_entries(smallest, smallest.winner),
            route="the smallest printed entry of each table.",
            caveat=caveat,
        ),
        section="6.1",
        location="the sentence under each of Tables 1–5",
    )
    overall = smallest.loc[smallest.least.idxmin()]
    ledger.claim(
        "smallest-printed-entries",
        "Conclusions 2 and 4 describe the printed tables correctly, if they refer to the single smallest "
        "entry of a table.",
        rb.Cases(
            None,
            "White's method is best at n = 20, and the method of moments is best at the other sizes.",
            at=smallest[["n"]],
            stated=["WH" if n == 20 else "MOM" for n in smallest.n],
            found=smallest.winner,
            route="the method with the smallest printed entry of each table.",
            caveat=caveat,
        ),
        rb.Cases(
            None,
            "The method of moments at n = 80 is the best of all.",
            at="all five tables",
            stated="MOM at n = 80",
            found=[f"{overall.winner} at n = {overall.n}"],
            route="the smallest printed entry of all.",
            caveat=caveat,
        ),
        section="7.1",
        assumptions=[
            "A method is called best when it has the one smallest entry, not when it wins most rows."
        ],
        location=[
            "conclusion 2",
            "conclusion 4",
        ],
    )


def _entries(rows: pd.DataFrame, methods: pd.Series) -> list[str]:
    return [
        f"{method} at θ₁ = {shape:g}, θ₂ = {theta:g}"
        for method, shape, theta in zip(methods, rows["shape"], rows.theta, strict=True)
    ]
