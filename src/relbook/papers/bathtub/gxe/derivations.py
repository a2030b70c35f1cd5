"""The checks of section 3.2's formulas, and of what it says about the distribution."""

from typing import Any

import numpy as np
from scipy import optimize

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import information, routes
from relbook.papers.bathtub.foundations import shape_in_words
from relbook.papers.bathtub.gxe import printed
from relbook.papers.bathtub.routes import Route, Trials, loglik_derivative

LAWS = Trials(rb.GXE, [{"alpha": 3, "lam": 0.6}, {"alpha": 0.7, "lam": 1.4}])
POINTS = LAWS.at(x=[0.4, 1.3])
SAMPLES = LAWS.at(x=(0.4, 1.3, 2.1), n=3)
# The printed sums suit a whole alpha best. At the other, the right series is within 1e-6 after 12 terms.
SERIES = Trials(rb.GXE, [{"alpha": 3, "lam": 0.6, "c": 1}, {"alpha": 6.5, "lam": 1.4, "c": 3}]).at(terms=12)
LIVES = ((0.6, 0.9, 1.2, 1.5, 2.3), (0.2, 0.5, 0.6, 1.1, 1.9))
SHORT = "The one-letter functions of x are our abbreviations for parts that the thesis writes out in full."


@check
def check_law(ledger: Ledger) -> None:
    ledger.claim(
        "gxe-law",
        "The distribution function, density and hazard of the GXE distribution are correct.",
        POINTS.equation("eq 3.2.1", printed.CDF, routes.CDF),
        POINTS.equation("eq 3.2.2", printed.PDF, routes.PDF),
        POINTS.equation("eq 3.2.3", printed.HAZARD, routes.HAZARD),
        section="3.2.1",
        notation=SHORT,
    )
    _check_origin(ledger)
    _check_parameters(ledger)
    _check_shapes(ledger)


def _check_origin(ledger: Ledger) -> None:
    systems = rb.grid(alpha=[2, 3], lam=0.6, x=[0.4, 1.3])

    def failed(block: Any) -> list[float]:
        return [round(float(block(*[rb.GXE(1, c["lam"])] * c["alpha"]).cdf(c["x"])), 6) for c in systems]

    ledger.claim(
        "gxe-system",
        "The GXE distribution is introduced as the lifetime distribution of a series system. But a power "
        "of a distribution function describes a parallel system, which fails only when all its components "
        "have failed.",
        rb.Cases(
            None,
            "F is the probability that a series system of α such components has failed.",
            at=systems,
            stated=failed(rb.Series),
            found=[round(printed.CDF(**case), 6) for case in systems],
            correction="F is the probability that a parallel system of them has failed.",
            corrected=failed(rb.Parallel),
            route="equation 3.2.1, beside block diagrams of the two systems.",
        ),
        section="3.2",
        location="the last sentence of the first paragraph",
        notation="G is the distribution function of one component, and F is that of equation 3.2.1.",
    )
    lams, x = [0.5, 0.9, 1, 2], np.linspace(0, 9, 200)
    words = {True: "never falls", False: "falls somewhere"}
    ledger.claim(
        "x-exponential-range",
        "The parent X-exponential formula, 1 − (1 + λx²)exp(−λx), is a distribution function only for λ ≥ "
        "1, because its derivative has the sign of 1 − 2x + λx². The GXE formula is a distribution "
        "function for every λ > 0.",
        rb.Cases(
            None,
            "The X-exponential formula is a distribution function, and so never falls, for every λ > 0.",
            at=rb.grid(lam=lams),
            stated=words[True],
            found=[
                words[bool((np.diff(1 - (1 + lam * x**2) * np.exp(-lam * x)) >= 0).all())] for lam in lams
            ],
            correction="It is a distribution function for λ ≥ 1.",
            corrected=[words[lam >= 1] for lam in lams],
            route="evaluating it at 200 points from 0 to 9.",
        ),
        section="3.2",
        location="the formula in the first sentence",
    )


