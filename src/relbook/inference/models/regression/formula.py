"""A formula's terms. Formulaic expands them, and nothing in a formula or a file is ever run as code.

Each column's name is swapped for a token before parsing, and each factor is worked out by walking its
syntax tree, which may hold only numbers, columns, arithmetic and the ``FUNCTIONS``.
"""

import ast
import difflib
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from relbook.inference.models.regression.temperatures import UNIT, Temperature, arrhenius, symbol_of

LONGEST = 1000  # characters
_MOST_CROSSINGS = 7

FUNCTIONS: dict[str, Any] = {
    "arrhenius": arrhenius,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "I": np.positive,
}
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
}
_WORD = re.compile(
    r"`(?P<quoted>[^`]*)`|(?<![\w.])(?P<plain>[^\W\d][\w.]*)(?P<called>\s*\()?"
    rf"""|,\s*['"]?(?P<unit>{UNIT})['"]?\s*(?=\))"""
)
_TOKEN = re.compile(r"_(\d+)_")
_ALLOWED = (
    f"a formula may use columns, numbers, + - * / : and the functions {', '.join(FUNCTIONS)} and C, each of "
    "one argument. Only arrhenius takes a unit too, which is C, K, F or R, as in arrhenius(temp, K)"
)


class Factor(NamedTuple):
    """A column, or a function of some. The terms of a formula are products of factors."""

    name: str
    tree: ast.expr
    columns: dict[str, str]  # by token
    labelled: bool  # whether it is written C(column)

    @property
    def is_column(self) -> bool:
        return isinstance(self.tree, ast.Name)

    def evaluate(self, data: Mapping[str, Any]) -> Any:
        with np.errstate(all="ignore"):
            return _evaluate(self.tree, {token: data[name] for token, name in self.columns.items()})


class Formula(NamedTuple):
    """The ``terms`` after the intercept, the ``columns`` that they use, and their ``temperatures``."""

    terms: list[tuple[Factor, ...]]
    columns: list[str]
    temperatures: dict[Temperature, Factor]  # what each arrhenius() is taken of


def formula_columns(formula: str, columns: Any = None) -> list[str]:
    """The columns that a formula names. Given a table's ``columns``, it checks the names against them."""
    return list(parse(formula, None if columns is None else tuple(map(str, columns))).columns)


@lru_cache(maxsize=64)
def parse(text: str, columns: tuple[str, ...] | None, units: tuple[tuple[str, str], ...] = ()) -> Formula:
    """A name that is not a plain word needs backticks, unless the formula makes no sense without them.

    ``units`` pairs columns with any unit that their file gave below the heading.
    """
    if not isinstance(text, str) or not text.strip():
        raise ValueError(f'formula must be text such as "arrhenius(temp) + log(voltage)", not {text!r}')
    if len(text) > LONGEST:
        raise ValueError(f"formula must have at most {LONGEST} characters, not {len(text)}")
    try:
        return _parse(text, columns, dict(units), _WORD)
    except ValueError:
        odd = [name for name in columns or () if name in text and re.search(r"[^\W\d]", name)]
        if all(name.isidentifier() for name in odd):
            raise
    names = "|".join(map(re.escape, sorted(odd, key=len, reverse=True)))
    return _parse(
        text, columns, dict(units), re.compile(rf"(?<!\w)(?P<whole>{names})(?![\w(])|{_WORD.pattern}")
    )


def _parse(
    text: str, columns: tuple[str, ...] | None, units: dict[str, str], word: re.Pattern[str]
) -> Formula:
    names: list[str] = []

    def token(match: re.Match[str]) -> str:
        if match["unit"]:
            return f", {symbol_of(match['unit'])}"
        if match["called"]:
            if match["plain"] not in (*FUNCTIONS, "C"):
                raise ValueError(
                    f"there is no function {match['plain']!r}: {_ALLOWED}. "
                    "Put a name with spaces or signs between backticks, as in `Temp (°C)`"
                )
            return match["plain"] + "("
        name = match.groupdict().get("whole") or match["plain"] or match["quoted"]
        if columns is not None:
            require_column(name, columns)
        if name not in names:
            names.append(name)
        return f"_{names.index(name)}_"

    text = text.strip().removeprefix("~")
    if "~" in word.sub("", text):
        raise ValueError("give only the terms after the ~, as the sample already holds the times")
    safe = word.sub(token, text).replace("^", "**")
    if stray := re.search(r"[^\w\s.+\-*/:(),]|,(?! [A-Z]\))", safe):
        raise ValueError(f"the formula cannot hold {stray[0]!r}: {_ALLOWED}")
    terms = [tuple(_factor(code, names) for code in term) for term in _expand(safe)]
    used = {name for term in terms for factor in term for name in factor.columns.values()}
    return Formula(terms, [name for name in names if name in used], _settle_units(terms, names, units))


