"""Section 3.3's formulas as printed."""

import relbook as rb
from relbook.papers.bathtub.information import covariance_formula

thesis = rb.Notation(mu=r"\mu'")

# The two-parameter distribution
_GROWTH = "(1 + x)*exp(x**beta)"
_SURVIVAL = f"exp(-alpha*({_GROWTH} - 1))"
_HAZARD = f"alpha*(beta*x**(beta - 1)*{_GROWTH} + exp(x**beta))"
CDF = thesis("F(x)", f"1 - {_SURVIVAL}")
PDF = thesis("f(x)", f"{_HAZARD}*{_SURVIVAL}")
SURVIVAL = thesis("S(x)", _SURVIVAL)
HAZARD = thesis("r(x)", _HAZARD)
REVERSED_HAZARD = thesis("h(x)", f"{_HAZARD}*{_SURVIVAL}/(1 - {_SURVIVAL})")
CUMULATIVE_HAZARD = thesis("H(x)", f"alpha*{_GROWTH} - fix(0, alpha)")
HAZARD_AT_ZERO = thesis(
    r"\lim_{x \to 0} r(x)", "Piecewise((oo, beta < 1), (2*alpha, beta == 1), (alpha, beta > 1))"
)
QUANTILE = thesis(r"(1 + x)\,e^{x^\beta}", "-(1/alpha)*log(1 - p) + 1")

law = thesis.including(f"S(x) = {_SURVIVAL}", f"h(x) = {_HAZARD}", f"f(x) = {_HAZARD}*S(x)")
MODE = law("0", "(Derivative(h(x), x) - h(x)**2)*S(x)")

# Series for the density
_SPLIT = f"alpha*beta*x**(beta - 1)*{_GROWTH}*{{0}} + alpha*exp(x**beta)*{{0}}"
_EXPANSION = f"Sum((-1)**i*alpha**i/factorial(i)*({_GROWTH} - 1)**i, (i, 0, oo))"
SPLIT_PDF = thesis("f(x)", _SPLIT.format(_SURVIVAL))
EXPANSION = thesis(r"e^{-\alpha((1 + x)e^{x^\beta} - 1)}", _EXPANSION)
SINGLE_SERIES = thesis("f(x)", _SPLIT.format(_EXPANSION))
BINOMIAL = thesis(
    r"\left((1 + x)e^{x^\beta} - 1\right)^i",
    f"Sum(factorial(i)/(factorial(j)*factorial(i - j))*({_GROWTH})**(i - j)*(-1)**j, (j, 0, i))",
)
DOUBLE_SERIES = thesis(
    "f(x)",
    _SPLIT.format(
        f"""Sum((-1)**(i + fix(0, j))*alpha**i/(factorial(j)*factorial(i - j))*({_GROWTH})**(i - j),
        (j, 0, i), (i, 0, oo))"""
    ),
)
_K_FACTORIALS = "factorial(j)*factorial(k)*factorial(i - j - k + 1)"
_M_FACTORIALS = "factorial(j)*factorial(m)*factorial(i - j - m)"
TRIPLE_SERIES = thesis(
    "f(x)",
    f"""Sum((-1)**(i + j)*alpha**(i + 1)*beta*(i - j + 1)/({_K_FACTORIALS})
        *exp(x**beta*(i - j + 1))*x**(beta + k - 1), (k, 0, i + 1 - j), (j, 0, i), (i, 0, oo))
    + Sum((-1)**(i + j)*alpha**(i + 1)/({_M_FACTORIALS})
        *exp(x**beta*(i - j + 1))*x**m, (m, 0, i - j), (j, 0, oo), (i, 0, oo))""",
)

# Moments
_GAMMA_TERM = "(-1)**(i + j + {z})*alpha**(i + 1)/({below})*(gamma({z})/(beta*(i - j + 1)**({z})))"
_MOMENT = f"""fix(Sum({_GAMMA_TERM.format(z="(beta + r + k)/beta", below=_K_FACTORIALS)},
        (k, 0, i + 1 - j), (j, 0, i), (i, 0, oo)), Integral(x**r*f(x), (x, 0, oo)))
    + fix(Sum({_GAMMA_TERM.format(z="(m + r + 1)/beta", below=_M_FACTORIALS)},
        (m, 0, i - j), (j, 0, i), (i, 0, oo)), 0)"""
MOMENT = law(r"\mu'_r", _MOMENT)
generating = law.including(f"mu(r) = {_MOMENT}")
MGF = generating("M_X(t)", "Sum(t**r/factorial(r)*mu(r), (r, 0, oo))")
CHARACTERISTIC = generating(r"\phi_X(t)", "Sum((imaginary*t)**r/factorial(r)*mu(r), (r, 0, oo))")

# Order statistics
RANKED_PDF = law("f_{r:n}(x)", "1/beta(r, n - r + 1)*(1 - S(x))**(r - 1)*S(x)**(n - r)*f(x)")
RANKED_CDF = law("F_{r:n}(x)", "Sum(binomial(n, j)*(1 - S(x))**j*S(x)**(n - j), (j, r, n))")
MINIMUM_CDF = law("F_{X_{(1)}}(x)", "1 - fix(1 - S(x), S(x))**n")
MAXIMUM_CDF = law("F_{X_{(n)}}(x)", "fix(S(x), 1 - S(x))**n")
SERIES = law(r"R_{\text{series}}(x)", "fix(1 - S(x), S(x))**n")
PARALLEL = law(r"R_{\text{parallel}}(x)", "1 - fix(S(x), 1 - S(x))**n")

