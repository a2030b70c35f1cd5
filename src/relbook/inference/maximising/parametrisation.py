"""The map between a model's parameters and the working coordinates ``u`` in which it is searched."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.distributions.family import unit_power
from relbook.inference.maximising.coordinates import to_natural, to_working
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.summary import SampleSummary
from relbook.samples.sample import Sample

Transformed = list[tuple[Array, Any, Any]]


class Parametrisation:
    """One coordinate for each free parameter, ranging over the whole line and free of the data's unit.

    Each replication measures its parameters against its own times, so every method takes the ``rows``
    of the batch that the points ``u`` belong to. Some kinds of parameter depend on the data further:

    - A threshold has no coordinate. The likelihood rises with it, so it is put at the first failure.
    - A threshold that is searched for is measured as a fraction of the first failure time.
    - An endpoint's coordinate measures how far it lies beyond the last time.
    - A parameter whose unit is a formula, such as the lam of exp(-lam x ** alpha), is *scaled*: measured
      against the typical time to that power. That removes most of its correlation with alpha, but alpha's
      coordinate then moves both. With ``scaled=False`` each coordinate moves one parameter.

    Attributes:
        free: The free parameters by name, in the order of the coordinates.
        summaries: Averages of each sample, by label.
        typical_time: The mean time of each replication.
    """

    def __init__(self, model: Model, samples: Mapping[str, Sample], scaled: bool = True) -> None:
        self.model, self.samples = model, samples
        self.free = {name: model.parameters[name] for name in model.free}
        self.typical_time = np.mean([summary.mean() for summary in self.summaries.values()], axis=0)
        self._thresholds = {name: self._extreme_time(name) for name in model.thresholds}
        self._last_times = {name: self._extreme_time(name) for name, p in self.free.items() if p.endpoint}
        self._first_times = {name: self._extreme_time(name) for name, p in self.free.items() if p.searched}
        self.free |= {name: replace(self.free[name], high=1) for name in self._first_times}
        varying = {k for k, p in self.free.items() if scaled and isinstance(p.unit, str)} - set(model.shared)
        self._scaled = {
            label: tuple(own for own, full in model.names(label).items() if full in varying)
            for label in model.families
        }

    @cached_property
    def summaries(self) -> dict[str, SampleSummary]:
        samples = {label: self.samples[label] for label in self.model.families}
        return {label: SampleSummary(each.times, each.count, each.event) for label, each in samples.items()}

    @property
    def replications(self) -> int:
        return len(self.typical_time)

    @property
    def is_scaled(self) -> bool:
        return any(self._scaled.values())

    def transform(self, u: Array, rows: Array) -> Transformed:
        """Each free parameter's value at ``u``, with its two derivatives in its coordinate."""
        time = self.typical_time[rows]
        found = {name: to_natural(p, u[..., i], time) for i, (name, p) in enumerate(self.free.items())}
        for name, last in self._last_times.items():
            found[name] = (found[name][0] + last[rows], *found[name][1:])
        for name, first in self._first_times.items():
            value, slope, bend = (first[rows] * part for part in found[name])
            found[name] = value, slope, bend
        return list(found.values())

    def values(self, u: Array, rows: Array) -> dict[str, Any]:
        """All parameters at ``u``, the fixed ones too."""
        values = self._scaled_values(self.transform(u, rows), rows)
        for label in self.model.families:
            names = self.model.names(label)
            own_values = self.model.own_values(label, values)
            for own, unit in self._units(label, own_values, self.typical_time[rows]).items():
                values[names[own]] = own_values[own] * unit
        return values

    def laws(self, u: Array, rows: Array) -> tuple[Family, ...]:
        """Each sample's batch of distributions at ``u``."""
        return self.model.laws(self.values(u, rows))

    def coordinates(self, label: str, own_values: Mapping[str, Any]) -> dict[str, Array]:
        """The working coordinates, in every replication, of one sample's free parameters."""
        units, found = self._units(label, own_values, self.typical_time), {}
        for own, full in self.model.names(label).items():
            if full in self.free:
                value = own_values[own] / units.get(own, 1) / self._first_times.get(full, 1)
                if full in self._last_times:
                    value = np.abs(value - self._last_times[full])
                found[full] = to_working(self.free[full], value, self.typical_time)
        return found

    def point(self, values: Mapping[str, Any]) -> Array:
        """The ``u`` of every replication at which the parameters have these values."""
        found: dict[str, Array] = {}
        for label in self.model.families:
            found |= self.coordinates(label, self.model.own_values(label, values))
        return np.stack([found[name] for name in self.free], axis=-1)

    def _scaled_values(self, transformed: Transformed, rows: Array) -> dict[str, Any]:
        """All parameters, with the scaled ones still in units of the typical time."""
        free = {name: found[0] for name, found in zip(self.free, transformed, strict=True)}
        return {**self.model.fixed, **{name: first[rows] for name, first in self._thresholds.items()}, **free}

    def _units(self, label: str, own_values: Mapping[str, Any], time: Array) -> dict[str, Array]:
        """What each scaled parameter of one sample is measured against."""
        family = self.model.families[label]
        arguments = [own_values.get(own, np.nan) for own in family.parameters]
        return {own: time ** unit_power(family, own)(*arguments) for own in self._scaled[label]}

    def _extreme_time(self, name: str) -> Array:
        """The first failure if ``name`` starts a support, and the last time if it ends one."""
        samples = [self.samples[k] for k in self.model.families if name in self.model.names(k).values()]
        parameter = self.model.parameters[name]
        if not (parameter.searched or all(sample.is_right_censored for sample in samples)):
            raise ValueError(f"{name} must be fixed unless the sample is complete or right-censored")
        if parameter.endpoint:
            return np.max([np.where(s.count > 0, s.lower, 0).max(axis=1) for s in samples], axis=0)
        return np.min([np.where(s.count > 0, s.upper, np.inf).min(axis=1) for s in samples], axis=0)
