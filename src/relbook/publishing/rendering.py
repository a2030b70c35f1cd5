"""Turning executed pages into HTML with Jupyter Book."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from relbook.publishing import BookError

# Sphinx makes millions of objects and keeps them, so frequent garbage collection only slows it.
_JUPYTER_BOOK = "import gc; gc.set_threshold(200_000); from jupyter_book.cli.main import main; main()"


class Entry(NamedTuple):
    """A page in the table of contents. ``part`` is the caption of the part that it opens, if any."""

    page: str
    depth: int
    part: str


def render(root: Path, stage: Path, **sphinx_options: Any) -> Path:
    """The HTML of the pages in ``stage``, with the book's configuration. Any warning is an error."""
    config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    config["execute"] = {"execute_notebooks": "off"}
    config["sphinx"]["config"] |= sphinx_options
    (stage / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
    command = [sys.executable, "-X", "utf8", "-c", _JUPYTER_BOOK, "build", ".", "-W", "-q", "--keep-going"]
    result = subprocess.run(command, cwd=stage, capture_output=True, encoding="utf-8", errors="replace")
    if result.returncode:
        raise BookError(f"Jupyter Book could not build the pages:\n{result.stderr[-3000:]}")
    return stage / "_build" / "html"


def contents(root: Path) -> list[Entry]:
    """The table of contents of the book at ``root``, in reading order."""
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    entries = [Entry(toc["root"], 0, "")]
    for part in toc.get("parts", [toc]):
        caption = part.get("caption", "")
        first, *others = _entries(part["chapters"], 1 if caption else 0)
        entries += [first._replace(part=caption), *others]
    return entries


def pages(root: Path) -> list[str]:
    return [entry.page for entry in contents(root)]


def _entries(chapters: list[Any], depth: int) -> Iterator[Entry]:
    for chapter in chapters:
        yield Entry(chapter["file"], depth, "")
        yield from _entries(chapter.get("sections", []), depth + 1)