def _check_parameters(ledger: Ledger) -> None:
    laws = rb.grid(alpha=[0.2, 1, 8], lam=[1e-5, 0.05, 20])
    ledger.claim(
        "gxe-skewed",
        "The GXE distribution is positively skewed in every case computed.",
        rb.Effects(
            None,
            "The distribution is positively skewed.",
            effects=[rb.skewness(rb.GXE(**law)) for law in laws],
            at=laws,
            route="its skewness, by quadrature.",
            strict=True,
        ),
        section="3.2.1",
        location="the paragraph after equation 3.2.2",
    )

    def spread(lam: float) -> float:
        return round(float(np.divide(*rb.GXE(1, lam).ppf([0.75, 0.25]))), 3)

    lams = [1e-4, 0.1, 100]
    ledger.claim(
        "gxe-scale",
        "The thesis calls λ a scale parameter, but λ changes the ratio of the quartiles, which a scale "
        "parameter cannot do. It is a second shape parameter, so a fit depends on the unit of time.",
        rb.Cases(
            None,
            "λ is a scale parameter, so the ratio of the quartiles is the same as at λ = 1.",
            at=rb.grid(alpha=1, lam=lams),
            stated=spread(1),
            found=[spread(lam) for lam in lams],
            route="the library's quantiles.",
        ),
        section="3.2.1",
        location="the sentence after equation 3.2.2",
    )


def _check_shapes(ledger: Ledger) -> None:
    laws = rb.grid(alpha=[0.1, 0.4, 0.7, 0.95], lam=[0.001, 0.5, 2, 100]) + rb.grid(
        alpha=[1.3, 4], lam=[2, 100]
    )
    stated = ["bathtub" if law["alpha"] < 1 else "increasing" for law in laws]
    laws.append({"alpha": 0.1, "lam": 1e-6})
    found = [shape_in_words(rb.GXE(**law)) for law in laws]
    ledger.claim(
        "gxe-shapes",
        "Cases (i) to (v) state that the hazard is a bathtub for α < 1, and increases for α > 1 and λ > 1. "
        "They hold in the cases computed, except that in case (i) the hazard has two troughs when α and λ "
        "are both very small.",
        rb.Cases(
            None,
            "The hazard is a bathtub for α < 1, and increases for α > 1 and λ > 1.",
            at=laws,
            stated=[*stated, "bathtub"],
            found=found,
            correction="The same, except for a second trough when α and λ are both very small.",
            corrected=[*stated, "falls, rises, falls, rises"],
            route="following the hazard over a fine grid of quantiles.",
        ),
        section="3.2.1",
        location="cases (i) to (v) after equation 3.2.3",
    )
    ledger.claim(
        "gxe-decreasing",
        "The hazard is also said to be decreasing for some parameter values. For large x it grows like "
        "2λx, so no GXE hazard decreases throughout.",
        routes.never_decreasing(found, "α from 0.1 to 4 and λ from 0.000001 to 100"),
        section="3.2.1",
        location="the paragraph that follows case (v), after equation 3.2.3",
    )


def _kernel_area(law: rb.GXE, c: int, start: float = 0.0) -> float:
    """K or L, from the library's density: dividing by α b(x) leaves their kernel."""
    alpha, lam = law.params.values()

    def kernel(x: float) -> float:
        return x**c * law.pdf(x) / (alpha * (lam + lam**2 * x**2 + 2 * lam**2 * x**3))

    return routes.area(kernel, start, np.inf)


