"""The unit of the temperature in ``arrhenius()``: from the formula, from a heading, or else Celsius."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from relbook.arguments import Array

BOLTZMANN = 8.617333262e-5  # eV per kelvin
_COLDEST_TEST = 200  # kelvin; a lower figure is more likely to be in degrees Celsius


class Unit(NamedTuple):
    name: str
    absolute_zero: float
    per_kelvin: float


UNITS = {
    "C": Unit("degrees Celsius", -273.15, 1.0),
    "K": Unit("kelvin", 0.0, 1.0),
    "F": Unit("degrees Fahrenheit", -459.67, 1.8),
    "R": Unit("degrees Rankine", 0.0, 1.8),
}
_NAME = r"celsius|centigrade|kelvins?|fahrenheit|rankine"
_DEGREES = r"(?:[°º˚]|deg(?:rees?)?|grad)[ ._]*"
UNIT = rf"(?i:(?:{_DEGREES})?(?:{_NAME}|[ckfr])|[℃℉])"
"""A pattern for any spelling of a unit."""

# A letter by itself may be a label, as in "oven F (°C)", so it counts only if nothing plainer does.
_IN_A_HEADING = (
    re.compile(rf"{_NAME}|(?:(?<![a-z])|(?<=temp)|(?=°)){_DEGREES}[ckfr](?![a-z])"),
    re.compile(r"(?<=[(\[])\s*o?[ckf]\s*(?=[)\]])"),
    re.compile(r"(?:(?<![a-z])(?<!type.)|(?<=temp)|(?<=^t))[ckf](?=[\W_]*$)"),
)


def symbol_of(spelling: str) -> str:
    """The key in ``UNITS`` of a unit, however it is spelt."""
    plain = unicodedata.normalize("NFKC", spelling).lower().strip()
    return (name[0][0] if (name := re.search(_NAME, plain)) else plain[-1]).upper()


def unit_in(heading: str) -> str | None:
    """The unit that a column's heading names, if it names just one.

    >>> [unit_in(heading) for heading in ("Temp (K)", "ovenDegF", "oven F (°C)", "peak")]
    ['K', 'F', 'C', None]
    """
    plain = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", heading))
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower()
    for pattern in _IN_A_HEADING:
        if found := set(map(symbol_of, pattern.findall(plain))):
            return found.pop() if len(found) == 1 else None
    return None


def arrhenius(temperature: Any, unit: str = "C") -> Any:
    """1 / kT, so that its coefficient is an activation energy in eV."""
    kelvin = _kelvin(temperature, unit)
    return np.where(kelvin > 0, 1 / (BOLTZMANN * kelvin), np.nan)


def _kelvin(temperature: Any, unit: str) -> Any:
    return (temperature - UNITS[unit].absolute_zero) / UNITS[unit].per_kelvin


class Temperature(NamedTuple):
    """What an ``arrhenius()`` is taken of.

    Attributes:
        name: A column's name, or arithmetic on columns.
        unit: Its key in ``UNITS``.
        source: What gave the unit: "formula", "heading", or "" if nothing did.
        headed: The units that the headings of its columns name.
    """

    name: str
    unit: str
    source: str
    headed: frozenset[str]

    @classmethod
    def of(cls, name: str, columns: Mapping[str, str], stated: set[str]) -> "Temperature":
        """Arithmetic does not take the unit of its columns, since it may be there to convert them.

        ``columns`` gives each one's name, with any unit that its file gave below the heading.
        """
        headed = frozenset(filter(None, (unit_in(unit) or unit_in(k) for k, unit in columns.items())))
        if len(stated) > 1:
            raise ValueError(f"the formula gives {name} more than one unit: {' and '.join(sorted(stated))}")
        if stated:
            return cls(name, min(stated), "formula", headed)
        if headed and list(columns) == [name]:
            return cls(name, min(headed), "heading", headed)
        return cls(name, "C", "", headed)

    @property
    def assumption(self) -> str:
        why = {"formula": "the formula states", "heading": "its column says", "": "no unit is stated for it"}
        return f"The temperature {self.name} is taken in {UNITS[self.unit].name}, as {why[self.source]}."

    def converted(self, value: Any) -> Any:
        """Text with a unit, such as "40C" or "104 °F", as a number in this unit. All else is unchanged."""
        if isinstance(value, str) and (found := re.fullmatch(rf"\s*([+-]?\d*\.?\d+)\s*({UNIT})\s*", value)):
            kelvin, own = _kelvin(float(found[1]), symbol_of(found[2])), UNITS[self.unit]
            return round(kelvin * own.per_kelvin + own.absolute_zero, 10)
        return value

    def cautions(self, values: Array) -> list[str]:
        """A caution if the data's ``values`` put in doubt a unit that the formula does not state."""
        if self.source == "formula":
            return []
        if self.source == "heading":
            doubted = self.unit == "K" and values.max() < _COLDEST_TEST
            other, doubt = "C", "are very cold for a life test"
        elif others := self.headed - {"C"}:
            doubted, other = True, min(others)
            doubt = f"come from a column in {UNITS[other].name}"
        else:
            doubted = values.min() >= 273 or np.allclose(values % 1, 0.15)
            other, doubt = "K", "look like kelvin"
        caution = (
            f"The values of {self.name}, from {values.min():g} to {values.max():g}, {doubt}, but were taken "
            f"in {UNITS[self.unit].name}. If they are in {UNITS[other].name}, the activation energy and the "
            f"life in use are wrong: write arrhenius({self.name}, {other}). If they are in "
            f"{UNITS[self.unit].name}, the results stand, and arrhenius({self.name}, {self.unit}) says so."
        )
        return [caution] if doubted else []

    def condition_cautions(self, value: float, values: Array) -> list[str]:
        """A caution if a condition seems to be in degrees Celsius, where the data are in kelvin."""
        caution = (
            f"{self.name} = {value:g} was taken in kelvin, as the data are, and so is {value - 273.15:g} °C. "
            f"For {value:g} °C, give it as {value:g}C."
        )
        return [caution] if self.unit == "K" and value < _COLDEST_TEST <= values.min() else []
