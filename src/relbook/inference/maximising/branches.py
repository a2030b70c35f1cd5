"""The general route to a maximum: a search of the model and of each of its limits.

Many likelihoods have no finite maximum, and rise towards a simpler family as some parameters run to infinity.
So each such limit is fitted as a *branch* of its own, and the highest branch gives the answer.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relbook.arguments import Array
from relbook.inference.maximising.coordinates import snap_to_edge
from relbook.inference.maximising.degeneracy import is_degenerate, is_out_of_range, unit_advice
from relbook.inference.maximising.likelihood import Likelihood
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.newton import Climbs, End
from relbook.inference.maximising.results import BatchFit, Branch, Status
from relbook.inference.maximising.search import TIE, search
from relbook.samples.sample import Sample


class _Outcome(NamedTuple):
    """What the search of one branch found in each replication."""

    branch: Branch
    loglik: Array
    status: Array
    merit: Array  # the log-likelihood, adjusted so that a tie goes to the sounder result
    out_of_range: Array  # whether there is a maximum, but floating point cannot hold its parameters


def search_branches(model: Model, samples: Mapping[str, Sample], thorough: bool) -> BatchFit:
    """Search the model and each of its limits, and keep the highest maximum of each replication.

    Raises:
        FitError: If a thorough search finds a maximum that cannot be written in the data's unit.
    """
    irregular = bool(model.irregularities)
    limits = list(model.limits())
    if not all(sample.is_right_censored for sample in samples.values()):
        limits = [limit for limit in limits if not limit.needs_exact_times]
    candidates, found = [model, *limits], dict[int, _Outcome]()
    # The simplest come first, so that a climb towards one of them can stop early.
    for i in sorted(range(len(candidates)), key=lambda i: (i == 0, len(candidates[i].free), -i)):
        likelihood = Likelihood(candidates[i], samples)
        with np.errstate(all="ignore"):
            climbs = search(likelihood, thorough, np.array([outcome.loglik for outcome in found.values()]))
            found[i] = _judge(likelihood, climbs, irregular)
    outcomes = [found[i] for i in range(len(candidates))]
    # Of two limits that tie, the one declared first is the simpler.
    chosen = np.argmax([outcome.merit - i * TIE / 100 for i, outcome in enumerate(outcomes)], axis=0)
    if thorough and outcomes[chosen[0]].out_of_range[0]:
        raise FitError(unit_advice(likelihood))
    rows = np.arange(len(chosen))
    status = np.array([outcome.status for outcome in outcomes])[chosen, rows]
    loglik = np.array([outcome.loglik for outcome in outcomes])[chosen, rows]
    failed, branches = status == Status.FAILED, [outcome.branch for outcome in outcomes]
    return BatchFit(np.where(failed, np.nan, loglik), status, branches, np.where(failed, -1, chosen))


def _judge(likelihood: Likelihood, climbs: Climbs, irregular: bool) -> _Outcome:
    """Say what kind of maximum each climb reached."""
    model, loglik, end = likelihood.model, climbs.value, climbs.end
    u, on_edge = _snapped(likelihood, climbs)
    # A likelihood that rises to probability 1 has no maximum: the fit is degenerate.
    certain = (np.abs(loglik) < TIE) & (end == End.PLATEAU)
    failed = (end == End.LOST) | certain | is_degenerate(likelihood, loglik)
    out_of_range = ~failed & is_out_of_range(likelihood, u, loglik)
    kinds = {  # the first that applies
        Status.FAILED: failed | out_of_range,
        Status.LIMIT: (end == End.PLATEAU) | bool(model.running),
        Status.BOUNDARY: on_edge | bool(model.thresholds),
        Status.LOCAL: np.full(len(u), irregular),
    }
    status = np.select(list(kinds.values()), list(map(str, kinds)), str(Status.INTERIOR))
    # A climb that is lost on its way to a limit can pass it by rounding error.
    merit = loglik + np.where(end == End.LOST, -1e-4, TIE * end / End.PEAK)
    # A "peak" that is only as high as a limit is that limit written another way, as by two equal parts.
    merit -= TIE / 4 * (status == Status.LOCAL)
    merit = np.where(failed & irregular, -np.inf, merit)
    return _Outcome(Branch(likelihood, u), loglik, status, merit, out_of_range)


def _snapped(likelihood: Likelihood, climbs: Climbs) -> tuple[Array, Array]:
    """The climbs' ends, put exactly on any boundary that they have nearly reached, and which of them were."""
    u, on_edge = climbs.u.copy(), np.zeros(len(climbs.u), dtype=bool)
    for i, parameter in enumerate(likelihood.free.values()):
        moved = u.copy()
        moved[:, i], near = snap_to_edge(parameter, u[:, i])
        if (rows := np.flatnonzero(near)).size:
            # A narrow maximum can lie just beside the boundary, so the boundary must be as high.
            rows = rows[likelihood.derivatives(moved[rows], rows, 0)[0] > climbs.value[rows] - TIE]
            u[rows], on_edge[rows] = moved[rows], True
    return u, on_edge
