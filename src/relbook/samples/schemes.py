"""Progressive type-II censoring."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from relbook.arguments import Array, Seed, whole_number
from relbook.distributions import Law
from relbook.samples.sample import Sample, as_sample


class Progressive:
    """A life test that withdraws ``removals[i]`` survivors at random when the i-th unit fails.

    Args:
        removals: One count for each failure. ``(0, ..., 0, r)`` is ordinary type-II censoring.
        units: The number of units on test, if it should be checked against the scheme.
    """

    def __init__(self, removals: Sequence[int] | Array, units: int | None = None) -> None:
        if np.ndim(removals) != 1 or len(removals) == 0:
            raise ValueError(f"removals must be a list with one count for each failure, not {removals!r}")
        self.removals = tuple(whole_number("each of removals", r, minimum=0) for r in removals)
        self.failures = len(self.removals)
        self.units = self.failures + sum(self.removals)
        if units is not None and units != self.units:
            raise ValueError(
                f"removals does not add up: {self.failures} failures and {sum(self.removals)} removals "
                f"make {self.units} units, but units is {units}"
            )

    @property
    def at_risk(self) -> Array:
        """The number of units on test just before each failure."""
        return np.cumsum(np.add(self.removals, 1)[::-1])[::-1]

    def sample(self, law: Law, replications: int | None = None, rng: Seed = None) -> Sample:
        """Simulate the test on units whose lives follow ``law``, once or as a batch.

        The simulation is exact. On the scale of the cumulative hazard, the gaps between failures are
        independent exponentials divided by the number at risk.
        """
        rows = () if replications is None else (whole_number("replications", replications),)
        gaps = np.random.default_rng(rng).standard_exponential((*rows, self.failures)) / self.at_risk
        times = law.inverse_cumulative_hazard(np.cumsum(gaps, axis=-1).T).T
        return Sample.progressive(np.maximum.accumulate(times, axis=-1), self.removals)

    def censor(self, complete: Sample | ArrayLike, rng: Seed = None) -> Sample:
        """Censor a complete sample as this test would have done."""
        complete = as_sample(complete, "complete")
        if not complete.is_complete:
            raise ValueError("complete must hold an exact failure time for every unit")
        if complete.n != self.units:
            raise ValueError(f"removals is a scheme for {self.units} units, but the sample has {complete.n}")
        generator = np.random.default_rng(rng)
        running = complete.units()
        failures = []
        for removed in self.removals:
            failures.append(running[0])
            running = np.delete(running[1:], generator.choice(running.size - 1, removed, replace=False))
        return Sample.progressive(failures, self.removals)

    def __repr__(self) -> str:
        return f"Progressive({list(self.removals)})"
