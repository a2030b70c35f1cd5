"""Chapter 4's formulas as printed."""

import relbook as rb
from relbook.papers.bathtub.information import covariance_formula

thesis = rb.Notation(mu=r"\mu'", slopes=r"\frac{\partial R}{\partial\theta_{#}}", V="I^{-1}_{#}")
_C = "(exp(1)/(exp(1) - 1))"
_U = "(1 + beta*x)"

# The transform, the Lomax distribution, and the two together
DUS_PDF = thesis("g(x)", "1/(exp(1) - 1)*f(x)*exp(F(x))")
DUS_CDF = thesis("G(x)", "1/(exp(1) - 1)*(exp(F(x)) - 1)")
DUS_HAZARD = thesis("h(x)", "1/(exp(1) - exp(F(x)))*f(x)*exp(F(x))")
LOMAX_PDF = thesis("f(x)", f"alpha*beta*{_U}**-(alpha + 1)")
LOMAX_CDF = thesis("F(x)", f"1 - {_U}**-alpha")
_PDF = f"1/(exp(1) - 1)*alpha*beta*{_U}**-(alpha + 1)*exp(1 - {_U}**-alpha)"
_CDF = f"1/(exp(1) - 1)*(exp(1 - {_U}**-alpha) - 1)"
PDF = thesis("g(x)", _PDF)
CDF = thesis("G(x)", _CDF)
HAZARD = thesis("r(x)", f"alpha*beta*{_U}**-(alpha + 1)*(exp({_U}**-alpha) - 1)**-1")
law = thesis.including(f"g(x) = {_PDF}", f"G(x) = {_CDF}")

_QUANTILE = "1/beta*((1 - log(1 + {}*(exp(1) - 1)))**-(1/alpha) - 1)"
QUANTILE = thesis("Q(p)", _QUANTILE.format("p"))
MEDIAN = thesis(r"\text{Median}", _QUANTILE.format("0.5"))
GENERATOR = thesis("X", _QUANTILE.format("u"))

# Shapes
DENSITY_SLOPE = thesis(
    "g'(x)",
    f"""{_C}*alpha*beta*exp(-{_U}**-alpha)
    *(-(alpha + 1)*fix(alpha, beta)*{_U}**(-alpha - 2) + alpha*beta*{_U}**(-2*alpha - 2))""",
)
MODE = thesis(r"\text{mode}", "fix(1/beta*((1 + 1/alpha)**-(1/alpha) - 1), 0)")
ETA = thesis(
    r"\eta(x)",
    f"""((alpha + 1)*beta*{_U}**(-alpha - 2) - alpha*beta*{_U}**(fix(2*alpha, -2*alpha) - 2))
    /{_U}**fix(alpha + 1, -(alpha + 1))""",
)
ETA_SLOPE = thesis(r"\eta'(x)", f"-(alpha + 1)*beta**2*{_U}**(-alpha - 2)*({_U}**alpha - alpha)")
ETA_PEAK = thesis("x_0", "(alpha**(1/alpha) - 1)/beta")
HAZARD_AT_ZERO = thesis(r"\lim_{x \to 0} r(x)", "alpha*beta*fix(exp(1) - 1, 1/(exp(1) - 1))")

# Moments


def _moment(r: str, ending: str) -> str:
    """The printed triple series for the moment of order r, and the finite sum that replaces it."""
    series = (
        f"Sum((-1)**(j + k + n)*binomial(alpha + j, j)*{ending}, (k, 0, j + {r}), (n, 0, oo), (j, 0, oo))"
    )
    finite = f"beta**-{r}*Sum(binomial({r}, k)*(-1)**({r} - k)*lowergamma(1 - k/alpha, 1), (k, 0, {r}))"
    return f"{_C}*fix({series}, {finite})"


_MOMENT = _moment("r", "binomial(j + r, r)*(1/(factorial(n)*beta**r))*(alpha/(alpha*n - r + k - j - 1))")
MOMENT = thesis(r"\mu'_r", _MOMENT)
moments = thesis.including(f"mu(r) = {_MOMENT}")
SKEWNESS = moments(r"\text{Skewness}", "(mu(3) - 3*mu(1)*mu(2) + 2*mu(1)**3)**2/(mu(2) - mu(1)**2)**3")
KURTOSIS = moments(
    r"\text{Kurtosis}", "(mu(4) - 4*mu(1)*mu(3) + 6*mu(1)**2*mu(2) - 3*mu(1)**4)/(mu(2) - mu(1)**2)**2"
)
FIRST_MOMENT_EQUATION = thesis(
    "m_1", _moment("1", "(1/(factorial(n)*beta))*((j + 1)*alpha/(alpha*n - r + k - j - 2))")
)
SECOND_MOMENT_EQUATION = thesis(
    "m_2", _moment("2", "binomial(j + 2, 2)*(1/(factorial(n)*beta**2))*(alpha/(alpha*n - r + k - j - 3))")
)

