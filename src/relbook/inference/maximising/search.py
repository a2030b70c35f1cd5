"""The search for one model's highest maximum: climb from many starts, and keep the best.

A *quick* search serves batches, and trusts the families' own starts unless they fail. It also merges
climbs that meet. A *thorough* one serves single fits, and climbs from scattered points too.
"""

import numpy as np

from relbook.arguments import Array
from relbook.inference.maximising.likelihood import Likelihood
from relbook.inference.maximising.newton import Climbs, End, climb
from relbook.inference.maximising.regularity import in_standard_order, regular_only
from relbook.inference.maximising.shortcuts import Limits, Rivals
from relbook.inference.maximising.starts import declared_starts, scattered_starts
from relbook.samples.sample import Sample

TIE = 1e-6  # log-likelihoods this close count as equal
_CLIMBS_AT_ONCE = 8192
_THINNED = 2000  # about how many failures, and how many survivors, stand for a large sample


def search(likelihood: Likelihood, thorough: bool, limits: Array | None = None) -> Climbs:
    """The best climb in each replication. Each row of ``limits`` has a limit's height in each of them."""
    rows = np.arange(likelihood.replications)
    if not likelihood.free:
        return _best_climbs(likelihood, np.empty((1, rows.size, 0)), rows, limits, thorough)
    if thorough and rows.size == 1 and max(s.lower.size for s in likelihood.samples.values()) > 10 * _THINNED:
        return _search_large(likelihood, limits)
    starts = _first_starts(likelihood, thorough)
    best = _best_climbs(likelihood, starts, rows, limits, thorough)
    doubtful = rows[_is_doubtful(likelihood, best, len(starts), thorough)]
    if doubtful.size:
        starts = np.concatenate([best.u[None, doubtful], scattered_starts(likelihood, doubtful, thorough)])
        again = _best_climbs(likelihood, starts, doubtful, limits, thorough)
        for column, found in zip(best, again, strict=True):
            column[doubtful] = found
    return best


def peaks(likelihood: Likelihood, floor: float, known: float = np.inf) -> Array:
    """The distinct local maxima of one replication that are above ``floor``, and below a ``known`` one."""
    starts = declared_starts(likelihood, thorough=True)[:, 0]
    rows = np.zeros(len(starts), dtype=int)
    u, value, end = regular_only(likelihood, climb(likelihood, starts, rows), rows)
    _, distinct = np.unique(value.round(5), return_index=True)
    wanted = (value > floor) & (value < known - 1e-5) & (end == End.PEAK)
    kept = distinct[wanted[distinct]]
    return in_standard_order(likelihood, u[kept], rows[kept])


def _first_starts(likelihood: Likelihood, thorough: bool) -> Array:
    """The declared starts. If nothing ties the samples together, the maximum that each has by itself."""
    model = likelihood.model
    if len(model.families) == 1 or set(model.shared) & set(likelihood.free):
        return declared_starts(likelihood, thorough)
    values: dict[str, Array] = {}
    for label in model.families:
        alone = Likelihood(model.alone(label), likelihood.samples)
        values |= alone.values(search(alone, thorough).u, np.arange(alone.replications))
    return likelihood.point(values)[None]


def _is_doubtful(likelihood: Likelihood, best: Climbs, starts: int, thorough: bool) -> Array:
    """Whether each replication may have a higher maximum than the first climbs found."""
    families = list(likelihood.model.families.values())
    if thorough and not (len(families) == 1 and families[0].unimodal):
        return np.ones(len(best.end), dtype=bool)
    # A plateau is believed only if other starts have tried the other basins.
    return best.end < (End.PLATEAU if starts > 1 else End.PEAK)


def _best_climbs(
    likelihood: Likelihood, starts: Array, rows: Array, limits: Array | None, thorough: bool
) -> Climbs:
    """Climb from every start, and keep the highest of each row. In a tie, a peak beats a plateau."""
    count = len(starts)
    if rows.size > (step := _CLIMBS_AT_ONCE // count):
        parts = [slice(first, first + step) for first in range(0, rows.size, step)]
        found = [_best_climbs(likelihood, starts[:, part], rows[part], limits, thorough) for part in parts]
        return Climbs(*map(np.concatenate, zip(*found, strict=True)))
    flat = starts.reshape(count * rows.size, starts.shape[-1])
    owners = np.tile(rows, count)
    known = None if limits is None or not len(limits) else Limits(limits[:, owners])
    rivals = None if thorough or count == 1 else Rivals(flat, count)
    climbs = regular_only(likelihood, climb(likelihood, flat, owners, known, rivals), owners)
    merit = climbs.value + TIE * climbs.end / End.PEAK
    if likelihood.model.irregularities:
        merit = np.where(climbs.end == End.LOST, -np.inf, merit)
    chosen = merit.reshape(count, -1).argmax(axis=0) * rows.size + np.arange(rows.size)
    return Climbs(
        in_standard_order(likelihood, climbs.u[chosen], rows), climbs.value[chosen], climbs.end[chosen]
    )


def _search_large(likelihood: Likelihood, limits: Array | None) -> Climbs:
    """Find the peaks of a thinned sample, and climb from those on the whole one."""
    thin = Likelihood(
        likelihood.model, {label: thinned(s[0], _THINNED)[None] for label, s in likelihood.samples.items()}
    )
    rows, best = np.arange(1), search(thin, thorough=True)
    found = np.vstack([best.u, peaks(thin, best.value[0] - 50, best.value[0])])
    starts = np.array([likelihood.point(thin.values(u[None], rows)) for u in found])
    return _best_climbs(likelihood, starts, rows, limits, thorough=True)


def thinned(sample: Sample, most: int) -> Sample:
    """At most ``most`` failures and as many survivors, each standing for those around it.

    They lie closest together towards the earliest and latest times, which tell the most about a distribution.
    """
    rows, counts, shares = [], [], np.sin(np.linspace(0, np.pi / 2, most - 1)) ** 2
    for chosen in (sample.event, ~sample.event):
        group = np.flatnonzero(chosen & (sample.count > 0))
        if group.size:
            group = group[np.argsort(sample.times[group])]
            firsts = np.unique([0, *np.ceil(shares * (group.size - 1)).astype(int)])
            rows.append(group[(firsts + np.append(firsts[1:], group.size) - 1) // 2])
            counts.append(np.add.reduceat(sample.count[group], firsts))
    thin = sample[np.concatenate(rows)]
    thin.count = np.concatenate(counts)
    return thin
