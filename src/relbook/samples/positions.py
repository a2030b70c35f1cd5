"""Where a sample's failures go on probability paper."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from relbook.arguments import Array
from relbook.distributions import Law
from relbook.samples.sample import Sample, as_sample

_MOST_TIMES = 600  # Turnbull's iteration works on a grid of this many, if the sample has more
_MOST_STEPS, _SETTLED = 5000, 1e-7
_ENTERED = 0.1
_Steps = tuple[Array, Array, Array]  # the times, the positions, and the fractions failed just after


def plotting_positions(sample: Sample | ArrayLike, law: Law | None = None) -> tuple[Array, Array]:
    """The distinct failure times, and the fraction failed at each, with no family assumed.

    An exact failure stands halfway up its step of the product-limit estimate, which is (i - 1/2) / n in a
    complete sample. Failures found at inspections, or under right truncation, take Turnbull's estimate, at
    the end of each interval. A fraction of 1 lies off any probability paper, and is left out.

    A truncated sample says nothing of the ages at which no unit could be seen. ``law`` supplies the fractions
    that fail outside them; without it, the positions are among the units that fail in between. Late entrants
    are matched to the distribution once a tenth of them have entered, since random variation among the first
    few would move every point.

    >>> plotting_positions(Sample([3, 5, 8, 12], event=[1, 0, 1, 0]))
    (array([3., 8.]), array([0.125 , 0.4375]))
    """
    sample = as_sample(sample)
    sample = sample if sample.count.all() else sample[sample.count > 0]
    simple = (sample.exact | ~sample.event).all() and sample.right_truncation.min() == inf
    times, shares, failed = _product_limit(sample) if simple else _turnbull(sample)
    on_paper = np.isfinite(times) & (shares < 1 - 0.01 / sample.n)
    if law is not None and sample.is_truncated:
        start = np.quantile(sample.left_truncation, _ENTERED, weights=sample.count, method="inverted_cdf")
        so_far = np.append(0, failed)[np.searchsorted(times, start, "right")]
        before, by = law.cdf(start), law.cdf(sample.right_truncation.max())
        shares = before + (by - before) * (shares - so_far) / max(1 - so_far, 1e-300)
        on_paper &= (shares > 0) & (shares < 1)
    return times[on_paper], shares[on_paper]


def _product_limit(sample: Sample) -> _Steps:
    """A unit is at risk from its entry until it fails or is last seen."""
    failed = sample.event
    times, places = np.unique(sample.lower[failed], return_inverse=True)
    failures = np.bincount(places, sample.count[failed])
    leaves = np.searchsorted(times, sample.lower, "right")
    enters = np.minimum(np.searchsorted(times, sample.left_truncation, "right"), leaves - failed)
    hazards = failures / _covering(enters, leaves, sample.count, len(times))
    # Late entrants show that some units live longer, even where the few at risk all failed.
    hazards[:-1][hazards[:-1] == 1] = -np.expm1(-1)
    after = np.cumprod(1 - hazards)
    return times, 1 - (np.append(1, after[:-1]) + after) / 2, 1 - after


def _covering(starts: Array, stops: Array, weights: Array, size: int) -> Array:
    """At each index, the total weight of the ranges ``start:stop`` that hold it."""
    return np.cumsum(np.bincount(starts, weights, size + 1) - np.bincount(stops, weights, size + 1))[:-1]


def _turnbull(sample: Sample) -> _Steps:
    """The nonparametric MLE. Place 2i is the i-th time of the grid, and 2i + 1 is the gap after it."""
    grid = _grid(sample)

    def after(times: Array) -> Array:
        return 2 * np.searchsorted(grid, times, "right") - 1

    def up_to(times: Array) -> Array:
        return 2 * np.searchsorted(grid, times)

    ends = up_to(sample.upper)
    starts = np.minimum(after(sample.lower), ends)
    opens, closes = np.minimum(after(sample.left_truncation), starts), up_to(sample.right_truncation)
    # Only a stretch from a start to the very next end can hold mass. A window's edges count too.
    lefts, rights = np.union1d(starts, closes + 1), np.union1d(ends, opens[opens > starts.min()] - 1)
    nearest = lefts[np.searchsorted(lefts, rights, "right") - 1]
    innermost = nearest > np.append(-1, rights[:-1])
    lefts, rights = nearest[innermost], rights[innermost]

    def cells(low: Array, high: Array) -> tuple[Array, Array, Array]:
        """The distinct ranges of stretches between these places, with their counts."""
        base = len(lefts) + 1
        keys = np.searchsorted(lefts, low) * base + np.searchsorted(rights, high, "right")
        distinct, alike = np.unique(keys, return_inverse=True)
        return *np.divmod(distinct, base), np.bincount(alike, sample.count)

    mass = _masses(cells(starts, ends), cells(opens, closes), len(lefts))
    shares = np.cumsum(mass) - mass / 2 * (lefts == rights) * (rights % 2 == 0)
    holds = mass > 0.01 / sample.n
    return grid[(rights[holds] + 1) // 2], shares[holds], np.cumsum(mass)[holds]


def _grid(sample: Sample) -> Array:
    """The sample's times in order. Of very many, some that are spaced evenly in the log-odds of rank."""
    times = np.unique([sample.lower, sample.upper, sample.left_truncation, sample.right_truncation])
    if len(times) > _MOST_TIMES:
        odds = np.geomspace(1 / len(times), len(times), _MOST_TIMES)
        times = times[(odds / (1 + odds) * len(times)).astype(int)]
    return np.union1d(times, [-inf, inf])


def _masses(seen: tuple[Array, ...], windows: tuple[Array, ...], size: int) -> Array:
    """Multiply each mass by its ratio of observed to expected units, which raises the likelihood."""
    mass = np.full(size, 1 / size)
    for _ in range(_MOST_STEPS):
        below = np.append(0, np.cumsum(mass))
        explained, expected = (
            _covering(start, stop, count / np.maximum(below[stop] - below[start], 1e-12), size)
            for start, stop, count in (seen, windows)
        )
        before, mass = mass, mass * np.maximum(explained, 0) / np.maximum(expected, 1)
        mass /= mass.sum()
        if np.abs(mass - before).sum() < _SETTLED:
            break
    return mass
