"""The whole ledger at a glance."""

import json
from collections import defaultdict
from html import escape
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd

from relbook.claims import entries, listing, places
from relbook.claims.entries import Record
from relbook.claims.showing import show
from relbook.claims.verdicts import Verdict
from relbook.paths import DATA
from relbook.plots.style import BLUE, GREEN, GREY, VERMILION

GUESSED = "unreproduced under guessed settings"
LABELS = {
    GUESSED: "unreproduced under assumed settings",
    Verdict.UNREADABLE: f"{entries.POSSIBLE_SCAN_ERROR} or unreadable",
}
"""What readers see in place of some columns' names."""

_MOST_UNDIVIDED = 100  # a source with more claims than this has a heading for each chapter

_COLOURS = {
    Verdict.REPRODUCED: GREEN,
    Verdict.CONDITIONAL: "#8fd3bd",
    Verdict.CORRECTED: BLUE,
    Verdict.UNREPRODUCED: VERMILION,
    GUESSED: "#f2b58a",
    Verdict.UNREADABLE: "#f0e442",
    Verdict.ILLUSTRATED: "#cccccc",
    Verdict.UNDECIDED: GREY,
}


def names() -> dict[str, str]:
    """Each source's authors and year, by its key."""
    return dict(pd.read_csv(DATA / "sources.csv").itertuples(index=False))


def load(claims_file: str) -> pd.DataFrame:
    """A build's claims, or with no file the committed verdicts, which lack notes and evidence."""
    if claims_file:
        claims = json.loads(Path(claims_file).read_text("utf-8"))
    else:
        claims = [
            {
                "id": key,
                "source": key.split("/")[0],
                "verdict": verdict,
                "page": path.relative_to(DATA / "verdicts").with_suffix("").as_posix(),
            }
            for path in sorted((DATA / "verdicts").rglob("*.json"))
            for key, verdict in json.loads(path.read_text("utf-8")).items()
        ]
    blank = {"items": [], "note": "", "section": "", "assumptions": [], "consequence": "", "evidence": []}
    return pd.DataFrame([blank | claim for claim in claims])


def _kinds(claims: pd.DataFrame) -> pd.Series:
    """The verdicts, with a failure to reproduce set apart if it may be the fault of the book's guesses."""
    return claims.verdict.mask(
        (claims.verdict == Verdict.UNREPRODUCED) & claims.assumptions.map(bool), GUESSED
    )


def counts(claims: pd.DataFrame) -> pd.DataFrame:
    table = pd.crosstab(claims.source, _kinds(claims)).rename_axis(columns=None)
    return table.loc[[key for key in names() if key in table.index], [str(k) for k in _COLOURS if k in table]]


def picture(claims: pd.DataFrame) -> Any:
    figure, axes = plt.subplots(figsize=(7.5, 3))
    table = counts(claims).rename(index=names())
    shares = table.div(table.sum(axis=1), axis=0) * 100
    for kind, left in (shares.cumsum(axis=1) - shares).items():
        label = LABELS.get(kind, kind)
        bars = axes.barh(table.index, shares[kind], left=left, color=_COLOURS[kind], label=label)
        dark = kind in (Verdict.CORRECTED, Verdict.UNREPRODUCED, Verdict.REPRODUCED)
        numbers = [n or "" for n in table[kind]]
        axes.bar_label(bars, numbers, label_type="center", color="white" if dark else "black", fontsize=8)
    axes.set(xlabel="percentage of the source's claims", xlim=(0, 100))
    axes.invert_yaxis()
    figure.legend(loc="outside upper center", ncols=4, columnspacing=1, handlelength=1)
    return figure


def _address(claim: Record) -> str:
    return f"{escape(claim['page'])}.html#{entries.anchor(claim['id'])}"


def show_findings(claims: pd.DataFrame, findings: dict[str, str]) -> None:
    """Some claims, by id, each with a sentence on why it matters."""
    sources, chosen = names(), claims.set_index("id", drop=False).loc[list(findings)].to_dict("records")
    listed = "".join(
        f'<div class="entry">{escape(sources[claim["source"]])}: '
        f"{entries.line(claim | {'consequence': ''}, text, _address(claim))}</div>"
        for claim, text in zip(chosen, findings.values(), strict=True)
    )
    show(f'<div class="ledger">{listed}</div>')


def _groups(claims: pd.DataFrame, source: str, name: str) -> list[listing.Group]:
    own, chapters = claims[claims.source == source].to_dict("records"), defaultdict(list)
    for claim in sorted(own, key=lambda claim: places.numbers(claim["section"])):
        chapter = max(places.numbers(claim["section"])[:1], default=0) if len(own) > _MOST_UNDIVIDED else 0
        line = entries.line(claim, entries.bare_note(claim), _address(claim))
        chapters[chapter].append(listing.Entry(claim, claim["evidence"], line))
    return [
        listing.Group(
            f"{source}-{chapter}", f"{name}, chapter {chapter}", places.title(source, chapter), listed
        )
        if chapter
        else listing.Group(source, name, "", listed)
        for chapter, listed in chapters.items()
    ]


def show_all(claims: pd.DataFrame) -> None:
    """Every claim, under a heading for its source. The PDF leaves them out, as it has the errata."""
    groups = [group for source, name in names().items() for group in _groups(claims, source, name)]
    show(f'<div class="ledger screen-only" id="all-claims">{listing.html(groups, sources=names())}</div>')
