"""A built site as the HTML of a printed book: a title page, the contents, and every page in order."""

import json
import posixpath
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

import yaml
from bs4 import BeautifulSoup

from relbook.publishing.rendering import contents
from relbook.publishing.standalone import article_of, standalone

_UNPRINTED = (
    ".screen-only, .download, .toctree-wrapper, .filters, script, details.hide, .tag_injected-parameters, "
    "section#ledger"  # the errata list the same claims
)
_MOST_ROWS = 25  # a folded table with more rows is left to the site and its CSV file


class Heading(NamedTuple):
    """A part, a page or a section. A part has the anchor of its first page."""

    kind: str
    depth: int
    title: str
    anchor: str


class Manuscript:
    """The book at ``root``, from its site at ``html``. Solutions, errata and short tables are unfolded."""

    def __init__(self, root: Path, html: Path) -> None:
        self.static, self.html = root / "book" / "_static", html
        self.config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
        self.record = json.loads((html / "build.json").read_text("utf-8"))
        entries = contents(root)
        self.articles = {each.page: _printable(html, each.page) for each in entries}
        _link_within(self.articles)
        self.headings: list[Heading] = []
        for number, (page, depth, part) in enumerate(entries):
            article = self.articles[page]
            article["style"] = f"page: page-{number}"
            if part:
                self.headings.append(Heading("part", 0, part, article["id"]))
            self.headings.append(Heading("page", depth, article.h1.text, article["id"]))
            for index, section in enumerate(article.select("h2, .listing h3")):
                anchor = section.attrs.setdefault("id", f"{page}:section:{index}")
                self.headings.append(Heading("section", depth + 1, section.text, anchor))

    def whole(self) -> str:
        """Everything, with no page numbers yet in the contents."""
        # Chromium records the position of an anchor only if something links to it.
        links = "".join(f'<a href="#{escape(each.anchor)}"></a>' for each in self.headings)
        heads = "".join(
            f"@page page-{number} {{ @top-center {{ content: {_css_string(article.h1.text)} }} }}"
            for number, article in enumerate(self.articles.values())
        )
        return self._document(self._front({}), *self.articles.values(), f"{links}<style>{heads}</style>")

    def front(self, numbers: Mapping[str, int]) -> str:
        """The title page and the contents alone, given the page number of each anchor."""
        return self._document(self._front(numbers))

    def _document(self, *parts: Any) -> str:
        return standalone(self.static, self.html, parts, printed=True)

    def _front(self, numbers: Mapping[str, int]) -> Any:
        commit = f"<p><small>Commit {self.record['commit']}</small></p>" if self.record["commit"] else ""
        lines = "".join(
            f"<h3>{escape(title)}</h3>"
            if kind == "part"
            else f'<a href="#{anchor}" style="--depth: {depth}"><span>{escape(title)}</span>'
            f"<span>{numbers.get(anchor, '')}</span></a>"
            for kind, depth, title, anchor in self.headings
            if kind != "section"
        )
        return BeautifulSoup(
            f'<header class="title-page"><h1>{escape(self.config["title"])}</h1>'
            f"<p>by {escape(self.config['author'])}</p><p>Version {self.record['version']}</p>{commit}"
            "<p><small>The long tables of results, and the full evidence for each claim, are on the book's "
            "website.</small></p></header>"
            f'<nav class="contents"><h2>Contents</h2>{lines}</nav>',
            "html.parser",
        )


def _printable(html: Path, page: str) -> Any:
    article = article_of(html / f"{page}.html")
    for unwanted in article.select(_UNPRINTED):
        unwanted.extract()
    for figure in article.select("[data-explore]"):
        del figure["data-explore"]
    for formula in article.select(".formula"):  # typeset in one pass, and not as each comes into view
        formula["class"].append("math")
    for table in article.select("details.book-table"):
        if (rows := len(table.select("tbody tr"))) > _MOST_ROWS:
            file = f"tables/{page.removeprefix('book/')}/{table['id'].removeprefix('table-')}.csv"
            table.string = f"{table.summary.text.strip(' .')}. Its {rows} rows are on the website, in {file}."
            table.name, table["class"] = "p", "table-elsewhere"
    for fold in article.select("details"):
        fold["open"] = ""
    return article


def _link_within(articles: Mapping[str, Any]) -> None:
    """Put the page's name before each anchor, and make links between pages point to those anchors."""
    claims = {tag["id"]: name for name, article in articles.items() for tag in article.select("[id^=claim-]")}
    for name, article in articles.items():
        for link in article.select("a[href]:not([href^='http'])"):
            target, _, fragment = link["href"].partition("#")
            page = posixpath.normpath(posixpath.join(posixpath.dirname(name), target)) if target else name
            page = claims.get(fragment, page.removesuffix(".html"))  # a claim's last copy is the errata's
            if page in articles:
                link["href"] = f"#{page}:{fragment}"
            else:
                link.unwrap()
        for anchor in article.select("[id]"):
            anchor["id"] = f"{name}:{anchor['id']}"
        article["id"] = f"{name}:"


def _css_string(text: str) -> str:
    return '"' + "".join(f"\\{ord(letter):06x}" for letter in text) + '"'
