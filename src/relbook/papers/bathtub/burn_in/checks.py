"""Checks of section 7.2's criteria and costs, for any distribution, against simulated units."""

from typing import Any

import numpy as np
import pandas as pd

import relbook as rb
from relbook.claims.checks import check_after
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.burn_in import printed, special_cases
from relbook.papers.bathtub.burn_in.policies import COSTS, criteria
from relbook.papers.bathtub.burn_in.process import Cycles, simulated_cycles
from relbook.papers.bathtub.burn_in.special_cases import BURNING, GXE, REPLACING, WL
from relbook.papers.bathtub.foundations.shapes import TUBS, trough

UNITS = 100_000
_SETUP = """
import relbook as rb
from relbook.papers.bathtub import burn_in
devices = rb.fit(rb.GXE, rb.datasets.load("aarset")).law
"""
_STRAY_T = "Outside the integral, t has no value. We give it one, and every value except T fails."


@check_after(
    _SETUP + "burn_in.check_criteria(ledger, devices, burn_in.optima(burn_in.examples(devices)), $seed)"
)
def check_criteria(ledger: Ledger, law: rb.Law, table: pd.DataFrame, seed: int) -> None:
    """``table`` holds the ``optima`` of some bathtub distributions."""
    lives = law.rvs(UNITS, seed)
    left = {b: lives[lives > b] - b for b in (2, 6)}
    by_survivors = f"the survivors of the burn-in among {UNITS:,} simulated units."
    ledger.claim(
        "burn-in-criteria",
        "Criteria C1, C2 and C4 are right, if the α% of C4 is read as a fraction α. In C3, the scan has b "
        "+ Tt for b + t, and counts the failures up to time t where the text says the mission time T.",
        rb.Equation(
            None,
            printed.MISSION,
            cases=rb.grid(S=law.sf, b=list(left), T=20),
            reference=lambda b, T: rb.Simulated.of(left[b] > T),
            route=by_survivors,
        ),
        rb.Equation(
            None,
            printed.RESIDUAL_LIFE,
            cases=rb.grid(S=law.sf, b=list(left)),
            reference=lambda b: rb.Simulated.of(left[b]),
            route=by_survivors,
        ),
        rb.Equation(
            None,
            printed.RENEWED_SURVIVAL,
            cases=rb.grid(S=law.sf, b=list(left), T=20, t=3),
            reference=lambda b, t: rb.Simulated.of(left[b] > t),
            route=by_survivors,
            scan=True,
            reading="The scan has T and t side by side, and a bracket that never closes.",
        ),
        rb.Equation(
            None,
            printed.WARRANTY,
            cases=[
                {"S": law.sf, "b": b, "alpha": 0.1, "q": rb.percentile_residual_life(law, b, 0.1)}
                for b in left
            ],
            reference=lambda b, q: rb.Simulated.of(left[b] > q),
            route=f"{by_survivors} The warranty length q is the library's.",
            reading="C4 defines q as the least time at which this ratio has fallen to 1 − α.",
        ),
        section="7.2.1",
        location=["criterion C1", "criterion C2", "criterion C3", "criterion C4"],
    )
    stated = table[table.criterion != "cost"]
    margins = dict(zip(stated.law + ", " + stated.criterion, 1 - stated.burn_in / stated.trough, strict=True))
    for tub in TUBS:
        lowest, aims = trough(tub), criteria(tub.ppf(0.3))
        margins |= {
            f"{tub}, {key}": 1 - rb.burn_in(tub, aims[key]).time / lowest for key in ("C1", "C2", "C4")
        }
    ledger.claim(
        "burn-in-before-trough",
        "The thesis cites this result from Mi (1994) and Launer (1993), for the criteria that ignore cost. "
        "The burn-in page proves it, and the examples here check the library's search against it.",
        rb.Effects(
            None,
            "For a bathtub hazard, the best burn-in under C1 to C4 ends no later than the hazard's minimum.",
            effects=list(margins.values()),
            at=list(margins),
            route="one minus the ratio of the best burn-in time to the age of lowest hazard. The search was "
            "free to go beyond that age.",
        ),
        section="7.2.1",
        location="the paragraph after criterion C4",
    )


