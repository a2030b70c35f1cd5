"""Checks of the transforms of X and g(X), and of the examples that use them."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

import relbook as rb
from relbook.ageing.residual import Areas
from relbook.ageing.ttt import Function
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, shape_in_words
from relbook.papers.bathtub.ttt import printed
from relbook.papers.checking import slope

LIFE = rb.Weibull(1.5, 2)
SAMPLE = (0.4, 1.3, 1.9, 3.2, 5.5)
BY_STATISTIC = "the thesis's own sample statistic, on 200,000 evenly spaced quantiles."
G_IS_THE_SQUARE = "The function g, which section 6.7 does not name, is the x² of the earlier examples."
_BY_SLOPE = "the numerical derivative of the library's transform."


def same(x: Any) -> Any:
    """x"""
    return x


def square(x: Any) -> Any:
    """x²"""
    return x**2


def root(x: Any) -> Any:
    """√x"""
    return x**0.5


def linear_then_square(x: Any) -> Any:
    """2x + x²"""
    return 2 * x + x**2


def named(law: rb.Law, g: Function) -> str:
    return f"{law}, g = {g.__doc__}"


def printed_transform(law: rb.Law, p: Any, g: Function) -> Any:
    """Equation 6.4.1: the area under S up to g(Q(p))."""
    return Areas(law).below(g(law.ppf(p)))


def evenly_spaced(law: rb.Law, size: int) -> Any:
    """A sorted sample with no sampling noise."""
    return law.ppf((np.arange(size) + 0.5) / size)


def statistic(lives: Any, t: float, g: Function = same) -> float:
    """The mean time on test of g(X), in a sorted sample, when a fraction ``t`` has failed."""
    return float(g(np.minimum(lives, lives[round(t * lives.size) - 1])).mean())


@cache
def _population() -> Any:
    return evenly_spaced(LIFE, 200_000)


def _limit(t: float, g: Function = same) -> float:
    return statistic(_population(), t, g)


def _slope_at(x: float, curve: Callable[[float], Any]) -> float:
    return slope(curve, float(LIFE.cdf(x)))


def _slope_of_square(x: float) -> float:
    """The square of a Weibull life is Weibull, with half the shape."""
    squared = rb.Weibull(LIFE.params["shape"] / 2, LIFE.params["scale"] ** 2)
    return _slope_at(x, lambda t: rb.ttt(squared, t, scaled=False))


@check
def check_transform(ledger: Ledger) -> None:
    _check_identities(ledger)
    _check_examples(ledger)


def _check_identities(ledger: Ledger) -> None:
    shares = {"F": LIFE.cdf, "Q": LIFE.ppf, "t": [0.25, 0.75]}
    ages = {"F": LIFE.cdf, "r": LIFE.hazard, "x": [0.7, 2.2]}
    ledger.claim(
        "ttt",
        "The mean time on test tends to the area under the survival function up to a quantile. The "
        "derivative of that area is the reciprocal of the hazard.",
        rb.Equation(
            "eq 6.3.1", printed.LIMIT, cases=rb.grid(**shares), reference=_limit, route=BY_STATISTIC, digits=4
        ),
        rb.Equation(
            "eq 6.3.2",
            printed.TRANSFORM,
            cases=rb.grid(**shares),
            reference=lambda t: LIFE.expect(lambda x: np.minimum(x, LIFE.ppf(t))),
            route="the mean of the lesser of X and its quantile, by quadrature over the density.",
            digits=4,
        ),
        rb.Equation(
            None,
            printed.TOTAL,
            cases=rb.grid(X=SAMPLE, n=5, r=[2, 4]),
            reference=lambda r: sum(min(life, SAMPLE[r - 1]) for life in SAMPLE),
            route="adding up how long each unit has run by the rth failure.",
        ),
        rb.Equation(
            None,
            printed.SLOPE,
            cases=rb.grid(r=LIFE.hazard, x=ages["x"]),
            reference=lambda x: _slope_at(x, lambda t: rb.ttt(LIFE, t, scaled=False)),
            route=_BY_SLOPE,
        ),
        section="6.3",
        location=["the first display of the section", "the line after equation 6.4.1"],
    )
    ledger.claim(
        "ttt-of-g",
        "The printed integral applies g only to its upper limit, so it is the mean of min(X, g(F⁻¹(t))). "
        "The thesis's sample statistic tends to the mean of g(min(X, F⁻¹(t))), which is the TTT transform "
        "of g(X). At t = 1 the right transform is the mean of g(X), whereas the printed one is the mean of "
        "X.",
        rb.Equation(
            "eq 6.4.1",
            printed.TRANSFORM_OF_G,
            cases=rb.grid(g=[square, root], **shares),
            reference=_limit,
            route=BY_STATISTIC,
            digits=4,
        ),
        rb.Equation(
            "eq 6.4.3",
            printed.TRANSFORM_OF_SQUARE,
            cases=rb.grid(**shares),
            reference=lambda t: _limit(t, square),
            route=BY_STATISTIC,
            digits=4,
        ),
        rb.Equation(
            "example 6.4.1",
            printed.SLOPE_OF_SQUARE,
            cases=rb.grid(**ages),
            reference=_slope_of_square,
            route=_BY_SLOPE,
        ),
        section="6.4",
        consequence="Propositions 6.5.1 and 6.5.2 rest on an incorrect formula for the total-time-on-test "
        "transform of a transformed lifetime g(X), and fail as stated. Theorem 6.6.1 and the plots drawn "
        "from the sample statistic are not affected.",
    )
    ledger.claim(
        "ttt-of-g-slope",
        "This is the right derivative of equation 6.4.1, as the second check shows, and so it inherits the "
        "error in that equation. The TTT transform of g(X) has the derivative g′(x)/r(x), without the "
        "ratio of survival functions.",
        rb.Equation(
            "eq 6.4.2",
            printed.SLOPE_OF_G,
            cases=rb.grid(g=square, **ages),
            reference=_slope_of_square,
            route=_BY_SLOPE,
        ),
        rb.Equation(
            None,
            printed.SLOPE_OF_PRINTED,
            cases=rb.grid(g=square, **ages),
            reference=lambda x: _slope_at(x, lambda t: printed_transform(LIFE, t, square)),
            route="the numerical derivative of equation 6.4.1 as printed.",
        ),
        section="6.4",
        location="equation 6.4.2, read as the derivative of the printed equation 6.4.1",
        inherits="ttt-of-g",
    )


def _check_examples(ledger: Ledger) -> None:
    def scaled_statistic(theta: float, t: float) -> float:
        lives = evenly_spaced(rb.Exponential(1 / theta), 200_000)
        return statistic(lives, t, square) / statistic(lives, 1, square)

    ledger.claim(
        "ttt-exponential",
        "The printed curve follows from equation 6.4.1. It changes with the mean θ, and so with the unit "
        "of time, which the scaled transform of a square cannot do. The corrected curve simplifies to t + "
        "(1 − t) log(1 − t), which is free of θ.",
        rb.Equation(
            "example 6.4.2",
            printed.EXPONENTIAL_SQUARE,
            cases=rb.grid(theta=[2, 0.7], t=[0.25, 0.75]),
            reference=scaled_statistic,
            route=BY_STATISTIC,
            digits=3,
        ),
        section="6.4",
        inherits="ttt-of-g",
    )
    early = rb.Weibull(0.5, 1)
    falling = [(rb.Exponential(0.5), square), (early, square), (early, linear_then_square)]
    ledger.claim(
        "squares-that-fall",
        "The square of an exponential lifetime has a decreasing hazard. So does any increasing convex "
        "function of a Weibull lifetime with shape 0.5, because r decreases and g′ does not.",
        rb.Cases(
            None,
            "The hazard of g(X) decreases.",
            at=[named(*pair) for pair in falling],
            stated="decreasing",
            found=[shape_in_words(rb.Transformed(*pair)) for pair in falling],
            route=ON_A_GRID,
        ),
        section="6.4",
        location="the paragraph after Example 6.4.2, and the last sentence of section 6.7",
    )
    wearing = rb.Weibull(1.5, 1)
    ledger.claim(
        "weibull-square",
        "An unnamed convex function of a Weibull lifetime with shape 1.5 is said to have an upside-down "
        "bathtub hazard. The square gives a Weibull lifetime with shape 0.75, whose hazard decreases. Some "
        "other convex functions do give an upside-down bathtub, so the statement may be right if one of "
        "them was used.",
        *(
            rb.Cases(
                None,
                f"If X is Weibull with shape 1.5, the hazard of g(X) is an upside-down bathtub. ({which})",
                at=[named(wearing, g)],
                stated="upside-down",
                found=[shape_in_words(rb.Transformed(wearing, g))],
                route=ON_A_GRID,
            )
            for g, which in (
                (square, "With the square."),
                (linear_then_square, "With a g that we chose to give that shape."),
            )
        ),
        section="6.7",
        location="the discussion of Figure 6.4",
        assumptions=[G_IS_THE_SQUARE],
    )
    ledger.claim(
        "censored-variance",
        "The sample statistics for x and x² give the variance of the censored values, in which each "
        "survivor is given the time of the last failure. That variance is smaller than the variance of the "
        "lifetimes themselves.",
        rb.Equation(
            None,
            printed.CENSORED_VARIANCE,
            cases=rb.grid(X=SAMPLE, n=5, r=[2, 4]),
            reference=lambda r: np.minimum(SAMPLE, SAMPLE[r - 1]).var(),
            route="the variance of the censored values, taken directly.",
            reading="The thesis makes the claim in words. This is the formula that its statistic implies.",
        ),
        section="6.7",
        location="the paragraph that begins “Another advantage”",
        assumptions=[
            "The variance of censored data means that of the censored values, not of the lifetimes."
        ],
    )
