"""Running one notebook into a folder, with a report that opens offline."""

import shutil
from collections.abc import Mapping
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from bs4 import BeautifulSoup

from relbook.publishing.notebooks import BookError, Notebook, save_claims, save_products
from relbook.publishing.site import render


def run(notebook: Notebook, parameters: Mapping[str, Any], out: Path) -> Path:
    """Write the executed notebook, ``report.html``, ``claims.json`` and ``tables``; return the report.

    Nothing in ``out`` changes unless the whole run succeeds.
    """
    if out.resolve() == notebook.path.parent.resolve():
        raise BookError(f"{out} holds the notebook itself; choose another folder for the output.")
    with TemporaryDirectory() as folder:
        stage, products = Path(folder, "stage"), Path(folder, "products")
        executed = products / notebook.path.name
        notebook.execute(executed, parameters)
        save_claims(save_products(executed, products / "tables"), products)

        shutil.copytree(notebook.book / "_static", stage / "book" / "_static")
        shutil.copy(executed, stage / "page.ipynb")
        (stage / "_toc.yml").write_text("format: jb-book\nroot: page\n", "utf-8")
        html = render(notebook.book.parent, stage, suppress_warnings=["myst.xref_missing"])
        (products / "report.html").write_text(_standalone(html), "utf-8")
        shutil.copytree(products, out, dirs_exist_ok=True)
    return out / "report.html"


def _standalone(html: Path) -> str:
    """A one-page site's article as one file, with its styles and MathJax inside."""
    page = BeautifulSoup((html / "page.html").read_text("utf-8"), "html.parser")
    for link in page.select("a:has(> .xref.myst)"):  # to other pages of the book, which are not here
        link.unwrap()
    static = html / "_static"
    css = "".join((static / name).read_text("utf-8") for name in ("pygments.css", "book.css"))
    mathjax = (static / "mathjax" / "tex-svg-full.js").read_text("utf-8")
    return (
        '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(page.title.text if page.title else '')}</title><style>{css}</style>"
        f'<body class="report">{page.select_one("article.bd-article")}'
        f'<script>MathJax={{options:{{processHtmlClass:"math"}}}}</script><script>{mathjax}</script></body></html>'
    )
