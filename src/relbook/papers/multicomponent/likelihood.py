"""Section 3: the likelihoods, the estimates and their distribution."""

from functools import partial
from typing import Any

import numpy as np
from scipy import stats

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.checking import derivative
from relbook.papers.multicomponent import printed, references
from relbook.papers.multicomponent.cases import COMMON, SAMPLES, SEPARATE, SHAPES, SYSTEMS, Case, joined


@check
def check_likelihood(ledger: Ledger) -> None:
    separate, common = joined(SAMPLES, SEPARATE, SHAPES), joined(SAMPLES, COMMON, SHAPES)
    loglik = partial(
        rb.Equation, reference=references.loglik, route="the sum of the library's log densities."
    )
    ledger.claim(
        "likelihood",
        "The log-likelihoods for separate baselines and for the known baseline are correct.",
        loglik("eq 3.1", printed.SEPARATE_LOGLIK, cases=separate),
        loglik("eq 3.17", printed.KNOWN_LOGLIK, cases=joined(SAMPLES, SHAPES)),
        section="3.1",
    )
    ledger.claim(
        "common-likelihood",
        "The scan has log(a + x) where log(a + bx) belongs. The derivatives in equations 3.13 and 3.14 "
        "include the b.",
        loglik("eq 3.10", printed.COMMON_LOGLIK, cases=common, scan=True),
        section="3.2",
    )

    def estimate(item: str, formula: rb.Formula, shape: str, *baseline: list[Case]) -> rb.Equation:
        return rb.Equation(
            item,
            formula,
            cases=joined(SAMPLES, *baseline),
            reference=references.best_shape(shape),
            route="numerical maximisation of the log-likelihood.",
        )

    ledger.claim(
        "shape-estimates",
        "Each estimate of a shape maximises the likelihood for a given baseline.",
        estimate("eq 3.2", printed.SEPARATE_ALPHA, "alpha", SEPARATE),
        estimate("eq 3.3", printed.SEPARATE_BETA, "beta", SEPARATE),
        estimate("eq 3.11", printed.COMMON_ALPHA, "alpha", COMMON),
        estimate("eq 3.12", printed.COMMON_BETA, "beta", COMMON),
        estimate("eq 3.18", printed.KNOWN_ALPHA, "alpha"),
        estimate("eq 3.19", printed.KNOWN_BETA, "beta"),
        section="3.1",
    )

    def score(item: str, formula: rb.Formula, parameter: str, **options: Any) -> rb.Equation:
        return rb.Equation(
            item,
            formula,
            cases=common if parameter in ("a", "b") else separate,
            reference=derivative(references.loglik, parameter),
            route="the numerical derivative of the log-likelihood.",
            **options,
        )

    ledger.claim(
        "scores",
        "These derivatives of the log-likelihood are correct. They need not be zero at a maximum on the "
        "boundary of the parameter space.",
        score("eq 3.4", printed.SCORE_A1, "a1"),
        score(
            "eq 3.5", printed.SCORE_A2, "a2", reading="One exponent of the scan has y₂, which we read as b₂."
        ),
        score("eq 3.6", printed.SCORE_B1, "b1"),
        score("eq 3.13", printed.SCORE_A, "a"),
        section="3.1",
    )
    ledger.claim(
        "stress-score",
        "The scan has β − 1 where (β − 1)/2 belongs. The corresponding term for the strengths includes "
        "the factor ½.",
        score("eq 3.7", printed.SCORE_B2, "b2", scan=True),
        score(
            "eq 3.14", printed.SCORE_B, "b", scan=True, reading="We supply the + that joins its two lines."
        ),
        section="3.1",
    )
    _check_variance(ledger)


