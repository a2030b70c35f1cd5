"""The distribution, the reliability and the estimators, each against an independent route."""

import math
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import integrate, optimize, stats

import relbook as rb
from relbook.arguments import Array
from relbook.claims import checks
from relbook.claims.ledger import Ledger
from relbook.papers.checking import published, slope
from relbook.papers.parallel_burr import printed

Values = tuple[float, ...]
Cases = list[dict[str, Any]]

STRENGTHS: Cases = [{"x": (0.5, 1, 1.5), "n": 3}, {"x": (0.3, 0.7, 0.9, 1.2, 2.1), "n": 5}]
STRESSES: Cases = [{"y": (0.4, 0.8, 1.1, 1.2), "m": 4}, {"y": (0.2, 0.6, 1.4), "m": 3}]
SHAPES: Cases = [{"lam": 1.9, "mu": 1.3}, {"lam": 0.6, "mu": 2.4}]
SAMPLES = [x | y for x, y in zip(STRENGTHS, STRESSES, strict=True)]
SAMPLES_AND_SHAPES = [each | shapes for each, shapes in zip(SAMPLES, SHAPES, strict=True)]
SYSTEMS = [shapes | {"k": k} for shapes, k in zip(SHAPES, (3, 2), strict=True)]
POINTS = [-0.5, 0.6, 1.4]
_LOSSES = {"S": "(d − λ)²", "W": "(d − λ)²/λ", "Q": "(d − λ)²/λ²"}  # in order of the power of λ


@checks.check
def check(ledger: Ledger) -> None:
    _check_distribution(ledger)
    _check_definitions(ledger)
    _check_reliability(ledger)
    _check_likelihood(ledger)
    _check_maximum(ledger)
    _check_bayes(ledger)


def _cdf(x: float, lam: float, alpha: float = 1) -> float:
    return stats.exponweib.cdf(x, lam, 2, scale=1 / alpha)


def _pdf(x: float, lam: float, alpha: float = 1) -> float:
    return stats.exponweib.pdf(x, lam, 2, scale=1 / alpha)


def _check_distribution(ledger: Ledger) -> None:
    equation = partial(rb.Equation, route="SciPy's exponentiated Weibull distribution, with Weibull shape 2.")
    scaled = rb.grid(x=POINTS, alpha=0.7, lam=1.9)
    strengths, stresses = rb.grid(x=POINTS, lam=1.9), rb.grid(y=POINTS, mu=0.6)
    ledger.claim(
        "law",
        "The densities and distribution functions are those of the Burr type X distribution.",
        equation("eq 1", printed.CDF, cases=scaled, reference=_cdf),
        equation("eq 2", printed.PDF, cases=scaled, reference=_pdf),
        equation("eq 3", printed.STRENGTH_PDF, cases=strengths, reference=_pdf),
        equation("eq 4", printed.STRESS_PDF, cases=stresses, reference=lambda y, mu: _pdf(y, mu)),
        equation("eq 5", printed.STRENGTH_CDF, cases=strengths, reference=_cdf),
        equation("eq 6", printed.STRESS_CDF, cases=stresses, reference=lambda y, mu: _cdf(y, mu)),
        section="1",
    )


def _normal_strength(x: float) -> float:
    """The normal density with mean 1.5 and s.d. 1."""
    return math.exp(-((x - 1.5) ** 2) / 2) / math.sqrt(2 * math.pi)


def _normal_stress(y: float) -> float:
    """The normal density with mean 0 and s.d. 2."""
    return math.exp(-(y**2) / 8) / math.sqrt(8 * math.pi)


def _check_definitions(ledger: Ledger) -> None:
    rng, exact = np.random.default_rng(0), [stats.norm.sf(0, 1.5, math.hypot(1, 2))]
    ledger.claim(
        "definitions",
        "The reliability of one unit is the probability that its strength exceeds the stress, and the "
        "integrals give that probability.",
        rb.Equation(
            "eq 7",
            printed.COMPONENT,
            cases=[{"X": rng.normal(1.5, 1, 200_000), "Y": rng.normal(0, 2, 200_000)}],
            reference=exact,
            route="the normal distribution of X − Y. Both X and Y are simulated from the normal "
            "distributions used for equation 8.",
            digits=2,
            reading="The scan has a lower-case x for the strength X.",
        ),
        rb.Equation(
            "eq 8",
            printed.COMPONENT_INTEGRAL,
            cases=rb.grid(f_X=_normal_strength, f_Y=_normal_stress),
            reference=exact,
            route="the normal distribution of X − Y.",
            reading="The paper writes f for both densities. The subscripts are ours.",
        ),
        rb.Equation(
            "eq 9",
            printed.UNIT_GIVEN_STRESS,
            cases=rb.grid(f_X=_normal_strength, y=[0.6, 2.2]),
            reference=lambda y: stats.norm.sf(y, 1.5),
            route="SciPy's normal survival function.",
        ),
        rb.Illustration("figure 2.1", "The reliability against the two shapes.", "Redrawn as contours."),
        section="2",
    )


