"""The one figure style, and the plot that sets printed values beside recomputed ones."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

#: Okabe and Ito's colour-blind-safe palette. Its vermilion is kept for printed values.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#333333", "#8C6D31"]

#: Keywords for ``Axes.plot``: a source's values, ours, and a line of reference.
PRINTED: dict[str, Any] = {"color": "#D55E00", "linestyle": "--", "markerfacecolor": "none"}
RECOMPUTED: dict[str, Any] = {"color": COLOURS[0], "linestyle": "-"}
GUIDE: dict[str, Any] = {"color": "#777777", "linestyle": ":", "linewidth": 1.2}

_SETTINGS: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.prop_cycle": f"cycler(color={[colour.lstrip('#') for colour in COLOURS]})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",  # An opaque ground reads in the dark theme too.
    "figure.figsize": (7, 3.6),
    "font.size": 10,
    "grid.color": "#E8E8E8",
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
}


def use_style() -> None:
    """Give every later figure the book's look."""
    mpl.rcParams.update(_SETTINGS)


def compare(
    ax: Axes,
    printed: ArrayLike,
    recomputed: ArrayLike,
    *,
    error: ArrayLike | None = None,
    at: ArrayLike | None = None,
    quantity: str = "value",
) -> None:
    """Plot printed values against recomputed ones, with bars of two standard errors.

    Given ``at`` (numbers or labels) both are drawn along it. Otherwise one is drawn against the
    other, and agreement is the diagonal.
    """
    printed, recomputed = (np.asarray(values, dtype=float).ravel() for values in (printed, recomputed))
    bars = None if error is None else 2 * np.asarray(error, dtype=float).ravel()
    theirs = PRINTED | {"linestyle": "none", "marker": "s"}
    if at is None:
        ax.errorbar(recomputed, printed, xerr=bars, elinewidth=1, ecolor=RECOMPUTED["color"], **theirs)
        both = np.concatenate([printed, recomputed])
        ends = [np.nanmin(both), np.nanmax(both)]
        ax.plot(ends, ends, label="agreement", **GUIDE)
        ax.set(xlabel=f"Recomputed {quantity}", ylabel=f"Printed {quantity}")
    else:
        at = np.asarray(at)
        ours = RECOMPUTED | {"linestyle": "none", "marker": "o"}
        ax.errorbar(at, recomputed, yerr=bars, elinewidth=1, label="recomputed", **ours)
        ax.plot(at, printed, label="printed", **theirs)
        ax.set_ylabel(quantity[:1].upper() + quantity[1:])
    ax.legend()
