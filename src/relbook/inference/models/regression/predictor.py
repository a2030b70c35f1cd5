"""How covariates change the time scale, and the likelihood that follows."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.distributions.normal import Normal
from relbook.inference.maximising.entries import entry_logliks, replications
from relbook.inference.maximising.objective import LogLikelihood


@dataclass(frozen=True, eq=False)
class Predictor:
    """The linear predictor, measured from the centre of the design, where the *baseline* distribution holds.

    Attributes:
        centre: The mean row of the design, whose first column is the intercept's.
        known: The value of each coefficient that is fixed, by its column.
        logged: Whether the predictor acts on the log of the time, and not on the time itself.
    """

    centre: Array
    known: Mapping[int, float]
    logged: bool

    @cached_property
    def free(self) -> list[int]:
        """The columns whose coefficients are estimated, starting with the intercept's."""
        return [column for column in range(len(self.centre)) if column not in self.known]

    def free_part(self, rows: Array) -> Array:
        return rows[..., self.free] if self.known else rows

    @staticmethod
    def key(column: int) -> str:
        """The key of a slope in ``Parameters.values``. No family can have a parameter of this name."""
        return f"slope {column}"

    def values(self, free_slopes: Array) -> dict[str, Any]:
        """All slopes by key, from the estimated ones on the last axis."""
        slopes = dict(zip(self.free[1:], np.moveaxis(free_slopes, -1, 0), strict=True)) | dict(self.known)
        return {self.key(column): slope for column, slope in slopes.items()}

    def slopes(self, values: Mapping[str, Any]) -> Array:
        """All slopes, on the last axis."""
        found = np.broadcast_arrays(*(values[self.key(column)] for column in range(1, len(self.centre))))
        return np.stack(found, axis=-1) if found else np.empty(0)

    def contrast(self, rows: Array) -> Array:
        """The weights on the slopes in some weighted sums of the coefficients, such as rows of the design."""
        return (rows - rows[..., :1] * self.centre)[..., 1:]

    def shift(self, rows: Array, values: Mapping[str, Any]) -> Array:
        """How far each row of the design moves the baseline. The axes of a batch of slopes come last."""
        return np.inner(self.contrast(rows), self.slopes(values))

    def offset(self, rows: Array) -> Any:
        """The part of ``shift`` that the fixed coefficients give."""
        return sum(self.contrast(rows)[..., column - 1] * slope for column, slope in self.known.items())

    def moved_law(self, baseline: Family, shift: Any) -> Family:
        if self.logged:
            return baseline.stretched(shift)
        return Normal.unchecked(baseline.params | {"mu": baseline.params["mu"] + shift})


class RegressionLikelihood(LogLikelihood):
    """The part of a regression's likelihood that does not depend on its coordinates.

    Attributes:
        design: A row for each entry, common to all replications.
    """

    design: Array
    predictor: Predictor

    def loglik(self, values: Mapping[str, Any], rows: Array) -> Array:
        (baseline,), shift = self.model.laws(values), self.predictor.shift(self.design, values)
        batch = replications(self.samples[""], rows)
        return entry_logliks(baseline, batch, shift.reshape(len(shift), -1), self.predictor.logged).sum(
            axis=0
        )
