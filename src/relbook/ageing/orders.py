"""Checks that one lifetime is smaller than another in a stochastic order."""

from typing import Literal, get_args

import numpy as np

from relbook.ageing.residual import Areas, mean_residual_life
from relbook.ageing.shape import grid
from relbook.ageing.ttt import Function, ttt
from relbook.distributions import Law
from relbook.distributions.adapter import single
from relbook.distributions.constructions import Transformed

Order = Literal["st", "hr", "lr", "mrl", "icx", "icv", "dcx", "dcv", "ttt"]
_MIRRORS: dict[Order, Order] = {"dcx": "icv", "dcv": "icx"}  # minus a decreasing convex function is concave
_LEVELS = np.geomspace(1e-12, 600, 800)


def is_smaller(x: Law, y: Law, order: Order = "st", g: Function | None = None) -> bool:
    """Whether X, or g(X), is at most Y, or g(Y), on a fine grid of the quantiles of both.

    The orders are the usual stochastic (``"st"``), hazard rate (``"hr"``), likelihood ratio (``"lr"``),
    mean residual life (``"mrl"``), increasing convex and concave (``"icx"``, ``"icv"``), decreasing convex
    and concave (``"dcx"``, ``"dcv"``) and total time on test (``"ttt"``).

    The ``"ttt"`` order holds for every increasing convex ``g`` exactly when ``"st"`` holds. It holds for
    every increasing concave ``g`` exactly when it holds without ``g``.

    False means that the condition fails at some point of the grid. True is evidence, but not a proof.
    """
    if order in _MIRRORS:
        return is_smaller(y, x, _MIRRORS[order], g)
    laws = [single(law, positive=True) if g is None else Transformed(law, g) for law in (x, y)]
    t = np.unique(np.concatenate([grid(law, _LEVELS) for law in laws]))
    spent = np.array([law.cumulative_hazard(t) for law in laws])
    with np.errstate(all="ignore"):
        match order:
            case "st":
                smaller, larger = -np.log(spent)
            case "hr":
                smaller, larger = (-np.log(law.hazard(t)) for law in laws)
            case "lr":  # the ratio of the densities never drops below its highest value so far
                logs = np.array([law.logpdf(t) for law in laws])
                larger, rounding = (
                    logs[1] - logs[0],
                    1e-13 * np.abs(np.nan_to_num(logs, neginf=0)).sum(axis=0),
                )
                smaller = np.fmax.accumulate(larger - rounding) - rounding
            case "mrl":
                reached = np.append(0, t[spent.max(axis=0) < 500])
                smaller, larger = (np.log(mean_residual_life(law, reached)) for law in laws)
            case "icx":
                reached = np.append(0, t[spent.min(axis=0) < 500])
                smaller, larger = (Areas(law, 600).log_above(reached) for law in laws)
            case "icv":
                smaller, larger = (np.log(Areas(law, 600).below([*t, np.inf])) for law in laws)
            case "ttt":
                shares = np.append(-np.expm1(-_LEVELS[_LEVELS < 30]), 1)
                smaller, larger = (np.log(ttt(law, shares, scaled=False)) for law in laws)
            case _:
                raise ValueError(f"order must be one of {', '.join(get_args(Order))}, not {order!r}")
    outlives = order in ("hr", "mrl") and laws[0].support[1] > laws[1].support[1]
    return not outlives and not (smaller > larger + 1e-9).any()
