"""Summaries of any single distribution, by quadrature. A moment that does not exist is infinite."""

from collections.abc import Callable
from math import inf

import numpy as np
from scipy import integrate, optimize

from relbook.arguments import Array
from relbook.distributions.adapter import single
from relbook.distributions.law import Law

_LEVELS = np.concatenate([10.0 ** np.arange(-18, 0), 2.0 ** np.arange(0, 10)])  # cumulative hazards


def mode(law: Law) -> float:
    """The point of highest density. That is an end of the support if the density is infinite there."""
    law = single(law)
    x = np.unique(law.inverse_cumulative_hazard([0, *np.geomspace(1e-12, 40, 2000), inf]))
    x = x[np.isfinite(x)]
    density = law.logpdf(x)
    best = int(np.flatnonzero(density >= np.nanmax(density) - 1e-13)[0])
    if best in (0, len(x) - 1):
        return float(x[best])
    options = {"xatol": 1e-9 * (x[best + 1] - x[best - 1])}
    return float(
        optimize.minimize_scalar(lambda t: -law.logpdf(t), bounds=x[[best - 1, best + 1]], options=options).x
    )


def variance(law: Law) -> float:
    """The variance."""
    return _central(law, 2)


def skewness(law: Law) -> float:
    """The standardised third central moment; NaN if the variance is infinite."""
    return _central(law, 3) / variance(law) ** 1.5


def kurtosis(law: Law) -> float:
    """The standardised fourth central moment, which is 3 for the normal; NaN if the variance is infinite."""
    return _central(law, 4) / variance(law) ** 2


def _central(law: Law, order: int) -> float:
    law = single(law)
    if law.tail_index <= order:
        return inf
    mean = float(law.mean())
    if law.tail_index == inf:
        return law.expect(lambda x: (x - mean) ** order)
    coefficients = np.poly([mean] * order)[::-1]  # a power tail needs the care that raw moments take
    return float(sum(c * law.moment(r) for r, c in enumerate(coefficients)))


def mean_deviation(law: Law, about: float | None = None) -> float:
    """The mean absolute deviation from ``about``, by default the mean."""
    law = single(law)
    mean = float(law.mean())
    if mean == inf:
        return inf
    centre = mean if about is None else about
    shortfall = _over_hazards(
        law, lambda x, h: (centre - x) * np.exp(-h), float(law.cumulative_hazard(centre))
    )
    return mean - centre + 2 * shortfall


def mgf(law: Law, t: float) -> float:
    """The moment generating function, E exp(t X)."""
    law = single(law)
    if t > 0 and law.support[1] == inf:
        far = law.inverse_cumulative_hazard([1e7, 1e8])
        if far[1] == inf or not t * (far[1] - far[0]) < 9e7 * (1 - 1e-6):  # the hazard ends no higher than t
            return inf
    return _over_hazards(law, lambda x, h: np.exp(t * x - h), 1e8)


def characteristic_function(law: Law, t: float) -> complex:
    """E exp(i t X), by quadrature with an oscillating weight between quantiles."""
    law = single(law)
    edges = np.unique([*law.inverse_cumulative_hazard(_LEVELS[6:24]), *law.corners])
    cos, sin = (
        sum(
            integrate.quad(law.pdf, low, high, weight=weight, wvar=t, full_output=1)[0]
            for low, high in zip(edges, edges[1:], strict=False)
        )
        for weight in ("cos", "sin")
    )
    return complex(cos, sin)


def renyi_entropy(law: Law, order: float) -> float:
    """log(integral of f ** order) / (1 - order), and Shannon's entropy at order 1."""
    law = single(law)
    if not 0 < order < inf:
        raise ValueError(f"order must be positive and finite, not {order!r}")
    if order == 1:
        return -law.expect(law.logpdf)
    if order * (law.tail_index + 1) <= 1:
        return inf
    for end, inward in zip(law.support, (1, -1), strict=True):
        if np.isfinite(end) and law.pdf(end) == inf:
            steps = inward * (1e-9 * abs(end) or 1e-200) * np.array([1, 1e-3])
            if (
                order * np.diff(law.logpdf(end + steps))[0] / np.log(1e3) >= 1 - 1e-9
            ):  # the pole is too strong
                return -inf
    return float(
        np.log(_over_hazards(law, lambda x, h: np.exp((order - 1) * law.logpdf(x) - h), 1e5)) / (1 - order)
    )


def _over_hazards(law: Law, function: Callable[[Array, Array], Array], top: float) -> float:
    """The integral of function(x, h) over the cumulative hazard h, from 0 to ``top``."""
    edges = np.unique(np.minimum([0, *_LEVELS, *10.0 ** np.arange(3, 9)], top))
    with np.errstate(all="ignore"):
        pieces = integrate.tanhsinh(
            lambda h: function(law.inverse_cumulative_hazard(h), h),
            edges[:-1],
            edges[1:],
            rtol=1e-11,
            atol=1e-300,
            maxlevel=7,
        )
    return float(np.nansum(pieces.integral))
