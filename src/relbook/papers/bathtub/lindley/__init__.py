"""Chapter 5: stress-strength reliability with Lindley distributions.

Index 1 is the strength and 2 the stress. Case 2 is case 1 with the stress's beta at 1.
"""

from relbook.papers.bathtub.lindley.derivations import check_likelihood, check_reliability
from relbook.papers.bathtub.lindley.gradients import check_gradients
from relbook.papers.bathtub.lindley.model import (
    FAMILIES,
    corrected_reliability,
    printed_reliability,
    true_values,
)

__all__ = [
    "FAMILIES",
    "check_gradients",
    "check_likelihood",
    "check_reliability",
    "corrected_reliability",
    "printed_reliability",
    "true_values",
]
