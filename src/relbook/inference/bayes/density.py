"""The posterior density, in coordinates that range over the whole line."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from scipy.special import expit, logit

from relbook.arguments import Array
from relbook.distributions import Family, Parameter
from relbook.inference.bayes.priors import PriorLike, from_slopes, marginals
from relbook.inference.fitted import model_of
from relbook.inference.maximising.objective import Parameters
from relbook.inference.maximising.parametrisation import Parametrisation

REACH = 700  # the exponential of a larger coordinate is no longer a float


@dataclass(frozen=True)
class Range:
    """The values open to a parameter, and their coordinate: a logit, a log, or on the whole line an arcsinh.

    The optimiser's coordinates are unsuitable: they are not one-to-one at a boundary, and omit a threshold.
    """

    low: float
    high: float
    size: float

    def value(self, z: Array) -> tuple[Array, Array]:
        """The parameter at coordinate ``z``, and its derivative there."""
        if self.low > -inf and self.high < inf:
            width = self.high - self.low
            return self.low + width * expit(z), width * expit(z) * expit(-z)
        if self.low > -inf:
            return self.low + self.size * np.exp(z), self.size * np.exp(z)
        if self.high < inf:
            return self.high - self.size * np.exp(-z), self.size * np.exp(-z)
        return self.size * np.sinh(z), self.size * np.cosh(z)

    def coordinate(self, value: Array) -> Array:
        """The inverse of ``value``. A value at or past an end is moved a little inside."""
        if self.low > -inf and self.high < inf:
            return logit(np.clip((value - self.low) / (self.high - self.low), 1e-6, 1 - 1e-6))
        if self.low == -inf and self.high == inf:
            return np.arcsinh(value / self.size)
        sign, end = (1, self.low) if self.low > -inf else (-1, self.high)
        gap = sign * (value - end) / self.size
        return sign * np.log(np.where(gap > 0, gap, 0.01))


class Density(Parametrisation):
    """The likelihood times the prior times the Jacobian, for every parameter that a model estimated.

    Attributes:
        ranges: What the family, the data and the prior leave open to each of them, by its key.
        is_surely_proper: Whether the prior is proper and the likelihood is bounded.
        notes: What a reader should be told about the prior.
    """

    def __init__(self, fit: Any, prior: PriorLike) -> None:
        self.fitted = fitted = model_of(fit).whole
        super().__init__(fitted.batch.model, fitted.batch.samples)
        unknown = {name: p for name, p in self.model.parameters.items() if name not in self.model.fixed}
        unknown |= dict.fromkeys(fitted.coefficients, Parameter(low=-inf))
        if not unknown:
            raise ValueError("every parameter is fixed, so there is no posterior to draw from")
        self._prior = prior
        self._marginals, self._derived, self.notes = marginals(prior, fitted, unknown)
        estimate = fitted.estimate.named
        self._known = {key: value for key, value in estimate.items() if key not in unknown}
        self.ranges = {name: self._range(name, each, estimate[name]) for name, each in unknown.items()}
        self.is_surely_proper = not self.model.irregularities and bool(
            self._marginals and all(marginal.is_proper for marginal in self._marginals.values())
        )
        self._origin = self.position({name: np.array([estimate[name]]) for name in unknown})
        self._origin[~np.isfinite(self._origin)] = 0

    def completed(self, values: Mapping[str, Array]) -> Parameters:
        """Values of the unknown parameters, with the known ones."""
        return Parameters(self.model, {**self._known, **values})

    def log_density(self, z: Array) -> Array:
        """The log posterior at each row of ``z``, up to a constant; -inf where it cannot be evaluated."""
        likelihood = self.fitted.batch.branches[0].likelihood
        with np.errstate(all="ignore"):
            values, log_jacobian = self.parameters_at(z)
            parameters = self.completed(values)
            total = likelihood.loglik(parameters.values, np.zeros(len(z), dtype=int))
            total = total + log_jacobian + self._log_prior(values)
            for name, prior in self._derived.items():
                total += prior.logpdf(np.nan_to_num(self.fitted.named(parameters)[name]))
        usable = np.isfinite(total) & (np.abs(z) < REACH).all(axis=1) & self._is_allowed(values)
        return np.where(usable, total, -inf)

    def parameters_at(self, z: Array) -> tuple[dict[str, Array], Array]:
        """The parameters at each row of ``z``, and the log of the Jacobian."""
        found = {
            name: span.value(column) for (name, span), column in zip(self.ranges.items(), z.T, strict=True)
        }
        values = {name: value for name, (value, _) in found.items()}
        log_jacobian = np.log([slope for _, slope in found.values()]).sum(axis=0)
        for name, unit in self._scales(values).items():  # the Jacobian stays triangular
            values[name], log_jacobian = values[name] * unit, log_jacobian + np.log(unit)
        return values, log_jacobian

    def position(self, values: Mapping[str, Array]) -> Array:
        """The ``z`` at which the parameters have these values."""
        with np.errstate(all="ignore"):
            units = self._scales(values)
            return np.transpose([r.coordinate(values[k] / units.get(k, 1)) for k, r in self.ranges.items()])

    def _scales(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """The unit of each scaled parameter, unless its prior has ends that the unit would move."""
        units: dict[str, Array] = {}
        for label in self.model.families:
            own_values = self.model.own_values(label, {**self.model.fixed, **values})
            own_units = self._units(label, own_values, self.typical_time)
            units |= {self.model.names(label)[own]: unit for own, unit in own_units.items()}
        return {k: unit for k, unit in units.items() if (self.ranges[k].low, self.ranges[k].high) == (0, inf)}

    def _range(self, name: str, parameter: Parameter, estimate: float) -> Range:
        low, high = parameter.low, parameter.high
        if parameter.threshold and not self.fitted.strata:  # with covariates, no one failure bounds it
            high = float(self._extreme_time(name)[0])
        if parameter.endpoint:
            low = float(self._extreme_time(name)[0])
        if self._marginals:
            prior = self._marginals[name]
            if max(low, prior.low) >= min(high, prior.high):
                raise ValueError(
                    f"the prior gives {name} zero probability of lying between {low:g} and {high:g}"
                )
            if low == -inf and prior.low == 0:
                if estimate <= 0:
                    raise ValueError(
                        f"the prior keeps {name} positive, but its estimate is {estimate:g}; give each "
                        f"parameter its own prior, as in {{{name!r}: Normal(0, 10), ...}}"
                    )
                self.notes.append(f"The prior keeps {name} positive, though the family does not.")
            low, high = max(low, prior.low), min(high, prior.high)
        power = 0 if isinstance(parameter.unit, str) else parameter.unit
        return Range(low, high, self.fitted.coefficients.get(name, float(self.typical_time[0]) ** power))

    def _log_prior(self, values: Mapping[str, Array]) -> Any:
        if self._marginals:
            return sum(prior.logpdf(np.nan_to_num(values[name])) for name, prior in self._marginals.items())
        # A path that is straight in each parameter's own coordinate keeps the integrand smooth.
        start, _ = self.parameters_at(self._origin)

        def path(share: Array) -> dict[str, tuple[Array, Array]]:
            points = {}
            for name, span in self.ranges.items():
                first, last = span.coordinate(start[name]), span.coordinate(values[name])
                value, slope = span.value(first + share * (last - first))
                points[name] = value, slope * (last - first)
            return points

        return from_slopes(self._prior, path)  # type: ignore[arg-type]

    def _is_allowed(self, values: Mapping[str, Array]) -> Array:
        """Whether the families accept each point's values together."""
        allowed = np.ones(len(next(iter(values.values()))), dtype=bool)
        for law in self.model.laws({**self.model.fixed, **values}):
            if not _is_valid(law):
                allowed &= [_is_valid(law.take(row)) for row in np.arange(len(allowed))[:, None]]
        return allowed


def _is_valid(law: Family) -> bool:
    try:
        law.validate()
    except ValueError:
        return False
    return True