# Estimation
_POWER, _LEVEL = "x[i]**beta", "x[i]**(beta - 1)"
_CROSS = f"Sum((1 + x[i])*exp({_POWER})*{_POWER}*log(x[i]), (i, 1, n))"
_BRACKET = f"(beta*{_LEVEL}*(1 + x[i]) + 1)"
_BRACKET_SLOPE = f"(1 + x[i])*({_LEVEL} + beta*{_LEVEL}*log(x[i]))"
ALPHA_SCORE = thesis(
    r"\frac{\partial L}{\partial\alpha}", f"n/alpha - Sum((1 + x[i])*exp({_POWER}), (i, 1, n)) + fix(0, n)"
)
BETA_SCORE = thesis(
    r"\frac{\partial L}{\partial\beta}",
    f"Sum({_POWER}*log(x[i]), (i, 1, n)) - alpha*{_CROSS} + Sum({_BRACKET_SLOPE}/{_BRACKET}, (i, 1, n))",
)
ALPHA_CURVATURE = thesis(r"\frac{\partial^2 l}{\partial\alpha^2}", "-n/fix(alpha, alpha**2)")
CROSS_CURVATURE = thesis(r"\frac{\partial^2 l}{\partial\alpha\,\partial\beta}", f"fix(1, -1)*{_CROSS}")
BETA_CURVATURE = thesis(
    r"\frac{\partial^2 l}{\partial\beta^2}",
    f"""Sum({_POWER}*log(x[i])**2, (i, 1, n))
    - alpha*Sum((1 + x[i])*(exp({_POWER})*({_POWER}*log(x[i]))**2 + exp({_POWER})*{_POWER}*log(x[i])**2),
        (i, 1, n))
    + Sum({_BRACKET}*(beta*{_LEVEL}*(1 + x[i])*log(x[i])**2 + 2*(1 + x[i])*{_LEVEL}*fix(1, log(x[i])))
        /{_BRACKET}**2, (i, 1, n))
    - Sum(({_BRACKET_SLOPE})**2/{_BRACKET}**2, (i, 1, n))""",
)
COVARIANCE = covariance_formula("beta", "fix(J, inverse(J))", matrix="J", left="I^{-1} = ")

# The three-parameter distribution
_GROWTH_3 = "(1 + lam*x)*exp((lam*x)**beta)"
_SURVIVAL_3 = f"exp(-alpha*({_GROWTH_3} - 1))"
_HAZARD_3 = f"alpha*(beta*lam*(lam*x)**(beta - 1)*{_GROWTH_3} + lam*exp((lam*x)**beta))"
CDF_3 = thesis("F(x)", f"1 - {_SURVIVAL_3}")
PDF_3 = thesis("f(x)", f"{_HAZARD_3}*{_SURVIVAL_3}")
SURVIVAL_3 = thesis("S(x)", _SURVIVAL_3)
HAZARD_3 = thesis("r(x)", _HAZARD_3)
REVERSED_HAZARD_3 = thesis("h(x)", f"{_HAZARD_3}*{_SURVIVAL_3}/(1 - {_SURVIVAL_3})")
CUMULATIVE_HAZARD_3 = thesis("H(x)", f"alpha*{_GROWTH_3} - fix(0, alpha)")

_Y = "(lam*x[i])"
_GROWTH_I = f"(1 + lam*x[i])*exp({_Y}**beta)"
_BRACKET_3 = f"(beta*{_Y}**(beta - 1)*(1 + lam*x[i]) + 1)"
ALPHA_SCORE_3 = thesis(r"\frac{\partial L}{\partial\alpha}", f"n/alpha - Sum({_GROWTH_I}, (i, 1, n)) + n")
BETA_SCORE_3 = thesis(
    r"\frac{\partial L}{\partial\beta}",
    f"""Sum({_Y}**beta*log({_Y}), (i, 1, n)) - alpha*Sum({_GROWTH_I}*{_Y}**beta*log({_Y}), (i, 1, n))
    + Sum((1 + lam*x[i])*({_Y}**(beta - 1) + beta*{_Y}**(beta - 1)*log({_Y}))/{_BRACKET_3}, (i, 1, n))""",
)
LAM_SCORE_3 = thesis(
    r"\frac{\partial L}{\partial\lambda}",
    f"""n/lam + Sum(x[i]**beta*beta*lam**(beta - 1), (i, 1, n))
    - alpha*Sum({_GROWTH_I}*x[i]*beta*{_Y}**fix(beta, beta - 1) + x[i]*exp({_Y}**beta), (i, 1, n))
    + Sum(beta*x[i]**fix(beta, beta - 1)*((beta - 1)*lam**(beta - 2) + x[i]*beta*lam**(beta - 1))
        /{_BRACKET_3}, (i, 1, n))""",
)
