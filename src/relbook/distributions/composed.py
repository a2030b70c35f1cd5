"""Families made from families: ``defective``, ``mixture`` and ``shifted``."""

import copyreg
import re
from abc import ABCMeta
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from math import inf, nan
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np
import sympy as sp

from relbook.arguments import Array
from relbook.distributions.family import Family, Start, Summary
from relbook.distributions.formulas import Formulas, defective, delayed, mixed
from relbook.distributions.parameters import Limit, Parameter

SPIKE = "the likelihood can rise without bound as one component narrows onto a single failure time"
_POLE = "the likelihood can rise without bound as the threshold runs to the first failure"


class _MadeAtRunTime(ABCMeta):
    """The type of the composed families. No module holds one, so it is pickled as the call that made it."""


copyreg.pickle(_MadeAtRunTime, lambda family: vars(family).get("_recipe", family.__qualname__))


class Composed(Family, metaclass=_MadeAtRunTime):
    """A family that is built from other families, which are called its parts."""

    made_of: ClassVar[tuple[tuple[type[Family], str], ...]]  # each part, and the suffix on its parameters

    @property
    def parts(self) -> list[Family]:
        """The component distributions."""
        return [
            part.unchecked({name: self.params[name + suffix] for name in part.parameters})
            for part, suffix in self.made_of
        ]

    @property
    def support(self) -> tuple[Any, Any]:
        return self.parts[0].support

    @property
    def corners(self) -> list[float]:
        return [corner for part in self.parts for corner in part.corners]

    def validate(self) -> None:
        for part in self.parts:
            part.validate()

    @classmethod
    def _part_formulas(cls, x: sp.Expr, symbols: dict[str, sp.Expr]) -> Iterator[Formulas]:
        for part, suffix in cls.made_of:
            own_x, own_symbols, own = part.symbolic()
            yield own.replaced(
                {own_x: x} | {old: symbols[name + suffix] for name, old in own_symbols.items()}
            )


class Defective(Composed):
    """A defective distribution: a fraction ``share`` of the units can fail, and the rest never do."""

    @classmethod
    def formulas(cls, x: sp.Symbol, **symbols: sp.Expr) -> Formulas:
        return defective(next(cls._part_formulas(x, symbols)), symbols["share"])

    def validate(self) -> None:
        super().validate()
        if np.any(self.params["share"] == 0):
            raise ValueError("share must be greater than 0, or no unit ever fails")

    @property
    def tail_index(self) -> float:
        return 0.0 if self.params["share"] < 1 else self.parts[0].tail_index

    def _inverse(self, log_h: Array) -> Array:
        h, share = np.exp(log_h), self.params["share"]
        own = -np.log1p(np.maximum(np.expm1(-h) / share, -1))  # infinite from the share onwards
        return self.parts[0].inverse_cumulative_hazard(np.where(share == 1, h, own))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """Starts in which nearly all of the failures have been seen, or some, or in which all units fail."""
        ((part, _),), (failures, _) = cls.made_of, data.split(1)
        failed = failures.units / data.units
        guesses = ((failures, 0.99 * failed**0.99), (failures, 0.9 * np.sqrt(failed)), (data, 1))
        return [{**start, "share": share} for summary, share in guesses for start in part.starts(summary)]


class Shifted(Composed):
    """A distribution shifted to start at a ``threshold``, before which no unit fails."""

    @classmethod
    def formulas(cls, x: sp.Symbol, **symbols: sp.Expr) -> Formulas:
        age = x - symbols["threshold"]
        return delayed(next(cls._part_formulas(age, symbols)), age)

    @property
    def support(self) -> tuple[Any, Any]:
        return self.params["threshold"], inf

    @property
    def corners(self) -> list[float]:
        return [self.params["threshold"] + corner for corner in (0, *super().corners)]

    def _inverse(self, log_h: Array) -> Array:
        return self.params["threshold"] + self.parts[0].inverse_cumulative_hazard(np.exp(log_h))

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        ((part, _),), (failures, _) = cls.made_of, data.split(1)
        close = np.maximum(failures.smallest - 0.2 * failures.spread, 0.8 * failures.smallest)
        thresholds = [0 * close, 0.5 * close, close, 0.9 * failures.smallest + 0.1 * close]
        return [{**start, "threshold": t} for t in thresholds for start in part.starts(data.after(t))]


