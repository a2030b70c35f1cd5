"""The formulas of the three methods of estimation, each against an independent route."""

from functools import partial

import numpy as np
from scipy import integrate, stats

import relbook as rb
from relbook.claims.ledger import Ledger
from relbook.papers.mixed_system import estimators, printed
from relbook.papers.mixed_system.estimators import system

FROM_ONE = "Times are at least 1, which the paper states only for the Pareto density."
ONE_TIME = "The paper's two times, x₁ and x₂, are one and the same."
POSITIONS = (
    "The paper does not say how White's lines are fitted, or with which plotting positions. We take F = "
    "i/(n + 1) at the ith smallest value, and fit both slope and intercept by least squares."
)

X, Y = (1.2, 1.5, 2, 4, 9), (0.4, 0.9, 1.1, 1.7, 2.6)
X_BAR, Y_BAR, TIMES = float(np.mean(X)), float(np.mean(Y)), [1.5, 2.4]
_KNOWN = {"minimum": 1}
_TIME = (
    "The paper uses the same symbol for the data and for the time at which R is evaluated. We write t for "
    "that time."
)


_DATA = "The x₁ᵢ are the n Pareto lifetimes, and the x₂ᵢ are the n Rayleigh lifetimes."
_MEAN = "A bar denotes the mean of a sample."


def check_likelihood(ledger: Ledger) -> None:
    pareto, rayleigh = rb.fit(rb.Pareto, X, _KNOWN).law, rb.fit(rb.Rayleigh, Y).law
    estimate = partial(
        rb.Equation,
        route="numerical maximisation of the likelihood.",
        reading="The scan has the subscript MEL for MLE, and it garbles the hat over θ.",
    )
    survival = partial(
        rb.Equation, route="the survival function of the distribution that maximises the likelihood."
    )
    ledger.claim(
        "mle",
        "The two likelihoods are correct, and the estimates maximise them.",
        rb.Equation(
            "eq 19",
            printed.PARETO_LIKELIHOOD,
            cases=rb.grid(x1=X, n=5, theta1=[0.6, 1.7]),
            reference=lambda x1, theta1: stats.pareto.pdf(x1, theta1).prod(),
            route="the product of SciPy's Pareto densities.",
            reading="The scan has lost the index i in the denominator.",
        ),
        estimate("eq 20", printed.PARETO_MLE, cases=rb.grid(x1=X, n=5), reference=[pareto.params["shape"]]),
        rb.Equation(
            "eq 22",
            printed.RAYLEIGH_LIKELIHOOD,
            cases=rb.grid(x2=Y, n=5, theta2=[0.8, 2.3]),
            reference=lambda x2, theta2: stats.rayleigh.pdf(x2, scale=np.sqrt(theta2 / 2)).prod(),
            route="the product of SciPy's Rayleigh densities.",
        ),
        estimate(
            "eq 23", printed.RAYLEIGH_MLE, cases=rb.grid(x2=Y, n=5), reference=[rayleigh.params["theta"]]
        ),
        survival(
            "eq 24",
            printed.RAYLEIGH_SF_MLE,
            cases=rb.grid(t=TIMES, x2=Y, n=5),
            reference=rayleigh.sf(TIMES),
            reading=_TIME,
        ),
        section="5.1",
        notation=_DATA,
    )
    ledger.claim(
        "pareto-estimate",
        "In the scan, the exponent of the estimated Pareto survival function has a minus sign, which makes "
        "the estimate exceed 1. The line is damaged in other places too, so the sign may be a scan error.",
        survival(
            "eq 21",
            printed.PARETO_SF_MLE,
            cases=rb.grid(t=TIMES, x1=X, n=5),
            reference=pareto.sf(TIMES),
            scan=True,
            reading=f"The scan garbles the left side, and has a minus sign before the exponent. {_TIME}",
        ),
        section="5.1",
        notation=_DATA,
    )
    ledger.claim(
        "system-estimate",
        "The estimate for the system should be equation 18 evaluated at the two MLEs. The scan is too "
        "damaged to show whether that is what the paper prints.",
        survival(
            "eq 25",
            printed.SYSTEM_MLE,
            cases=rb.grid(t=TIMES, x1=X, x2=Y, n=5),
            reference=system(pareto, rayleigh).sf(TIMES),
            scan=True,
            reading=f"The scan sets both exponents on the line, and has lost several terms. {_TIME}",
        ),
        section="5.1",
        notation=_DATA,
    )


