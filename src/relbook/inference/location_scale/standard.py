"""The standard distributions of Z, as log-probabilities with their first two derivatives in z."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from scipy import special

from relbook.arguments import Array

Expansion = tuple[Array, Array, Array]  # a log-probability, its slope, and minus its second derivative
_FAR = 600.0  # exp(z) is finite here, and no probability is left beyond


class Standard(ABC):
    """A distribution with a log-concave density, and no parameters."""

    deviation: float

    @abstractmethod
    def lasted(self, z: Array, failed: Any) -> Expansion:
        """The log-density where ``failed`` is 1, and the log-survival where it is 0."""

    @abstractmethod
    def ppf(self, p: Any) -> Any:
        """The quantile function."""

    def sf(self, z: Any) -> Any:
        with np.errstate(all="ignore"):
            return np.exp(self.lasted(np.clip(np.atleast_1d(z), -1e9, 1e9), 0.0)[0]).reshape(np.shape(z))

    def before(self, z: Array) -> Expansion:
        """The log-cdf, here of a symmetric distribution."""
        value, slope, curvature = self.lasted(-z, 0.0)
        return value, -slope, curvature

    def between(self, low: Array, high: Array) -> tuple[Expansion, Expansion, Array]:
        """The log-probability of an interval, expanded at each end, and minus the mixed derivative."""
        high = np.minimum(high, np.maximum(_FAR, low + _FAR / 10))
        upper_tail = low + high > 0  # the nearer tail keeps its digits
        larger = np.where(upper_tail, self.lasted(low, 0.0)[0], self.before(high)[0])
        smaller = np.where(upper_tail, self.lasted(high, 0.0)[0], self.before(low)[0])
        value = larger + np.log(-np.expm1(smaller - larger))
        ends = []
        for z, sign in ((low, -1), (high, 1)):
            log_density, score, _ = self.lasted(z, 1.0)
            slope = sign * np.exp(log_density - value)
            ends.append((value, slope, slope * (slope - score)))
        return ends[0], ends[1], ends[0][1] * ends[1][1]

    def centring(self, z: Array, count: Array, failures: Array) -> Any:
        """What to take from each row of rough residuals so that they start a climb well."""
        return 0.0


class SmallestExtreme(Standard):
    """The distribution of the logarithm of a standard exponential life."""

    deviation = np.pi / np.sqrt(6)

    def lasted(self, z: Array, failed: Any) -> Expansion:
        hazard = np.exp(z)
        return failed * z - hazard, failed - hazard, hazard

    def before(self, z: Array) -> Expansion:
        hazard = np.exp(np.minimum(z, _FAR))
        value = np.where(z < -36, z, np.log(-np.expm1(-hazard)))
        slope = np.exp(z - hazard - value)
        return value, slope, slope * (slope - 1 + hazard)

    def ppf(self, p: Any) -> Any:
        return np.log(-np.log1p(-p))

    def centring(self, z: Array, count: Array, failures: Array) -> Any:
        return np.log(np.vecdot(count, np.exp(z)) / failures)


class Logistic(Standard):
    deviation = np.pi / np.sqrt(3)

    def lasted(self, z: Array, failed: Any) -> Expansion:
        odds, power = np.exp(-np.abs(z)), 1 + failed
        larger = 1 / (1 + odds)
        smaller = odds * larger
        value = failed * z - power * (np.maximum(z, 0) + np.log1p(odds))
        return value, failed - power * np.where(z > 0, larger, smaller), power * larger * smaller

    def ppf(self, p: Any) -> Any:
        return special.logit(p)


class Gaussian(Standard):
    deviation = 1.0

    def lasted(self, z: Array, failed: Any) -> Expansion:
        value, slope, curvature = -(z * z + np.log(2 * np.pi)) / 2, -z, np.ones(z.shape)
        running = np.broadcast_to(failed == 0, z.shape)
        tail = z[running]
        hazard = np.sqrt(2 / np.pi) / special.erfcx(tail / np.sqrt(2))
        value[running], slope[running] = special.log_ndtr(-tail), -hazard
        curvature[running] = np.minimum(hazard * np.abs(hazard - tail), 1)
        return value, slope, curvature

    def ppf(self, p: Any) -> Any:
        return special.ndtri(p)