def _check_variance(ledger: Ledger, size: int = 4000) -> None:
    def variance(item: str, formula: rb.Formula, baseline: list[Case]) -> rb.Equation:
        cases = [{"n": size, "m": size} | case for case in joined(SYSTEMS, baseline, SHAPES)]
        return rb.Equation(
            item,
            formula,
            cases=[case | references.delta_terms(**case) for case in cases],
            reference=[references.fitted_variance(**case) for case in cases],
            route="the squared standard error of a fit to large samples of evenly spaced quantiles, from "
            "its observed information. The formula is given the expected information, by "
            "quadrature.",
            digits=2,
            reading="The inverse information is printed with no indices. We read it as its (i, j) element.",
        )

    large = [case | {"n": 2000, "m": 3000} for case in joined(SYSTEMS, SHAPES)]
    by_alpha, by_beta = (derivative(references.reliability, shape) for shape in ("alpha", "beta"))
    moment = references.moment_of_estimate
    ledger.claim(
        "asymptotic-variance",
        "The delta-method variance is correct for large samples, provided that the correct gradient of the "
        "reliability is used.",
        variance("eq 3.9", printed.SEPARATE_VARIANCE, SEPARATE),
        variance("eq 3.16", printed.COMMON_VARIANCE, COMMON),
        rb.Equation(
            None,
            printed.KNOWN_VARIANCE,
            cases=[case | {"R1": by_alpha(**case), "R2": by_beta(**case)} for case in large],
            reference=[moment(2, **case) - moment(1, **case) ** 2 for case in large],
            route="the estimate's exact variance with the known baseline, by quadrature over the F "
            "distribution.",
            digits=2,
            reading="The scan garbles the second derivatives that define the variances of the two "
            "estimates. We substitute the values that it gives for them, α²/n and β²/m.",
        ),
        section="3.1",
        location="the last display of section 5.1",
        notation="AV is the asymptotic variance, θ is the vector of unknown parameters, and I is its Fisher "
        "information matrix.",
    )


@check
def check_law_of_estimate(ledger: Ledger) -> None:
    alpha, beta, n, m, draws = 1.3, 0.6, 5, 8, 100_000
    setting, ratio = {"alpha": alpha, "beta": beta, "n": n, "m": m}, stats.f(2 * n, 2 * m)
    x, y = (rb.GLFR(1, 2, shape).rvs((size, draws), rng=size) for shape, size in ((alpha, n), (beta, m)))
    (first,), (second,) = printed.TOTALS(x=x, y=y, n=n, m=m)
    ledger.claim(
        "pivot",
        "With the known baseline, the scaled ratio of the two estimates has the stated F distribution.",
        rb.Equation(
            None,
            printed.PIVOT,
            cases=rb.grid(q=[0.5, 1, 2], **setting, T1=first, T2=second),
            reference=lambda q: rb.Simulated(ratio.cdf(q), np.sqrt(ratio.cdf(q) * ratio.sf(q) / draws)),
            route="SciPy's F distribution, compared with the fraction among 100,000 simulated pairs of "
            "samples.",
            reading="The paper states this result in words.",
        ),
        section="3.3",
        location="the sentence after the first display that follows equation 3.20",
        notation="T₁ and T₂ are the sums in equation 4.6. The F variable has 2n and 2m degrees of freedom, "
        "and q is any positive number.",
    )
    ledger.claim(
        "w-density",
        "In the density of W, the exponent of the denominator should be n + m. The scan has −(n + m).",
        rb.Equation(
            None,
            printed.W_DENSITY,
            cases=rb.grid(w=[0.2, 0.4, 0.6], c=3, **setting),
            reference=derivative(lambda w, c, **_: ratio.sf((1 / w - 1) * alpha / (c * beta)), "w"),
            route="the numerical derivative of the distribution function of W = 1/(1 + cFβ/α).",
            scan=True,
        ),
        section="3.3",
        location="the second display after equation 3.20",
        notation="W is the fraction in each term of equation 3.20. We write c for the paper's k + j − i, "
        "and B for the beta function.",
    )
    ledger.claim(
        "mean-of-estimate",
        "The factor m/(m − 1) is the mean of the F variable, not the mean of W, and with this factor the "
        "sum is 0. The corrected form also undoes the exchange of α and β.",
        rb.Equation(
            None,
            printed.MEAN_OF_ESTIMATE,
            cases=[system | setting for system in SYSTEMS],
            reference=lambda **case: references.moment_of_estimate(1, **case),
            route="quadrature of the estimate over the F distribution.",
        ),
        section="3.3",
        location="the last display of the section, after equation 3.20",
        notation="W is the fraction in each term of equation 3.20, and ₂F₁ is the Gauss hypergeometric "
        "function.",
    )
