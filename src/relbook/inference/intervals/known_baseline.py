"""Exact results when two distributions are unknown powers of one known baseline.

With F = G ** alpha, the sum of -log G over n units is Gamma(n, rate alpha). So the ratio of two
estimated powers is the true ratio times an F variable, and gamma priors are conjugate. The same
holds for powers of the survival function, even under progressive censoring or for upper records.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.special import fdtri, ndtr, roots_hermitenorm

from relbook.arguments import Array
from relbook.inference.maximising.results import BatchFit
from relbook.samples.resampling import scheme_of
from relbook.systems import System

Tail = Literal["cdf", "sf"]
REQUIREMENT = (
    "one family with a known baseline (every parameter fixed, at common values, except the exponent) "
    "and complete samples; or, if the exponent acts on the survival function, progressively censored "
    "ones or upper records"
)


@dataclass(frozen=True)
class Powers:
    """The estimated powers of a strength and a stress, and their numbers of failures."""

    tail: Tail
    strength: Array
    stress: Array
    n: int
    m: int

    @classmethod
    def of(cls, batch: BatchFit) -> "Powers | None":
        """The powers of a stress-strength fit, or None if it does not meet the ``REQUIREMENT``."""
        model, samples = batch.model, list(batch.samples.values())
        family, *others = model.families.values()
        if others != [family] or family.exponent is None or not model.has_known_baseline:
            return None
        tail = family.exponent[0]
        for sample in samples:
            single_test = len(sample.lower) == 1 and scheme_of(sample[0])
            has_pivot = sample.is_complete or (tail == "sf" and (single_test or sample.scheme == "records"))
            if not has_pivot or np.ptp(sample.failures):
                return None
        baseline, _ = model.laws({**model.fixed, **dict.fromkeys(model.free, 1.0)})
        strength, stress = (law.power_of(baseline) for law in model.laws({**batch.params, **model.fixed}))
        if strength is None or stress is None:
            return None
        n, m = (int(sample.failures[0]) for sample in samples)
        return cls(tail, strength[1], stress[1], n, m)

    def interval(self, system: System, level: float) -> tuple[Array, Array]:
        """The exact interval for the system's reliability in each row."""
        pivots = fdtri(2 * self.m, 2 * self.n, [[(1 - level) / 2], [(1 + level) / 2]])
        low, high = np.sort(system.from_power(self.tail, self.strength / self.stress / pivots), axis=0)
        return low, high


def mean_reliability(system: System, tail: Tail, ratio: Any, numerator: float, denominator: float) -> Any:
    """The mean reliability when the power is ``ratio`` times an F variable with these degrees of freedom."""
    nodes, weights = roots_hermitenorm(96)
    level = ndtr(-np.abs(nodes))
    upper = 1 / fdtri(denominator, numerator, level)
    powers = np.multiply.outer(ratio, np.where(nodes < 0, fdtri(numerator, denominator, level), upper))
    return system.from_power(tail, powers) @ weights / weights.sum()
