"""The analysis of lives that depend on other columns, for ``relbook fit --model`` and its report."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from relbook.analysis.answer import Answer
from relbook.analysis.files import File, Names, as_in_file, families_in, ignored_in, read
from relbook.analysis.findings import Finding, columns_of, paragraphs, table_text
from relbook.analysis.lives import life_estimates, on_lives
from relbook.analysis.pooling import Unexplained, p_is, unexplained
from relbook.analysis.progress import stage
from relbook.analysis.questions import Questions, conditions_in
from relbook.analysis.rivals import rivals
from relbook.analysis.spares import forecasts
from relbook.analysis.wording import number, span
from relbook.arguments import fraction
from relbook.distributions import Family
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.maximising.results import FitError, Status
from relbook.inference.models.ratio_test import RatioTest
from relbook.inference.models.regression.conditions import repeated_conditions, written
from relbook.inference.models.regression.formula import formula_columns
from relbook.inference.models.regression.model import ConditionalFit, Regression, regress
from relbook.reading import InputError
from relbook.samples.sample import Sample

_USUAL = ("weibull", "lognormal", "loglogistic")
_MOST_LEVELS, _MOST_TOLD = 24, 6


@dataclass(frozen=True)
class AcceleratedTest(Answer):
    """Regressions of one file under several families, and the life at the conditions of use.

    Attributes:
        models: The regressions that succeeded, best first by AIC.
        refused: Why each other family has none.
        at: The conditions of use, if any were given.
        ignored: The columns that the user left out.
    """

    sample: Sample
    models: list[Regression]
    refused: dict[type[Family], str]
    at: dict[str, str]
    level: float
    questions: Questions
    ignored: tuple[str, ...]

    @classmethod
    def of(
        cls,
        file: File,
        formula: str,
        at: str | Sequence[str] = (),
        keys: Names = (),
        level: float = 0.95,
        *,
        questions: Questions | None = None,
        **reading: Any,
    ) -> Self:
        families, level, asked = (
            families_in(keys or _USUAL),
            fraction("level", level),
            questions or Questions(),
        )
        if asked.by or asked.shapes or asked.target:
            raise ValueError("by, shape and target do not go with a model; add any groups to its formula")
        conditions, signed = conditions_in(at), all(family.is_signed() for family in families)
        sample = read(file, signed, keep=_columns(str(formula), file, signed, reading), **reading)
        models, refused = [], {}
        for family in dict.fromkeys(families):
            try:
                with stage(f"Fitting the {family.title} model"):
                    models.append(regress(family, sample, str(formula)))
            except ValueError as error:
                refused[family] = str(error)
        if not models:
            raise ValueError("\n".join([sample.origin, *sample.notes, next(iter(refused.values()))]))
        conditions = {as_in_file(sample, name): value for name, value in conditions.items()}
        models.sort(key=lambda model: model.aic)
        return cls(sample, models, refused, conditions, level, asked, ignored_in(sample, reading))

    @property
    def best(self) -> Regression:
        return self.models[0]

    @cached_property
    def use(self) -> ConditionalFit | None:
        """The best model's life at the conditions of use."""
        return self.best.at(self.at) if self.at else None

    @cached_property
    def unexplained(self) -> Unexplained | None:
        moved = self.best.moved_to(self.best.design.matrix.mean(axis=0))
        return unexplained(moved, [*self.best.design.columns, *self.ignored], self.best.formula)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The lives at the conditions of use."""
        return life_estimates(self.use, self.level, self.questions.mission) if self.use else {}

    @cached_property
    def shape_test(self) -> RatioTest | None:
        """The test of a common shape, if the design repeats its conditions."""
        if self._levels:
            with suppress(FitError), stage("Testing the common shape"):
                return self.best.common_shape_test()
        return None

    @cached_property
    def _levels(self) -> list[tuple[dict[str, Any], Any]]:
        return repeated_conditions(self.best.design, _MOST_LEVELS)

    @cached_property
    def findings(self) -> dict[str, Finding]:
        found, asked = [self._on_terms(), self._on_levels()], self.questions
        if self.use:
            candidates = {model.family: (model.aic, model.at(self.at).law) for model in self.models}
            found.append(rivals(candidates, self.use.sample, asked.mission))
        if asked.horizon:
            found.append(forecasts({"": self.best}, asked.horizon, self.level, asked.service))
        return {finding.name: finding for finding in found if finding}

    def _on_terms(self) -> Finding:
        model, test = self.best, self.shape_test
        with stage("Working out intervals"):
            table = model.table(self.level)
        effects = [self._effect(row) for row in table[1 : len(model.coefficients)].itertuples()]
        told, cautions = effects * (len(effects) <= _MOST_TOLD), []
        if test and test.p_value < 0.05:
            cautions.append(
                f"The model assumes one shape, but it differs between conditions ({p_is(test.p_value)}). "
                "The cause of failure may change with the stress, so treat the answers as rough."
            )
        elif test:
            told.append(f"The tested conditions are consistent with one common shape ({p_is(test.p_value)}).")
        if test and test.notes:
            cautions.append(" ".join(["On the test of a common shape.", *test.notes]))
        return Finding(
            "model",
            "The model",
            told,
            f"The {model.family.title} model's estimates, with {100 * self.level:g}% intervals",
            table,
            cautions,
            {
                "formula": model.formula,
                "at": model.design.typed(self.at) if self.at else {},
                "common_shape_p": test and test.p_value,
            },
        )

    def _effect(self, row: Any) -> str:
        """One coefficient in words."""
        effect = Estimate(row.estimate, row.low, row.high, self.level, "")
        doubt = ", which is no clear effect" * bool(row.low <= 0 <= row.high)
        size = f"{number(effect.value)} {span(effect)}{doubt}"
        if not self.best.family.is_signed() and ":" not in row.term:
            if row.term.startswith("arrhenius("):
                return f"The activation energy is {number(effect.value)} eV {span(effect)}{doubt}."
            if row.term.startswith("log("):
                return f"Life goes as {row.term[4:-1]} to the power {size}."
            with np.errstate(over="ignore"):
                value, low, high = np.exp([row.estimate, row.low, row.high])
            factor = Estimate(value, low, high, self.level, "")
            step = (
                f"Against the first label, {row.term}"
                if row.term.endswith("]")
                else f"Each unit of {row.term}"
            )
            return f"{step} multiplies life by {number(factor.value)} {span(factor)}{doubt}."
        return f"The coefficient of {row.term} is {size}."

    def _on_levels(self) -> Finding | None:
        model, rows = self.best, []
        for conditions, entries in self._levels:
            tested, law = model.sample[entries], model.at(conditions).law
            row = {"conditions": written(conditions), "units": tested.n, "failures": tested.failures}
            row |= {"b10": float(law.ppf(0.1)), "median": float(law.ppf(0.5))}
            if self.at and not model.family.is_signed():
                with stage("Working out acceleration factors"):
                    row |= columns_of("factor", model.acceleration_factor(conditions, self.at, self.level))
            rows.append(row)
        if not rows:
            return None
        factors = f", and how many times longer it is at {written(self.at)}" * ("factor" in rows[0])
        caption = f"The fitted life at each tested condition{factors}"
        return Finding("levels", "The tested conditions", [], caption, pd.DataFrame(rows))

    def conclusions(self) -> list[str]:
        said, model = [self.unexplained.warning] if self.unexplained else [], self.best
        chosen = "best" if len(self.models) > 1 else "fitted"
        said.append(
            f"The {chosen} model is the {model.family.title}, with a life that depends on {model.formula}."
        )
        if self.use:
            lives = on_lives(self.estimates, self.sample.unit, self.questions.mission)
            said += [f"At {written(self.at)}, {sentence[0].lower()}{sentence[1:]}" for sentence in lives]
        return said + [sentence for finding in self.findings.values() for sentence in finding.conclusions]

    def _fit_cautions(self) -> list[str]:
        if self.use:
            return self.use.notes
        needed = ", ".join(f"{name}=VALUE" for name in self.best.design.columns)
        return [
            *self.best.notes,
            f"For the life in use, give its conditions: --at '{needed}' (in a report, -p at).",
        ]

    def fit_table(self) -> pd.DataFrame:
        """Each family's fit, with its B10 life and median in use."""
        rows = []
        for model in self.models:
            row = {
                "family": model.family.key,
                "status": str(model.status),
                "loglik": model.loglik,
                "aic": model.aic,
            }
            lives = model.at(self.at).law.ppf([0.1, 0.5]) if self.at else []
            rows.append(row | dict(zip(("b10", "median"), lives, strict=False)))
        return pd.DataFrame(rows + [{"family": f.key, "status": str(Status.FAILED)} for f in self.refused])

    def refusals(self) -> list[str]:
        return [f"{family.title} could not be fitted: {why}." for family, why in self.refused.items()]

    def _fit_text(self) -> str:
        in_use = [f"At {written(self.at)}: {self.use.law}", *self._estimate_lines({})] if self.use else []
        return paragraphs([table_text(self.fit_table()), *self.refusals()], in_use)

    def _fit_fields(self) -> list[dict[str, Any]]:
        fitted = [
            {
                "family": model.family.key,
                "params": model.params,
                "loglik": model.loglik,
                "aic": model.aic,
                "bic": len(model.free) * np.log(self.sample.n) - 2 * model.loglik,
                "status": str(model.status),
                "law": repr(model.at(self.at).law) if self.at else None,
                "note": " ".join(model.notes),
            }
            for model in self.models
        ]
        blank = dict.fromkeys(fitted[0]) | {"params": {}, "status": str(Status.FAILED)}
        return fitted + [blank | {"family": family.key, "note": why} for family, why in self.refused.items()]

    def plot(self, paper: str | None = None) -> Any:
        from relbook.plots.probability import plot_probability  # matplotlib is slow to import

        return plot_probability(self.use or self.best, paper, self.level)


def _columns(formula: str, file: File, signed: bool, reading: dict[str, Any]) -> list[str]:
    """The columns that the formula names. A name with spaces and no backticks is known only from the file."""
    try:
        return formula_columns(formula)
    except ValueError:
        with suppress(InputError):
            return formula_columns(formula, read(file, signed, **reading).covariates.columns)
        raise
