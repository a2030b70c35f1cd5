"""Chapter 7's formulas as printed. The thesis writes W, G and v out in full each time."""

import relbook as rb

# For any distribution, with survival function S, density f and hazard r
thesis = rb.Notation(
    "S_b(x) = S(b + x)/S(b)", "F_b(x) = 1 - S_b(x)", "f_b(x) = f(b + x)/S(b)", S=r"\bar F", S_b=r"\bar F_b"
)
_LENGTH = r"\int_0^T \bar F_b(t)\,dt"
_BURNING = "c_o*fix(1, b) + c_s*Integral(r(t), (t, 0, b))"
MISSION = thesis(r"P(X > b + T \mid X > b)", "S(b + T)/S(b)")
RESIDUAL_LIFE = thesis(r"\mu(b)", "Integral(S(t), (t, b, oo))/S(b)")
RENEWED_SURVIVAL = thesis(r"\bar F_b(t)", "S(b + fix(T*t, t))/S(b)")
WARRANTY = rb.Notation(S=r"\bar F", q=r"q_\alpha(b)")(r"1 - \alpha", "S(b + q)/S(b)")
BURN_IN_COST = thesis("C_1(b)", "c_o*b + c_s*Integral(r(t), (t, 0, b))")
REPLACEMENT_COST = thesis("C_2(T)", "c_f*F_b(T) + c_r*S_b(T)")
CYCLE_LENGTH = thesis(_LENGTH, "T*S_b(fix(t, T)) + Integral(t*f_b(t), (t, 0, T))")
COST_RATE = thesis("C(b, T)", f"({_BURNING} + c_f*F_b(T) + c_r*S_b(T))/Integral(S_b(t), (t, 0, T))")
CLEARED_COST_RATE = thesis(
    "C(b, T)", f"(({_BURNING})*S(b) + c_f*(S(b) - S(b + T)) + c_r*S(b + T))/Integral(S(b + t), (t, 0, T))"
)

# The Weibull-Lindley distribution
wl = rb.Notation("W(x) = exp(-alpha*((1 + x)*exp(x**beta) - 1))")
_WL_REPAIRS = "c_s*(alpha*(1 + b)*exp(b**beta) - fix(0, alpha))"
WL_BURN_IN_INTEGRAL = wl(
    "C_1(b)",
    "c_o*b + c_s*Integral(alpha*(beta*t**(beta - 1)*(1 + t)*exp(t**beta) + exp(t**beta)), (t, 0, b))",
)
WL_BURN_IN_COST = wl("C_1(b)", f"c_o*b + {_WL_REPAIRS}")
WL_SURVIVAL = wl(r"\bar F_b(T)", "W(b + T)/W(b)")
WL_FAILURE = wl("F_b(T)", "1 - W(b + T)/W(b)")
WL_REPLACEMENT_COST = wl(
    "C_2(T)",
    "c_f*(1 - W(b + T)/W(b)) + c_r*(W(b + T)/W(b))",
    "W(x) = exp(-alpha*(fix((1 + x)*exp(x**beta - 1), (1 + x)*exp(x**beta) - 1)))",
)
WL_CYCLE_LENGTH = wl(
    _LENGTH,
    """T*(W(b + T)/W(b)) + Integral(t*alpha*(beta*(b + t)**(beta - 1)*(1 + (b + t))*exp((b + t)**beta)
        + fix(0, exp((b + t)**beta)))*(W(b + t)/W(b)), (t, 0, T))""",
)
WL_COST_RATE = wl(
    "C(b, T)",
    f"(c_o*fix(1, b) + {_WL_REPAIRS})*W(b)/D + c_f*(W(b) - W(b + T))/D + c_r*W(b + T)/D",
    "D = Integral(W(b + t), (t, 0, T))",
)

# The GXE distribution
gxe = rb.Notation(
    "G(x) = 1 - (1 + lam*x**2)*exp(-lam*(x**2 + x))", "v(x) = lam*(1 + lam*x**2)*(2*x + 1) - 2*lam*x"
)
_GXE_REPAIRS = "c_s*Integral(alpha*exp(-lam*(t**2 + t))*v(t)*G(t)**(alpha - 1)/(1 - G(t)**alpha), (t, 0, b))"
_GXE_LEFT = "((1 - G(b + {})**alpha)/(1 - G(b)**alpha))".format
GXE_BURN_IN_COST = gxe("C_1(b)", f"c_o*b + {_GXE_REPAIRS}")
GXE_SURVIVAL = gxe(r"\bar F_b(T)", _GXE_LEFT("T"))
GXE_FAILURE = gxe("F_b(T)", f"1 - {_GXE_LEFT('T')}")
GXE_REPLACEMENT_COST = gxe("C_2(T)", f"c_f*(1 - {_GXE_LEFT('T')}) + c_r*{_GXE_LEFT('T')}")
GXE_CYCLE_LENGTH = gxe(
    _LENGTH,
    f"""T*{_GXE_LEFT("fix(t, T)")} + Integral(t*alpha*exp(-lam*((b + t)**2 + (b + t)))*G(b + t)**(alpha - 1)
        *(v(b + t)/(1 - G(b + t)**alpha))*{_GXE_LEFT("t")}, (t, 0, T))""",
)
GXE_COST_RATE = gxe(
    "C(b, T)",
    f"""(c_o*fix(1, b) + {_GXE_REPAIRS})/D*(1 - G(b)**alpha) + c_f*(1 - G(b)**alpha)/D
        - c_f*(1 - G(b + T)**alpha)/D + c_r*(1 - G(b + T)**alpha)/D""",
    "D = Integral(1 - G(b + t)**alpha, (t, 0, T))",
)