@check
def check_moments(ledger: Ledger) -> None:
    defining = "quadrature of the integral that defines it."
    ledger.claim(
        "gxe-lemma",
        "The last line of the proof drops the factor i + 1 that the line before has in its exponent. Also, "
        "the sum over i has infinitely many terms unless α is an integer.",
        SERIES.equation("lemma 3.2.1", printed.LEMMA, Route(lambda law, c: _kernel_area(law, c), defining)),
        section="3.2.2",
    )
    ledger.claim(
        "gxe-moments",
        "The raw moments are correct, if K is evaluated as the integral that defines it.",
        LAWS.equation(None, printed.MEAN, routes.MEAN),
        LAWS.at(n=3).equation(None, printed.MOMENT, Route(lambda law, n: law.moment(n), routes.MEAN.words)),
        section="3.2.2",
        location=[
            "the first raw moment, after the proof of lemma 3.2.1",
            "the n-th raw moment, after the proof of lemma 3.2.1",
        ],
        notation=SHORT,
    )
    ledger.claim(
        "gxe-mgf",
        "In the moment generating function and the characteristic function, λx² should be λ²x². As "
        "printed, neither function equals 1 at t = 0.",
        LAWS.at(t=[0.7, 0]).equation(None, printed.MGF, routes.MGF),
        LAWS.at(t=0.7).equation(
            None,
            printed.CHARACTERISTIC,
            routes.CHARACTERISTIC,
            reading="The scan has itx in the first line of this formula and tx in the second. We keep the i.",
        ),
        section="3.2.2",
        location=[
            "the display under the heading Moment Generating Function",
            "the display under the heading Characteristic Function",
        ],
        notation=SHORT,
    )
    ledger.claim(
        "gxe-tail-series",
        "In the series for L, the power of x should be 2j + c, and the factor in the exponent should be i "
        "+ 1. The sum over i has infinitely many terms unless α is an integer.",
        SERIES.at(mu=1.1).equation(
            None, printed.TAIL_SERIES, Route(lambda law, c, mu: _kernel_area(law, c, mu), defining)
        ),
        section="3.2.2",
        location="the second display under the heading Mean Deviation About Mean",
        notation="L is the integral K of lemma 3.2.1, taken from the mean μ to infinity.",
    )
    _check_deviations(ledger)
    _check_order_statistics(ledger)


def _check_deviations(ledger: Ledger) -> None:
    laws = [rb.GXE(**case) for case in LAWS.cases]
    centred = Trials(rb.GXE, [law.params | {"mu": law.mean(), "M": law.ppf(0.5)} for law in laws])
    words = "the library's quadrature of the mean distance."
    ledger.claim(
        "gxe-mean-deviation",
        "The mean deviation about the mean μ is correct, if L is evaluated as the integral that defines it.",
        centred.equation(None, printed.MEAN_DEVIATION, Route(lambda law: rb.mean_deviation(law), words)),
        section="3.2.2",
        location="the first display under the heading Mean Deviation About Mean",
        notation=SHORT,
    )
    ledger.claim(
        "gxe-median-deviation",
        "The mean deviation about the median M should begin with −μ, where μ is the mean, and not with −M.",
        centred.equation(
            None, printed.MEDIAN_DEVIATION, Route(lambda law, M: rb.mean_deviation(law, M), words)
        ),
        section="3.2.2",
        location="the last display of the section",
        notation=SHORT,
    )


def _check_order_statistics(ledger: Ledger) -> None:
    systems = LAWS.at(x=0.9, n=5)
    ledger.claim(
        "gxe-order-statistics",
        "The distributions of the r-th, the smallest and the largest of n order statistics are correct.",
        systems.at(r=2).equation("eq 3.2.4", printed.RANKED_PDF, routes.RANKED_PDF),
        systems.at(r=2).equation("eq 3.2.5", printed.RANKED_CDF, routes.RANKED_CDF),
        systems.equation("eq 3.2.6", printed.MINIMUM_PDF, routes.MINIMUM_PDF),
        systems.equation("eq 3.2.7", printed.MAXIMUM_PDF, routes.MAXIMUM_PDF),
        systems.equation(None, printed.MINIMUM_CDF, routes.MINIMUM_CDF),
        systems.equation(None, printed.MAXIMUM_CDF, routes.MAXIMUM_CDF),
        section="3.2.3",
        location=[
            "the first display after equation 3.2.7",
            "the second display after equation 3.2.7",
        ],
        notation=SHORT,
    )
    ledger.claim(
        "gxe-series",
        "The reliability of n components in series is (1 − F)ⁿ, not Fⁿ. The formula for a parallel system "
        "is correct.",
        systems.equation(None, printed.SERIES, routes.SERIES),
        systems.equation(None, printed.PARALLEL, routes.PARALLEL),
        section="3.2.3",
        location=[
            "the third display after equation 3.2.7",
            "the fourth display after equation 3.2.7",
        ],
        notation=SHORT,
    )


