"""Which local maxima of an irregular likelihood are accepted as estimates.

Such a likelihood rises without bound somewhere, or has corners. A climb that heads there ends lost, and does
not count. But some true local maxima are spurious too: they fit a narrow spike to a random cluster of
failures.
"""

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.distributions.composed import Composed, TwoParts
from relbook.inference.maximising.entries import log_between
from relbook.inference.maximising.likelihood import Likelihood
from relbook.inference.maximising.newton import Climbs, End
from relbook.samples.sample import Sample

_FEW_TIMES = 10  # a narrow part needs this many distinct failure times to be believed
_NARROW = 0.1  # its interquartile range over its median, as a fraction of the other part's or of 1


def regular_only(likelihood: Likelihood, climbs: Climbs, rows: Array) -> Climbs:
    """``climbs``, with those that ended on a spike, or on a pole at the first failure, marked as lost."""
    model, spurious = likelihood.model, np.zeros(len(rows), dtype=bool)
    if model.irregularities:
        with np.errstate(all="ignore"):
            for label, law in zip(model.families, likelihood.laws(climbs.u, rows), strict=True):
                spurious |= _is_spurious(law, likelihood.samples[label], rows)
    return climbs._replace(end=np.where(spurious, End.LOST, climbs.end))


def in_standard_order(likelihood: Likelihood, u: Array, rows: Array) -> Array:
    """``u``, with the shorter-lived part first in each mixture whose parts are free to change places."""
    model, free = likelihood.model, list(likelihood.free)
    for index, (label, family) in enumerate(model.families.items()):
        names = model.names(label).values()
        is_free = all(name in free and name not in model.shared for name in names)
        if issubclass(family, TwoParts) and family.has_like_parts() and is_free:
            share, *columns = (free.index(name) for name in names)
            swapped = u.copy()
            swapped[:, share] = -u[:, share]  # the log-odds of the other part
            swapped[:, columns] = u[:, np.roll(columns, len(columns) // 2)]
            first, second = likelihood.laws(u, rows)[index].parts  # type: ignore[attr-defined]
            u = np.where((first.ppf(0.5) > second.ppf(0.5))[:, None], swapped, u)
    return u


def _is_spurious(law: Family, batch: Sample, rows: Array) -> Array:
    """Whether each of a batch of distributions, fitted to these rows, is a spike or a pole."""
    if isinstance(law, TwoParts):
        return _has_spike(law, *(column[rows].T for column in _distinct_failures(batch)))
    if any(p.searched and p.irregular for p in law.parameters.values()):
        first = np.where(batch.count > 0, batch.upper, np.inf).min(axis=1)[rows]
        return law.support[0] > first * (1 - 1e-12)
    if isinstance(law, Composed):
        return _is_spurious(law.parts[0], batch, rows)
    return np.zeros(len(rows), dtype=bool)


def _distinct_failures(batch: Sample) -> tuple[Array, Array, Array]:
    """Each failure's lower and upper time, and whether it repeats no earlier one."""
    upper = np.where(batch.count > 0, batch.upper, np.inf)
    fails = np.isfinite(upper).any(axis=0)
    lower, upper = batch.lower[:, fails], upper[:, fails]
    order = np.lexsort((lower, upper))
    lower, upper = (np.take_along_axis(times, order, axis=1) for times in (lower, upper))
    is_new = np.isfinite(upper)
    is_new[:, 1:] &= (lower[:, 1:] != lower[:, :-1]) | (upper[:, 1:] != upper[:, :-1])
    return lower, upper, is_new


def _has_spike(law: TwoParts, lower: Array, upper: Array, is_new: Array) -> Array:
    """Whether a part rests on no more failure times than it has parameters, or is narrow and rests on few."""
    logs, widths, in_interval = [], [], is_new & (lower < upper)
    for share, part in zip(law.shares, law.parts, strict=True):
        likelihood = part.logpdf(upper)
        if in_interval.any():
            likelihood = np.where(in_interval, log_between(part, lower, upper), likelihood)
        logs.append(np.log(share) + likelihood)
        low, middle, high = part.ppf([[0.25], [0.5], [0.75]])
        widths.append((high - low) / (np.abs(middle) if part.support[0] == 0 else 1))
    if law.support[0] == 0:
        widths = list(np.fmin(widths, 1))
    # A failure time counts towards a part by the probability that the failure came from that part.
    times = np.nansum(is_new * np.exp(logs - np.logaddexp(*logs)), axis=1)
    too_few = times < np.array([[len(part.parameters) + 0.5] for part in law.parts])
    narrow = np.array(widths) < _NARROW * np.array(widths[::-1])
    return (too_few | (narrow & (times < _FEW_TIMES))).any(axis=0)
