"""Section 2.3: nine techniques for making a bathtub."""

from typing import Any

import numpy as np
import sympy as sp

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, shape_in_words

TRANSFORMED = rb.Notation(inverse_g="g^{-1}")("r_{g(T)}(t)", "r_T(inverse_g(t))*Derivative(inverse_g(t), t)")


class ExponentialQuadratic(rb.Family):
    """Hazard exp(beta x + x ** 2)."""

    beta = rb.Parameter(low=-np.inf)

    @staticmethod
    def formulas(x: sp.Symbol, beta: sp.Expr) -> Any:
        area = sp.sqrt(sp.pi) / 2 * sp.exp(-(beta**2) / 4) * (sp.erfi(x + beta / 2) - sp.erfi(beta / 2))
        return rb.from_cumulative_hazard(x, area, hazard=sp.exp(beta * x + x**2))


def constructions() -> dict[str, rb.Law]:
    """One bathtub from each technique."""
    return {
        "1. A convex hazard": ExponentialQuadratic(-1.8),
        "2. Glaser's η": rb.GeneralizedGamma(0.15, 1.4, 3),
        "3. A function of an exponential": rb.Transformed(rb.Exponential(1), lambda u: sp.log(1 + u**2)),
        "4. Competing risks": rb.CompetingRisks(rb.Weibull(0.5, 4), rb.Weibull(4, 2)),
        "5. A mixture": rb.Mixture([rb.Exponential(4), rb.Gamma(2, 1)]),
        "6. A piecewise linear hazard": rb.MukherjeeRoy(0.3, 0.8, 2.2),
        "7. A polynomial": rb.QuadraticHazard(0.3, 1.2, 0.8),
        "8. An S-shaped TTT curve": rb.HauptSchabe(0.1, 2),
        "9. Truncation": rb.Truncated(rb.Lomax(1.5, 3), high=2),
    }


def cube_root(t: float) -> float:
    """The cube root."""
    return np.cbrt(t)


@check
def check_constructions(ledger: Ledger) -> None:
    laws = constructions()
    ledger.claim(
        "constructions",
        "Each of the nine techniques gives a bathtub hazard in our example.",
        rb.Cases(
            None,
            "Each of these techniques can give a bathtub.",
            at=[f"{name}: {law}" for name, law in laws.items()],
            stated="bathtub",
            found=[shape_in_words(law) for law in laws.values()],
            route=ON_A_GRID,
        ),
        section="2.3",
        location="the numbered list of techniques",
    )
    betas = [-3, -1.8, -0.2]
    ledger.claim(
        "exponential-quadratic",
        "The hazard exp(α + βt + γt²) is a bathtub when the quadratic in its exponent is a bathtub, that "
        "is, when β < 0 < γ.",
        rb.Cases(
            None,
            "The hazard exp(α + βt + γt²), as an increasing function of a bathtub, is a bathtub.",
            at=rb.grid(alpha=0, beta=betas, gamma=1),
            stated="bathtub",
            found=[shape_in_words(ExponentialQuadratic(beta)) for beta in betas],
            route=ON_A_GRID,
        ),
        section="2.3",
        location="technique 1 of the numbered list",
    )
    life, cubed = rb.Weibull(1.7, 2), rb.Weibull(1.7 / 3, 2**3)
    ledger.claim(
        "transformed-hazard",
        "The hazard of an increasing function g of a lifetime T is right as printed.",
        rb.Equation(
            "eq 2.3.1",
            TRANSFORMED,
            cases=rb.grid(r_T=life.hazard, inverse_g=cube_root, t=[0.5, 3, 11]),
            reference=lambda t: cubed.hazard(t),
            route=f"the hazard of {cubed}, which is the distribution of T³.",
        ),
        section="2.3",
    )
