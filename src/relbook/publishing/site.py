"""Building the website from executed notebooks."""

import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
import yaml

from relbook.publishing import BookError
from relbook.publishing.execution import execute_all
from relbook.publishing.notebooks import Notebook, save_claims, save_products
from relbook.publishing.provenance import save_record

_CLAIMS = "claims_file"


def build(
    root: Path, out: Path, settings: Mapping[str, Any], quick: bool, announce: Callable[[str], None]
) -> Path:
    """Build the book at ``root`` and return the site, ``out/html``.

    Executed notebooks are kept in ``out/cache``.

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
        plan = {
            notebook: (notebook.quick if quick else {})
            | {k: v for k, v in settings.items() if k in notebook.defaults}
            for notebook in Notebook.all(root / "book")
        }
        # A notebook that reports on the others' claims runs after them.
        later = {n: given | {_CLAIMS: "claims.json"} for n, given in plan.items() if _CLAIMS in n.defaults}
        first = {n: given for n, given in plan.items() if n not in later}
        cache, cores = out / "cache" / ("quick" if quick else "full"), settings.get("workers", 1)
        claims = _stage(execute_all(first, cache, cores, announce), stage)
        save_claims(claims, stage)
        _stage(execute_all(later, cache, cores, announce, stage, claims), stage)
        _describe(save_record(plan, stage), quick, stage / "book" / "reference" / "citing.md")
        announce("Building the site")
        html = render(root, stage)
        for record in ("claims.json", "build.json"):
            shutil.move(stage / record, html)
        if (stage / "tables").exists():
            shutil.move(stage / "tables", html)
        if site.exists():
            site.rename(stage / "previous")
        html.rename(site)
    return site


def _stage(executed: Mapping[Notebook, Path], stage: Path) -> list[dict[str, Any]]:
    """Put executed notebooks and their tables in place, and return their claims."""
    claims = []
    for notebook, path in executed.items():
        page = nbformat.read(path, 4)
        source = "../" * (1 + notebook.name.count("/")) + f"_sources/book/{notebook.name}.ipynb"
        link = f'<p class="download"><a href="{source}" download>This page as an executed notebook</a></p>'
        page.cells.append(nbformat.v4.new_markdown_cell(link, id="download"))
        nbformat.write(page, stage / "book" / f"{notebook.name}.ipynb")
        claims += save_products(path, stage / "tables" / notebook.name, notebook.name)
    return claims


def _describe(record: Mapping[str, Any], quick: bool, page: Path) -> None:
    """End the page on citing, if the book has one, with what identifies this build."""
    if page.exists():
        seeds = ", ".join(map(str, sorted({each["seed"] for each in record["parameters"].values()})))
        versions = ", ".join(
            f"{name} {record['packages'][name]}" for name in ("numpy", "scipy", "sympy", "pandas")
        )
        with page.open("a", encoding="utf-8") as file:
            file.write(
                f"\n## This build\n\nVersion {record['version']}, commit "
                f"`{record['commit'] or 'unknown'}`, at "
                f"{'reduced' if quick else 'full'} replication counts, with the seeds {seeds}. "
                f"Python {record['python']}, {versions}. "
                'The whole record is in <a href="../../build.json">build.json</a>, and the claims in '
                '<a href="../../claims.json">claims.json</a>.\n'
            )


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
