"""Lifetime distributions. Importing a module lists its families in ``families``."""

from relbook.distributions import glfr, kumaraswamy, lindley, mixed, summed_hazards  # noqa: F401
from relbook.distributions.adapter import as_law
from relbook.distributions.family import Family, families
from relbook.distributions.keys import FamilyLike, as_family
from relbook.distributions.law import Law
from relbook.distributions.parameters import Limit, Parameter

__all__ = ["Family", "FamilyLike", "Law", "Limit", "Parameter", "as_family", "as_law", "families"]
