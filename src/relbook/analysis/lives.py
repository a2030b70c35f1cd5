"""What a fitted distribution says of a life, in numbers and in words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from relbook.ageing.shape import HazardShape, trend
from relbook.analysis.checks import Check, cautions, reminders
from relbook.analysis.progress import stage
from relbook.analysis.wording import age, joined, number, percent, span
from relbook.distributions import Law
from relbook.distributions.composed import TwoParts
from relbook.distributions.weibull import Exponential, Weibull
from relbook.inference.goodness.comparison import FAR, LIVES, extrapolation_notes
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.intervals.life import parameter_interval, quantile_interval, survival_interval
from relbook.inference.models.plain import Fit
from relbook.inference.models.regression.model import ConditionalFit
from relbook.inference.results import DerivedFit
from relbook.samples.sample import Sample

TRIMMED = 0.1  # of the failures at each end, where families differ by habit
_TOO_FAR = 10  # times the last age observed
_MEANINGS = {
    "constant": "the hazard is constant: failures come at random, whatever the age",
    "increasing": "the hazard rises: the units wear out",
    "decreasing": "the hazard falls: young units fail more often than old ones",
    "bathtub": "the hazard is a bathtub: early failures, and later wear",
    "upside-down": "the hazard rises and then falls",
}


def survival_name(mission: float) -> str:
    return f"survival to {mission:.6g}"


def method_for(fit: Any) -> str:
    """The method for a result's intervals: the best that applies, which for a mixture is no bootstrap."""
    return "approximate" if isinstance(fit.law, TwoParts) else "auto"


def leading(fit: Any) -> Any:
    """A result itself, or the leading family of a model average."""
    return getattr(fit, "leading", fit)


