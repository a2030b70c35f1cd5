"""The gradients of the reliabilities, and the variances that the delta method makes of them."""

from functools import cache, partial

import numpy as np
from scipy import linalg

import relbook as rb
from relbook.arguments import Array
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.lindley import printed
from relbook.papers.bathtub.lindley.derivations import ABBREVIATED, INDICES, in_greek, settings, systems
from relbook.papers.bathtub.lindley.model import FAMILIES, by_quadrature, fourfold_sum, laws_of
from relbook.papers.checking import derivative

_DIFFERENTIATED = "numerical differentiation of the library's quadrature."
_THETA = {1: ["alpha", "beta1", "beta2", "lam1", "lam2"], 2: ["alpha", "beta", "lam1", "lam2"]}
_SIZES = {"n": 60, "m": 40}
_NUMERATORS = f"{INDICES} K and N are our names for long polynomials in the numerators."
_GRADIENTS = {1: "before equation 5.2.17", 2: "under Case 2, after equation 5.2.17"}
_SYSTEM_GRADIENTS = {1: "before equation 5.3.3", 2: "before equation 5.3.6"}


@check
def check_gradients(ledger: Ledger) -> None:
    ledger.claim(
        "lindley-gradient",
        "In case 1, the printed derivatives are exactly those of equation 5.2.1 as printed, so they are "
        "not the derivatives of R. Their denominators are correct, and only the numerators change.",
        *_gradient(1),
        section="5.2.3",
        inherits="lindley-reliability-1",
        location=_gradient_locations(1),
        notation=_NUMERATORS,
    )
    ledger.claim(
        "lindley-gradient-2",
        "In case 2, the printed derivatives are those of equation 5.2.4 as printed, so they are not the "
        "derivatives of R. Their denominators are correct, and only the numerators change. Two exponents "
        "also differ from the derivatives of equation 5.2.4, and are possible scan errors: 4λ₁ for 4λ₁² in "
        "the derivative in β, and λ₁⁴ for λ₁² in the derivative in λ₂.",
        *_gradient(2),
        section="5.2.3",
        inherits="lindley-reliability-2",
        location=_gradient_locations(2),
        notation=_NUMERATORS,
    )
    correct = [(1, "beta1"), (2, "beta")]
    wrong = [(1, "lam1"), (1, "beta2"), (1, "lam2"), (2, "lam1"), (2, "lam2")]
    ledger.claim(
        "lindley-multicomponent-beta1",
        "The derivative of the system reliability R(s,k) in the strength's β is correct in both cases.",
        *(_system_slope(*each) for each in correct),
        section="5.3",
        location=[_location(name, _SYSTEM_GRADIENTS[case]) for case, name in correct],
        notation=f"{INDICES} {ABBREVIATED}",
    )
    ledger.claim(
        "lindley-multicomponent-gradient",
        "Five printed derivatives of the system reliability R(s,k) are not the derivatives of its fourfold "
        "sum: those in λ₁, β₂ and λ₂ in case 1, and those in λ₁ and λ₂ in case 2.",
        *(_system_slope(*each) for each in wrong),
        section="5.3",
        consequence="Confidence intervals for the reliability of an s-out-of-k system have the wrong width "
        "if they use the printed derivatives of that reliability.",
        location=[_location(name, _SYSTEM_GRADIENTS[case]) for case, name in wrong],
        notation=f"{INDICES} {ABBREVIATED}",
    )
    _check_variances(ledger)


def _location(name: str, place: str) -> str:
    return f"the derivative in {in_greek(name)}, {place}"


def _gradient_locations(case: int) -> list[str]:
    each = [_location(name, _GRADIENTS[case]) for name in printed.GRADIENT[case]]
    return [*each, f"the derivatives of R, {_GRADIENTS[case]}"]


def _gradient(case: int) -> list[rb.Equation | rb.Cases]:
    """Each derivative against that of R, and then all against those of the printed formula."""
    formulas, point = printed.GRADIENT[case], settings(case)[0]
    follows = [
        np.isclose(formula.printed(**point), derivative(printed.RELIABILITY[case].printed, name)(**point))
        for name, formula in formulas.items()
    ]
    return [
        *(
            rb.Equation(
                None,
                formula,
                cases=settings(case)[:2],
                reference=derivative(by_quadrature, name),
                route=_DIFFERENTIATED,
            )
            for name, formula in formulas.items()
        ),
        rb.Cases(
            None,
            "These are the derivatives of the printed formula for R.",
            at=[f"the derivative in {in_greek(name)}" for name in formulas],
            stated="equal",
            found=np.where(follows, "equal", "different"),
            route="numerical differentiation of that formula in each parameter, at the case's first setting.",
            scan=True,
        ),
    ]


