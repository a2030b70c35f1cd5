"""Samples that have no estimate, on which a search may still stop at a false maximum."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import xlogy

from relbook.arguments import Array
from relbook.inference.maximising.likelihood import Likelihood
from relbook.samples.sample import Sample


def is_degenerate(likelihood: Likelihood, loglik: Array) -> Array:
    """Whether each row has no estimate, though its search ended at this height."""
    samples, free = [likelihood.samples[label] for label in likelihood.model.families], len(likelihood.free)
    degenerate = np.zeros(len(loglik), dtype=bool)
    for sample in samples if free else ():
        degenerate |= sample.failures == 0
        # A distribution that narrows onto one repeated time rises until rounding error stops it.
        densities = (sample.count * sample.exact).sum(axis=1)
        with np.errstate(all="ignore"):
            rows = np.flatnonzero(loglik > densities * (5 - np.log(likelihood.typical_time)))
        degenerate[rows] |= np.ptp(sample[rows].times, axis=1) == 0
    inspected = ~np.any([sample.exact.any(axis=1) for sample in samples], axis=0)
    for row in np.flatnonzero(inspected & ~degenerate):
        degenerate[row] = sum(_facts(sample[row], loglik[row]) for sample in samples) < free
    return degenerate


def _facts(sample: Sample, loglik: float) -> int:
    """At how many times some inspections determine the distribution function."""
    point = sample.lower.max()
    if point == sample.upper.min():  # every interval meets it, so the best fit only splits them there
        sides = np.array([sample.count[ends == point].sum() for ends in (sample.upper, sample.lower)])
        if loglik > xlogy(sides, sides / sides.sum()).sum() - 1e-4:
            return 1
    times = np.unique([sample.lower, sample.upper])
    return int((np.isfinite(times) & (times != 0)).sum())


def is_out_of_range(likelihood: Likelihood, u: Array, loglik: Array) -> Array:
    """Whether each row's maximum is lost when its scaled parameters are put in the data's own unit."""
    if not likelihood.is_scaled:
        return np.zeros(len(u), dtype=bool)
    return ~np.isclose(likelihood.derivatives(u, np.arange(len(u)), 0)[0], loglik, rtol=1e-8, atol=1e-4)


def unit_advice(likelihood: Likelihood) -> str:
    """What to tell the user of a fit that ``is_out_of_range``."""
    names = " and ".join(dict.fromkeys(family.__name__ for family in likelihood.model.families.values()))
    time = likelihood.typical_time[0]
    return (
        f"the best fit of {names} is so steep that times near {time:.3g}, raised to its shape, are beyond "
        f"floating point; use a {'larger' if time > 1 else 'smaller'} unit of time, so that they are nearer 1"
    )


def cause(samples: Mapping[str, Sample], irregularities: Sequence[str] = ()) -> str:
    """Why a fit to these samples failed, given the ``irregularities`` of its model."""
    for label, sample in samples.items():
        name = f"the {label} sample" if label else "the sample"
        failures = sample.times[sample.event & (sample.count > 0)]
        if not failures.size:
            return f"{name} has no failures"
        if not sample.exact.any():
            return (
                f"the units of {name} were inspected at too few times, or failed in too few of the intervals"
            )
        if failures.min() == sample.times[sample.count > 0].max():
            return (
                f"every failure in {name} is at {failures[0]:g} and no unit outlives it, "
                "so the likelihood keeps rising as the distribution narrows onto that time"
            )
        if np.ptp(failures) == 0:
            return f"every failure in {name} is at {failures[0]:g}, which is too few times for this family"
    if irregularities:
        return (
            f"{' and '.join(irregularities)}, and it has no regular maximum elsewhere at values that "
            "floating point can hold; fix a parameter, or choose a simpler family"
        )
    return "the likelihood has no maximum at parameter values that floating point can hold"
