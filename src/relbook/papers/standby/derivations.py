"""Each printed formula against an independent route."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
from scipy import integrate, stats

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.checking import partial_derivative
from relbook.papers.standby import printed
from relbook.papers.standby.study import SCHEMES

Shapes = tuple[float, ...]

BASELINE = {"a": 0.7, "b": 1.6}
SHAPES = [
    {"alpha": (1, 2), "beta": (2, 3), "N": 2},
    {"alpha": (3, 1.2, 2), "beta": (1.5, 2.5, 4), "N": 3},
]
TIMES, REMOVALS = (0.2, 0.35, 0.6, 0.9), (3, 0, 1, 4)
STRENGTH_TESTS = rb.grid(z=TIMES, r=REMOVALS, n=4, alpha=[0.6, 1.7], **BASELINE)
STRESS_TESTS = rb.grid(y=TIMES, r_y=REMOVALS, m=4, beta=[0.8, 2.3], **BASELINE)
_ONE_TEST = "We omit the paper's subscript i for the subsystem, and write A(zⱼ) for its Aᵢⱼ(a, b)."
_SHAPES = (
    "N is the number of subsystems, and αᵢ and βᵢ are the shape parameters of the strength and the "
    "stress in subsystem i."
)
_TEST = (
    "A test of the strength has n failures zⱼ, with rⱼ units removed at the jth failure. A test of the "
    "stress has m failures yₗ, with ṙₗ units removed."
)
_DIFFERENTIATED = "numerical differentiation of the library's log-likelihood."


def _glfr(shape: Any) -> rb.GLFR:
    return rb.GLFR(**BASELINE, alpha=shape)


def by_events(a1: float, a2: float, b1: float, b2: float) -> float:
    """By quadrature: the first subsystem survives, or it fails and the second survives."""
    first, second = (
        integrate.tanhsinh(lambda q, a=a, b=b: _glfr(a).sf(_glfr(b).ppf(q)), 0, 1).integral
        for a, b in ((a1, b1), (a2, b2))
    )
    return float(first + (1 - first) * second)


@cache
def _survivals(alpha: Shapes, beta: Shapes) -> Array:
    """Whether each subsystem (a row) of many simulated systems would survive its stress."""
    rng = np.random.default_rng(0)
    return np.array(
        [_glfr(a).rvs(100_000, rng) > _glfr(b).rvs(100_000, rng) for a, b in zip(alpha, beta, strict=True)]
    )


def _works(alpha: Shapes, beta: Shapes) -> rb.Simulated:
    return rb.Simulated.of(_survivals(alpha, beta).any(axis=0))


def _first_to_survive(alpha: Shapes, beta: Shapes, i: int) -> rb.Simulated:
    survives = _survivals(alpha, beta)
    return rb.Simulated.of(survives[i - 1] & ~survives[: i - 1].any(axis=0))


def _reliability(*shapes: Any) -> Any:
    """The library's value, from the strengths' shapes and then the stresses'."""
    laws, count = [_glfr(shape) for shape in shapes], len(shapes) // 2
    return rb.ColdStandby(count).reliability(laws[:count], laws[count:])


