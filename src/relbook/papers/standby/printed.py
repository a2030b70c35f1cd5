"""The paper's formulas as printed, with ``fix`` around each part that needs correcting."""

from typing import Any

import relbook as rb

paper = rb.Notation("G(x) = 1 - exp(-(a*x + b/2*x**2))")


def _partial(top: str, bottom: str, order: int = 1) -> str:
    power = f"^{order}" if order > 1 else ""
    return rf"\frac{{\partial{power} {top}}}{{\partial {bottom}{power}}}"


# The system. Entry i of alpha and of beta is the shape of subsystem i's strength and stress.

_integrals = paper.including(
    "F(y, s) = G(y)**s", "h(y, s) = s*(a + b*y)*exp(-(a*y + b/2*y**2))*G(y)**(s - 1)"
)
_FAILS = "Integral(F(y, alpha[j])*h(y, beta[j]), (y, 0, oo))"
_SURVIVES = "Integral((1 - F(y, alpha[i]))*h(y, beta[i]), (y, 0, oo))"
SURVIVOR_INTEGRALS = _integrals(
    "R(i)",
    f"""Integral(F(y, alpha[fix(i, 1)])*h(y, beta[1]), (y, 0, oo))
    * Product({_FAILS}, (j, 2, i - 1))*{_SURVIVES}""",
)
SUM_OF_EVENTS = _integrals(
    "R", "Sum(R(i), (i, 1, N))", f"R(i) = Product({_FAILS}, (j, 1, i - 1))*{_SURVIVES}"
)
SUBSYSTEM_CDF = paper("F_i(z)", "fix(G(z)**alpha, 1 - (1 - G(z)**alpha)**M)")
SURVIVOR = paper(
    "R(i)",
    """fix(beta[i], alpha[i])/(beta[i] + alpha[i])
    * Product(fix(alpha[j], beta[j])/(alpha[j] + beta[j]), (j, 1, i - 1))""",
)
RELIABILITY = paper("R", f"fix(beta[1], alpha[1])/(beta[1] + alpha[1]) + Sum({SURVIVOR.text}, (i, 2, N))")
ESTIMATE = rb.Notation(alpha=r"\hat\alpha_{#}", beta=r"\hat\beta_{#}")(r"R_{\mathrm{MLE}}", RELIABILITY.text)


def reliability(a1: Any, a2: Any, b1: Any, b2: Any) -> Any:
    """Equation 4 as printed, for two subsystems."""
    return RELIABILITY.printed(alpha=(a1, a2), beta=(b1, b2), N=2)


# One life test: n failures z with removals r for a strength, and m failures y for a stress.
# The paper's subscript for the subsystem is left off.

_test = rb.Notation(
    "A(x) = 1 - exp(-(a*x + b/2*x**2))",
    "Q = Sum(log(A(z[j])), (j, 1, n))",
    "Q_y = Sum(log(A(y[l])), (l, 1, m))",
    Q_y=r"\dot Q",
    r_y=r"\dot r_{#}",
    P_y="P'",
)
LIKELIHOOD = _test(
    r"f(z_1, \dots, z_n)",
    "C*alpha**n*exp(-T + S + (alpha - 1)*Q + Sum(r[j]*log(1 - A(z[j])**alpha), (j, 1, n)))",
    "C = Product(N - j + 1 - Sum(r[k], (k, 1, j - 1)), (j, 1, n))",
    "T = Sum(a*z[j] + fix(b, b/2)*z[j]**2, (j, 1, n))",
    "S = Sum(log(a + b*z[j]), (j, 1, n))",
)
STRENGTH_SCORE = _test(
    _partial(r"\log L", r"\alpha"),
    "n/alpha + Q - Sum(r[j]*(A(z[j])**alpha*log(A(z[j]))/(1 - A(z[j])**alpha)), (j, 1, n))",
)
STRESS_SCORE = _test(
    _partial(r"\log L", r"\beta"),
    "m/beta + Q_y - Sum(r_y[l]*(A(y[l])**beta*log(A(y[l]))/(1 - A(y[l])**beta)), (l, 1, m))",
)
STRENGTH_CURVATURE = _test(
    r"E\left(" + _partial(r"\log L", r"\alpha", 2) + r"\right)",
    "-n/alpha**2 + fix(P, -P)",
    "P = fix(N, 1)*E(Sum(r[j]*(A(z[j])**alpha*log(A(z[j]))**2/(1 - A(z[j])**alpha)**2), (j, 1, n)))",
)
STRESS_CURVATURE = _test(
    r"E\left(" + _partial(r"\log L", r"\beta", 2) + r"\right)",
    "-m/beta**2 + fix(P_y, -P_y)",
    """P_y = fix(N, 1)*E(fix(alpha, 1)
    * Sum(r_y[l]*(A(y[l])**beta*log(A(y[l]))**2/(1 - A(y[l])**beta)**2), (l, 1, m)))""",
)
THIRD_DERIVATIVE = _test(
    "L_{111}",
    """2*n/alpha**3 + Sum(fix(1, r[j])
    * (A(z[j])**alpha*(1 + A(z[j])**alpha)*log(A(z[j]))**3/(A(z[j])**alpha - 1)**3), (j, 1, n))""",
)

