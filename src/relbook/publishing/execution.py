"""Running many notebooks side by side, and keeping each result until its inputs change."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

from relbook.publishing.notebooks import Notebook
from relbook.publishing.provenance import fingerprint

Plan = Mapping[Notebook, Mapping[str, Any]]


def execute_all(
    plan: Plan,
    cache: Path,
    cores: int,
    announce: Callable[[str], None],
    folder: Path | None = None,
    inputs: Any = None,
) -> dict[Notebook, Path]:
    """The executed copy in ``cache`` of each notebook, run with its parameters unless it is there already.

    The notebooks run in ``folder``, and ``inputs`` stands for anything that they read there. Each is kept
    as soon as it ends, so an interrupted build resumes.
    """
    results = {
        each: cache / each.name / f"{fingerprint(each, given, inputs)}.ipynb" for each, given in plan.items()
    }
    stale = [notebook for notebook, result in results.items() if not result.exists()]
    if kept := [notebook.name for notebook in plan if notebook not in stale]:
        announce(f"Up to date: {', '.join(kept)}")
    if not stale:
        return results
    stale.sort(key=lambda notebook: -notebook.defaults.get("replications", 0))  # the longest first
    jobs = min(len(stale), max(cores // 2, min(cores, 2)))

    def run(notebook: Notebook) -> float:
        announce(f"Running {notebook.name}")
        start, result = time.monotonic(), results[notebook]
        share = {"workers": cores // jobs} if "workers" in notebook.defaults else {}
        notebook.execute(result.with_suffix(".partial"), {**plan[notebook], **share}, folder, progress=False)
        for old in result.parent.glob("*.ipynb"):
            old.unlink()
        result.with_suffix(".partial").rename(result)
        return time.monotonic() - start

    pool = ThreadPoolExecutor(jobs)
    try:
        running = {pool.submit(run, notebook): notebook for notebook in stale}
        for count, done in enumerate(as_completed(running), 1):
            announce(f"[{count}/{len(stale)}] {running[done].name} took {done.result():.0f} s")
    finally:
        pool.shutdown(cancel_futures=True)
    return results
