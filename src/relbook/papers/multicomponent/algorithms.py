"""Section 5: the derivatives that the simulation's algorithms use."""

from typing import Any

import numpy as np

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.checking import derivative
from relbook.papers.multicomponent import printed, references
from relbook.papers.multicomponent.cases import PRIORS, SHAPES, SYSTEMS, Case, joined


@check
def check_algorithm(ledger: Ledger) -> None:
    def slope(formula: rb.Formula, systems: list[Case], *shapes: str, **options: Any) -> rb.Equation:
        scanned = options.get("scan")  # a slip of the scan is judged by itself, with the exchange kept
        reference = references.exchanged_reliability if scanned else references.reliability
        for shape in shapes:
            reference = derivative(reference, shape)
        return rb.Equation(
            None,
            formula,
            cases=joined(systems, SHAPES),
            reference=reference,
            route=f"numerical differentiation of {'the printed' if scanned else 'the true'} reliability.",
            **options,
        )

    one_of_three, two_of_four = ([system] * 2 for system in SYSTEMS)
    ledger.claim(
        "gradients",
        "These are the derivatives of equation 2.2, so they inherit its exchange of α and β.",
        slope(printed.R13_BY_ALPHA, one_of_three, "alpha"),
        slope(printed.R13_BY_BETA, one_of_three, "beta"),
        slope(printed.R24_BY_ALPHA, two_of_four, "alpha"),
        slope(
            printed.R24_BY_BETA, two_of_four, "beta", reading="We separate two fractions that the scan joins."
        ),
        section="5.1",
        inherits="closed-form",
        location=[
            "the derivative of R₁,₃ with respect to α, in the last display of the section",
            "the derivative of R₁,₃ with respect to β, in the last display of the section",
            "the derivative of R₂,₄ with respect to α, in the last display of the section",
            "the derivative of R₂,₄ with respect to β, in the last display of the section",
        ],
    )
    ledger.claim(
        "fourth-gradient",
        "In the derivative of R₂,₄ with respect to β, the scan has merged two fractions into one. When they "
        "are separated, the result is the derivative of equation 2.2 as printed. Before it is used, the "
        "exchange of α and β must also be undone.",
        slope(printed.R24_BY_BETA_AS_SCANNED, two_of_four, "beta", scan=True),
        section="5.1",
        location="the derivative of R₂,₄ with respect to β, in the last display of the section",
    )
    ledger.claim(
        "lindley-derivatives",
        "The derivatives for Lindley's approximation are those of equation 2.2, so they inherit its "
        "exchange of α and β.",
        slope(printed.R1, SYSTEMS, "alpha"),
        slope(printed.R2, SYSTEMS, "beta"),
        slope(printed.R11, SYSTEMS, "alpha", "alpha"),
        slope(printed.R22, SYSTEMS, "beta", "beta", reading="We restore a square that the scan lacks."),
        section="5.2",
        inherits="closed-form",
        location=[
            f"the formula for {name} in step 2 of the algorithm" for name in ("R₁", "R₂", "R₁₁", "R₂₂")
        ],
        notation="R₁ and R₂ are the derivatives of the reliability with respect to α and β, and R₁₁ and R₂₂ "
        "are the corresponding second derivatives.",
    )
    ledger.claim(
        "second-derivative",
        "In R₂₂, the scan lacks the square on the factor k + j − i. With that square, R₂₂ is the second "
        "derivative of equation 2.2 as printed. Before it is used, the exchange of α and β must also be "
        "undone.",
        slope(printed.R22_AS_SCANNED, SYSTEMS, "beta", "beta", scan=True),
        section="5.2",
        location="the formula for R₂₂ in step 2 of the algorithm",
        notation="R₂₂ is the second derivative of the reliability with respect to β.",
    )
    _check_prior_terms(ledger)


def _check_prior_terms(ledger: Ledger) -> None:
    def jeffreys(alpha: float, beta: float, **_: Any) -> float:
        """The root of the information of the Lindley distribution, for each shape."""
        return np.prod([np.sqrt(2 / shape**2 - 1 / (1 + shape) ** 2) for shape in (alpha, beta)])

    cases = rb.grid(alpha=[0.8, 2.5], beta=[0.6, 1.5], **PRIORS[0])
    terms = {"alpha": printed.PRIOR_BY_ALPHA, "beta": printed.PRIOR_BY_BETA}
    ledger.claim(
        "prior-terms",
        "Each printed term depends on both shapes, so it cannot be a derivative of the log of the paper's "
        "independent gamma priors, whatever their parameters. The terms equal the derivatives of a "
        "different density, taken without the logarithm: Jeffreys' prior for the Lindley distribution. We "
        "infer this from the numerical match.",
        *(
            rb.Equation(
                None,
                formula,
                cases=cases,
                reference=derivative(references.log_prior, shape),
                route="the numerical derivative of the log of the priors of equation 4.1.",
            )
            for shape, formula in terms.items()
        ),
        rb.Cells(
            None,
            "the printed terms, with the derivatives of Jeffreys' prior for the Lindley distribution.",
            at=[{"derivative in": symbol} | case for symbol in "αβ" for case in SHAPES],
            printed=[formula.printed(**case) for formula in terms.values() for case in SHAPES],
            recomputed=[derivative(jeffreys, shape)(**case) for shape in terms for case in SHAPES],
            unit=1e-7,
            route="numerical differentiation of that prior.",
        ),
        section="5.2",
        consequence="The Bayes estimates of Tables 1–6 do not correspond to the gamma priors stated in "
        "section 4.",
        location=[
            "the formula for ∂ρ/∂α in step 2 of the algorithm",
            "the formula for ∂ρ/∂β in step 2 of the algorithm",
            "the last two formulas in step 2 of the algorithm",
        ],
        notation="ρ is the logarithm of the prior density. As in equation 4.5, the gamma prior of α has "
        "shape ν₅ and rate λ₅, and that of β has shape ν₆ and rate λ₆.",
    )