@check
def check_model(ledger: Ledger) -> None:
    simulated = partial(rb.Equation, route="direct simulation of 100,000 systems.")
    last = [{"alpha": each["alpha"], "beta": each["beta"], "i": each["N"]} for each in SHAPES]
    ledger.claim(
        "events",
        "The reliability is the sum, over the subsystems, of the probability that each is the first to "
        "survive. In the first integral of equation 2, the scan has the subscript i where the subscript 1 "
        "belongs. Equation 3 uses the correct subscript.",
        simulated(
            "eq 1",
            printed.SUM_OF_EVENTS,
            cases=[each | BASELINE for each in SHAPES],
            reference=_works,
            reading="We evaluate each term R(i) by the corrected equation 2.",
        ),
        simulated(
            "eq 2",
            printed.SURVIVOR_INTEGRALS,
            cases=[each | BASELINE for each in last],
            reference=_first_to_survive,
            scan=True,
            reading="The scan has Fᵢ(y₁) in the first integral. We write its row of dots as a product.",
        ),
        section="2",
        notation=f"{_SHAPES} F(y, αᵢ) is the paper's Fᵢ(y), the distribution function of the strength, and "
        "h(y, βᵢ) is its hᵢ(y), the density of the stress.",
    )
    ledger.claim(
        "closed-form",
        "A subsystem survives with probability α/(α + β). The closed forms have β/(α + β), which is its "
        "probability of failing, so they exchange strength and stress.",
        simulated("eq 3", printed.SURVIVOR, cases=last, reference=_first_to_survive),
        simulated("eq 4", printed.RELIABILITY, cases=SHAPES, reference=_works),
        rb.Equation(
            "eq 7",
            printed.ESTIMATE,
            cases=SHAPES,
            reference=lambda alpha, beta: _reliability(*alpha, *beta),
            route="the library's reliability for the distributions with these estimated shapes.",
        ),
        section="2",
        notation=_SHAPES,
        consequence="The paper's formula for the reliability exchanges strength and stress. Correcting it "
        "changes every reliability in the paper, except where the two have the same distribution.",
    )
    ledger.claim(
        "subsystem-law",
        "The paper gives the weakest of M components the same distribution as a single component. That is "
        "correct only for M = 1.",
        rb.Equation(
            None,
            printed.SUBSYSTEM_CDF,
            cases=rb.grid(M=[1, 3], z=[0.35, 0.9], alpha=1.7, **BASELINE),
            reference=lambda M, z, alpha: rb.Series(*[_glfr(alpha)] * M).cdf(z),
            route="a block diagram of M components in series.",
        ),
        section="2",
        location="the second display after equation 2",
        notation="Fᵢ is the distribution function of the weakest of the M components in subsystem i, and α "
        "is the shape parameter of each component.",
    )
    ledger.claim(
        "figures",
        "The figures are redrawn from their captions, as the scan has no images.",
        rb.Illustration("figure 1", "Densities of the GLFR distribution.", "Redrawn at three shapes."),
        rb.Illustration(
            "figure 2", "The fit to the first type of insulation.", "Redrawn as a probability plot."
        ),
        rb.Illustration(
            "figure 3", "The fit to the second type of insulation.", "Redrawn as a probability plot."
        ),
        section="1",
    )


def _loglik(shape: float, order: int = 0, times: Any = TIMES, removals: Any = REMOVALS) -> float:
    """One test's log-likelihood, or a derivative of it in the shape."""

    def height(shape: float) -> float:
        return np.sum(_glfr(shape).logpdf(times) + np.multiply(removals, _glfr(shape).logsf(times)))

    return partial_derivative(height, [shape], [0] * order)


def _many_tests(shape: float, scheme: rb.Progressive) -> Array:
    """The failure times of 20,000 simulated tests, with a row for each failure."""
    return scheme.sample(_glfr(shape), 20_000, rng=0).times[:, : scheme.failures].T


