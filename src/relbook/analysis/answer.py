"""What the analyses of a file of lifetimes have in common: how they are printed and saved."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import cached_property
from math import inf
from typing import Any

from relbook.analysis.findings import Finding, fields_of, paragraphs, strict_json
from relbook.analysis.lives import LIVES
from relbook.analysis.pooling import Unexplained
from relbook.inference.intervals.estimate import Estimate
from relbook.samples.sample import Sample

FEW_FAILURES = 10


class Answer(ABC):
    """Conclusions first, then the fits, the further findings and the cautions."""

    sample: Sample

    @cached_property
    @abstractmethod
    def estimates(self) -> dict[str, Estimate]:
        """The chosen fit's parameters and lives, by name."""

    @cached_property
    @abstractmethod
    def findings(self) -> dict[str, Finding]:
        """The answers to the further questions that apply, by name."""

    @cached_property
    @abstractmethod
    def unexplained(self) -> Unexplained | None:
        """An unused column that explains the lifetimes."""

    @abstractmethod
    def conclusions(self) -> list[str]:
        """The answers in plain words, the most important first."""

    @abstractmethod
    def plot(self, paper: str | None = None) -> Any:
        """The probability plot."""

    @abstractmethod
    def _fit_cautions(self) -> list[str]: ...

    @abstractmethod
    def _fit_text(self) -> str: ...

    @abstractmethod
    def _fit_fields(self) -> list[dict[str, Any]]: ...

    def notes(self) -> list[str]:
        """Any unused column that matters, then the reader's cautions, then those about the answers."""
        cautions = [self.unexplained.warning] if self.unexplained else []
        cautions += [*self.sample.notes, *self._fit_cautions()]
        cautions += [caution for finding in self.findings.values() for caution in finding.cautions]
        return [caution for caution in dict.fromkeys(cautions) if caution not in self.reminders()]

    def reminders(self) -> list[str]:
        """The limits of any small sample, which are no sign of trouble with a file or a fit."""
        reminders = list(self.findings["rivals"].cautions) if "rivals" in self.findings else []
        if 0 < self.sample.failures < FEW_FAILURES:
            few = "1 failure" if self.sample.failures == 1 else f"{self.sample.failures} failures"
            reminders.append(f"With only {few}, the data can hardly tell one family from another.")
        return reminders

    def cautions(self) -> list[str]:
        """The notes, and then the reminders."""
        return self.notes() + self.reminders()

    def further_cautions(self) -> list[str]:
        """The notes that the conclusions have not given already."""
        return self.notes()[bool(self.unexplained) :]

    def assumptions(self) -> list[str]:
        """How the intervals were made."""
        return list(dict.fromkeys(note for estimate in self.estimates.values() for note in estimate.notes))

    def as_text(self) -> str:
        return paragraphs(
            self.sample.origin,
            self.conclusions(),
            self._fit_text(),
            *(finding.as_text() for finding in self.findings.values()),
            [f"Caution: {caution}" for caution in self.further_cautions()],
            self.reminders(),
        )

    def as_json(self) -> str:
        column = self.unexplained and {"column": self.unexplained.column, "p_value": self.unexplained.p_value}
        return strict_json(
            {
                "n": self.sample.n,
                "failures": self.sample.failures,
                "read": self.sample.origin,
                "fits": self._fit_fields(),
                "notes": self.notes(),
                "reminders": self.reminders(),
                "conclusions": self.conclusions(),
                "estimates": {
                    k: fields_of(each) | {"notes": each.notes} for k, each in self.estimates.items()
                },
                "explaining_column": column,
                **{name: finding.as_fields() for name, finding in self.findings.items()},
            }
        )

    def _estimate_lines(self, first: Mapping[str, object]) -> list[str]:
        never = {name: "never reached" for name in LIVES if self.estimates[name].low == inf}
        rows = {**first, **self.estimates, **never}
        width = max(map(len, rows)) + 2
        return [*(f"  {name:<{width}}{value}" for name, value in rows.items()), *self.assumptions()]