class TwoParts(Composed):
    """A mixture of two components. Its first parameter is the fraction of the units in the first."""

    @classmethod
    def formulas(cls, x: sp.Symbol, **symbols: sp.Expr) -> Formulas:
        first, second = cls._part_formulas(x, symbols)
        return mixed(first, second, symbols[next(iter(cls.parameters))])

    @property
    def shares(self) -> tuple[Any, Any]:
        """The fraction of the units in each component."""
        first = next(iter(self.params.values()))
        return first, 1 - first

    @property
    def tail_index(self) -> float:
        return min(part.tail_index for part in self.parts)

    @classmethod
    def has_like_parts(cls) -> bool:
        """Whether exchanging the components gives the same distribution."""
        return cls.made_of[0][0] is cls.made_of[1][0]

    @classmethod
    def starts(cls, data: Summary) -> Sequence[Start]:
        """One part takes the earliest failures, from a few to nearly all, and the other takes the rest."""
        splits = [data.split(share) for share in (0.08, 0.25, 0.5, 0.75, 0.92)]
        if not cls.has_like_parts():
            splits += [(late, early) for early, late in splits]
        (first, one), (second, two) = cls.made_of
        return [
            {next(iter(cls.parameters)): own.units / data.units}
            | {name + one: value for name, value in a.items()}
            | {name + two: value for name, value in b.items()}
            for own, other in splits
            for a in first.starts(own)[:2]
            for b in second.starts(other)[:2]
        ]


@cache
def make_defective(family: type[Family]) -> type[Family]:
    _require(family, "defective", adds="share")
    return _compose(
        Defective,
        (make_defective, (family,)),
        names=(f"Defective{family.__name__}", f"defective_{family.key}", f"Defective {_in_title(family)}"),
        parameters=_renamed(family) | {"share": Parameter(high=1, closed=True)},
        limits=_carried_limits(make_defective, family),
    )


@cache
def make_shifted(family: type[Family]) -> type[Family]:
    _require(family, "shifted", adds="threshold", from_zero=True)
    if issubclass(family, Composed):
        raise ValueError(f"shifted needs a plain family, not {family.__name__}; shift that family first")
    threshold = Parameter(
        closed=True, unit=1, threshold=True, searched=True, irregular=None if _starts_level(family) else _POLE
    )
    return _compose(
        Shifted,
        (make_shifted, (family,)),
        names=(f"Shifted{family.__name__}", f"shifted_{family.key}", f"Shifted {_in_title(family)}"),
        parameters=_renamed(family) | {"threshold": threshold},
        limits=_carried_limits(make_shifted, family),
    )


@cache
def make_mixture(first: type[Family], second: type[Family]) -> type[Family]:
    for part in (first, second):
        _require(part, "mixture", from_zero=not (first.is_signed() and second.is_signed()))
        if issubclass(part, TwoParts):
            raise ValueError(f"a mixture has two parts, so {part.__name__} cannot be one of them")
    parameters = {"share": Parameter(high=1)}
    for part, suffix in ((first, "1"), (second, "2")):
        can_narrow = len(part.parameters) > 1
        parameters |= _renamed(part, suffix, irregular=SPIKE if can_narrow else None)
    title = (
        f"Two-part {_in_title(first)}"
        if first is second
        else f"{first.title} and {_in_title(second)} mixture"
    )
    name = "".join(part.__name__ for part in dict.fromkeys((first, second)))
    return _compose(
        TwoParts,
        (make_mixture, (first, second)),
        names=(f"MixtureOf{name}", f"mixture_{first.key}_{second.key}", title),
        parameters=parameters,
        limits=[*_one_part_left(parameters, first, "1"), *_one_part_left(parameters, second, "2")],
    )


