"""The search for the best burn-in time."""

from dataclasses import dataclass
from math import inf

import numpy as np

from relbook.ageing.criteria import CostRate, Criterion
from relbook.distributions.adapter import single
from relbook.distributions.law import Law

_LEVELS = np.geomspace(1e-9, 14, 70)  # the search stops where under one unit in a million is left
_LONG_LEVELS = np.geomspace(1e-9, 5000, 90)


@dataclass(frozen=True)
class BurnIn:
    """The best policy under a criterion.

    Attributes:
        time: The burn-in time. It is 0 if burn-in does not help, and infinite if the longest
            burn-in searched is the best.
        objective: The criterion's value at that time. If the time is infinite, this is the value where
            the search stopped.
        replacement_age: Under ``CostRate``, the time in service after which to replace a unit. It is
            infinite if units should run to failure, as they always do under the other criteria.
        without: The criterion's best value with no burn-in.
    """

    criterion: Criterion
    time: float
    objective: float
    replacement_age: float
    without: float

    def __repr__(self) -> str:
        label = self.criterion.label
        without, best = map(self.criterion.text, (self.without, self.objective))
        if self.time == 0:
            words = f"Do not burn in: the {label} is already at its best, {best}."
        elif self.time == inf:
            words = (
                f"There is no best burn-in time: the {label} is {without} without burn-in, and is best at "
                "the longest burn-in searched. A shorter burn-in need not help."
            )
        else:
            words = f"Burn in for {self.time:.4g}: the {label} goes from {without} to {best}."
        if not isinstance(self.criterion, CostRate):
            return words
        if self.replacement_age == inf:
            return f"{words} Never replace a working unit: run each to failure."
        return f"{words} Replace a unit after {self.replacement_age:.4g} in service."


def burn_in(law: Law, criterion: Criterion) -> BurnIn:
    """The burn-in time that best meets ``criterion``, for any lifetime distribution.

    The search does not stop at the hazard's trough. It runs from no burn-in until one unit in a million
    survives, or further under ``CostRate``. Units that never fail are not counted in that million.

    >>> from relbook import Mission, Weibull
    >>> burn_in(Weibull(shape=2, scale=1), Mission(0.5))
    Do not burn in: the mission reliability is already at its best, 0.7788.
    """
    if not isinstance(criterion, Criterion):
        raise TypeError(f"criterion must be a burn-in criterion, such as Mission(1.0), not {criterion!r}")
    law = single(law, positive=True)
    # Minimal repair loses no units, so a cost can go on falling long after most would have failed.
    for levels in (_LEVELS, _LONG_LEVELS) if isinstance(criterion, CostRate) else (_LEVELS,):
        times = np.unique([0, *law.among_failures(levels)])
        times = times[times < min(law.support[1], 1e250)]
        merit = criterion.sense * criterion.objective(law, times)
        without, best = merit[0], int(np.nanargmax(merit))
        helps = np.isfinite(without) and merit[best] > without + criterion.rounding(without)
        # An infinite merit, such as an unlimited warranty, is taken at the first time that attains it.
        endless = helps and merit[best] < inf and merit[-1] >= merit[best] - criterion.rounding(merit[best])
        if not endless:
            break
    if not helps:
        best = 0
    elif not endless:
        for _ in range(3):  # each round narrows the bracket 25-fold
            times = np.linspace(times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)], 51)
            merit = criterion.sense * criterion.objective(law, times)
            best = int(np.nanargmax(merit))
    age = criterion.best_age(law, times[best])[0] if isinstance(criterion, CostRate) else inf
    objective, without = criterion.sense * merit[best], criterion.sense * without
    return BurnIn(
        criterion, inf if endless else float(times[best]), float(objective), float(age), float(without)
    )
