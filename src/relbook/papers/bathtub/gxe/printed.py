"""Section 3.2's formulas as printed. The thesis writes G, b and w out in full each time."""

import relbook as rb
from relbook.papers.bathtub.information import covariance_formula

thesis = rb.Notation(
    "G(x) = 1 - (1 + lam*x**2)*exp(-lam*(x**2 + x))",
    "b(x) = lam*(1 + lam*x**2)*(2*x + 1) - 2*lam*x",
    "w(x) = exp(-lam*(x**2 + x))",
)

# The distribution
_PDF = "alpha*exp(-lam*(x**2 + x))*b(x)*G(x)**(alpha - 1)"
CDF = thesis("F(x)", "G(x)**alpha")
PDF = thesis("f(x)", _PDF)
HAZARD = thesis("r(x)", f"{_PDF}/(1 - G(x)**alpha)")

# Moments
_KERNEL = "x**c*G(x)**(alpha - 1)*exp(-lam*(x**2 + x))"
_WEIGHT = "binomial(alpha - 1, i)*binomial(i, j)*(-1)**i*lam**j"
_INDICES = "(j, 0, i), (i, 0, fix(alpha - 1, oo))"
moments = thesis.including(
    f"K(alpha, lam, c) = Integral({_KERNEL}, (x, 0, oo))",
    f"L(alpha, lam, c, a) = Integral({_KERNEL}, (x, a, oo))",
)
LEMMA = thesis(
    r"K(\alpha, \lambda, c)",
    f"Sum({_WEIGHT}*Integral(x**(2*j + c)*exp(-fix(1, i + 1)*lam*(x**2 + x)), (x, 0, oo)), {_INDICES})",
)
TAIL_SERIES = thesis(
    r"L(\alpha, \lambda, c, \mu)",
    f"""Sum({_WEIGHT}*Integral(x**(2*j + c + fix(1, 0))*exp(-(fix(j, i) + 1)*lam*(x**2 + x)), (x, mu, oo)),
    {_INDICES})""",
)
_FIRST = "alpha*lam*K(alpha, lam, 1) + 2*alpha*lam**2*K(alpha, lam, 4) + alpha*lam**2*K(alpha, lam, 3)"
_SECOND = "alpha*lam*K(alpha, lam, 2) + 2*alpha*lam**2*K(alpha, lam, 5) + alpha*lam**2*K(alpha, lam, 4)"
MEAN = moments("E(X)", _FIRST)
MOMENT = moments(
    "E(X^n)",
    "alpha*lam*K(alpha, lam, n) + 2*alpha*lam**2*K(alpha, lam, n + 3) + alpha*lam**2*K(alpha, lam, n + 2)",
)
_GENERATING = """Integral(alpha*(lam + fix(lam, lam**2)*x**2 + 2*lam**2*x**3)*G(x)**(alpha - 1)
    *exp(-lam*(x**2 + x) + {}*x), (x, 0, oo))"""
MGF = thesis("M_X(t)", _GENERATING.format("t"))
CHARACTERISTIC = thesis(r"\phi_X(t)", _GENERATING.format("imaginary*t"))
_TAIL = """2*(alpha*lam*L(alpha, lam, 1, {0}) + 2*alpha*lam**2*L(alpha, lam, 4, {0}))
    + 2*alpha*lam**2*L(alpha, lam, 3, {0})"""
MEAN_DEVIATION = moments(
    r"\text{MD(mean)}", f"2*mu*F(mu) - 2*mu + {_TAIL.format('mu')}", "F(x) = G(x)**alpha"
)
MEDIAN_DEVIATION = moments(r"\text{MD(median)}", f"-fix(M, mu) + {_TAIL.format('M')}")

