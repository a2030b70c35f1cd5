"""Chapter 4 of the thesis: the DUS transform of the Lomax distribution."""

from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.data_tables import REMARKS
from relbook.papers.bathtub.dus_lomax.applications import RIVALS, check_applications
from relbook.papers.bathtub.dus_lomax.derivations import (
    check_estimators,
    check_law,
    check_moments,
    check_shapes,
)
from relbook.papers.bathtub.dus_lomax.stress_strength import check_stress_strength

__all__ = [
    "REMARKS",
    "RIVALS",
    "check_law",
    "check_likelihood",
    "check_moments",
    "check_shapes",
    "check_stress_strength",
]


def check_likelihood(ledger: Ledger) -> None:
    """The estimating equations, and what the thesis concludes from its fits."""
    check_estimators(ledger)
    check_applications(ledger)
