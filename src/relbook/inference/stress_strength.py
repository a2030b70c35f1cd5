"""Fitting a strength and a stress together, and estimating a system's reliability from the fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from relbook.arguments import Seed, fraction, whole_number
from relbook.distributions import Family
from relbook.inference import intervals
from relbook.inference.fitting import maximise, maximise_one
from relbook.inference.known_baseline import REQUIREMENT, Powers
from relbook.inference.model import Model
from relbook.inference.results import BatchFit, FitError, SingleFit
from relbook.samples.sample import Sample, as_sample
from relbook.systems import System
from relbook.systems.out_of import OutOf

Families = type[Family] | Sequence[type[Family]]
_METHODS = ("auto", "exact", "profile", "delta", "bootstrap")
_ONE_COMPONENT = OutOf(1, 1)


@dataclass(frozen=True)
class Estimate:
    """A maximum-likelihood estimate with a two-sided confidence interval."""

    value: float
    low: float
    high: float
    level: float
    method: str

    def __repr__(self) -> str:
        interval = f"{100 * self.level:g}% {self.method} interval ({self.low:.4f}, {self.high:.4f})"
        return f"{self.value:.4f}, {interval}"


class StressStrengthFit(SingleFit):
    """The joint fit of a strength sample and a stress sample."""

    @property
    def strength(self) -> Family:
        """The fitted law of strength."""
        return self.laws[0]

    @property
    def stress(self) -> Family:
        """The fitted law of stress."""
        return self.laws[1]

    def reliability(
        self,
        system: System = _ONE_COMPONENT,
        level: float = 0.95,
        method: str = "auto",
        rng: Seed = None,
        draws: int = 1999,
    ) -> Estimate:
        """The system's reliability, with a confidence interval.

        Args:
            system: By default one component, for which this is P(strength > stress).
            level: The confidence level.
            method: ``"exact"`` (an F pivot; needs a known baseline), ``"profile"`` (likelihood ratio),
                ``"delta"`` (Wald; needs an interior fit) or ``"bootstrap"`` (parametric percentile).
                ``"auto"`` is exact where that exists, and otherwise profile.
            rng: The bootstrap's seed.
            draws: The number of bootstrap samples.
        """
        level = fraction("level", level)
        if method not in _METHODS:
            raise ValueError(f"method must be one of {', '.join(_METHODS)}, not {method!r}")
        powers = Powers.of(self.batch)
        if method == "auto":
            method = "exact" if powers else "profile"
        if method == "exact":
            if not powers:
                raise FitError(f"the exact interval needs {REQUIREMENT}")
            low, high = (end[0] for end in powers.interval(system, level))
        elif method == "bootstrap":
            low, high = intervals.bootstrap(
                self, system.reliability, level, whole_number("draws", draws, 39), rng
            )
        else:
            interval = intervals.profile if method == "profile" else intervals.delta
            low, high = interval(self, system.reliability, level)
        return Estimate(float(system.reliability(*self.laws)), float(low), float(high), level, method)


def fit_stress_strength(
    family: Families,
    strength: Sample | ArrayLike,
    stress: Sample | ArrayLike,
    shared: Sequence[str] = (),
    fixed: Mapping[str, float] | None = None,
) -> StressStrengthFit:
    """Fit a strength sample and a stress sample by maximum likelihood.

    Args:
        family: One family for both, or a pair with the strength's first.
        strength: The sample of strengths.
        stress: The sample of stresses.
        shared: Parameters with one value in both laws. The rest are named like ``strength_alpha``.
        fixed: Known values. ``{"a": 1}`` fixes it in both laws, ``{"stress_a": 1}`` in one.
    """
    samples = {"strength": as_sample(strength, "strength"), "stress": as_sample(stress, "stress")}
    return StressStrengthFit(maximise_one(_model(family, shared, fixed), samples))


def fit_stress_strength_batch(
    family: Families,
    strength: Sample | ArrayLike,
    stress: Sample | ArrayLike,
    shared: Sequence[str] = (),
    fixed: Mapping[str, float] | None = None,
) -> BatchFit:
    """``fit_stress_strength`` for each pair of rows of two batches."""
    x, y = as_sample(strength, "strength", batch=True), as_sample(stress, "stress", batch=True)
    if len(x.lower) != len(y.lower):
        raise ValueError(f"strength has {len(x.lower)} rows, but stress has {len(y.lower)}")
    return maximise(_model(family, shared, fixed), {"strength": x, "stress": y})


def _model(family: Families, shared: Sequence[str], fixed: Mapping[str, float] | None) -> Model:
    pair = tuple(family) if isinstance(family, list | tuple) else (family, family)
    if len(pair) != 2:
        raise ValueError(f"family must be one family or a pair, not {len(pair)} of them")
    return Model.checked({"strength": pair[0], "stress": pair[1]}, shared, fixed)
