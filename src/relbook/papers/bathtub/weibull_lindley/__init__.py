"""Section 3.3 of the thesis: the Weibull-Lindley distributions with two and three parameters."""

from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.data_tables import REMARKS
from relbook.papers.bathtub.weibull_lindley.applications import RIVALS, check_applications, ridge
from relbook.papers.bathtub.weibull_lindley.derivations import (
    check_laws,
    check_scores,
    check_series,
    moment_series,
)

__all__ = ["REMARKS", "RIVALS", "check_laws", "check_likelihood", "check_series", "moment_series", "ridge"]


def check_likelihood(ledger: Ledger) -> None:
    """The likelihood's derivatives, and what the thesis concludes from its fits."""
    check_scores(ledger)
    check_applications(ledger)
