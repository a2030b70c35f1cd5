"""Chapter 1's other definitions: a parallel system, the bathtub curve and two tests of fit."""

from itertools import pairwise, product

import numpy as np
from scipy import integrate, stats

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger

thesis = rb.Notation(largest=r"\max_i")
PARALLEL = thesis(r"\Phi(\underline{x})", "fix(Product(x[i], (i, 1, n)), 1 - Product(1 - x[i], (i, 1, n)))")
KS = thesis(r"\text{K-S}", "largest(Abs(F(x_i) - i/n), Abs(F(x_i) - (i - 1)/n))")
AD = thesis(
    "A^2",
    "-N - S",
    """S = Sum((2*i - 1)/N*(log(F(Y[i])) + fix(log(1) - F(Y[N + 1 - i]), log(1 - F(Y[N + 1 - i])))),
               (i, 1, N))""",
)


def largest(*gaps: np.ndarray) -> float:
    """The greatest value."""
    return np.max(gaps)


def _anderson_darling(shares: np.ndarray) -> float:
    """n times the integral of (empirical - F) ** 2 / (F (1 - F)) over F, from F at each ordered time."""
    n = shares.size
    return n * sum(
        integrate.quad(lambda u, i=i: (i / n - u) ** 2 / (u * (1 - u)), *ends)[0]
        for i, ends in enumerate(pairwise([0, *shares, 1]))
    )


@check
def check_definitions(ledger: Ledger) -> None:
    ledger.claim(
        "parallel-structure",
        "The structure function of a parallel system is 1 − ∏(1 − xᵢ). The scan has ∏xᵢ, which is that of "
        "a series system.",
        rb.Equation(
            None,
            PARALLEL,
            cases=rb.grid(n=3, x=list(product([0, 1], repeat=3))),
            reference=lambda x: max(x),
            route="the greatest xᵢ, which the same line gives as its value.",
            scan=True,
            reading="The sign was probably the coproduct ∐, which the next line seems to define.",
        ),
        section="1.2",
        location="the display after “For a parallel system”",
    )
    ledger.claim(
        "bathtub-curve",
        "Redrawn as the sum of three competing risks.",
        rb.Illustration("figure 1.1", "The bathtub curve.", "The figure on the thesis's opening page."),
        section="1.2.1",
    )
    x = np.sort(rb.datasets.load("jute_10mm").times)
    cdfs = [rb.Weibull(1.4, scale).cdf for scale in (330, 520)]  # one on each side of the data
    ledger.claim(
        "fit-statistics",
        "The Kolmogorov-Smirnov statistic is right. The Anderson-Darling statistic needs the brackets in "
        "log(1 − F), which the scan lacks. We evaluate both on the 10 mm jute fibres.",
        rb.Equation(
            None,
            KS,
            cases=rb.grid(F=cdfs, x_i=x, i=np.arange(1, x.size + 1), n=x.size, largest=largest),
            reference=lambda F: stats.kstest(x, F).statistic,
            route="SciPy's K-S test. We write the empirical distribution function at the ith time as i/n.",
        ),
        rb.Equation(
            None,
            AD,
            cases=rb.grid(F=cdfs, Y=x, N=x.size),
            reference=lambda F: _anderson_darling(F(x)),
            route="quadrature of the weighted squared distance that defines A².",
            scan=True,
            reading="The scan has log 1 − F, with no brackets.",
        ),
        section="1.7",
        location=["the K-S test statistic in section 1.7.1", "the two displays of section 1.7.2"],
    )
