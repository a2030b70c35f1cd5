"""Lifetime laws. Importing a module lists its families in ``families``."""

from relbook.distributions import glfr, kumaraswamy, lindley, mixed, summed_hazards  # noqa: F401
from relbook.distributions.family import Family, families
from relbook.distributions.law import Law
from relbook.distributions.parameters import Limit, Parameter

__all__ = ["Family", "Law", "Limit", "Parameter", "families"]
