"""Reading a hazard's shape from a TTT plot: the thesis's rules, and a study of the library's test."""

from typing import Any

import numpy as np

import relbook as rb
from relbook.ageing.shape import trend
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, shape_in_words
from relbook.papers.bathtub.ttt import printed
from relbook.papers.bathtub.ttt.transform import G_IS_THE_SQUARE, SAMPLE, same, square

_RULES = {
    "concave": "increasing",
    "convex": "decreasing",
    "convex then concave": "bathtub",
    "concave then convex": "upside-down",
}
_RESTATED = _RULES | {"convex then concave": "upside-down", "concave then convex": "bathtub"}


def _curvature(law: rb.Law) -> str:
    p = np.linspace(0.001, 0.999, 400)
    slopes = np.log(np.diff(rb.ttt(law, p)))
    pattern = trend(lambda t: np.interp(t, p[1:], slopes), p[1:], 1e-6).pattern
    return " then ".join({"I": "convex", "D": "concave"}[letter] for letter in pattern)


def _plotted(r: int, g: Any = same) -> float:
    return rb.sample_ttt(SAMPLE, g)[1][r]


@check
def check_reading(ledger: Ledger) -> None:
    laws = [rb.Weibull(2, 1), rb.Weibull(0.6, 1), rb.GXE(0.3, 0.1), rb.LogNormal(0, 0.8)]
    curves = [_curvature(law) for law in laws]
    tried: dict[str, Any] = {
        "at": [f"{law}, whose curve is {curve}" for law, curve in zip(laws, curves, strict=True)],
        "found": [shape_in_words(law) for law in laws],
        "route": ON_A_GRID,
    }
    ledger.claim(
        "ttt-shapes",
        "The four rules for reading a scaled TTT curve are right.",
        rb.Cases(
            None,
            "A concave curve means an increasing hazard, and a convex one a decreasing hazard. Convex then "
            "concave means a bathtub, and concave then convex an upside-down one.",
            stated=[_RULES[curve] for curve in curves],
            **tried,
        ),
        section="6.3",
        location="the bulleted list before Figure 6.1",
    )
    ledger.claim(
        "ttt-shapes-restated",
        "Section 6.7 exchanges the rules for a bathtub and an upside-down bathtub. Section 6.3 is right.",
        rb.Cases(
            None,
            "Concave means an increasing hazard and convex a decreasing one. Concave then convex means a "
            "bathtub, and convex then concave an upside-down one.",
            stated=[_RESTATED[curve] for curve in curves],
            correction="Convex then concave means a bathtub, and concave then convex an upside-down one.",
            corrected=[_RULES[curve] for curve in curves],
            **tried,
        ),
        section="6.7",
        location="the last sentence of the first paragraph",
    )
    by_library: dict[str, Any] = {
        "reference": _plotted,
        "route": "the library's plot, which adds up the area under the sample's survival curve.",
        "scan": True,
        "reading": "The scan sums the denominator to r, whereas section 6.3 divides by the total of all n.",
    }
    ledger.claim(
        "ttt-plot-formula",
        "The sum in the denominator should run to n. With r as its upper limit, the plot would fall from n "
        "to 1 instead of rising from 0 to 1. This is a possible scan error.",
        rb.Equation(None, printed.PLOT, cases=rb.grid(X=SAMPLE, n=5, r=[2, 4]), **by_library),
        rb.Equation(None, printed.PLOT_OF_G, cases=rb.grid(X=SAMPLE, g=square, n=5, r=[2, 4]), **by_library),
        section="6.7",
        location=["the formula in the first paragraph", "the formula in the second paragraph"],
    )
    lives = rb.datasets.load("aarset").times
    ledger.claim(
        "aarset-bathtub",
        "The TTT test finds a bathtub hazard in the Aarset lifetimes, and also in their squares.",
        rb.Cases(
            None,
            "The Aarset data show a bathtub hazard, and still do after a convex transformation.",
            at=["the 50 lifetimes", "their squares"],
            stated="bathtub",
            found=[rb.read_ttt(values).shape for values in (lives, lives**2)],
            route="the library's test, which needs an early decrease and a late increase at the 5% level.",
        ),
        section="6.7",
        location="the discussion of Figure 6.3",
        assumptions=[G_IS_THE_SQUARE],
    )
    redrawn = "Redrawn under “A function of the life”, with {}."
    simulated = redrawn.format("our own samples and the exact curves")
    ledger.claim(
        "ttt-figures",
        "The scan has no images, so these are redrawn from their captions.",
        rb.Illustration("figure 6.1", "The four shapes of a TTT curve.", "Redrawn under “The slope”."),
        rb.Illustration("figure 6.2", "TTT plots of exponential data and their squares.", simulated),
        rb.Illustration("figure 6.3", "TTT plots of the Aarset data.", redrawn.format("g = x² and √x")),
        rb.Illustration("figure 6.4", "TTT plots of Weibull data, before and after g.", simulated),
        section="6.3",
    )


READING_LAWS = {
    "exponential": rb.Exponential(1),
    "Weibull, shape 2": rb.Weibull(2, 1),
    "Weibull, shape 0.6": rb.Weibull(0.6, 1),
    "deep bathtub": rb.ExponentiatedWeibull(8, 1, 0.06),
    "lognormal, sigma 0.8": rb.LogNormal(0, 0.8),
}


def reading_experiment(
    size: int, rng: np.random.Generator, law: str, n: int, censored: float
) -> dict[str, Any]:
    lives, stop = READING_LAWS[law].rvs((size, n), rng), READING_LAWS[law].isf(censored)
    return {
        "reading": np.array(
            [rb.read_ttt(rb.Sample(np.minimum(row, stop), row < stop)).shape for row in lives]
        )
    }


def reading_cells() -> list[dict[str, Any]]:
    null = [
        {"law": "exponential", "n": n, "censored": share}
        for n, share in ((20, 0), (50, 0), (200, 0), (50, 0.3))
    ]
    return null + [{"law": law, "n": 100, "censored": 0} for law in list(READING_LAWS)[1:]]
