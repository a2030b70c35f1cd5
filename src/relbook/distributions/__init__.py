"""Lifetime laws. Importing a module lists its families in ``families``."""

from relbook.distributions import (  # noqa: F401
    catalogue,
    dus,
    everyday,
    glfr,
    gxe,
    lindley,
    pareto,
    rivals,
    weibull,
    weibull_lindley,
)
from relbook.distributions.family import Family, families
from relbook.distributions.law import Law
from relbook.distributions.parameters import Limit, Parameter

__all__ = ["Family", "Law", "Limit", "Parameter", "families"]