# The derivatives of the reliability: for any N, and then those of the algorithm's step 5 for N = 2.

_ALL_FAIL = "Product(beta[j]/(alpha[j] + beta[j]), (j, 1, N))"
_EARLIER = "Product(alpha[j]/(alpha[j] + beta[j]), (j, 1, i - 1))"
BY_STRENGTH = paper(
    _partial("R", r"\alpha_i"),
    f"""fix(-beta[1]/(alpha[1] + beta[1])**2 + Sum(-beta[i]/(alpha[i] + beta[i])**2*{_EARLIER}
        + beta[i]/(alpha[i] + beta[i])*Product(beta[j]/(alpha[j] + beta[j])**2, (j, 1, i - 1)), (i, 2, N)),
    1/(alpha[i] + beta[i])*{_ALL_FAIL})""",
)
BY_STRESS = paper(
    _partial("R", r"\beta_i"),
    f"""fix(alpha[1]/(alpha[1] + beta[1])**2 + Sum(alpha[i]/(alpha[i] + beta[i])**2*{_EARLIER}
        + beta[i]/(alpha[i] + beta[i])*Product(-alpha[j]/(alpha[j] + beta[j])**2, (j, 1, i - 1)), (i, 2, N)),
    -alpha[i]/(beta[i]*(alpha[i] + beta[i]))*{_ALL_FAIL})""",
)
_ONE, _TWO = "(alpha1 + beta1)", "(alpha2 + beta2)"
_STEP_5 = {  # the digits count through alpha1, alpha2, beta1 and beta2
    "1": f"fix(-beta1, beta1*beta2)/({_ONE}**2*fix(1, {_TWO}))",
    "2": f"""fix(-beta1/{_ONE}**2 - beta2*alpha1/({_ONE}*{_TWO}**2), 0)
        + beta1*beta2/({_TWO}**fix(1, 2)*{_ONE}**fix(2, 1))""",
    "3": f"fix(alpha1, -alpha1*beta2)/({_ONE}**2*fix(1, {_TWO}))",
    "4": f"""fix(alpha1/{_ONE}**2 + alpha2*alpha1/({_ONE}*{_TWO}**2), 0)
        - fix(alpha1*beta2, alpha2*beta1)/({_TWO}**fix(1, 2)*{_ONE}**fix(2, 1))""",
    "11": f"fix(2*beta1, -2*beta1*beta2)/({_ONE}**3*fix(1, {_TWO}))",
    "22": f"-beta2*fix(-2*alpha1**2 - 2*alpha1*beta1 + beta1*{_TWO}, 2*beta1)/({_ONE}**fix(2, 1)*{_TWO}**3)",
    "33": f"fix(-2*alpha1, 2*alpha1*beta2)/({_ONE}**3*fix(1, {_TWO}))",
    "44": f"""fix(-alpha1*alpha2*(2*alpha1 + alpha2 + 2*beta1 + beta2), 2*alpha2*beta1)
        / ({_ONE}**fix(2, 1)*{_TWO}**3)""",
}
STEP_5 = {digits: paper(f"R_{{{digits}}}", text) for digits, text in _STEP_5.items()}

# The Bayes estimate

LINDLEY = rb.Notation(R1="R_{#}", R2="R_{#}")(
    r"R_{\mathrm{Bayes}}",
    """R + 1/2*Sum((R2[i, j] + 2*R1[i]*rho[j])*sigma[i, j], (j, 1, p), (i, 1, p))
    + 1/2*Sum(L[i, j, k]*R1[i]*sigma[i, j]*sigma[k, l], (l, 1, p), (k, 1, p), (j, 1, p), (i, 1, p))""",
    "sigma = fix(I, inverse(I))",
)
PRIOR_SLOPE = paper(r"\rho_1", "(t - 1)/alpha - s")
