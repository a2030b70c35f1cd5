"""What section 3.3 concludes from its fits."""

from typing import Any

import mpmath

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import data_tables
from relbook.papers.bathtub.data_tables import BUNDLED, EDITED_AIDS, leads

TWO, THREE, LINDLEY, EXPONENTIATED = RIVALS = [
    "weibull_lindley",
    "weibull_lindley3",
    "generalized_lindley",
    "exponentiated_weibull",
]


def ridge(times: Any, log10_beta: float) -> float:
    """The three-parameter log-likelihood at lam = 1 / max(times) and the best alpha, in high precision."""
    beta, y = mpmath.mpf(10) ** log10_beta, [mpmath.mpf(float(t)) for t in times / times.max()]
    alpha = len(y) / sum((1 + v) * mpmath.exp(v**beta) - 1 for v in y)
    hazards = [alpha / times.max() * mpmath.exp(v**beta) * (beta * v ** (beta - 1) * (1 + v) + 1) for v in y]
    return float(sum(map(mpmath.log, hazards)) - len(y))


@check
def check_applications(ledger: Ledger) -> None:
    _check_glass(ledger)
    _check_aids(ledger)
    curves, fits = "Redrawn for parameters of our own choice.", "Redrawn."
    ledger.claim(
        "wl-figures",
        "The data ship with the library, and the figures are redrawn.",
        rb.Illustration("table 3.8", "The strengths of 63 glass fibres.", BUNDLED),
        rb.Illustration("figure 3.8", "Two-parameter densities.", curves),
        rb.Illustration("figure 3.9", "Two-parameter hazards.", curves),
        rb.Illustration("figure 3.10", "Three-parameter densities.", curves),
        rb.Illustration("figure 3.11", "Three-parameter hazards.", curves),
        rb.Illustration("figure 3.12", "The glass fibres, with fitted densities.", fits),
        rb.Illustration("figure 3.13", "Probability plots of the glass fibres.", fits),
        rb.Illustration("figure 3.14", "The AIDS data, with fitted densities.", fits),
        rb.Illustration("figure 3.15", "Probability plots of the AIDS data.", fits),
        section="3.3.6",
    )


def _check_glass(ledger: Ledger) -> None:
    peak, times = data_tables.fitted(THREE, "glass_fibres").loglik, data_tables.sample("glass_fibres").times
    powers = (2, 34, 100)
    ledger.claim(
        "wl3-maximum",
        "The three-parameter likelihood is unbounded: with λ at the reciprocal of the largest observation, "
        "it tends to infinity as β does. So there is no global maximum, and only a local maximum can be "
        "reported.",
        rb.Effects(
            None,
            "Solving the three likelihood equations gives the maximum-likelihood estimates.",
            effects=[peak - ridge(times, power) for power in powers],
            at=[f"glass fibres, log₁₀ β = {power}" for power in powers],
            route="the log-likelihood at the best local maximum, minus its value at this β and λ = 1/max x.",
        ),
        section="3.3.5",
        consequence="The estimates for the three-parameter Weibull–Lindley distribution in Tables 3.9 and "
        "3.10 are not maximum-likelihood estimates, because its likelihood is unbounded.",
        location="the paragraph after equation 3.3.28",
    )
    ledger.claim(
        "wl3-glass",
        "Of the thesis's four distributions, the three-parameter Weibull-Lindley fits the glass fibres "
        "best, at the best local maximum of its likelihood.",
        leads(
            "It has the highest likelihood and the smallest K-S statistic on the glass fibres.",
            THREE,
            {"glass_fibres": RIVALS},
            ["loglik", "ks"],
            caveat="The Weibull distribution, which the thesis does not try, has a lower AIC.",
        ),
        section="3.3.6",
        location="the discussion of table 3.9",
    )
    others = {"glass_fibres": [TWO, LINDLEY, EXPONENTIATED]}
    ledger.claim(
        "second-on-glass",
        "On the glass fibres, the two-parameter distribution has the second smallest K-S statistic, and "
        "the exponentiated Weibull distribution has the second highest likelihood.",
        leads("The two-parameter fit has the second smallest K-S statistic.", TWO, others, ["ks"]),
        leads(
            "The exponentiated Weibull has the second highest likelihood.", EXPONENTIATED, others, ["loglik"]
        ),
        section="3.3.6",
        location="the discussion of table 3.9",
    )


def _check_aids(ledger: Ledger) -> None:
    ledger.claim(
        "ew-aids",
        "The exponentiated Weibull distribution has the highest likelihood on the AIDS data.",
        leads(
            "It has the highest likelihood of the four.", EXPONENTIATED, {"aids_edited": RIVALS}, ["loglik"]
        ),
        section="3.3.6",
        assumptions=[EDITED_AIDS],
        location="the paragraph before table 3.10",
    )
    ledger.claim(
        "wl-third-aids",
        "The two-parameter distribution is said to have the third highest likelihood on the AIDS data. It "
        "has the lowest of the four, as Table 3.10 itself shows.",
        leads(
            "It comes third by likelihood, and so ahead of the generalized Lindley distribution.",
            TWO,
            {"aids_edited": [LINDLEY]},
            ["loglik"],
        ),
        section="3.3.6",
        assumptions=[EDITED_AIDS],
        consequence="On the AIDS data, the two-parameter Weibull–Lindley distribution has the lowest "
        "likelihood of the four distributions compared, not the third highest.",
        location="the paragraph before table 3.10",
    )
    refitted = data_tables.ranking("aids_edited", RIVALS, 0, 0).set_index("family").ks
    distances = {family: data_tables.tabled_ks(family, "aids_edited")[0] for family in RIVALS}
    own = distances.pop(THREE)
    ledger.claim(
        "wl3-aids-ks",
        "At its printed estimates, the three-parameter distribution has the smallest K-S statistic on the "
        "AIDS data, by a very small margin.",
        rb.Effects(
            None,
            "The three-parameter distribution has the smallest K-S statistic on the AIDS data.",
            effects=[distance - own for distance in distances.values()],
            at=[f"against {rb.families[family].title}" for family in distances],
            route="each competitor's K-S statistic, minus that of the printed three-parameter fit.",
            strict=True,
            caveat=(
                "Those estimates are not a maximum. Where the likelihood is highest the statistic is "
                f"{refitted[THREE]}, against {refitted[LINDLEY]} for the generalized Lindley fit."
            ),
        ),
        section="3.3.6",
        assumptions=[EDITED_AIDS],
        location="the paragraph before table 3.10",
    )
