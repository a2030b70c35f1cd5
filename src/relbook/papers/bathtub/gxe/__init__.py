"""Section 3.2 of the thesis: the generalized X-exponential distribution."""

from relbook.papers.bathtub.data_tables import REMARKS
from relbook.papers.bathtub.gxe.applications import check_applications
from relbook.papers.bathtub.gxe.derivations import check_law, check_likelihood, check_moments

__all__ = ["REMARKS", "check_applications", "check_law", "check_likelihood", "check_moments"]
