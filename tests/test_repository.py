import re
import tomllib

import nbformat
import pytest
import yaml

from relbook.paths import BOOK, ROOT
from relbook.publishing.notebooks import Notebook


def test_conda_and_make_install_the_same_pinned_packages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    constraints, package = re.search(r'-c (\S+) -e "(\S+)"', (ROOT / "Makefile").read_text()).groups()
    assert pip == {"pip": [f"--constraint {constraints}", f"--editable {package}"]}
    assert python == "python" + project["requires-python"].removeprefix(">")
    pinned = set(re.findall(r"^([\w-]+)==", (ROOT / constraints).read_text(), re.MULTILINE))
    needed = project["dependencies"] + project["optional-dependencies"]["dev"]
    assert {re.match(r"[\w-]+", line)[0].lower() for line in needed} <= pinned


@pytest.mark.parametrize("notebook", Notebook.all(BOOK), ids=lambda notebook: notebook.name)
def test_notebooks_are_stripped_and_take_the_usual_parameters(notebook):
    cells = nbformat.read(notebook.path, 4).cells
    assert not any(cell.get("outputs") for cell in cells)
    assert sum("parameters" in cell.metadata.get("tags", ()) for cell in cells) == 1
    assert {"seed", "workers", *notebook.quick} <= notebook.defaults.keys()


@pytest.mark.parametrize("page", ["README.md", "book/reference/library.md"])
def test_the_examples_run(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    names = {"__name__": "example"}
    exec("\n".join(blocks), names)
    assert names["pair"].status != "failed"