_GENERATING = f"""{_C}*Sum({{}}**m/factorial(m)*(-1)**(k + j + n)*binomial(alpha + k, k)*binomial(k + m, j)
    *(1/(factorial(n)*beta**m))*(alpha/(alpha*n + j - k - m - 1)),
    (j, 0, k + m), (m, 0, oo), (n, 0, oo), (k, 0, oo))"""
MGF = law(
    "M_X(t)",
    f"fix({_GENERATING.format('t')}, Piecewise((Integral(exp(t*x)*g(x), (x, 0, oo)), t <= 0), (oo, t > 0)))",
)
CHARACTERISTIC = law(
    r"\phi_X(t)",
    f"fix({_GENERATING.format('(imaginary*t)')}, Integral(exp(imaginary*t*x)*g(x), (x, 0, oo)))",
)


def _power_integral(sign: str) -> str:
    """The integral of the density to the power gamma, with this sign before the i of its denominator."""
    return f"""{_C}**gamma*alpha**(gamma - 1)*beta**(gamma - 1)*fix(
        Sum((-1)**(i + k + m)*binomial(gamma*alpha + gamma + i - 1, i)*binomial(i, k)*(gamma**m/factorial(m))
            *(alpha/(alpha*m + k {sign} i - 1)), (m, 0, oo), (k, 0, i), (i, 0, oo)),
        Integral(u**((gamma*(alpha + 1) - 1)/alpha - 1)*exp(-gamma*u), (u, 0, 1)))"""


ENTROPY = thesis(r"\tau_R(\gamma)", "1/(1 - gamma)*log(J)", f"J = {_power_integral('+')}")
POWER_INTEGRAL = thesis(r"\int g^\gamma(x)\,dx", _power_integral("-"))

# Order statistics
RANKED_PDF = law(
    "f_{X_{(r)}}(x)",
    "factorial(n)/(factorial(r - 1)*factorial(n - r))*g(x)*G(x)**(r - 1)*(1 - G(x))**(n - r)",
)
RANKED_CDF = law("F_{(r)}(x)", "Sum(binomial(n, j)*G(x)**j*(1 - G(x))**(n - j), (j, r, n))")
MINIMUM_PDF = law("f_{X_{(1)}}(x)", "n*g(x)*(1 - G(x))**(n - 1)")
MAXIMUM_PDF = law("f_{X_{(n)}}(x)", "n*g(x)*G(x)**(n - 1)")
MINIMUM_CDF = law("F_{X_{(1)}}(x)", "1 - (1 - G(x))**n")
MAXIMUM_CDF = law("F_{X_{(n)}}(x)", "G(x)**n")
SERIES = law(r"R_{\text{series}}(x)", "(1 - G(x))**n")
PARALLEL = law(r"R_{\text{parallel}}(x)", "1 - G(x)**n")

# The likelihood
_UI = "(1 + beta*x[i])"
LOGLIK = thesis(
    r"\log l",
    f"""K + n*log(alpha) + n*log(beta) - (alpha + 1)*Sum(log({_UI}), (i, 1, n))
    - Sum({_UI}**-alpha, (i, 1, n))""",
    f"K = n*log({_C})",
)


def _rate_score(beta: str, x: str, i: str, n: str) -> str:
    u = f"(1 + {beta}*{x}[{i}])"
    return f"""{n}/{beta} - (alpha + 1)*Sum({x}[{i}]/{u}, ({i}, 1, {n}))
        + alpha*Sum({x}[{i}]*{u}**-(alpha + 1), ({i}, 1, {n}))"""


