"""Text and numbers as HTML, and the outputs in which a notebook carries its results."""

import re
from html import escape
from typing import Any

from IPython.display import display

#: The key, in a notebook's metadata and in an output's, under which relbook keeps its own.
METADATA = "relbook"


def text(words: str, math: bool = True) -> str:
    """``words`` as HTML. Nothing in them is markup, except ``$...$`` when ``math`` is true."""
    safe = escape(words)
    if math:
        return re.sub(r"\$([^$]+)\$", r'<span class="math">\\(\1\\)</span>', safe)
    return f'<span class="tex2jax_ignore mathjax_ignore">{safe}</span>' if set(safe) & set("$\\") else safe


def anchor(kind: str, *names: str) -> str:
    """The stable HTML id of a claim, table or figure, such as ``table-bathtub-gxe-fits``."""
    return "-".join([kind, *names]).replace("/", "-")


def permalink(target: str) -> str:
    """The theme's small link to the element whose id is ``target``."""
    return f'<a class="headerlink" href="#{target}" title="Link to this">#</a>'


def checked_name(name: str) -> str:
    """``name``, if it can serve in both a URL and a file name."""
    if not isinstance(name, str) or not re.fullmatch(r"[a-z0-9][a-z0-9._-]*", name):
        raise ValueError(f"name must be lower-case letters, digits, '-', '_' or '.', not {name!r}")
    return name


def show(html: str, plain: str, **results: Any) -> None:
    """Display ``html``. The ``results`` stay in the notebook, from which ``relbook run`` saves them."""
    display({"text/html": html, "text/plain": plain}, metadata={METADATA: results}, raw=True)
