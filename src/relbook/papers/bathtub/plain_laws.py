"""The thesis's new distributions beside the Weibull and lognormal, on each of its data sets."""

import pandas as pd

from relbook.papers.bathtub.data_tables import NAMES, PLAIN, fitted

_FITTED_TO = {
    "gxe": ["psychiatric", "aarset"],
    "weibull_lindley": ["glass_fibres", "aids_edited"],
    "dus_lomax": ["head_neck_rt", "head_neck_rt_ct", "repair_times"],
}


def against_plain_laws() -> pd.DataFrame:
    """For each data set, the AIC of the thesis's distribution and that of the better standard one."""
    rows = []
    for family, sets in _FITTED_TO.items():
        for data in sets:
            new = fitted(family, data)
            plain = min((fitted(each, data) for each in PLAIN), key=lambda fit: fit.aic)
            rows.append([NAMES[data], new.law.title, new.aic, plain.law.title, plain.aic])
    return pd.DataFrame(rows, columns=["Data", "New law", "Its AIC", "Plain law", "Plain law's AIC"]).round(1)
