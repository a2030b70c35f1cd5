"""The log-likelihood of a model on a batch of replications."""

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import permutations
from typing import Any

import numpy as np

from relbook.arguments import Array, require
from relbook.distributions import Family
from relbook.inference.coordinates import to_natural, to_working
from relbook.inference.model import Model
from relbook.inference.terms import Term, derivative_indices, kernel, terms_of
from relbook.samples.sample import Sample

_BLOCK = 2**14  # values evaluated at once, so that temporaries stay in the cache


class SampleSummary:
    """Averages of each replication's times, from which a family proposes starting values."""

    def __init__(self, sample: Sample) -> None:
        self._times = np.abs(sample.times)
        weight = sample.count * (self._times > 0)
        self._weight = weight / np.maximum(weight.sum(axis=1, keepdims=True), 1)
        self._times[self._times == 0] = 1.0

    def mean(self, function: Callable[[Array], Array] | None = None) -> Array:
        return (self._weight * (function(self._times) if function else self._times)).sum(axis=1)

    @cached_property
    def smallest(self) -> Array:
        return np.where(self._weight > 0, self._times, self._times.max()).min(axis=1)

    @cached_property
    def log_mean(self) -> Array:
        return self.mean(np.log)

    @cached_property
    def log_sd(self) -> Array:
        return np.sqrt(self.mean(lambda x: (np.log(x) - self.log_mean[:, None]) ** 2) + 1e-12)


class Likelihood:
    """Evaluates any chosen ``rows`` of the batch, each at its own point ``u`` in working coordinates."""

    def __init__(self, model: Model, samples: Mapping[str, Sample]) -> None:
        self.model, self.samples = model, samples
        self.free = {name: model.parameters[name] for name in model.free}
        self.summaries = {label: SampleSummary(samples[label]) for label in model.families}
        self.typical_time = np.mean([summary.mean() for summary in self.summaries.values()], axis=0)
        self._thresholds = {name: self._first_failure(name) for name in model.thresholds}
        self._terms: list[tuple[str, Term]] = []
        for label, family in model.families.items():
            sample, start = samples[label], -np.inf if family.is_signed() else 0.0
            possible = (sample.upper > start) & ((sample.lower >= start) | np.isinf(sample.lower))
            rule = f"positive for {family.__name__}"
            for name in model.names(label).values():
                if model.parameters[name].threshold and name in model.fixed:
                    possible &= sample.upper >= model.fixed[name]
                    rule = f"at least {name} = {model.fixed[name]:g}"
            only = 0 if len(possible) == 1 else slice(None)
            require(f"{label} times".strip(), sample.times[only], possible[only], rule)
            self._terms += [(label, term) for term in terms_of(sample, start)]

    def _first_failure(self, name: str) -> Array:
        samples = [self.samples[k] for k in self.model.families if name in self.model.names(k).values()]
        if not all(sample.is_right_censored for sample in samples):
            raise ValueError(f"{name} must be fixed unless the sample is complete or right-censored")
        return np.min(
            [np.where(sample.count > 0, sample.upper, np.inf).min(axis=1) for sample in samples], axis=0
        )

    @property
    def replications(self) -> int:
        return len(self.typical_time)

    def transform(self, u: Array, rows: Array) -> list[tuple[Array, Any, Any]]:
        """Each free parameter's value at ``u``, with its two derivatives in its coordinate."""
        return [to_natural(p, u[..., i], self.typical_time[rows]) for i, p in enumerate(self.free.values())]

    def values(self, u: Array, rows: Array) -> dict[str, Any]:
        """All parameters at ``u``, the fixed ones too."""
        free = {name: found[0] for name, found in zip(self.free, self.transform(u, rows), strict=True)}
        return {**self.model.fixed, **{name: first[rows] for name, first in self._thresholds.items()}, **free}

    def laws(self, u: Array, rows: Array) -> tuple[Family, ...]:
        return self.model.laws(self.values(u, rows))

    def coordinates(self, name: str, value: Any) -> Array:
        """One parameter's working coordinate in every replication."""
        return to_working(self.free[name], value, self.typical_time)

    def __call__(self, u: Array, rows: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood, with its gradient and Hessian in working coordinates."""
        with np.errstate(all="ignore"):
            value, gradient, hessian = self.derivatives(u, rows, order=2)
            for i, (_, slope, bend) in enumerate(self.transform(u, rows)):
                hessian[:, i, :] *= slope[:, None]
                hessian[:, :, i] *= slope[:, None]
                hessian[:, i, i] += gradient[:, i] * bend
                gradient[:, i] *= slope
        return value, gradient, hessian

    def derivatives(self, u: Array, rows: Array, order: int) -> list[Array]:
        """The log-likelihood and its derivatives up to ``order``, in the parameters themselves."""
        values, free = self.values(u, rows), list(self.free)
        tensors = [np.zeros((len(rows), *[len(free)] * r)) for r in range(order + 1)]
        for label, term in self._terms:
            names = self.model.names(label)
            own = tuple(name for name in names if names[name] in free)
            positions = [free.index(names[name]) for name in own]
            indices = derivative_indices(len(own), order)
            function = kernel(self.model.families[label], term.kind, own, order)
            params = [np.broadcast_to(values[full], rows.shape) for full in names.values()]
            for index, total in zip(indices, _sums(function, len(indices), term, params, rows), strict=True):
                for cell in set(permutations(positions[i] for i in index)):
                    tensors[len(index)].T[cell] += total
        return tensors


def _sums(
    function: Callable[..., list[Array]], outputs: int, term: Term, params: list[Array], rows: Array
) -> Array:
    sums = np.empty((outputs, len(rows)))
    step = max(1, _BLOCK // len(term.weight))
    for first in range(0, len(rows), step):
        block = slice(first, first + step)
        weight, *times = (column.take(rows[block], axis=1) for column in (term.weight, *term.times))
        padding = None if weight.all() else weight == 0
        with np.errstate(all="ignore"):
            for i, output in enumerate(function(*times, *(p[block] for p in params))):
                kept = (
                    np.broadcast_to(output, weight.shape) if padding is None else np.where(padding, 0, output)
                )
                sums[i, block] = np.einsum("ij,ij->j", weight, kept)
    return sums
