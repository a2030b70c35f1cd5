"""The unnumbered densities of section 2.4, and the distribution functions of entries with no hazard."""

from relbook.claims.ledger import Ledger
from relbook.papers.bathtub.catalogue.entries import ENTRY, KRONECKER, MUKHERJEE_ROY_SQUARE, thesis
from relbook.papers.bathtub.catalogue.entry import FUNCTIONS

truncated = thesis.including(
    "p(x) = alpha*lam*(lam*x)**(alpha - 1)*exp(-(lam*x)**alpha)", "P(x) = 1 - exp(-(lam*x)**alpha)"
)

PRINTED = {
    "additive_weibull": [
        thesis(
            "f(x)",
            "(alpha*theta*x**(theta - 1) + beta*gamma*x**(gamma - 1))*exp(-alpha*x**theta - beta*x**gamma)",
        )
    ],
    "modified_weibull": [
        thesis("f(x)", "beta*(gamma + lam*x)*x**(gamma - 1)*exp(lam*x)*exp(-beta*x**gamma*exp(lam*x))")
    ],
    "exponential_power": [
        thesis("f(x)", "lam*alpha*(lam*x)**(alpha - 1)*exp(-(exp((lam*x)**alpha) - (lam*x)**alpha - 1))")
    ],
    "topp_leone": [thesis("f(x)", "2*v/b*(x/b)**(v - 1)*(1 - x/b)*(2 - x/b)**(v - 1)")],
    "beta": [thesis("f(x)", "x**(p - 1)*(1 - x)**(q - 1)/beta(p, q)")],
    "mukherjee_roy": [
        thesis(
            "f(x)",
            f"""delta*(Abs(x - a) + Abs(x - b))/(b - a)
                *exp(-delta*a**2/(b - a) - delta*x + fix((-1)**k(x - a, Abs(x - a)), 0))
                *exp(fix(1, (-1)**k(x - a, Abs(x - a)))*{MUKHERJEE_ROY_SQUARE})""",
            KRONECKER,
        )
    ],
    "schabe": [
        thesis("f(x)", "fix(2*gamma + (1 - gamma)*x/theta, gamma*(1 + gamma))/(theta*(gamma + x/theta)**2)")
    ],
    "hjorth": [
        thesis(
            "f(x)",
            """((1 + beta*x)*delta*x + theta)*exp(-delta*x**2/2)
               /(1 + beta*x)**fix(theta/(beta + 1), theta/beta + 1)""",
        )
    ],
    "gamma_mixture": [
        thesis(
            "f(x)",
            """p*x**(alpha1 - 1)*exp(-x/beta)/(beta**alpha1*gamma(alpha1))
               + (1 - p)*x**(alpha2 - 1)*exp(-x/beta)/(beta**alpha2*gamma(alpha2))""",
        )
    ],
    "truncated_normal_mixture": [
        thesis(
            "f(x)",
            """p/(sqrt(2*pi)*sigma0*Phi(mu0/sigma0))*exp(-(x - mu0)**2/(2*sigma0**2))
               + (1 - p)/(sqrt(2*pi)*sigma1*Phi(mu1/sigma1))*exp(-(x - mu1)**2/(2*sigma1**2))""",
        )
    ],
    "exponentiated_weibull": [
        thesis(
            "f(x)",
            "a*alpha*lam**alpha*x**(alpha - 1)*exp(-(lam*x)**alpha)*(1 - exp(-(lam*x)**alpha))**(a - 1)",
        )
    ],
    "generalized_gamma": [
        thesis("f(x)", "c*beta**(-c*alpha)*gamma(alpha)**-1*x**(c*alpha - 1)*exp(-(x/beta)**c)")
    ],
    "truncated_weibull": [
        truncated("f(x)", "p(x)/(P(b) - P(a))"),
        truncated("F(x)", "(P(x) - P(a))/(P(b) - P(a))"),
    ],
    "weibull_extension": [
        thesis(
            "f(x)",
            "lam*beta*(x/alpha)**(beta - 1)*exp((x/alpha)**beta + lam*alpha*(1 - exp((x/alpha)**beta)))",
        )
    ],
    "birnbaum_saunders": [thesis("F(x)", "Phi(1/alpha*xi(x/beta))", "xi(x) = x**(1/2) - x**(-1/2)")],
    "inverse_gaussian": [
        thesis("f(x)", "sqrt(lam/(2*pi*x**3))*exp(-lam/(2*mu**2*x)*(x - mu)**2)"),
        thesis("F(x)", "Phi(sqrt(lam/x)*(x/mu - 1)) + exp(2*lam/mu)*Phi(-sqrt(lam/x)*(x/mu + 1))"),
    ],
    "loglogistic": [thesis("f(x)", "k*rho*(x*rho)**(k - 1)/(1 + (rho*x)**k)**2")],
}

_FAULTS = {
    "schabe": "The printed density is not the derivative of the distribution function that follows it.",
    "hjorth": "The exponent in the denominator should be θ/β + 1. The scan has θ/(β + 1).",
    "mukherjee_roy": "The power of −1 should multiply the squared term, as it does in the distribution "
    "function that follows. In the scan it is added to the first exponent instead.",
}
_READINGS = {
    "hjorth": "The scan may have drawn the + 1 under the fraction bar.",
    "mukherjee_roy": "The line breaks just after the power of −1, and the next line's brackets do not "
    "balance. The scan may have split one exponent in two.",
}
# The 1 in P cancels from each difference, and the sign of the rest cancels from a ratio of differences.
_CANCELS = {
    "truncated_weibull": [f"the {kind} in 1 - exp(-(lam * x) ** alpha)" for kind in ("sign", "constant")]
}


def claim_densities(ledger: Ledger) -> None:
    for key, formulas in PRINTED.items():
        entry = ENTRY[key]
        functions = [FUNCTIONS[formula.left] for formula in formulas]
        right = f"The printed {' and '.join(functions)} {'are' if len(functions) > 1 else 'is'} right."
        ledger.claim(
            f"{entry.name}-{functions[0].replace(' ', '-')}",
            f"{entry.title}. {_FAULTS.get(key, right)}",
            *(
                entry.against_library(
                    formula, reading=_READINGS.get(key, ""), equivalent=_CANCELS.get(key, ())
                )
                for formula in formulas
            ),
            section="2.4",
            location=[entry.locate(function) for function in functions],
        )
