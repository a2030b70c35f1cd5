"""The checks of a model of one sample, which a plain fit, each group and a regression all get."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from relbook.analysis.adequacy import goodness_of_fit
from relbook.analysis.checks import Check, cautions, reminders
from relbook.analysis.lives import leading
from relbook.analysis.outliers import influential_row
from relbook.distributions import Family
from relbook.distributions.lomax import LogLogistic
from relbook.distributions.normal import LogNormal
from relbook.distributions.weibull import Weibull
from relbook.inference.models.average import model_average
from relbook.inference.models.plain import fit
from relbook.samples.sample import Sample

USUAL = (Weibull, LogNormal, LogLogistic)  # the families for groups, modes and regressions, if none is given


def maximum_checks(fit: Any) -> list[Check]:
    """A fit's notes. That only regular maxima were counted is how the family is fitted, and no caution."""
    usual = fit.fitted_model.regularity_notes
    return [
        *cautions("maximum", (note for note in fit.notes if note not in usual)),
        *reminders("maximum", usual),
    ]


def sample_checks(
    answer: Any,
    candidates: Sequence[Any],
    fitter: Callable[[type[Family], Sample], Any] = fit,
    view: Callable[[Any], Any] = lambda result: result,
) -> list[Check]:
    """Look for an outlier, and unless there is one, test the fit.

    Args:
        answer: The fit or the model average that the conclusions come from.
        candidates: The fit of each family that was tried.
        fitter: Fits one family to a sample, as the candidates were fitted.
        view: Gives a result's one distribution, such as a regression's in use.
    """
    first = leading(answer)
    # A flexible family would bend to take in an outlier, so an average is checked by its simple families.
    fits = [first] if answer is first else [each for each in candidates if each.family in USUAL]
    refits = [partial(fitter, each.family) for each in fits]

    def answer_to(sample: Sample) -> Any:
        found = [refit(sample) for refit in refits]
        return view(found[0] if answer is first else model_average(found))

    if outlier := influential_row(first.sample, refits, fits, view(answer), answer_to):
        return outlier
    title = f"the {first.family.title} model" + ", the best of those tried" * (len(candidates) > 1)
    return goodness_of_fit(first, partial(fitter, first.family), title)