@check
def check_likelihood(ledger: Ledger) -> None:
    short, spread = rb.Progressive(REMOVALS), rb.Progressive(SCHEMES["r3"])
    ledger.claim(
        "likelihood",
        "In the sum T, the scan has b z² where b z²/2 belongs. When a and b are known, this does not affect "
        "the estimates of the shapes.",
        rb.Equation(
            None,
            printed.LIKELIHOOD,
            cases=[each | {"N": short.units} for each in STRENGTH_TESTS],
            reference=lambda alpha: short.at_risk.prod() * np.exp(_loglik(alpha)),
            route="the product of the library's densities, its survival function and the numbers at risk.",
            scan=True,
            reading=f"{_ONE_TEST} Here N is the number of units on test.",
        ),
        section="2.1.1",
        notation=_TEST,
        location="the definition of Tᵢ(a, b), among the displays before equation 5",
    )
    score = partial(rb.Equation, route=_DIFFERENTIATED, reading=f"The paper sets this to zero. {_ONE_TEST}")
    ledger.claim(
        "scores",
        "The likelihood equations for the shape parameters are correct.",
        score(
            "eq 5", printed.STRENGTH_SCORE, cases=STRENGTH_TESTS, reference=lambda alpha: _loglik(alpha, 1)
        ),
        score("eq 6", printed.STRESS_SCORE, cases=STRESS_TESTS, reference=lambda beta: _loglik(beta, 1)),
        section="2.1.1",
        notation=_TEST,
    )
    curvature = partial(
        rb.Equation,
        route="the library's expected information, by quadrature. The expectation in the formula is an "
        "average over 20,000 simulated tests.",
        digits=2,
        reading=_ONE_TEST,
    )
    ledger.claim(
        "information",
        "In the Fisher information matrix, the term P for the removed units must be subtracted, not added. "
        "It should have no factor N, and the term for the stress should have no factor α.",
        curvature(
            None,
            printed.STRENGTH_CURVATURE,
            cases=rb.grid(z=_many_tests(1.7, spread), r=spread.removals, n=10, alpha=1.7, N=2, **BASELINE),
            reference=[-rb.expected_information(_glfr(1.7), spread, ["alpha"]).item()],
        ),
        curvature(
            None,
            printed.STRESS_CURVATURE,
            cases=rb.grid(y=_many_tests(2.3, short), r_y=REMOVALS, m=4, alpha=1.7, beta=2.3, N=2, **BASELINE),
            reference=[-rb.expected_information(_glfr(2.3), short, ["alpha"]).item()],
            reading=f"{_ONE_TEST} The factor α, which the first line lacks, may be a scan error.",
        ),
        notation=f"{_TEST} N is the number of subsystems.",
        section="2.2.2",
        location=[
            "the first line of the display after the Fisher information matrix",
            "the second line of the display after the Fisher information matrix",
        ],
    )
    ledger.claim(
        "third-derivatives",
        "In each third derivative of the log-likelihood, every term of the sum must be multiplied by its "
        "number of removals.",
        rb.Equation(
            None,
            printed.THIRD_DERIVATIVE,
            cases=STRENGTH_TESTS,
            reference=lambda alpha: _loglik(alpha, 3),
            route=_DIFFERENTIATED,
            digits=5,
            reading=f"{_ONE_TEST} L₂₂₂, L₃₃₃ and L₄₄₄ have the same form, although the scan confuses "
            "their shape parameters.",
        ),
        notation=f"L₁₁₁ is the third derivative of the log-likelihood with respect to α. {_TEST}",
        section="3",
        location="the formula for L₁₁₁ in step 5 of the simulation algorithm",
    )


@check
def check_lindley(ledger: Ledger) -> None:
    _check_derivatives(ledger)
    terms, exact = _lindley_example(shapes=(0.8, 2, 3, 2.5), prior=rb.GammaPrior(3, 2))
    ledger.claim(
        "lindley",
        "Lindley's expansion is correct if σ is the inverse of the Fisher information matrix, but the text "
        "calls σ the information matrix itself. Also, the last sum has Rᵢ where Lindley's formula has Rₗ. "
        "That makes no difference here, because σ is diagonal.",
        rb.Equation(
            "eq 8",
            printed.LINDLEY,
            cases=[terms],
            reference=[exact],
            route="the exact posterior mean by quadrature, for four simulated tests of 300 or 900 failures.",
            digits=5,
        ),
        rb.Equation(
            None,
            printed.PRIOR_SLOPE,
            cases=rb.grid(alpha=[0.6, 1.7], t=3, s=2),
            reference=lambda alpha, t, s: partial_derivative(
                stats.gamma(t, scale=1 / s).logpdf, [alpha], [0]
            ),
            route="numerical differentiation of SciPy's gamma log-density.",
        ),
        section="2.1.2",
        location="the formula for ρ₁ in step 5 of the simulation algorithm",
        notation="I is the Fisher information matrix of the p shape parameters. Subscripts on the "
        "reliability R, the log prior ρ and the log-likelihood L denote partial derivatives. The "
        "gamma prior has shape t and rate s.",
    )


