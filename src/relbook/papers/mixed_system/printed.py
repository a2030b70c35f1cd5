"""The paper's formulas as printed, with their corrections. Subscript 1 is Pareto, and 2 is Rayleigh."""

import relbook as rb

paper = rb.Notation(R_k="R_{k#}")

# Section 2: the two distributions
PARETO_PDF_WITH_MINIMUM = paper(
    r"f(t_1, \theta_1, \beta)", "Piecewise((theta1*beta**theta1/t1**(theta1 + 1), t1 > beta), (0, True))"
)
PARETO_PDF = paper(r"f(t_1, \theta_1)", "Piecewise((theta1/t1**(theta1 + 1), t1 > 1), (0, True))")
PARETO_INTEGRAL = paper(r"F(t_1, \theta_1)", "Integral(f(u), (u, 1, t1))", "f(u) = theta1/u**(theta1 + 1)")
PARETO_CDF = paper(r"F(t_1, \theta_1)", "1 - (1/t1)**theta1")
PARETO_SF = paper("R(t_1)", "(1/t1)**theta1")
RAYLEIGH_PDF = paper(r"f(t_2, \theta_2)", "Piecewise((2/theta2*t2*exp(-(t2**2/theta2)), t2 > 0), (0, True))")
RAYLEIGH_INTEGRAL = paper(r"F(t_2, \theta_2)", "Integral(2/theta2*u*exp(-(u**2/theta2)), (u, 0, t2))")
RAYLEIGH_CDF = paper(r"F(t_2, \theta_2)", "1 - exp(fix(garbled, -t2**2)/theta2)")
RAYLEIGH_SF = paper("R(t_2)", "exp(-(t2**2/theta2))")

# Section 4: the system
RELIABILITY = paper("R(t)", "P(T > t)")
SERIES = paper("R(x)", "Product(R[k], (k, 1, n))")
PARALLEL = paper("R_k(x)", "1 - Product(1 - R_k[j], (j, 1, m))")
UNIT = paper("R_{kj}(x)", "1 - P(X_kj <= x)")
PARETO_UNIT = paper("R(x_1)", "(1/x1)**theta1")
RAYLEIGH_UNIT = paper("R(x_2)", "exp(-(x2**2/theta2))")
STAGE = paper("R_K(x)", "1 - (1 - (1/x1)**theta1)*(1 - exp(-(x2**2/theta2)))")
MIXED = paper("R(x)", "Product(1 - Product(1 - R[k, j], (j, 1, m)), (k, 1, n))")
SYSTEM = paper("R_s(x)", f"({STAGE.text})**2")

# Section 5.1: maximum likelihood
_SHAPE, _SQUARES = "n/Sum(log(x1[i]), (i, 1, n))", "Sum(x2[i]**2, (i, 1, n))"
PARETO_LIKELIHOOD = paper(r"L(x_1, \theta_1)", "Product(theta1/x1[i]**(theta1 + 1), (i, 1, n))")
PARETO_MLE = paper(r"\hat\theta_{1,\mathrm{MLE}}", _SHAPE)
PARETO_SF_MLE = paper(r"\hat R_{\mathrm{MLE}}(t)", "(1/t)**(fix(-n, n)/Sum(log(x1[i]), (i, 1, n)))")
RAYLEIGH_LIKELIHOOD = paper(r"L(x_2, \theta_2)", "Product(2/theta2*x2[i]*exp(-(x2[i]**2/theta2)), (i, 1, n))")
RAYLEIGH_MLE = paper(r"\hat\theta_{2,\mathrm{MLE}}", f"{_SQUARES}/n")
RAYLEIGH_SF_MLE = paper(r"\hat R_{\mathrm{MLE}}(t)", f"exp(-(n*t**2/{_SQUARES}))")
SYSTEM_MLE = paper(
    r"\hat R_{\mathrm{MLE}}(t)",
    f"""(1 - fix(1/t - {_SHAPE} - n*t**2/{_SQUARES},
                 (1 - (1/t)**({_SHAPE}))*(1 - {RAYLEIGH_SF_MLE.text})))**2""",
)

# Section 5.2: moments
MOMENT_CONDITION = paper("E(X)", "1/n*Sum(x[i], (i, 1, n))")
PARETO_MEAN = paper("E(X)", "theta1/(theta1 - 1)")
PARETO_MOM = paper(r"\hat\theta_{1,\mathrm{MOM}}", "X_bar/(X_bar - 1)")
PARETO_SF_MOM = paper(r"\hat R_{\mathrm{MOM}}(x_1)", "fix(garbled, (1/x1)**(X_bar/(X_bar - 1)))")
RAYLEIGH_MEAN = paper("E(X)", "sqrt(pi*theta2)/2")
RAYLEIGH_MOM = paper(r"\hat\theta_{2,\mathrm{MOM}}", "4*X_bar**2/pi")
RAYLEIGH_SF_MOM = paper(r"\hat R_{\mathrm{MOM}}(x_2)", "exp(-(pi*x2**2/(4*X_bar**2)))")
SYSTEM_MOM = paper(
    r"\hat R_{\mathrm{MOM}}(x)",
    "(1 - (1 - (1/x1)**(x_bar_1/(x_bar_1 - 1)))*(1 - exp(-(pi*x2**2/(4*x_bar_2**2)))))**2",
)

# Section 5.3: White's regression, with slope b for the Pareto line and intercept a for the Rayleigh line
PARETO_LINE = paper(r"\log[1 - F(x_1)]", "-theta1*log(x1)")
PARETO_WH = paper(r"\hat\theta_{1,\mathrm{WH}}", "-b")
PARETO_SF_WH = paper(r"\hat R_{\mathrm{WH}}(x_1)", "(1/x1)**-b")
RAYLEIGH_LOG_SF = paper(r"\log[1 - F(x_2)]", "-(x2**2/theta2)")
RAYLEIGH_LINE = paper(r"\log[-\log[1 - F(x_2)]]", "2*log(x2) - log(theta2)")
RAYLEIGH_WH = paper(r"\hat\theta_{2,\mathrm{WH}}", "exp(-a)")
RAYLEIGH_SF_WH = paper(r"\hat R_{\mathrm{WH}}(x_2)", "exp(-x2**2*exp(a))")
SYSTEM_WH = paper(r"\hat R_{\mathrm{WH}}(x)", "(1 - (1 - (1/x1)**-b)*(1 - exp(-x2**2*exp(a))))**2")

# Section 6: the simulation
IMSE = paper.including(R_hat=r"\hat R_{#}")(
    r"\mathrm{IMSE}", "1/L*Sum(1/n_t*Sum((R_hat[i, j] - R(t[j]))**2, (j, 1, n_t)), (i, 1, L))"
)
