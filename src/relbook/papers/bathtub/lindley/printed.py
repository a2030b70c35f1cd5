"""Chapter 5's formulas as printed, with ``fix`` around each part that needs correcting.

Most come in two cases, and are held by case. In case 2 the thesis writes beta for the strength's beta.
The names K and N are ours, for a long bracket or numerator.
"""

import relbook as rb

_TEX = {
    "alpha": r"\alpha",
    "beta": r"\beta",
    "beta1": r"\beta_1",
    "beta2": r"\beta_2",
    "lam1": r"\lambda_1",
    "lam2": r"\lambda_2",
}
_HATS = {name: rf"\hat{tex}" for name, tex in _TEX.items()}
thesis = rb.Notation()


def _partial(top: str, *names: str) -> str:
    """The TeX of a first or second derivative."""
    below = "".join(rf"\partial {_TEX[name]}" for name in dict.fromkeys(names))
    order = "^2" * (len(names) > 1)
    return rf"\frac{{\partial{order} {top}}}{{{below}{order * (len(set(names)) == 1)}}}"


def _estimated(left: str, formula: rb.Formula) -> rb.Formula:
    """The same formula with a hat on every parameter."""
    return formula.notation.including(**_HATS)(left, formula.text)


# Section 5.2: the distributions, and one component.

PDF = thesis("f(x)", "alpha*lam**2/(1 + lam*beta)*(beta + x**alpha)*x**(alpha - 1)*exp(-lam*x**alpha)")
_SURVIVAL = "(1 + beta*lam + lam*x**alpha)/(1 + beta*lam)*exp(-lam*x**alpha)"
CDF = thesis("F(x)", f"1 - {_SURVIVAL}")
SURVIVAL = thesis("R(x)", _SURVIVAL)
HAZARD = thesis("r(x)", "alpha*lam**2*(beta + x**alpha)*x**(alpha - 1)/(1 + beta*lam + lam*x**alpha)")
POWER_LINDLEY_PDF = thesis("f(x)", "alpha*lam**2/(1 + lam)*(1 + x**alpha)*x**(alpha - 1)*exp(-lam*x**alpha)")
POWER_LINDLEY_CDF = thesis("F(x)", "1 - (1 + lam*x**alpha/(1 + lam))*exp(-lam*x**alpha)")

RELIABILITY = {
    1: thesis(
        "R",
        """fix(lam1**2*lam2, lam1*lam2**2)/((1 + beta1*lam1)*(1 + beta2*lam2)*(lam1 + lam2))
        *((fix(1, 1/lam1) + beta1)*(fix(1, beta2) + 1/(lam1 + lam2)) + fix(0, beta2/(lam1 + lam2))
            + 2/(lam1 + lam2)**2)""",
    ),
    2: thesis(
        "R",
        """fix(lam1**2*lam2, lam1*lam2**2)/((1 + beta*lam1)*(1 + lam2)*(lam1 + lam2))
        *((fix(2, 1/lam1) + beta - fix(1/lam2, 0))*(1 + 1/(lam1 + lam2)) + fix(0, 1/(lam1 + lam2))
            + 2/(lam1 + lam2)**2)""",
    ),
}
ESTIMATE = {case: _estimated(r"\hat R^{ML}", formula) for case, formula in RELIABILITY.items()}

# Sections 5.2.1 and 5.2.2: the likelihood of n strengths x and m stresses y.

_LOGLIK = """(n + m)*log(alpha) + 2*n*log(lam1) - n*log(1 + {0}*lam1) + Sum(log({0} + x[i]**alpha), (i, 1, n))
    + (alpha - 1)*Sum(log(x[i]), (i, 1, n)) - lam1*Sum(x[i]**alpha, (i, 1, n))
    + 2*m*log(lam2) - m*log(1 + {2}) + Sum(log({1} + y[j]**alpha), (j, 1, m))
    + (alpha - 1)*Sum(log(y[j]), (j, 1, m)) - lam2*Sum(y[j]**alpha, (j, 1, m))"""
LOGLIK = {
    1: thesis("l", _LOGLIK.format("beta1", "beta2", "beta2*lam2")),
    2: thesis("l", _LOGLIK.format("beta", "1", "lam2")),
}


