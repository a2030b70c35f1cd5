"""The formulas for the distributions and the system, each against an independent route."""

from functools import cache, partial
from typing import Any

import numpy as np
from scipy import stats

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.mixed_system import fitting, printed
from relbook.papers.mixed_system.fitting import FROM_ONE, ONE_TIME

SHAPE, THETA, TIMES = 0.6, 2.3, [1.5, 2.4]
_DRAWS = 200_000


@check
def check_model(ledger: Ledger) -> None:
    _check_distributions(ledger)
    _check_definitions(ledger)
    _check_structure(ledger)
    _check_system(ledger)


@check
def check_estimators(ledger: Ledger) -> None:
    fitting.check_likelihood(ledger)
    fitting.check_moments(ledger)
    fitting.check_regression(ledger)


def _check_distributions(ledger: Ledger) -> None:
    pareto, rayleigh = stats.pareto(SHAPE), stats.rayleigh(scale=np.sqrt(THETA / 2))

    def equation(item: str, formula: rb.Formula, time: str, of: Any, times: Any = TIMES, **more: Any) -> Any:
        """``time`` is the formula's symbol for it, whose last digit says which family is meant."""
        family, parameter = ("Pareto", {"theta1": SHAPE}) if "1" in time else ("Rayleigh", {"theta2": THETA})
        cases = [{time: t} | parameter for t in times]
        return rb.Equation(
            item, formula, cases=cases, reference=of(times), route=f"SciPy's {family} distribution.", **more
        )

    ledger.claim(
        "laws",
        "These are the densities, distribution functions and survival functions of the Pareto and "
        "Rayleigh distributions.",
        rb.Equation(
            "eq 1",
            printed.PARETO_PDF_WITH_MINIMUM,
            cases=rb.grid(t1=[1.5, 2.4, 7], theta1=SHAPE, beta=2.2),
            reference=lambda t1, theta1, beta: stats.pareto.pdf(t1, theta1, scale=beta),
            route="SciPy's Pareto distribution.",
        ),
        equation("eq 2", printed.PARETO_PDF, "t1", pareto.pdf, [0.5, *TIMES]),
        equation("eq 3", printed.PARETO_INTEGRAL, "t1", pareto.cdf),
        equation("eq 4", printed.PARETO_CDF, "t1", pareto.cdf),
        equation(
            "eq 6",
            printed.RAYLEIGH_PDF,
            "t2",
            rayleigh.pdf,
            [-1, 0.5, *TIMES],
            reading="The scan has lost the ∈ in the range of t₂, and has θ for θ₂ in the condition.",
        ),
        equation("eq 7", printed.RAYLEIGH_INTEGRAL, "t2", rayleigh.cdf),
        equation("eq 9", printed.RAYLEIGH_SF, "t2", rayleigh.sf, reading="The scan's exponent has t for t₂."),
        equation(
            "eq 15",
            printed.RAYLEIGH_UNIT,
            "x2",
            rayleigh.sf,
            reading="The scan labels this 14, like the equation before it, and has a stray label 15 above.",
        ),
        section="2",
    )
    ledger.claim(
        "pareto-survival",
        "This is the Pareto survival function for times of at least 1. At earlier times the survival "
        "function equals 1, whereas the formula exceeds 1.",
        equation("eq 5", printed.PARETO_SF, "t1", pareto.sf, reading="The scan has t for t₁ on the left."),
        equation("eq 14", printed.PARETO_UNIT, "x1", pareto.sf),
        section="2.1",
        assumptions=[FROM_ONE],
    )
    ledger.claim(
        "rayleigh-cdf",
        "The scan has lost most of the exponent of the Rayleigh distribution function.",
        equation(
            "eq 8",
            printed.RAYLEIGH_CDF,
            "t2",
            rayleigh.cdf,
            scan=True,
            reading="Only a fraction's bar and θ₂ survive in the exponent. The rest follows from equation 7.",
        ),
        section="2.2",
    )