def check_moments(ledger: Ledger) -> None:
    pareto, rayleigh = rb.fit_mean(rb.Pareto, X, _KNOWN), rb.fit_mean(rb.Rayleigh, Y)
    _check_pareto_moments(ledger, pareto)
    _check_moments_in_the_study(ledger)
    _check_rayleigh_moments(ledger, rayleigh)
    ledger.claim(
        "system-moments",
        "This is equation 18 evaluated at the two moment estimates, provided that each mean is taken from "
        "its own sample.",
        rb.Equation(
            "eq 34",
            printed.SYSTEM_MOM,
            cases=[{"x1": t, "x2": t, "x_bar_1": X_BAR, "x_bar_2": Y_BAR} for t in TIMES],
            reference=system(pareto, rayleigh).sf(TIMES),
            route="the library's system, built from the distributions whose means equal the sample means.",
            reading="The paper has one symbol for both means. We add the subscript 1 for the Pareto "
            "sample and 2 for the Rayleigh sample.",
        ),
        section="5.2",
        notation=_MEAN,
        assumptions=["Each of the two means is that of its own sample.", ONE_TIME, FROM_ONE],
    )


def _mean(law: rb.Law) -> float:
    return integrate.quad(law.sf, 0, 1)[0] + integrate.quad(law.sf, 1, np.inf)[0]


_matched = partial(
    rb.Equation, route="a numerical search for the distribution whose mean equals the sample mean."
)


def _check_pareto_moments(ledger: Ledger, fitted: rb.Family) -> None:
    ledger.claim(
        "pareto-moments",
        "The Pareto mean and the moment estimate are correct, provided that the mean is finite.",
        rb.Equation(
            "eq 26",
            printed.MOMENT_CONDITION,
            cases=rb.grid(x=X, n=5),
            reference=[_mean(fitted)],
            route="quadrature for the mean of the distribution that the library fits by moments.",
            reading="The scan has no label 26. We give it to the two unlabelled lines before equation 27, "
            "which define the sample mean and equate E(X) to it.",
        ),
        rb.Equation(
            "eq 27",
            printed.PARETO_MEAN,
            cases=rb.grid(theta1=[1.7, 3.2]),
            reference=lambda theta1: _mean(rb.Pareto(theta1)),
            route="quadrature of the survival function.",
            reading="The scan has the subscript i for 1.",
        ),
        _matched("eq 28", printed.PARETO_MOM, cases=rb.grid(X_bar=X_BAR), reference=[fitted.params["shape"]]),
        section="5.2",
        notation=_MEAN,
        assumptions=["The shape θ₁ is above 1. The paper does not say so, and simulates smaller shapes."],
    )
    lost = partial(
        _matched,
        formula=printed.PARETO_SF_MOM,
        cases=rb.grid(x1=TIMES, X_bar=X_BAR),
        reference=fitted.sf(TIMES),
        scan=True,
    )
    ledger.claim(
        "pareto-moment-survival",
        "The scan has lost the moment estimate of the Pareto survival function. It can be recovered from "
        "equation 34.",
        lost("eq 29", reading="Only the label survives, after a sentence that announces this estimate."),
        lost(
            "eq 30",
            reading="The scan has no label 30. The sentence before equation 34 refers to this estimate as "
            "equation 30.",
        ),
        section="5.2",
        notation=_MEAN,
    )


