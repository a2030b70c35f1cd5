"""The Fisher information of a progressively censored life test."""

from collections.abc import Sequence

import numpy as np
from scipy import integrate, linalg

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.inference.maximising.terms import kernel
from relbook.samples.schemes import Progressive


def expected_information(law: Family, scheme: Progressive, parameters: Sequence[str] | None = None) -> Array:
    """The Fisher information matrix of a test for some ``parameters`` of ``law``, by default all of them.

    Each failure contributes the outer product of the log-hazard's gradient. On the scale of the
    cumulative hazard, failures arrive at the expected number at risk.
    """
    names = tuple(parameters or law.parameters)
    for name in names:
        if name not in law.parameters or law.parameters[name].threshold:
            raise ValueError(f"parameters must be regular parameters of {type(law).__name__}, not {name!r}")
    log_hazard = kernel(type(law), "loghazard", names, 1)
    at_risk = scheme.at_risk.astype(float)
    transitions = np.diag(-at_risk) + np.diag(at_risk[:-1], 1)

    def integrand(log_h: float) -> Array:
        h = np.exp(log_h)
        with np.errstate(all="ignore"):
            gradient = np.array(
                log_hazard(law.inverse_cumulative_hazard(h), *law.params.values())[1:], dtype=float
            )
        return np.outer(gradient, gradient) * (linalg.expm(transitions * h)[0] @ at_risk) * h

    return integrate.quad_vec(integrand, -35, 4, points=[-10, -3, 0], epsrel=1e-9)[0]
