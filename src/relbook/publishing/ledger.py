"""Claims, the sources' items that they cover, and the verdicts that are committed for them."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..paths import DATA
from . import markup

VERDICTS = {
    "reproduced": "Agrees as printed.",
    "conditional": "Agrees once a setting that the source omits is supplied.",
    "corrected": "The printed form fails a check that a corrected form passes.",
    "unreproduced": "A faithful rerun disagrees.",
    "unreadable": "Our scan is too damaged to judge, or the slip may be the scan's.",
    "illustrated": "A definition or a figure, with nothing to compare.",
}

#: While this environment variable is set, a notebook commits its verdicts instead of checking them.
RECORD = "RELBOOK_RECORD"

_COMMITTED = ["id", "verdict", "items", "title", "finding"]


class LedgerError(Exception):
    """A run's claims differ from the committed ones, or a check contradicts itself."""


@dataclass(frozen=True)
class Claim:
    """Something a source prints, with its verdict. Of many compared values, the worst stands for all."""

    id: str
    verdict: str | None
    items: tuple[str, ...]
    title: str
    finding: str = ""
    note: str = ""
    printed: float | None = None
    recomputed: float | None = None
    corrected: float | None = None
    tolerance: float | None = None
    compared: int = 0
    agreeing: int = 0
    judged: bool = True

    @property
    def source(self) -> str:
        return self.id.partition("/")[0]

    @property
    def notebook(self) -> str:
        return self.id.rpartition("/")[0]

    @property
    def anchor(self) -> str:
        return markup.anchor("claim", self.id)

    @property
    def link(self) -> str:
        """The place that checks the claim, from the root of the site."""
        return f"book/{self.notebook}.html#{self.anchor}"

    def to_json(self) -> dict[str, Any]:
        """The claim's entry in ``claims.json``."""
        derived = {"items": list(self.items), "link": self.link}
        return {"id": self.id, "source": self.source} | asdict(self) | derived


def inventory(data: Path = DATA) -> dict[str, list[str]]:
    """Each source's numbered equations, tables, figures and results, in order."""
    items: dict[str, list[str]] = {}
    for row in _rows(data / "inventory.csv"):
        items.setdefault(row["source"], []).append(row["item"])
    return items


def expand(items: str | Sequence[str], known: Sequence[str]) -> tuple[str, ...]:
    """Items such as ``"eq 2.1, eq 3.1..3.6"`` one by one, each of them ``known``."""
    found: list[str] = []
    for entry in (items if isinstance(items, str) else ",".join(items)).split(","):
        first, _, end = entry.strip().partition("..")
        if not first:
            continue
        last = f"{first.split()[0]} {end}" if end else first
        if first not in known or last not in known[known.index(first) :]:
            raise ValueError(f"items holds {entry.strip()!r}, which data/inventory.csv lacks for this source")
        found += known[known.index(first) : known.index(last) + 1]
    return tuple(dict.fromkeys(found))


def verdict_file(notebook: str, data: Path = DATA) -> Path:
    return data / "verdicts" / f"{notebook}.csv"


def committed(notebook: str | None = None, data: Path = DATA) -> list[Claim]:
    """The committed claims of one notebook, or of the whole book."""
    paths = [verdict_file(notebook, data)] if notebook else sorted((data / "verdicts").rglob("*.csv"))
    rows = [row for path in paths if path.exists() for row in _rows(path)]
    return [Claim(**row | {"items": tuple(filter(None, row["items"].split(", ")))}) for row in rows]


def record(notebook: str, claims: Sequence[Claim], data: Path = DATA) -> None:
    """Commit ``claims`` as what ``notebook`` is expected to find."""
    if unjudged := [claim.id for claim in claims if not claim.judged]:
        raise LedgerError(f"too few replications to judge, and so to record: {', '.join(unjudged)}")
    path = verdict_file(notebook, data)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, _COMMITTED, extrasaction="ignore", lineterminator="\n")
        writer.writeheader()
        writer.writerows(asdict(claim) | {"items": ", ".join(claim.items)} for claim in claims)


def differences(expected: Iterable[Claim], found: Iterable[Claim]) -> list[str]:
    """A line for each claim that is changed, missing or new."""
    before, after = ({claim.id: claim for claim in claims} for claims in (expected, found))
    lines = [f"{name} is missing" for name in before if name not in after]
    for name, claim in after.items():
        if name not in before:
            lines.append(f"{name} is new ({claim.verdict or 'not judged'})")
            continue
        for field in _COMMITTED:
            if (old := getattr(before[name], field)) != (new := getattr(claim, field)):
                lines.append(f"{name} changed its {field} from {old!r} to {new!r}")
    return lines


def unclaimed(source: str, data: Path = DATA) -> list[str]:
    """The items of ``source`` that no committed claim covers."""
    covered = {item for claim in committed(data=data) if claim.source == source for item in claim.items}
    return [item for item in inventory(data)[source] if item not in covered]


def _rows(path: Path) -> list[dict[str, Any]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
