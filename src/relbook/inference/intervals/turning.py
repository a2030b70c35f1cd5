"""What the data say of a hazard's turns, its useful life and the best burn-in time."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relbook.ageing.burn_in import burn_in
from relbook.ageing.criteria import Criterion
from relbook.ageing.shape import hazard_shape
from relbook.ageing.useful_life import lowest_trough, turns_of, useful_life
from relbook.arguments import fraction
from relbook.distributions import Law
from relbook.inference.fitted import model_of
from relbook.inference.intervals.estimate import Estimate, normal_root
from relbook.inference.intervals.region import plausible_laws
from relbook.inference.maximising.entries import entry_logliks
from relbook.inference.maximising.fitting import maximise_one
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.objective import Parameters

# Families whose hazard cannot turn. With alpha = 1, the GLFR hazard is a straight line.
_MONOTONE = {"weibull": None, "gompertz": None, "lomax": None, "glfr": {"alpha": 1.0}}


def change_points(fit: Any, level: float = 0.95) -> list[Estimate]:
    """The ages at which the fitted hazard turns, in order, each with its profile interval.

    The list is empty if the hazard never turns. An interval that reaches 0 or inf says that the data
    also allow a hazard without that turn. ``hazard_shape(fit.law)`` tells troughs from peaks.
    """
    level = fraction("level", level)
    return [
        _estimate(turn.time, (turn.times_in(piece.laws) for piece in plausible_laws(fit, level)), level)
        for turn in turns_of(_law_of(fit))
    ]


def useful_life_interval(fit: Any, tolerance: float = 0.25, level: float = 0.95) -> tuple[Estimate, Estimate]:
    """The start and the end of the fitted distribution's ``useful_life``, each with its profile interval."""
    span, trough = useful_life(_law_of(fit), tolerance), lowest_trough(fit.law)
    starts, ends = zip(
        *(trough.spans_in(piece.laws, tolerance) for piece in plausible_laws(fit, level)), strict=True
    )
    return _estimate(span.start, starts, level), _estimate(span.end, ends, level)


def burn_in_interval(fit: Any, criterion: Criterion, level: float = 0.95) -> Estimate:
    """The fitted distribution's best burn-in time, with its profile interval.

    A lower limit of 0 says that the data do not show burn-in to help. This runs ``burn_in`` some thirty
    times, so under ``Renewals`` and ``CostRate`` it takes seconds.
    """
    fitted = model_of(fit)

    def best_time(parameters: Parameters) -> float:
        return burn_in(fitted.law(parameters), criterion).time

    value, region = best_time(fitted.estimate), plausible_laws(fit, level)
    return _estimate(
        value, (piece.extreme(best_time, way).value for piece in region for way in (-1, 1)), level
    )


@dataclass(frozen=True)
class BathtubEvidence:
    """Whether the data establish a bathtub hazard, and the ``reason`` as a sentence."""

    established: bool
    reason: str

    def __bool__(self) -> bool:
        return self.established

    def __repr__(self) -> str:
        return f"The data {'establish' if self else 'do not establish'} a bathtub. {self.reason}"


def bathtub_evidence(fit: Any, level: float = 0.95) -> BathtubEvidence:
    """Whether a fitted bathtub comes from the data, or only from the family's formula.

    The trough's whole interval must lie between the first failure and the last time observed. The fit must
    also beat the Weibull, Gompertz, Lomax and linear hazards, which cannot turn, by a likelihood ratio.
    Further turns outside the span of the data do not count against it.
    """
    level, turns = fraction("level", level), turns_of(_law_of(fit))
    fitted = model_of(fit)
    sample = fitted.sample_of_law
    seen, loglik = sample.count > 0, entry_logliks(fit.law, sample[None]).sum()
    first, last = sample.upper[seen].min(), sample.lower[seen].max()
    counted = [i for i, turn in enumerate(turns) if len(turns) == 1 or first < turn.time < last]
    if [turns[i].sign for i in counted] != [1]:
        return BathtubEvidence(False, f"The fitted hazard is {hazard_shape(fit.law).name}.")
    trough = change_points(fit, level)[counted[0]]
    doubts = {
        "does not fall after the first failure": trough.low <= first,
        "does not rise before the last time observed": trough.high >= last,
    }
    if allowed := [words for words, doubt in doubts.items() if doubt]:
        return BathtubEvidence(False, f"They allow a hazard that {', and one that '.join(allowed)}.")
    for family, fixed in _MONOTONE.items():
        with suppress(FitError):  # a family with no fit is no rival
            rival = maximise_one(Model.checked({"": family}, (), fixed), {"": sample})
            if 2 * (loglik - rival.loglik[0]) < normal_root(level) ** 2:
                (law,) = rival.first_laws()
                words = f"{hazard_shape(law).name} hazard ({law.title})"
                return BathtubEvidence(False, f"They are fitted about as well, or better, by this {words}.")
    return BathtubEvidence(
        True,
        f"With {100 * level:g}% confidence its trough lies between {trough.low:.4g} and {trough.high:.4g}, "
        "inside the data, and the usual hazards that never turn fit clearly worse.",
    )


def _law_of(fit: Any) -> Law:
    fitted = model_of(fit)
    return fitted.law(fitted.estimate)


def _estimate(value: float, others: Iterable[ArrayLike], level: float) -> Estimate:
    values = np.hstack([value, *others])
    return Estimate(float(value), float(values.min()), float(values.max()), level, "profile")