def _system_slope(case: int, name: str) -> rb.Equation:
    return rb.Equation(
        None,
        printed.SYSTEM_GRADIENT[case][name],
        cases=systems(case),
        reference=derivative(by_quadrature, name),
        route=_DIFFERENTIATED,
    )


@cache
def _covariance(case: int) -> Array:
    """The inverse of the expected information in both samples, at the case's first setting."""
    each = [
        size * rb.expected_information(law, rb.Progressive([0]))
        for law, size in zip(laws_of(**settings(case)[0]), _SIZES.values(), strict=True)
    ]
    owners = ["alpha", _THETA[case][1], "lam1", "alpha", *["beta2"] * (case == 1), "lam2"]
    spread = np.equal.outer(owners, _THETA[case])
    return np.linalg.inv(spread.T @ linalg.block_diag(*each) @ spread)


@cache
def _fits(case: int) -> rb.BatchFit:
    rng = np.random.default_rng(0)
    x, y = (
        law.rvs((1000, size), rng)
        for law, size in zip(laws_of(**settings(case)[0]), _SIZES.values(), strict=True)
    )
    return rb.fit_stress_strength_batch(FAMILIES[case], x, y, ["alpha"])


def _variance(item: str | None, formula: rb.Formula, case: int, s: int = 1, k: int = 1) -> rb.Equation:
    """A formula for the variance of an estimate, with the right gradient, against the variance itself."""
    reliability = partial(fourfold_sum, rb.OutOf(s, k))
    slope = partial(derivative, lambda **values: reliability(*laws_of(**values)))
    slopes = [0 if name == "alpha" else slope(name)(**settings(case)[0]) for name in _THETA[case]]
    estimates = _fits(case).evaluate(reliability)
    return rb.Equation(
        item,
        formula,
        cases=[{"s": s, "k": k, **_SIZES, "p": len(slopes), "d": slopes, "V": _covariance(case)}],
        reference=[rb.Simulated.of((estimates - estimates.mean()) ** 2)],
        route=f"the variance of 1,000 simulated estimates at the first setting of case {case}. "
        "The formula is given the correct gradient and the inverse of the Fisher information.",
        reading="The thesis lists some terms and leaves the rest to dots." if item == "eq 5.2.17" else "",
    )


def _check_variances(ledger: Ledger) -> None:
    ledger.claim(
        "lindley-variance",
        "In both cases the asymptotic variance AV is divided by n + m, although the Fisher information I "
        "is already that of all n + m observations. The factor √(n + m) in the limit before it should be "
        "removed too.",
        *(_variance(None, printed.DIVIDED_VARIANCE, case) for case in (1, 2)),
        section="5.2.3",
        consequence="A confidence interval for the stress–strength reliability is too short if it uses the "
        "printed asymptotic variance. With 50 strengths and 50 stresses, it is too short by a factor of ten.",
        location=[
            "the display before equation 5.2.17",
            "the first line of the asymptotic variance under Case 2",
        ],
        notation="The vector d is the gradient of R in the p parameters θ.",
    )
    ledger.claim(
        "lindley-delta-method",
        "Given the correct gradient, the delta method gives the asymptotic variance AV of each estimated "
        "reliability.",
        _variance("eq 5.2.17", printed.VARIANCE, 1),
        _variance("eq 5.3.3", printed.SYSTEM_VARIANCE[1], 1, s=1, k=3),
        _variance("eq 5.3.6", printed.SYSTEM_VARIANCE[2], 2, s=2, k=4),
        section="5.2.3",
        assumptions=[
            "Equations 5.3.3 and 5.3.6 put no indices on the matrix, and the text calls it the information. "
            "We take entry (i, j) of the inverse of the information in both samples."
        ],
        notation="The vector d is the gradient of the reliability in the parameters θ, I is the Fisher "
        "information, and Cov is the covariance matrix of the estimates.",
    )