def _check_derivatives(ledger: Ledger) -> None:
    equation = partial(rb.Equation, None, route="numerical differentiation of the library's reliability.")
    case = {"alpha1": 3, "alpha2": 2, "beta1": 1.5, "beta2": 2.5}
    each_subsystem = rb.grid(**SHAPES[0], i=[1, 2])
    names = ["R" + digits.translate(str.maketrans("1234", "₁₂₃₄")) for digits in printed.STEP_5]
    gradient = partial(
        equation,
        cases=each_subsystem,
        reading="The scan uses i both for the subsystem on the left and as the index of the sum, and it "
        "leaves one bracket unclosed. We close that bracket at the end of the sum.",
    )

    def by_shapes(function: Callable[..., Any], digits: str) -> float:
        return partial_derivative(function, list(case.values()), [int(digit) - 1 for digit in digits])

    ledger.claim(
        "derivatives-of-r",
        "The gradient for the asymptotic interval, and R₁ to R₄₄ in step 5 of the simulation algorithm, are "
        "not the derivatives of the reliability. Nor are those of step 5 the derivatives of equation 4 as "
        "printed.",
        gradient(
            printed.BY_STRENGTH,
            reference=lambda alpha, beta, i: partial_derivative(_reliability, alpha + beta, [i - 1]),
        ),
        gradient(
            printed.BY_STRESS,
            reference=lambda alpha, beta, i, N: partial_derivative(_reliability, alpha + beta, [N + i - 1]),
        ),
        *(
            equation(formula, cases=[case], reference=[by_shapes(_reliability, digits)])
            for digits, formula in printed.STEP_5.items()
        ),
        rb.Cases(
            None,
            "The formulas in step 5 are the derivatives of equation 4 as printed.",
            at=[f"{name}, at the paper's third setting" for name in names],
            stated="equal",
            found=[
                "equal"
                if np.isclose(formula.printed(**case), by_shapes(printed.reliability, digits))
                else "different"
                for digits, formula in printed.STEP_5.items()
            ],
            correction="None of them is a derivative of equation 4 as printed.",
            corrected="different",
            route="numerical differentiation of the printed equation 4.",
        ),
        section="2.2.2",
        location=[
            *(
                f"the formula for ∂R/∂{shape} after the theorem on asymptotic normality"
                for shape in ("αᵢ", "βᵢ")
            ),
            *(f"the formula for {name} in step 5 of the simulation algorithm" for name in names),
            "the formulas for R₁ to R₄₄ in step 5 of the simulation algorithm",
        ],
        notation=f"R is the system's reliability, {_SHAPES} Step 5 has N = 2. There, R₁, R₂, R₃ and R₄ "
        "are the derivatives of R with respect to α₁, α₂, β₁ and β₂, and R₁₁ to R₄₄ are the corresponding "
        "second derivatives.",
    )


def _lindley_example(shapes: Sequence[float], prior: rb.GammaPrior) -> tuple[dict[str, Any], float]:
    """The terms of equation 8 by numerical differentiation, and the posterior mean that it approximates."""
    schemes, rng = (
        [rb.Progressive([2] * failures) for failures in (300, 300, 900, 900)],
        np.random.default_rng(0),
    )
    tests = [scheme.sample(_glfr(shape), rng=rng) for scheme, shape in zip(schemes, shapes, strict=True)]
    pairs = [rb.fit_stress_strength(rb.GLFR, tests[i], tests[i + 2], fixed=BASELINE) for i in (0, 1)]
    mles = [pair.params[name] for name in ("strength_alpha", "stress_alpha") for pair in pairs]
    second, third = (
        [_loglik(mle, order, test.times[test.event], 2) for mle, test in zip(mles, tests, strict=True)]
        for order in (2, 3)
    )
    curvature = [partial_derivative(_reliability, mles, order) for order in product(range(4), repeat=2)]
    terms = {
        "p": 4,
        "R": float(_reliability(*mles)),
        "R1": np.array([partial_derivative(_reliability, mles, [i]) for i in range(4)]),
        "R2": np.reshape(curvature, (4, 4)),
        "rho": (prior.shape - 1) / np.array(mles) - prior.rate,
        "I": -np.diag(second),
        "L": np.einsum("i,ij,ik->ijk", third, np.eye(4), np.eye(4)),
    }
    return terms, 1 - np.prod([1 - rb.posterior_mean(pair, rb.OutOf(1, 1), prior) for pair in pairs])
