"""The highest maximum of a model's likelihood, by the quickest route that applies."""

from collections.abc import Mapping

from relbook.inference.location_scale.plain import fit_directly, is_location_scale
from relbook.inference.maximising.branches import search_branches
from relbook.inference.maximising.degeneracy import cause
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.results import BatchFit, Status
from relbook.samples.sample import Sample


def maximise(model: Model, samples: Mapping[str, Sample], thorough: bool = False) -> BatchFit:
    """The highest maximum of each replication."""
    route = fit_directly if is_location_scale(model, samples) else search_branches
    return route(model, samples, thorough)


def maximise_one(model: Model, samples: Mapping[str, Sample]) -> BatchFit:
    """A thorough search on one replication, which raises an error if it fails."""
    batch = maximise(model, {label: sample[None] for label, sample in samples.items()}, thorough=True)
    if batch.status[0] == Status.FAILED:
        names = " and ".join(dict.fromkeys(family.__name__ for family in model.families.values()))
        raise FitError(f"no maximum-likelihood estimate for {names}: {cause(samples, model.irregularities)}")
    return batch
