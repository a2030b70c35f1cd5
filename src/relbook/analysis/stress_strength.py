"""The analysis of a file of strengths and one of stresses, for ``relbook stress-strength`` and its report."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from relbook.analysis.checks import Check, Severity
from relbook.analysis.files import File, Names, families_in, names_in, own_options, read
from relbook.analysis.one_sample import sample_checks
from relbook.analysis.progress import stage
from relbook.display import significant
from relbook.distributions import Family
from relbook.distributions.weibull import Weibull
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.intervals.reliability import BootstrapWarning
from relbook.inference.maximising.results import FitError
from relbook.inference.models import plain
from relbook.inference.models.nonparametric import empirical_reliability, mann_whitney
from relbook.inference.models.stress_strength import StressStrengthFit, fit_stress_strength
from relbook.reading.account import InputError
from relbook.reading.names import POSITION
from relbook.samples.sample import MOST_UNITS, Sample
from relbook.systems.out_of import OutOf


def _stresses(file: File, signed: bool, **options: Any) -> Sample:
    """Any advice names the options that leave the strengths as they are."""
    try:
        return read(file, signed, prefer="stress", **options)
    except InputError as error:
        own = {"column": "stress_column", "sheet": "stress_sheet"}
        choices = {case: {own.get(k, k): v for k, v in each.items()} for case, each in error.choices.items()}
        raise InputError(error.cause, error.row, error.file, choices) from None


def _mix_ups(strength: Sample, stress: Sample) -> list[Check]:
    """Signs that a column of the strengths was read for the stresses too."""
    if np.array_equal(strength.times, stress.times):
        text = (
            "The stresses are the same numbers as the strengths, so this answer says nothing. Name the "
            "stresses with --stress-column or --stress-sheet, or give their own file."
        )
        return [Check("reading", Severity.FAILED, text)]
    if not stress.is_complete and np.array_equal(strength.event, stress.event):
        text = (
            "The same rows are censored in both samples. If that column of outcomes belongs to only one of "
            "them, the answer is wrong: put the other sample in a file or a sheet of its own."
        )
        return [Check("reading", Severity.CAUTION, text)]
    return []


def _sharing_checks(fit: StressStrengthFit, strength: Sample, stress: Sample) -> list[Check]:
    """A likelihood-ratio test of any shared parameters."""
    model = fit.batch.model
    if not model.shared:
        return []
    try:
        apart = fit_stress_strength(list(model.families.values()), strength, stress)
    except FitError:
        untested = "The sharing could not be tested, as the samples cannot be fitted apart."
        return [Check("sharing", Severity.CAUTION, untested)]
    p = chdtrc(len(model.shared), max(2 * (apart.loglik - fit.loglik), 0))
    tested = f"a common {' and '.join(model.shared)} (likelihood-ratio p = {p:.2g})"
    if p >= 0.05:
        return [Check("sharing", Severity.PASSED, f"The data are consistent with {tested}.", p)]
    text = f"The data reject {tested}, so do not rely on this answer. Run it again with nothing shared."
    return [Check("sharing", Severity.FAILED, text, p)]


def _fit_checks(families: Sequence[type[Family]], samples: Sequence[Sample]) -> list[Check]:
    """Each sample is tested by itself, as a file of lifetimes would be."""
    found = []
    for name, family, sample in zip(("the strengths", "the stresses"), families, samples, strict=False):
        with suppress(FitError):
            alone = plain.fit(family, sample)
            found += [check.of(name) for check in sample_checks(alone, [alone])]
    return [check for check in found if check.severity in (Severity.FAILED, Severity.PASSED)]


@dataclass(frozen=True)
class StressStrength:
    """A system's reliability from two files. The ``cautions`` include any ``tests`` not passed."""

    samples: tuple[Sample, Sample]
    fit: StressStrengthFit
    system: OutOf
    estimate: Estimate
    lower_bound: float
    cautions: list[str]
    tests: tuple[Check, ...] = ()

    @property
    def assumptions(self) -> list[str]:
        """How the interval was made."""
        return list(self.estimate.notes)

    @classmethod
    def of(
        cls,
        strength: File,
        stress: File,
        keys: Names = (),
        shared: Names = (),
        system: str = "1/1",
        level: float = 0.95,
        method: str = "auto",
        seed: int = 0,
        strength_column: str | None = None,
        stress_column: str | None = None,
        column: str | None = None,
        stress_sheet: str | None = None,
        **reading: Any,
    ) -> Self:
        if not (parts := re.fullmatch(r"\s*(\d{1,6})\s*/\s*(\d{1,6})\s*", str(system))):
            raise ValueError(f"system must be written S/K, such as 2/4, not {system!r}")
        structure = OutOf(int(parts[1]), int(parts[2]))
        families = families_in(keys) or [Weibull]
        own = own_options((strength, stress), reading, stress_sheet)
        is_one_file = str(strength) == str(stress)
        if is_one_file and not stress_sheet and strength_column != stress_column:
            # A column with no heading is accounted for once it is named as the other sample.
            for options, other in zip(own, (stress_column, strength_column), strict=True):
                options["ignore"] += [other] if POSITION.search(str(other)) else []
        x = read(
            strength, families[0].is_signed(), column=strength_column or column, prefer="strength", **own[0]
        )
        y = _stresses(stress, families[-1].is_signed(), column=stress_column or column, **own[1])
        if is_one_file and x.origin == y.origin and "not used" in x.origin and not (column or stress_column):
            raise ValueError(
                f"both samples would be {x.origin}. Name the strength column and the stress column."
            )
        with stage("Fitting the two distributions"):
            fit = fit_stress_strength(
                families * 2 if len(families) == 1 else families, x, y, names_in(shared)
            )
        with stage("Working out the interval"), warnings.catch_warnings():
            warnings.simplefilter("ignore", BootstrapWarning)  # the estimate's notes say the same
            estimate = fit.reliability(structure, level, method, seed)
            bound = fit.reliability(structure, level, method, seed, side="lower").low
        tests = (*_mix_ups(x, y), *_fit_checks(families * 2, (x, y)), *_sharing_checks(fit, x, y))
        cautions = [
            *(test.text for test in tests if test.severity != Severity.PASSED),
            *(f"{name}: {note}" for name, each in (("Strength", x), ("Stress", y)) for note in each.notes),
            *fit.notes,
        ]
        if x.lower.min() > y.upper.max():
            cautions.append(
                "No stress in the data reaches any strength, so the answer rests wholly on the fitted tails."
            )
        if x.upper.max() < y.lower.min():
            cautions.append(
                "Every stress exceeds every strength. Check the units, and that the strengths were "
                "given first."
            )
        if min(x.failures, y.failures) < 7 and estimate.method != "exact":
            cautions.append("With so few values, the interval's coverage has not been measured.")
        return cls((x, y), fit, structure, estimate, bound, cautions, tests)

    def nonparametric(self, show: Callable[[Estimate], str] = repr) -> str:
        """What the data say with no family assumed."""
        if not all(sample.is_right_censored for sample in self.samples):
            return "not available for truncated or interval-censored data"
        if self.system.k == 1 and all(
            sample.is_complete and 1 < sample.n <= MOST_UNITS for sample in self.samples
        ):
            return show(mann_whitney(*self.samples, self.estimate.level))
        least, most = map(significant, empirical_reliability(*self.samples, self.system.s, self.system.k))
        return (
            least if least == most else f"between {least} and {most}, as censoring hides the largest values"
        )

    def table(self) -> pd.DataFrame:
        rows = {
            f"reliability of {self.system.s} out of {self.system.k}": repr(self.estimate),
            f"{100 * self.estimate.level:g}% lower bound": significant(self.lower_bound),
            "failure probability": f"{self.system.failure_probability(*self.fit.laws):.4g}",
            "with no law assumed": self.nonparametric(),
        }
        return pd.DataFrame(rows.items(), columns=["quantity", "value"])

    def plot(self) -> Any:
        """Both samples and their distributions on probability paper."""
        from relbook.plots.probability import draw  # matplotlib is slow to import
        from relbook.plots.series import Series

        series = list(map(Series, ("strength", "stress"), self.samples, self.fit.laws))
        return draw(series, None, None, None, "strength or stress")

    def numbers(self) -> dict[str, Any]:
        return {
            "reliability": self.estimate.value,
            **{name: getattr(self.estimate, name) for name in ("low", "high", "level", "method")},
            "lower_bound": self.lower_bound,
            "failure_probability": float(self.system.failure_probability(*self.fit.laws)),
            "loglik": self.fit.loglik,
            "status": str(self.fit.status),
        }

    def as_json(self) -> str:
        from relbook.analysis.withstanding import Withstanding

        return Withstanding(self).as_json()

    def as_text(self) -> str:
        from relbook.analysis.withstanding import Withstanding

        return Withstanding(self).as_text()
