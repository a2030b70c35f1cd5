"""The analysis of one file of lifetimes, for ``relbook fit`` and the lifetimes report."""

from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, Self

from relbook.ageing.shape import hazard_shape
from relbook.analysis.answer import Answer
from relbook.analysis.demonstration import demonstration, least_laws, plan
from relbook.analysis.files import File, Names, as_in_file, families_in, ignored_in, read
from relbook.analysis.findings import Finding, paragraphs, table_text
from relbook.analysis.lives import LIVES, hazard_seen, life_estimates, method_for, on_ageing, on_lives
from relbook.analysis.parts import DIFFERENT, on_groups, on_modes, split
from relbook.analysis.pooling import Unexplained, term, unexplained
from relbook.analysis.progress import stage
from relbook.analysis.questions import Questions
from relbook.analysis.rivals import CLOSE, rivals
from relbook.analysis.spares import forecasts
from relbook.analysis.subpopulations import on_threshold, subpopulations
from relbook.analysis.wording import age, counted, described, joined
from relbook.arguments import fraction
from relbook.distributions import Law
from relbook.inference.goodness.comparison import Comparison, compare
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.intervals.life import parameter_interval
from relbook.inference.intervals.turning import BathtubEvidence, bathtub_evidence
from relbook.inference.maximising.results import Status
from relbook.inference.models.groups import Groups
from relbook.inference.models.modes import Modes
from relbook.samples.sample import Sample

_TOO_FEW = 3  # with fewer failures than this, the data are also read under assumed shapes
_SMALL = 5000  # entries


