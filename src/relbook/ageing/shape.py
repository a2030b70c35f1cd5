"""The shape of a distribution's hazard, and the ageing classes to which the distribution belongs.

Both are read from a fine grid of quantiles, so they are numerical findings and not proofs.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np

from relbook.ageing.residual import mean_residual_life
from relbook.arguments import Array
from relbook.distributions.adapter import single
from relbook.distributions.law import Law

NAMES = {
    "": "constant",
    "I": "increasing",
    "D": "decreasing",
    "DI": "bathtub",
    "ID": "upside-down",
    "IDI": "modified bathtub",
}
_NOISE = 1e-8  # a relative change this small is taken for rounding
_LOG_LEVELS = np.concatenate([np.linspace(-300, -20, 280, endpoint=False), np.linspace(-20, 11.5, 3000)])


@dataclass(frozen=True)
class HazardShape:
    """``pattern`` has an I for each stretch on which the hazard increases and a D where it decreases."""

    pattern: str
    turning_points: tuple[float, ...]

    @property
    def name(self) -> str:
        return NAMES.get(self.pattern, "roller-coaster")

    def __repr__(self) -> str:
        turns = ", ".join(f"{t:.4g}" for t in self.turning_points)
        return f"{self.name} ({self.pattern}), turning at {turns}" if turns else self.name


def hazard_shape(law: Law) -> HazardShape:
    """Classify the hazard, between cumulative hazards of 1e-130 and 1e5. Flat stretches are ignored."""
    law = single(law)
    with np.errstate(divide="ignore"):
        return trend(lambda x: np.log(law.hazard(x)), grid(law, np.exp(_LOG_LEVELS)))


def grid(law: Law, levels: Array) -> Array:
    """The distinct times with these cumulative hazards, except those too near an end of the support."""
    x = np.unique(law.among_failures(levels))
    low, high = law.support
    return x[
        (x > low + 1e-7 * abs(low) if low > -inf else x > low)
        & (x < min(high * (1 - 1e-7), 1e290))
        & (abs(x) > 1e-290)
    ]


def trend(function: Callable[[Array], Array], x: Array, noise: float = _NOISE) -> HazardShape:
    """The rises and falls of ``function`` over the increasing points ``x`` that exceed ``noise``."""
    y = function(x)
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    pattern, lowest, highest = "", 0, 0
    turns: list[float] = []
    for i, value in enumerate(y):
        lowest, highest = i if value < y[lowest] else lowest, i if value > y[highest] else highest
        for letter, sign, extreme in (("I", 1, lowest), ("D", -1, highest)):
            if not pattern.endswith(letter) and sign * (value - y[extreme]) > noise:
                if pattern:
                    low = max([x[max(extreme - 1, 0)], *turns[-1:]])  # two turns can share a cell
                    turns.append(_lowest_point(function, sign, low, x[extreme + 1]))
                pattern, lowest, highest = pattern + letter, i, i
                break
    return HazardShape(pattern, tuple(turns))


def _lowest_point(function: Callable[[Array], Array], sign: int, low: float, high: float) -> float:
    """Where ``sign * function`` is least. Unlike a smooth search, grids keep to the lower side of a jump."""
    for _ in range(7):  # each round narrows the bracket sixteenfold
        t = np.linspace(low, high, 33)
        best = int(np.nan_to_num(sign * function(t), nan=inf).argmin())
        low, high = t[max(best - 1, 0)], t[min(best + 1, 32)]
    return float(t[best])


def ageing_classes(law: Law) -> set[str]:
    """The ageing classes of a distribution, among IFR, IFRA, NBU, NBUE, DMRL and their duals.

    The duals are DFR, DFRA, NWU, NWUE and IMRL. An exponential distribution is in all ten classes.
    A distribution with an infinite mean is in none of NBUE, NWUE, DMRL and IMRL.
    """
    law = single(law, positive=True)
    x = grid(law, np.exp(_LOG_LEVELS[::4]))
    x = np.concatenate([[law.support[0] / 2], x]) if law.support[0] else x
    spent, coarse = law.cumulative_hazard(x), x[::4]
    with np.errstate(all="ignore"):
        apart = np.add.outer(spent[::4], spent[::4])
        # Each of these is nowhere negative in its class, and nowhere positive in the dual.
        changes = {
            ("IFR", "DFR"): np.diff(np.log(law.hazard(x))),
            ("IFRA", "DFRA"): np.diff(np.log(spent / x)),
            ("NBU", "NWU"): np.log(law.cumulative_hazard(np.add.outer(coarse, coarse)) / apart),
        }
    if law.tail_index > 1:
        left = np.log(mean_residual_life(law, [0, *x[spent < min(600, law.cumulative_hazard(1e250))]]))
        changes |= {("NBUE", "NWUE"): left[0] - left, ("DMRL", "IMRL"): -np.diff(left)}
    return {
        name
        for names, change in changes.items()
        for name, sign in zip(names, (1, -1), strict=True)
        if not (sign * change < -_NOISE).any()
    }


def glaser(law: Law) -> tuple[HazardShape, str | None]:
    """Glaser's technique: the shape of eta = -f'/f, and the hazard's pattern that follows from it.

    The pattern is None where eta turns more than once, as Glaser's theorem does not then apply.
    """
    law = single(law, positive=True)
    x = grid(law, np.geomspace(1e-4, 30, 1500))
    scale, (low, high) = law.ppf(0.5), law.support

    def eta(t: Array) -> Array:
        step = 1e-3 * np.minimum(t - low, high - t)
        near, far = (law.logpdf(t - k * step) - law.logpdf(t + k * step) for k in (1, 2))
        return (8 * near - far) / (12 * step)

    shape = trend(lambda t: np.arcsinh(eta(t) * scale), x, noise=1e-6)
    if len(shape.pattern) != 2:
        return shape, shape.pattern if len(shape.pattern) < 2 else None
    # The hazard h has slope h (h - eta), and turns only if it starts in the same direction as eta.
    sets_out = "I" if law.hazard(x[0]) > eta(x[0]) else "D"
    return shape, shape.pattern if sets_out == shape.pattern[0] else sets_out