def _compose(
    kind: type[Composed],
    recipe: tuple[Callable[..., type[Family]], tuple[type[Family], ...]],
    names: tuple[str, str, str],
    parameters: dict[str, Parameter],
    limits: Sequence[Limit],
) -> type[Family]:
    """A new family, with a class name, key and title. It is not listed in ``families``."""
    (name, key, title), parts = names, recipe[1]
    attributes = {
        "__doc__": kind.__doc__,
        "__module__": __name__,
        "_recipe": recipe,
        "made_of": tuple(zip(parts, ("1", "2") if len(parts) > 1 else ("",), strict=True)),
        "title": title,
        "limits": tuple(limits),
        "unbounded": next((part.unbounded for part in parts if part.unbounded), None),
        "unit_dependent": any(part.unit_dependent for part in parts),
    }
    family: Any = _MadeAtRunTime(name, (kind,), attributes | parameters)
    family.key = key
    return family


def _require(family: type[Family], maker: str, adds: str = "", from_zero: bool = False) -> None:
    """Refuse a family that ``maker`` cannot build on."""
    low, high = family.unchecked(dict.fromkeys(family.parameters, 1.0)).support
    if adds in family.parameters:
        raise ValueError(f"{maker} adds a parameter called {adds}, but {family.__name__} has one already")
    if high < inf:
        raise ValueError(f"{maker} needs lives with no upper end, but those of {family.__name__} have one")
    if from_zero and low:
        instead = "takes negative values" if low < 0 else "has a threshold of its own"
        raise ValueError(f"{maker} needs lives that start at 0, but {family.__name__} {instead}")


def _renamed(family: type[Family], suffix: str = "", irregular: str | None = None) -> dict[str, Parameter]:
    """A part's parameters, with ``suffix`` on each name, in the formulas of their units too."""
    any_name = rf"\b({'|'.join(family.parameters)})\b"
    return {
        name + suffix: replace(
            p,
            unit=re.sub(any_name, rf"\g<1>{suffix}", p.unit) if isinstance(p.unit, str) else p.unit,
            default=None,
            irregular=p.irregular or irregular,
        )
        for name, p in family.parameters.items()
    }


def _carried_limits(make: Callable[[type[Family]], type[Family]], family: type[Family]) -> list[Limit]:
    """The part's limits, with the same done to each one that allows it."""
    limits = []
    for limit in family.limits:
        with suppress(ValueError):
            limits.append(Limit(make(limit.family), limit.running))
    return limits


def _one_part_left(parameters: dict[str, Parameter], part: type[Family], suffix: str) -> list[Limit]:
    """A mixture's limits in which the other part has no units, or has units that never fail."""
    running: dict[str, Any] = {name: nan for name in parameters if name != "share"}
    running |= {name + suffix: attrgetter(name) for name in part.parameters}
    limits = [Limit(part, running | {"share": 1 if suffix == "1" else 0})]
    with suppress(ValueError):
        other_share = {} if suffix == "1" else {"share": _other_share}
        limits.append(Limit(make_defective(part), running | other_share))
    return limits


def _other_share(law: Family) -> Array:
    return 1 - law.params["share"]


def _starts_level(family: type[Family]) -> bool:
    """Whether the density at 0 is positive and finite whatever the parameters, as the exponential's is."""
    shares = np.array([0.3, 0.9])
    values = {name: max(p.low, 0) + shares * min(p.high - p.low, 2) for name, p in family.parameters.items()}
    return bool(np.isfinite(family.unchecked(values).logpdf(0.0)).all())


def _in_title(family: type[Family]) -> str:
    """The title as it reads after another word: "lognormal", but "Weibull"."""
    first_word = re.split("[ -]", family.title)[0]
    common = "Exponential Exponentiated Gamma Generalized Inverse Log Lognormal Modified Normal Shifted Two"
    return family.title[0].lower() + family.title[1:] if first_word in common.split() else family.title
