"""The checks of section 3.3's formulas, and of what it says about the distributions."""

import numpy as np

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import information, routes
from relbook.papers.bathtub.foundations import shape_in_words
from relbook.papers.bathtub.routes import Route, Trials, loglik_derivative
from relbook.papers.bathtub.weibull_lindley import printed

LAWS = Trials(rb.WeibullLindley, [{"alpha": 0.3, "beta": 0.6}, {"alpha": 0.08, "beta": 1.9}])
SCALED = Trials(rb.WeibullLindley3, LAWS.cases).at(lam=1.7)
POINTS, SCALED_POINTS = LAWS.at(x=[0.2, 1.3]), SCALED.at(x=[0.2, 0.7])
SAMPLES, SCALED_SAMPLES = (laws.at(x=(0.2, 0.7, 0.9), n=3) for laws in (LAWS, SCALED))
HAZARDS = "The thesis writes r for the hazard f/S, and h for the reversed hazard f/F."


@check
def check_laws(ledger: Ledger) -> None:
    ledger.claim(
        "wl-law",
        "The distribution function, density, survival function, hazard and reversed hazard of the "
        "two-parameter distribution are correct.",
        POINTS.equation("eq 3.3.1", printed.CDF, routes.CDF),
        POINTS.equation("eq 3.3.2", printed.PDF, routes.PDF),
        POINTS.equation("eq 3.3.3", printed.SPLIT_PDF, routes.PDF),
        POINTS.equation("eq 3.3.9", printed.SURVIVAL, routes.SURVIVAL),
        POINTS.equation("eq 3.3.10", printed.HAZARD, routes.HAZARD),
        POINTS.equation("eq 3.3.11", printed.REVERSED_HAZARD, routes.REVERSED_HAZARD),
        section="3.3",
        notation=HAZARDS,
    )
    ledger.claim(
        "wl-cumulative-hazard",
        "The cumulative hazard lacks the term −α, so it starts at α where it should start at 0. The error "
        "carries into the burn-in costs of chapter 7.",
        POINTS.equation("eq 3.3.12", printed.CUMULATIVE_HAZARD, routes.CUMULATIVE_HAZARD),
        section="3.3",
    )
    ledger.claim(
        "wl3-law",
        "The distribution function, density, survival function, hazard and reversed hazard of the "
        "three-parameter distribution are correct.",
        SCALED_POINTS.equation("eq 3.3.20", printed.CDF_3, routes.CDF),
        SCALED_POINTS.equation("eq 3.3.21", printed.PDF_3, routes.PDF),
        SCALED_POINTS.equation("eq 3.3.22", printed.SURVIVAL_3, routes.SURVIVAL),
        SCALED_POINTS.equation("eq 3.3.23", printed.HAZARD_3, routes.HAZARD),
        SCALED_POINTS.equation("eq 3.3.24", printed.REVERSED_HAZARD_3, routes.REVERSED_HAZARD),
        section="3.3.5",
        notation=HAZARDS,
    )
    ledger.claim(
        "wl3-cumulative-hazard",
        "The three-parameter cumulative hazard lacks the term −α, as equation 3.3.12 does.",
        SCALED_POINTS.equation("eq 3.3.25", printed.CUMULATIVE_HAZARD_3, routes.CUMULATIVE_HAZARD),
        section="3.3.5",
    )
    _check_shapes(ledger)
    _check_quantile_and_mode(ledger)
    _check_order_statistics(ledger)


def _peaks(law: rb.Law) -> str:
    rising = np.diff(law.logpdf(np.geomspace(1e-6, 8, 500))) > 0
    count = int(not rising[0]) + np.count_nonzero(rising[:-1] & ~rising[1:])
    return "one peak" if count == 1 else f"{count} peaks"