@dataclass(frozen=True)
class Lifetimes(Answer):
    """Ranked fits to one file, and the answers to any further questions.

    Attributes:
        parts: The groups or failure modes, if ``questions.by`` asks for them.
        ignored: The columns that the user left out.
    """

    sample: Sample
    ranking: Comparison
    level: float
    questions: Questions = field(default_factory=Questions)
    parts: Groups | Modes | None = None
    ignored: tuple[str, ...] = ()

    @classmethod
    def of(
        cls,
        file: File,
        keys: Names = (),
        level: float = 0.95,
        *,
        questions: Questions | None = None,
        **reading: Any,
    ) -> Self:
        families, level, asked = families_in(keys), fraction("level", level), questions or Questions()
        signed = bool(families) and all(family.is_signed() for family in families)
        sample = read(file, signed, **{"keep": asked.by} | reading)
        with stage("Fitting the families"):
            ranking = compare(sample, families or None)
        if not ranking.fits and sample.failures and not asked.shapes:
            cause = f"Nothing could be fitted: {ranking.table.note.iloc[0]}"
            raise ValueError("\n".join([sample.origin, *sample.notes, cause]))
        parts = None
        if asked.by and ranking.fits:
            parts = split(sample, as_in_file(sample, asked.by), families, modes=bool(asked.without))
        return cls(sample, ranking, level, asked, parts, ignored_in(sample, reading))

    @cached_property
    def unexplained(self) -> Unexplained | None:
        by = as_in_file(self.sample, self.questions.by) if self.parts else ""
        formula = f"C({term(by)})" if isinstance(self.parts, Groups) else ""
        return unexplained(self.sample, [by, *self.ignored], formula)

    @property
    def pools_unlike_units(self) -> bool:
        """Whether one law is known to be wrong for the units. Its hazard then says nothing of ageing."""
        return bool(self.unexplained) or (isinstance(self.parts, Groups) and self.parts.p_value < DIFFERENT)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The best fit's parameters, B10 life and median, and its chance of surviving any mission."""
        if not self.ranking.fits:
            return {}
        best = self.ranking.best
        with stage("Working out intervals"):
            found = {name: parameter_interval(best, name, self.level, method_for(best)) for name in best.free}
        return found | life_estimates(best, self.level, self.questions.mission)

    @cached_property
    def findings(self) -> dict[str, Finding]:
        found = [*self._on_parts(), *self._on_best_law(), *self._on_assumed_shapes(), *self._on_survivors()]
        return {finding.name: finding for finding in found if finding}

    def _on_parts(self) -> list[Finding]:
        if isinstance(self.parts, Modes):
            return on_modes(
                self.parts, as_in_file(self.sample, self.questions.by), self.level, self.questions
            )
        return [on_groups(self.parts, self.level, self.questions)] if self.parts else []

    def _on_best_law(self) -> list[Finding | None]:
        if not self.has_one_law:
            return []
        candidates = {f.batch.model.families[""]: (f.aic, f.law) for f in self.ranking.fits.values()}
        return [
            subpopulations(self.ranking.best.law, self.estimates, self.sample.unit),
            rivals(candidates, self.sample, self.questions.mission),
        ]

    def _on_assumed_shapes(self) -> list[Finding]:
        sample, asked = self.sample, self.questions
        if not (asked.shapes or asked.target or (sample.failures < _TOO_FEW and sample.times.min() >= 0)):
            return []
        found = [demonstration(sample, self.level, asked)]
        if asked.target and asked.mission and not found[0].table.target_met.all():
            longest = float(sample.times.max())
            found.append(
                plan(asked.target, asked.mission, asked.shapes, self.level, sample.n, longest, 0, sample.unit)
            )
        return found

    def _on_survivors(self) -> list[Finding]:
        if not self.questions.horizon or not self.ranking.fits:
            return []
        fleets: dict[str, Any] = {"": self.parts if isinstance(self.parts, Modes) else self.ranking.best}
        if isinstance(self.parts, Groups) and self.parts.p_value < DIFFERENT:
            fleets = {f"{self.parts.by} {label}": fit for label, fit in self.parts.fits.items()}
        return (
            [forecasts(fleets, self.questions.horizon, self.level, self.questions.service)] if fleets else []
        )

    @property
    def has_one_law(self) -> bool:
        """Whether the best single law is the answer."""
        return bool(self.ranking.fits) and not self.pools_unlike_units and not isinstance(self.parts, Modes)

    @property
    def leading_laws(self) -> list[Law]:
        """The law of the failure modes together, or else those that fit about as well as the best."""
        if isinstance(self.parts, Modes):
            return [self.parts.law]
        return [fit.law for fit in self.ranking.fits.values() if fit.aic < self.ranking.best.aic + CLOSE]

    @property
    def is_small(self) -> bool:
        """Whether intervals for the hazard's turns are quick. In a larger sample they are narrow anyway."""
        return self.sample.lower.size <= _SMALL

    @cached_property
    def bathtub(self) -> BathtubEvidence | None:
        """Whether the data establish the bathtub, if the best law shows one over their ages."""
        if not (self.has_one_law and self.is_small):
            return None
        best = self.ranking.best
        is_bathtub = hazard_seen(best.law, self.sample).pattern == "DI" == hazard_shape(best.law).pattern
        return bathtub_evidence(best, self.level) if is_bathtub else None

    def conclusions(self) -> list[str]:
        sample, told = self.sample, {name: finding.conclusions for name, finding in self.findings.items()}
        said = [self.unexplained.warning] if self.unexplained else []
        said += [sentence for name in ("groups", "modes", "without") for sentence in told.pop(name, [])]
        if not sample.failures:
            said.append(f"No unit failed among {counted(sample.n, 'unit')}, so no law can be fitted.")
        if self.has_one_law:
            said += self._on_law([*told.pop("weak_units", []), *told.pop("subpopulations", [])])
        return said + [sentence for sentences in told.values() for sentence in sentences]

    def _on_law(self, kinds: list[str]) -> list[str]:
        """The best law in words, with what was found of the ``kinds`` of unit."""
        best, unit = self.ranking.best, self.sample.unit
        said = [f"The {'best' if len(self.ranking.fits) > 1 else 'fitted'} law is the {described(best.law)}."]
        if best.status == Status.LIMIT and type(best.law) is best.batch.model.families[""]:
            least = [f"the {name} is at least {age(self.estimates[name].low, unit)}" for name in LIVES]
            return [*said, f"The data do not settle its values. They show only that {joined(least)}."]
        said += [*kinds, *on_threshold(best.law, self.estimates, unit)]
        said += [
            *on_lives(self.estimates, unit, self.questions.mission),
            on_ageing(self.leading_laws, self.sample),
        ]
        return said + ([] if self.bathtub is None else [repr(self.bathtub)])

    def _fit_cautions(self) -> list[str]:
        if not self.ranking.fits:
            asked = {"groups or modes": self.questions.by, "forecast": self.questions.horizon}
            return [f"With no fitted law there can be no {name}." for name, given in asked.items() if given]
        return [] if self.parts and not self.has_one_law else self.ranking.notes

    def reminders(self) -> list[str]:
        reminders = super().reminders()
        if self.has_one_law and self.ranking.notes == self.ranking.best.notes:  # or the ranking has said so
            last, law = self.sample.times.max(), self.ranking.best.law
            if beyond := [f"the {name}" for name, p in LIVES.items() if last < law.ppf(p) < inf]:
                reminders.append(
                    f"The data end at {last:.5g}, so the law is extrapolated for {joined(beyond)}."
                )
        return reminders

    def _fit_text(self) -> str:
        if not self.sample.failures:
            return ""
        table, titles = self.ranking.table, self.ranking.titles
        failed = [
            f"{titles.get(row.family, row.family)}: {row.note}"
            for row in table[table.status == Status.FAILED].itertuples()
        ]
        if not self.ranking.fits:
            return "\n".join(failed)
        shown = table_text(table[["family", "status", "loglik", "aic", "law"]])
        if self.parts and not self.has_one_law:
            return "\n".join(["For reference, single laws fitted to all the units together", shown, *failed])
        law, pooled = self.ranking.best.law, self.pools_unlike_units
        lines = self._estimate_lines({} if pooled else {"hazard": hazard_seen(law, self.sample)})
        return paragraphs(
            [shown, *failed], [f"Best by AIC{', for unlike units pooled' * pooled}: {law}", *lines]
        )

    def _fit_fields(self) -> list[dict[str, Any]]:
        return [
            {
                "family": row["family"],
                "params": fit.params if fit else {},
                **{name: row.get(name) for name in ("loglik", "aic", "bic", "status", "law", "note")},
            }
            for row in self.ranking.table.to_dict("records")
            for fit in [self.ranking.fits.get(row["family"])]
        ]

    def plot(self, paper: str | None = None) -> Any:
        """The groups or modes, or else the leading laws; with no fit, the worst laws that remain possible."""
        from relbook.plots.probability import Series, draw, plot_probability  # matplotlib is slow to import

        if self.ranking.fits:
            return plot_probability(self.parts or self.ranking, paper, self.level)
        laws = least_laws(self.sample, self.questions.shapes, self.level)
        bounds = [Series(f"bound for shape {law.params['shape']:g}", law=law) for law in laws]
        return draw([*bounds, Series(counted(self.sample.n, "unit"), self.sample)], paper, None, None)
