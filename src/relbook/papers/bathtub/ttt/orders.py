"""Checks of the orders between two lives, and of the implications between them."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import relbook as rb
from relbook.ageing.orders import Order
from relbook.ageing.ttt import Function
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.ttt import printed
from relbook.papers.bathtub.ttt.transform import evenly_spaced, printed_transform, root, square, statistic

_AGES = np.linspace(0.1, 3, 30)
_SHARES = (0.1, 0.5, 0.9)


class Pair(NamedTuple):
    x: rb.Law
    y: rb.Law

    @property
    def functions(self) -> dict[str, Any]:
        return {"F": self.x.cdf, "Q": self.x.ppf, "G": self.y.cdf, "Q_Y": self.y.ppf}

    @property
    def samples(self) -> list[Any]:
        return [evenly_spaced(law, 4000) for law in self]


_TUB = rb.QuadraticHazard(0.1, 1, 1)
PAIRS = {
    "Weibull(2, 1), Weibull(2, 1.5)": Pair(rb.Weibull(2, 1), rb.Weibull(2, 1.5)),
    "Gamma(3, 1/3), Exponential(1)": Pair(rb.Gamma(3, 1 / 3), rb.Exponential(1)),
    "Exponential(1), Gamma(3, 1/3)": Pair(rb.Exponential(1), rb.Gamma(3, 1 / 3)),
    "a bathtub with an added risk, and without": Pair(rb.CompetingRisks(rb.Exponential(0.9), _TUB), _TUB),
}


def _stochastic(pair: Pair) -> Iterable[bool]:
    smaller, larger = pair.samples
    return (printed.STOCHASTIC_ORDER(X=larger, Y=smaller, a=a) for a in _AGES)


def _hazard(pair: Pair) -> Iterable[bool]:
    return printed.HAZARD_ORDER(r=pair.x.hazard, q=pair.y.hazard, t=_AGES)


def _hinged(hinge: Callable[..., Any], pair: Pair) -> Iterable[bool]:
    """Every increasing convex function is built from max(x, c), and every concave one from min(x, c)."""
    x, y = pair.samples
    return (printed.CONVEX_ORDER(X=x, Y=y, phi=partial(hinge, c)) for c in _AGES)


def _on_test(pair: Pair) -> Iterable[bool]:
    return (printed.TTT_ORDER(t=t, **pair.functions) for t in _SHARES)


# Each order's equation, its name, and whether the printed inequality holds at each point of a grid.
_DEFINITIONS: dict[Order, tuple[str, str, Callable[[Pair], Iterable[bool]]]] = {
    "st": ("eq 6.2.1", "stochastic", _stochastic),
    "hr": ("eq 6.2.2", "hazard rate", _hazard),
    "icx": ("eq 6.2.3", "increasing convex", partial(_hinged, np.maximum)),
    "icv": ("eq 6.2.3", "increasing concave", partial(_hinged, np.minimum)),
    "ttt": ("eq 6.6.1", "TTT", _on_test),
}


def _in_words(smaller: Iterable[bool]) -> list[str]:
    return ["smaller" if each else "not smaller" for each in smaller]


@check
def check_orders(ledger: Ledger) -> pd.DataFrame:
    """Returns whether X is smaller than Y, for each pair and order."""
    table = pd.DataFrame(
        {order: {name: rb.is_smaller(*pair, order) for name, pair in PAIRS.items()} for order in _DEFINITIONS}
    )
    ledger.claim(
        "orders",
        "These are the usual definitions. Equation 6.2.1 says that X is the larger, though the line after "
        "it writes X as the smaller.",
        rb.Illustration("eq 6.2.1", printed.STOCHASTIC_ORDER, "X is larger if this holds for all a."),
        rb.Illustration("eq 6.2.2", printed.HAZARD_ORDER, "X is smaller if its hazard r is never below Y's."),
        rb.Illustration(
            "eq 6.2.3",
            printed.CONVEX_ORDER,
            "X is smaller if this holds for every increasing convex (or concave) φ.",
        ),
        rb.Illustration(
            "eq 6.6.1",
            printed.TTT_ORDER,
            "X is smaller if this holds for all t.",
            reading="Y's distribution function appears as both G and H.",
        ),
        *(
            rb.Cases(
                item,
                f"On a grid, the inequality shows whether the first lifetime is smaller in the {name} order.",
                at=list(PAIRS),
                stated=_in_words(all(holds(pair)) for pair in PAIRS.values()),
                found=_in_words(table[order]),
                route="the library's comparison, which works from each cumulative hazard.",
            )
            for order, (item, name, holds) in _DEFINITIONS.items()
        ),
        section="6.2",
    )
    _check_implications(ledger, table)
    return table.rename_axis("X, Y").reset_index()


def _check_implications(ledger: Ledger, table: pd.DataFrame) -> None:
    ordered = {name: PAIRS[name] for name in table.index[table.st]}
    ordered["GXE(0.4, 1), GXE(0.9, 1)"] = Pair(rb.GXE(0.4, 1), rb.GXE(0.9, 1))
    first = next(iter(ordered.values()))

    def gap(pair: Pair, t: Any) -> Any:
        return rb.ttt(pair.y, t, scaled=False) - rb.ttt(pair.x, t, scaled=False)

    ledger.claim(
        "stochastic-implies-ttt",
        "A stochastically smaller lifetime has a smaller TTT transform at every t.",
        rb.Equation(
            "eq 6.6.2",
            printed.TTT_GAP,
            cases=rb.grid(**first.functions, t=[0.3, 0.8]),
            reference=lambda t: gap(first, t),
            route="the difference of the library's transforms.",
        ),
        rb.Effects(
            "eq 6.6.2",
            "If X is stochastically smaller than Y, it is smaller in the TTT order.",
            effects=[gap(pair, np.linspace(0.01, 1, 100)).min() for pair in ordered.values()],
            at=list(ordered),
            route="the smallest D(t) over 100 values of t from 0.01 to 1.",
        ),
        section="6.6",
        notation="D(t) is our name for the transform of Y minus that of X.",
    )
    on_test = {name: PAIRS[name] for name in table.index[table.ttt]}
    ledger.claim(
        "ttt-implies-means",
        "At t = 1 the transform is the mean, so the TTT order implies the order of the means. The means "
        "can be equal.",
        rb.Equation(
            "eq 6.6.3",
            printed.MEAN_GAP,
            cases=[{"F": first.x.cdf, "G": first.y.cdf}],
            reference=[first.y.mean() - first.x.mean()],
            route="the difference of the library's means.",
        ),
        rb.Effects(
            "eq 6.6.3",
            "If X is smaller than Y in the TTT order, its mean is no larger.",
            effects=[round(y.mean() - x.mean(), 9) for x, y in on_test.values()],
            at=list(on_test),
            route="E(Y) − E(X) by quadrature, to nine decimals.",
        ),
        section="6.6",
        notation="D(1) is our name for the transform of Y minus that of X, at t = 1.",
    )
    cases = list(product(ordered, (square, root)))
    samples = {name: pair.samples for name, pair in ordered.items()}
    at = [f"{name}; g = {g.__doc__}, t = {t}" for name, g in cases for t in _SHARES]

    def printed_gap(name: str, g: Function) -> Any:
        x, y = ordered[name]
        return printed_transform(y, _SHARES, g) - printed_transform(x, _SHARES, g)

    def corrected_gap(name: str, g: Function) -> Any:
        x, y = samples[name]
        return [statistic(y, t, g) - statistic(x, t, g) for t in _SHARES]

    ledger.claim(
        "theorem-6.6.1",
        "The theorem holds for the printed transform and for the corrected one, as the page on total time "
        "on test proves. It needs g to be increasing, but not to be convex or concave.",
        rb.Effects(
            "theorem 6.6.1",
            "If X is stochastically smaller than Y, its transform by equation 6.4.1 is smaller at every t.",
            effects=np.ravel([printed_gap(*case) for case in cases]),
            at=at,
            route="Y's printed transform minus X's.",
        ),
        rb.Effects(
            "theorem 6.6.1",
            "The same holds for the corrected transform.",
            effects=np.ravel([corrected_gap(*case) for case in cases]),
            at=at,
            route="Y's sample statistic minus X's, on 4,000 evenly spaced quantiles of each.",
        ),
        section="6.6",
    )
