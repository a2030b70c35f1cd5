"""An expression as TeX, with its terms in the order in which they were written."""

import re
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter, translate

from relbook.claims.formulas.expressions import GARBLED, changed, is_negation, is_quotient

LOST = r"\text{[unreadable]}"  # in place of a part that the scan has lost
_ACCENTS = ("hat", "bar", "tilde")
_LINE = 62  # about how many symbols fit across a page
_OPERATORS = (sp.Sum, sp.Product, sp.Derivative)  # these reach over whatever follows them


def name_as_tex(name: str) -> str:
    """``lam_hat_1`` is a hatted lambda with subscript 1, and ``x2`` is x with subscript 2."""
    base, *parts = re.sub(r"^([A-Za-z]+)(\d)", r"\1_\2", name).split("_")
    tex = _letter(base)
    for accent in (part for part in parts if part in _ACCENTS):
        tex = rf"\{accent}{{{tex}}}"
    subscripts = [_letter(part) for part in parts if part not in _ACCENTS]
    return f"{tex}_{{{','.join(subscripts)}}}" if subscripts else tex


def _letter(word: str) -> str:
    tex = translate("lambda" if word == "lam" else word)
    return rf"\mathrm{{{word}}}" if len(word) > 2 and tex.isalpha() else tex


def _width(tex: str) -> int:
    """Roughly how many symbols wide some TeX is."""
    return len(re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\left|\\right|\\frac|[{}^_ ]", "", tex)))


def _unmarked(part: Any) -> Any:
    return part.args[0] if isinstance(part, changed) else part


def _bracketed(tex: str) -> str:
    return rf"\left({tex}\right)"


class Typesetter(LatexPrinter):
    """``symbols`` gives the TeX of some names. With ``marked``, what a correction changes is boxed."""

    def __init__(self, symbols: Mapping[str, str], marked: bool) -> None:
        super().__init__({"order": "none", "ln_notation": False})
        self.symbols, self.marked = symbols, marked

    def equation(self, left: str, expression: Any) -> str:
        """``left = expression``, with a long sum broken over lines."""
        lines = [""]
        for term in self._terms(expression) if expression.is_Add else [self._print(expression)]:
            if lines[-1] and _width(lines[-1] + term) > _LINE:
                lines.append("")
            lines[-1] += f" {term}"
        start = f"{left} =" if left else ""
        if len(lines) == 1:
            return (start + lines[0]).strip()
        return rf"\begin{{aligned}}[t]{start}{{}}&" + r" \\ &".join(lines) + r"\end{aligned}"

    def name(self, name: str) -> str:
        return self.symbols.get(name) or name_as_tex(name)

    def _print(self, expression: Any, **options: Any) -> str:
        if isinstance(expression, AppliedUndef):
            return self._call(self.name(expression.name), expression)
        return super()._print(expression, **options)

    def _call(self, head: str, call: Any) -> str:
        return head + r"\!" + _bracketed(", ".join(map(self._print, call.args)))

    def _print_Symbol(self, symbol: Any, style: str = "") -> str:
        return LOST if symbol == GARBLED else self.name(symbol.name)

    def _print_Float(self, number: Any) -> str:
        return re.sub(r"e\+?(-?)0*(\d+)", r"\\times 10^{\1\2}", f"{float(number):.12g}")

    def _print_Indexed(self, entry: Any) -> str:
        name, indices = self.name(entry.base.name), list(map(self._print, entry.indices))
        index = ("" if all(len(each) == 1 for each in indices) else ",").join(indices)
        if "#" in name:  # the notation says where the index goes, as in x_{(#)}
            return name.replace("#", index)
        return f"{name[:-1]}{index}}}" if re.search(r"_\{\w*\}$", name) else f"{{{name}}}_{{{index}}}"

    def _terms(self, total: Any) -> list[str]:
        terms: list[str] = []
        for term in total.args:
            if self._is_absent(term, 0):
                continue
            tex = _bracketed(self._print(term)) if term.is_Add else self._print(term)
            terms.append(tex if not terms or is_negation(_unmarked(term)) else f"+ {tex}")
        return terms or ["0"]

    def _is_absent(self, part: Any, neutral: int) -> bool:
        """Whether this term or factor is one that the other form has and this one lacks."""
        if neutral == 0 and is_negation(part) and len(part.args) == 2:
            part = part.args[1]
        return isinstance(part, changed) and part.args[0] == neutral

    def _print_Add(self, total: Any, order: Any = None) -> str:
        return " ".join(self._terms(total))

    def _print_Mul(self, product: Any) -> str:
        if is_quotient(product):
            top, bottom = product.args[0], product.args[1].base
            if self._is_absent(bottom, 1):
                return self._factor(top, last=False)
            return rf"\frac{{{self._print(top)}}}{{{self._print(bottom)}}}"
        negative = is_negation(product)
        factors = [each for each in product.args[negative:] if not self._is_absent(each, 1)]
        factors = factors or [product.args[-1]]  # a lone 1 is a term, and no missing factor
        tex = ""
        for i, factor in enumerate(factors, 1):
            part = self._factor(factor, last=i == len(factors))
            tex += (
                rf" \cdot {part}"
                if tex and re.match(r"(\\boxed)?\{*\d", part)
                else rf"\,{part}"
                if tex
                else part
            )
        return "- " * negative + tex

    def _factor(self, factor: Any, last: bool) -> str:
        if isinstance(factor, changed):
            return self._mark(self._factor(factor.args[0], last))
        tex = self._print(factor)
        ending = factor.args[-1] if factor.is_Mul else factor
        reaches = isinstance(ending, _OPERATORS) or (
            isinstance(ending, sp.log) and not tex.endswith(r"\right)")
        )
        loose = factor.is_Add or is_negation(factor) or (reaches and not last)
        return _bracketed(tex) if loose else tex

    def _print_Pow(self, power: Any) -> str:
        if power.exp is sp.S.Half:
            return rf"\sqrt{{{self._print(power.base)}}}"
        if self._is_absent(power.exp, 1):
            return self._factor(power.base, last=False)
        base, tex = power.base, self._print(power.base)
        if isinstance(base, sp.Symbol | sp.Indexed) and not re.search(r"[\^' ]", tex):
            return f"{tex}^{{{self._print(power.exp)}}}"  # so that the power stands over a subscript
        closed = base.is_Atom or isinstance(base, sp.Indexed | AppliedUndef | sp.gamma | sp.Abs)
        return f"{{{tex if closed else _bracketed(tex)}}}^{{{self._print(power.exp)}}}"

    def _print_ExpBase(self, function: Any, exp: Any = None) -> str:
        if (power := self._print(function.args[0])) == "1":
            return "e"
        return rf"\exp\!{_bracketed(power)}" if _width(power) > 18 or r"\sum" in power else f"e^{{{power}}}"

    def _print_log(self, function: Any, exp: Any = None) -> str:
        (argument,) = function.args
        simple = argument.is_Atom or isinstance(argument, sp.Indexed)
        return rf"\log {self._print(argument)}" if simple else self._call(r"\log", function)

    def _print_factorial(self, function: Any, exp: Any = None) -> str:
        tex = self._print(function.args[0])
        return f"{tex}!" if function.args[0].is_Atom else f"{_bracketed(tex)}!"

    def _series(self, sign: str, series: Any) -> str:
        body, *limits = series.args
        signs = [rf"{sign}_{{{i}={low}}}^{{{high}}}" for i, low, high in map(self._each, limits[::-1])]
        return f"{''.join(signs)} {self._factor(body, last=True)}"

    def _print_Sum(self, series: Any) -> str:
        return self._series(r"\sum", series)

    def _print_Product(self, series: Any) -> str:
        return self._series(r"\prod", series)

    def _print_Integral(self, integral: Any) -> str:
        body, *limits = integral.args
        tex = self._factor(body, last=True)
        for variable, low, high in map(self._each, limits):
            tex = rf"\int_{{{low}}}^{{{high}}} {tex}\,d{variable}"
        return tex

    def _print_Derivative(self, derivative: Any) -> str:
        body, *variables = derivative.args
        order = f"^{{{len(variables)}}}" if len(variables) > 1 else ""
        below = r"\,".join(rf"\partial {self._print(variable)}" for variable, _ in variables)
        return rf"\frac{{\partial{order}}}{{{below}}} {self._factor(body, last=True)}"

    def _each(self, parts: Any) -> list[str]:
        return [self._print(part) for part in parts]

    def _mark(self, tex: str) -> str:
        return rf"\boxed{{{tex}}}" if self.marked else tex

    def _print_changed(self, part: Any) -> str:
        return self._mark(self._print(part.args[0]))

    def _print_P(self, call: Any) -> str:
        return self._call("P", call)

    def _print_E(self, call: Any) -> str:
        return self._call("E", call)

    def _print_Phi(self, call: Any) -> str:
        return self._call(r"\Phi", call)

    def _print_inverse(self, call: Any) -> str:
        return f"{{{self._print(call.args[0])}}}^{{-1}}"

    def _print_matrix(self, call: Any) -> str:
        rows = r" \\ ".join(" & ".join(self._each(row)) for row in call.args)
        return rf"\begin{{pmatrix}}{rows}\end{{pmatrix}}"
