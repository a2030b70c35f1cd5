"""What a run was made from: for the record of a build, and to tell when a notebook must run again."""

import hashlib
import json
import platform
import subprocess
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from relbook import paths
from relbook.publishing.notebooks import Notebook

_PLACEMENT = ("workers", "scheduler")  # where a notebook runs does not change its results


def _checksums(folder: Path, pattern: str) -> dict[str, str]:
    files = (
        path
        for path in sorted(folder.rglob(pattern))
        if path.is_file() and "_bundled" not in path.relative_to(folder).parts
    )
    return {
        path.relative_to(folder).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in files
    }


@cache
def _packages() -> dict[str, str]:
    return dict(sorted((each.name.lower(), each.version) for each in metadata.distributions() if each.name))


def fingerprint(notebook: Notebook, parameters: Mapping[str, Any], extra: Any = None) -> str:
    """A digest of the notebook, its parameters, the code, the data and the packages.

    Another source's files, such as ``papers/standby`` or ``verdicts/standby.json``, are left out.
    """
    others = {path.name for path in (paths.PACKAGE / "papers").iterdir() if path.is_dir()} - {
        notebook.name.split("/")[0]
    }
    files = _checksums(paths.PACKAGE, "*.py*") | _checksums(notebook.book.parent / "data", "*")
    used = {
        k: v
        for k, v in files.items()
        if not k.endswith(".pyc") and not others & set(Path(k).with_suffix("").parts)
    }
    settings = {name: value for name, value in parameters.items() if name not in _PLACEMENT}
    content = [
        notebook.path.read_text("utf-8"),
        settings,
        used,
        _packages(),
        platform.python_version(),
        extra,
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:20]


def save_record(parameters: Mapping[Notebook, Mapping[str, Any]], folder: Path) -> dict[str, Any]:
    """Write ``build.json`` for these notebooks and the parameters that they were given, and return it."""
    root = next(iter(parameters)).book.parent
    record = {
        "version": metadata.version("relbook"),
        "commit": _commit(root),
        "python": platform.python_version(),
        "parameters": {
            notebook.name: {k: v for k, v in (notebook.defaults | dict(given)).items() if k not in _PLACEMENT}
            for notebook, given in parameters.items()
        },
        "packages": _packages(),
        "data": _checksums(root / "data", "*"),
    }
    (folder / "build.json").write_text(json.dumps(record, indent=1, default=repr) + "\n", "utf-8")
    return record


def _commit(root: Path) -> str | None:
    """The checkout's commit, marked if it has changes, or the commit that was installed from a git URL."""
    if (root / ".git").exists():
        command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
        try:
            return subprocess.run(command, cwd=root, capture_output=True, text=True).stdout.strip() or None
        except OSError:
            return None
    origin = json.loads(metadata.distribution("relbook").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id")
