"""Where the book and its data are: beside the source in a checkout, inside the package in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent

ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parents[1]
BOOK = ROOT / "book"
DATA = ROOT / "data"
