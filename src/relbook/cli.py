"""The ``relbook`` command. Each subcommand imports what it needs, so that ``--help`` is quick."""

from pathlib import Path
from typing import Any

import click

from relbook import paths

_FOLDER = click.Path(file_okay=False, path_type=Path)
_quick = click.option("--quick", is_flag=True, help="Use fewer replications.")


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        from relbook.publishing.notebooks import BookError

        try:
            return super().invoke(ctx)
        except (BookError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="relbook")
def main() -> None:
    """Build and rerun the book Reliability, Reproduced."""


@main.command()
@_quick
@click.option("--out", type=_FOLDER, default="_build", show_default=True, help="The site goes in OUT/html.")
@click.option("--seed", type=click.IntRange(min=0), help="A seed for every chapter, in place of its own.")
@click.option(
    "--workers", type=click.IntRange(min=1), help="Processes for simulations.  [default: all cores]"
)
def build(quick: bool, out: Path, seed: int | None, workers: int | None) -> None:
    """Run every notebook and build the website."""
    import joblib

    from relbook.publishing import site

    settings = {"workers": workers or joblib.cpu_count()} | ({} if seed is None else {"seed": seed})
    click.echo(f"Built {site.build(paths.ROOT, out, settings, quick, click.echo) / 'index.html'}")


@main.command()
@click.argument("notebook")
@click.option("-p", "given", nargs=2, multiple=True, metavar="NAME VALUE", help="Set a parameter.")
@_quick
@click.option("--out", type=_FOLDER, help="The output folder.  [default: _build/runs/NOTEBOOK]")
def run(notebook: str, given: tuple[tuple[str, str], ...], quick: bool, out: Path | None) -> None:
    """Run one notebook, and write its report, claims and tables."""
    from relbook.publishing import report
    from relbook.publishing.notebooks import Notebook

    found = Notebook.find(paths.BOOK, notebook)
    parameters = (found.quick if quick else {}) | found.parse(given)
    click.echo(f"Wrote {report.run(found, parameters, out or Path('_build', 'runs', found.name))}")


@main.command(name="list")
def list_notebooks() -> None:
    """Show the notebooks, and their parameters with the defaults."""
    from relbook.publishing.notebooks import Notebook

    for notebook in Notebook.all(paths.BOOK):
        click.echo(notebook.name)
        for name, value in notebook.defaults.items():
            click.echo(f"    {name} = {value!r}")
