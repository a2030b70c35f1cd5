"""What section 3.2.7 concludes from its two data sets."""

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import data_tables
from relbook.papers.bathtub.data_tables import BUNDLED

DATA_SETS = ("psychiatric", "aarset")
RIVALS = ["gxe", "generalized_lindley"]


@check
def check_applications(ledger: Ledger) -> None:
    ledger.claim(
        "gxe-fits-best",
        "The GXE distribution fits both data sets better than the generalized Lindley distribution.",
        data_tables.leads(
            "GXE has the smaller AIC, BIC and K-S statistic on both data sets.",
            "gxe",
            dict.fromkeys(DATA_SETS, RIVALS),
            ["aic", "bic", "ks"],
            caveat="This ranks two distributions. It does not show that either of them fits.",
        ),
        section="3.2.7",
        location="the discussion of table 3.4 and table 3.7",
    )
    ledger.claim(
        "gxe-among-bathtubs",
        "The summary calls GXE a better alternative among bathtub distributions, after comparing it with "
        "only one of them. The thesis's own catalogue has distributions with a lower AIC on the Aarset "
        "data.",
        data_tables.leads(
            "GXE is a better alternative among bathtub distributions.",
            "gxe",
            {"aarset": ["modified_weibull", "hjorth"]},
            ["aic"],
        ),
        section="3.4",
        assumptions=[
            "The thesis does not say which bathtub distributions it means. We take two from its chapter 2.",
        ],
        consequence="The generalized X-exponential distribution is shown to fit better than the generalized "
        "Lindley distribution, but not better than bathtub distributions in general.",
        location="the last sentence of the first paragraph",
    )
    curves, fits = "Redrawn for a selection of parameters.", "Redrawn, with a Weibull fit added."
    ledger.claim(
        "gxe-figures",
        "The data ship with the library, and the figures are redrawn.",
        rb.Illustration("table 3.2", "Survival of 26 psychiatric inpatients.", BUNDLED),
        rb.Illustration("table 3.5", "The lifetimes of 50 devices.", BUNDLED),
        rb.Illustration("figure 3.1", "GXE densities.", curves),
        rb.Illustration("figure 3.2", "GXE distribution functions.", curves),
        rb.Illustration("figure 3.3", "GXE hazards.", curves),
        rb.Illustration("figure 3.4", "Probability plots of the psychiatric data.", fits),
        rb.Illustration("figure 3.5", "The psychiatric data, with fitted densities.", fits),
        rb.Illustration("figure 3.6", "Probability plots of the Aarset data.", fits),
        rb.Illustration("figure 3.7", "The Aarset data, with fitted densities.", fits),
        section="3.2.7",
    )
