"""Which family each sample follows, and which parameters are shared or fixed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import nan
from typing import Any

from relbook.distributions import Family, FamilyLike, Limit, Parameter, as_family


class FitError(ValueError):
    """The data admit no estimate, or no interval of the kind asked for."""


@dataclass(frozen=True)
class Model:
    """One family for each labelled sample.

    A shared parameter keeps its plain name. Any other takes its sample's label as a prefix, as in
    ``strength_alpha``; a lone sample has the empty label. So a parameter has an *own* name in its family,
    and a *full* name in the model.

    Attributes:
        families: Each sample's family, by label.
        shared: The parameters that have one value for all samples.
        fixed: The known values, by full name.
        running: If this model is the limit of another, where that one's parameters went to get here.
        origins: For each running parameter, its sample's label and the family that it ran to.
    """

    families: Mapping[str, type[Family]]
    shared: tuple[str, ...] = ()
    fixed: Mapping[str, float] = field(default_factory=dict)
    running: Mapping[str, Any] = field(default_factory=dict)
    origins: Mapping[str, tuple[str, type[Family]]] = field(default_factory=dict)

    @classmethod
    def checked(
        cls, chosen: Mapping[str, FamilyLike], shared: Sequence[str], fixed: Mapping[str, float] | None
    ) -> Model:
        """A model from a user's arguments. A plain name in ``fixed`` applies to every sample."""
        shared = (shared,) if isinstance(shared, str) else tuple(shared)
        families = {label: as_family(family) for label, family in chosen.items()}
        for family in families.values():
            if unknown := [name for name in shared if name not in family.parameters]:
                known = ", ".join(family.parameters)
                raise ValueError(f"shared names {unknown[0]!r}, but {family.__name__} has only {known}")
        model = cls(families, shared)
        values = {
            full: float(model.parameters[full].checked(name, value))
            for name, value in (fixed or {}).items()
            for full in model._meant_by(name)
        }
        return cls(families, shared, values)

    def _meant_by(self, name: str) -> list[str]:
        """The full names of the parameters that a user's name in ``fixed`` stands for."""
        pairs = [pair for label in self.families for pair in self.names(label).items()]
        if not (meant := [full for own, full in pairs if name in (own, full)]):
            raise ValueError(f"fixed names {name!r}, but the parameters are {', '.join(self.parameters)}")
        return meant

    def names(self, label: str) -> dict[str, str]:
        """The full name of each parameter of one sample's family, by its own name."""
        own = self.families[label].parameters
        return {name: name if name in self.shared or not label else f"{label}_{name}" for name in own}

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Every parameter, by full name."""
        return {
            full: family.parameters[own]
            for label, family in self.families.items()
            for own, full in self.names(label).items()
        }

    @property
    def free(self) -> list[str]:
        """The parameters that a search moves."""
        return [name for name in self.parameters if name not in self.fixed and name not in self.thresholds]

    @property
    def thresholds(self) -> list[str]:
        """The unknown starts of supports. The likelihood rises with each until it meets the first failure."""
        return [name for name, p in self._unknown.items() if p.threshold and not p.searched]

    @property
    def _unknown(self) -> dict[str, Parameter]:
        return {name: parameter for name, parameter in self.parameters.items() if name not in self.fixed}

    @property
    def has_moving_support(self) -> bool:
        """Whether an end of some distribution's support is estimated."""
        return any(parameter.threshold or parameter.endpoint for parameter in self._unknown.values())

    @property
    def needs_exact_times(self) -> bool:
        """Whether an end of some support is tied to the first failure or to the last time."""
        return bool(self.thresholds) or any(parameter.endpoint for parameter in self._unknown.values())

    @property
    def irregularities(self) -> list[str]:
        """Each way in which the likelihood is unbounded or has corners, so that only some maxima count."""
        found = [parameter.irregular for parameter in self._unknown.values()]
        found += [
            f"the likelihood is unbounded: {f.unbounded}" for f in self.families.values() if f.unbounded
        ]
        return list(dict.fromkeys(filter(None, found)))

    @property
    def has_known_baseline(self) -> bool:
        """Whether each family's exponent is free, and nothing else is."""
        exponents = [f.exponent and self.names(label)[f.exponent[1]] for label, f in self.families.items()]
        return self.free == exponents and not self.thresholds

    def own_values(self, label: str, values: Mapping[str, Any]) -> dict[str, Any]:
        """One sample's part of the model's ``values``, under its family's own names."""
        return {own: values[full] for own, full in self.names(label).items()}

    def own_fixed(self, label: str) -> dict[str, float]:
        """One sample's known values, under its family's own names."""
        return {own: self.fixed[full] for own, full in self.names(label).items() if full in self.fixed}

    def laws(self, values: Mapping[str, Any]) -> tuple[Family, ...]:
        """One distribution, or batch of distributions, for each sample."""
        return tuple(
            family.unchecked(self.own_values(label, values)) for label, family in self.families.items()
        )

    def original_values(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """``values``, and where each parameter went that ran to this limit."""
        laws = dict(zip(self.families, self.laws(values), strict=True))
        ends = dict(self.running)
        for name, end in self.running.items():
            if callable(end):  # a formula in the limit's parameters means nothing once those have run too
                label, family = self.origins[name]
                ends[name] = end(laws[label]) if self.families[label] is family else nan
        return {**values, **ends}

    def alone(self, label: str) -> Model:
        """The model of one sample by itself."""
        names = self.names(label).values()
        fixed = {name: value for name, value in self.fixed.items() if name in names}
        return Model({label: self.families[label]}, self.shared, fixed)

    def limits(self) -> Iterator[Model]:
        """The models reached when one or more of the families run to a limit."""
        seen = []
        for choice in product(*[(None, *family.limits) for family in self.families.values()]):
            if any(choice) and (nearest := self._limit(dict(zip(self.families, choice, strict=True)))):
                for model in (nearest, *nearest.limits()):
                    if (key := (model.families, model.shared)) not in seen:
                        seen.append(key)
                        yield model

    def _limit(self, choice: Mapping[str, Limit | None]) -> Model | None:
        """The model in which each sample takes its chosen limit, or None if the constraints forbid that."""
        families, running, origins = dict(self.families), {}, {}
        for label, limit in choice.items():
            if limit:
                families[label] = limit.family
                for own, end in limit.running.items():
                    full = self.names(label)[own]
                    running[full], origins[full] = end, (label, limit.family)
        first, *others = choice.values()
        together = all(other == first for other in others)
        # A fixed parameter cannot run, and a shared one can only if it takes every sample with it.
        if running.keys() & self.fixed.keys() or (running.keys() & set(self.shared) and not together):
            return None
        shared = [name for name in self.shared if name not in running]
        if first and others and running.keys() <= set(self.shared):
            # Only shared parameters ran, so whatever replaces them is shared too.
            old = next(iter(self.families.values())).parameters
            shared += [name for name in first.family.parameters if name not in old or name in running]
        return Model(
            families, tuple(shared), self.fixed, {**running, **self.running}, {**origins, **self.origins}
        )
