"""The ``relbook`` command. Each subcommand imports what it needs, so that ``--help`` is quick."""

import gc
import inspect
import io
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from relbook import paths
from relbook.analysis import plot_file, progress

_FOLDER = click.Path(file_okay=False, path_type=Path)
_FILE = click.Path(path_type=Path)
_quick = click.option("--quick", is_flag=True, help="Use fewer replications.")
_scheduler = click.option("--scheduler", metavar="ADDRESS", help="Send simulations to this Dask scheduler.")
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
_level = click.option("--level", default=0.95, show_default=True, help="The confidence level.")
_shape = click.option(
    "--shape",
    multiple=True,
    metavar="B",
    help="A Weibull shape to assume in a demonstration.  [default: 1 to 3]",
)


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--encoding", help="The text encoding, if a column's name comes out garbled."),
        click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if it is in doubt."),
        click.option(
            "--date-order", type=click.Choice(["dmy", "mdy"]), help="Day or month first, if in doubt."
        ),
        click.option(
            "--as-of",
            metavar="DATE",
            help="The date, as 2026-03-31, up to which units with no end date have run.",
        ),
        click.option(
            "--count", metavar="COLUMN", help="A column that says how many units each row stands for."
        ),
        click.option("--sheet", help="The sheet of a workbook."),
        click.option("--ignore", multiple=True, help="A column to leave out."),
        click.option("--censored", help="A column in which 1 or yes means still running."),
        click.option("--event", help="A column in which 1 or yes means failed."),
        click.option("--column", help="The column of values."),
    ):
        command = option(command)
    return command


@contextmanager
def _importing() -> Iterator[None]:
    """Keep the garbage collector off the libraries' objects, now and at exit."""
    first = "relbook.distributions" not in sys.modules and gc.isenabled()
    if first:
        gc.disable()
    try:
        yield
    finally:
        if first:
            gc.freeze()
            gc.enable()


class _Commands(click.Group):
    def main(self, *args: Any, **options: Any) -> Any:
        # Redirected output takes the system's code page, which may lack a letter of a column's name.
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return super().main(*args, **options)

    def invoke(self, ctx: click.Context) -> Any:
        from relbook.publishing import BookError

        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (BookError, OSError, ValueError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands)
@click.version_option(package_name="relbook")
def main() -> None:
    """Analyse lifetime and strength data, and build or rerun the book Reliability, Reproduced."""


@main.command()
@click.argument("file", type=_FILE)
@click.option(
    "--family", "keys", multiple=True, metavar="KEY", help="A family to assume.  [default: an average]"
)
@click.option("--by", metavar="COLUMN", help="Fit each group, or each failure mode, that this column names.")
@click.option("--without", multiple=True, metavar="MODE", help="A failure mode of --by to design out.")
@click.option(
    "--model", metavar="FORMULA", help="Let life depend on columns: 'arrhenius(temp) + log(volts)'."
)
@click.option("--at", multiple=True, metavar="NAME=VALUE", help="A condition of use, for --model.")
@click.option("--mission", type=float, metavar="TIME", help="Give the probability of surviving to this age.")
@_shape
@click.option("--target", type=float, metavar="R", help="A reliability at --mission to be demonstrated.")
@click.option("--horizon", type=float, metavar="TIME", help="Forecast the survivors' failures in this time.")
@click.option("--service", default=0.95, show_default=True, help="The probability of enough spares.")
@click.option("--plot", type=_FILE, metavar="FILE", help="Save the probability plot, as .png, .svg or .pdf.")
@click.option(
    "--paper",
    type=click.Choice(["weibull", "lognormal", "normal", "loglogistic"], case_sensitive=False),
    help="The plot's paper.  [default: the family's own]",
)
@_level
@_json
@_reading_options
def fit(
    file: Path,
    keys: tuple[str, ...],
    model: str | None,
    at: tuple[str, ...],
    plot: Path | None,
    paper: str | None,
    level: float,
    as_json: bool,
    **options: Any,
) -> None:
    """Fit families to the lifetimes in FILE, rank them, and say what they mean.

    Unless --family is given, the answers average over the families that fit. Any failed check of the
    model comes first. With no failures, give the reliability that the data demonstrate.
    """
    if at and model is None:
        raise click.UsageError("--at needs --model, such as --model 'arrhenius(temp)' --at temp=130")
    if paper and not plot:
        raise click.UsageError("--paper needs --plot FILE")
    if plot:
        plot_file.check(plot)
    with progress.shown():
        with _importing():
            from relbook.analysis.answers import AcceleratedTest, Lifetimes, Questions

        asked = Questions.of(
            **{name: options.pop(name) for name in inspect.signature(Questions.of).parameters}
        )
        answer = (
            Lifetimes.of(file, keys, level, questions=asked, **options)
            if model is None
            else AcceleratedTest.of(file, model, at, keys, level, questions=asked, **options)
        )
        output = answer.as_json() if as_json else answer.as_text()
    click.echo(output)
    if plot:
        with progress.shown(), progress.stage("Drawing the plot"):
            from relbook.plots import style

            style.apply()
            plot_file.save(answer.plot(paper), plot)
        click.echo(f"Wrote {plot}", err=True)


