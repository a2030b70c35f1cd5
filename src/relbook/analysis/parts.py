"""Splitting a sample by a column: into groups of units, or into the ways in which they failed."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pandas as pd

from relbook.analysis.findings import Finding, columns_of
from relbook.analysis.lives import hazard_seen
from relbook.analysis.pooling import p_is
from relbook.analysis.progress import stage
from relbook.analysis.questions import Questions
from relbook.analysis.rivals import CLOSE
from relbook.analysis.wording import age, counted, joined, span
from relbook.distributions import Family
from relbook.distributions.normal import LogNormal
from relbook.distributions.weibull import Weibull
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.intervals.life import parameter_interval, quantile_interval, survival_interval
from relbook.inference.maximising.results import FitError
from relbook.inference.models.groups import Groups, compare_groups
from relbook.inference.models.modes import Modes, fit_modes
from relbook.inference.models.plain import Fit
from relbook.inference.results import DerivedFit
from relbook.reading.cells.outcomes import NO_FAILURE, NO_MODE, RUNNING
from relbook.reading.names import plain_name, role_of
from relbook.samples.sample import Sample

DIFFERENT = 0.05  # the level of the test of groups
_MOST_TOLD = 6  # groups or modes that get a sentence each
_UNCLEAR = "no clear trend"
_TRENDS = {
    "increasing": "a rising hazard",
    "decreasing": "a falling hazard",
    "upside-down": "a hazard that rises and falls",
    _UNCLEAR: "no clear trend in the hazard",
}
Parts = TypeVar("Parts", Groups, Modes)


def holds_modes(sample: Sample, column: str) -> bool:
    """Whether a column says how units failed: by its name, or as its survivors have no label of their own."""
    labels = sample.covariates[column][~sample.event & (sample.count > 0)]
    words = {str(label).strip().lower() for label in labels.dropna().unique()}
    if role_of(column) == "mode" or plain_name(column) in ("mode", "cause", "mechanism"):
        return not labels.dropna().isin(sample.covariates[column][sample.event]).any()
    failed = {str(label).strip().lower() for label in sample.covariates[column][sample.event].unique()}
    marks = NO_FAILURE | NO_MODE | {word for word in RUNNING if len(word) > 1} | {"0.0"}
    return not labels.empty and words <= marks - failed and len(failed) > 1


def split(sample: Sample, column: str, families: Sequence[type[Family]], modes: bool) -> Groups | Modes:
    """Fits of the best of the ``families``. By default the Weibull, unless the lognormal is well ahead."""
    with stage("Fitting each part"):
        if modes or holds_modes(sample, column):
            return _best(fit_modes, sample, column, families)
        return _best(compare_groups, sample, column, families)


def _best(fit: Callable[..., Parts], sample: Sample, column: str, families: Sequence[type[Family]]) -> Parts:
    ranked, errors = [], []
    for family in families or (Weibull, LogNormal):
        try:
            parts = fit(family, sample, column)
        except FitError as error:
            errors.append(error)
            continue
        loglik = parts.loglik if isinstance(parts, Modes) else sum(f.loglik for f in parts.fits.values())
        aic = 2 * len(family.parameters) * len(parts.fits) - 2 * loglik
        head_start = 2 * CLOSE * (family is Weibull and not families)  # its shape is the easiest to read
        ranked.append(((len(parts.unfitted), aic - head_start), parts))
    if not ranked:
        raise errors[0]
    return min(ranked, key=lambda pair: pair[0])[1]


def on_groups(groups: Groups, level: float, questions: Questions) -> Finding:
    rows, told, notes, unit = [], [], list[str](), groups.pooled.sample.unit
    for label, sample in groups.samples.items():
        row = {"group": str(label), "units": sample.n, "failures": sample.failures}
        if fit := groups.fits.get(label):
            b10, numbers = _describe(fit, sample, level, questions.mission)
            row, notes = row | numbers, [*notes, *b10.notes]
            told.append(
                f"For {groups.by} {label} the B10 life is {age(b10.value, unit)} {span(b10)}, "
                f"with {_trend(numbers)}."
            )
        rows.append(row)
    family, test = groups.pooled.batch.model.families[""], p_is(groups.p_value)
    verdict = (
        f"The lives differ by {groups.by} ({test}), so each group needs its own law."
        if groups.p_value < DIFFERENT
        else f"The data show no clear difference by {groups.by} ({test}), so one law may serve for all."
    )
    return Finding(
        "groups",
        f"Groups by {groups.by}",
        [verdict, *told * (len(told) <= _MOST_TOLD)],
        f"{family.title} fits by {groups.by}, with {100 * level:g}% intervals",
        pd.DataFrame(rows),
        [*groups.notes, *notes],
        {"by": groups.by, "family": family.key, "p_value": groups.p_value, "method": groups.test.method},
    )


def on_modes(modes: Modes, column: str, level: float, questions: Questions) -> list[Finding]:
    """Each mode's own law, and the life with modes designed out."""
    rows, told = [], []
    labels = {str(label): label for label in [*modes.fits, *modes.unfitted]}
    for name, failures in modes.table[["mode", "failures"]].to_numpy():
        row, trend = {"mode": name, "failures": failures}, "no fit of its own"
        if fit := modes.fits.get(labels[name]):
            row |= _describe(fit, getattr(fit, "sample", modes.sample), level, questions.mission)[1]
            trend = _trend(row)
        rows.append(row)
        told.append(f"{name}, with {counted(failures, 'failure')} and {trend}")
    family = next((fit.law.key for fit in modes.fits.values() if isinstance(fit.law, Family)), None)
    listed = "; ".join(told) if len(told) <= _MOST_TOLD else f"there are {len(told)}"
    each = Finding(
        "modes",
        "Failure modes",
        [f"Column {column!r} was read as failure modes: {listed}."],
        f"The life if each mode were the only one, with {100 * level:g}% intervals",
        pd.DataFrame(rows),
        [
            *modes.notes,
            "The modes are taken to be independent, so that removing one leaves the rest as it is.",
        ],
        {"by": column, "family": family},
    )
    return [each, _designed_out(modes, [row["mode"] for row in rows], level, questions)]


