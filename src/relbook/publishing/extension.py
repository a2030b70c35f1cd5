"""The book's Sphinx extension, which ``_config.yml`` names."""

import re
import shutil
from pathlib import Path
from typing import Any

from pybtex.plugin import register_plugin
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinxcontrib.bibtex import plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle, PersonStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

from relbook.publishing import assets
from relbook.publishing.bibliography import AuthorYear

_MATHS = re.compile(r'class="(?:[^"]* )?(?:formula|math)[ "]')


class _RoundBrackets(AuthorYearReferenceStyle):
    """Citations as statistics journals write them: Glaser (1980), or (Glaser, 1980; Mi, 1995)."""

    def __init__(self) -> None:
        super().__init__(
            bracket_textual=BracketStyle("(", ")"),
            bracket_parenthetical=BracketStyle("(", ")", sep="; "),
            person=PersonStyle(last_sep=" and ", other=" et al."),
        )


def setup(app: Sphinx) -> dict[str, Any]:
    register_plugin("pybtex.style.formatting", "relbook", AuthorYear)
    plugin.register_plugin("sphinxcontrib.bibtex.style.referencing", "relbook", _RoundBrackets)
    app.connect("env-get-updated", _label_works)
    app.connect("builder-inited", _add_own_assets)
    app.connect("env-get-updated", _number_by_page, priority=900)
    app.connect("html-page-context", _add_mathjax, priority=400)
    app.connect("html-page-context", _add_plotly)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _add_own_assets(app: Sphinx) -> None:
    static = Path(app.srcdir, "book", "_static")
    for path in assets.own(static, ".css"):
        app.add_css_file(path.name, priority=800)
    for path in assets.own(static, ".js"):
        app.add_js_file(path.name, priority=800, loading_method="defer")


def _label_works(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Make each BibTeX key a label, so that any words can link to a work: ``[the thesis](deepthi-2020)``."""
    for work in env.domaindata["cite"]["citations"]:
        env.domaindata["std"]["anonlabels"][work.key] = work.bibliography_key.docname, work.citation_id
    return []


def _number_by_page(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """So that a proposition, exercise or equation has one number on the site, in reports and downloads."""
    for numbers in env.toc_fignumbers.values():
        for kind in numbers:
            numbers[kind] = {label: (n,) for n, label in enumerate(numbers[kind], 1)}
    return []


def _add_mathjax(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Sphinx adds MathJax only for maths in the prose, and overlooks that in a cell's HTML."""
    if _MATHS.search(context.get("body", "")):
        app.env.domaindata["math"]["has_equations"][page] = True


def _add_plotly(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Copy the library once. ``explore.js`` loads it when a figure with sliders comes into view."""
    copy = Path(app.outdir, "_static", assets.plotly().name)
    if assets.EXPLORE in context.get("body", "") and not copy.exists():
        copy.parent.mkdir(exist_ok=True)
        shutil.copyfile(assets.plotly(), copy)
