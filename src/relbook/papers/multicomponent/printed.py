"""The paper's formulas and tables as printed, with ``fix`` around each part that needs correcting."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

import relbook as rb
from relbook.arguments import Array
from relbook.papers.checking import published

paper = rb.Notation(
    "H(t) = a*t + b/2*t**2",
    "H1(t) = a1*t + b1/2*t**2",
    "H2(t) = a2*t + b2/2*t**2",
    "c = k + j - i",
    "T1 = Sum(log(1 - exp(-(x[i] + x[i]**2))), (i, 1, n))",
    "T2 = Sum(log(1 - exp(-(y[j] + y[j]**2))), (j, 1, m))",
    R="R_{s,k}",
)
fitted = paper.including(
    alpha=r"\hat\alpha", beta=r"\hat\beta", a1=r"\hat a_1", b1=r"\hat b_1", a2=r"\hat a_2", b2=r"\hat b_2"
)


def _double_sum(term: str) -> str:
    """The sum over i and j that recurs throughout the paper."""
    return f"Sum((-1)**j * binomial(k, i) * binomial(i, j) * {term}, (j, 0, i), (i, s, k))"


def _partial(top: str, *variables: str) -> str:
    """The TeX of a first or second derivative."""
    below = "".join(rf"\partial {variable}" for variable in variables)
    return rf"\frac{{\partial{'^2' * (len(variables) > 1)} {top}}}{{{below}}}"


# Sections 1 and 2: the distribution and the reliability.

PDF = paper("f(x)", "alpha * (a + b*x) * exp(-H(x)) * (1 - exp(-H(x)))**(alpha - 1)")
CDF = paper("F(x)", "(1 - exp(-H(x)))**alpha")
DEFINITION = paper(
    "R_{s,k}",
    """Sum(Integral(binomial(k, i) * (1 - fix(G(y), F(y)))**i * fix(G(y), F(y))**(k - i)
                    * Derivative(fix(F(y), G(y)), y), (y, 0, oo)), (i, s, k))""",
    "F(t) = (1 - exp(-H1(t)))**alpha",
    "G(t) = (1 - exp(-H2(t)))**beta",
)
_INTEGRAL = _double_sum(
    """fix(alpha, beta) * Integral(
        fix(a1 + b1*y, a2 + b2*y) * exp(-fix(H1(y), H2(y)))
        * (1 - exp(-fix(H1(y), H2(y))))**(fix(alpha, beta) - 1)
        * (1 - exp(-fix(H2(y), H1(y))))**(fix(beta, alpha) * c), (y, 0, oo))"""
)
_CLOSED_FORM = _double_sum("(fix(alpha, beta) / (fix(alpha, beta) + fix(beta, alpha) * (k + j - i)))")
INTEGRAL, CLOSED_FORM = paper("R_{s,k}", _INTEGRAL), paper("R_{s,k}", _CLOSED_FORM)
FITTED_INTEGRAL, FITTED_CLOSED_FORM = (
    fitted(r"\hat R_{s,k}", _INTEGRAL),
    fitted(r"\hat R_{s,k}", _CLOSED_FORM),
)

# Section 3.1: separate baselines.

SEPARATE_LOGLIK = paper(
    r"\log L",
    """n*log(alpha) + m*log(beta) + Sum(log(a1 + b1*x[i]), (i, 1, n)) + Sum(log(a2 + b2*y[j]), (j, 1, m))
    + (alpha - 1) * Sum(log(1 - exp(-H1(x[i]))), (i, 1, n))
    + (beta - 1) * Sum(log(1 - exp(-H2(y[j]))), (j, 1, m))
    - Sum(H1(x[i]), (i, 1, n)) - Sum(H2(y[j]), (j, 1, m))""",
)
SEPARATE_ALPHA = paper(r"\hat\alpha", "-n / Sum(log(1 - exp(-H1(x[i]))), (i, 1, n))")
SEPARATE_BETA = paper(r"\hat\beta", "-m / Sum(log(1 - exp(-H2(y[j]))), (j, 1, m))")
SCORE_A1 = paper(
    _partial(r"\log L", "a_1"),
    """Sum(1/(a1 + b1*x[i]), (i, 1, n))
    + (alpha - 1) * Sum(x[i] * exp(-H1(x[i])) / (1 - exp(-H1(x[i]))), (i, 1, n)) - Sum(x[i], (i, 1, n))""",
)
SCORE_A2 = paper(
    _partial(r"\log L", "a_2"),
    """Sum(1/(a2 + b2*y[j]), (j, 1, m))
    + (beta - 1) * Sum(y[j] * exp(-H2(y[j])) / (1 - exp(-H2(y[j]))), (j, 1, m)) - Sum(y[j], (j, 1, m))""",
)
SCORE_B1 = paper(
    _partial(r"\log L", "b_1"),
    """Sum(x[i]/(a1 + b1*x[i]), (i, 1, n))
    + (alpha - 1)/2 * Sum(x[i]**2 * exp(-H1(x[i])) / (1 - exp(-H1(x[i]))), (i, 1, n))
    - Sum(x[i]**2/2, (i, 1, n))""",
)
SCORE_B2 = paper(
    _partial(r"\log L", "b_2"),
    """Sum(y[j]/(a2 + b2*y[j]), (j, 1, m))
    + fix(beta - 1, (beta - 1)/2) * Sum(y[j]**2 * exp(-H2(y[j])) / (1 - exp(-H2(y[j]))), (j, 1, m))
    - Sum(y[j]**2/2, (j, 1, m))""",
)
_delta = paper.including(slope=_partial("R_{s,k}", r"\theta_{#}"), V=r"I^{-1}_{#}(\theta)")
SEPARATE_VARIANCE = _delta(r"AV(\hat R_{s,k})", "Sum(slope[i] * slope[j] * V[i, j], (j, 1, 6), (i, 1, 6))")

# Section 3.2: a common baseline.

COMMON_LOGLIK = paper(
    r"\log L",
    """n*log(alpha) + m*log(beta)
    + Sum(log(a + fix(1, b)*x[i]), (i, 1, n)) + Sum(log(a + b*y[j]), (j, 1, m))
    + (alpha - 1) * Sum(log(1 - exp(-H(x[i]))), (i, 1, n))
    + (beta - 1) * Sum(log(1 - exp(-H(y[j]))), (j, 1, m))
    - Sum(H(x[i]), (i, 1, n)) - Sum(H(y[j]), (j, 1, m))""",
)
COMMON_ALPHA = paper(r"\hat\alpha", "-n / Sum(log(1 - exp(-H(x[i]))), (i, 1, n))")
COMMON_BETA = paper(r"\hat\beta", "-m / Sum(log(1 - exp(-H(y[j]))), (j, 1, m))")
SCORE_A = paper(
    _partial(r"\log L", "a"),
    """Sum(1/(a + b*x[i]), (i, 1, n))
    + (alpha - 1) * Sum(x[i] * exp(-H(x[i])) / (1 - exp(-H(x[i]))), (i, 1, n)) - Sum(x[i], (i, 1, n))
    + Sum(1/(a + b*y[j]), (j, 1, m))
    + (beta - 1) * Sum(y[j] * exp(-H(y[j])) / (1 - exp(-H(y[j]))), (j, 1, m)) - Sum(y[j], (j, 1, m))""",
)
SCORE_B = paper(
    _partial(r"\log L", "b"),
    """Sum(x[i]/(a + b*x[i]), (i, 1, n))
    + (alpha - 1)/2 * Sum(x[i]**2 * exp(-H(x[i])) / (1 - exp(-H(x[i]))), (i, 1, n))
    - Sum(x[i]**2/2, (i, 1, n)) + Sum(y[j]/(a + b*y[j]), (j, 1, m))
    + fix(beta - 1, (beta - 1)/2) * Sum(y[j]**2 * exp(-H(y[j])) / (1 - exp(-H(y[j]))), (j, 1, m))
    - Sum(y[j]**2/2, (j, 1, m))""",
)
COMMON_VARIANCE = _delta(r"AV(\hat R_{s,k})", "Sum(slope[i] * slope[j] * V[i, j], (j, 1, 4), (i, 1, 4))")

# Section 3.3: the known baseline (1, 2).

KNOWN_LOGLIK = paper(
    r"\log L",
    """n*log(alpha) + m*log(beta) + Sum(log(1 + 2*x[i]), (i, 1, n)) + Sum(log(1 + 2*y[j]), (j, 1, m))
    + (alpha - 1) * Sum(log(1 - exp(-(x[i] + x[i]**2))), (i, 1, n))
    + (beta - 1) * Sum(log(1 - exp(-(y[j] + y[j]**2))), (j, 1, m))
    - Sum(x[i] + x[i]**2, (i, 1, n)) - Sum(y[j] + y[j]**2, (j, 1, m))""",
)
KNOWN_ALPHA = paper(r"\hat\alpha", "-n / Sum(log(1 - exp(-(x[i] + x[i]**2))), (i, 1, n))")
KNOWN_BETA = paper(r"\hat\beta", "-m / Sum(log(1 - exp(-(y[j] + y[j]**2))), (j, 1, m))")
PIVOT = rb.Notation()(r"P(F_{2n,2m} \le q)", "P(m*alpha*T1 / (n*beta*T2) <= q)")
W_DENSITY = rb.Notation()(
    "f(w)",
    """1/(w**2 * beta(n, m)) * (n*alpha / (m*c*beta))**n
    * (((1 - w)/w)**(n - 1) / (1 + n*alpha / (m*beta*c) * ((1 - w)/w))**fix(-(n + m), n + m))""",
)
MEAN_OF_ESTIMATE = paper(
    r"E(\hat R_{s,k})",
    _double_sum("fix(m/(m - 1), n/(n + m) * hyper((1, m), (n + m + 1,), 1 - c*n*alpha / (m*beta)))"),
)

# Section 4: Bayes.

PRIOR = paper(
    r"\pi(\theta_i)", "lam_i**gamma_i / gamma(gamma_i) * theta_i**(gamma_i - 1) * exp(-theta_i * lam_i)"
)
LIKELIHOOD = paper(
    "L",
    """alpha**n * Product((a1 + b1*x[i]) * (1 - exp(-H1(x[i])))**(alpha - 1), (i, 1, n))
    * exp(-Sum(H1(x[i]), (i, 1, n)))
    * beta**m * Product((a2 + b2*y[j]) * (1 - exp(-H2(y[j])))**(beta - 1), (j, 1, m))
    * exp(-Sum(H2(y[j]), (j, 1, m)))""",
)


def _posterior_mean(*parameters: str) -> rb.Formula:
    listed = ", ".join([*parameters, r"\alpha", r"\beta"])
    limits = ", ".join(f"({name.replace('_', '')}, 0, oo)" for name in (*parameters, "alpha", "beta"))
    notation = paper.including(posterior=rf"\pi({listed} \mid \text{{data}})")
    return notation(r"\hat R^B_{s,k}", f"Integral(R * posterior, {limits})")


SEPARATE_BAYES = _posterior_mean("a_1", "a_2", "b_1", "b_2")
COMMON_BAYES = _posterior_mean("a", "b")
KNOWN_BAYES = paper.including(posterior=r"\pi")(
    r"\hat R^B_{s,k}", "Integral(R(alpha, beta) * posterior(alpha, beta), (alpha, 0, oo), (beta, 0, oo))"
)
POSTERIOR = paper(
    r"\pi(\alpha, \beta \mid \text{data})",
    """(lam5 - T1)**(n + nu5) * (lam6 - T2)**(m + nu6) * alpha**(n + nu5 - 1) * beta**(m + nu6 - 1)
    / (gamma(n + nu5) * gamma(m + nu6)) * exp(-alpha*(lam5 - T1) - beta*(lam6 - T2))""",
)
TOTALS = paper(
    r"\begin{pmatrix} T_1 \\ T_2 \end{pmatrix}",
    """matrix((Sum(log(1 - exp(-(x[i] + x[i]**2))), (i, 1, n)),),
              (Sum(log(1 - exp(-(y[j] + y[j]**2))), (j, 1, m)),))""",
)
BAYES_SERIES = rb.Notation()(
    r"\hat R^B_{s,k}",
    _double_sum("U(k + j - i)"),
    """U(c) = fix(
        Sum((-1)**l * c**l * ((lam5 - T1)/(lam6 - T2))**l
            * (gamma(n + nu5 - l) * gamma(m + nu6 + l) / (gamma(n + nu5) * gamma(m + nu6))), (l, 0, oo)),
        (m + nu6)/(n + nu5 + m + nu6)
        * hyper((1, n + nu5), (n + nu5 + m + nu6 + 1,), 1 - c * ((lam6 - T2)/(lam5 - T1))))""",
)
RATIO_OF_INTEGRALS = paper.including(logL=r"\log L")(
    r"f^B(\theta)",
    """Integral(f(theta) * exp(logL(theta) + rho(theta)), (theta, 0, oo))
    / Integral(exp(logL(theta) + rho(theta)), (theta, 0, oo))""",
)
LINDLEY = paper.including(f=r"\hat f", f1=r"\hat f_{#}", f2=r"\hat f_{#}", rho=r"\hat\rho_{#}")(
    "f^B",
    """f + 1/2 * Sum((f2[i, j] + 2*f1[i]*rho[j]) * sigma[i, j], (j, 1, p), (i, 1, p))
    + 1/2 * Sum(L[i, j, k] * f1[l] * sigma[i, j] * sigma[k, l],
                (l, 1, p), (k, 1, p), (j, 1, p), (i, 1, p))""",
)

# Section 5: the algorithms for a known baseline.

KNOWN_VARIANCE = paper.including(
    R1=r"\left(\frac{\partial R_{s,k}}{\partial \alpha}\right)",
    R2=r"\left(\frac{\partial R_{s,k}}{\partial \beta}\right)",
)(r"AV(\hat R_{s,k})", "alpha**2/n * R1**2 + beta**2/m * R2**2")
R13_BY_ALPHA = paper(
    _partial("R_{1,3}", r"\alpha"), "fix(-3*beta, 3*beta) / fix(alpha + 3*beta, beta + 3*alpha)**2"
)
R13_BY_BETA = paper(
    _partial("R_{1,3}", r"\beta"), "fix(3*alpha, -3*alpha) / fix(alpha + 3*beta, beta + 3*alpha)**2"
)
R24_BY_ALPHA = paper(
    _partial("R_{2,4}", r"\alpha"),
    """fix(-12*beta**2 * (2*alpha + 7*beta), 12*alpha*beta * (2*beta + 7*alpha))
    / (fix(alpha + 3*beta, beta + 3*alpha)**2 * fix(alpha + 4*beta, beta + 4*alpha)**2)""",
)
R24_BY_BETA = paper(
    _partial("R_{2,4}", r"\beta"),
    """12*alpha
    * (1/fix(alpha + 3*beta, beta + 4*alpha)**2 - 1/fix(alpha + 4*beta, beta + 3*alpha)**2)""",
)
R24_BY_BETA_AS_SCANNED = paper(
    _partial("R_{2,4}", r"\beta"),
    """12*alpha * fix(1/((alpha + 3*beta)**2 - (alpha + 4*beta)**2),
                      1/(alpha + 3*beta)**2 - 1/(alpha + 4*beta)**2)""",
)
_SPAN = "fix(alpha + c*beta, beta + c*alpha)"
R1 = paper("R_1", _double_sum(f"(fix(c*beta, -c*beta) / {_SPAN}**2)"))
R2 = paper("R_2", _double_sum(f"(fix(-c*alpha, c*alpha) / {_SPAN}**2)"))
R11 = paper("R_{11}", _double_sum(f"(fix(-2*c*beta, 2*c**2*beta) / {_SPAN}**3)"))
R22 = paper("R_{22}", _double_sum(f"(fix(2*c**2*alpha, -2*c*alpha) / {_SPAN}**3)"))
R22_AS_SCANNED = paper("R_{22}", _double_sum("(2*fix(c, c**2)*alpha / (alpha + c*beta)**3)"))
PRIOR_BY_ALPHA = paper(
    _partial(r"\rho", r"\alpha"),
    """fix(-((2 + 4*beta + beta**2) * (2 + 6*alpha + 6*alpha**2 + alpha**3)
             / (alpha**2 * (1 + alpha)**2 * beta * (1 + beta)
                * sqrt((2 + 4*alpha + alpha**2) * (2 + 4*beta + beta**2)))),
           (nu5 - 1)/alpha - lam5)""",
)
PRIOR_BY_BETA = paper(
    _partial(r"\rho", r"\beta"),
    """fix(-((2 + 4*alpha + alpha**2) * (2 + 6*beta + 6*beta**2 + beta**3)
             / (beta**2 * (1 + beta)**2 * alpha * (1 + alpha)
                * sqrt((2 + 4*beta + beta**2) * (2 + 4*alpha + alpha**2)))),
           (nu6 - 1)/beta - lam6)""",
)


def table(name: str) -> pd.DataFrame:
    """``estimates`` (Tables 1-3, 7, 9), ``errors`` (Tables 4-6, 8, 10) or ``jute`` (Table 11)."""
    return published("multicomponent", name)


def reliability(system: rb.OutOf, alpha: Any, beta: Any) -> Any:
    """Equation 2.2 as printed."""
    return CLOSED_FORM.printed(s=system.s, k=system.k, alpha=alpha, beta=beta)


def prior_terms(params: Mapping[str, Array]) -> dict[str, Array]:
    """What section 5.2 has for the derivatives of the log prior, as a prior for ``rb.lindley``."""
    shapes = {"alpha": params["strength_alpha"], "beta": params["stress_alpha"]}
    return {
        "strength_alpha": PRIOR_BY_ALPHA.printed(**shapes),
        "stress_alpha": PRIOR_BY_BETA.printed(**shapes),
    }