@cache
def _strongest(lam: float, k: int) -> Array:
    return rb.BurrX(lam).rvs((k, 200_000), rng=1).max(axis=0)


def _withstands(y: float | Array, lam: float, k: int = 1) -> rb.Simulated:
    return rb.Simulated.of(_strongest(lam, k) > y)


def _works(lam: float, mu: float, k: int) -> rb.Simulated:
    return _withstands(rb.BurrX(mu).rvs(200_000, rng=2), lam, k)


def _check_reliability(ledger: Ledger) -> None:
    given_stress = partial(
        rb.Equation, reference=_withstands, route="direct simulation of the strengths, under the stress y."
    )
    overall = partial(
        rb.Equation, cases=SYSTEMS, reference=_works, route="direct simulation of k units under one stress."
    )
    stresses = rb.grid(y=[0.9, 1.6], lam=1.9, k=3)
    captions = published("parallel_burr", "captions")
    exact = np.array(
        [rb.OutOf(1, row.k).reliability(rb.BurrX(row.lam), rb.BurrX(row.mu)) for row in captions.itertuples()]
    )
    ledger.claim(
        "reliability",
        "The integral and its closed form give the reliability of k units that share one stress.",
        given_stress(
            "eq 10", printed.SYSTEM_GIVEN_STRESS, cases=[each | {"R": rb.BurrX(1.9).sf} for each in stresses]
        ),
        overall("eq 11", printed.SYSTEM),
        given_stress("eq 12", printed.BURR_UNIT, cases=rb.grid(y=[0.9, 1.6], lam=1.9)),
        given_stress("eq 13", printed.BURR_SYSTEM, cases=stresses),
        overall("eq 14", printed.RELIABILITY),
        rb.Equation(
            "eq 20",
            printed.plug_in("MLE"),
            cases=[
                {"lam_hat_MLE": each["lam"], "mu_hat_MLE": each["mu"], "k": each["k"]} for each in SYSTEMS
            ],
            reference=[_works(**each) for each in SYSTEMS],
            route="direct simulation of the system whose shapes are the estimates.",
        ),
        rb.Cells(
            None,
            "The true reliabilities in the captions of the tables",
            printed=captions.reliability,
            recomputed=np.floor(np.round(exact * 1e5, 6)) / 1e5,
            unit=1e-5,
            at=captions.drop(columns="reliability"),
            route="the library's reliability, truncated to five decimal places, as in the captions.",
        ),
        section="2",
        location="the captions of Tables 1–16",
    )


def _loglik(sample: Values, shape: float) -> float:
    return rb.BurrX(shape).logpdf(sample).sum()


def _joint_loglik(x: Values, y: Values, lam: float, mu: float) -> float:
    return _loglik(x, lam) + _loglik(y, mu)


def _check_likelihood(ledger: Ledger) -> None:
    ledger.claim(
        "likelihood",
        "In the exponent of equation 15a, the scan multiplies the two sums of squares, which should be "
        "added. Neither sum involves a parameter, so no estimate changes.",
        rb.Equation(
            "eq 15",
            printed.LIKELIHOOD,
            cases=SAMPLES_AND_SHAPES,
            reference=[np.exp(_joint_loglik(c["x"], c["y"], c["lam"], c["mu"])) for c in SAMPLES_AND_SHAPES],
            route="the product of the library's densities.",
            scan=True,
            reading="A minus sign between the sums may have been lost. The names A and B are ours, and we "
            "read the last product's yᵢ as yⱼ.",
        ),
        section="3.1.1",
    )
    ledger.claim(
        "log-likelihood",
        "Equation 15b is the sum of the log densities.",
        rb.Equation(
            "eq 15",
            printed.LOG_LIKELIHOOD,
            cases=SAMPLES_AND_SHAPES,
            reference=_joint_loglik,
            route="the sum of the library's log densities.",
        ),
        section="3.1.1",
    )