def _check_shapes(ledger: Ledger) -> None:
    laws = rb.grid(alpha=[0.01, 3], beta=[0.1, 0.5, 0.9, 1, 2.5], lam=[0.2, 1, 5])
    found = [shape_in_words(rb.WeibullLindley3(**law)) for law in laws]
    ledger.claim(
        "wl-shapes",
        "The hazard is said to be decreasing for some parameter values. It is a bathtub for β < 1 and "
        "increasing otherwise, for all α and λ.",
        rb.Cases(
            None,
            "The hazard increases for β ≥ 1, and can be a bathtub for β < 1.",
            at=laws,
            stated=["bathtub" if law["beta"] < 1 else "increasing" for law in laws],
            found=found,
            route="following the hazard over a fine grid of quantiles. The two-parameter case is λ = 1.",
        ),
        routes.never_decreasing(found, "α from 0.01 to 3, β from 0.1 to 2.5 and λ from 0.2 to 5"),
        section="3.3",
        location="the text after equation 3.3.12, and again after equation 3.3.25",
    )
    ledger.claim(
        "wl-hazard-at-zero",
        "The three limits of the hazard at 0 are correct.",
        Trials(rb.WeibullLindley, rb.grid(alpha=0.3, beta=[0.6, 1, 1.5])).equation(
            None, printed.HAZARD_AT_ZERO, routes.HAZARD_AT_ZERO
        ),
        section="3.3",
        location="the first display after equation 3.3.12",
    )
    drawn = rb.grid(alpha=[0.0355, 0.3], beta=[1, 1.4, 1.9])
    ledger.claim(
        "wl-unimodal",
        "The densities of Figure 3.8 are called unimodal. That depends on the parameters drawn: at the "
        f"thesis's own fit to the AIDS data, the density has {_peaks(rb.WeibullLindley(0.0355, 0.5712))}, "
        "of which one is an infinite peak at 0.",
        rb.Cases(
            None,
            "The densities in the figure are unimodal.",
            at=drawn,
            stated="one peak",
            found=[_peaks(rb.WeibullLindley(**law)) for law in drawn],
            route="counting the density's peaks on a grid of 500 points.",
        ),
        section="3.3",
        assumptions=["The scan lacks the figure and its parameters. We take β from 1 to 2."],
        location="the paragraph after equation 3.3.8",
    )


def _check_quantile_and_mode(ledger: Ledger) -> None:
    def left_side(law: rb.Law, beta: float, p: float) -> float:
        x = routes.QUANTILE.find(law, p)
        return (1 + x) * np.exp(x**beta)

    ledger.claim(
        "wl-quantile",
        "The equation for the quantiles, and so for the median, is correct.",
        LAWS.at(p=[0.1, 0.5]).equation(
            "eq 3.3.13", printed.QUANTILE, Route(left_side, "its left side, at the root of F(x) = p.")
        ),
        section="3.3.1",
    )
    ledger.claim(
        "wl-mode",
        "The equation for the mode is correct if h is the hazard, because its expression is then the "
        "derivative of the density.",
        POINTS.equation("eq 3.3.14", printed.MODE, routes.DENSITY_SLOPE),
        section="3.3.1",
        assumptions=["Here h stands for the hazard, though equation 3.3.11 uses it for the reversed hazard."],
    )


def _check_order_statistics(ledger: Ledger) -> None:
    systems = LAWS.at(x=0.9, n=5)
    ledger.claim(
        "wl-order-statistics",
        "The density and distribution function of the r-th of n order statistics are correct.",
        systems.at(r=2).equation("eq 3.3.16", printed.RANKED_PDF, routes.RANKED_PDF),
        systems.at(r=2).equation("eq 3.3.17", printed.RANKED_CDF, routes.RANKED_CDF),
        section="3.3.2",
    )
    ledger.claim(
        "wl-extremes",
        "The survival function S and its complement 1 − S are exchanged in the distributions of the "
        "minimum and the maximum, and in the reliabilities of both systems.",
        systems.equation(None, printed.MINIMUM_CDF, routes.MINIMUM_CDF),
        systems.equation(None, printed.MAXIMUM_CDF, routes.MAXIMUM_CDF),
        systems.equation(None, printed.SERIES, routes.SERIES),
        systems.equation(None, printed.PARALLEL, routes.PARALLEL),
        section="3.3.2",
        location=[
            f"the {nth} display after equation 3.3.17" for nth in ("first", "second", "third", "fourth")
        ],
        notation="The thesis writes the survival function S of equation 3.3.9 out in full.",
    )


def moment_series(alpha: float, beta: float, r: int, terms: int = 30) -> complex:
    """Equation 3.3.15 as printed. Its powers of −1 are complex unless 1/beta is whole."""
    return complex(printed.MOMENT.printed(alpha=alpha, beta=complex(beta), r=r, terms=terms))