def _check_moments_in_the_study(ledger: Ledger) -> None:
    def ideal_mean(theta1: float, n: int) -> float:
        return rb.Pareto(theta1).ppf((np.arange(n) + 0.5) / n).mean()

    cases = rb.grid(theta1=[0.25, 0.5, 0.75], n=[100, 100_000])
    ledger.claim(
        "moments-in-the-study",
        "The study uses the moment estimator at shapes of 0.25, 0.5 and 0.75, where the Pareto distribution "
        "has an infinite mean. The estimate always exceeds 1, and at these shapes it converges to 1 as the "
        "sample grows.",
        rb.Equation(
            "eq 28",
            printed.PARETO_MOM,
            cases=[case | {"X_bar": ideal_mean(**case)} for case in cases],
            reference=lambda theta1: theta1,
            route="comparison with the true shape, allowing an error of 10%. Each sample consists of n "
            "evenly spaced quantiles of the distribution.",
            digits=1,
        ),
        section="5.2",
        notation=_MEAN,
        consequence="The method of moments, which the paper recommends, is inconsistent at every Pareto "
        "shape that the paper simulates.",
    )


def _check_rayleigh_moments(ledger: Ledger, fitted: rb.Family) -> None:
    ledger.claim(
        "rayleigh-moments",
        "The Rayleigh mean, the moment estimate and the estimated survival function are correct.",
        rb.Equation(
            "eq 31",
            printed.RAYLEIGH_MEAN,
            cases=rb.grid(theta2=[0.8, 2.3]),
            reference=lambda theta2: _mean(rb.Rayleigh(theta2)),
            route="quadrature of the survival function.",
        ),
        _matched(
            "eq 32", printed.RAYLEIGH_MOM, cases=rb.grid(X_bar=Y_BAR), reference=[fitted.params["theta"]]
        ),
        _matched(
            "eq 33",
            printed.RAYLEIGH_SF_MOM,
            cases=rb.grid(x2=TIMES, X_bar=Y_BAR),
            reference=fitted.sf(TIMES),
            reading="The scan has lost the bar over the mean, which equation 34 keeps.",
        ),
        section="5.2",
        notation=_MEAN,
    )


def check_regression(ledger: Ledger) -> None:
    shape, theta = 0.6, 2.3
    pareto, rayleigh = rb.Pareto(shape), rb.Rayleigh(theta)
    b, a = estimators.white_lines(*(law.ppf(np.arange(1, 10) / 10) for law in (pareto, rayleigh)))
    line = partial(rb.Equation, route="logarithms of the library's survival function.")
    recovered = partial(
        rb.Equation,
        route=f"the true distributions, with θ₁ = {shape} and θ₂ = {theta}. The lines are fitted to "
        "their deciles.",
    )
    paretos, rayleighs = rb.grid(x1=TIMES, theta1=shape), rb.grid(x2=TIMES, theta2=theta)
    ledger.claim(
        "white",
        "White's two lines are correct, and they recover both distributions from their quantiles. The minus "
        "sign in equation 37 is also correct, because the slope b is negative.",
        line("eq 35", printed.PARETO_LINE, cases=paretos, reference=pareto.logsf(TIMES)),
        recovered("eq 36", printed.PARETO_WH, cases=rb.grid(b=b), reference=[shape]),
        recovered("eq 37", printed.PARETO_SF_WH, cases=rb.grid(x1=TIMES, b=b), reference=pareto.sf(TIMES)),
        line("eq 38", printed.RAYLEIGH_LOG_SF, cases=rayleighs, reference=rayleigh.logsf(TIMES)),
        line("eq 39", printed.RAYLEIGH_LINE, cases=rayleighs, reference=np.log(-rayleigh.logsf(TIMES))),
        recovered(
            "eq 40",
            printed.RAYLEIGH_WH,
            cases=rb.grid(a=a),
            reference=[theta],
            reading="The scan has α for the intercept, which is a in the next two equations.",
        ),
        recovered(
            "eq 41", printed.RAYLEIGH_SF_WH, cases=rb.grid(x2=TIMES, a=a), reference=rayleigh.sf(TIMES)
        ),
        recovered(
            "eq 42",
            printed.SYSTEM_WH,
            cases=[{"x1": t, "x2": t, "a": a, "b": b} for t in TIMES],
            reference=system(pareto, rayleigh).sf(TIMES),
        ),
        section="5.3",
        assumptions=[POSITIONS, ONE_TIME, FROM_ONE],
        notation="The slope of the line fitted to the Pareto sample is b, and the intercept of the line "
        "fitted to the Rayleigh sample is a.",
    )
