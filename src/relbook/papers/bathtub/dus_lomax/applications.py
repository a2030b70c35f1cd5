"""What section 4.9 concludes from its three data sets."""

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.data_tables import BUNDLED, INFERRED_LAWS, NAMES, leads

KNOWN = ["dus_lomax", "lomax", "dus_exponential", "inverse_lindley"]
RIVALS = [*KNOWN, *INFERRED_LAWS]
DATA_SETS = ("head_neck_rt", "head_neck_rt_ct", "repair_times")
CONCLUSION = "the closing paragraph, after table 4.10"


@check
def check_applications(ledger: Ledger) -> None:
    lowest = "DUS-Lomax has the lowest AIC and BIC."
    ledger.claim(
        "dus-lomax-best-head-neck-rt",
        "DUS-Lomax has the lowest AIC and BIC of the thesis's distributions on the radiotherapy (RT) data.",
        leads(lowest, "dus_lomax", {"head_neck_rt": RIVALS}, ["aic", "bic"]),
        section="4.9.3",
        assumptions=list(INFERRED_LAWS.values()),
        location=CONCLUSION,
    )
    # One better rival settles each of the rest, so they need not rest on the inferred distributions.
    for data in DATA_SETS[1:]:
        ledger.claim(
            f"dus-lomax-best-{data.replace('_', '-')}",
            f"DUS-Lomax is said to have the lowest AIC and BIC on the {NAMES[data]}. The inverse Lindley "
            "distribution has lower values, as the printed table itself shows.",
            leads(lowest, "dus_lomax", {data: KNOWN}, ["aic", "bic"]),
            section="4.9.3",
            consequence="By AIC and BIC, the DUS-Lomax distribution is the best of those compared on only "
            "one of the three data sets, not on all three.",
            location=CONCLUSION,
        )
    everywhere = dict.fromkeys(DATA_SETS, KNOWN)
    ledger.claim(
        "dus-lomax-most-likely",
        "DUS-Lomax is said to have the highest likelihood on all three data sets. The inverse Lindley "
        "distribution has a higher likelihood on two of them, as Tables 4.8 and 4.10 themselves show.",
        leads("DUS-Lomax has the highest likelihood.", "dus_lomax", everywhere, ["loglik"]),
        section="4.9.3",
        consequence="The inverse Lindley distribution has a higher likelihood than the DUS-Lomax "
        "distribution on the repair times and on the cancer data for radiotherapy with chemotherapy.",
        location=CONCLUSION,
    )
    ledger.claim(
        "dus-lomax-closest",
        "DUS-Lomax is said to have the smallest K-S statistic on all three data sets. Once the statistics "
        "of the inverse Lindley distribution are corrected, they are smaller on two of the data sets.",
        leads("DUS-Lomax has the smallest K-S statistic.", "dus_lomax", everywhere, ["ks"]),
        section="4.9.3",
        consequence="The inverse Lindley distribution has a smaller Kolmogorov–Smirnov statistic than the "
        "DUS-Lomax distribution on the repair times and on the cancer data for radiotherapy with "
        "chemotherapy.",
        location=CONCLUSION,
    )
    ledger.claim(
        "dus-lomax-then-lomax",
        "The Lomax distribution is said to come second. The inverse Lindley distribution has a lower AIC "
        "on two data sets, as Tables 4.8 and 4.10 themselves show.",
        leads(
            "After DUS-Lomax, the Lomax distribution has the lowest AIC.",
            "lomax",
            dict.fromkeys(DATA_SETS, KNOWN[1:]),
            ["aic"],
        ),
        section="4.9.3",
        consequence="By AIC, the Lomax distribution ranks at best third, not second, on the repair times and "
        "on the cancer data for radiotherapy with chemotherapy.",
        location=CONCLUSION,
    )
    curves, fits = "Redrawn for a selection of parameters.", "Redrawn, with two rivals added."
    ledger.claim(
        "dus-lomax-figures",
        "The data ship with the library, and the figures are redrawn.",
        rb.Illustration("table 4.5", "58 survival times under radiotherapy.", BUNDLED),
        rb.Illustration("table 4.7", "44 survival times with chemotherapy too.", BUNDLED),
        rb.Illustration("table 4.9", "46 repair times.", BUNDLED),
        rb.Illustration("figure 4.1", "DUS-Lomax densities.", curves),
        rb.Illustration("figure 4.2", "DUS-Lomax hazards.", curves),
        rb.Illustration("figure 4.3", "The fit to the RT data.", fits),
        rb.Illustration("figure 4.4", "The fit to the RT+CT data.", fits),
        rb.Illustration("figure 4.5", "The fit to the repair times.", fits),
        section="4.9",
    )