@main.command()
@click.option("--target", type=float, required=True, metavar="R", help="The reliability to demonstrate.")
@click.option("--mission", type=float, required=True, metavar="TIME", help="The age at which it must hold.")
@_shape
@click.option("--units", type=click.IntRange(min=1), help="Find how long so many units must run.")
@click.option("--test-time", type=float, metavar="TIME", help="Find how many units must run so long.")
@click.option(
    "--failures", type=click.IntRange(min=0), default=0, show_default=True, help="Failures allowed."
)
@_level
@_json
def plan(shape: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Plan a test to demonstrate a reliability. By default, find the units to run for one mission."""
    from relbook.analysis.demonstration import plan
    from relbook.analysis.findings import paragraphs, strict_json
    from relbook.analysis.questions import shapes_in

    found = plan(shapes=shapes_in(shape), **options)
    fields = found.as_fields() | {"conclusions": found.conclusions, "notes": found.cautions}
    click.echo(
        strict_json(fields) if as_json else paragraphs(found.conclusions, found.as_text(), found.cautions)
    )


@main.command(name="stress-strength")
@click.argument("strength", type=_FILE)
@click.argument("stress", type=_FILE)
@click.option(
    "--family", "keys", multiple=True, metavar="KEY", help="The family; twice for two.  [default: weibull]"
)
@click.option("--shared", default="", metavar="P,Q", help="Parameters that both distributions share.")
@click.option(
    "--system", default="1/1", show_default=True, metavar="S/K", help="S of K components must hold."
)
@click.option(
    "--method", default="auto", show_default=True, help="exact, calibrated, profile, delta or bootstrap."
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, show_default=True, help="The bootstrap's seed."
)
@click.option("--strength-column", help="The column of strengths, in place of --column.")
@click.option("--stress-column", help="The column of stresses, in place of --column.")
@_level
@_json
@_reading_options
def stress_strength(strength: Path, stress: Path, as_json: bool, **options: Any) -> None:
    """Estimate the probability that the STRENGTH file's components withstand the STRESS file's loads."""
    with progress.shown():
        with _importing():
            from relbook.analysis.stress_strength import StressStrength

        answer = StressStrength.of(strength, stress, **options)
        output = answer.as_json() if as_json else answer.as_text()
    click.echo(output)


@main.command()
@_quick
@click.option("--pdf", is_flag=True, help="Also print the book to OUT/book.pdf. It needs Chromium.")
@click.option("--out", type=_FOLDER, default="_build", show_default=True, help="The site goes in OUT/html.")
@click.option("--seed", type=click.IntRange(min=0), help="A seed for every chapter, in place of its own.")
@click.option("--workers", type=click.IntRange(min=1), help="How many cores to use.  [default: all]")
@_scheduler
def build(
    quick: bool, pdf: bool, out: Path, seed: int | None, workers: int | None, scheduler: str | None
) -> None:
    """Run the notebooks that have changed, and build the website."""
    import joblib

    from relbook.publishing import printing, site

    browser = printing.find_browser() if pdf else None
    if pdf:
        printing.check(out / "book.pdf")
    given = {"workers": workers or joblib.cpu_count(), "seed": seed, "scheduler": scheduler}
    settings = {name: value for name, value in given.items() if value is not None}
    html = site.build(paths.ROOT, out, settings, quick, click.echo)
    click.echo(f"Built {html / 'index.html'}")
    if browser:
        click.echo(f"Printed {printing.print_book(browser, paths.ROOT, html, out / 'book.pdf')}")


@main.command()
@click.argument("notebook")
@click.option("-p", "given", nargs=2, multiple=True, metavar="NAME VALUE", help="Set a parameter.")
@_quick
@_scheduler
@click.option("--out", type=_FOLDER, help="The output folder.  [default: _build/runs/NOTEBOOK]")
def run(
    notebook: str, given: tuple[tuple[str, str], ...], quick: bool, scheduler: str | None, out: Path | None
) -> None:
    """Run one notebook, and write its report, claims and tables."""
    from relbook.publishing import report
    from relbook.publishing.notebooks import Notebook

    found = Notebook.find(paths.BOOK, notebook)
    parameters = (found.quick if quick else {}) | found.parse(
        [*given, *([("scheduler", scheduler)] if scheduler else [])]
    )
    click.echo(f"Wrote {report.run(found, parameters, out or Path('_build', 'runs', found.name))}")


@main.command(name="list")
def list_notebooks() -> None:
    """Show the notebooks, and their parameters with the defaults."""
    from relbook.publishing.notebooks import Notebook

    for notebook in Notebook.all(paths.BOOK):
        click.echo(notebook.name)
        for name, value in notebook.defaults.items():
            click.echo(f"    {name} = {value!r}")
