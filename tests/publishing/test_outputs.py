"""Nothing is replaced that an earlier build or run did not write."""

import os
import shutil
from pathlib import Path

import nbformat
import pytest

from relbook.publishing import BookError, printing, report, site
from relbook.publishing.notebooks import Notebook
from relbook.publishing.outputs import Destination

RUN, BUILD = "run mock -p file a.csv --out out", "build --out out"


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def write(folder, files):
    for name, text in files.items():
        Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, name).write_text(text)
    return Path(folder)


def _pages_of(earlier, folder):
    return shutil.copytree(earlier / "out/html", folder, ignore=shutil.ignore_patterns(".relbook-*"))


@pytest.fixture(scope="module")
def earlier(published):
    return published([RUN, BUILD])


@pytest.fixture(params=["with a manifest", "of the release"])
def out(request, earlier, relbook):
    """The output of a run and a build. Without its manifests it is like that of version 0.1.0."""
    shutil.copy(earlier / "a.csv", ".")
    shutil.copytree(earlier / "out", "out")
    if request.param == "of the release":
        for manifest in Path("out").rglob(".relbook-*"):
            manifest.unlink()
    return Path("out")


@pytest.fixture
def refused(relbook, monkeypatch):
    """Runs a command that must name a file and the way out, before any work and with nothing changed."""

    def run(line, name):
        monkeypatch.setattr(Notebook, "execute", lambda *_, **__: pytest.fail("work began"))
        before, result = contents("."), relbook(line)
        assert result.exit_code == 1 and name in result.output and "--out" in result.output, result.output
        assert contents(".") == before

    return run


@pytest.mark.parametrize("name", ["report.html", "tables/rerun.csv", "mock.ipynb", "build.json", "tables"])
def test_a_run_refuses_a_users_file(refused, name):
    write(".", {name: "mine"})
    refused("run mock --out .", name)


@pytest.mark.parametrize("name", [".buildinfo", "mine.txt"])
def test_a_build_refuses_another_site(refused, name):
    write("out/html", {name: "mine", "CNAME": "mine", ".git/HEAD": "mine"})
    refused(BUILD, "not a built site")


@pytest.mark.parametrize(
    ("line", "name"),
    [(RUN, name) for name in ("report.html", "tables/rerun.csv", "claims.json", "mock.ipynb")]
    + [(BUILD, f"html/{name}") for name in ("index.html", "book/other.html", "tables/mock/rerun.csv")],
)
@pytest.mark.slow
def test_an_edited_file_is_refused(out, refused, line, name):
    with (out / name).open("a") as file:
        file.write("my remark")
    refused(line, name)


@pytest.mark.slow
def test_a_file_changed_long_after_the_build_is_refused(out, refused):
    style = write(out, {"html/_static/book.css": "mine"}) / "html/_static/book.css"
    os.utime(style, (0, (out / "html/build.json").stat().st_mtime + 3600))
    refused(BUILD, "book.css")


@pytest.mark.slow
def test_a_link_or_a_read_only_file_is_refused(out, refused):
    (out / "report.html").rename("kept.html")
    for target in ("../kept.html", "nowhere"):
        (out / "report.html").symlink_to(target)
        refused(RUN, "report.html is a link")
        (out / "report.html").unlink()
    (out / "claims.json").chmod(0o444)
    refused(RUN, "claims.json is read-only")


@pytest.mark.slow
def test_the_results_for_other_data_or_another_notebook_are_refused(out, refused, write_notebook):
    write(".", {"b.csv": "2\n", "other/a.csv": "3\n"})
    write_notebook("next", "# Next")
    for line in ("mock -p file b.csv", "mock -p file other/a.csv", "mock", "next"):
        refused(f"run {line} --out out", "report.html is from a run of mock on a.csv")
    refused("run mock -p file out/tables/rerun.csv --out out", "its own data")


@pytest.mark.slow
def test_our_own_output_is_replaced_and_what_a_user_added_stays(out, earlier, relbook, monkeypatch):
    executed = (out / "mock.ipynb").read_text("utf-8").replace("a,1.0", "a,0.25")
    monkeypatch.setattr(Notebook, "execute", lambda *_, **__: nbformat.reads(executed, 4))
    monkeypatch.setattr(report, "_report", lambda *_: "A report")
    monkeypatch.setattr(site, "render", lambda root, stage: _pages_of(earlier, stage / "html"))
    mine = ["notes.txt", "tables/mine.csv", "html/CNAME", "html/.git/HEAD", "html/_static/logo.svg"]
    mine += ["html/book/mine.html", "cache/full/mock/mine.ipynb"]
    write(out, dict.fromkeys(mine, "mine"))
    modes = {out: 0o700, out / "html": 0o750, out / "report.html": 0o600}
    for path, mode in modes.items():
        path.chmod(mode)
    assert relbook(f"{RUN} -p seed 4").exit_code == 0 and relbook(f"{BUILD} --seed 4").exit_code == 0
    assert all(
        "0.25" in (out / name).read_text() for name in ("tables/rerun.csv", "html/tables/mock/rerun.csv")
    )
    assert all((out / name).read_text() == "mine" for name in mine)
    assert {path: path.stat().st_mode & 0o777 for path in modes} == modes


def test_a_pdf_is_replaced_only_if_it_is_ours(refused, monkeypatch):
    released = "%PDF-1.4\n1 0 obj\n<</Title (Reliability, Reproduced)\n/Producer (Skia/PDF m140)>>\n%%EOF\n"
    printing.check(write("out", {"book.pdf": released}) / "book.pdf")
    monkeypatch.setattr(printing, "find_browser", lambda: "chromium")
    for theirs in (released.replace("Reliability", "Mine"), f"{released}a reader's notes\n%%EOF\n"):
        write("out", {"book.pdf": theirs})
        refused(f"{BUILD} --pdf", "book.pdf")


@pytest.fixture
def destination(tmp_path):
    """A folder behind a link, which holds the files a, b and c."""
    (tmp_path / "real").mkdir()
    (tmp_path / "link").symlink_to("real")
    destination = Destination(tmp_path / "link", "test", lambda folder, wanted: ())
    destination.fill(write(tmp_path / "first", dict.fromkeys("abc", "1")))
    return destination


def test_a_file_that_is_no_longer_made_goes_unless_it_was_edited(destination, tmp_path):
    write(destination.folder, {"c": "mine"})
    destination.fill(write(tmp_path / "second", {"a": "2"}))
    assert destination.folder.is_symlink()
    assert {k: v for k, v in contents(tmp_path / "real").items() if k[0] != "."} == {"a": b"2", "c": b"mine"}
    with pytest.raises(BookError, match="someone else's"):
        destination.fill(tmp_path / "first")


@pytest.mark.parametrize(
    ("owner", "step", "whole"), [(shutil, "copyfile", True), (Path, "replace", False)], ids=["copy", "rename"]
)
def test_an_interrupted_write_is_finished_by_the_next(destination, tmp_path, monkeypatch, owner, step, whole):
    before, working, calls = contents(destination.folder), getattr(owner, step), iter(range(2))

    def failing(*arguments):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        return working(*arguments)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(owner, step, failing)
        destination.fill(write(tmp_path / "second", dict.fromkeys("abd", "2")))
    assert (contents(destination.folder) == before) == whole
    destination.fill(write(tmp_path / "third", dict.fromkeys("ab", "3")))
    assert contents(destination.folder).keys() == {"a", "b", ".relbook-test.json"}
