"""The real data sets that ship with the book. ``data/README.md`` gives their origins."""

import numpy as np

from relbook.paths import DATA
from relbook.samples.sample import Sample


def names() -> list[str]:
    """The names that ``load`` accepts."""
    return sorted(path.stem for path in (DATA / "observed").glob("*.csv"))


def load(name: str) -> Sample:
    """A bundled data set, such as ``"jute_10mm"``."""
    if name not in names():
        raise ValueError(f"name must be one of {', '.join(names())}, not {name!r}")
    return Sample(np.loadtxt(DATA / "observed" / f"{name}.csv", skiprows=1))