# Order statistics
ranked = thesis.including("F(x) = G(x)**alpha", f"f(x) = {_PDF}")
RANKED_PDF = ranked("f_{r:n}(x)", "1/beta(r, n - r + 1)*F(x)**(r - 1)*(1 - F(x))**(n - r)*f(x)")
RANKED_CDF = ranked("F_{r:n}(x)", "Sum(binomial(n, j)*F(x)**j*(1 - F(x))**(n - j), (j, r, n))")
MINIMUM_PDF = ranked("f_1(x)", "1/beta(1, n)*(1 - F(x))**(n - 1)*f(x)")
MAXIMUM_PDF = ranked("f_n(x)", "1/beta(n, 1)*F(x)**(n - 1)*f(x)")
MINIMUM_CDF = ranked("F_1(x)", "1 - (1 - F(x))**n")
MAXIMUM_CDF = ranked("F_n(x)", "F(x)**n")
SERIES = ranked(r"R_{\text{series}}(x)", "fix(F(x), 1 - F(x))**n")
PARALLEL = ranked(r"R_{\text{parallel}}(x)", "1 - F(x)**n")

# Estimation
by_lemma = thesis.including(
    f"""K(alpha, lam, c) = fix(
    Sum({_WEIGHT}*Integral(x**(2*j + c)*exp(-lam*(x**2 + x)), (x, 0, oo)), (j, 0, i), (i, 0, alpha - 1)),
    Integral({_KERNEL}, (x, 0, oo)))"""
)
FIRST_MOMENT_EQUATION = by_lemma("m_1", _FIRST)
SECOND_MOMENT_EQUATION = by_lemma("m_2", _SECOND)

likelihood = thesis.including(
    "b_lam(x) = (2*x + 1)*(1 + 2*lam*x**2) - 2*x",
    "G_lam(x) = (1 + lam*x**2)*w(x)*(x**2 + x) - w(x)*x**2",
)
LOGLIK = likelihood(
    "l",
    """n*log(alpha) + Sum(log(b(x[i])), (i, 1, n)) - lam*Sum(x[i]**2 + x[i], (i, 1, n))
    + (alpha - 1)*Sum(log(G(x[i])), (i, 1, n))""",
)
ALPHA_SCORE = likelihood(r"\frac{\partial l}{\partial\alpha}", "n/alpha + Sum(log(G(x[i])), (i, 1, n))")
ALPHA_HAT = likelihood(r"\hat\alpha", "-fix(1/n, n)*Sum(log(G(x[i])), (i, 1, n))**fix(1, -1)")
_RATIOS = "Sum(b_lam(x[i])/b(x[i]), (i, 1, n)) + (alpha - 1)*Sum(G_lam(x[i])/G(x[i]), (i, 1, n))"
LAM_SCORE = likelihood(r"\frac{\partial l}{\partial\lambda}", f"-Sum(x[i]**2 + x[i], (i, 1, n)) + {_RATIOS}")
LAM_EQUATION = likelihood(r"\sum_{i=1}^n (x_i^2 + x_i)", _RATIOS)
ALPHA_CURVATURE = likelihood(r"\frac{\partial^2 l}{\partial\alpha^2}", "-n/alpha**2")
CROSS_CURVATURE = likelihood(
    r"\frac{\partial^2 l}{\partial\alpha\,\partial\lambda}", "Sum(G_lam(x[i])/G(x[i]), (i, 1, n))"
)
LAM_CURVATURE = likelihood(
    r"\frac{\partial^2 l}{\partial\lambda^2}",
    """Sum(b(x[i])*2*x[i]**2*(2*x[i] + 1)/b(x[i])**2, (i, 1, n)) - Sum(b_lam(x[i])**2/b(x[i])**2, (i, 1, n))
    + fix(1, alpha - 1)*Sum(N(x[i])/G(x[i]), (i, 1, n))
    - fix(1, alpha - 1)*Sum(G_lam(x[i])**2/G(x[i])**2, (i, 1, n))""",
    "N(x) = fix(1, x**2 + x)*(x**2*w(x) - (1 + lam*x**2)*w(x)*(x**2 + x)) + fix(1, x**2)*w(x)*(x**2 + x)",
)
COVARIANCE = covariance_formula("lam", "fix(I, inverse(I))", matrix="I")
