"""The distributions, the reliabilities and the likelihood, each against an independent route."""

from functools import partial
from typing import Any

import numpy as np

import relbook as rb
from relbook.claims.checks import check
from relbook.claims.ledger import Ledger
from relbook.papers.bathtub import routes
from relbook.papers.bathtub.foundations import pattern
from relbook.papers.bathtub.lindley import printed
from relbook.papers.bathtub.lindley.model import (
    DESIGNS,
    ONE,
    by_quadrature,
    corrected_reliability,
    laws,
    laws_of,
    printed_reliability,
    symbols,
    true_values,
)
from relbook.papers.checking import derivative

QUADRATURE = "the library's quadrature of the integral that defines the reliability."
ABBREVIATED = "The named parts are our abbreviations. The thesis writes each of them out in full."
INDICES = "Index 1 refers to the strength X, and index 2 to the stress Y."
_GREEK = {"alpha": "α", "beta": "β", "beta1": "β₁", "beta2": "β₂", "lam1": "λ₁", "lam2": "λ₂"}
_SAMPLES = {"x": (0.4, 0.9, 1.5), "n": 3, "y": (0.3, 0.7, 1.2, 1.6), "m": 4}
_NUMBERS = {  # the equations for R and its estimate, then for R(s,k) and its estimate
    1: ("eq 5.2.1", "eq 5.2.10", "eq 5.3.1", "eq 5.3.2"),
    2: ("eq 5.2.4", "eq 5.2.16", "eq 5.3.4", "eq 5.3.5"),
}
_SCORES = {
    1: {
        "eq 5.2.5": "beta1",
        "eq 5.2.6": "beta2",
        "eq 5.2.7": "lam1",
        "eq 5.2.8": "lam2",
        "eq 5.2.9": "alpha",
    },
    2: {"eq 5.2.12": "beta", "eq 5.2.13": "lam1", "eq 5.2.14": "lam2", "eq 5.2.15": "alpha"},
}


def in_greek(*names: str) -> str:
    """Some parameters in words, such as "β₁ and λ₁"."""
    return " and ".join(_GREEK[name] for name in dict.fromkeys(names))


def settings(case: int) -> list[dict[str, Any]]:
    """The thesis's four settings of a case."""
    return [symbols(**each) for each in DESIGNS.values() if each["case"] == case]


def systems(case: int) -> list[dict[str, Any]]:
    """The thesis's two systems, each at a setting of the case."""
    return [{"s": s, "k": k} | each for (s, k), each in zip([(1, 3), (2, 4)], settings(case), strict=False)]


@check
def check_reliability(ledger: Ledger) -> None:
    _check_laws(ledger)
    for case in (1, 2):
        _check_formulas(ledger, case)
    _check_true_values(ledger)
    _check_remark(ledger)


def _check_laws(ledger: Ledger) -> None:
    trials = routes.Trials(rb.PowerLindley, [{"alpha": 1.7, "lam": 0.6}]).at(x=[0.3, 1.4])
    general = routes.Trials(rb.TPGL, [{"alpha": 1.7, "beta": 2.5, "lam": 0.6}]).at(x=[0.3, 1.4])
    ledger.claim(
        "power-lindley-law",
        "The formulas for the power Lindley distribution are correct, and so are those for the "
        "three-parameter generalized Lindley (TPGL) distribution that extends it.",
        trials.equation("eq 5.2.2", printed.POWER_LINDLEY_PDF, routes.PDF),
        trials.equation("eq 5.2.3", printed.POWER_LINDLEY_CDF, routes.CDF),
        general.equation(None, printed.PDF, routes.PDF),
        general.equation(None, printed.CDF, routes.CDF),
        general.equation(None, printed.SURVIVAL, routes.SURVIVAL),
        general.equation(None, printed.HAZARD, routes.HAZARD),
        section="5.2",
        location=[f"display {number} of the section" for number in range(1, 5)],
        notation="Here the thesis writes R(x) for the survival function, and r(x) for the hazard.",
    )
    shapes, others = (0.5, 0.9, 1, 2.5), rb.grid(beta=[0.05, 1, 5], lam=[0.1, 2])

    def outcome(alpha: float) -> str:
        found = {pattern(rb.TPGL(alpha, **each)) for each in others}
        if "DI" in found:
            return "some are bathtubs"
        return "all rise" if found == {"I"} else "all end by falling" if found <= {"D", "DID"} else "mixed"

    ledger.claim(
        "lindley-bathtub",
        "Both distributions are said to have a bathtub hazard. The hazard is increasing for α ≥ 1, and "
        "otherwise it tends to 0, so it is never a bathtub. For α just below 1 it can look like one over "
        "nearly the whole range of the distribution.",
        rb.Cases(
            None,
            "The TPGL and power Lindley (β = 1) distributions can have a bathtub hazard.",
            at=[f"α = {alpha}, with β = 0.05, 1 or 5 and λ = 0.1 or 2" for alpha in shapes],
            stated="some are bathtubs",
            found=[outcome(alpha) for alpha in shapes],
            correction="The hazard rises if α ≥ 1, and otherwise ends by falling.",
            corrected=["all rise" if alpha >= 1 else "all end by falling" for alpha in shapes],
            route="following each hazard over a fine grid of quantiles.",
        ),
        section="5.1",
        location="the last paragraph of the section",
    )