def _check_definitions(ledger: Ledger) -> None:
    drawn = "Redrawn as a block diagram."
    ledger.claim(
        "definitions",
        "Reliability is defined as the probability of surviving beyond a given time, and the three systems "
        "are drawn.",
        rb.Equation(
            "eq 10",
            printed.RELIABILITY,
            cases=rb.grid(T=rb.Pareto(SHAPE).rvs(_DRAWS, rng=5), t=TIMES),
            reference=stats.pareto.sf(TIMES, SHAPE),
            route=f"the Pareto survival function with θ₁ = {SHAPE}, from which T is simulated.",
            digits=2,
        ),
        rb.Illustration("figure 1", "A series system.", drawn),
        rb.Illustration("figure 2", "A parallel system.", drawn),
        rb.Illustration("figure 3", "Parallel stages in series.", drawn),
        section="3",
    )


def _working(probabilities: Any) -> Array:
    """Whether each of some independent units works, with replications along the last axis."""
    return (
        np.random.default_rng(1).random((*np.shape(probabilities), _DRAWS))
        < np.array(probabilities)[..., None]
    )


def _check_structure(ledger: Ledger) -> None:
    equation = partial(rb.Equation, route="direct simulation of independent units with these reliabilities.")
    lifetimes = rb.Rayleigh(THETA).rvs(_DRAWS, rng=2)
    ledger.claim(
        "structure",
        "The product rules for series, parallel and mixed systems are correct.",
        equation(
            "eq 11",
            printed.SERIES,
            cases=[{"R": (0.9, 0.6), "n": 2}, {"R": (0.8, 0.95, 0.4), "n": 3}],
            reference=lambda R: rb.Simulated.of(_working(R).all(axis=0)),
        ),
        equation(
            "eq 12",
            printed.PARALLEL,
            cases=[{"R_k": (0.7, 0.2), "m": 2}, {"R_k": (0.3, 0.55, 0.1), "m": 3}],
            reference=lambda R_k: rb.Simulated.of(_working(R_k).any(axis=0)),
        ),
        rb.Equation(
            "eq 13",
            printed.UNIT,
            cases=rb.grid(X_kj=lifetimes, x=[0.5, 0.9]),
            reference=lambda x: rb.Rayleigh(THETA).sf(x),
            route=f"the Rayleigh survival function with θ₂ = {THETA}, from which X is simulated.",
            digits=2,
        ),
        equation(
            "eq 17",
            printed.MIXED,
            cases=[
                {"R": ((0.7, 0.2), (0.4, 0.9)), "n": 2, "m": 2},
                {"R": ((0.3, 0.55, 0.1), (0.8, 0.25, 0.6)), "n": 2, "m": 3},
            ],
            reference=lambda R: rb.Simulated.of(_working(R).any(axis=1).all(axis=0)),
            reading="The scan gives the left side the subscript K, and has i for j under the inner product.",
        ),
        section="4.2",
        notation="The system has n stages in series, and each stage has m units in parallel. Rₖ is the "
        "reliability of stage k, and Rₖⱼ is that of unit j in stage k.",
    )


@cache
def _stage_lives(theta1: float, theta2: float) -> Array:
    """A row for each of the two stages."""
    return np.maximum(rb.Pareto(theta1).rvs((2, _DRAWS), rng=3), rb.Rayleigh(theta2).rvs((2, _DRAWS), rng=4))


def _check_system(ledger: Ledger) -> None:
    cases = [{"x1": t, "x2": t, "theta1": SHAPE, "theta2": THETA} for t in TIMES]
    ledger.claim(
        "system",
        "These equations give the reliability of one stage and of the whole system, provided that x₁ and x₂ "
        "are the same time.",
        rb.Equation(
            "eq 16",
            printed.STAGE,
            cases=cases,
            reference=lambda x1, theta1, theta2: rb.Simulated.of(_stage_lives(theta1, theta2)[0] > x1),
            route="direct simulation of the lifetimes of two independent units.",
        ),
        rb.Equation(
            "eq 18",
            printed.SYSTEM,
            cases=cases,
            reference=lambda x1, theta1, theta2: rb.Simulated.of(
                _stage_lives(theta1, theta2).min(axis=0) > x1
            ),
            route="direct simulation of the lifetimes of four independent units.",
        ),
        section="4.2",
        assumptions=[ONE_TIME, FROM_ONE],
    )
