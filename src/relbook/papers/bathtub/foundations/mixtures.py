"""Section 1.3: the hazards of mixtures."""

import sympy as sp

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.glaser import shape_from_eta
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, in_words, shape_in_words


class Saturating(rb.Family):
    """Hazard level - exp(-5 x), as in Example 1.3.2."""

    level = rb.Parameter(low=1, closed=True)

    @staticmethod
    def log_survival(x: sp.Symbol, level: sp.Expr) -> sp.Expr:
        return -level * x - rb.expm1(-5 * x) / 5


# Each example's equal mixture, and the pattern that the thesis gives it.
# The last pattern is Glaser's conjecture, and its gamma shapes are ours.
EXAMPLES = {
    "1.3.1": (rb.Mixture([rb.Weibull(2, 1), rb.Weibull(3, 1)]), "I"),
    "1.3.2": (rb.Mixture([Saturating(1), Saturating(6)]), "D"),
    "1.3.3": (rb.Mixture([rb.Exponential(1), rb.Gamma(2, 0.25)]), "ID"),
    "1.3.4": (rb.Mixture([rb.Exponential(4), rb.Gamma(2, 1)]), "DI"),
    "1.3.5": (rb.Mixture([rb.Weibull(2, 1), rb.Weibull(4, 1)]), "DI"),
    "1.3.6": (rb.Mixture([rb.Gamma(2, 1), rb.Gamma(8, 1)]), "I"),
}
_STARTS_AT_ZERO = "Both hazards start at 0, so the mixture's hazard must increase before it can decrease."


@check
def check_mixtures(ledger: Ledger) -> None:
    _example(ledger, "1.3.1", "Weibull distributions with hazards 2t and 3t²")
    _example(ledger, "1.3.2", "distributions with the increasing hazards 1 − exp(−5t) and 6 − exp(−5t)")
    _example(ledger, "1.3.3", "distributions with densities exp(−t) and 16t exp(−4t)")
    _example(ledger, "1.3.4", "distributions with densities 4 exp(−4t) and t exp(−t)")
    _example(ledger, "1.3.5", "Weibull distributions with hazards 2t and 4t³", corrected="modified bathtub")
    _gamma_mixtures(ledger)
    _weibull_mixtures(ledger)


def _example(ledger: Ledger, number: str, parts: str, corrected: str | None = None) -> None:
    law, stated = EXAMPLES[number]
    shape = rb.hazard_shape(law)
    ledger.claim(
        f"example-{number}",
        f"The mixture's hazard: {shape}. {_STARTS_AT_ZERO if corrected else ''}",
        rb.Cases(
            f"example {number}",
            f"An equal mixture of {parts} has this shape of hazard: {in_words(stated)}.",
            at="p = 0.5",
            stated=in_words(stated),
            found=[in_words(shape.pattern)],
            route=ON_A_GRID,
            correction=corrected and f"It is a {corrected}: it increases, decreases and increases again.",
            corrected=corrected,
        ),
        section="1.3",
    )


def _gamma_mixtures(ledger: Ledger) -> None:
    settled = [(0.4, 0.8), (0.5, 2), (0.7, 5), (1, 1.7), (1, 3), (2, 4), (4, 8)]
    cases = [{"p": p, "α₁": low, "α₂": high} for low, high in settled for p in (0.3, 0.6)]
    laws = [rb.GammaMixture(*case.values(), 1) for case in cases]
    ledger.claim(
        "example-1.3.6",
        "The thesis reports which gamma mixtures Glaser (1980) settled, and his conjecture that the rest "
        "have an increasing hazard. It does not assert the conjecture, so we judge only the first part.",
        rb.Cases(
            "example 1.3.6",
            "The shape of the hazard of a mixture of two gamma distributions with a common scale can be "
            "determined, except in the case α₂ > α₁ > 1 with α₁ − 1 < (α₂ − α₁ − 1)²/4.",
            at=cases,
            stated=[shape_from_eta(law) for law in laws],
            found=[shape_in_words(law) for law in laws],
            route=f"the shape that Glaser's theorem deduces (Stated), beside {ON_A_GRID}",
            caveat="The conjecture, as reported, is false. At α₁ = 2, α₂ = 8, λ = 1 and p = 0.5, which is "
            f"in the open case, the hazard is a {rb.hazard_shape(EXAMPLES['1.3.6'][0])}.",
        ),
        section="1.3",
    )


def _weibull_mixtures(ledger: Ledger) -> None:
    def found(cases: list[dict[str, float]]) -> list[str]:
        pairs = ([rb.Weibull(case["shape"], scale) for scale in (1, case["scale ratio"])] for case in cases)
        return [shape_in_words(rb.Mixture(pair)) for pair in pairs]

    alike, unlike = (rb.grid(shape=[2, 3.5], **{"scale ratio": ratio}) for ratio in (1.1, 3))
    ledger.claim(
        "weibull-mixture",
        "A mixture of two IFR Weibull distributions with the same shape is said to have a bathtub or an "
        f"increasing hazard. The bathtub is a modified bathtub. {_STARTS_AT_ZERO}",
        rb.Cases(
            None,
            "The hazard of such a mixture can be increasing.",
            at=alike,
            stated="increasing",
            found=found(alike),
            route=ON_A_GRID,
        ),
        rb.Cases(
            None,
            "Where it is not increasing, it is a bathtub.",
            at=unlike,
            stated="bathtub",
            found=found(unlike),
            route=ON_A_GRID,
            correction="Where it is not increasing, it is a modified bathtub.",
            corrected="modified bathtub",
        ),
        section="1.3",
        location="the paragraph after Example 1.3.6",
    )
