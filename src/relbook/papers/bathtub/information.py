"""The information matrices that the thesis displays for its two-parameter distributions."""

from functools import cache
from typing import Any

import numpy as np

import relbook as rb

SIZE, REPLICATIONS = 400, 1000
SYMBOLS = "The function l is the log-likelihood of the whole sample of n observations."


def covariance_formula(second: str, right: str, matrix: str, left: str = "") -> rb.Formula:
    """The covariance of the estimates of alpha and ``second``, in terms of the information ``matrix``."""
    a, b = r"\hat\alpha", {"beta": r"\hat\beta", "lam": r"\hat\lambda"}[second]
    covariance = rf"\operatorname{{Cov}}({a}, {b})"
    names = ("alpha", second)
    rows = [", ".join(f"E(-Derivative(l(alpha, {second}), {i}, {j}))" for j in names) for i in names]
    return rb.Notation(f"{matrix} = matrix(({rows[0]}), ({rows[1]}))")(
        rf"{left}\begin{{pmatrix}}\operatorname{{Var}}({a}) & {covariance} \\ "
        rf"{covariance} & \operatorname{{Var}}({b})\end{{pmatrix}}",
        right,
    )


@cache
def _simulated(family: type[rb.Family], *truth: float) -> tuple[rb.Simulated, int]:
    """The covariance matrix of simulated estimates, and how many fits had no interior maximum."""
    fits = rb.fit_batch(family, family(*truth).rvs((REPLICATIONS, SIZE), 0))
    centred = np.array([values - values.mean() for values in fits.params.values()])
    products = centred[:, None] * centred
    errors = products.std(axis=-1, ddof=1) / np.sqrt(REPLICATIONS)
    return rb.Simulated(products.mean(axis=-1), errors), int((fits.status != "interior").sum())


def covariance_equation(formula: rb.Formula, law: rb.Family, **options: Any) -> rb.Equation:
    """A ``covariance_formula``, against the covariance of maximum-likelihood estimates from ``law``."""
    quantiles = law.ppf((np.arange(2000) + 0.5) / 2000)

    def loglik(*values: float) -> Any:
        """the log-likelihood"""
        return SIZE * type(law)(*values).logpdf(quantiles)  # its mean is the expected log-likelihood

    reference, irregular = _simulated(type(law), *law.params.values())
    return rb.Equation(
        None,
        formula,
        cases=[law.params | {"n": SIZE, "l": loglik}],
        reference=[reference],
        route=f"the covariance of the estimates from {REPLICATIONS:,} simulated samples, of which "
        f"{irregular} had no interior maximum. The formula's expectations are means over 2,000 quantiles.",
        **options,
    )
