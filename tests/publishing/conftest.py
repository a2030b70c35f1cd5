"""Small books to test on. A notebook is written as text, in which a line ``+++ TAGS`` starts a code cell and
a bare ``+++`` a Markdown cell."""

import re
import shutil

import nbformat
import pytest
from click.testing import CliRunner

from relbook import paths
from relbook.cli import main

STATIC, CONFIG = paths.BOOK / "_static", paths.ROOT / "_config.yml"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
WORKS = paths.BOOK / "references.bib"
OTHER = """# Other

(far)=
## A part

$$ z = 1 $$ (one)

```{exercise}
:label: other-first
Why?
```

```{prf:proposition}
:label: prop-other
One is odd.
```

```{glossary}
hazard
  A rate of failure.
```

```{bibliography}
:all:
```
"""
MOCK = """# Mock

$x^2$, and [another page](other.md)
+++ parameters
seed = 1
label = "a"
file = ""
+++ code
import pandas as pd
from relbook.publishing.chapter import Chapter
chapter = Chapter("mock")
chapter.table("rerun", pd.DataFrame({"label": [label], "inverse": [1 / seed]}), "A table")
if seed == 9:
    chapter.ledger.illustrated("surprise", [], "A note.")
chapter.close()
"""


def _write_notebook(name, text):
    parts = re.split(r"^\+\+\+ ?(.*)\n", f"+++\n{text}", flags=re.MULTILINE)
    cells = [
        nbformat.v4.new_code_cell(source.strip(), metadata={"tags": tags.split()})
        if tags
        else nbformat.v4.new_markdown_cell(source.strip())
        for tags, source in zip(parts[1::2], parts[2::2], strict=True)
    ]
    path = paths.BOOK / f"{name}.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)
    return path


def _open_book(folder, patch, notebooks):
    """Make a book under ``folder`` the one that commands use, and return a way to run them there."""
    root = folder / "root"
    shutil.copytree(STATIC, root / "book" / "_static")
    shutil.copy(CONFIG, root)
    shutil.copy(WORKS, root / "book")
    chapters = "".join(f"- file: book/{name}\n" for name in notebooks)
    (root / "_toc.yml").write_text(f"format: jb-book\nroot: book/other\nchapters:\n{chapters}")
    (root / "book/other.md").write_text(OTHER)
    patch.setattr(paths, "ROOT", root)
    patch.setattr(paths, "BOOK", root / "book")
    patch.chdir(folder)
    for name, text in notebooks.items():
        _write_notebook(name, text)
    return lambda line: CliRunner().invoke(main, line.split())


@pytest.fixture
def relbook(tmp_path, monkeypatch):
    return _open_book(tmp_path, monkeypatch, {"mock": MOCK})


@pytest.fixture
def write_notebook(relbook):
    return _write_notebook


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """Makes a folder that holds a book and what some commands made of it. Tests only read it, or a copy."""

    def publish(lines, **notebooks):
        folder = tmp_path_factory.mktemp("published")
        (folder / "a.csv").write_text("1\n")
        with pytest.MonkeyPatch.context() as patch:
            relbook = _open_book(folder, patch, notebooks or {"mock": MOCK})
            for line in lines:
                result = relbook(line)
                assert result.exit_code == 0, result.output
        return folder

    return publish
