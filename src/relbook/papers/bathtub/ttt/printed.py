"""Chapter 6's formulas as printed. F, its inverse Q, its hazard r and the function g are general."""

import relbook as rb

thesis = rb.Notation(
    "S(x) = 1 - F(x)",
    "g_prime(x) = Derivative(g(x), x)",
    S=r"\bar F",
    Q="F^{-1}",
    g_prime="g'",
    X="X_{(#)}",
)

# The transform of X
_AREA = "Integral(1 - F(u), (u, 0, Q(t)))"
_TOTAL = "Sum(X[i], (i, 1, r)) + (n - r)*X[r]"
TOTAL = thesis("T(X_{(r)})", _TOTAL)
LIMIT = thesis(r"\lim_{r/n \to t} \int_0^{F_n^{-1}(r/n)} (1 - F_n(u))\,du", _AREA)
TRANSFORM = thesis("H_F^{-1}(t)", _AREA)
SLOPE = thesis(r"\tfrac{d}{dt} H_F^{-1}(t) \big|_{t = F(x)}", "1/r(x)")
PLOT = thesis("T(r/n)", f"({_TOTAL})/Sum(X[i], (i, 1, fix(r, n)))")

# The transform of g(X)
_SLOPE_OF_G = r"\tfrac{d}{dt} (H_F^{-1})g(t) \big|_{t = F(x)}"
TRANSFORM_OF_G = thesis(
    "(H_F^{-1})g(t)", "Integral((1 - F(u))*fix(1, g_prime(u)), (u, 0, fix(g(Q(t)), Q(t))))"
)
SLOPE_OF_G = thesis(_SLOPE_OF_G, "fix(S(g(x))/S(x), 1)*(g_prime(x)/r(x))")
SLOPE_OF_PRINTED = thesis(_SLOPE_OF_G, "S(g(x))/S(x)*(g_prime(x)/r(x))")
PLOT_OF_G = thesis("Tg(r/n)", "(Sum(g(X[i]), (i, 1, r)) + (n - r)*g(X[r]))/Sum(g(X[i]), (i, 1, fix(r, n)))")
RATIO = thesis(
    r"\frac{\int_0^{g(x)} \bar G(u)\,du}{G(g(x))}",
    "Integral(S(w)*fix(1, g_prime(w)), (w, 0, fix(g(x), x)))/F(fix(g(x), x))",
)

# With g(x) = x²
TRANSFORM_OF_SQUARE = thesis(
    "(H_F^{-1})^2(t)", "Integral((1 - F(u))*fix(1, 2*u), (u, 0, fix(Q(t)**2, Q(t))))"
)
SLOPE_OF_SQUARE = thesis(r"\tfrac{d}{dt} (H_F^{-1})^2(t) \big|_{t = F(x)}", "fix(S(x**2)/S(x), 1)*(2*x/r(x))")
EXPONENTIAL_SQUARE = thesis(
    r"\frac{(H_F^{-1})^2(t)}{(H_F^{-1})^2(1)}",
    "F(fix(Q(t)**2, Q(t))) + fix(0, -(1 - t)*Q(t)/theta)",
    "F(x) = 1 - exp(-x/theta)",
    "Q(t) = -theta*log(1 - t)",
)
CENSORED_VARIANCE = thesis(
    r"\text{variance}", f"(Sum(X[i]**2, (i, 1, r)) + (n - r)*X[r]**2)/n - (({_TOTAL})/n)**2"
)

# Orders between X and Y. The thesis calls Y's distribution function both G and H.
lives = rb.Notation(Q="F^{-1}", Q_Y="H^{-1}")
_AREA_OF_Y = "Integral(1 - G(u), (u, 0, Q_Y(t)))"
STOCHASTIC_ORDER = lives("", "P(X > a) >= P(Y > a)")
HAZARD_ORDER = lives("", "r(t) >= q(t)")
CONVEX_ORDER = lives("", "E(phi(X)) <= E(phi(Y))")
TTT_ORDER = lives("", f"{_AREA} <= {_AREA_OF_Y}")
TTT_GAP = lives(
    r"X \le_{\mathrm{st}} Y \implies X \le_{\mathrm{ttt}} Y,\ \text{that is}\ 0 \le D(t)",
    f"{_AREA_OF_Y} - {_AREA}",
)
MEAN_GAP = lives(
    r"X \le_{\mathrm{ttt}} Y \implies E(X) \le E(Y),\ \text{that is}\ 0 \le D(1)",
    "Integral(1 - G(u), (u, 0, oo)) - Integral(1 - F(u), (u, 0, oo))",
)