_ALPHA_SCORE = f"n/alpha - Sum(log({_UI}), (i, 1, n)) + Sum(log({_UI})*{_UI}**-alpha, (i, 1, n))"
_BETA_SCORE = _rate_score("beta", "x", "i", "n")
ALPHA_SCORE = thesis(r"\frac{\partial\log L}{\partial\alpha}", _ALPHA_SCORE)
BETA_SCORE = thesis(r"\frac{\partial\log L}{\partial\beta}", _BETA_SCORE)
ALPHA_EQUATION = thesis("0", _ALPHA_SCORE)
BETA_EQUATION = thesis("0", _BETA_SCORE)
ALPHA_CURVATURE = thesis(
    r"\frac{\partial^2\log L}{\partial\alpha^2}", f"-n/alpha**2 - Sum(log({_UI})**2*{_UI}**-alpha, (i, 1, n))"
)
CROSS_CURVATURE = thesis(
    r"\frac{\partial^2\log L}{\partial\alpha\,\partial\beta}",
    f"""Sum(x[i]*{_UI}**-(alpha + 1), (i, 1, n)) - alpha*Sum(x[i]*log({_UI})*{_UI}**-(alpha + 1), (i, 1, n))
    - Sum(x[i]/{_UI}, (i, 1, n))""",
)
BETA_CURVATURE = thesis(
    r"\frac{\partial^2\log L}{\partial\beta^2}",
    f"""-n/beta**2 + (alpha + 1)*Sum(x[i]**2/{_UI}**2, (i, 1, n))
    - alpha*(alpha + 1)*Sum(x[i]**2*{_UI}**-(alpha + 2), (i, 1, n))""",
)
COVARIANCE = covariance_formula("beta", "inverse(I)", matrix="I")
LIMITING_COVARIANCE = covariance_formula("beta", "fix(1/n, 1)*inverse(I)", matrix="I")

# Stress and strength
_RELIABILITY = f"""{_C}**2*alpha*beta1*Integral((1 + beta1*x)**-(alpha + 1)*exp(-(1 + beta1*x)**-alpha)
    *(exp(-(1 + beta2*x)**-alpha) - {{}}), (x, 0, oo))"""
RELIABILITY = thesis("R", _RELIABILITY.format("fix(1, 1/exp(1))"))
series = thesis.including(
    """A(n) = Sum(beta2**i*(-1)**(m + i + j + r)/(beta1**i*factorial(m)*factorial(r))
    *binomial(alpha*m + i - 1, i)*binomial(n + i, j)*(alpha/(alpha*r - n + j - i - 1)),
    (r, 0, oo), (j, 0, n + i), (i, 0, oo), (m, 0, oo))""",
    """B(n) = Sum((-1)**(k + l)/factorial(l)*binomial(n, k)*(alpha/(alpha*l - n + k - 1)),
    (l, 0, oo), (k, 0, n))""",
)
_RELIABILITY_SERIES = f"""fix({_C}**2*Sum((-1)**n*binomial(alpha + n, n)*(A(n) - B(n)), (n, 0, oo)),
    {_RELIABILITY.format("1/exp(1)")})"""
RELIABILITY_SERIES = series("R", _RELIABILITY_SERIES)
ESTIMATED_RELIABILITY = series.including(alpha=r"\hat\alpha", beta1=r"\hat\beta_1", beta2=r"\hat\beta_2")(
    r"\hat R^{ML}", _RELIABILITY_SERIES
)
VARIANCE = thesis(r"AV(\hat R^{ML})", "Sum(slopes[i]*slopes[j]*V[i, j], (j, 1, 3), (i, 1, 3))")

_UX, _UY = "(1 + beta1*x[i])", "(1 + beta2*y[j])"
JOINT_LOGLIK = thesis(
    r"\log l",
    f"""n*log({_C}) + (n + m)*log(alpha) + n*log(beta1) - (alpha + 1)*Sum(log({_UX}), (i, 1, n))
    - Sum({_UX}**-alpha, (i, 1, n)) + m*log({_C}) + m*log(beta2) - (alpha + 1)*Sum(log({_UY}), (j, 1, m))
    - Sum({_UY}**-alpha, (j, 1, m))""",
)
JOINT_ALPHA_SCORE = thesis(
    r"\frac{\partial\log l}{\partial\alpha}",
    f"""(n + m)/alpha - Sum(log({_UX}), (i, 1, n)) - Sum(log({_UY}), (j, 1, m))
    + Sum(log({_UX})/{_UX}**alpha, (i, 1, n)) + Sum(log({_UY})/{_UY}**alpha, (j, 1, m))""",
)
STRENGTH_SCORE = thesis(r"\frac{\partial\log l}{\partial\beta_1}", _rate_score("beta1", "x", "i", "n"))
STRESS_SCORE = thesis(r"\frac{\partial\log l}{\partial\beta_2}", _rate_score("beta2", "y", "j", "m"))
