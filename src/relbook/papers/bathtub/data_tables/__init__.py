"""The thesis's tables of fits to real data, beside their recomputation."""

from relbook.papers.bathtub.data_tables.covariances import check_covariance
from relbook.papers.bathtub.data_tables.entries import REMARKS, beside, check, nominal_ks, tabled_ks
from relbook.papers.bathtub.data_tables.fits import PLAIN, fitted, lead, leads, ranking, sample
from relbook.papers.bathtub.data_tables.printed import (
    BUNDLED,
    EDITED_AIDS,
    INFERRED_LAWS,
    NAMES,
    printed_rows,
)

__all__ = [
    "BUNDLED",
    "EDITED_AIDS",
    "INFERRED_LAWS",
    "NAMES",
    "PLAIN",
    "REMARKS",
    "beside",
    "check",
    "check_covariance",
    "fitted",
    "lead",
    "leads",
    "nominal_ks",
    "printed_rows",
    "ranking",
    "sample",
    "tabled_ks",
]
