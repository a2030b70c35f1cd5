"""Checks of section 6.5's two propositions on the ageing of g(X)."""

import numpy as np

import relbook as rb
from relbook.ageing.shape import trend
from relbook.ageing.ttt import Function
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, in_words, shape_in_words
from relbook.papers.bathtub.routes import area
from relbook.papers.bathtub.ttt import printed
from relbook.papers.bathtub.ttt.transform import linear_then_square, named, root, square

_AGES = np.linspace(0.01, 4, 400)
_BY_RATIO = "The hazard of g(X) increases and decreases as r/g′ does."
_POWERS: dict[Function, float] = {square: 2, root: 0.5}


def _direction(values: np.ndarray) -> str:
    return in_words(trend(lambda i: np.interp(i, range(len(values)), values), np.arange(len(values))).pattern)


def _slope(g: Function) -> np.ndarray:
    return (g(_AGES * (1 + 1e-5)) - g(_AGES * (1 - 1e-5))) / (2e-5 * _AGES)


def _meets_condition(law: rb.Law, g: Function) -> bool:
    """Whether g′ S(g) / S grows more slowly than the hazard, at every age."""
    weight = _slope(g) * law.sf(g(_AGES)) / law.sf(_AGES)
    return bool((np.diff(weight) < np.diff(law.hazard(_AGES))).all())


def _hazard_of_g(statement: str, pairs: list[tuple[rb.Law, Function]], stated: list[str]) -> rb.Cases:
    return rb.Cases(
        "proposition 6.5.1",
        statement,
        at=[named(*pair) for pair in pairs],
        stated=stated,
        found=[shape_in_words(rb.Transformed(*pair)) for pair in pairs],
        correction=_BY_RATIO,
        corrected=[_direction(law.hazard(_AGES) / _slope(g)) for law, g in pairs],
        route=ON_A_GRID,
    )


def _powered(law: rb.Family, g: Function) -> rb.Law:
    """A power of a Weibull life is a Weibull life."""
    return rb.Weibull(law.params["shape"] / _POWERS[g], g(law.params["scale"]))


def _foretold(law: rb.Law) -> str:
    """Which way a ratio goes if it falls for IFRA lives and rises for DFRA ones."""
    (kind,) = rb.ageing_classes(law) & {"IFRA", "DFRA"}
    return {"IFRA": "decreasing", "DFRA": "increasing"}[kind]


@check
def check_propositions(ledger: Ledger) -> None:
    rising: list[tuple[rb.Law, Function]] = [
        (law, linear_then_square) for law in (rb.Exponential(1), rb.Weibull(2, 1))
    ]
    falling: list[tuple[rb.Law, Function]] = [(rb.Weibull(0.8, 1), g) for g in (root, square)]
    ledger.claim(
        "proposition-6.5.1",
        "Each part has a counter-example. An exponential lifetime with g(x) = 2x + x² meets the condition "
        "for an increasing hazard, yet the hazard of g(X) decreases. A Weibull lifetime with shape 0.8 has "
        "a decreasing hazard, yet the hazard of its square root increases. The second part does hold for "
        "convex g.",
        _hazard_of_g(
            "If g′(x) F̄(g(x))/F̄(x) grows more slowly than the hazard r(x) of X, then the hazard of g(X) "
            "increases. (The scan of the statement divides by F. We follow the proof, which divides by the "
            "survival function F̄.)",
            rising,
            ["increasing" if _meets_condition(*pair) else "nothing" for pair in rising],
        ),
        _hazard_of_g(
            "If the hazard of X decreases, so does that of g(X), for convex or concave g.",
            falling,
            [shape_in_words(law) for law, _ in falling],
        ),
        section="6.5",
        consequence="The hazard of a lifetime X does not by itself determine the shape of the hazard of a "
        "function g(X). It must first be divided by the derivative g′.",
    )

    pairs = [(rb.Weibull(shape, 1.3), g) for shape, g in ((1.5, square), (0.8, root), (3, square))]
    t, (life, _) = np.linspace(0.1, 0.9, 5), pairs[0]
    squared = _powered(life, square)
    ledger.claim(
        "proposition-6.5.2",
        "One step of the proof, shown first below, replaces the distribution of g(X) by that of X. The "
        "printed ratio therefore follows the ageing of X, whatever g is. The proposition holds for the "
        "corrected transform divided by t.",
        rb.Equation(
            "proposition 6.5.2",
            printed.RATIO,
            cases=rb.grid(F=life.cdf, g=square, x=[0.6, 1.7]),
            reference=lambda x: area(squared.sf, 0, x**2) / squared.cdf(x**2),
            route="quadrature with the distribution G of X², which is Weibull with half the shape.",
        ),
        rb.Cases(
            "proposition 6.5.2",
            "The printed ratio decreases if g(X) is IFRA (its average hazard increases), and increases if "
            "g(X) is DFRA (its average hazard decreases).",
            at=[named(*pair) for pair in pairs],
            stated=[_foretold(_powered(*pair)) for pair in pairs],
            found=[
                _direction(np.array([printed.RATIO.printed(F=law.cdf, g=g, x=x) for x in law.ppf(t)]))
                for law, g in pairs
            ],
            correction="The printed ratio decreases if X is IFRA, and increases if X is DFRA.",
            corrected=[_foretold(law) for law, _ in pairs],
            route="the printed ratio at five values of t from 0.1 to 0.9.",
        ),
        rb.Cases(
            None,
            "The TTT transform of g(X), divided by t, decreases if g(X) is IFRA and increases if g(X) is "
            "DFRA.",
            at=[named(*pair) for pair in pairs],
            stated=[_foretold(_powered(*pair)) for pair in pairs],
            found=[_direction(rb.ttt(_powered(*pair), t) / t) for pair in pairs],
            route="the library's transform at the same values of t.",
        ),
        section="6.5",
        location="the corrected form of Proposition 6.5.2",
        consequence="The ratio in Proposition 6.5.2 cannot be used to tell how a transformed lifetime g(X) "
        "ages.",
    )
