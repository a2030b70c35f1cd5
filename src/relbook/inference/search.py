"""The search for a model's global maximum: where to start, and which climb to believe."""

from collections import ChainMap
from itertools import permutations, product

import numpy as np
from scipy.stats import qmc

from relbook.arguments import Array
from relbook.inference.likelihood import Likelihood
from relbook.inference.newton import Climbs, End, climb

TIE = 1e-6  # log-likelihoods this close count as equal
_SCATTERED, _SCATTERED_KEPT = 64, 8


def search(likelihood: Likelihood, thorough: bool) -> Climbs:
    """The best climb in each replication.

    Climbs begin at the families' own starting values. Scattered ones are added where those reach
    no peak, and everywhere if ``thorough``, unless one start is known to be enough.
    """
    model, rows = likelihood.model, np.arange(likelihood.replications)
    starts = _starts(likelihood, thorough)
    best = _best(likelihood, starts, rows)
    sure = not thorough or (len(model.families) == 1 and all(f.unimodal for f in model.families.values()))
    again = rows[best.end != End.PEAK] if sure else rows
    if again.size and likelihood.free:
        retried = _best(
            likelihood, np.concatenate([best.u[None, again], _scattered(likelihood, again)]), again
        )
        for column, found in zip(best, retried, strict=True):
            column[again] = found
    return best


def _starts(likelihood: Likelihood, thorough: bool) -> Array:
    """Working coordinates of shape (starts, replications, free parameters)."""
    model, names = likelihood.model, list(likelihood.free)
    if not names:
        return np.empty((1, likelihood.replications, 0))
    if len(model.families) > 1 and not set(model.shared) & set(names):
        # Nothing ties the samples together, so each can be searched by itself.
        apart = [Likelihood(model.alone(label), likelihood.samples) for label in model.families]
        values: dict[str, Array] = {}
        for part in apart:
            values |= part.values(search(part, thorough).u, np.arange(part.replications))
        return np.stack([likelihood.coordinates(name, values[name]) for name in names], axis=-1)[None]
    return _declared(likelihood, thorough)


def peaks(likelihood: Likelihood, floor: float) -> Array:
    """The distinct local maxima above ``floor`` of a single replication's likelihood."""
    starts = _declared(likelihood, thorough=True)[:, 0]
    u, value, _ = climb(likelihood, starts, np.zeros(len(starts), dtype=int))
    _, distinct = np.unique(value.round(5), return_index=True)
    return u[distinct[value[distinct] > floor]]


def _declared(likelihood: Likelihood, thorough: bool) -> Array:
    """The families' starts, in every pairing if ``thorough``. Samples take turns on shared ones."""
    model, names = likelihood.model, list(likelihood.free)
    with np.errstate(all="ignore"):
        proposals = [
            [
                {
                    full: likelihood.coordinates(full, start[own])
                    for own, full in model.names(label).items()
                    if full in names
                }
                for start in family.starts(likelihood.summaries[label])
            ]
            for label, family in model.families.items()
        ]
    if not all(proposals):
        return _scattered(likelihood, np.arange(likelihood.replications))
    if len(proposals) == 1 and model.has_known_baseline:
        proposals = [proposals[0][:1]]  # the likelihood of an exponent alone has one maximum
    alike = len(set(model.families.values())) == 1 and not thorough
    pairings = zip(*proposals, strict=True) if alike else product(*proposals)
    merged = [ChainMap(*order) for pairing in pairings for order in permutations(pairing)]
    return np.array([np.transpose([start[name] for name in names]) for start in merged])


def _scattered(likelihood: Likelihood, rows: Array) -> Array:
    """The most likely of a fixed, evenly spread set of points around the data's own scale."""
    reach = [1.5 if parameter.closed else 3.0 for parameter in likelihood.free.values()]
    points = (2 * qmc.Halton(len(reach), scramble=False).random(_SCATTERED) - 1) * reach
    (value,) = likelihood.derivatives(np.repeat(points, rows.size, axis=0), np.tile(rows, len(points)), 0)
    return points[np.argsort(-value.reshape(len(points), -1), axis=0)[:_SCATTERED_KEPT]]


def _best(likelihood: Likelihood, starts: Array, rows: Array) -> Climbs:
    count = len(starts)
    climbs = climb(likelihood, starts.reshape(count * rows.size, starts.shape[-1]), np.tile(rows, count))
    merit = climbs.value + TIE * climbs.end / End.PEAK
    if any(family.unbounded for family in likelihood.model.families.values()):
        merit = np.where(climbs.end == End.LOST, -np.inf, merit)
    chosen = merit.reshape(count, -1).argmax(axis=0) * rows.size + np.arange(rows.size)
    return Climbs(*(column[chosen] for column in climbs))