def _settle_units(
    terms: list[tuple[Factor, ...]], names: list[str], units: dict[str, str]
) -> dict[Temperature, Factor]:
    """Write a unit into each call of ``arrhenius``. One that a call states holds for the others too."""
    calls: dict[str, list[ast.Call]] = {}
    for node in (node for term in terms for factor in term for node in ast.walk(factor.tree)):
        match node:
            case ast.Call(ast.Name("arrhenius"), [argument, *_]):
                calls.setdefault(ast.unparse(argument), []).append(node)
    temperatures = {}
    for code, alike in calls.items():
        factor, stated = _factor(code, names), {ast.unparse(unit) for call in alike for unit in call.args[1:]}
        given = {name: units.get(name, "") for name in factor.columns.values()}
        temperature = Temperature.of(factor.name, given, stated)
        temperatures[temperature] = factor
        for call in alike:
            call.args[1:] = [ast.Name(temperature.unit)]
    return temperatures


def require_column(name: str, columns: tuple[str, ...]) -> None:
    """Refuse a name that is not exactly one of the columns."""
    if columns.count(name) > 1:
        raise ValueError(f"there is more than one column {name!r}")
    if name not in columns:
        close = difflib.get_close_matches(name, columns, n=1)
        known = (
            f"the covariates are {', '.join(map(repr, columns))}" if columns else "there are no covariates"
        )
        raise ValueError(
            f"there is no column {name!r}; " + (f"did you mean {close[0]!r}?" if close else known)
        )


def _expand(safe: str) -> list[list[str]]:
    """The code of each factor of each term."""
    import formulaic
    from formulaic.errors import FormulaicError
    from formulaic.parser.algos import tokenize

    try:
        operators = "".join(t.token if t.kind is t.Kind.OPERATOR else " " for t in tokenize(safe))
        if "**" in operators:
            raise ValueError("write a power as I(x**2), and an interaction as x * y")
        if operators.count("*") > _MOST_CROSSINGS:
            raise ValueError(f"a formula may cross terms with * at most {_MOST_CROSSINGS} times")
        terms = [[factor.expr for factor in term.factors] for term in formulaic.Formula(safe)]
    except (FormulaicError, SyntaxError):
        raise ValueError("the formula is not a sum of terms; check its brackets and its + signs") from None
    if ["1"] not in terms:
        raise ValueError("the formula must keep its intercept, which sets the time scale")
    return [term for term in terms if term != ["1"]]


def _factor(code: str, names: list[str]) -> Factor:
    name = _TOKEN.sub(lambda match: names[int(match[1])], code)
    columns = {match[0]: names[int(match[1])] for match in _TOKEN.finditer(code)}
    labelled = re.fullmatch(r"C\((_\d+_)\)", code)
    try:
        tree = ast.parse(labelled[1] if labelled else code, mode="eval").body
        factor = Factor(name, tree, columns, bool(labelled))
        factor.evaluate(dict.fromkeys(names, np.ones(1)))[0]
    except (SyntaxError, LookupError, TypeError, OverflowError, RecursionError):
        raise ValueError(f"the formula cannot use {name}: {_ALLOWED}") from None
    return factor


def _evaluate(node: ast.expr, values: Mapping[str, Any]) -> Any:
    match node:
        case ast.Name(token):
            return values[token]
        case ast.Constant(int(number) | float(number)):
            return float(number)
        case ast.UnaryOp(operator, operand):
            return _OPERATORS[type(operator)](_evaluate(operand, values))
        case ast.BinOp(left, operator, right):
            return _OPERATORS[type(operator)](_evaluate(left, values), _evaluate(right, values))
        case ast.Call(ast.Name(function), [argument], []):
            return FUNCTIONS[function](_evaluate(argument, values))
        case ast.Call(ast.Name("arrhenius"), [argument, ast.Name(unit)], []):
            return arrhenius(_evaluate(argument, values), unit)
    raise SyntaxError
