"""The commands, on a one-notebook book."""

import hashlib
import json
import os
import re
import subprocess
import sys

import pytest

from relbook import paths

pytestmark = pytest.mark.slow


def test_list_shows_parameters(relbook):
    assert relbook("list").output == "mock\n    seed = 1\n    label = 'a'\n    file = ''\n"


def test_unknown_names_are_refused_with_a_suggestion(relbook):
    for line, suggestion in (("run mock -p sead 2", "seed"), ("run mokc", "mock")):
        result = relbook(line)
        assert result.exit_code == 1
        assert f"Did you mean '{suggestion}'" in result.output


def test_a_run_keeps_text_as_text_and_a_failed_one_changes_nothing(relbook, tmp_path):
    result = relbook("run mock -p seed 4 -p label =<b>x --out out")
    assert result.exit_code == 0, result.output
    report = (tmp_path / "out/report.html").read_text("utf-8")
    assert "<td>=&lt;b&gt;x</td>" in report
    assert "another page" in report and "other.md" not in report
    result = relbook("run mock -p seed 9 --out out")
    assert result.exit_code == 1
    assert "mock/surprise" in result.output
    assert (tmp_path / "out/tables/rerun.csv").read_text() == "label,inverse\n'=<b>x,0.25\n"


def test_a_build_resumes_reruns_only_what_changed_and_keeps_the_last_site(relbook, write_notebook, tmp_path):
    (tmp_path / "root/data").mkdir()
    (tmp_path / "root/data/values.csv").write_text("1")
    broken = write_notebook("next", "# Next\n+++ code\nraise KeyError")
    result = relbook("build --workers 1")
    assert "Running mock" in result.output and "next failed" in result.output
    broken.unlink()
    result = relbook("build --workers 2")
    assert result.exit_code == 0 and "Up to date: mock" in result.output

    result = relbook("build --seed 0")
    assert result.exit_code == 1
    assert "mock failed in code cell 3: ZeroDivisionError" in result.output
    record = json.loads((tmp_path / "_build/html/build.json").read_text())
    assert record["parameters"] == {"mock": {"seed": 1, "label": "a", "file": ""}}
    assert record["data"] == {"values.csv": hashlib.sha256(b"1").hexdigest()}


def test_a_kernel_that_dies_ends_the_build(relbook, write_notebook):
    write_notebook("mock", "# Mock\n+++ code\nimport os\nos._exit(1)")
    result = relbook("build")
    assert result.exit_code == 1 and "mock stopped" in result.output


def test_plain_jupyter_book_fails_when_a_cell_raises(relbook, write_notebook):
    write_notebook("mock", "# Mock\n+++ code\nraise KeyError('planted')")
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build", "."]
    result = subprocess.run(command, cwd=paths.ROOT, capture_output=True, text=True)
    assert result.returncode and "ExecutionError" in result.stderr


@pytest.mark.parametrize(("column", "code"), [("σ (MPa)", 0), ("τ", 1)])
def test_output_survives_a_code_page_that_lacks_a_letter(tmp_path, column, code):
    (tmp_path / "rods.csv").write_text("σ (MPa)\n3\n5\n8\n12\n", "utf-8")
    command = [sys.executable, "-c", "from relbook.cli import main; main()", "fit", "rods.csv"]
    result = subprocess.run(
        [*command, "--family", "exponential", "--column", column],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert result.returncode == code
    assert rb"\u03c3 (MPa)" in result.stdout + result.stderr and b"codec" not in result.stderr


def test_the_workflows_actions_are_of_versions_that_run_on_node_24():
    first = {"checkout": 5, "setup-python": 6, "upload-artifact": 6}
    first |= {"upload-pages-artifact": 5, "deploy-pages": 5}
    used = re.findall(r"uses: actions/(\S+)@v(\d+)", (paths.ROOT / ".github/workflows/book.yml").read_text())
    assert used and all(int(version) >= first[action] for action, version in used)
