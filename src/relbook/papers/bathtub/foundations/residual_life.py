"""Sections 1.3.1 and 1.3.2, and equation 2.2.1: the residual life at a given age."""

import numpy as np
from scipy import integrate

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import TUB, TUBS, trough

thesis = rb.Notation(F_bar=r"\bar F", Q="F^{-1}")
MEAN = thesis(r"\mu(t)", "1/F_bar(t)*Integral(F_bar(x), (x, t, oo))")
AGE_AT_FAILURE = thesis(
    r"\frac{1}{\bar F(t)}\int_t^\infty x f(x)\,dx", "mu(t) + fix(-t, t)", f"mu(t) = {MEAN.text}"
)
PERCENTILE = thesis(r"q_{\alpha,F}(t)", "Q(1 - (1 - alpha)*F_bar(t)) + fix(0, -t)")
SURVIVAL = thesis(r"\bar F(x \mid t)", "F_bar(t + x)/F_bar(t)")


@check
def check_residual_life(ledger: Ledger) -> None:
    _formulas(ledger)
    _statements(ledger)


def _formulas(ledger: Ledger) -> None:
    law = rb.Chen(0.6, 0.2)
    lives = law.ppf((np.arange(400_000) + 0.5) / 400_000)
    survivors = "the survivors at age t, in a population of 400,000 lifetimes at evenly spaced quantiles."

    def left(t: float) -> np.ndarray:
        return lives[lives > t] - t

    ledger.claim(
        "mean-residual-life",
        "The mean residual life is the area under the survival function beyond t, divided by its value at t.",
        rb.Equation(
            "eq 1.3.1",
            MEAN,
            cases=rb.grid(F_bar=law.sf, t=[0.3, 2.6]),
            reference=lambda t: left(t).mean(),
            route=f"the mean residual life of {survivors}",
            digits=4,
        ),
        section="1.3.1",
    )
    ledger.claim(
        "residual-life-from-density",
        "The integral gives the mean age at failure of the units that reach age t. That mean is μ(t) + t, "
        "but μ(t) − t is printed.",
        rb.Equation(
            "eq 1.3.2",
            AGE_AT_FAILURE,
            cases=rb.grid(F_bar=law.sf, t=[0.3, 2.6]),
            reference=lambda t: integrate.quad(lambda x: x * law.pdf(x), t, np.inf)[0] / law.sf(t),
            route="quadrature of x f(x). We have swapped the equation's two sides.",
        ),
        section="1.3.1",
    )
    ledger.claim(
        "percentile-residual-life",
        "The printed quantile is an age at failure. The residual life is that age minus t.",
        rb.Equation(
            "eq 1.3.3",
            PERCENTILE,
            cases=rb.grid(F_bar=law.sf, Q=law.ppf, alpha=[0.3, 0.8], t=[0.3, 2.6]),
            reference=lambda alpha, t: np.quantile(left(t), alpha),
            route=f"that quantile of the residual life of {survivors}",
            digits=4,
        ),
        section="1.3.2",
    )
    ledger.claim(
        "conditional-survival",
        "The probability that a unit of age t survives a further time x is right as printed.",
        rb.Equation(
            "eq 2.2.1",
            SURVIVAL,
            cases=rb.grid(F_bar=law.sf, x=1.4, t=[0.3, 2.6]),
            reference=lambda x, t: (left(t) > x).mean(),
            route=f"the fraction that survive a further time x, among {survivors}",
            digits=4,
        ),
        section="2.2",
    )


def _statements(ledger: Ledger) -> None:
    ledger.claim(
        "residual-life-peaks-early",
        "The mean residual life does not peak at the age of lowest hazard, as Park (1985) found. It is "
        "already decreasing there, as the ageing page proves.",
        rb.Effects(
            None,
            "The age at which a bathtub hazard is lowest does not give the greatest mean residual life.",
            effects=[
                -np.diff(rb.mean_residual_life(law, np.multiply([0.9, 1], trough(law)))) for law in TUBS
            ],
            at=TUBS,
            route="the mean residual life at nine tenths of that age, minus its value at the age itself.",
            strict=True,
        ),
        section="1.3.1",
        location="the first sentence after equation 1.3.2",
    )
    floors = [rb.MukherjeeRoy(0.3, 0.8, 2.2), rb.MukherjeeRoy(1.5, 0.1, 3)]
    across = [rb.mean_residual_life(law, np.linspace(law.params["a"], law.params["b"], 20)) for law in floors]
    ledger.claim(
        "residual-life-on-the-floor",
        "The mean residual life decreases while a bathtub hazard is constant, because wear-out draws nearer.",
        rb.Effects(
            None,
            "Where a bathtub hazard is constant, the mean residual life is decreasing.",
            effects=[_least_fall(lives) for lives in across],
            at=floors,
            route="its smallest decrease between 20 successive ages at which the hazard is constant.",
            strict=True,
        ),
        section="1.3.1",
        location="the second sentence after equation 1.3.2",
    )
    cases = rb.grid(distribution=[TUB, rb.Hjorth(1, 1, 2)], alpha=[0.95, 0.99, 0.9999])
    ages = np.linspace(0, 4, 200)
    ledger.claim(
        "percentile-life-falls",
        "For a bathtub hazard, the high percentiles of residual life decrease with age, as Launer (1993) "
        "showed.",
        rb.Effects(
            None,
            "If a bathtub hazard regains its value at 0, the α-percentile of residual life decreases with "
            "age for every α near enough to 1.",
            effects=[
                _least_fall(rb.percentile_residual_life(c["distribution"], ages, c["alpha"])) for c in cases
            ],
            at=cases,
            route="its smallest decrease between 200 successive ages from 0 to 4.",
            strict=True,
        ),
        section="1.3.2",
        location="the last sentence after equation 1.3.3",
    )


def _least_fall(values: np.ndarray) -> float:
    return -np.diff(values).max()
