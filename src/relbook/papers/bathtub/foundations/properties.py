"""Section 2.2.1: what follows from a bathtub hazard, and which ways of combining lifetimes keep it."""

import numpy as np
from scipy import integrate
from scipy.special import gamma

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.foundations.definitions import check_definitions
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, TUB, TUBS, shape_in_words, trough


@check
def check_bathtub_properties(ledger: Ledger) -> None:
    check_definitions(ledger)
    _exponential_bound(ledger)
    _common_turning_point(ledger)
    _not_closed(ledger)


def _exponential_bound(ledger: Ledger) -> None:
    margins = {}
    for law in TUBS:
        floor, ages = law.hazard(trough(law)), law.ppf(np.linspace(0.01, 0.99, 50))
        margins[f"{law}: survival, at the closest of 50 ages"] = (np.exp(-floor * ages) - law.sf(ages)).min()
        for k in (0.5, 1, 2):
            margins[f"{law}: moment k = {k}"] = gamma(k + 1) / floor**k - law.moment(k)
    ledger.claim(
        "exponential-bound",
        "The survival function and moments of a bathtub distribution are at most those of the exponential "
        "distribution whose rate is its lowest hazard.",
        rb.Effects(
            None,
            "With m the lowest value of a bathtub hazard, the survival is at most exp(−mt), and the kth "
            "moment at most Γ(k + 1)/mᵏ. Only the exponential attains the second bound.",
            effects=list(margins.values()),
            at=list(margins),
            route="the bound minus the distribution's own value, with moments by quadrature.",
            strict=True,
        ),
        section="2.2.1",
        location="the first three items of the bulleted list",
    )


def _common_turning_point(ledger: Ledger) -> None:
    partners = [rb.QuadraticHazard(0.2, 3, 1), rb.Hjorth(0.5, 2, 1), rb.Schabe(0.2, 2.5)]  # all turn at 1
    ledger.claim(
        "common-turning-point",
        "Competing risks whose bathtub hazards have a common turning point give a bathtub hazard with that "
        "turning point.",
        rb.Cases(
            None,
            "Two independent units in series, whose bathtub hazards turn at the same age, make a system "
            "whose hazard is a bathtub that turns at that age.",
            at=[f"{TUB} and {partner}" for partner in partners],
            stated="bathtub (DI), turning at 1",
            found=[repr(rb.hazard_shape(rb.CompetingRisks(TUB, partner))) for partner in partners],
            route=ON_A_GRID,
        ),
        section="2.2.1",
        location="the sixth item of the bulleted list",
    )


def _not_closed(ledger: Ledger) -> None:
    pair = [rb.QuadraticHazard(0.1, 20, 0.2), rb.QuadraticHazard(0.05, 0.01, 0.5)]
    combined = {
        f"two of {TUB} in parallel": shape_in_words(rb.Parallel(TUB, TUB)),
        f"an equal mixture of {pair[0]} and {pair[1]}": shape_in_words(rb.Mixture(pair)),
    }
    ledger.claim(
        "not-closed",
        "A parallel system, a mixture or a sum of lifetimes with bathtub hazards need not have a bathtub "
        "hazard. We found an example of each.",
        rb.Cases(
            None,
            "Neither a parallel system nor a mixture of bathtub distributions need have a bathtub hazard.",
            at=[f"{how}: {shape}" for how, shape in combined.items()],
            stated="not a bathtub",
            found=[shape if shape == "bathtub" else "not a bathtub" for shape in combined.values()],
            route=ON_A_GRID,
        ),
        rb.Effects(
            None,
            "The sum of two lifetimes with bathtub hazards need not have a bathtub hazard.",
            effects=_hazard_of_sum(0.02) - _hazard_of_sum(0.01),
            at=f"two independent lifetimes from {TUB}",
            route="the increase in the sum's hazard from age 0.01 to 0.02, by quadrature. A bathtub hazard "
            "would decrease there.",
            strict=True,
        ),
        section="2.2.1",
        location=["the fifth and seventh items of the bulleted list", "the fourth item of the bulleted list"],
    )


def _hazard_of_sum(t: float) -> float:
    density, failed = (
        integrate.quad(lambda x, second=second: TUB.pdf(x) * second(t - x), 0, t)[0]
        for second in (TUB.pdf, TUB.cdf)
    )
    return density / (1 - failed)
