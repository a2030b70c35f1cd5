"""Tables 4 and 5: the failure times of two types of electrical insulation."""

import numpy as np
import pandas as pd
from scipy import stats

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.inference.goodness.distances import FitTest
from relbook.inference.intervals.wald import wald
from relbook.papers.checking import published
from relbook.papers.standby.study import PRIORS, SYSTEM, TWO_SUBSYSTEMS

# The paper does not say how it censored the data. These adapt its three schemes to 10 failures of 12.
SCHEMES = {"r1": (0,) * 9 + (2,), "r2": (2,) + (0,) * 9, "r3": (0, 0, 0, 1, 0, 0, 1, 0, 0, 0)}
_COLUMNS = ["mle", "lindley1", "lindley2", "lindley3", "low", "high"]
_HEADINGS = ["MLE", "prior 1", "prior 2", "prior 3", "lower limit", "upper limit"]
_TYPES = ["first type, Z", "second type, Y"]


def fit_tests(common: rb.StressStrengthFit, samples: list[rb.Sample], tests: list[FitTest]) -> pd.DataFrame:
    """Table 4 beside the Kolmogorov-Smirnov test, and beside Pearson's on six equally likely cells."""
    counts = [
        np.histogram(law.cdf(s.times), 6, (0, 1))[0] for law, s in zip(common.laws, samples, strict=True)
    ]
    pearson = stats.chisquare(counts, ddof=3, axis=1)
    return published("standby", "fit_test").assign(
        ks=[t.statistic for t in tests],
        ks_p=[t.p_value for t in tests],
        failed_refits=[t.failed for t in tests],
        pearson=pearson.statistic,
        pearson_p=pearson.pvalue,
    )


def censored(common: rb.StressStrengthFit, samples: list[rb.Sample], seed: int) -> pd.DataFrame:
    """Table 5 beside estimates from censored copies of the data, at the joint fit's baseline."""
    rng, rows = np.random.default_rng(seed), []
    known = {name: common.params[name] for name in ("a", "b")}
    for row in published("standby", "insulation").to_dict("records"):
        schemes = {name: row[name] for name in ("strength_scheme", "stress_scheme")}
        z, y = (
            rb.Progressive(SCHEMES[name]).censor(s, rng)
            for name, s in zip(schemes.values(), samples, strict=True)
        )
        rows.append(schemes | {"version": "printed"} | {name: row[name] for name in _COLUMNS})
        for version, pair in (("rerun", (y, z)), ("corrected", (z, y))):
            fit = rb.fit_stress_strength(rb.GLFR, *pair, fixed=known)
            mle, low, high = np.ravel(wald(fit.batch, SYSTEM.reliability))
            values = [
                mle,
                *(rb.lindley(fit, SYSTEM.reliability, prior) for prior in PRIORS.values()),
                low,
                high,
            ]
            rows.append(schemes | {"version": version} | dict(zip(_COLUMNS, values, strict=True)))
    return pd.DataFrame(rows)


@check_after("""
    import relbook as rb
    from relbook.papers.standby import insulation
    samples = [rb.datasets.load("insulation_1"), rb.datasets.load("insulation_2")]
    common = rb.fit_stress_strength(rb.GLFR, *samples, shared=["a", "b"])
    tests = insulation.fit_tests(common, samples, [rb.ks_test(rb.fit(rb.GLFR, s), rng=1) for s in samples])
    insulation.check(ledger, tests, insulation.censored(common, samples, seed=1))
""")
def check(ledger: Ledger, tests: pd.DataFrame, estimates: pd.DataFrame) -> None:
    ledger.claim(
        "table-4",
        "Table 4 is presented as a Kolmogorov–Smirnov test. Its statistics, 1 and 5, do not match that "
        "test's distances, which cannot exceed 1.",
        rb.Cells(
            "table 4",
            "Table 4: the statistics, as Kolmogorov–Smirnov distances",
            at=_TYPES,
            printed=tests.statistic,
            recomputed=tests.ks,
            unit=1,
            route="the distance from each sample to its own fitted GLFR distribution.",
        ),
        section="4",
    )
    ledger.claim(
        "table-4-pearson",
        "The statistics and p-values of Table 4 are those of Pearson's χ² test (our inference).",
        rb.Cells(
            "table 4",
            "Table 4, as Pearson's test",
            at=_TYPES,
            printed=tests[["statistic", "p_value"]].rename(columns={"p_value": "p-value"}),
            recomputed=tests[["pearson", "pearson_p"]],
            unit=1e-3,
            route="SciPy's χ² test.",
        ),
        section="4",
        assumptions=[
            "The test is Pearson's, on six equally probable classes with two degrees of freedom.",
            "The distributions tested are those of the joint fit, with a and b common to both samples.",
        ],
    )
    stated, rerun = (estimates[estimates.version == version] for version in ("printed", "rerun"))
    ledger.claim(
        "table-5",
        "The paper's censoring schemes are for 30 units, but each sample has 12, and the paper does not say "
        "how it censored them. Our guess does not reproduce Table 5, and all our intervals are wider than "
        "the printed ones.",
        rb.Cells(
            "table 5",
            "Table 5: the estimates and the asymptotic interval",
            at="(" + stated.strength_scheme + ", " + stated.stress_scheme + ")",
            printed=stated[_COLUMNS].set_axis(_HEADINGS, axis=1),
            recomputed=rerun[_COLUMNS],
            unit=1e-4,
            error=rerun[_COLUMNS].std(),
            route="censoring the data, with equation 4 as printed. The error is the spread over the six "
            "rows, which differ only in the units removed.",
        ),
        section="4",
        assumptions=[
            "We keep 10 failures of 12, and remove two units at the end (r1), at the start (r2), or one at "
            "each of the fourth and seventh failures (r3). The units removed are drawn at random.",
            "The paper gives no a or b. We estimate them from the two complete samples, and then treat "
            "them as known.",
            f"{TWO_SUBSYSTEMS} Both have the first type as strength and the second as stress.",
        ],
        notation="A pair such as (r1, r2) gives the paper's censoring schemes for the strength and for the "
        "stress.",
    )
    ledger.claim(
        "insulation-fits",
        "As the paper says, a Kolmogorov–Smirnov test does not reject the GLFR distribution for either type "
        "of insulation.",
        rb.Effects(
            None,
            "The GLFR distribution is not rejected at the 5% level.",
            at=_TYPES,
            effects=tests.ks_p - 0.05,
            route="the p-value minus 0.05. The p-value comes from a bootstrap that allows for the fitted "
            "parameters.",
            caveat="This is only a failure to reject. With twelve units, many other distributions would "
            "also pass.",
        ),
        section="4",
        location="the second paragraph of the application, which discusses Table 4",
    )
