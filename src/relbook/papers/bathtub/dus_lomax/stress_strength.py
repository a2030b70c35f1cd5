"""The checks of section 4.7: the probability that one DUS-Lomax variable exceeds another."""

from typing import Any

import numpy as np

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.formulas.notation import Formula
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.dus_lomax import printed
from relbook.papers.bathtub.dus_lomax.derivations import DIVERGES
from relbook.papers.checking import partial_derivative

PAIRS = [{"alpha": 2.3, "beta1": 1.2, "beta2": 2}, {"alpha": 3.7, "beta1": 1.5, "beta2": 0.6}]
TRUTH, SIZE, REPLICATIONS = (1, 1, 2), 150, 1000  # of the simulation that checks the variance
SYMBOLS = "R is the probability that a strength with the rate β₁ exceeds a stress with the rate β₂."


def _laws(alpha: float, beta1: float, beta2: float) -> tuple[rb.Law, rb.Law]:
    return rb.DUSLomax(alpha, beta1), rb.DUSLomax(alpha, beta2)


def _reliability(alpha: float, beta1: float, beta2: float) -> float:
    return rb.OutOf(1, 1).reliability(*_laws(alpha, beta1, beta2))


def _reliability_equation(item: str, formula: Formula, cases: list[dict[str, Any]]) -> rb.Equation:
    route = "the library's quadrature of P(stress < strength)."
    return rb.Equation(item, formula, cases=cases, reference=_reliability, route=route)


def _loglik(x: Any, y: Any, *theta: float) -> float:
    strength, stress = _laws(*theta)
    return strength.logpdf(x).sum() + stress.logpdf(y).sum()


def _likelihood_equation(item: str | None, formula: Formula, *order: int, reading: str = "") -> rb.Equation:
    """The joint log-likelihood, or its derivative in the parameters numbered by ``order``."""
    x, y = (0.2, 1.3, 4.0), (0.1, 0.7)
    return rb.Equation(
        item,
        formula,
        cases=[pair | {"x": x, "n": len(x), "y": y, "m": len(y)} for pair in PAIRS],
        reference=[
            partial_derivative(lambda *theta: _loglik(x, y, *theta), list(pair.values()), order)
            for pair in PAIRS
        ],
        route=f"the sum of the library's log-densities{', differentiated numerically' * bool(order)}.",
        reading=reading,
    )


def _estimates(size: int, rng: np.random.Generator) -> dict[str, Any]:
    x, y = (law.rvs((size, SIZE), rng) for law in _laws(*TRUTH))
    fits = rb.fit_stress_strength_batch(rb.DUSLomax, x, y, shared=["alpha"])
    return {"estimate": fits.evaluate(rb.OutOf(1, 1).reliability), "status": fits.status}


def _inverse_information() -> Any:
    """Fisher's information is the mean curvature, here taken over 2,000 evenly spaced quantiles."""
    x, y = (law.ppf((np.arange(2000) + 0.5) / 2000) for law in _laws(*TRUTH))
    curvature = [
        [partial_derivative(lambda *theta: _loglik(x, y, *theta), TRUTH, (i, j)) for i in range(3)]
        for j in range(3)
    ]
    return np.linalg.inv(-SIZE / 2000 * np.array(curvature))


@check
def check_stress_strength(ledger: Ledger, seed: int) -> None:
    partial_sums = [PAIRS[1] | {"terms": terms} for terms in (2, 3, 4, 5)]
    estimate = _reliability_equation("eq 4.7.3", printed.ESTIMATED_RELIABILITY, partial_sums[:3])
    ledger.claim(
        "dus-lomax-reliability",
        "In the integral for R, the term −1 should be −1/e. As printed, the integral equals R − 1. "
        "Equation 4.7.3 is a series expansion of the same integral.",
        _reliability_equation("eq 4.7.1", printed.RELIABILITY, PAIRS),
        estimate,
        section="4.7",
        notation=SYMBOLS,
    )
    ledger.claim(
        "dus-lomax-reliability-series",
        f"The series for R diverges, as its partial sums show. {DIVERGES} R and its estimate must come "
        "from the corrected integral.",
        _reliability_equation("eq 4.7.1", printed.RELIABILITY_SERIES, partial_sums),
        estimate,
        section="4.7",
        notation=f"{SYMBOLS} A and B are our names for the two inner sums.",
    )
    stray = "The scan has {} for α. The model has one α."
    ledger.claim(
        "dus-lomax-joint-likelihood",
        "The joint log-likelihood of the two samples and its derivatives are correct.",
        _likelihood_equation("eq 4.7.2", printed.JOINT_LOGLIK),
        _likelihood_equation(None, printed.JOINT_ALPHA_SCORE, 0),
        _likelihood_equation(None, printed.STRENGTH_SCORE, 1, reading=stray.format("α₁")),
        _likelihood_equation(None, printed.STRESS_SCORE, 2, reading=stray.format("α₂")),
        section="4.7",
        location=[f"the {nth} display after equation 4.7.2" for nth in ("first", "second", "third")],
    )
    runs = rb.simulate(_estimates, [{}], REPLICATIONS, seed)
    slopes = [partial_derivative(_reliability, TRUTH, [i]) for i in range(3)]
    ledger.claim(
        "dus-lomax-variance",
        "The asymptotic variance AV of the estimate of R, from the delta method, is correct.",
        rb.Equation(
            "eq 4.7.4",
            printed.VARIANCE,
            cases=[{"theta": TRUTH, "slopes": slopes, "V": _inverse_information()}],
            reference=[rb.Simulated.of((runs.estimate - runs.estimate.mean()) ** 2)],
            route=f"the variance of {REPLICATIONS:,} estimates, each from two samples of {SIZE}. Of those "
            f"fits, {(runs.status != 'interior').sum()} had no interior maximum.",
            reading="The inverse information has no indices in the scan. We take its entry (i, j).",
        ),
        section="4.7",
        notation="The parameters are θ = (α, β₁, β₂), and I is the Fisher information in both samples.",
    )
