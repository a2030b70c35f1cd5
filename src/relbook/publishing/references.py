"""The words that stand for a cross-reference where it cannot be a link."""

import json
import os
import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from relbook.publishing.bibliography import Bibliography

_HEADING = re.compile(r"^#+ +(.+)", re.MULTILINE)
_TARGET = re.compile(r"^\((\S+)\)= *\n\s*(?:#+ +(.+))?", re.MULTILINE)
_DIRECTIVE = re.compile(r"^ *[`:]{3,} *\{([\w:-]+)\}.*\n((?: *:\w+:.*\n)*)", re.MULTILINE)
_EQUATION = re.compile(r"\$\$ *\((\S+)\) *$|\{math\}\n *:label: *(\S+)", re.MULTILINE)


class Target(NamedTuple):
    page: Path
    words: str


def numbered(directive: str, counts: Counter[str]) -> str | None:
    """The name of a page's next exercise, proposition or the like, or None if the directive has no number."""
    if not re.fullmatch(r"exercise(-start)?|prf:(?!proof)\w+", directive):
        return None
    kind = directive.removeprefix("prf:").removesuffix("-start").capitalize()
    counts[kind] += 1
    return f"{kind} {counts[kind]}"


class References:
    """The title of each page and label of a book, and its bibliography. Numbers start at 1 on each page."""

    def __init__(self, book: Path) -> None:
        self.titles: dict[Path, str] = {}
        self.labels: dict[str, Target] = {}
        for path in [*book.rglob("*.md"), *book.rglob("*.ipynb")]:
            if ".ipynb_checkpoints" not in path.parts:
                self._scan(path.with_suffix(""), _markdown(path))
        self.root = book.parent
        self.bibliography = Bibliography(book)

    def _scan(self, page: Path, text: str) -> None:
        title = _HEADING.search(text)
        self.titles[page] = title[1] if title else page.name
        found = {label: heading or label for label, heading in _TARGET.findall(text)}
        counts: Counter[str] = Counter()
        for directive, options in _DIRECTIVE.findall(text):
            if name := numbered(directive, counts):
                found |= dict.fromkeys(re.findall(r":label: *(\S+)", options), name)
        for number, labels in enumerate(_EQUATION.findall(text), 1):
            found["".join(labels)] = f"({number})"
        self.labels |= {label.lower(): Target(page, words) for label, words in found.items()}

    def find(self, address: str, page: Path) -> Target:
        """What a label, or a path from ``page``, refers to. Anything unknown stands for itself."""
        path, _, fragment = address.partition("#")
        if label := self.labels.get((fragment or path).lower()):
            return label
        start = self.root if path.startswith("/") else page.parent
        other = Path(os.path.normpath(start / path.lstrip("/"))).with_suffix("") if path else page
        return Target(other, self.titles.get(other, address))


def _markdown(path: Path) -> str:
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return text
    cells = json.loads(text)["cells"]
    return "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown") + "\n"
