"""One family of the catalogue: its formulas in the thesis's symbols, and their match in the library."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from scipy.special import expit

import relbook as rb
from relbook.ageing.shape import HazardShape, trend
from relbook.claims.formulas.notation import Formula
from relbook.publishing import labels

Case = dict[str, float]
Rule = Mapping[str, str]  # each shape, in words, with the condition for it

ALWAYS = "True"
SURVIVAL = r"\bar F(x)"
FUNCTIONS = {
    "r(x)": "hazard",
    "f(x)": "density",
    "F(x)": "distribution function",
    SURVIVAL: "survival function",
}
_SHARES = expit(np.linspace(-14, 14, 1500))  # of a finite range, crowded towards its ends
_SIGNS = {"**2": "²", "**": "^", "*": "", "<=": "≤", ">=": "≥", "==": "=", "-": "−", "sqrt": "√"}


@dataclass(frozen=True)
class Entry:
    """A family, with its formulas and conditions written in its ``symbols``.

    Attributes:
        group: The kind of family, under which the page lists it.
        heading: The thesis's name for it, if that is not the library's.
        symbols: The thesis's names for the parameters.
        values: Settings of those to try. The first is the example, which is pictured.
        hazard: The printed hazard, or ours where the thesis prints none.
        item: The hazard's equation number, if it has one.
        under: The heading under which the thesis has it, where there is no equation number.
        stated: What the thesis says of the shape.
        arguments: The library's parameters in terms of the symbols, one to a word, if they differ.
        printed: Whether the thesis prints the hazard.
        definition: The distribution or survival function, where the thesis prints one.
        fault: What is wrong with the printed hazard.
        reading: How the scan of the hazard is damaged.
        wording: The thesis's statement on the shape, where that is not just ``stated``.
        right: What is so, where the stated rule is wrong or narrower than it need be.
        correction: The corrected statement, where the stated rule is wrong.
        outside: Settings in the stated range that the library refuses. Their lives run from 0 to 1.
    """

    family: type[rb.Family]
    _: KW_ONLY
    group: str
    symbols: str
    values: Sequence[tuple[float, ...]]
    hazard: Formula
    stated: Rule
    heading: str = ""
    item: str | None = None
    under: str = ""
    arguments: str = ""
    printed: bool = True
    definition: Formula | None = None
    fault: str = ""
    reading: str = ""
    wording: str = ""
    right: Rule = field(default_factory=dict)
    correction: str = ""
    outside: Sequence[tuple[float, ...]] = ()

    @property
    def name(self) -> str:
        """How its claims' ids begin."""
        return self.family.key.replace("_", "-")

    @property
    def title(self) -> str:
        return f"{self.family.title} distribution" + (
            f" (in the thesis, {self.heading})" if self.heading else ""
        )

    def locate(self, what: str) -> str:
        """Where the thesis has one of the entry's unnumbered formulas or statements."""
        if self.item:
            return f"the {what} given with equation {self.item.removeprefix('eq ')}"
        return f"the {what} under the heading “{self.under}”"

    def case(self, values: Sequence[float]) -> Case:
        return dict(zip(self.symbols.split(), values, strict=True))

    @property
    def example(self) -> Case:
        return self.case(self.values[0])

    @property
    def parameters(self) -> dict[str, str]:
        """Each of the library's parameters, as an expression in the symbols."""
        return dict(zip(self.family.parameters, (self.arguments or self.symbols).split(), strict=False))

    def law_at(self, **case: float) -> rb.Family:
        return self.family(**{name: self._value(text, case) for name, text in self.parameters.items()})

    @cached_property
    def law(self) -> rb.Family:
        return self.law_at(**self.example)

    def against_library(
        self, formula: Formula, item: str | None = None, reading: str = "", **options: Any
    ) -> rb.Equation:
        """A printed function, compared with the library's at an early, a middle and a late age."""
        law = self.law
        x = np.array([float(f"{age:.2g}") for age in law.ppf([0.13, 0.45, 0.8])])
        name, reference = {
            "r(x)": ("numerical derivative of the cumulative hazard", _slope(law.cumulative_hazard, x)),
            "f(x)": ("numerical derivative of the distribution function", _slope(law.cdf, x)),
            "F(x)": ("distribution function", law.cdf(x)),
            SURVIVAL: ("survival function", law.sf(x)),
        }[formula.left]
        return rb.Equation(
            item,
            formula,
            cases=rb.grid(x=list(x), **self.example),
            reference=list(reference),
            # The library's parameters can differ from the thesis's, so the route does not list them.
            route=f"the {name} of the same distribution in the library.",
            scan=bool(reading),
            reading=reading,
            **options,
        )

    def shape_at(self, values: tuple[float, ...]) -> HazardShape:
        case = self.case(values)
        if values in self.outside:
            return trend(lambda x: np.log(self.hazard(x=x, **case)), _SHARES)
        law = self.law_at(**case)
        low, high = law.support
        if high == inf:
            return rb.hazard_shape(law)
        return trend(lambda x: np.log(law.hazard(x)), low + (high - low) * _SHARES)  # needs no quantiles

    def foretold(self, rule: Rule, values: Sequence[float]) -> str | None:
        """The shape that a rule gives at these values, if it speaks of them."""
        return next((shape for shape, test in rule.items() if self._value(test, self.case(values))), None)

    @property
    def statement(self) -> str:
        return self.wording or rule_in_words(self.stated, always="(no further condition is given)")

    @property
    def irregular(self) -> str:
        """The symbols that leave the likelihood unbounded, or with corners, unless they are fixed."""
        kinds = self.family.parameters
        return ", ".join(in_symbols(text) for name, text in self.parameters.items() if kinds[name].irregular)

    def _value(self, text: str, case: Case) -> float:
        return self.hazard.notation("", text)(**case)


def _slope(function: Any, x: Any) -> Any:
    return (function(x * (1 + 1e-5)) - function(x * (1 - 1e-5))) / (2e-5 * x)


def in_symbols(text: str) -> str:
    """``a*alpha1 <= 1`` as a reader would write it: aα₁ ≤ 1."""
    text = re.sub(r"(?<=[a-z])\d", lambda digit: "₀₁₂₃"[int(digit[0])], text)
    text = re.sub("[a-z]+", lambda word: labels.entry("parameter", word[0]), text)
    for code, sign in _SIGNS.items():
        text = text.replace(code, sign)
    return text


def rule_in_words(rule: Rule, always: str = "for all values") -> str:
    return " ".join(
        f"{shape.capitalize()} {always if test == ALWAYS else f'when {in_symbols(test)}'}."
        for shape, test in rule.items()
    )