@check
def check_series(ledger: Ledger) -> None:
    expanded = LAWS.at(x=0.4, terms=10)
    power = Route(lambda law, alpha, x, i: (law.cumulative_hazard(x) / alpha) ** i, "the power itself.")
    ledger.claim(
        "wl-expansions",
        "The exponential and binomial expansions are correct.",
        expanded.equation("eq 3.3.4", printed.EXPANSION, routes.SURVIVAL),
        expanded.equation("eq 3.3.5", printed.SINGLE_SERIES, routes.PDF),
        LAWS.at(x=0.4, i=5).equation("eq 3.3.6", printed.BINOMIAL, power),
        section="3.3",
    )
    ledger.claim(
        "wl-double-series",
        "The double series for the density lacks the sign (−1)ʲ.",
        expanded.equation(
            "eq 3.3.7",
            printed.DOUBLE_SERIES,
            routes.PDF,
            scan=True,
            reading="The equations before and after have the sign, so the slip may be the scan's.",
        ),
        section="3.3",
    )
    ledger.claim(
        "wl-triple-series",
        "The triple series for the density is correct.",
        expanded.equation("eq 3.3.8", printed.TRIPLE_SERIES, routes.PDF),
        section="3.3",
    )
    # Where 1/beta is whole, every power of -1 is real.
    real = Trials(rb.WeibullLindley, [{"alpha": 1, "beta": 1}, {"alpha": 0.7, "beta": 0.5}])
    ledger.claim(
        "wl-moments",
        "The series comes from integrating equation 3.3.8 term by term, but every term grows with x, so "
        "its integral diverges. The partial sums settle on numbers that are not the moments, and they are "
        "complex for most β. The first sum also lacks the factor β(i − j + 1) of equation 3.3.8, but "
        "restoring that factor does not repair the series, so the whole of it must be replaced by the "
        "integral. The mean and second moment printed after it are its cases r = 1 and r = 2.",
        real.at(r=[1, 2], terms=[8, 12]).equation(
            "eq 3.3.15",
            printed.MOMENT,
            routes.MOMENT,
            # The correction replaces the second series with 0, whose sign makes no difference.
            equivalent=["the sign in changed(Integral(x ** r * f(x), (x, 0, oo))) + changed(0)"],
        ),
        section="3.3.1",
        notation="Here μ′ᵣ is the raw moment of order r, f is the density, S the survival function and h "
        "the hazard.",
    )
    reading = "The thesis writes the series for μ′ out in full, and its last lines lack the sum over r."
    summed = Trials(rb.WeibullLindley, real.cases[:1]).at(t=0.4, terms=8)
    ledger.claim(
        "wl-generating",
        "The moment generating function and the characteristic function are written as power series in the "
        "moments, and the moments are taken from the invalid series of equation 3.3.15.",
        summed.equation(None, printed.MGF, routes.MGF, reading=reading),
        summed.equation(None, printed.CHARACTERISTIC, routes.CHARACTERISTIC, reading=reading),
        section="3.3.1",
        inherits="wl-moments",
        location=[
            "the third display after equation 3.3.15",
            "the fourth display after equation 3.3.15",
        ],
        notation="Here μ′(r) is the raw moment of order r.",
    )


@check
def check_scores(ledger: Ledger) -> None:
    ledger.claim(
        "wl-alpha-score",
        "The derivative in α lacks the term +n, which equation 3.3.26 has. The thesis's two-parameter fits "
        "to data are true maxima, so they are not affected.",
        SAMPLES.equation("eq 3.3.18", printed.ALPHA_SCORE, loglik_derivative("alpha")),
        section="3.3.3",
        notation="L is the log-likelihood.",
    )
    ledger.claim(
        "wl-scores",
        "The derivatives in β of both log-likelihoods are correct, and so is the derivative in α of the "
        "three-parameter log-likelihood.",
        SAMPLES.equation("eq 3.3.19", printed.BETA_SCORE, loglik_derivative("beta")),
        SCALED_SAMPLES.equation(
            "eq 3.3.26",
            printed.ALPHA_SCORE_3,
            loglik_derivative("alpha"),
            reading="The sum starts at i = 0 in the scan. There is no x₀, so we start it at 1.",
        ),
        SCALED_SAMPLES.equation("eq 3.3.27", printed.BETA_SCORE_3, loglik_derivative("beta")),
        section="3.3.3",
        notation="L is the log-likelihood.",
    )
    ledger.claim(
        "wl-information",
        "The second derivative in α needs α² in its denominator, the mixed derivative needs a minus sign, "
        "and one term of the second derivative in β needs a factor log xᵢ.",
        SAMPLES.equation(None, printed.ALPHA_CURVATURE, loglik_derivative("alpha", "alpha")),
        SAMPLES.equation(None, printed.CROSS_CURVATURE, loglik_derivative("alpha", "beta")),
        SAMPLES.equation(None, printed.BETA_CURVATURE, loglik_derivative("beta", "beta")),
        section="3.3.4",
        location=[
            "the second derivative in α, after the information matrix",
            "the mixed second derivative, after the information matrix",
            "the second derivative in β, after the information matrix",
        ],
    )
    ledger.claim(
        "wl-information-matrix",
        "The matrix of expected second derivatives is the Fisher information. It must be inverted to give "
        "the covariance matrix of the estimates, but the display has no exponent −1 on it.",
        information.covariance_equation(
            printed.COVARIANCE,
            rb.WeibullLindley(0.3, 0.6),
            scan=True,
            reading="The same display in section 4.6.1 has the exponent, so the scan may have lost it here.",
        ),
        section="3.3.4",
        location="the first display of the section",
        notation=f"J is our name for the matrix that the thesis writes in place. {information.SYMBOLS}",
    )
    ledger.claim(
        "wl3-lam-score",
        "Two exponents in the derivative in λ should be β − 1, not β.",
        SCALED_SAMPLES.equation("eq 3.3.28", printed.LAM_SCORE_3, loglik_derivative("lam")),
        section="3.3.5",
        notation="L is the log-likelihood.",
    )
