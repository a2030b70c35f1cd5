"""The label of a case as HTML, with names from code set as symbols and words."""

import re
from collections.abc import Mapping
from html import escape

from relbook.claims.evidence import greek
from relbook.distributions import families

_ACCENTS = {"hat": "\N{COMBINING CIRCUMFLEX ACCENT}", "bar": "\N{COMBINING MACRON}"}
_CLASS = re.compile("[A-Z][A-Za-z]{2,}")
_NAME = re.compile(r"(?<![\w.])(?P<name>[^\W\d_]\w*)(?P<next>\(|=| = )?")


def typeset(label: str, symbols: Mapping[str, str] | None = None) -> str:
    """``symbols`` has the TeX of the settings that a formula does not write by their names.

    >>> typeset("c_f = 10, β1 = -2, Weibull(shape=2, scale=1) & LogNormal(mu=0, sigma=1)")
    'c<sub>f</sub> = 10, β<sub>1</sub> = −2, Weibull (shape = 2, scale = 1) &amp; Lognormal (μ = 0, σ = 1)'
    """

    def replacement(match: re.Match[str]) -> str:
        name, following = match["name"], match["next"] or ""
        if following == " = " and symbols and name in symbols:
            return rf'<span class="formula">\({escape(symbols[name])}\)</span> = '
        if following == "(" and _CLASS.fullmatch(name):
            return f"{escape(_title(name))} ("
        if following == "=":
            return f"{_symbol(greek(name))} = "
        return _symbol(name) + following

    text = re.sub(r"(?<![^\s(=\[])-(?=\d)", "−", escape(label, quote=False))
    return _NAME.sub(replacement, text)


def _symbol(name: str) -> str:
    """A letter takes its accents and subscripts, and a longer name becomes words."""
    letter, *parts = re.sub(r"^(\w)([0-9]+)(?=_|$)", r"\1_\2", name).split("_")
    if len(letter) > 1:
        return name.replace("_", " ")
    accents = "".join(_ACCENTS.get(part, "") for part in parts)
    subscript = ",".join(part for part in parts if part not in _ACCENTS)
    return letter + accents + (subscript and f"<sub>{subscript}</sub>")


def _title(name: str) -> str:
    """A family's title, or else the words of a class's name."""
    titles = (family.title for family in families.values() if family.__name__ == name)
    return next(titles, re.sub("(?<=[a-z])(?=[A-Z])", " ", name))
