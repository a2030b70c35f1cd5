"""Cold standby: spares that wait unloaded, and take over one at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from relbook.arguments import whole_number
from relbook.distributions import Law
from relbook.systems.out_of import OutOf

Laws = Law | Sequence[Law]


@dataclass(frozen=True)
class ColdStandby:
    """A cold standby system, whose subsystems are tried in turn until one survives its stress.

    Each subsystem has ``components`` components in series, and meets a stress of its own. ``strength`` and
    ``stress`` are each one distribution for all subsystems, or a list with one for each subsystem.
    """

    subsystems: int
    components: int = 1

    def __post_init__(self) -> None:
        for name in ("subsystems", "components"):
            object.__setattr__(self, name, whole_number(name, getattr(self, name)))

    def reliability(self, strength: Laws, stress: Laws) -> Any:
        """The probability that some subsystem survives its stress."""
        return _any_of([self._series.reliability(*pair) for pair in self._pairs(strength, stress)])

    def failure_probability(self, strength: Laws, stress: Laws) -> Any:
        """The probability that every subsystem fails, computed directly."""
        failures = [self._series.failure_probability(*pair) for pair in self._pairs(strength, stress)]
        return np.prod(np.broadcast_arrays(*failures), axis=0)

    def from_power(self, tail: Literal["cdf", "sf"], power: Any) -> Any:
        """As ``OutOf.from_power``, for identical subsystems."""
        return _any_of([self._series.from_power(tail, power)] * self.subsystems)

    @property
    def _series(self) -> OutOf:
        return OutOf(self.components, self.components)

    def _pairs(self, strength: Laws, stress: Laws) -> list[tuple[Law, Law]]:
        lists = []
        for name, laws in (("strength", strength), ("stress", stress)):
            lists.append(list(laws) if isinstance(laws, Sequence) else [laws] * self.subsystems)
            if len(lists[-1]) != self.subsystems:
                raise ValueError(
                    f"{name} has {len(lists[-1])} distributions, but there are {self.subsystems} subsystems"
                )
        return list(zip(*lists, strict=True))


def _any_of(probabilities: list[Any]) -> Any:
    with np.errstate(divide="ignore"):
        return -np.expm1(sum(np.log1p(-p) for p in probabilities))