def most_likely(sample: Values) -> float:
    """The shape that maximises the likelihood, by a numerical search."""
    return optimize.minimize_scalar(
        lambda shape: -_loglik(sample, shape), bounds=(0.01, 20), options={"xatol": 1e-9}
    ).x


def _check_maximum(ledger: Ledger) -> None:
    score = partial(rb.Equation, route="a numerical derivative of the library's log-likelihood.")
    ledger.claim(
        "scores",
        "These are the derivatives of the log-likelihood.",
        score(
            "eq 16",
            printed.STRENGTH_SCORE,
            cases=[each | {"lam": 1.9} for each in STRENGTHS],
            reference=lambda x, lam: slope(partial(_loglik, x), lam),
        ),
        score(
            "eq 17",
            printed.STRESS_SCORE,
            cases=[each | {"mu": 0.6} for each in STRESSES],
            reference=lambda y, mu: slope(partial(_loglik, y), mu),
            reading="The scan has this equation twice, once damaged. We use the undamaged copy.",
        ),
        section="3.1.1",
    )
    root = partial(
        rb.Equation,
        route="numerical maximisation of the likelihood.",
        scan=True,
        reading="The scan runs equations 18 and 19 together. The numerator −n and the two sums survive; "
        "their places follow from setting the scores to zero.",
    )
    ledger.claim(
        "mle",
        "Only fragments of the two maximum-likelihood estimates survive in the scan. Each estimate is the "
        "value at which its score, equation 16 or 17, is zero.",
        root("eq 18", printed.STRENGTH_MLE, cases=STRENGTHS, reference=lambda x: most_likely(x)),
        root("eq 19", printed.STRESS_MLE, cases=STRESSES, reference=lambda y: most_likely(y)),
        section="3.1.1",
    )


@cache
def least_loss(sample: Values, power: int = 0, a: float = 0, b: float = 0) -> float:
    """The decision d with the least posterior mean of (d - shape)² / shape ** power, under a gamma prior."""
    shapes = np.geomspace(1e-10, 60, 600)
    likelihood = rb.BurrX(shapes).pdf(np.array(sample)[:, None]).prod(axis=0)
    weight = likelihood * shapes ** (a - 1 - power) * np.exp(-b * shapes)
    return optimize.minimize_scalar(
        lambda d: integrate.trapezoid((d - shapes) ** 2 * weight * shapes, np.log(shapes))
    ).x


def _bayes_equations(item: str, name: str) -> list[rb.Equation]:
    prior = {"a": 3, "b": 0.8} if name[0] == "G" else {}
    best = partial(least_loss, power=list(_LOSSES).index(name[1]), **prior)
    shape, reliability = printed.BAYES[name]
    return [
        rb.Equation(
            item,
            shape,
            cases=[each | prior for each in STRENGTHS],
            reference=lambda x: best(x),
            route="numerical minimisation of the posterior loss, itself found by quadrature.",
            reading=f"The paper names the loss without defining it. We take {_LOSSES[name[1]]}, for an "
            "estimate d.",
        ),
        rb.Equation(
            item,
            reliability,
            cases=[each | prior | {"k": 2} for each in SAMPLES],
            reference=lambda x, y, k: rb.OutOf(1, k).reliability(rb.BurrX(best(x)), rb.BurrX(best(y))),
            route="the library's reliability at the two shapes that minimise the posterior loss.",
            reading="Where the scan has yᵢ in a sum over j, we read yⱼ.",
        ),
    ]


def _check_bayes(ledger: Ledger) -> None:
    ledger.claim(
        "bayes",
        "In all six Bayes estimators, the exponent −1 is printed outside the sum, but it belongs inside the "
        "logarithm. As printed, the estimate of a shape can be negative. The numerators are correct, and "
        "the tables agree with the corrected formulas.",
        *(
            equation
            for number, name in enumerate(printed.BAYES, 32)
            for equation in _bayes_equations(f"eq {number}", name)
        ),
        section="3.2",
        notation="The xᵢ are the n strengths, and the yⱼ are the m stresses. The gamma prior has shape a "
        "and rate b.",
    )
