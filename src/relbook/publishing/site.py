"""Building the website from executed notebooks."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml

from relbook.publishing.notebooks import BookError, Notebook, save_claims, save_products


def build(
    root: Path, out: Path, settings: Mapping[str, Any], quick: bool, announce: Callable[[str], None]
) -> Path:
    """Run every notebook of the book at ``root`` and return the site, ``out/html``.

    ``settings`` go to each notebook that has such a parameter. The last good site stays until the
    new one is whole.
    """
    site = out / "html"
    if site.exists() and not (site / ".buildinfo").exists() and (site.is_file() or any(site.iterdir())):
        raise BookError(f"{site} exists and is not a built site, so it will not be replaced.")
    out.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out, prefix=".stage-") as folder:
        stage = Path(folder).resolve()
        shutil.copytree(root / "book", stage / "book", ignore=shutil.ignore_patterns(".*"))
        shutil.copy(root / "_toc.yml", stage)
        claims = []
        for notebook in Notebook.all(root / "book"):
            announce(f"Running {notebook.name}")
            given = {name: value for name, value in settings.items() if name in notebook.defaults}
            executed = stage / "book" / f"{notebook.name}.ipynb"
            notebook.execute(executed, (notebook.quick if quick else {}) | given)
            claims += save_products(executed, stage / "tables" / notebook.name)
        announce("Building the site")
        html = render(root, stage)
        save_claims(claims, html)
        if (stage / "tables").exists():
            shutil.move(stage / "tables", html)
        if site.exists():
            site.rename(stage / "previous")
        html.rename(site)
    return site


def render(root: Path, stage: Path, **sphinx_options: Any) -> Path:
    """Turn a folder of executed pages into HTML with the book's configuration. Any warning is an error."""
    config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    config["execute"] = {"execute_notebooks": "off"}
    config["sphinx"]["config"] |= sphinx_options
    (stage / "_config.yml").write_text(yaml.safe_dump(config), "utf-8")
    command = [
        sys.executable,
        "-c",
        "from jupyter_book.cli.main import main; main()",
        "build",
        ".",
        "-W",
        "-q",
    ]
    result = subprocess.run([*command, "--keep-going"], cwd=stage, capture_output=True, text=True)
    if result.returncode:
        raise BookError(f"Jupyter Book could not build the pages:\n{result.stderr[-3000:]}")
    return stage / "_build" / "html"