def _sample_terms(x: str, i: str, n: str, beta: str, lam: str) -> dict[tuple[str, ...], str]:
    """The derivatives of the log-likelihood that involve one TPGL sample alone."""
    power, log, over = f"{x}[{i}]**alpha", f"log({x}[{i}])", f"({i}, 1, {n})"
    slip = f"(1 + {beta}*fix({lam}**2, {lam}))**2"
    return {
        (beta,): f"-{n}*{lam}/(1 + {beta}*{lam}) + Sum(1/({beta} + {power}), {over})",
        (lam,): f"2*{n}/{lam} - {n}*{beta}/(1 + {beta}*{lam}) - Sum({power}, {over})",
        (beta, beta): f"{n}*{lam}**2/{slip} - Sum(1/({beta} + {power})**2, {over})",
        (beta, lam): f"-{n}/{slip}",
        (beta, "alpha"): f"-Sum({power}*{log}/({beta} + {power})**2, {over})",
        (lam, lam): f"{n}*{beta}**2/(1 + {beta}*{lam})**2 - 2*{n}/{lam}**2",
        (lam, "alpha"): f"-Sum({power}*{log}, {over})",
    }


def _shape_terms(beta1: str, beta2: str) -> dict[tuple[str, ...], str]:
    """Those in alpha alone, which involve both samples."""
    return {
        ("alpha",): f"""(n + m)/alpha + Sum(x[i]**alpha*log(x[i])/({beta1} + x[i]**alpha), (i, 1, n))
        + Sum(log(x[i]), (i, 1, n)) - lam1*Sum(x[i]**alpha*log(x[i]), (i, 1, n))
        + Sum(y[j]**alpha*log(y[j])/({beta2} + y[j]**alpha), (j, 1, m))
        + Sum(log(y[j]), (j, 1, m)) - lam2*Sum(y[j]**alpha*log(y[j]), (j, 1, m))""",
        ("alpha", "alpha"): f"""-(n + m)/alpha**2 + Sum(x[i]**alpha*log(x[i])**2/({beta1} + x[i]**alpha)
            - x[i]**(2*alpha)*log(x[i])**2/({beta1} + x[i]**alpha)**2, (i, 1, n))
        - lam1*Sum(x[i]**alpha*log(x[i])**2, (i, 1, n)) - lam2*Sum(y[j]**alpha*log(y[j])**2, (j, 1, m))
        + Sum(y[j]**alpha*log(y[j])**2/({beta2} + y[j]**alpha)
            - y[j]**(2*alpha)*log(y[j])**2/({beta2} + y[j]**alpha)**2, (j, 1, m))""",
    }


_POWER_LINDLEY_TERMS: dict[tuple[str, ...], str] = {
    ("lam2",): "2*m/lam2 - m/(1 + lam2) - Sum(y[j]**alpha, (j, 1, m))",
    ("lam2", "lam2"): "m/(1 + lam2)**2 - 2*m/lam2**2",
    ("lam2", "alpha"): "-Sum(y[j]**alpha*log(y[j]), (j, 1, m))",
}
LOGLIK_DERIVATIVES = {  # by case, and then by the parameters that they are taken in
    case: {names: thesis(_partial("l", *names), text) for names, text in terms.items()}
    for case, terms in {
        1: _sample_terms("x", "i", "n", "beta1", "lam1")
        | _sample_terms("y", "j", "m", "beta2", "lam2")
        | _shape_terms("beta1", "beta2"),
        2: _sample_terms("x", "i", "n", "beta", "lam1") | _POWER_LINDLEY_TERMS | _shape_terms("beta", "1"),
    }.items()
}

# Section 5.2.3: the gradient of R, and its variance.


def _slope(name: str, text: str, *numerator: str) -> rb.Formula:
    return thesis(_partial("R", name), text, *numerator)


