"""Table 11 and the figures: the breaking strengths of jute fibres."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import optimize

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.inference.goodness.distances import fit_tests
from relbook.inference.intervals.wald import wald
from relbook.papers.multicomponent import printed
from relbook.papers.multicomponent.orientations import exchanged

Fits = Mapping[str, rb.StressStrengthFit]

_ANALYSIS = """
    import relbook as rb
    from relbook.papers.multicomponent import jute, study
    x, y = (rb.datasets.load(name).times / 1000 for name in ("jute_10mm", "jute_20mm"))
    fits = {name: rb.fit_stress_strength(rb.GLFR, x, y, **case) for name, case in study.BASELINES.items()}
    jute.check(ledger, fits, x, y, *jute.p_values(x, y, seed=2018))
"""
_RESCALED = "The paper does not say how it transformed the data. We assume that it changed only their unit."


def beside(fits: Fits) -> pd.DataFrame:
    """Table 11, with the estimate and Wald interval rerun in the paper's orientation, then corrected."""

    def rerun(row: pd.Series) -> pd.Series:
        fit, system = fits[row.baseline], rb.OutOf(row.s, row.k)
        values = [*np.ravel(wald(fit.batch, exchanged(system))), system.reliability(*fit.laws)]
        return pd.Series(values, ["rerun", "rerun_low", "rerun_high", "corrected"])

    table = printed.table("jute")[["baseline", "s", "k", "mle", "low", "high"]]
    table = table.rename(columns={"mle": "printed", "low": "printed_low", "high": "printed_high"})
    return table.join(table.apply(rerun, axis=1))


def printed_loglik(strength: Array, stress: Array) -> float:
    """The log-likelihood of the printed six estimates, in whichever unit of the data suits them best."""
    row = printed.table("jute").query("baseline == 'separate'").iloc[0]

    def loss(log_unit: float) -> float:
        unit = np.exp(log_unit)
        laws = (
            rb.GLFR(row.a1 / unit, row.b1 / unit**2, row.alpha),
            rb.GLFR(row.a2 / unit, row.b2 / unit**2, row.beta),
        )
        return -laws[0].logpdf(strength).sum() - laws[1].logpdf(stress).sum()

    return -optimize.minimize_scalar(loss, bounds=(-5, 15)).fun


def p_values(strength: Array, stress: Array, seed: int) -> list[list[float]]:
    """Each sample's bootstrap p-value by the Kolmogorov-Smirnov test, and then by Anderson-Darling."""
    tests = [fit_tests(rb.fit(rb.GLFR, times), rng=seed) for times in (strength, stress)]
    return [[test.p_value for test in kind] for kind in zip(*tests, strict=True)]


@check_after(_ANALYSIS)
def check(
    ledger: Ledger,
    fits: Fits,
    strength: Array,
    stress: Array,
    p_values: Sequence[float],
    ad_p_values: Sequence[float] = (),
) -> None:
    table = beside(fits)
    ledger.claim(
        "table-11",
        "The printed reliabilities and intervals for the jute fibres do not follow from our fits.",
        rb.Cells(
            "table 11",
            "The estimated reliabilities and their Wald intervals.",
            at=[
                f"{row.baseline} baseline, R({row.s},{row.k}): {part}"
                for row in table.itertuples()
                for part in ("estimate", "lower limit", "upper limit")
            ],
            printed=table.filter(like="printed"),
            recomputed=table.filter(like="rerun"),
            unit=1e-4,
            route="maximum-likelihood fits, keeping the paper's exchange of strength and stress.",
        ),
        section="6",
        assumptions=[
            "The data are divided by 1000, which matters only with the known baseline.",
            "A parameter estimated as 0 is treated as known in the Wald interval.",
        ],
    )
    ledger.claim(
        "jute-estimates",
        "In every unit of measurement, the log-likelihood of the six printed estimates is well below the "
        "maximum.",
        rb.Cells(
            "table 11",
            "The log-likelihood of the printed estimates for separate baselines, and the maximum.",
            at=["in the unit that suits the printed estimates best"],
            printed=printed_loglik(strength, stress),
            recomputed=fits["separate"].loglik,
            unit=0.02,
            route="numerical maximisation. Both are expressed for the data divided by 1000.",
        ),
        section="6",
        assumptions=[_RESCALED],
    )
    known, factors = printed.table("jute").iloc[0], np.geomspace(1e-4, 30, 400)
    first, second = (rb.GLFR(1, 2, 1).logcdf(np.outer(factors, times)) for times in (strength, stress))
    ratios, stated = first.mean(axis=1) / second.mean(axis=1), known.beta / known.alpha
    ledger.claim(
        "jute-shapes",
        "With the known baseline, no unit of the data that we tried gives the printed ratio of β to α.",
        rb.Cells(
            "table 11",
            "The ratio of the estimates of β and α with the known baseline.",
            at=["in the unit that comes closest"],
            printed=stated,
            recomputed=np.clip(stated, ratios.min(), ratios.max()),
            unit=0.02,
            route="the estimates of equations 3.18 and 3.19, with the data divided by 400 numbers from 33 to "
            "ten million.",
        ),
        section="6",
        assumptions=[_RESCALED],
    )
    found = [*p_values, *ad_p_values]
    tests = [
        f"{test}, {length} mm" for test in ("Kolmogorov–Smirnov", "Anderson–Darling") for length in (10, 20)
    ]
    ledger.claim(
        "jute-fits",
        "When each sample has its own baseline, neither test rejects the GLFR distribution at the 1% level.",
        rb.Effects(
            None,
            "The GLFR distribution fits both samples.",
            at=tests[: len(found)],
            effects=np.subtract(found, 0.01),
            route="a bootstrap p-value that allows for estimation, minus 0.01.",
            caveat="This is only a failure to reject, with 30 fibres in each sample. The smallest p-value is "
            f"{min(found):.2f} ({tests[np.argmin(found)]}).",
        ),
        section="6",
        assumptions=[
            "The paper judges the fit by eye. We consider that a distribution fits a sample unless a test "
            "rejects it at the 1% level.",
            "Each sample has its own baseline, the most favourable of the paper's three cases.",
        ],
        location="the sentence before Table 11",
    )
    ledger.claim(
        "fitted-laws",
        "The figures are redrawn from their captions, as the scan has no images.",
        *(
            rb.Illustration(
                f"figure {number}",
                f"The distributions fitted with {baseline}.",
                "Redrawn over the empirical distribution functions.",
            )
            for number, baseline in enumerate(
                ("separate baselines", "a common baseline", "the known baseline"), 1
            )
        ),
        section="6",
    )
