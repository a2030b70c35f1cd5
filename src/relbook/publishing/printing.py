"""Printing a built site to one PDF with headless Chromium."""

import os
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import unquote

from pypdf import PdfReader, PdfWriter
from pypdf.generic import Fit, NameObject

from relbook.publishing import BookError, unlisted
from relbook.publishing.manuscript import Manuscript
from relbook.publishing.outputs import Destination

_BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --virtual-time-budget=600000 --no-pdf-header-footer "
    "--disable-pdf-tagging"
)


def find_browser() -> str:
    if not (found := next(filter(None, map(shutil.which, _BROWSERS)), None)):
        raise BookError("Printing the PDF needs Chromium or Chrome on PATH.")
    return found


def check(pdf: Path) -> Destination:
    """Raise an error if printing to ``pdf`` would replace someone's file."""
    destination = Destination(pdf.parent, "pdf", unlisted.of_pdf)
    destination.check([pdf.name])
    return destination


def print_book(browser: str, root: Path, html: Path, pdf: Path) -> Path:
    """Print the site at ``html`` as a book, with a title page, contents and bookmarks."""
    destination, manuscript = check(pdf), Manuscript(root, html)
    with TemporaryDirectory() as folder:
        whole = _print(browser, manuscript.whole(), Path(folder, "whole.pdf"))
        places = {unquote(name.lstrip("/")): place for name, place in whole.named_destinations.items()}
        numbers = {name: whole.get_page_number(place.page) + 1 for name, place in places.items()}
        front = _print(browser, manuscript.front(numbers), Path(folder, "front.pdf"))

        book = PdfWriter(whole, incremental=True)
        for page, numbered in zip(book.pages, front.pages, strict=False):
            for key in "/Contents", "/Resources":  # the page keeps its links, which the front alone lacks
                page[NameObject(key)] = numbered.raw_get(key).clone(book)
        parents: dict[int, Any] = {}
        for _, depth, title, anchor in manuscript.headings:
            fit = Fit.xyz(top=places[anchor].top)
            parents[depth] = book.add_outline_item(
                title=title,
                page_number=numbers[anchor] - 1,
                parent=parents.get(depth - 1),
                fit=fit,
                is_open=False,
            )
        book.page_mode = "/UseOutlines"

        products = Path(folder, "products")
        products.mkdir()
        book.write(products / pdf.name)
        destination.fill(products)
    return pdf


def _print(browser: str, html: str, pdf: Path) -> Any:
    page, profile = pdf.with_suffix(".html"), pdf.with_name("profile")
    page.write_text(html, "utf-8")
    command = [browser, *_FLAGS.split(), f"--user-data-dir={profile}", f"--print-to-pdf={pdf}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")  # it will not start as root otherwise
    result = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, errors="replace")
    if not pdf.exists():
        raise BookError(f"Chromium could not print the book:\n{result.stderr[-2000:]}")
    return PdfReader(pdf)
