"""The printed tables, and the words for their data sets and entries."""

from decimal import Decimal

import pandas as pd

from relbook.display import GREEK
from relbook.paths import DATA

NAMES = {
    "psychiatric": "psychiatric data",
    "aarset": "Aarset data",
    "glass_fibres": "glass fibres",
    "aids_edited": "AIDS data",
    "head_neck_rt": "RT data",
    "head_neck_rt_ct": "RT+CT data",
    "repair_times": "repair times",
}
BUNDLED = "It is among the data sets that come with the library."
EDITED_AIDS = (
    "The thesis does not list its AIDS data. We take the induction times of the 258 adults in Klein and "
    "Moeschberger (1997), with one 0.25 entered as 0.75, as that gives its log-likelihoods."
)
# The thesis fits these two distributions without defining them.
INFERRED_LAWS = {
    "gompertz_lomax": "The thesis does not define its Gompertz-Lomax distribution. We take the survival "
    "function exp{(θ/γ)[1 − (1 + βx)^(αγ)]}.",
    "kumaraswamy_lomax": "The thesis does not define its Kumaraswamy-Lomax distribution. We take the "
    "survival function [1 − (1 − (1 + x/λ)^(−α))^a]^b.",
}
SECTIONS = {
    "psychiatric": "3.2.7",
    "aarset": "3.2.7",
    "glass_fibres": "3.3.6",
    "aids_edited": "3.3.6",
    "head_neck_rt": "4.9.1",
    "head_neck_rt_ct": "4.9.2",
    "repair_times": "4.9.3",
}
_QUANTITIES = {
    **GREEK,
    "loglik": "log-likelihood",
    "aic": "AIC",
    "bic": "BIC",
    "ks": "K-S",
    "p": "p-value",
    "se": "standard error",
    "low": "lower limit",
    "high": "upper limit",
}


def printed_rows(name: str) -> pd.DataFrame:
    """A printed table with each ``printed`` value and the ``unit`` of its last digit."""
    rows = pd.read_csv(DATA / "published" / "bathtub" / f"{name}.csv", dtype=str)
    units = [10.0 ** int(Decimal(text).as_tuple().exponent) for text in rows.printed]
    return rows.assign(printed=rows.printed.astype(float), unit=units)


def in_words(quantity: str) -> str:
    return " ".join(_QUANTITIES.get(word, word) for word in quantity.split("_"))
