"""Checks of section 2.4: each family's hazard and shape, and the formulas printed beside some of them."""

import numpy as np
import pandas as pd
from scipy import integrate

import relbook as rb
from relbook.ageing.shape import trend
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.catalogue.densities import claim_densities
from relbook.papers.bathtub.catalogue.entries import ENTRIES, ENTRY, thesis
from relbook.papers.bathtub.catalogue.entry import FUNCTIONS, SURVIVAL, Entry
from relbook.papers.bathtub.foundations.shapes import ON_A_GRID, in_words, trough

POWER_SURVIVAL = thesis(SURVIVAL, "exp(-(exp((lam*x)**alpha) - 1))")
UNIT_POWER_SURVIVAL = thesis(SURVIVAL, "exp(-(exp(x**alpha) - 1))")
HAUPT_SCHABE_DENSITY = thesis("f(x)", "(1 + 2*beta)/(2*T*sqrt(beta**2 + (1 + 2*beta)*x/T))")
TROUGHS = {
    "haupt_schabe": thesis("x_0", "T*(1 + 2*beta - 3*beta**2)/(4*(1 + 2*beta))"),
    "schabe": thesis("x_0", "theta/2*(1 - gamma)"),
    "weibull_extension": thesis("x_0", "alpha*(1/beta - 1)**(1/beta)"),
    "additive_weibull": thesis(
        "x_0",
        """fix(alpha*(1 - alpha)*theta**alpha/(beta*(1 - beta)*gamma**beta),
               beta*gamma*(1 - gamma)/(alpha*theta*(theta - 1)))**(1/fix(alpha - beta, theta - gamma))""",
    ),
}
TOPP_LEONE_TROUGH = thesis("1", "(1 - y)**v + 2*v*y/(1 + y)", "y = (1 - x0/b)**fix(1, 2)")


@check
def check_entries(ledger: Ledger) -> pd.DataFrame:
    """Check each printed hazard and shape condition, and tabulate the findings."""
    rows = []
    for entry in ENTRIES:
        if entry.printed:
            formulas = [entry.against_library(entry.hazard, entry.item, entry.reading)]
            formulas += [entry.against_library(entry.definition)] if entry.definition else []
            ledger.claim(
                f"{entry.name}-hazard",
                f"{entry.title}. {entry.fault or 'The hazard is right as printed.'}",
                *formulas,
                section="2.4",
                location=[entry.locate(FUNCTIONS[each.formula.left]) for each in formulas if not each.item],
            )
        shapes = _shapes(entry)
        ledger.claim(
            f"{entry.name}-shape",
            f"{entry.title}. {entry.correction or 'The hazard has the stated shape.'}",
            shapes,
            section="2.4",
            location=entry.locate("statement on the shape"),
        )
        fitted = f"with care: irregular in {entry.irregular}" if entry.irregular else "yes"
        found = "; ".join(dict.fromkeys(shapes.found))
        rows.append([entry.family.__name__, entry.statement, found, entry.correction, fitted])
    return pd.DataFrame(rows, columns=["family", "stated", "found", "correction", "can be fitted"])


def _shapes(entry: Entry) -> rb.Cases:
    tried = [*entry.values, *entry.outside]
    if entry.correction:  # a correction with no simple condition for a bathtub cannot foretell the example
        tried = [values for values in tried if entry.foretold(entry.right, values)]
    return rb.Cases(
        None,
        entry.statement,
        at=[entry.case(values) for values in tried],
        stated=[entry.foretold(entry.stated, values) for values in tried],
        found=[in_words(entry.shape_at(values).pattern) for values in tried],
        route=ON_A_GRID,
        correction=entry.correction or None,
        corrected=[entry.foretold(entry.right, values) for values in tried] if entry.correction else None,
    )


@check
def check_other_formulas(ledger: Ledger) -> None:
    def survival(x: float, alpha: float, lam: float = 1) -> float:
        hazard = ENTRY["exponential_power"].hazard
        return np.exp(-integrate.quad(lambda t: hazard(x=t, alpha=alpha, lam=lam), 0, x)[0])

    route = "exp(−H), with H by quadrature of the hazard in equation 2.4.6."
    ledger.claim(
        "exponential-power-survival",
        "The survival function of the exponential power distribution is right, in general and at λ = 1.",
        rb.Equation(
            "eq 2.4.5",
            POWER_SURVIVAL,
            cases=rb.grid(x=[0.3, 1.2], alpha=0.6, lam=1.4),
            reference=survival,
            route=route,
        ),
        rb.Equation(
            "eq 2.4.7",
            UNIT_POWER_SURVIVAL,
            cases=rb.grid(x=[0.3, 1.2], alpha=0.6),
            reference=survival,
            route=route,
        ),
        section="2.4",
    )
    claim_densities(ledger)
    _haupt_schabe_range(ledger)
    _lindley_appears_to_fall(ledger)


