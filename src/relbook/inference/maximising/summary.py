"""Averages of each replication's times, from which a family proposes starting values."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from relbook.arguments import Array


class SampleSummary:
    """``centre`` and ``spread`` are the mean and standard deviation. The rest use the nonzero times."""

    def __init__(self, times: Array, count: Array, event: Array) -> None:
        self._signed, self._count, self._event = times, count, event
        self._times, weight = times, count
        if not times.min(initial=1) > 0:
            self._times, weight = np.where(times == 0, 1.0, np.abs(times)), count * (np.abs(times) > 0)
        self._weight = weight / np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)

    def mean(self, function: Callable[..., Array] | None = None) -> Array:
        return self._average(function(self._times) if function else self._times)

    def split(self, share: float) -> tuple["SampleSummary", "SampleSummary"]:
        """The earliest fraction ``share`` of the failures, and all the other units."""
        order = np.argsort(self._signed, axis=1)
        times, count, event = (
            np.take_along_axis(c, order, 1) for c in (self._signed, self._count, self._event)
        )
        so_far = np.cumsum(count * event, axis=1)
        early = np.diff(np.minimum(so_far, share * so_far[:, -1:]), prepend=0)
        return SampleSummary(times, early, event), SampleSummary(times, count - early, event)

    def after(self, time: Array) -> "SampleSummary":
        """The units that outlive each replication's ``time``, with their ages counted from it."""
        ages = self._signed - time[:, None]
        return SampleSummary(ages, self._count * (ages > 0), self._event)

    @cached_property
    def units(self) -> Array:
        return self._count.sum(axis=1)

    def _average(self, values: Array) -> Array:
        return np.einsum("ij,ij->i", self._weight, values)

    @cached_property
    def smallest(self) -> Array:
        return np.where(self._weight > 0, self._times, self._times.max()).min(axis=1)

    @cached_property
    def largest(self) -> Array:
        return np.where(self._weight > 0, self._times, 0).max(axis=1)

    @cached_property
    def centre(self) -> Array:
        return (self._count * self._signed).sum(axis=1) / self.units

    @cached_property
    def spread(self) -> Array:
        return np.sqrt((self._count * (self._signed - self.centre[:, None]) ** 2).sum(axis=1) / self.units)

    @cached_property
    def _logs(self) -> Array:
        return np.log(self._times)

    @cached_property
    def log_mean(self) -> Array:
        return self._average(self._logs)

    @cached_property
    def log_sd(self) -> Array:
        return np.sqrt(self._average((self._logs - self.log_mean[:, None]) ** 2) + 1e-12)
