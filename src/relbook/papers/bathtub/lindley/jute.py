"""The analysis of the jute fibres: Tables 5.17 and 5.18, and what the thesis concludes from them."""

from functools import partial

import numpy as np
import pandas as pd

import relbook as rb
from relbook.claims.checks import check, check_after
from relbook.claims.ledger import Ledger
from relbook.display import GREEK
from relbook.inference.goodness.distances import distances, fit_tests
from relbook.inference.intervals.wald import wald
from relbook.papers.bathtub import data_tables
from relbook.papers.bathtub.lindley import printed
from relbook.papers.bathtub.lindley.derivations import INDICES, QUADRATURE
from relbook.papers.bathtub.lindley.model import (
    FAMILIES,
    ONE,
    by_quadrature,
    corrected_reliability,
    fourfold_sum,
    laws,
    printed_reliability,
    symbols,
)
from relbook.papers.checking import published

Fits = dict[int, rb.StressStrengthFit]

POINTS = published("bathtub", "lindley_jute_estimates").to_dict("records")  # the printed estimates
_CASES = ["case 1", "case 2"]
_FIBRES = {"jute_10mm": "10 mm", "jute_20mm": "20 mm"}
_QUANTITIES = GREEK | {"ks": "K-S", "p": "K-S p", "ad": "A-D"}
_ESTIMATES = "the two paragraphs before table 5.17"
_SUMMARY = "the first paragraph of the summary, after table 5.18"
_SYSTEMS = "the last paragraph of the summary, after table 5.18"
_DRAWS = 1999  # puts the least p-value, near 0.03, over four standard errors from both 0.01 and 0.05


def _single_fit(family: str, times: np.ndarray) -> dict[str, float]:
    fit = rb.fit(family, times)
    ks, p = data_tables.nominal_ks(fit.law, times)
    return fit.params | {"ks": ks, "p": p, "ad": distances(fit.law, rb.Sample(times[None]))[1, 0]}


def jute_tables(fits: Fits) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Tables 5.17 and 5.18, and the printed R, beside their recomputation."""
    singles = []
    stated = data_tables.printed_rows("fits").query("table == '5.17' and quantity != 'ad_p'")
    for (family, data), rows in stated.groupby(["family", "data"], sort=False):
        times = rb.datasets.load(data).times
        versions = {"recomputed": times, "with_16.40": np.where(times == 163.40, 16.40, times)}
        singles.append(
            rows.assign(**{k: rows.quantity.map(_single_fit(family, v)) for k, v in versions.items()})
        )
    joint = published("bathtub", "lindley_jute").rename(
        columns={k: f"printed_{k}" for k in ("value", "low", "high")}
    )
    results = []
    for row in joint.itertuples():
        quantity = partial(fourfold_sum, rb.OutOf(row.s, row.k))
        results.append(
            [quantity(*laws(**POINTS[row.case - 1])), *np.ravel(wald(fits[row.case].batch, quantity))]
        )
    return pd.concat(singles), joint.join(
        pd.DataFrame(results, columns=["at_printed_estimates", "value", "low", "high"])
    )


def _fit_labels(rows: pd.DataFrame) -> list[str]:
    return [f"{rb.families[row.family].title}, {_FIBRES[row.data]}" for row in rows.itertuples()]


def _system_labels(rows: pd.DataFrame) -> list[str]:
    return [f"case {row.case}, {row.s} out of {row.k}" for row in rows.itertuples()]


@check
def check_ad_p_values(ledger: Ledger, seed: int) -> None:
    """With known parameters, the statistic has the same null distribution for every continuous model."""
    law, draws = rb.Exponential(1), 50_000
    null = distances(law, rb.Sample(law.rvs((draws, 30), seed)))[1]
    rows = data_tables.printed_rows("fits").query("table == '5.17'")
    statistics, p_values = (rows[rows.quantity == name] for name in ("ad", "ad_p"))
    shares = (null[:, None] >= statistics.printed.to_numpy()).mean(axis=0)
    ledger.claim(
        "table-5.17-ad-p-values",
        "The Anderson–Darling p-values are the nominal p-values of the printed statistics.",
        rb.Cells(
            "table 5.17",
            "Table 5.17: the A-D p-values",
            at=_fit_labels(p_values),
            printed=p_values.printed,
            recomputed=shares,
            unit=1e-4,
            error=np.sqrt(shares * (1 - shares) / draws),
            route=f"{draws:,} simulated samples of 30 from a fully specified distribution.",
            caveat="A nominal p-value assumes that the parameters are known. Here they were estimated from "
            "the same data, so the p-values are far too large.",
        ),
        section="5.5",
    )


@check_after("""
    import relbook as rb
    from relbook.papers.bathtub.lindley import FAMILIES, jute
    fibres = rb.datasets.load("jute_10mm"), rb.datasets.load("jute_20mm")
    fits = {case: rb.fit_stress_strength(pair, *fibres, shared=["alpha"]) for case, pair in FAMILIES.items()}
    jute.check_jute(ledger, fits, *jute.jute_tables(fits))
