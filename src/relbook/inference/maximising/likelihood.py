"""The log-likelihood of a model on a batch of replications."""

import copy
from collections.abc import Mapping
from functools import cached_property
from itertools import permutations
from typing import Any, Self

import numpy as np

from relbook.arguments import Array, require
from relbook.distributions.compiling import derivative_indices
from relbook.inference.maximising.entries import entry_logliks, replications
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.objective import ONLY_ROW, LogLikelihood
from relbook.inference.maximising.parametrisation import Parametrisation
from relbook.inference.maximising.terms import BLOCK, Term, kernel, terms_of
from relbook.samples.sample import Sample

_MARGIN = 0.1


class Likelihood(Parametrisation, LogLikelihood):
    """The log-likelihood of independent samples, with exact derivatives.

    It is a sum of ``Term``s: the log-densities of the failures, the log-survivals of the survivors, and
    so on. A call takes many points at once. Point ``u[i]`` is scored on replication ``rows[i]``, so one call
    serves many replications, or many starts on one of them.
    """

    def __init__(self, model: Model, samples: Mapping[str, Sample], scaled: bool = True) -> None:
        super().__init__(model, samples, scaled)
        for label in model.families:
            _require_possible(model, label, samples[label])

    @cached_property
    def _terms(self) -> list[tuple[str, Term]]:
        supports = {label: _widest_support(self.model, label) for label in self.model.families}
        return [
            (label, term)
            for label, (start, end) in supports.items()
            for term in terms_of(self.samples[label], min(start, 0.0), end)
        ]

    def release(self) -> None:
        """Free the working copies of the data. They are made again if they are needed."""
        for name in ("_terms", "summaries"):
            vars(self).pop(name, None)

    def __call__(self, u: Array, rows: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood, with its gradient and Hessian in working coordinates."""
        with np.errstate(all="ignore"):
            transformed = self.transform(u, rows)
            values = self._scaled_values(transformed, rows)
            value, gradient, hessian = self._sum_terms(values, rows, 2, self._scaled)
            for i, (_, slope, bend) in enumerate(transformed):  # the chain rule
                hessian[:, i, :] *= slope[:, None]
                hessian[:, :, i] *= slope[:, None]
                hessian[:, i, i] += gradient[:, i] * bend
                gradient[:, i] *= slope
        return value, gradient, hessian

    def derivatives(self, u: Array, rows: Array, order: int) -> list[Array]:
        """The log-likelihood and its derivatives up to ``order``, in the parameters themselves."""
        return self._sum_terms(self.values(u, rows), rows, order, {})

    def loglik(self, values: Mapping[str, Any], rows: Array) -> Array:
        if not self.model.has_moving_support:
            return self._sum_terms(values, rows, 0, {})[0]
        # The compiled terms take for granted that every time lies inside the support.
        laws = zip(self.model.families, self.model.laws(values), strict=True)
        return sum(entry_logliks(law, replications(self.samples[k], rows)).sum(axis=0) for k, law in laws)

    def short_of_pole(self, u: Array) -> tuple[Self, Array]:
        """A threshold stops a little before the first failure, where the likelihood is infinite.

        The margin is a small part of the usual gap between the earliest failures, which is about how far the
        first lies from the true threshold.
        """
        poles = [name for name in self._first_times if self.model.parameters[name].irregular]
        if not poles:
            return self, u
        bounded, values = copy.copy(self), self.values(u[None], ONLY_ROW)
        bounded._first_times = dict(self._first_times)
        for name in poles:
            samples = [s for k, s in self.samples.items() if name in self.model.names(k).values()]
            earliest = np.unique(np.concatenate([s.upper[s.event & (s.count > 0)] for s in samples]))[:4]
            margin = _MARGIN * np.ptp(earliest) / max(len(earliest) - 1, 1)
            bounded._first_times[name] = np.maximum(earliest[0] - margin, (earliest[0] + values[name]) / 2)
        return bounded, bounded.point(values)[0]

    def thinned(self, most: int) -> Self:
        if max(sample.lower.size for sample in self.samples.values()) <= 3 * most:
            return self
        from relbook.inference.maximising.search import thinned

        thin = type(self)(self.model, {k: thinned(s[0], most)[None] for k, s in self.samples.items()})
        thin.typical_time = self.typical_time
        return thin

    def heights(self, u: Array) -> Array:
        """The log-likelihood at ``u`` of shape (points, replications, parameters).

        Whatever depends only on the times and the fixed parameters is computed once for many points.
        """
        rows, total = np.arange(self.replications), np.zeros(u.shape[:2])
        for label, term in self._terms:
            function = kernel(self.model.families[label], term.kind, (), 0, ())
            weight = 1.0 if term.weight is None else term.weight
            step = max(1, 16 * BLOCK // term.times[0].size)
            for first in range(0, len(u), step):
                values = self.values(u[first : first + step, None], rows)
                (logs,) = function(*term.times, *self.model.own_values(label, values).values())
                total[first : first + step] += np.where(weight == 0, 0, weight * logs).sum(axis=-2)
        return total

    def _sum_terms(
        self, values: Mapping[str, Any], rows: Array, order: int, scaled: Mapping[str, tuple[str, ...]]
    ) -> list[Array]:
        """The value, gradient, Hessian and so on up to ``order``, each with the points on its first axis."""
        free = list(self.free)
        totals = [np.zeros((*[len(free)] * r, len(rows))) for r in range(order + 1)]
        for label, term in self._terms:
            names = self.model.names(label)
            own_free = tuple(own for own, full in names.items() if full in free)
            function = kernel(self.model.families[label], term.kind, own_free, order, scaled.get(label, ()))
            params = [
                values[full] if np.ndim(values[full]) else np.full(rows.shape, values[full])
                for full in names.values()
            ]
            if scaled.get(label):
                params.append(np.log(self.typical_time[rows]))
            # The kernel gives each distinct partial derivative once; it fills every symmetric cell.
            indices = derivative_indices(len(own_free), order)
            positions = [free.index(names[own]) for own in own_free]
            for index, total in zip(indices, term.sums(function, len(indices), params, rows), strict=True):
                for cell in set(permutations(positions[i] for i in index)):
                    totals[len(index)][cell] += total
        return [total.T for total in totals]


def _widest_support(model: Model, label: str) -> tuple[float, float]:
    family, names = model.families[label], model.names(label)
    widest = {own: np.inf if p.endpoint else 0.0 for own, p in family.parameters.items()}
    return family.unchecked({k: model.fixed.get(names[k], v) for k, v in widest.items()}).support


def _require_possible(model: Model, label: str, sample: Sample) -> None:
    """Refuse a sample with a time that no distribution of the model could give."""
    family, (start, end) = model.families[label], _widest_support(model, label)

    def insist(possible: Array, rule: str) -> None:
        only = 0 if len(possible) == 1 else slice(None)  # a single sample's error names no replication
        if not possible.all():
            require(f"{label} times".strip(), sample.times[only], possible[only], rule)

    if start > 0:
        named = "".join(f"{own} = " for own, p in family.parameters.items() if p.threshold)
        insist(sample.upper >= start, f"at least {named}{start:g}")
    else:
        above = (sample.upper > start) & ((sample.lower >= start) | np.isinf(sample.lower))
        insist(above, f"positive for {family.__name__}")
    insist(sample.lower <= end, f"at most {end:g} for {family.__name__}")
