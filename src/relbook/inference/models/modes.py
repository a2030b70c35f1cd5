"""Competing causes of failure: a distribution for each, and the life of a unit open to all or some."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from relbook.arguments import Array
from relbook.distributions import FamilyLike
from relbook.distributions.weibull import Exponential
from relbook.inference.maximising.model import FitError
from relbook.inference.models.competing_risks import CompetingRisksModel, censored_by_others
from relbook.inference.models.groups import fits_table
from relbook.inference.models.labels import coded, labelled, require_present
from relbook.inference.models.plain import Fit, fit
from relbook.inference.results import DerivedFit, derived_fields
from relbook.samples.sample import Sample


def fit_modes(
    family: FamilyLike | Mapping[Any, FamilyLike], sample: Sample | ArrayLike, by: str | ArrayLike
) -> "Modes":
    """Fit independent failure modes, of which the first to strike ends a unit's life.

    Args:
        family: One family for all modes, or a dictionary with one for each.
        sample: The lives, with any counts, censoring and truncation.
        by: A covariate's name, or a label for each entry. Every failure needs one; a survivor's is ignored.
    """
    sample, name, values = labelled(sample, by)
    failed = sample.event & (sample.count > 0)
    require_present(f"the {name} of a failure", values.isna().to_numpy() & failed)
    if not failed.any():
        raise FitError("no failure modes can be fitted: the sample has no failures")
    codes, labels = coded(name, values.where(failed))
    families = family if isinstance(family, Mapping) else dict.fromkeys(labels, family)
    if lacking := [label for label in labels if label not in families]:
        raise ValueError(f"family has no entry for the mode {lacking[0]!r}")
    return Modes(name, sample, codes, {label: families[label] for label in labels})


class Modes(DerivedFit):
    """What ``fit_modes`` returns. It serves as the fit of the whole unit, in ``quantile_interval`` say.

    Attributes:
        law: The distribution of a unit that is open to every mode.
        fits: The fit of each mode that has one, by label: the life if it were the only mode.
        unfitted: Why each other mode has none. In ``law`` such a mode has a constant hazard.
        sample: The sample.
    """

    fitted_model: CompetingRisksModel

    def __init__(self, by: str, sample: Sample, codes: Array, families: Mapping[Any, FamilyLike]) -> None:
        self.sample, self._labels, self.unfitted = sample, list(families), dict[Any, str]()
        apart = {}
        for code, (label, family) in enumerate(families.items()):
            alone = censored_by_others(sample, codes == code)
            try:
                apart[label] = fit(family, alone)
            except FitError as error:
                apart[label], self.unfitted[label] = fit(Exponential, alone), str(error)
        model = CompetingRisksModel.fit(
            sample, codes, {str(k): found.fitted_model for k, found in apart.items()}
        )
        fits = {label: found for label, found in apart.items() if label not in self.unfitted}
        notes = [f"{by} {label}: {note}" for label, found in fits.items() for note in found.notes]
        notes += [
            f"{by} {k} is given a constant hazard, as there is {why}." for k, why in self.unfitted.items()
        ]
        notes += [] if model.is_separable else model.notes
        super().__init__(**derived_fields(f"Failure modes by {by}", model, notes))
        self.fits: dict[Any, Fit | DerivedFit] = {
            label: found if model.is_separable else self._part(f"Life from {label} alone", [label], False)
            for label, found in fits.items()
        }

    def without(self, *modes: Any) -> DerivedFit:
        """The life once these modes are designed out, if the others stay as they are. It serves as a fit."""
        names, gone = list(map(str, self._labels)), list(map(str, modes))
        if unknown := [mode for mode in modes if mode not in self._labels and str(mode) not in names]:
            raise ValueError(f"the modes are {', '.join(names)}, not {unknown[0]!r}")
        if not (kept := [label for label in self._labels if label not in modes and str(label) not in gone]):
            raise ValueError("with every mode designed out, nothing is left to fail")
        return self._part(f"Life without {', '.join(gone)}", kept)

    def _part(self, title: str, kept: list[Any], prefixed: bool = True) -> DerivedFit:
        view = self.fitted_model.only(list(map(str, kept)), prefixed)
        return DerivedFit(**derived_fields(title, view, self.notes))

    @property
    def table(self) -> pd.DataFrame:
        """Each mode's failures, parameters, B10 life, median and status."""
        counts = {k: {"failures": self.fitted_model.only([str(k)]).failures} for k in self._labels}
        return fits_table("mode", counts, self.fits)

    def _summary(self) -> tuple[str, pd.DataFrame, list[str]]:
        return f"{self.title}: log-likelihood {self.loglik:.4f}", self.table, self.notes
