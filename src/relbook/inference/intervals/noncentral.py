"""The exact interval for two normal or lognormal samples with one unknown sigma."""

import numpy as np
from scipy import optimize, special

from relbook.distributions.normal import LogNormal, Normal
from relbook.inference.maximising.results import BatchFit
from relbook.systems import System


def has_common_sigma(fit: BatchFit) -> bool:
    """Whether the samples are complete, and the only thing assumed is that they share sigma."""
    model, samples = fit.model, fit.samples.values()
    family, *others = model.families.values()
    plain = family in (Normal, LogNormal) and others == [family] and not model.fixed
    return plain and model.shared == ("sigma",) and all(sample.is_complete for sample in samples)


def interval(fit: BatchFit, system: System, level: float) -> tuple[float, float]:
    """Any reliability rises with (strength mu - stress mu) / sigma, for which the t statistic is a pivot."""
    n, m = (int(sample.n[0]) for sample in fit.samples.values())
    size, freedom = np.sqrt(n * m / (n + m)), n + m - 2
    params = fit.first_estimate().values
    gap = (params["strength_mu"] - params["stress_mu"]) / params["sigma"]
    t = size * gap * np.sqrt(freedom / (n + m))

    def end(below: float) -> float:
        def excess(centre: float) -> float:  # far from t, SciPy may give NaN for a probability of 0 or 1
            return float(np.nan_to_num(special.nctdtr(freedom, centre, t), nan=centre < t)) - below

        reach = 10 + 10 * abs(t) / np.sqrt(freedom)
        return float(
            system.reliability(Normal(optimize.brentq(excess, t - reach, t + reach) / size, 1), Normal(0, 1))
        )

    return end((1 + level) / 2), end((1 - level) / 2)
