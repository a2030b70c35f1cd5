"""The book's BibTeX file, and the author-year style in which its works are listed."""

from functools import cached_property
from pathlib import Path
from typing import Any

from pybtex.database import parse_file
from pybtex.style.formatting import BaseStyle
from pybtex.style.template import field, first_of, join, names, optional, sentence, tag, words

from relbook.publishing import BookError

FILE = "references.bib"


class AuthorYear(BaseStyle):
    """Authors (year). Title. Where it appeared. Any detail but the first three may be missing."""

    default_name_style = "lastfirst"
    default_sorting_style = "author_year_title"

    def __init__(self, **options: Any) -> None:
        super().__init__(abbreviate_names=True)

    def get_article_template(self, entry: Any) -> Any:
        journal = tag("em")[first_of[optional[field("journal")], optional[field("booktitle")]]]
        volume = optional[field("volume"), optional["(", field("number"), ")"]]
        pages = optional[field("pages", apply_func=lambda text: str(text).replace("-", "–"))]
        return self._entry(field("title"), words[journal, volume], pages)

    def get_book_template(self, entry: Any) -> Any:
        return self._entry(tag("em")[field("title")], optional[field("edition"), " edition"])

    def get_phdthesis_template(self, entry: Any) -> Any:
        return self._entry(tag("em")[field("title")], "PhD thesis", field("school"))

    get_incollection_template = get_misc_template = get_article_template

    def _entry(self, title: Any, *place: Any) -> Any:
        authors = names("author", sep=", ", sep2=" and ", last_sep=" and ")
        return words[
            sentence[words[authors, join["(", field("year"), ")"]]],
            sentence[title],
            sentence[place],
            sentence[optional[field("publisher")]],
            optional["doi:", field("doi", raw=True), "."],
            sentence[optional[field("note")]],
        ]


class Bibliography:
    """Citations and entries as plain text, for a page that stands without the bibliography page."""

    def __init__(self, book: Path) -> None:
        self.path = book / FILE

    @cached_property
    def works(self) -> Any:
        return parse_file(self.path, "bibtex", encoding="utf-8").entries

    def citation(self, role: str, keys: list[str]) -> str:
        """What a role such as ``cite:t`` shows on the site."""
        form = role.partition(":")[2] or "p"
        if form not in ("t", "ts", "p", "ps"):
            raise BookError(f"Cite with cite:t, cite:ts, cite:p or cite:ps, and not with {role}.")
        cited = [(self._authors(key, form.endswith("s")), self.works[key].fields["year"]) for key in keys]
        if form.startswith("t"):
            return ", ".join(f"{authors} ({year})" for authors, year in cited)
        return f"({'; '.join(f'{authors}, {year}' for authors, year in cited)})"

    def entries(self, keys: set[str]) -> list[str]:
        listed = AuthorYear().format_entries([self.works[key] for key in keys])
        return [entry.text.render_as("text") for entry in listed]

    def _authors(self, key: str, every: bool) -> str:
        if key not in self.works:
            raise BookError(f"{FILE} has no work with the key {key!r}.")
        people = self.works[key].persons["author"]
        *others, last = (
            " ".join(map(str, each.rich_prelast_names + each.rich_last_names)) for each in people
        )
        if len(others) > 1 and not every:
            return f"{others[0]} et al."
        return f"{', '.join(others)} and {last}" if others else last