@check_after(_SETUP + "burn_in.check_costs(ledger, devices, $seed)")
def check_costs(ledger: Ledger, law: rb.Law, seed: int) -> None:
    rng, policies = np.random.default_rng(seed), [(4, 20), (7, 45)]
    runs = [simulated_cycles(law, b, T, UNITS, rng) for b, T in policies]
    burning = {"r": law.hazard, "c_o": COSTS.burn, "c_s": COSTS.repair}

    def simulated(
        item: str | None, formula: Any, found: list[Any], given: Any, **options: Any
    ) -> rb.Equation:
        return rb.Equation(
            item,
            formula,
            cases=[given | {"b": b, "T": T} for b, T in policies],
            reference=found,
            route=f"{UNITS:,} cycles of burn-in and service, simulated failure by failure.",
            **options,
        )

    ledger.claim(
        "burn-in-cost",
        "The mean cost of a burn-in with minimal repairs is right.",
        simulated(
            "eq 7.2.1", printed.BURN_IN_COST, [rb.Simulated.of(run.burn_in_cost) for run in runs], burning
        ),
        section="7.2.2",
    )
    ledger.claim(
        "replacement-cost",
        "The formula is right if its first price is the cost of a failure, and its second, smaller price "
        "is the cost of a planned replacement. The sentence above the equation defines them the other way "
        "round.",
        simulated(
            "eq 7.2.2",
            printed.REPLACEMENT_COST,
            [rb.Simulated.of(run.replacement_cost) for run in runs],
            {"S": law.sf, **REPLACING},
        ),
        rb.Cases(
            "eq 7.2.2",
            "The first price is paid for a replacement at age T, and the second for one after a failure.",
            at=["the first price", "the second price"],
            stated=["planned replacement", "failure"],
            found=[_charged_for(price, law, *policies[0], runs[0]) for price in REPLACING],
            correction="The first price is paid after a failure, and the second for a replacement at age T.",
            corrected=["failure", "planned replacement"],
            route="finding the simulated event whose probability is the formula's weight on each price.",
        ),
        section="7.2.2",
    )
    ledger.claim(
        "cycle-length",
        "The first term is the time in service of the units that reach age T, so it needs the probability "
        "of surviving to T. The scan has a lower-case t there, both in the general formula and in the "
        "formula for the GXE distribution.",
        simulated(
            "eq 7.2.3",
            printed.CYCLE_LENGTH,
            [rb.Simulated.of(run.service) for run in runs],
            {"S": law.sf, "f": law.pdf, "t": 10},
            scan=True,
            reading=_STRAY_T,
        ),
        GXE.at(T=1.3, t=0.6).equation(
            "eq 7.3.10", printed.GXE_CYCLE_LENGTH, special_cases.CYCLE_LENGTH, scan=True, reading=_STRAY_T
        ),
        section="7.2.2",
        notation="G and v are our abbreviations for expressions that the thesis writes out in full.",
    )
    rates, general = [run.rate() for run in runs], {"S": law.sf, **burning, **REPLACING}
    priced = {"T": 1.3, **BURNING, **REPLACING}
    ledger.claim(
        "cost-rate",
        "All four printed forms of the cost rate omit the factor b from the cost of burn-in time, which "
        "equation 7.2.1 has. So they make extra time in burn-in free. The form for the Weibull-Lindley "
        "distribution also lacks the term − α, as equation 7.3.1 does.",
        simulated(None, printed.COST_RATE, rates, general),
        simulated(None, printed.CLEARED_COST_RATE, rates, general),
        WL.at(**priced).equation(
            None,
            printed.WL_COST_RATE,
            special_cases.COST_RATE,
            equivalent=special_cases.CANCELS,
            reading="The scan has the misplaced − 1 of equation 7.3.4 in each W. We have corrected it.",
        ),
        GXE.at(**priced).equation(None, printed.GXE_COST_RATE, special_cases.COST_RATE),
        section="7.2.2",
        location=[
            "the first line of the display after equation 7.2.3",
            "the second line of the display after equation 7.2.3",
            "the display after equation 7.3.5",
            "the display after equation 7.3.10",
        ],
        notation="W, G, v and D are our abbreviations for expressions that the thesis writes out in full.",
        consequence="The thesis concludes that its cost rates give the best burn-in time and replacement "
        "age. As printed, they omit the cost of the time spent in burn-in, and so favour too long a burn-in.",
    )


def _charged_for(price: str, law: rb.Law, b: float, T: float, run: Cycles) -> str:
    """The event whose simulated frequency is nearest to the weight that equation 7.2.2 gives this price."""
    weight = printed.REPLACEMENT_COST(S=law.sf, b=b, T=T, **{name: int(name == price) for name in REPLACING})
    shares = {"failure": run.failed.mean(), "planned replacement": 1 - run.failed.mean()}
    return min(shares, key=lambda event: abs(shares[event] - weight))
