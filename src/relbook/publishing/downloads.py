"""An executed notebook, made to stand without the rest of the book."""

import copy
import re
from typing import Any

import nbformat

from relbook.publishing.myst import Converter
from relbook.publishing.notebooks import Notebook
from relbook.publishing.products import Products
from relbook.publishing.references import References

_LINK_TO_SITE = re.compile(r'<a\b[^>]*\bhref="(?!#|\w+:)[^"]*"[^>]*>(.*?)</a>', re.DOTALL)


def for_jupyter(executed: Any, notebook: Notebook, references: References) -> Any:
    """A copy in plain Markdown, with its numbers filled in."""
    return _converted(
        executed, Converter(notebook.path.with_suffix(""), references, Products.of(executed).glued)
    )


def on_its_own(executed: Any, notebook: Notebook, references: References) -> Any:
    """A copy that keeps its MyST, with words in place of the links to other pages."""
    return _converted(executed, Converter(notebook.path.with_suffix(""), references, {}, keep_myst=True))


def _converted(executed: Any, converter: Converter) -> Any:
    page = copy.deepcopy(executed)
    for cell in page.cells:
        if cell.cell_type == "markdown":
            cell.source = _LINK_TO_SITE.sub(r"\1", converter.convert(cell.source)).strip("\n")
        for output in cell.get("outputs", ()):
            if "text/html" in output.get("data", ()):
                output.data["text/html"] = _LINK_TO_SITE.sub(r"\1", output.data["text/html"])
    page.cells = [cell for cell in page.cells if cell.source.strip()]
    if works := converter.references.bibliography.entries(converter.cited):
        listed = "\n\n".join(["## References", *works])
        page.cells.append(nbformat.v4.new_markdown_cell(listed, id="references"))
    return page