# The correct derivatives have the printed denominators, so only each numerator K changes.
GRADIENT = {
    1: {
        "beta1": _slope(
            "beta1",
            """-(lam1**2*lam2*fix(K, lam2*(beta2*(lam1 + lam2) + 2))
            /((1 + beta1*lam1)**2*(1 + beta2*lam2)*(lam1 + lam2)**3))""",
            "K = (lam1 - 1)*lam2**2 + (2*lam1**2 - lam1 - 1)*lam2 + lam1**3 + lam1",
        ),
        "beta2": _slope(
            "beta2",
            """fix(-1, 1)*(lam1**2*lam2**2/((1 + beta1*lam1)*(1 + beta2*lam2)**2*(lam1 + lam2)))
            *((fix(1, 0) + beta1)*(fix(1, 0) + 1/(lam1 + lam2)) + 2/(lam1 + lam2)**2)""",
        ),
        "lam1": _slope(
            "lam1",
            "lam1*lam2*fix(K, -lam2*N)/((1 + beta1*lam1)**2*(1 + beta2*lam2)*(lam1 + lam2)**4)",
            """N = beta1*(2 + beta1*lam1)*(lam1 + lam2)*(beta2*(lam1 + lam2) + 2)
            + 2*(1 + beta1*lam1)*(beta2*(lam1 + lam2) + 3)""",
            """K = ((beta1**2 + beta1)*lam2 - beta1**2 + 1)*lam1**3
            + ((2*beta1**2 + 2*beta1)*lam2**2 + (4*beta1 + 4)*lam2 - 4*beta1)*lam1**2
            + ((beta1**2 + beta1)*lam2**3 + (beta1**2 + 6*beta1 + 5)*lam2**2 + (4*beta1 + 2)*lam2 - 2)*lam1
            + (2*beta1 + 2)*lam2**3 + (2*beta1 + 2)*lam2**2 + 4*lam2""",
        ),
        "lam2": _slope(
            "lam2",
            "-(lam1**2*fix(K, -lam2*N)/((1 + beta1*lam1)*(1 + beta2*lam2)**2*(lam1 + lam2)**4))",
            """N = beta2*(2 + beta2*lam2)*(lam1 + lam2)*(beta1*(lam1 + lam2) + 2)
            + 2*(1 + beta2*lam2)*(beta1*(lam1 + lam2) + 3)""",
            """K = (1 + beta1)*beta2*lam2**4 + ((2*beta1 + 2)*beta2*lam1 + (2*beta1 + 2)*beta2)*lam2**3
            + ((-2*beta1 - 2)*lam1**2 + 4)*lam2 - 2*lam1
            + ((1 + beta1)*beta2*lam1**2 + ((2*beta1 + 2)*beta2 - beta1 - 1)*lam1 + 6*beta2 + beta1 + 1)
                * lam2**2
            + (-beta1 - 1)*lam1**3 + (-beta1 - 1)*lam1**2""",
        ),
    },
    2: {
        "beta": _slope(
            "beta",
            "-lam1**2*fix(K, lam2**2*(lam1 + lam2 + 2))/((1 + lam2)*(lam1 + lam2)**3*(1 + beta*lam1)**2)",
            """K = (2*lam1 - 1)*lam2**3 + (4*lam1 - lam1 - 1)*lam2**2 + (2*lam1**3 - lam1**2)*lam2
            - lam1**3 - lam1**2""",
        ),
        "lam1": _slope(
            "lam1",
            "lam1*fix(K, -lam2**2*N)/((1 + lam2)*(lam1 + lam2)**4*(1 + beta*lam1)**2)",
            "N = beta*(2 + beta*lam1)*(lam1 + lam2)*(lam1 + lam2 + 2) + 2*(1 + beta*lam1)*(lam1 + lam2 + 3)",
            """K = ((beta**2 + 2*beta)*lam2**2 + (-beta**2 - 2*beta + 2)*lam2 + beta - 1)*lam1**3
            + ((2*beta**2 + 4*beta)*lam2**3 + (2*beta + 8)*lam2**2 + (-4*beta - 4)*lam2)*lam1**2
            + ((beta**2 + 2*beta)*lam2**4 + (beta**2 + 6*beta + 10)*lam2**3 + (3*beta - 1)*lam2**2 - 4*lam2)
                * lam1
            + (2*beta + 4)*lam2**4 + (2*beta + 2)*lam2**3 + 2*lam2**2""",
        ),
        "lam2": _slope(
            "lam2",
            "-(lam1**2*fix(K, -lam2*N)/((1 + beta*lam1)*(1 + lam2)**2*(lam1 + lam2)**4))",
            "N = (2 + lam2)*(lam1 + lam2)*(beta*(lam1 + lam2) + 2) + 2*(1 + lam2)*(beta*(lam1 + lam2) + 3)",
            """K = (beta + 2)*lam2**4 + ((2*beta + 4)*lam1 + 2*beta + 2)*lam2**3
            + ((beta + 2)*lam1**2 + (beta - 3)*lam1 + beta + 4)*lam2**2
            + ((-2*beta - 8)*lam1**2 - 6*lam1 + 2)*lam2 + (-beta - 3)*lam1**3 + (-beta - 4)*lam1**4
            - 4*lam1""",
        ),
    },
}

