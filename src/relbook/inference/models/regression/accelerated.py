"""The accelerated failure time model: covariates stretch one baseline distribution."""

import copy
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family, Law
from relbook.inference.fitted import FittedModel, failing_between
from relbook.inference.intervals.estimands import Estimand, NamedParameter
from relbook.inference.location_scale.forms import FORMS
from relbook.inference.maximising.entries import moved, moved_sample
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.objective import Parameters
from relbook.inference.maximising.results import BatchFit
from relbook.inference.models.regression.predictor import Predictor
from relbook.samples.sample import Sample


@dataclass(frozen=True, eq=False)
class Contrast(Estimand):
    """A weighted sum of a regression's coefficients."""

    weights: Array

    def __call__(self, fitted: Any, parameters: Parameters) -> Any:
        slopes = fitted.predictor.shift(self.weights, parameters.values)
        return slopes + self.weights[0] * _location(parameters.laws[0]) if self.weights[0] else slopes


class AcceleratedModel(FittedModel):
    """A regression, or its view ``at`` some conditions. A subclass finds the maxima.

    Attributes:
        terms: The name of each column of the ``design``.
        x: The conditions of this view as a row of the design, or None for the whole model.
    """

    likelihood: Any
    x: Array | None

    def __init__(self, batch: BatchFit, terms: list[str]) -> None:
        super().__init__(batch)
        self.likelihood, self.terms, self.x = self.maximum.likelihood, terms, None
        self.design: Array = self.likelihood.design
        self.predictor: Predictor = self.likelihood.predictor
        self.logged = self.predictor.logged

    def at(self, x: Array | None) -> Self:
        view = copy.copy(self)
        view.x = x
        return view

    @property
    def whole(self) -> Self:
        return self.at(None)

    @property
    def conditions(self) -> tuple[Array, Array]:
        """The distinct rows of the design, and which of them each entry has."""
        if self.design.shape[1] == 1:
            return self.design[:1], np.zeros(len(self.design), dtype=int)
        return self.batch.kept("conditions", lambda: np.unique(self.design, axis=0, return_inverse=True))

    @cached_property
    def strata(self) -> Mapping[str, Array]:
        return {"": self.conditions[1]} if self.design.shape[1] > 1 else {}

    def law_at(self, rows: Array, parameters: Parameters) -> Family:
        return self.predictor.moved_law(parameters.laws[0], self.predictor.shift(rows, parameters.values))

    def laws(self, parameters: Parameters) -> tuple[Law, ...]:
        if self.x is None:
            raise TypeError(
                "a regression has a distribution for each condition; pass model.at(...) to choose one"
            )
        return (self.law_at(self.x, parameters),)

    def named(self, parameters: Parameters) -> dict[str, Any]:
        own = self.batch.model.parameters
        if self.x is not None:
            values = parameters.model.original_values(self.law_at(self.x, parameters).params)
            return {name: values.get(name, np.nan) for name in own}
        values, intercept = parameters.named, Contrast(np.eye(1, len(self.terms))[0])
        return {
            name: intercept(self, parameters) if key is None else values.get(key, np.nan)
            for name, key in self._keys.items()
        }

    @cached_property
    def _keys(self) -> dict[str, str | None]:
        """The whole model's parameters: the coefficients, then those that all conditions share."""
        keys = {term: self.predictor.key(i) if i else None for i, term in enumerate(self.terms)}
        common = common_parameters(self.batch.model.families[""])
        return keys | {f"common {name}" if name in keys else name: name for name in common}

    def key_of(self, name: str) -> str | None:
        return self._keys[name]

    @property
    def free(self) -> list[str]:
        model = self.batch.model
        if self.x is not None:
            return model.free
        return [name for name, key in self._keys.items() if key in (None, *model.free, *self.coefficients)]

    def estimand(self, name: str) -> Estimand:
        if self.x is None and name in self.terms:
            return Contrast(np.equal(self.terms, name).astype(float))
        return NamedParameter(name, self.batch.model.parameters[name.removeprefix("common ")])

    @cached_property
    def coefficients(self) -> dict[str, float]:  # type: ignore[override]
        size = 1.0 if self.logged else self.estimate.values["sigma"]
        return {self.predictor.key(i): size / self.design[:, i].std() for i in self.predictor.free[1:]}

    def moved_to(self, x: Array) -> Sample:
        """The sample as the model says that it would have been at one row of the design."""
        shift = self.predictor.shift(self.design, self.estimate.values) - self.predictor.shift(
            x, self.estimate.values
        )
        return moved_sample(self.sample, shift, self.logged)

    @property
    def sample_of_law(self) -> Sample:
        return self.moved_to(self.predictor.centre if self.x is None else self.x)

    def service(self) -> tuple[Law, Array]:
        if self.x is None:
            return self.estimate.laws[0], self.sample.times
        return self.law(self.estimate), self.sample_of_law.times

    def failure_probabilities(self, parameters: Parameters, entries: Array, horizon: float) -> Array:
        """Survivors stay under their own conditions, or in a view they all run on under its conditions."""
        (baseline,), shift = parameters.laws, self.predictor.shift
        own = shift(self.design[entries], parameters.values)
        own = own.reshape(*own.shape, *[1] * (len(baseline.batch_shape) + 1 - own.ndim))
        ages = moved(self.sample.lower[entries].reshape(-1, *[1] * (own.ndim - 1)), own, self.logged)
        ahead = own if self.x is None else shift(self.x, parameters.values)
        return failing_between(baseline, ages, ages + (horizon * np.exp(-ahead) if self.logged else horizon))

    def pooled(
        self, parameters: Parameters, samples: Mapping[str, Sample], strata: Mapping[str, Array]
    ) -> list[tuple[Law, Sample]]:
        shift = self.predictor.shift(self.conditions[0], parameters.values)[strata.get("", 0)]
        return [(parameters.laws[0], moved_sample(samples[""], shift.T, self.logged))]

    def _laws_to_draw(self, parameters: Parameters) -> Mapping[str, Law]:
        return {"": self.law_at(self.conditions[0], parameters)}

    def _refit(
        self,
        samples: Mapping[str, Sample],
        strata: Mapping[str, Array],
        truth: Parameters,
        generator: np.random.Generator,
    ) -> BatchFit:
        return self.climb(samples[""], self.conditions[0][strata[""]], self.predictor, truth)

    @classmethod
    @abstractmethod
    def fit(cls, model: Model, sample: Sample, design: Array, predictor: Predictor, terms: list[str]) -> Self:
        """The maximum for one sample, or a ``FitError`` that says why there is none."""

    @abstractmethod
    def climb(self, batch: Sample, design: Array, predictor: Predictor, start: Parameters) -> BatchFit:
        """This family's regression of each row of a batch on any design, by one climb from ``start``."""


def common_parameters(family: type[Family]) -> list[str]:
    """The parameters that are the same under all conditions."""
    if form := FORMS.get(family):
        return [form.spread] if form.spread else []
    return [
        name for name, parameter in family.parameters.items() if not (parameter.unit or parameter.log_time)
    ]


def _location(law: Family) -> Any:
    """The log of a distribution's time scale: its one parameter with a unit, or else its median."""
    if form := FORMS.get(type(law)):
        return form.mu_and_sigma(law.params)[0]
    match [(name, p.unit) for name, p in law.parameters.items() if p.unit or p.log_time]:
        case [(name, 0)]:
            return law.params[name]
        case [(name, int(unit) | float(unit))]:
            return np.log(law.params[name]) / unit
    return np.log(law.ppf(0.5))
