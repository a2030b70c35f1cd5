"""Pages of a built site as one file that opens offline."""

import base64
import mimetypes
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bs4 import BeautifulSoup

from relbook.publishing import assets

_BEFORE_PRINTING = """window.addEventListener("load", async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  const displays = [...document.querySelectorAll("mjx-container[display]")];
  const shares = displays.map((each) => each.clientWidth / each.firstChild.scrollWidth);
  displays.forEach((each, i) => shares[i] < 1 && (each.firstChild.style.fontSize = `${97 * shares[i]}%`));
  window.fitTables();
});"""


def article_of(page: Path) -> Any:
    """A page's content, freed from the theme's scripts and from the files beside it."""
    article: Any = BeautifulSoup(page.read_text("utf-8"), "html.parser").select_one("article.bd-article")
    for unused in article.select(
        ".headerlink, script[type='text/x-thebe-config'], script:-soup-contains('kernelName')"
    ):
        unused.extract()
    for fold in article.select(".admonition.dropdown"):
        fold.name, fold.select_one(".admonition-title").name = "details", "summary"
        for link in fold.summary.select("a"):  # it would take the click that opens the fold
            link.unwrap()
    for image in article.select("img:not([src^='data:'], [src^='http'])"):
        path = page.parent / unquote(image["src"])
        image["src"] = (
            f"data:{mimetypes.guess_type(path)[0]};base64,{base64.b64encode(path.read_bytes()).decode()}"
        )
    return article


def standalone(static: Path, site: Path | None, articles: Sequence[Any], printed: bool = False) -> str:
    """The articles with the styles and scripts that they need, from the book's ``static`` folder.

    ``site`` is the built site that they came from, if any, which has the colours of their code.
    A ``printed`` page loads MathJax and its fonts from the installed package, as maths that is set in fonts
    makes a far smaller PDF than maths that is drawn.
    """
    body = "".join(map(str, articles))
    styles = [*([site / "_static" / "pygments.css"] if site else []), *assets.own(static, ".css")]
    libraries = [] if printed else [assets.mathjax() / "tex-svg-full.js"]
    libraries += [assets.plotly()] if assets.EXPLORE in body else []
    linked = f'<script src="{(assets.mathjax() / "tex-chtml-full.js").as_uri()}"></script>' if printed else ""
    scripts = [
        'MathJax = {options: {processHtmlClass: "math"}}',
        *(path.read_text("utf-8") for path in [*libraries, *assets.own(static, ".js")]),
        *([_BEFORE_PRINTING] if printed else []),
    ]
    return (
        '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(articles[0].h1.text if articles[0].h1 else '')}</title>"
        f"<style>{''.join(path.read_text('utf-8') for path in styles)}</style>"
        f'<body class="report{" printed" if printed else ""}">{body}'
        f"{''.join(f'<script>{script}</script>' for script in scripts)}{linked}</body></html>"
    )