def _best_alpha(lam: float, x: tuple[float, ...]) -> float:
    return optimize.minimize_scalar(
        lambda alpha: -rb.GXE(alpha, lam).logpdf(x).sum(), bounds=(0.1, 20), options={"xatol": 1e-9}
    ).x


@check
def check_likelihood(ledger: Ledger) -> None:
    estimates = routes.moment_estimates(rb.GXE, *LIVES)
    ledger.claim(
        "gxe-moment-estimators",
        "The equations of the method of moments write K as the series of Lemma 3.2.1, so the moment "
        "estimates do not satisfy them. They are correct if K is evaluated as the integral that defines "
        "it.",
        routes.moment_equation(printed.FIRST_MOMENT_EQUATION, 1, estimates),
        routes.moment_equation(printed.SECOND_MOMENT_EQUATION, 2, estimates),
        section="3.2.4",
        inherits="gxe-lemma",
        location=[
            "the first display of the section",
            "the second display of the section",
        ],
        notation="The first two sample moments are m₁ and m₂.",
    )
    ledger.claim(
        "gxe-alpha-hat",
        "For a given λ, the maximum-likelihood estimate of α is −n/Σ log G(xᵢ). The printed formula is its "
        "reciprocal. The thesis's fits to data are true maxima, so they are not affected.",
        rb.Equation(
            "eq 3.2.8",
            printed.ALPHA_HAT,
            cases=rb.grid(lam=[0.6, 1.4], x=(0.4, 1.3, 2.1), n=3),
            reference=_best_alpha,
            route="numerical maximisation of the library's log-likelihood over α.",
            reading="The scan has no summation sign before log G. We restore it, as the index i needs one.",
        ),
        section="3.2.4",
        notation=SHORT,
    )
    ledger.claim(
        "gxe-score",
        "The log-likelihood, its two first derivatives and the likelihood equation for λ are correct.",
        SAMPLES.equation(None, printed.LOGLIK, routes.LOGLIK),
        SAMPLES.equation(None, printed.ALPHA_SCORE, loglik_derivative("alpha")),
        SAMPLES.equation(None, printed.LAM_SCORE, loglik_derivative("lam")),
        rb.Equation(
            "eq 3.2.9",
            printed.LAM_EQUATION,
            cases=[rb.fit(rb.GXE, x).params | {"x": x, "n": len(x)} for x in LIVES],
            reference=[sum(each**2 + each for each in x) for x in LIVES],
            route="its left side, with the parameters at the library's maximum-likelihood estimates.",
        ),
        section="3.2.4",
        location=[
            "the log-likelihood, in the display before equation 3.2.8",
            "the first line of equation 3.2.8",
            "the derivative in λ, between equation 3.2.8 and equation 3.2.9",
        ],
        notation=f"{SHORT} A subscript λ marks the derivative in λ.",
    )
    ledger.claim(
        "gxe-information",
        "The second derivative in λ lacks the factor α − 1 before its last two sums, and two factors in "
        "the numerator of the third sum. The other second derivatives are correct.",
        SAMPLES.equation(None, printed.ALPHA_CURVATURE, loglik_derivative("alpha", "alpha")),
        SAMPLES.equation(None, printed.CROSS_CURVATURE, loglik_derivative("alpha", "lam")),
        SAMPLES.equation(
            None,
            printed.LAM_CURVATURE,
            loglik_derivative("lam", "lam"),
            reading="The first two sums start at i = 0 in the scan. There is no x₀, so we start them at 1.",
        ),
        section="3.2.5",
        location=[
            "the second derivative in α, after the information matrix",
            "the mixed second derivative, after the information matrix",
            "the second derivative in λ, after the information matrix",
        ],
        notation=f"{SHORT} A subscript λ marks the derivative in λ.",
    )
    ledger.claim(
        "gxe-information-matrix",
        "The display equates the information matrix I with the covariance matrix of the estimates. In large "
        "samples the covariance matrix is the inverse of I, as the sentence before the display says. That "
        "sentence calls I the observed information, but with the expectations it is the Fisher information.",
        information.covariance_equation(printed.COVARIANCE, rb.GXE(0.7, 1.4)),
        section="3.2.5",
        location="the first display of the section",
        notation=information.SYMBOLS,
    )
