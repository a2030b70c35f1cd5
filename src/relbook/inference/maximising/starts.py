"""Where climbs begin. Starts are working coordinates, of shape (starts, replications, free parameters)."""

from collections import ChainMap
from collections.abc import Sequence
from itertools import permutations, product

import numpy as np
from sympy import prime

from relbook.arguments import Array
from relbook.distributions.family import Start, is_proportional
from relbook.inference.maximising.coordinates import is_folded
from relbook.inference.maximising.likelihood import Likelihood


def declared_starts(likelihood: Likelihood, thorough: bool) -> Array:
    """The families' own proposals, or scattered points if some family has none.

    With several samples, a start takes one proposal from each. A quick search of samples from one family
    pairs like with like; any other tries every pairing. The proposals disagree on a shared parameter, so
    each sample takes a turn at setting it, where it matters: in a thorough search, or if it has a boundary.
    """
    model, names = likelihood.model, list(likelihood.free)
    with np.errstate(all="ignore"):
        proposals = [
            [likelihood.coordinates(label, start) for start in _proposals(likelihood, label)]
            for label in model.families
        ]
    if not all(proposals):
        return scattered_starts(likelihood, np.arange(likelihood.replications), thorough=False)
    like_with_like = len(set(model.families.values())) == 1 and not thorough
    pairings = list(zip(*proposals, strict=True) if like_with_like else product(*proposals))
    if thorough or any(is_folded(likelihood.free[name]) for name in model.shared if name in names):
        pairings = [turn for pairing in pairings for turn in permutations(pairing)]
    return np.array([np.transpose([ChainMap(*pairing)[name] for name in names]) for pairing in pairings])


def _proposals(likelihood: Likelihood, label: str) -> Sequence[Start]:
    """One sample's starts. An exponent alone has one maximum, in closed form if the sample is complete."""
    model, data = likelihood.model, likelihood.summaries[label]
    family = model.families[label]
    if not (family.exponent and len(model.families) == 1 and model.has_known_baseline):
        return family.starts(data)
    if not is_proportional(family):
        return family.starts(data)[:1]
    tail, name = family.exponent
    baseline = family.unchecked(model.own_values(label, {**model.fixed, model.free[0]: 1.0}))
    return [{**baseline.params, name: -1 / data.mean(getattr(baseline, f"log{tail}"))}]


def scattered_starts(likelihood: Likelihood, rows: Array, thorough: bool) -> Array:
    """The most likely of a fixed, evenly spread set of points around the data's own scale."""
    tried, kept = (256, 24) if thorough else (64, 8)
    reach = [1.2 if is_folded(parameter) else 3.0 for parameter in likelihood.free.values()]
    points = (2 * _halton(tried, len(reach)) - 1) * reach
    (value,) = likelihood.derivatives(np.repeat(points, rows.size, axis=0), np.tile(rows, len(points)), 0)
    return points[np.argsort(-value.reshape(len(points), -1), axis=0)[:kept]]


def _halton(count: int, dimensions: int) -> Array:
    """Halton's evenly spread points in the unit cube. Importing SciPy's takes longer than most fits."""
    bases = np.array([prime(i + 1) for i in range(dimensions)], dtype=float)
    places = bases ** np.arange(count.bit_length())[:, None, None]
    digits = np.arange(count)[:, None] // places % bases
    return (digits / (places * bases)).sum(axis=0)