def _check_formulas(ledger: Ledger, case: int) -> None:
    single, estimate, system, system_estimate = _NUMBERS[case]
    equation = partial(rb.Equation, reference=by_quadrature, route=QUADRATURE)
    ledger.claim(
        f"lindley-reliability-{case}",
        f"The closed form for one component in case {case} is not P(X > Y), and can lie outside the range 0 "
        "to 1. The true values that the thesis quotes follow this formula, so it is not a scan error.",
        equation(single, printed.RELIABILITY[case], cases=settings(case)),
        equation(estimate, printed.ESTIMATE[case], cases=settings(case)[:2]),
        section="5.2",
        consequence="With the corrected formula for the stress–strength reliability, the probability that a "
        "10 mm jute fibre is stronger than a 20 mm fibre is about one half, and not small.",
        notation=INDICES,
    )
    ledger.claim(
        f"lindley-multicomponent-{case}",
        f"The fourfold sum for an s-out-of-k system in case {case} is correct.",
        equation(system, printed.SYSTEM[case], cases=systems(case)),
        equation(system_estimate, printed.SYSTEM_ESTIMATE[case], cases=systems(case)),
        section="5.3",
        notation=f"{INDICES} {ABBREVIATED}",
    )


def _check_true_values(ledger: Ledger) -> None:
    values, at = true_values(), [f"setting {number}" for number in DESIGNS]
    location = "the paragraph after the algorithm, in each of sections 5.4.1 and 5.4.2"
    reading = "For setting 8 the text has “2, 2.5” for λ₂. We take 2.25, from the captions of its tables."
    ledger.claim(
        "lindley-true-values",
        "The true values of R(1,3) and R(2,4) at the eight settings are correct.",
        rb.Cells(
            None,
            "The true values of R(1,3) and R(2,4)",
            at=at,
            printed=values[["r_1_3", "r_2_4"]].set_axis(["R(1,3)", "R(2,4)"], axis=1),
            recomputed=values[["right_r_1_3", "right_r_2_4"]],
            unit=0.001,
            route=QUADRATURE,
            reading=reading,
        ),
        section="5.4",
        location=location,
        notation="R(s,k) is the reliability of an s-out-of-k system.",
    )
    ledger.claim(
        "lindley-true-values-follow-formula",
        "The true values of R are computed correctly from equations 5.2.1 and 5.2.4, so they inherit the "
        "errors of those equations.",
        rb.Cells(
            None,
            "The true values of R, as values of the printed formulas",
            at=at,
            printed=values.r_1_1,
            recomputed=[printed_reliability(**each) for each in DESIGNS.values()],
            unit=0.001,
            route="equations 5.2.1 and 5.2.4 as printed.",
            reading=reading,
        ),
        rb.Cases(
            None,
            "Those are the reliabilities of the eight settings.",
            at=at,
            stated=values.r_1_1,
            found=values.right_r_1_1.round(3),
            correction="The corrected formula gives them.",
            corrected=np.round([corrected_reliability(*laws(**each)) for each in DESIGNS.values()], 3),
            route=QUADRATURE,
        ),
        section="5.4",
        inherits="lindley-reliability-1",
        location=location,
    )


