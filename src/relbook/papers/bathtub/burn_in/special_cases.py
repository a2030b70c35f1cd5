"""Checks of section 7.3, which writes the costs out for the Weibull-Lindley and GXE distributions."""

from math import exp

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.burn_in import printed
from relbook.papers.bathtub.burn_in.policies import COSTS
from relbook.papers.bathtub.routes import Route, Trials, area

BURNING = {"c_o": 0.2, "c_s": 1.5}
REPLACING = {"c_f": COSTS.failure, "c_r": COSTS.planned}
WL = Trials(
    rb.WeibullLindley, [{"alpha": 0.05, "beta": 0.5, "b": 0.1}, {"alpha": 0.3, "beta": 0.7, "b": 0.4}]
)
GXE = Trials(rb.GXE, [{"alpha": 0.5, "lam": 0.1, "b": 0.3}, {"alpha": 2.6, "lam": 0.6, "b": 0.7}])


def _left(law: rb.Law, b: float, T: float) -> float:
    return exp(-area(law.hazard, b, b + T))


def _rate(law: rb.Law, b: float, T: float, c_o: float, c_s: float, c_f: float, c_r: float) -> float:
    return rb.CostRate(burn=c_o, repair=c_s, failure=c_f, planned=c_r).rate(law, b, T)


_BY_HAZARD = "quadrature of the library's hazard from b to b + T."
BURN_IN_COST = Route(
    lambda law, b, c_o, c_s: c_o * b - c_s * law.logsf(b), "the library's −log S(b), for the repairs."
)
SURVIVAL = Route(_left, _BY_HAZARD)
FAILURE = Route(lambda law, b, T: 1 - _left(law, b, T), _BY_HAZARD)
REPLACEMENT_COST = Route(lambda law, b, T, c_f, c_r: c_f + (c_r - c_f) * _left(law, b, T), _BY_HAZARD)
CYCLE_LENGTH = Route(
    lambda law, b, T: area(law.sf, b, b + T) / law.sf(b), "quadrature of the library's survival function."
)
COST_RATE = Route(_rate, "the library's cost rate.")
# The - 1 in W gives it a constant factor, which cancels from every ratio.
CANCELS = [f"the {kind} in (1 + x) * exp(x ** beta) - 1" for kind in ("sign", "constant")]


@check
def check_special_cases(ledger: Ledger) -> None:
    wl, gxe = WL.at(T=1.3), GXE.at(T=1.3)
    ledger.claim(
        "wl-burn-in-cost",
        "The integral of the hazard is set up correctly. Its value is taken from equation 3.3.12, which "
        "lacks the term − α from the lower limit. So it charges for α repairs even when there is no "
        "burn-in.",
        WL.at(**BURNING).equation("eq 7.3.1", printed.WL_BURN_IN_INTEGRAL, BURN_IN_COST),
        WL.at(**BURNING).equation("eq 7.3.1", printed.WL_BURN_IN_COST, BURN_IN_COST),
        section="7.3",
        inherits="wl-cumulative-hazard",
    )
    ledger.claim(
        "wl-conditional-survival",
        "The probabilities that a burnt-in Weibull-Lindley unit survives and fails in service are right.",
        wl.equation("eq 7.3.2", printed.WL_SURVIVAL, SURVIVAL, equivalent=CANCELS),
        wl.equation("eq 7.3.3", printed.WL_FAILURE, FAILURE, equivalent=CANCELS),
        section="7.3",
        notation="W is our abbreviation for the survival function, which the thesis writes out in full.",
    )
    ledger.claim(
        "wl-replacement-cost",
        "In the scan, the − 1 of the survival function has moved up into the inner exponent. Equation "
        "7.3.2, from which this one is copied, has it in the right place.",
        wl.at(**REPLACING).equation(
            "eq 7.3.4",
            printed.WL_REPLACEMENT_COST,
            REPLACEMENT_COST,
            scan=True,
            equivalent=CANCELS,
            reading="The scan's brackets do not balance here, so it may have misplaced the − 1 too.",
        ),
        section="7.3",
        notation="W is our abbreviation for the survival function, which the thesis writes out in full.",
    )
    ledger.claim(
        "wl-cycle-length",
        "The hazard under the integral has only the first of its two terms, so the mean cycle length is "
        "too short.",
        wl.equation(
            "eq 7.3.5",
            printed.WL_CYCLE_LENGTH,
            CYCLE_LENGTH,
            equivalent=CANCELS,
            reading="The scan also has t for T in the first term, as in equation 7.2.3, and the misplaced "
            "− 1 of equation 7.3.4. Both are possible scan errors, which we correct to test the rest.",
        ),
        section="7.3",
        notation="W is our abbreviation for the survival function, which the thesis writes out in full.",
    )
    ledger.claim(
        "gxe-costs",
        "The burn-in cost, the survival probability in service and the replacement cost of a GXE unit are "
        "right.",
        GXE.at(**BURNING).equation("eq 7.3.6", printed.GXE_BURN_IN_COST, BURN_IN_COST),
        gxe.equation("eq 7.3.7", printed.GXE_SURVIVAL, SURVIVAL),
        gxe.equation("eq 7.3.8", printed.GXE_FAILURE, FAILURE),
        gxe.at(**REPLACING).equation("eq 7.3.9", printed.GXE_REPLACEMENT_COST, REPLACEMENT_COST),
        section="7.3",
        notation="G and v are our abbreviations for expressions that the thesis writes out in full.",
    )
