"""The model of one sample, or of several independent ones, each from a family of its own."""

import copy
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Law
from relbook.distributions.primitives import Primitive
from relbook.inference.fitted import FittedModel
from relbook.inference.intervals.estimands import Estimand, NamedParameter
from relbook.inference.intervals.profile import ProfileLikelihood, profile_of
from relbook.inference.location_scale.plain import DirectFit
from relbook.inference.maximising.fitting import maximise, maximise_one
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.objective import Maximum, Parameters
from relbook.inference.maximising.results import BatchFit
from relbook.inference.maximising.search import peaks
from relbook.inference.maximising.starts import declared_starts
from relbook.inference.models.regression.location_scale import LocationScaleModel, best_surrogate
from relbook.samples.coarsening import with_survivors_pooled
from relbook.samples.sample import Sample

_FEW_AGES = 20


class IndependentSamples(FittedModel):
    """A plain fit, or a strength and a stress.

    Attributes:
        labels: The samples that this view describes.
        prefixed: Whether it names their parameters as the whole model does, and not as their families do.
    """

    def __init__(self, batch: BatchFit) -> None:
        super().__init__(batch)
        self.labels, self.prefixed = tuple(batch.model.families), True

    def only(self, labels: Sequence[str], prefixed: bool = True) -> Self:
        """The view of some of the samples."""
        view = copy.copy(self)
        view.labels, view.prefixed = tuple(labels), prefixed
        return view

    @property
    def whole(self) -> Self:
        return self.only(list(self.batch.model.families))

    def laws(self, parameters: Parameters) -> tuple[Law, ...]:
        laws = self._own_laws(parameters)
        return tuple(laws[label] for label in self.labels)

    def _own_laws(self, parameters: Parameters) -> dict[str, Law]:
        return dict(zip(parameters.model.families, parameters.laws, strict=True))

    def law(self, parameters: Parameters) -> Law:
        return self._only_one(self.laws(parameters))

    @property
    def sample(self) -> Sample:
        return self.observed[self._only_one(self.labels)]

    def _only_one(self, items: Sequence[Any]) -> Any:
        if len(items) > 1:
            raise TypeError(
                f"this fit has a distribution for each of {' and '.join(self.labels)}. Pass one of them, as "
                f'fit.part("{self.labels[0]}"), or give function_interval a function of both'
            )
        return items[0]

    @property
    def _names(self) -> dict[str, tuple[str, str, str]]:
        """For each reported name: its sample's label, its family's own name for it, and its full name."""
        return {
            full if self.prefixed else own: (label, own, full)
            for label in self.labels
            for own, full in self.batch.model.names(label).items()
        }

    def named(self, parameters: Parameters) -> dict[str, Any]:
        values = parameters.named
        return {name: values.get(full, np.nan) for name, (_, _, full) in self._names.items()}

    @property
    def free(self) -> list[str]:
        free = self.batch.model.free
        return [name for name, (_, _, full) in self._names.items() if full in free]

    def estimand(self, name: str) -> Estimand:
        return NamedParameter(name, self.batch.model.parameters[self._names[name][2]])

    def starts(self) -> list[Array]:
        return list(declared_starts(self.batch.branches[0].likelihood, thorough=False)[:, 0])

    def _lower_maxima(self, best: Maximum) -> list[Maximum]:
        likelihood: Any = best.likelihood
        if self.is_separable and all(family.unimodal for family in likelihood.model.families.values()):
            return []
        u = peaks(likelihood, -np.inf, known=best.loglik)
        heights = likelihood(u, np.zeros(len(u), dtype=int))[0]
        return [Maximum(likelihood, *each) for each in zip(u, heights, strict=True)]

    def _laws_to_draw(self, parameters: Parameters) -> Mapping[str, Law]:
        return self._own_laws(parameters)

    def _refit(
        self,
        samples: Mapping[str, Sample],
        strata: Mapping[str, Array],
        truth: Parameters,
        generator: np.random.Generator,
    ) -> BatchFit:
        return maximise(self.batch.model, samples)

    @property
    def refits_quickly(self) -> bool:
        """An incomplete gamma or beta function is slow with over two parameters, or many survivors' ages."""
        formulas = (family.symbolic()[2].logsf for family in self.batch.model.families.values())
        names = (str(call.func) for logsf in formulas for call in logsf.atoms(Primitive))
        if not any(name.startswith(("log_gamma", "log_beta")) for name in names):
            return True
        ages = sum(np.unique(sample.lower[~sample.event]).size for sample in self.observed.values())
        return self.dimension <= 2 * len(self.batch.model.families) and ages <= _FEW_AGES

    @property
    def is_separable(self) -> bool:
        """Whether the likelihood is a product with a factor for each label."""
        return not self.batch.model.shared

    def quick_profile(self, estimand: Estimand) -> ProfileLikelihood | None:
        """An estimand of one sample needs only that sample's factor, which may have the concave fast path."""
        if len(self.batch.model.families) == 1:
            return self._concave.quick_profile(estimand) if self._concave else None
        if self.is_separable and isinstance(estimand, NamedParameter):
            label, own, _ = self._names[estimand.name]
            return profile_of(self.alone(label), replace(estimand, name=own))
        if self.is_separable and len(self.labels) == 1 and estimand.is_cheap:
            return profile_of(self.alone(self.labels[0]), estimand)
        return None

    def alone(self, label: str) -> "IndependentSamples":
        """The fit of one factor of a separable likelihood."""
        model = self.batch.model
        own, sample = (
            Model({"": model.families[label]}, (), model.own_fixed(label)),
            self.batch.samples[label][0],
        )
        return self.batch.kept(("alone", label), lambda: IndependentSamples(maximise_one(own, {"": sample})))

    @property
    def condensed(self) -> FittedModel:
        return self._pooled or self

    @cached_property
    def _pooled(self) -> FittedModel | None:
        """Views are copies and inherit what is cached, so nothing cached may depend on the view."""
        if (
            len(self.batch.model.families) == 1
            and (pooled := with_survivors_pooled(self.sample)) is not self.sample
        ):
            with suppress(FitError):
                return IndependentSamples(maximise_one(self.batch.model, {"": pooled}))
        return None

    @cached_property
    def _concave(self) -> LocationScaleModel | None:
        return LocationScaleModel.of_plain_fit(self.batch) if isinstance(self.batch, DirectFit) else None

    @cached_property
    def surrogate(self) -> FittedModel | None:
        model = self.batch.model
        if len(model.families) > 1 or model.fixed or self.dimension != 2:
            return None
        ones = np.ones((self.sample.lower.size, 1))
        return (found := best_surrogate(self.sample, ones, {})) and found.at(ones[0])
