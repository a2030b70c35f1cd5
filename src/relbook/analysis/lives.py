"""What a fitted law says of a life, in numbers and in words."""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np

from relbook.ageing.shape import HazardShape, trend
from relbook.analysis.progress import stage
from relbook.analysis.wording import age, joined, number, percent, span
from relbook.distributions import Law
from relbook.distributions.composed import TwoParts
from relbook.distributions.weibull import Exponential
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.intervals.life import quantile_interval, survival_interval
from relbook.inference.models.plain import Fit
from relbook.inference.results import DerivedFit
from relbook.samples.sample import Sample

LIVES = {"B10 life": 0.1, "median life": 0.5}
TRIMMED = 0.1  # of the failures at each end, where families differ by habit
_MEANINGS = {
    "constant": "the hazard is constant: failures come at random, whatever the age",
    "increasing": "the hazard rises: the units wear out",
    "decreasing": "the hazard falls: young units fail more often than old ones",
    "bathtub": "the hazard is a bathtub: early failures, and later wear",
    "upside-down": "the hazard rises and then falls",
}


def survival_name(mission: float) -> str:
    return f"survival to {mission:.6g}"


def method_for(fit: Fit | DerivedFit) -> str:
    """A mixture gets plain profile intervals, as calibrating its seven takes most of a minute."""
    return "profile" if isinstance(fit.law, TwoParts) else "auto"


def life_estimates(fit: Fit | DerivedFit, level: float, mission: float | None) -> dict[str, Estimate]:
    """The B10 life, the median and the chance of surviving any mission."""
    with stage("Working out intervals"):
        found = {name: quantile_interval(fit, p, level, method_for(fit)) for name, p in LIVES.items()}
        if mission:
            found[survival_name(mission)] = survival_interval(fit, mission, level, method_for(fit))
    return found


def on_lives(estimates: Mapping[str, Estimate], unit: str, mission: float | None) -> list[str]:
    """``life_estimates`` in words."""
    sentences = [
        f"The {name}, by which {share} the units fail, is {age(life.value, unit)} {span(life)}."
        for name, share in zip(LIVES, ("a tenth of", "half"), strict=True)
        if (life := estimates[name]).value < inf
    ]
    if never := [f"the {name}" for name in LIVES if estimates[name].value == inf]:
        verb = "is" if len(never) == 1 else "are"
        sentences.append(f"Under this law {joined(never)} {verb} never reached.")
    if mission:
        chance = estimates[survival_name(mission)]
        sentences.append(
            f"The chance of surviving to {age(mission, unit)} is {percent(chance.value)} "
            f"{span(chance, shares=True)}."
        )
    return sentences


def hazard_seen(law: Law, sample: Sample, trimmed: float = 0.0) -> HazardShape:
    """The hazard's shape from the first failure to the last, less a ``trimmed`` share at each end.

    A turn outside those ages is a habit of the family, and no finding about the data.
    """
    failures = sample.times[sample.event & (sample.count > 0)]
    low, high = np.quantile(failures, [trimmed, 1 - trimmed])
    low, high = (low - abs(low) / 2, high) if low == high else (low, high)
    with np.errstate(all="ignore"):
        return trend(
            lambda t: np.log(law.hazard(t)), (np.geomspace if low > 0 else np.linspace)(low, high, 200)
        )


def agreed_hazard(laws: Sequence[Law], sample: Sample) -> tuple[HazardShape, str] | None:
    """The hazard's shape if the laws agree on it, and the ages over which they do."""
    if len(laws) == 1 and isinstance(laws[0], Exponential):
        return None
    for trimmed, which in ((0.0, "units"), (TRIMMED, "most units")):
        shapes = [hazard_seen(law, sample, trimmed) for law in laws]
        if len({shape.pattern for shape in shapes}) == 1:
            return shapes[0], f"the ages at which {which} failed"
    return None


def on_ageing(laws: Sequence[Law], sample: Sample) -> str:
    """What some laws that fit about equally well, the best first, say of the hazard."""
    if not (agreed := agreed_hazard(laws, sample)):
        why = "the leading laws disagree" if len(laws) > 1 else "the exponential law can only be constant"
        return f"This analysis does not settle how the hazard changes with age, as {why}."
    shape, ages = agreed
    turns = f" It turns at {joined(map(number, shape.turning_points))}." if shape.turning_points else ""
    return f"Over {ages}, {_MEANINGS.get(shape.name, 'the hazard turns more than once')}.{turns}"