""")
def check_jute(ledger: Ledger, fits: Fits, singles: pd.DataFrame, joint: pd.DataFrame) -> None:
    _check_single_fits(ledger, singles)
    _check_joint_fits(ledger, fits, joint)
    _check_reliability(ledger, fits, joint[joint.k == 1])
    _check_readings(ledger, joint)
    _check_goodness(ledger, singles)


def _check_single_fits(ledger: Ledger, singles: pd.DataFrame) -> None:
    for (family, data), rows in singles.groupby(["family", "data"], sort=False):
        altered, law = (family, data) == ("power_lindley", "jute_10mm"), rb.families[family].title
        outcome = "is not the maximum, whose β is in the thousands" if family == "tpgl" else "is the maximum"
        ledger.claim(
            f"table-5.17-{family}-{data}".replace("_", "-"),
            f"The printed {law} fit to the {_FIBRES[data]} fibres {outcome}"
            f"{' once one datum is altered' * altered}.",
            rb.Cells(
                "table 5.17",
                f"Table 5.17: the {law} fit to the {_FIBRES[data]} fibres",
                at=rows.quantity.map(_QUANTITIES),
                printed=rows.printed,
                recomputed=rows["with_16.40" if altered else "recomputed"],
                unit=2 * rows.unit + 0.002 * rows.printed,
                route="the library's fit, within one printed digit and a further 0.1% for the optimiser.",
            ),
            section="5.5",
            assumptions=["The strength listed as 163.40 was entered as 16.40. This is our inference."]
            * altered,
        )


def _check_joint_fits(ledger: Ledger, fits: Fits, joint: pd.DataFrame) -> None:
    samples, systems = fits[1].batch.samples.values(), joint[joint.k > 1]
    ledger.claim(
        "lindley-jute-maximum",
        "The printed joint estimates do not maximise the likelihood, although their likelihood is close to "
        "the maximum.",
        rb.Cells(
            None,
            "The log-likelihood at the printed estimates",
            at=_CASES,
            printed=[
                sum(
                    law.logpdf(sample.times).sum() for law, sample in zip(laws(**point), samples, strict=True)
                )
                for point in POINTS
            ],
            recomputed=[fit.loglik for fit in fits.values()],
            unit=0.02,
            route="the library's global maximum.",
        ),
        section="5.5",
        location=_ESTIMATES,
    )
    ledger.claim(
        "table-5.18-estimates",
        "The estimates of R(s,k) follow from the printed parameters. At the maxima they differ by up to "
        f"{(systems.value - systems.printed_value).abs().max():.3f}.",
        rb.Cells(
            "table 5.18",
            "Table 5.18: the estimates",
            at=_system_labels(systems),
            printed=systems.printed_value,
            recomputed=systems.at_printed_estimates,
            unit=0.01,
            route="the fourfold sum, within 0.005 since λ₁ is printed to as few as two digits.",
        ),
        section="5.5",
        assumptions=["We take the printed parameters as given, although they are not the maxima."],
    )
    ledger.claim(
        "table-5.18-intervals",
        "The printed intervals, for R as well as for R(s,k), are all narrower than the Wald intervals from "
        "the delta method.",
        rb.Cells(
            "table 5.18",
            "Table 5.18 and the text: the 95% intervals",
            at=_system_labels(joint),
            printed=joint[["printed_low", "printed_high"]].set_axis(["lower", "upper"], axis=1),
            recomputed=joint[["low", "high"]],
            unit=0.01,
            route="the delta method at the maxima, with the correct gradient and the observed information.",
        ),
        section="5.5",
        consequence="The reliabilities estimated from the jute fibres are much less certain than the printed "
        "confidence intervals suggest.",
    )


def _check_reliability(ledger: Ledger, fits: Fits, single: pd.DataFrame) -> None:
    ledger.claim(
        "lindley-jute-reliability",
        "The printed formulas give 0.2388 and 0.0117 for the jute fibres. The corrected formulas give "
        "about one half, even at the printed estimates.",
        *(
            rb.Equation(
                None,
                printed.ESTIMATE[point["case"]],
                cases=[symbols(**point)],
                reference=by_quadrature,
                route=QUADRATURE,
            )
            for point in POINTS
        ),
        section="5.5",
        inherits="lindley-reliability-1",
        location=[f"the estimate of R in {case}, before table 5.17" for case in _CASES],
        notation=INDICES,
    )
    ledger.claim(
        "lindley-jute-follows-formula",
        "The two printed values of R are computed correctly from equations 5.2.10 and 5.2.16, so they "
        "inherit the errors of those equations.",
        rb.Cells(
            None,
            "The estimates of R, as values of the printed formulas",
            at=_CASES,
            printed=single.printed_value,
            recomputed=[printed_reliability(**point) for point in POINTS],
            unit=0.01 * single.printed_value,
            route="those formulas at the printed estimates, within 0.5% for their rounding.",
        ),
        rb.Cases(
            None,
            "Those are the maximum-likelihood estimates of R.",
            at=_CASES,
            stated=single.printed_value,
            found=np.round([ONE.reliability(*fit.laws) for fit in fits.values()], 4),
            correction="The corrected formula at the maxima gives them.",
            corrected=np.round([corrected_reliability(*fit.laws) for fit in fits.values()], 4),
            route=QUADRATURE,
        ),
        section="5.5",
        inherits="lindley-reliability-1",
        location=_ESTIMATES,
    )
    rng = np.random.default_rng(0)
    x, y = (rng.choice(sample.times.ravel(), (500, 30)) for sample in fits[1].batch.samples.values())
    first, second = (
        rb.fit_stress_strength_batch(pair, x, y, ["alpha"]).evaluate(corrected_reliability)
        for pair in FAMILIES.values()
    )
    gaps = pd.Series(first - second)
    ledger.claim(
        "lindley-jute-case-2-lower",
        "R is said to be lower in case 2 than in case 1: 0.012 against 0.239. The corrected estimates "
        "differ by less than their sampling error.",
        rb.Effects(
            None,
            "R is lower in case 2 than in case 1.",
            at="the jute fibres",
            effects=-np.diff(single.value),
            error=gaps.std(),
            strict=True,
            route="the difference of the two estimates. Its standard error is from 500 resamples of the "
            f"fibres. Resamples that failed: {gaps.isna().sum()}.",
        ),
        section="5.6",
        consequence="The thesis's two models for the stress (cases 1 and 2) give the same reliability for "
        "the jute fibres, within sampling error.",
        location=_SUMMARY,
    )


def _check_readings(ledger: Ledger, joint: pd.DataFrame) -> None:
    single, high, even = joint[joint.k == 1], joint[joint.k.isin([3, 4])], joint[joint.k == 5]
    ledger.claim(
        "lindley-jute-conclusion",
        "The 10 mm fibre is said to have only a small probability of being the stronger. The corrected "
        "estimate is above one half in both cases.",
        rb.Effects(
            None,
            "There is a small probability that strength exceeds stress.",
            at=_CASES,
            effects=0.5 - single.value,
            error=(single.high - single.value) / 1.96,
            strict=True,
            route="one half minus the corrected estimate, with its standard error by the delta method.",
        ),
        section="5.6",
        consequence="The data do not show that jute fibres of either length, 10 mm or 20 mm, are the "
        "stronger.",
        location=_SUMMARY,
    )
    ledger.claim(
        "lindley-jute-high-chance",
        "R(1,3) = 0.77 and R(2,4) = 0.63 are read as a high probability that strength exceeds stress. But "
        "identical distributions of strength and stress give 0.75 and 0.6, and the 95% intervals contain "
        "those values.",
        rb.Effects(
            None,
            "R(1,3) and R(2,4) show a high probability that X exceeds Y.",
            at=_system_labels(high),
            effects=high.low - (1 - high.s / (high.k + 1)),
            strict=True,
            route="the lower 95% limit, minus the value 1 − s/(k + 1) for identical distributions.",
        ),
        section="5.6",
        consequence="The 1-out-of-3 and 2-out-of-4 systems of jute fibres have high reliabilities because "
        "they have spare fibres. These reliabilities do not show which length of fibre is the stronger.",
        location=f"{_SYSTEMS}, and again in chapter 8",
        notation="R(s,k) is the reliability of an s-out-of-k system.",
    )
    ledger.claim(
        "lindley-jute-even-chance",
        "R(3,5) = 0.53 is read as an even chance that strength exceeds stress. Identical distributions "
        "give 0.5, and the 95% intervals contain that value.",
        rb.Effects(
            None,
            "R(3,5) shows an even chance that X exceeds Y.",
            at=_CASES,
            effects=np.minimum(0.5 - even.low, even.high - 0.5),
            route="how far one half lies inside the 95% interval.",
            caveat=f"This is only a non-rejection: the intervals reach from {even.low.min():.2f} to "
            f"{even.high.max():.2f}.",
        ),
        section="5.6",
        location=_SYSTEMS,
        notation="R(s,k) is the reliability of an s-out-of-k system.",
    )


def _check_goodness(ledger: Ledger, singles: pd.DataFrame) -> None:
    rows = singles[singles.quantity == "p"]
    tests = [
        fit_tests(rb.fit(row.family, rb.datasets.load(row.data)), _DRAWS, rng=0) for row in rows.itertuples()
    ]
    p_values = pd.DataFrame([[test.p_value for test in pair] for pair in tests], columns=["K-S", "A-D"])
    ledger.claim(
        "lindley-jute-fits",
        "Both distributions are said to fit, on nominal p-values that ignore the estimation of the "
        "parameters. A parametric bootstrap gives far smaller p-values, but no test rejects either "
        "distribution at the 1% level.",
        rb.Effects(
            None,
            "The TPGL and power Lindley distributions suit both samples.",
            at=_fit_labels(rows),
            effects=p_values - 0.01,
            route=f"the p-value minus 0.01, from refitting {_DRAWS:,} samples of each fitted distribution. "
            f"Refits that failed: {sum(pair[0].failed for pair in tests)}.",
            caveat="This is only a failure to reject, with 30 fibres in each sample. The smallest p-value is "
            f"{p_values['A-D'].min():.2f} (Anderson–Darling, 20 mm), so a test at the 5% level would reject.",
        ),
        section="5.5",
        assumptions=[
            "The thesis names no level for its eight tests. We take a distribution to suit a sample unless "
            "a test rejects it at the 1% level.",
        ],
        location="the tests in table 5.17, and the conclusion drawn from them in chapter 8",
    )