@dataclass(frozen=True)
class Lives:
    """What one result says of the standard lives and of any mission, and how far the data bear that out."""

    fit: Any
    level: float
    mission: float | None = None
    method: str = "auto"
    _found: dict[str, Estimate] = field(default_factory=dict)

    @cached_property
    def sample(self) -> Sample:
        return leading(self.fit).fitted_model.sample_of_law

    @cached_property
    def last(self) -> float:
        """The age at which the data end."""
        return float(self.sample.times[self.sample.count > 0].max())

    def __getitem__(self, name: str) -> Estimate:
        """One of the ``LIVES``, or under any other name the probability of surviving the mission."""
        if name not in self._found:
            interval = quantile_interval if name in LIVES else survival_interval
            with stage("Working out intervals"):
                self._found[name] = interval(self.fit, LIVES.get(name, self.mission), self.level, self.method)  # type: ignore[arg-type]
        return self._found[name]

    @property
    def _names(self) -> list[str]:
        return [*LIVES, *([survival_name(self.mission)] if self.mission else [])]

    @property
    def estimates(self) -> dict[str, Estimate]:
        return {name: self[name] for name in self._names}

    @property
    def assumptions(self) -> list[str]:
        """How the interval of the B10 life was made, or the one that stands in its place."""
        return list((self._by_last if "B10 life" in self.withheld else self["B10 life"]).notes)

    @cached_property
    def withheld(self) -> list[str]:
        """The lives that lie so far beyond the data that only the family's formula speaks for them."""
        reached = self.fit.law.cdf(_TOO_FAR * self.last) if self.last > 0 else 1.0
        return [name for name, p in LIVES.items() if reached < p]

    def stated(self, name: str) -> str:
        """One life, as it ends a sentence such as "The B10 life is ..."."""
        if name not in self.withheld:
            return f"{age(self[name].value, self.sample.unit)} {span(self[name])}"
        is_never = self.fit.law.ppf(LIVES[name]) == inf
        return "never reached under this model" if is_never else "too far beyond the data to be estimated"

    def masked(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """A table's row, with blanks in the columns of any life that is withheld."""
        hidden = tuple(name.split()[0].lower() for name in self.withheld)
        return {column: np.nan if column.startswith(hidden) else value for column, value in row.items()}

    def sentences(self) -> list[str]:
        unit = self.sample.unit
        said = [
            f"The {name}, by which {share} the units fail, is {self.stated(name)}."
            for name, share in zip(LIVES, ("a tenth of", "half"), strict=True)
        ]
        said += [self.established()] if self.withheld else []
        if self.mission:
            chance = self[survival_name(self.mission)]
            said.append(
                f"The probability of surviving to {age(self.mission, unit)} is {percent(chance.value)} "
                f"{span(chance, shares=True)}."
            )
        return said

    @cached_property
    def _by_last(self) -> Estimate:
        """The fraction that fails by the last age observed."""
        alive = survival_interval(self.fit, self.last, self.level, self.method)
        return replace(alive, value=1 - alive.value, low=1 - alive.high, high=1 - alive.low)

    def established(self) -> str:
        """What the data do show, in place of a life that is withheld."""
        failed = (
            f"{percent(self._by_last.value)} of the units {span(self._by_last, shares=True)} fail by "
            f"{age(self.last, self.sample.unit)}"
        )
        if isinstance(leading(self.fit), ConditionalFit):
            return f"By the fitted model, {failed}, which is the age that corresponds to the end of the test."
        return f"What the data do establish is that {failed}, the last age observed."

    def lines(self) -> dict[str, object]:
        """Each estimate for a table of details."""
        return {name: self.stated(name) if name in self.withheld else self[name] for name in self._names}

    def checks(self) -> list[Check]:
        """A caution for what lies far beyond the data, or else a reminder of what lies a little beyond."""
        first, ends = leading(self.fit).law, f"The data end at {self.last:.5g}"
        law = first if first.tail_index == 0 else self.fit.law  # if some units never fail, say how many do
        far = extrapolation_notes(
            law, self.sample, quoted=[name for name in LIVES if name not in self.withheld]
        )
        if self.mission and self.mission > FAR * self.last > 0:
            far.append(f"{ends}, and the mission of {number(self.mission)} runs far beyond them.")
        if far or not (near := [f"the {name}" for name, p in LIVES.items() if law.cdf(self.last) < p]):
            return cautions("extrapolation", far)
        return reminders(
            "extrapolation", [f"{ends}, so the distribution is extrapolated for {joined(near)}."]
        )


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


def may_be_constant(fit: Fit | DerivedFit, level: float, method: str = "auto") -> bool:
    """Whether this is a Weibull fit whose shape is not clearly different from 1."""
    if not (isinstance(fit.law, Weibull) and "shape" in fit.free):
        return False
    with stage("Working out intervals"):
        shape = parameter_interval(fit, "shape", level, method)
    return shape.low <= 1 <= shape.high


def agreed_hazard(laws: Sequence[Law], sample: Sample) -> tuple[HazardShape, str] | None:
    """The hazard's shape if the distributions agree on it, and the ages over which they do."""
    if len(laws) == 1 and isinstance(laws[0], Exponential):
        return None
    for trimmed, which in ((0.0, "units"), (TRIMMED, "most units")):
        shapes = [hazard_seen(law, sample, trimmed) for law in laws]
        if len({shape.pattern for shape in shapes}) == 1:
            return shapes[0], f"the ages at which {which} failed"
    return None


def on_ageing(laws: Sequence[Law], sample: Sample) -> str:
    """What some distributions that fit about equally well, the best first, say of the hazard."""
    if not (agreed := agreed_hazard(laws, sample)):
        why = "the leading families disagree"
        if any(isinstance(law, Exponential) for law in laws):
            why = "it may be constant" if len(laws) > 1 else "the exponential's can only be constant"
        return f"This analysis does not settle how the hazard changes with age, as {why}."
    shape, ages = agreed
    turns = f" It turns at {joined(map(number, shape.turning_points))}." if shape.turning_points else ""
    return f"Over {ages}, {_MEANINGS.get(shape.name, 'the hazard turns more than once')}.{turns}"
