"""Sections 1 and 2: the distribution and the reliability. The later sections' checks are exported too."""

from functools import partial

from scipy import integrate

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.checking import derivative
from relbook.papers.multicomponent import printed, references
from relbook.papers.multicomponent.algorithms import check_algorithm
from relbook.papers.multicomponent.bayes import check_bayes
from relbook.papers.multicomponent.cases import COMMON, SEPARATE, SHAPES, SYSTEMS, joined
from relbook.papers.multicomponent.likelihood import check_law_of_estimate, check_likelihood
from relbook.papers.multicomponent.study import SETTINGS

__all__ = ["check_algorithm", "check_bayes", "check_law_of_estimate", "check_likelihood", "check_model"]

_EXCHANGE = "Every reliability that the paper reports is that of a system with strength and stress exchanged."


@check
def check_model(ledger: Ledger) -> None:
    cases = rb.grid(x=[0.3, 1.3], a=0.7, b=1.9, alpha=[0.6, 2.5])
    ledger.claim(
        "law",
        "The density and the distribution function of the GLFR distribution are correct.",
        rb.Equation(
            "eq 1.1",
            printed.PDF,
            cases=cases,
            reference=derivative(lambda x, a, b, alpha: rb.GLFR(a, b, alpha).cdf(x), "x"),
            route="the numerical derivative of the library's distribution function.",
        ),
        rb.Equation(
            "eq 1.2",
            printed.CDF,
            cases=cases,
            reference=lambda x, a, b, alpha: integrate.tanhsinh(rb.GLFR(a, b, alpha).pdf, 0, x).integral,
            route="quadrature of the library's density.",
        ),
        section="1",
    )

    by_definition = partial(
        rb.Equation,
        reference=references.by_definition,
        route="quadrature of the binomial probability that at least s strengths exceed the stress.",
    )
    ledger.claim(
        "integral",
        "The integral gives the probability that at least s of k stresses exceed one strength. The "
        "reliability is the probability that at least s of k strengths exceed one stress, so the two "
        "distributions must change places.",
        rb.Equation(
            None,
            printed.DEFINITION,
            cases=joined(SYSTEMS, SEPARATE, SHAPES),
            reference=references.simulated_system,
            route="direct simulation of 100,000 systems.",
            reading="We write the paper's dF(y) as the derivative of F times dy.",
        ),
        by_definition("eq 2.1", printed.INTEGRAL, cases=joined(SYSTEMS, SEPARATE, SHAPES)),
        by_definition(
            "eq 3.8",
            printed.FITTED_INTEGRAL,
            cases=joined(SYSTEMS[::-1], SEPARATE, SHAPES),
            reading="The scan doubles each y² and sets the two exponents on the line. Following the text, "
            "we read it as equation 2.1 evaluated at the estimates.",
        ),
        section="2",
        consequence=_EXCHANGE,
        location="the display before equation 2.1",
        notation="F is the distribution function of each strength, and G is that of the stress. We write "
        "(−1) where the paper writes (−).",
    )
    first_setting = [system | {"alpha": 1, "beta": 0.5} for system in SYSTEMS]
    ledger.claim(
        "closed-form",
        "The sum for a common baseline has α and β exchanged, so it increases as the stress becomes harsher.",
        by_definition("eq 2.2", printed.CLOSED_FORM, cases=first_setting + joined(SYSTEMS, SHAPES)),
        by_definition("eq 3.15", printed.FITTED_CLOSED_FORM, cases=joined(SYSTEMS, COMMON, SHAPES)),
        by_definition("eq 3.20", printed.FITTED_CLOSED_FORM, cases=joined(SYSTEMS[::-1], SHAPES)),
        section="2",
        consequence=_EXCHANGE,
        inherits="integral",
        notation="α is the shape parameter of the strength, and β is that of the stress. We write (−1) "
        "where the paper writes (−).",
    )
    ledger.claim(
        "true-values",
        "The true reliabilities in Tables 1–3 follow equation 2.2, and so have the shapes exchanged.",
        *map(_true_values, (1, 2, 3)),
        section="5",
        consequence="The true reliability decreases from Table 1 to Table 3, because the stress grows, but "
        "the values printed as true increase.",
        inherits="closed-form",
    )


def _true_values(number: int) -> rb.Cases:
    rows = printed.table("estimates").merge(SETTINGS).query("table == @number").drop_duplicates("s")
    cases = rows[["s", "k", "alpha", "beta"]].to_dict("records")
    return rb.Cases(
        f"table {number}",
        "The system's reliability has the value in the table's second column.",
        at=cases,
        stated=rows.truth,
        found=[round(references.by_definition(**case), 4) for case in cases],
        route="quadrature of the binomial probability that at least s strengths exceed the stress.",
        correction="It has the value of equation 2.2 with α and β exchanged.",
        corrected=[round(printed.CLOSED_FORM(**case), 4) for case in cases],
    )
