"""Probability paper: axes on which the laws of one family are straight lines."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from scipy import special

from relbook.arguments import Array
from relbook.distributions import Law
from relbook.distributions.constructions import Mixture
from relbook.distributions.lomax import LogLogistic
from relbook.distributions.normal import LogNormal

_TICKS = (  # in order of preference, where they would crowd
    *(0.1, 0.5, 0.01, 0.9, 0.99),
    *10.0 ** -np.arange(3, 40),
    *(
        0.999,
        0.9999,
        0.99999,
        0.3,
        0.7,
        0.03,
        0.003,
        0.0003,
        0.00003,
        0.2,
        0.05,
        0.02,
        0.005,
        0.002,
        0.4,
        0.6,
        0.8,
    ),
)


class Paper(NamedTuple):
    """``height`` takes a share failed to its height on the paper, and ``share`` takes it back."""

    title: str
    logged: bool
    height: Callable[[Array], Array]
    share: Callable[[Array], Array]

    def spaced(self, low: float, high: float, points: int, margin: float = 0.0) -> Array:
        """Times spread evenly along the paper, with a margin at each end."""
        low, high = np.log([low, high]) if self.logged else (low, high)
        room = margin * (high - low or (10 if self.logged else abs(high) or 1))
        places = np.linspace(low - room, high + room, points)
        return np.exp(places) if self.logged else places

    def rule(self, axes: Axes, times: Array, shares: Array) -> None:
        """Rule the axes to hold these times and shares. Their data stay times, and shares from 0 to 1."""
        low, high = self.height(np.array([shares.min(), shares.max()]))
        room = 0.08 * (high - low) + 0.25
        axes.set_yscale(
            "function", functions=(lambda p: self.height(np.clip(p, 1e-300, 1 - 1e-15)), self.share)
        )
        ticks: list[float] = []
        for tick in _TICKS:
            height, *others = self.height(np.array([tick, *ticks]))
            gap = min((abs(height - other) for other in others), default=np.inf)
            if low - room <= height <= high + room and gap > 0.07 * (high - low + 2 * room):
                ticks.append(tick)
        axes.set_yticks(sorted(ticks), [f"{100 * tick:.6g}%" for tick in sorted(ticks)])
        axes.set_ylim(*self.share(np.array([low - room, high + room])))
        axes.set_xscale("log" if self.logged else "linear")
        axes.set_xlim(times.min(), times.max())
        if self.logged:
            plain_numbers(axes.xaxis)
        axes.set_ylabel(f"fraction failed, on {self.title} paper")
        axes.grid(color="#e6e6e6", lw=0.6)
        axes.set_axisbelow(True)


PAPERS = {
    "weibull": Paper("Weibull", True, lambda p: np.log(-np.log1p(-p)), lambda y: -np.expm1(-np.exp(y))),
    "lognormal": Paper("lognormal", True, special.ndtri, special.ndtr),
    "normal": Paper("normal", False, special.ndtri, special.ndtr),
    "loglogistic": Paper("log-logistic", True, special.logit, special.expit),
}


def paper_for(name: str | None, laws: Sequence[Law]) -> Paper:
    """The named paper, or else the first distribution's own. Weibull paper serves any other lives."""
    if name:
        if (key := str(name).lower().replace("-", "")) not in PAPERS:
            raise ValueError(f"paper must be one of {', '.join(PAPERS)}, not {name!r}")
        return PAPERS[key]
    if any(law.support[0] < 0 for law in laws):
        return PAPERS["normal"]
    own: dict[type, str] = {LogNormal: "lognormal", LogLogistic: "loglogistic"}
    first = next((law.laws[0] if isinstance(law, Mixture) else law for law in laws), None)
    return PAPERS[own.get(type(first), "weibull")]


def plain_numbers(axis: Axis) -> None:
    """Label a log axis 200, 500, 1,000, as far as there is room."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    if decades < 3.5:
        steps = (1, 2, 5) if decades < 2.2 else (1, 3)
        axis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 4, 5, 7) if decades < 1 else steps))
    axis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:,.7g}" if x < 1e7 else f"{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def text_legend(axes: Axes, entries: Sequence[tuple[Artist, str]]) -> None:
    """A legend above the axes. Its labels stay text, whatever dollars or underscores they hold."""
    labels = [shortened(label) for _, label in entries]
    letters = 17 * axes.get_window_extent().width / axes.figure.dpi  # that fit across
    legend = axes.legend(
        [handle for handle, _ in entries],
        ["entry"] * len(entries),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=max(int(letters / (max(map(len, labels)) + 4)), 1),
        borderaxespad=0,
        columnspacing=1.2,
        frameon=False,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set(text=label, parse_math=False)


def shortened(label: str) -> str:
    """A label on one line, short enough for a figure."""
    label = " ".join(label.split())
    return label if len(label) <= 48 else f"{label[:30]}…{label[-17:]}"
