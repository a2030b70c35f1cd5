"""The paper's formulas as printed, with their corrections. Strengths are x, and stresses are y."""

import relbook as rb
from relbook.claims.formulas.typesetting import name_as_tex

paper = rb.Notation(
    "f_Y(y) = 2*mu*y*exp(-y**2)*(1 - exp(-y**2))**(mu - 1)",
    "F_X(x) = (1 - exp(-x**2))**lam",
)
general = rb.Notation()  # for formulas that hold for any distributions

# Section 1: the distribution
CDF = paper("F_X(x)", "Piecewise(((1 - exp(-(alpha*x)**2))**lam, x >= 0), (0, True))")
PDF = paper(
    r"f_X(x, \alpha, \lambda)",
    "Piecewise((2*lam*alpha**2*x*exp(-(alpha*x)**2)*(1 - exp(-(alpha*x)**2))**(lam - 1), x > 0), (0, True))",
)
STRENGTH_PDF = paper(
    r"f_X(x, \lambda)", "Piecewise((2*lam*x*exp(-x**2)*(1 - exp(-x**2))**(lam - 1), x > 0), (0, True))"
)
STRESS_PDF = paper(
    r"f_Y(y, \mu)", "Piecewise((2*mu*y*exp(-y**2)*(1 - exp(-y**2))**(mu - 1), y > 0), (0, True))"
)
STRENGTH_CDF = paper("F_X(x)", "Piecewise(((1 - exp(-x**2))**lam, x >= 0), (0, True))")
STRESS_CDF = paper("F_Y(y)", "Piecewise(((1 - exp(-y**2))**mu, y >= 0), (0, True))")

# Section 2: the system
COMPONENT = general("R_c", "P(Y < X)")
COMPONENT_INTEGRAL = general("R_c", "Integral(f_Y(y)*Integral(f_X(x), (x, y, oo)), (y, -oo, oo))")
UNIT_GIVEN_STRESS = general("R(y)", "Integral(f_X(x), (x, y, oo))")
SYSTEM_GIVEN_STRESS = general("R_P(y)", "1 - (1 - R(y))**k")
SYSTEM = paper("R_0", "Integral(R_P(y)*f_Y(y), (y, 0, oo))", "R_P(y) = 1 - F_X(y)**k")
BURR_UNIT = paper("R(y)", "1 - (1 - exp(-y**2))**lam")
BURR_SYSTEM = paper("R_P(y)", "1 - (1 - exp(-y**2))**(k*lam)")
RELIABILITY = paper("R_0", "k*lam/(k*lam + mu)")

# Section 3.1.1: maximum likelihood
LIKELIHOOD = paper(
    "L",
    """lam**n*mu**m*2**(n + m)
    * exp(fix(-Sum(x[i]**2, (i, 1, n))*Sum(y[j]**2, (j, 1, m)),
              -Sum(x[i]**2, (i, 1, n)) - Sum(y[j]**2, (j, 1, m))))*A*B""",
    "A = Product(x[i], (i, 1, n))*Product(y[j], (j, 1, m))",
    """B = Product((1 - exp(-x[i]**2))**(lam - 1), (i, 1, n))
    * Product((1 - exp(-y[j]**2))**(mu - 1), (j, 1, m))""",
)
LOG_LIKELIHOOD = paper(
    r"\log L",
    """n*log(lam) + m*log(mu) + (n + m)*log(2) + Sum(log(x[i]), (i, 1, n)) + Sum(log(y[j]), (j, 1, m))
    - Sum(x[i]**2, (i, 1, n)) - Sum(y[j]**2, (j, 1, m))
    + Sum(log((1 - exp(-x[i]**2))**(lam - 1)), (i, 1, n))
    + Sum(log((1 - exp(-y[j]**2))**(mu - 1)), (j, 1, m))""",
)
_LOGS_X, _LOGS_Y = "Sum(log(1 - exp(-x[i]**2)), (i, 1, n))", "Sum(log(1 - exp(-y[j]**2)), (j, 1, m))"
STRENGTH_SCORE = paper(r"\frac{\partial \log L}{\partial \lambda}", f"n/lam + {_LOGS_X}")
STRESS_SCORE = paper(r"\frac{\partial \log L}{\partial \mu}", f"m/mu + {_LOGS_Y}")
STRENGTH_MLE = paper(r"\hat\lambda_{\mathrm{MLE}}", f"-n/fix(garbled, {_LOGS_X})")
STRESS_MLE = paper(r"\hat\mu_{\mathrm{MLE}}", f"fix(garbled, -m)/{_LOGS_Y}")


