"""Accepting a continuous distribution of ``scipy.stats`` wherever a ``Law`` is expected."""

from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from scipy.integrate import tanhsinh

from relbook.arguments import Array
from relbook.distributions.law import Law
from relbook.distributions.primitives import log1mexp


def as_law(law: Any, name: str = "law") -> Law:
    """Convert a frozen SciPy distribution, such as ``scipy.stats.norm(10, 1)``. A ``Law`` is unchanged."""
    if isinstance(law, Law):
        return law
    if not type(law).__module__.startswith("scipy.stats") or not hasattr(law, "support"):
        raise TypeError(f"{name} must be a distribution, such as Weibull(shape=2, scale=1), not {law!r}")
    if callable(law):
        raise TypeError(f"{name} must have its parameters given, as in scipy.stats.norm(10, 1)")
    if any("discrete" in kind.__name__.lower() for kind in type(law).__mro__):
        raise TypeError(f"{name} must be a continuous distribution, not a discrete one")
    if np.ndim(law.support()[0]):
        raise ValueError(f"{name} must be a single SciPy distribution, not one with arrays of parameters")
    if np.isnan(law.support()[0]):
        raise ValueError(f"{name} has parameters that SciPy does not allow: {SciPyLaw(law)}")
    return SciPyLaw(law)


def single(law: Any, positive: bool = False) -> Law:
    """As ``as_law``, but it refuses a batch and, if asked, a distribution with negative values."""
    law = as_law(law)
    if law.batch_shape:
        raise ValueError(f"law must be a single distribution, not a batch of shape {law.batch_shape}")
    if positive and law.support[0] < 0:
        raise ValueError(f"law must describe a lifetime, but {law} takes negative values")
    return law


class SciPyLaw(Law):
    """A SciPy distribution. Where its tail probability underflows or cancels, the density is integrated."""

    def __init__(self, frozen: Any) -> None:
        self.frozen = frozen
        is_classic = hasattr(frozen, "dist")  # the newer classes, such as Normal, use other names
        self._sf = frozen.sf if is_classic else frozen.ccdf
        self._ppf, self._isf = (frozen.ppf, frozen.isf) if is_classic else (frozen.icdf, frozen.iccdf)
        self._support = tuple(map(float, frozen.support()))

    @property
    def support(self) -> tuple[Any, Any]:
        return self._support[0], self._support[1]

    @property
    def tail_index(self) -> float:
        far = np.array([1e20, 1e30, 1e40]) * max(abs(float(self._isf(0.25))), 1e-200)
        with np.errstate(all="ignore"):
            near_slope, far_slope = -np.diff(self.logpdf(far)) / np.log(1e10) - 1
        return float(f"{far_slope:.11g}") if far_slope < 1.01 * near_slope else inf

    def _logpdf(self, x: Array) -> Array:
        return self.frozen.logpdf(x)

    def _logcdf(self, x: Array) -> Array:
        logs, is_lower = self._smaller_tail(x)
        return np.where(is_lower, logs, log1mexp.numeric(logs))

    def _logsf(self, x: Array) -> Array:
        logs, is_lower = self._smaller_tail(x)
        return np.where(is_lower, log1mexp.numeric(logs), logs)

    def _smaller_tail(self, x: Array) -> tuple[Array, Array]:
        """The log of the smaller tail at ``x``, and whether that is the lower one."""
        lower, upper = self.frozen.cdf(x), self._sf(x)
        logs = np.array(np.log(np.minimum(lower, upper)))
        inside = (x > self.support[0]) & (x < self.support[1])
        for tail, floor, end in zip((lower, upper), self._floors, self.support, strict=True):
            if (lost := inside & (tail < floor)).any():
                logs[lost] = self._log_area(x[lost], end)
        return logs, lower < upper

    @cached_property
    def _floors(self) -> list[float]:
        """For each tail, the least probability that SciPy gives in full, judged by one trial far out."""
        floors = []
        tails, quantiles = (self.frozen.cdf, self._sf), (self._ppf, self._isf)
        for tail, quantile, end in zip(tails, quantiles, self.support, strict=True):
            x = np.array([quantile(1e-13)])
            can_tell = not np.isclose(x[0], end, rtol=1e-6, atol=0)
            is_rough = can_tell and abs(np.log(tail(x)) - self._log_area(x, end))[0] > 1e-8
            floors.append(1e-4 if is_rough else 1e-290)
        return floors

    def _log_area(self, x: Array, end: float) -> Array:
        """The log of the density's integral from ``x`` to an end of the support."""
        height = self.frozen.logpdf(x)
        if np.isfinite(end):
            reach, top = end - x, 1.0
        else:  # measure distance by how fast the density falls at x
            step = np.sign(end) * 1e-6 * np.abs(x - self._ppf(0.5))
            reach, top = step / (height - self.frozen.logpdf(x + step)), inf

        def relative_density(t: Array, x: Array, reach: Array, height: Array) -> Array:
            return np.nan_to_num(np.exp(self.frozen.logpdf(x + t * reach) - height), posinf=0.0)

        area = tanhsinh(relative_density, 0, top, args=(x, reach, height), rtol=1e-12, minlevel=4, maxlevel=6)
        # So far out that rounding hides the density's fall, the area hardly differs from the height.
        return height + np.nan_to_num(np.log(np.abs(reach) * area.integral), posinf=0.0, neginf=0.0)

    def _inverse(self, log_h: Array) -> Array:
        """SciPy's quantile where it is accurate, and a numerical root elsewhere."""
        h = np.exp(log_h)
        x = np.array(np.where(h < 1, self._ppf(-np.expm1(-h)), self._isf(np.exp(-h))))
        wrong = np.isfinite(log_h) & ~(np.abs(np.log(self.cumulative_hazard(x)) - log_h) < 1e-10)
        if wrong.any():
            x[wrong] = super()._inverse(np.asarray(log_h)[wrong])
        return x

    def __repr__(self) -> str:
        if not hasattr(self.frozen, "dist"):
            return f"scipy.stats.{self.frozen}"
        given = [*map(str, self.frozen.args), *(f"{name}={v}" for name, v in self.frozen.kwds.items())]
        return f"scipy.stats.{self.frozen.dist.name}({', '.join(given)})"
