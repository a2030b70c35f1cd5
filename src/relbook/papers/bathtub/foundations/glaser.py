"""Section 2.2.1: Glaser's technique, which finds a hazard's shape from the density alone."""

import numpy as np

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, in_words, shape_in_words
from relbook.papers.checking import slope

thesis = rb.Notation("eta(t) = -Derivative(f(t), t)/f(t)")
RECIPROCAL_SLOPE = thesis("g'(t)", "Integral(f(y)/f(t)*(eta(t) - eta(y)), (y, t, oo))")

_LAWS = [  # with the case of Theorem 2.2.1 that each meets
    rb.Gamma(2.5, 1),  # (a)
    rb.Gamma(0.6, 2),  # (b)
    rb.GeneralizedGamma(0.2, 1, 3),  # (c)(i)
    rb.Hjorth(0.1, 1.5, 2),  # (c)(i)
    rb.QuadraticHazard(1, 1, 0),  # (c)(ii)
    rb.LogNormal(0.3, 0.8),  # (d)(i)
    rb.DUSLomax(4, 2),  # (d)(i)
    rb.DUSLomax(1.4, 2),  # (d)(ii)
]


def shape_from_eta(law: rb.Law) -> str:
    """The hazard's shape in words, as Theorem 2.2.1 deduces it."""
    deduced = rb.glaser(law)[1]
    return "not settled" if deduced is None else in_words(deduced)


def _tests_at_zero(law: rb.Law, eta: str) -> list[str]:
    """Those of Lemma 2.2.2's conditions that a distribution meets, given the pattern of its ``eta``."""
    x = law.ppf(1e-6)
    delta = -slope(law.logpdf, x) / law.hazard(x)
    met = {
        "DI": {"ε = ∞": law.pdf(0) == np.inf, "δ > 1": delta > 1},
        "ID": {"ε = 0": law.pdf(0) == 0, "δ < 1": delta < 1},
    }
    return [test for test, holds in met.get(eta, {}).items() if holds]


@check
def check_glaser(ledger: Ledger) -> None:
    etas = [rb.glaser(law)[0].pattern for law in _LAWS]
    gamma = rb.Gamma(2.5, 0.7)
    ledger.claim(
        "glaser",
        "The theorem is right, and the ageing page proves it. Here we compare the shape deduced from η = "
        "−f′/f with that of the hazard, for distributions that cover the theorem's six cases.",
        rb.Cases(
            "theorem 2.2.1",
            "If η is monotone, the hazard is monotone in the same direction. If η turns once, the hazard "
            "either has the same shape, or is monotone in the direction that η finally takes.",
            at=[f"{law}; shape of η: {in_words(eta)}" for law, eta in zip(_LAWS, etas, strict=True)],
            stated=[shape_from_eta(law) for law in _LAWS],
            found=[shape_in_words(law) for law in _LAWS],
            route=ON_A_GRID,
        ),
        rb.Equation(
            None,
            RECIPROCAL_SLOPE,
            cases=rb.grid(f=gamma.pdf, t=[0.6, 2.3]),
            reference=lambda t: slope(lambda x: 1 / gamma.hazard(x), t),
            route="the numerical derivative of g = 1/r.",
        ),
        section="2.2.1",
        location="the formula for g′(t) just before Theorem 2.2.1",
    )
    tests = [
        (law, test, eta) for law, eta in zip(_LAWS, etas, strict=True) for test in _tests_at_zero(law, eta)
    ]
    ledger.claim(
        "glaser-at-zero",
        "When η turns once, each of the lemma's four conditions at age 0 gives the shape of the hazard.",
        rb.Cases(
            "lemma 2.2.2",
            "Let ε and δ be the limits of f and η/r at age 0. If η is a bathtub, and ε = ∞ or δ > 1, so is "
            "the hazard. If η is upside-down, and ε = 0 or δ < 1, so is the hazard.",
            at=[f"{law}, with {test}" for law, test, _ in tests],
            stated=[in_words(eta) for _, _, eta in tests],
            found=[shape_in_words(law) for law, _, _ in tests],
            route=ON_A_GRID,
        ),
        section="2.2.1",
    )
