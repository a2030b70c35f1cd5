"""The Pareto distribution."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
import sympy as sp

from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, from_cumulative_hazard
from relbook.distributions.parameters import Parameter
from relbook.distributions.primitives import log1p


class Pareto(Family, key="pareto"):
    """Survival (minimum / x) ** shape from ``minimum`` on."""

    shape = Parameter()
    minimum = Parameter(unit=1, default=1.0, threshold=True)
    unimodal = True
    exponent = ("sf", "shape")

    @staticmethod
    def formulas(x: sp.Symbol, shape: sp.Expr, minimum: sp.Expr) -> Formulas:
        return from_cumulative_hazard(
            x,
            shape * log1p(sp.Max(x - minimum, 0) / minimum),
            hazard=shape / x,
            inverse=lambda log_h: minimum * sp.exp(sp.exp(log_h) / shape),
        )

    def mean(self) -> Any:
        shape = np.asarray(self.params["shape"])
        with np.errstate(divide="ignore"):
            return np.where(shape <= 1, inf, self.params["minimum"] * shape / (shape - 1))[()]

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        return [{"shape": 1 / np.maximum(data.log_mean - np.log(data.smallest), 1e-3)}]