def _check_remark(ledger: Ledger) -> None:
    rng, numbers = np.random.default_rng(0), (1, 2, 5, 7)
    pairs = [laws(**DESIGNS[number]) for number in numbers]
    values = np.array([ONE.reliability(*pair) for pair in pairs])
    shares = np.array([(x.rvs(10_000, rng) > y.rvs(10_000, rng)).mean() for x, y in pairs])
    at = [f"setting {number}, where R = {value:.2f}" for number, value in zip(numbers, values, strict=True)]
    ledger.claim(
        "lindley-remark",
        "R does not depend on α, as the remark says. But R > 0.5 means that the strength probably does "
        "exceed the stress, so the remark's last two statements are exchanged.",
        rb.Cells(
            "remark 5.2.1",
            "R does not depend on α: its values at the thesis's α, beside those at α = 0.7",
            at=at,
            printed=values,
            recomputed=[ONE.reliability(*laws(**DESIGNS[number] | {"alpha": 0.7})) for number in numbers],
            unit=1e-8,
            route=QUADRATURE,
        ),
        rb.Cases(
            "remark 5.2.1",
            "The probability that X exceeds Y is small if R > 0.5, and high if R < 0.5.",
            at=at,
            stated=np.where(values > 0.5, "under half", "over half"),
            found=np.where(shares > 0.5, "over half", "under half"),
            correction="It is high if R > 0.5, and small if R < 0.5.",
            corrected=np.where(values > 0.5, "over half", "under half"),
            route="the fraction of 10,000 simulated pairs in which X exceeds Y.",
        ),
        section="5.2",
    )


def _loglik(x: Any, y: Any, **values: Any) -> float:
    strength, stress = laws_of(**values)
    return strength.logpdf(x).sum() + stress.logpdf(y).sum()


def _loglik_equation(item: str | None, case: int, names: tuple[str, ...], **options: Any) -> rb.Equation:
    """The printed log-likelihood, or its derivative in the parameters ``names``."""
    return rb.Equation(
        item,
        printed.LOGLIK_DERIVATIVES[case][names] if names else printed.LOGLIK[case],
        cases=[_SAMPLES | each for each in settings(case)[:2]],
        reference=derivative(_loglik, *names),
        route=(routes.loglik_derivative(*names) if names else routes.LOGLIK).words,
        **options,
    )


@check
def check_likelihood(ledger: Ledger) -> None:
    ledger.claim(
        "lindley-scores-1",
        "The log-likelihood in case 1 is correct, and so are its first derivatives.",
        _loglik_equation(None, 1, ()),
        *(_loglik_equation(item, 1, (name,)) for item, name in _SCORES[1].items()),
        section="5.2.1",
        location="the display before equation 5.2.5",
    )
    ledger.claim(
        "lindley-scores-2",
        "The log-likelihood in case 2 is correct, and so are its first derivatives.",
        _loglik_equation("eq 5.2.11", 2, ()),
        *(_loglik_equation(item, 2, (name,)) for item, name in _SCORES[2].items()),
        section="5.2.2",
    )
    second = [(case, names) for case in (1, 2) for names in printed.LOGLIK_DERIVATIVES[case] if names[1:]]
    after = {1: "equation 5.2.9", 2: "equation 5.2.15"}
    ledger.claim(
        "lindley-information",
        "In both cases, the second derivative in β and the mixed derivative in β and λ have 1 + βλ² where "
        "1 + βλ belongs. Also, one of the zero derivatives is labelled λ₁, λ₁ in place of λ₁, λ₂. These "
        "are possible scan errors. The other second derivatives are correct.",
        *(_loglik_equation(None, case, names, scan=True, digits=5) for case, names in second),
        section="5.2.1",
        location=[
            f"the second derivative in {in_greek(*names)}, after {after[case]}" for case, names in second
        ],
    )