def _designed_out(modes: Modes, names: list[str], level: float, questions: Questions) -> Finding:
    """The life now, and without the modes that were named, or else without each of the commonest in turn."""
    commonest = modes.table.nlargest(_MOST_TOLD, "failures")["mode"] if len(names) > 1 else []
    choices = [questions.without] if questions.without else [(name,) for name in commonest]
    fits = [("nothing", modes), *((joined(gone), modes.without(*gone)) for gone in choices)]
    with stage("Designing out each mode"):
        lives = [quantile_interval(fit, 0.1, level) for _, fit in fits]
        rows = [
            {"designed_out": gone, **_lives(fit, b10, level, questions.mission)}
            for (gone, fit), b10 in zip(fits, lives, strict=True)
        ]
    unit, best = modes.sample.unit, max(range(len(fits)), key=lambda i: (i > 0, lives[i].value))
    told = [f"With every mode, the B10 life is {age(lives[0].value, unit)} {span(lives[0])}."]
    if best:
        most = ", the most that removing one mode can do" * (not questions.without)
        told.append(
            f"Designing out {fits[best][0]} would raise it to {age(lives[best].value, unit)} "
            f"{span(lives[best])}{most}."
        )
    caption = f"The life of a unit with modes designed out, with {100 * level:g}% intervals"
    notes = [note for life in lives for note in life.notes]
    return Finding("without", "Designing a mode out", told, caption, pd.DataFrame(rows), notes)


def _describe(
    fit: Fit | DerivedFit, sample: Sample, level: float, mission: float | None
) -> tuple[Estimate, dict[str, Any]]:
    """A fit's B10 life, and its row of a table. A Weibull shape must be clearly not 1 to show a trend."""
    with stage("Working out intervals"):
        b10, hazard = quantile_interval(fit, 0.1, level), hazard_seen(fit.law, sample).name
        if isinstance(fit.law, Weibull) and "shape" in fit.free:
            shape = parameter_interval(fit, "shape", level)
            hazard = _UNCLEAR if shape.low <= 1 <= shape.high else hazard
        return b10, {**_lives(fit, b10, level, mission), **fit.params, "hazard": hazard}


def _lives(fit: Fit | DerivedFit, b10: Estimate, level: float, mission: float | None) -> dict[str, float]:
    survival = columns_of("survival", survival_interval(fit, mission, level)) if mission else {}
    return {**columns_of("b10", b10), "median": float(fit.law.ppf(0.5)), **survival}


def _trend(row: dict[str, Any]) -> str:
    shape = f" (shape {row['shape']:.3g})" if "shape" in row else ""
    return _TRENDS.get(row["hazard"], f"a {row['hazard']} hazard") + shape
