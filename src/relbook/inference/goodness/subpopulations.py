"""Whether a sample clearly holds two subpopulations.

AIC alone would often find two in homogeneous data: a mixture has many local maxima, and the best of them
finds some random cluster. So these families join a comparison only if they beat the plain ones by a margin.
"""

import numpy as np

from relbook.distributions import Family
from relbook.distributions.keys import defective, mixture
from relbook.inference.maximising.fitting import maximise
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.results import Status
from relbook.inference.maximising.search import thinned
from relbook.inference.models.plain import Fit, fit
from relbook.samples.sample import Sample

MARGIN = 4.0  # of AIC
_SCREENED = 150  # how many failures, and how many survivors, stand for the sample in a first look
_REGULAR = (Status.INTERIOR, Status.LOCAL)


def subpopulation_fits(sample: Sample, plain_aic: float) -> dict[type[Family], Fit]:
    """The defective and two-part Weibull, each if it has a regular maximum well ahead of ``plain_aic``."""
    fits = {}
    for family in _supported(sample):
        needed = len(family.parameters) - (plain_aic - MARGIN) / 2  # the log-likelihood that would do it
        try:
            if _first_look(family, sample) > needed - 1:
                fits[family] = fit(family, sample)
                fits[family].batch.release()
        except FitError:
            continue
    return {
        f: found for f, found in fits.items() if found.status in _REGULAR and found.aic < plain_aic - MARGIN
    }


def _supported(sample: Sample) -> list[type[Family]]:
    """The families that the sample has enough failures to fit. A defective one needs survivors too."""
    if (sample.upper <= 0).any() or (np.isfinite(sample.lower) & (sample.lower < 0)).any():
        return []
    times = np.unique(sample.upper[sample.event & (sample.count > 0)]).size
    families = []
    if sample.n > sample.failures >= 4 and times >= 3:
        families.append(defective("weibull"))
    if sample.failures >= 15 and times >= 6:
        families.append(mixture("weibull", "weibull"))
    return families


def _first_look(family: type[Family], sample: Sample) -> float:
    """The log-likelihood that a quick search reaches, on a thinned copy of a large sample."""
    small = thinned(sample, _SCREENED) if sample.lower.size > 2 * _SCREENED else sample
    quick = maximise(Model({"": family}), {"": small[None]})
    if quick.status[0] not in _REGULAR:
        return -np.inf
    return fit(family, sample, fixed={name: value[0] for name, value in quick.params.items()}).loglik