def _haupt_schabe_range(ledger: Ledger) -> None:
    betas = [-0.25, -0.1, 0.1, 0.9, 4]
    totals = [integrate.quad(lambda x, b=b: HAUPT_SCHABE_DENSITY(x=x, beta=b, T=2), 0, 2)[0] for b in betas]
    ledger.claim(
        "haupt-schabe-range",
        "The parameter β of Haupt and Schäbe's distribution is said to be any real number. For β < 0 some "
        "units fail at age 0, so the density does not integrate to 1. The condition should be β ≥ 0.",
        ENTRY["haupt_schabe"].against_library(HAUPT_SCHABE_DENSITY),
        rb.Cases(
            None,
            "The formula is a density for every real β.",
            at=rb.grid(beta=betas, T=2),
            stated="total 1",
            found=[f"total {total:.6g}" for total in totals],
            route="quadrature of the printed density from 0 to T.",
            correction="It is a density for β ≥ 0. For β between −1/2 and 0, its integral is 1 + 2β.",
            corrected=[f"total {min(1, 1 + 2 * beta):.6g}" for beta in betas],
        ),
        section="2.4",
        location=[
            "the density given with equation 2.4.16",
            "the range of β in the density given with equation 2.4.16",
        ],
    )


def _lindley_appears_to_fall(ledger: Ledger) -> None:
    laws = [rb.GeneralizedLindley(0.1, 5), rb.GeneralizedLindley(0.2, 20)]
    ledger.claim(
        "generalized-lindley-decreasing",
        "For α < 1, the generalized Lindley hazard is said to appear either decreasing or bathtub-shaped. "
        "It can appear decreasing, because its minimum can come after nearly all the units have failed.",
        rb.Cases(
            None,
            "For some values with α < 1, the hazard appears to decrease throughout.",
            at=laws,
            stated="decreasing",
            found=[trend(law.hazard, law.ppf(np.linspace(0.001, 0.99, 500))).name for law in laws],
            route=ON_A_GRID,
            caveat="The hazard is not decreasing throughout, as it eventually increases to λ. These two "
            "hazards have their minima at ages "
            f"{trough(laws[0]):.3g} and {trough(laws[1]):.3g}.",
        ),
        section="2.4",
        location="the last sentence after equation 2.4.22",
        assumptions=[
            "The thesis gives no values. We chose a small α and a large λ, for which the rise is slight.",
            "The hazard's appearance is judged up to the age by which 99% of the units have failed.",
        ],
    )


@check
def check_turning_points(ledger: Ledger) -> None:
    def troughs(key: str, *values: tuple[float, ...]) -> rb.Equation:
        entry = ENTRY[key]
        return rb.Equation(
            None,
            TROUGHS[key],
            cases=[entry.case(each) for each in values],
            reference=[entry.shape_at(each).turning_points[0] for each in values],
            route=f"a numerical search for the lowest hazard. {entry.title}.",
            digits=5,
        )

    ledger.claim(
        "turning-points",
        "The printed age of lowest hazard is right for the distributions of Haupt and Schäbe, of Schäbe, "
        "and of Xie et al.",
        troughs("haupt_schabe", (0.1, 2), (0.6, 3), (-0.3, 1)),
        troughs("schabe", (0.2, 1.5), (0.7, 4)),
        troughs("weibull_extension", (1.5, 0.6, 0.2), (3, 0.3, 1)),
        section="2.4",
        location=[
            "the formula for x₀ after equation 2.4.16",
            "the formula for x₀ after equation 2.4.17",
            "the formula for x₀ after equation 2.4.21",
        ],
    )
    ledger.claim(
        "additive-weibull-trough",
        "Under the stated condition α < 1 < β, the printed turning point of the additive Weibull hazard is "
        "a power of a negative number. Like that condition, it treats the multipliers α and β as if they "
        "were the exponents θ and γ.",
        troughs("additive_weibull", (0.5, 3, 1.2, 0.5), (0.3, 1.8, 2, 0.2)),
        section="2.4",
        location="the display after equation 2.4.2",
    )
    shapes = [(0.4, 1.7), (0.7, 3)]
    ledger.claim(
        "topp-leone-trough",
        "The age x₀ at which the J-shaped distribution's hazard is lowest is given through the root y of "
        "an equation. That root is (1 − x₀/b)², but 1 − x₀/b is printed.",
        rb.Equation(
            None,
            TOPP_LEONE_TROUGH,
            cases=[{"v": v, "b": b, "x0": trough(rb.ToppLeone(v, b))} for v, b in shapes],
            reference=[1] * len(shapes),
            route="substituting the x₀ from a numerical search. We have moved the terms in y to one side.",
        ),
        section="2.4",
        location="the display after equation 2.4.13, and the definition of y₀ before it",
    )