_inverse = rb.Notation(V=r"I^{-1}_{#}(\theta)")
DIVIDED_VARIANCE = _inverse(
    r"AV(\hat R^{ML})", "fix(1/(n + m), 1)*Sum(d[i]*V[i, j]*d[j], (j, 1, p), (i, 1, p))"
)
VARIANCE = rb.Notation(V=r"\mathrm{Cov}_{#}")(
    r"AV(\hat R^{ML})", "Sum(V[i, i]*d[i]**2, (i, 1, 5)) + Sum(2*d[i]*d[j]*V[i, j], (j, i + 1, 5), (i, 1, 4))"
)
SYSTEM_VARIANCE = {
    case: _inverse.including(d=r"\frac{\partial R_{s,k}}{\partial\theta_{#}}")(
        r"AV(\hat R_{s,k}^{ML})", f"Sum(d[i]*d[j]*V[i, j], (j, 1, {count}), (i, 1, {count}))"
    )
    for case, count in ((1, 5), (2, 4))
}

# Section 5.3: s out of k. The names c, p, D and B are ours, for parts that the thesis writes out each time.

_PARTS = (
    "c = binomial(k, i)*binomial(i, l1)*binomial(k - i, l2)*binomial(l2, l3)*(-1)**l2",
    "p = l1 + l3",
    "D = lam1*(i + l2) + lam2",
)
_SUMS = {
    1: thesis.including(
        *_PARTS, "B(t) = beta2*factorial(t)/(alpha*D**(t + 1)) + factorial(t + 1)/(alpha*D**(t + 2))"
    ),
    2: thesis.including(
        *_PARTS, "B(t) = factorial(t)/(alpha*D**(t + 1)) + factorial(t + 1)/(alpha*D**(t + 2))"
    ),
}
_LEAD = {1: "alpha*lam2**2/(1 + beta2*lam2)", 2: "alpha*lam2**2/(1 + lam2)"}
_BETA = {1: "beta1", 2: "beta"}


def _fourfold(case: int, name: str, term: str, lead: str = "", power: str = "p") -> rb.Formula:
    """The sum for R(s,k), or for its derivative in ``name``."""
    return _SUMS[case](
        _partial("R_{s,k}", name) if name else "R_{s,k}",
        f"""{lead or _LEAD[case]}*Sum(c*(lam1/(1 + {_BETA[case]}*lam1))**{power}*{"K" if name else term},
        (l3, 0, l2), (l2, 0, k - i), (l1, 0, i), (i, s, k))""",
        f"K = {term}",
    )


SYSTEM = {case: _fourfold(case, "", "B(p)") for case in _BETA}
SYSTEM_ESTIMATE = {case: _estimated(r"\hat R_{s,k}^{ML}", formula) for case, formula in SYSTEM.items()}
SYSTEM_GRADIENT = {
    case: {
        beta: _fourfold(case, beta, "(-p)*B(p)", power="(p + 1)"),
        "lam1": _fourfold(
            case,
            "lam1",
            f"(p*fix({beta} - 1, 1)/(lam1*(1 + {beta}*lam1))*B(p) + fix(1, -1)*(i + l2)*B(p + 1))",
        ),
    }
    for case, beta in _BETA.items()
}
SYSTEM_GRADIENT[1]["beta2"] = _fourfold(
    1,
    "beta2",
    """(fix(-lam2/(1 + beta2*lam2), -lam2**3/(1 + beta2*lam2)**2)*B(p)
    + lam2**2/(1 + beta2*lam2)*(factorial(p)/(alpha*D**(p + 1))))""",
    lead="alpha",
)
SYSTEM_GRADIENT[1]["lam2"] = _fourfold(
    1,
    "lam2",
    "(fix(beta2 - 1, (2 + beta2*lam2)/(lam2*(1 + beta2*lam2)))*B(p) + fix(B(p + 1), -B(p + 1)))",
    lead="alpha*(fix(lam2**2 + 2*lam2, lam2**2)/(1 + beta2*lam2))",
)
SYSTEM_GRADIENT[2]["lam2"] = _fourfold(
    2,
    "lam2",
    "fix(B(p + 1), (2 + lam2)/(lam2*(1 + lam2))*B(p) - B(p + 1))",
    lead="alpha*(fix(lam2**2 + 2*lam2, lam2**2)/(1 + lam2))",
)
