"""Section 4: the posterior, the Bayes estimate and Lindley's approximation."""

import math

import numpy as np
from scipy import stats

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.multicomponent import printed, references
from relbook.papers.multicomponent.cases import (
    PRIORS,
    SAMPLES,
    SEPARATE,
    SHAPES,
    joined,
)


@check
def check_bayes(ledger: Ledger) -> None:
    ledger.claim(
        "prior",
        "The prior is the gamma density. Later equations write ν for its γ.",
        rb.Equation(
            "eq 4.1",
            printed.PRIOR,
            cases=rb.grid(theta_i=[0.3, 1.9], gamma_i=2.5, lam_i=0.8),
            reference=lambda theta_i, gamma_i, lam_i: stats.gamma.pdf(theta_i, gamma_i, scale=1 / lam_i),
            route="SciPy's gamma density.",
        ),
        section="4",
    )
    _check_posterior_mean(ledger)
    baseline = rb.GLFR(1, 2, 1)
    ledger.claim(
        "posterior",
        "The likelihood is correct. With the known baseline, the posterior is a product of two gamma "
        "densities.",
        rb.Equation(
            None,
            printed.LIKELIHOOD,
            cases=joined(SAMPLES, SEPARATE, SHAPES),
            reference=lambda **case: np.exp(references.loglik(**case)),
            route="the product of the library's densities.",
        ),
        rb.Equation(
            "eq 4.5",
            printed.POSTERIOR,
            cases=joined(SAMPLES, PRIORS, SHAPES),
            reference=references.posterior_density,
            route="likelihood times prior, normalised numerically.",
        ),
        rb.Equation(
            "eq 4.6",
            printed.TOTALS,
            cases=SAMPLES,
            reference=lambda x, y: [[baseline.logcdf(x).sum()], [baseline.logcdf(y).sum()]],
            route="the library's log distribution function for the baseline.",
        ),
        section="4",
        location="the display before equation 4.2",
    )
    (first,), (second,) = printed.TOTALS(**SAMPLES[0])
    cases = rb.grid(terms=[3, 5, 10, 20], s=2, k=4, n=5, m=4, T1=first, T2=second, **PRIORS[0])
    ledger.claim(
        "bayes-series",
        "The series expands 1/(1 + cβ/α) in powers of cβ/α. Under the posterior distribution cβ/α can "
        "exceed 1, and the partial sums grow without bound. The corrected form uses a hypergeometric "
        "function, and also undoes the exchange of α and β.",
        rb.Equation(
            "eq 4.7",
            printed.BAYES_SERIES,
            cases=cases,
            reference=[references.posterior_mean(**cases[0] | SAMPLES[0])] * len(cases),
            route="numerical integration of the reliability against likelihood times prior.",
            reading="The scan's middle sum runs over j from 0 to k; we read it as i from s to k, as in "
            "equation 2.2. We write the binomial coefficient −1 choose l as (−1)ˡ.",
        ),
        section="4",
        notation="We write c for k + j − i, and U(c) for the paper's sum over l. ₂F₁ is the Gauss "
        "hypergeometric function.",
    )
    examples = [
        references.lindley_example(("alpha", "beta"), n=200, m=300, s=2, k=4, alpha=1.3, beta=0.6),
        references.lindley_example(("alpha", "a"), n=300, m=200, s=1, k=3, alpha=0.8, beta=1.9, a=1.4, b=0.8),
    ]
    ledger.claim(
        "lindley",
        "Lindley's approximation is stated correctly. With a few hundred observations, it is much closer to "
        "the posterior mean than the MLE is.",
        rb.Equation(
            "eq 4.9",
            printed.LINDLEY,
            cases=[terms for terms, _ in examples],
            reference=[mean for _, mean in examples],
            route="numerical integration of the posterior, with 500 observations and Gamma(2.5, 0.8) priors. "
            "The unknowns are α and β for R(2,4), and then α and a common a for R(1,3).",
            digits=4.3,
        ),
        section="4.1",
        notation="Here f is the reliability, ρ is the log prior and L is the log-likelihood. Subscripts on "
        "them denote partial derivatives with respect to the p parameters, and σ is the inverse of "
        "the Fisher information matrix.",
    )


def _check_posterior_mean(ledger: Ledger) -> None:
    x, y, prior = SAMPLES[0]["x"], SAMPLES[0]["y"], rb.GammaPrior(2.5, 0.8)
    # Equation 4.5 makes each shape's posterior a gamma distribution.
    (A, u), (B, v) = ((len(each) + 2.5, 0.8 - rb.GLFR(1, 2, 1).logcdf(each).sum()) for each in (x, y))

    def posterior(alpha: float, beta: float) -> float:
        """the density of equation 4.5"""
        kernel = alpha ** (A - 1) * beta ** (B - 1) * math.exp(-u * alpha - v * beta)
        return kernel * u**A * v**B / (math.gamma(A) * math.gamma(B))

    def one_of_three(alpha: float, beta: float = 1) -> float:
        """the reliability of one out of three"""
        return 3 * alpha / (3 * alpha + beta)

    def loglik(alpha: float) -> float:
        """the log-likelihood of the strengths"""
        return rb.GLFR(1, 2, alpha).logpdf(x).sum()

    def log_prior(alpha: float) -> float:
        """the log of the prior"""
        return 1.5 * math.log(alpha) - 0.8 * alpha

    fit = rb.fit_stress_strength(rb.GLFR, x, y, fixed={"a": 1, "b": 2})
    ledger.claim(
        "posterior-mean",
        "These integrals give the posterior mean, which is the Bayes estimate under squared-error loss.",
        rb.Equation(
            "eq 4.4",
            printed.KNOWN_BAYES,
            cases=rb.grid(R=one_of_three, posterior=posterior),
            reference=[rb.posterior_mean(fit, rb.OutOf(1, 3), prior)],
            route=f"an average over an F distribution, for the strengths {x}, the stresses {y} and "
            "Gamma(2.5, 0.8) priors.",
            reading="We write out the arguments of R, and leave out the posterior's “given the data”.",
        ),
        rb.Equation(
            "eq 4.8",
            printed.RATIO_OF_INTEGRALS,
            cases=rb.grid(f=one_of_three, logL=loglik, rho=log_prior),
            reference=[stats.gamma.expect(one_of_three, (A,), scale=1 / u)],
            route=f"SciPy's mean over the gamma posterior of α, for β = 1, the strengths {x} and a "
            "Gamma(2.5, 0.8) prior.",
            reading="The paper's θ is the vector of all unknowns. Here α is the only one.",
        ),
        section="4",
    )
    approximated = (
        "It has too many dimensions for our quadrature, so the chapter uses Lindley's approximation."
    )
    ledger.claim(
        "posterior-mean-unknown-baseline",
        "These define the Bayes estimate for an unknown baseline: equation 4.4 with more parameters.",
        rb.Illustration(
            "eq 4.2",
            printed.SEPARATE_BAYES,
            approximated,
            reading="The scan has seven integral signs for the six parameters.",
        ),
        rb.Illustration("eq 4.3", printed.COMMON_BAYES, approximated),
        section="4",
    )
