"""The two cases' distributions, the thesis's eight settings, and reliabilities for a batch of fits."""

from collections import Counter
from functools import cache
from itertools import product
from math import comb, factorial
from typing import Any

import pandas as pd

import relbook as rb
from relbook.papers.bathtub.lindley import printed
from relbook.papers.checking import published

PARAMETERS = ["alpha", "beta1", "lam1", "beta2", "lam2"]
SETTINGS = published("bathtub", "lindley_settings").set_index("setting")
DESIGNS = SETTINGS[["case", *PARAMETERS]].to_dict("index")
FAMILIES = {1: (rb.TPGL, rb.TPGL), 2: (rb.TPGL, rb.PowerLindley)}
SYSTEMS = [rb.OutOf(1, 1), rb.OutOf(1, 3), rb.OutOf(2, 4)]
ONE = SYSTEMS[0]
_HUGE = 1e15  # stands for an infinite beta, at which the distribution is Weibull


def laws(
    case: int, alpha: float, beta1: float, lam1: float, beta2: float, lam2: float
) -> tuple[rb.Family, rb.Family]:
    stress = rb.TPGL(alpha, beta2, lam2) if case == 1 else rb.PowerLindley(alpha, lam2)
    return rb.TPGL(alpha, beta1, lam1), stress


def symbols(case: int, **values: Any) -> dict[str, Any]:
    """The values under the thesis's names, which in case 2 has one beta."""
    if case == 1:
        return values
    return {"beta" if name == "beta1" else name: value for name, value in values.items() if name != "beta2"}


def laws_of(alpha: float, lam1: float, lam2: float, **others: Any) -> tuple[rb.Family, rb.Family]:
    """The distributions of either case, from its ``symbols``."""
    if "beta" in others:
        return laws(2, alpha, others["beta"], lam1, 1, lam2)
    return laws(1, alpha, others["beta1"], lam1, others["beta2"], lam2)


def by_quadrature(s: int = 1, k: int = 1, **values: Any) -> float:
    return rb.OutOf(s, k).reliability(*laws_of(**values))


def _beta(law: Any) -> Any:
    return law.params.get("beta", 1 if isinstance(law, rb.PowerLindley) else _HUGE)


def _values(strength: Any, stress: Any) -> dict[str, Any]:
    found = [strength.alpha, _beta(strength), strength.lam, _beta(stress), stress.lam]
    return dict(zip(PARAMETERS, found, strict=True))


def printed_reliability(
    case: int, alpha: float, beta1: float, lam1: float, beta2: float, lam2: float
) -> float:
    """Equation 5.2.1 or 5.2.4, as printed."""
    return printed.RELIABILITY[case].printed(**symbols(case, beta1=beta1, lam1=lam1, beta2=beta2, lam2=lam2))


def printed_estimate(strength: Any, stress: Any) -> Any:
    return printed_reliability(2 if isinstance(stress, rb.PowerLindley) else 1, **_values(strength, stress))


def corrected_reliability(strength: Any, stress: Any) -> Any:
    return printed.RELIABILITY[1](**_values(strength, stress))


@cache
def _gathered(s: int, k: int) -> Counter[tuple[int, int]]:
    """The fourfold sum's coefficients, added up by the values of l1 + l3 and i + l2."""
    terms: Counter[tuple[int, int]] = Counter()
    for i in range(s, k + 1):
        for l1, l2, l3 in product(range(i + 1), range(k - i + 1), range(k - i + 1)):
            terms[l1 + l3, i + l2] += comb(k, i) * comb(i, l1) * comb(k - i, l2) * comb(l2, l3) * (-1) ** l2
    return terms


def fourfold_sum(system: rb.OutOf, strength: Any, stress: Any) -> Any:
    """Equations 5.3.1 and 5.3.4 with like terms gathered, which is quick enough for the study."""
    w1, w2 = (1 / (1 + _beta(law) * law.lam) for law in (strength, stress))
    ratio, total = strength.lam / stress.lam, 0
    for (p, j), coefficient in _gathered(system.s, system.k).items():
        if coefficient:
            rate = ratio * j + 1
            total += (
                coefficient * factorial(p) * (w1 * ratio / rate) ** p * (1 - w2 + w2 * (p + 1) / rate) / rate
            )
    return total


def true_values() -> pd.DataFrame:
    """The printed reliabilities of the eight settings, and those from quadrature."""
    right = {
        f"right_r_{system.s}_{system.k}": [system.reliability(*laws(**each)) for each in DESIGNS.values()]
        for system in SYSTEMS
    }
    return SETTINGS.assign(**right).reset_index()