def plug_in(name: str, *shapes: str) -> rb.Formula:
    """Equation 14 at the estimates called ``name``, which ``shapes`` may define."""
    return paper(
        name_as_tex(f"R_hat_0_{name}"), f"k*lam_hat_{name}/(k*lam_hat_{name} + mu_hat_{name})", *shapes
    )


# Section 3.1.2: shrinkage
shrunk = rb.Notation(
    phi_lam=r"\phi(\hat\lambda)",
    phi_mu=r"\phi(\hat\mu)",
    guess_in_region=r"\text{a guess in } R",
)
STRENGTH_SHRUNK = shrunk(r"\hat\lambda_{sh}", "phi_lam*lam_hat + (1 - phi_lam)*lam_hat_0")
STRESS_SHRUNK = shrunk(r"\hat\mu_{sh}", "phi_mu*mu_hat + (1 - phi_mu)*mu_hat_0")
STRENGTH_SH1 = shrunk(r"\hat\lambda_{SH1}", "0.05*lam_hat_MLE + 0.95*lam_hat_0")
STRESS_SH1 = shrunk(r"\hat\mu_{SH1}", "0.05*mu_hat_MLE + 0.95*mu_hat_0")
STRESS_WEIGHT_IN_TEXT = shrunk(r"\phi(\hat\mu)", "Abs(sin(fix(n, m)))/m")
STRENGTH_SH2 = shrunk(r"\hat\lambda_{SH2}", "Abs(sin(n))/n*lam_hat_MLE + (1 - Abs(sin(n))/n)*lam_hat_0")
STRESS_SH2 = shrunk(r"\hat\mu_{SH2}", "Abs(sin(m))/m*mu_hat_MLE + (1 - Abs(sin(m))/m)*mu_hat_0")
STRENGTH_SH3 = shrunk(
    r"\hat\lambda_{SH3}",
    "Piecewise((n/(n + 1)*lam_hat_MLE + (1 - n/(n + 1))*lam_hat_0, guess_in_region), (lam_hat_MLE, True))",
)
STRESS_SH3 = shrunk(r"\hat\mu_{SH3}", "m/(m + 1)*mu_hat_MLE + (1 - m/(m + 1))*mu_hat_0")
STRESS_SH3_WHOLE = shrunk(
    STRESS_SH3.left, f"Piecewise(({STRESS_SH3.text}, guess_in_region), (fix(garbled, mu_hat_MLE), True))"
)

# Section 3.2: Bayes. The six equations differ only in what they add above and below the line.
_TOTAL_X = "Sum(log((1 - exp(-x[i]**2))**fix(1, -1)), (i, 1, n))**fix(-1, 1)"
_TOTAL_Y = "Sum(log((1 - exp(-y[j]**2))**fix(1, -1)), (j, 1, m))**fix(-1, 1)"


def _bayes(name: str, above: str = "", below: str = "") -> tuple[rb.Formula, rb.Formula]:
    """The estimate of the strength's shape, and that of the reliability."""
    lam, mu = f"(n{above})/({_TOTAL_X}{below})", f"(m{above})/({_TOTAL_Y}{below})"
    return (
        paper(rf"\hat\lambda_{{{name}}}", lam),
        plug_in(name, f"lam_hat_{name} = {lam}", f"mu_hat_{name} = {mu}"),
    )


BAYES = {
    "JS": _bayes("JS"),
    "GS": _bayes("GS", " + a", " + b"),
    "JQ": _bayes("JQ", " - 2"),
    "GQ": _bayes("GQ", " + a - 2", " + b"),
    "JW": _bayes("JW", " - 1"),
    "GW": _bayes("GW", " + a - 1", " + b"),
}

# Section 4: the simulation
STRENGTH_DRAW = paper("x", "(-log(1 - U_x**(1/lam)))**(1/2)")
STRESS_DRAW = paper("y", "(-log(1 - U_y**(1/mu)))**(1/2)")
MSE = paper(r"\mathrm{MSE}", "1/N*Sum((R_hat[i] - R)**2, (i, 1, N))")
