"""Life tests, simulated unit by unit. Each design gives one test of a distribution."""

import numpy as np

import relbook as rb


def complete(units, law, rng):
    return rb.Sample(law.rvs(units, rng))


def type_two(failures, units, law, rng):
    lives = np.sort(law.rvs(units, rng))
    return rb.Sample(np.minimum(lives, lives[failures - 1]), np.arange(units) < failures)


def progressive(removals, law, rng):
    scheme = rb.Progressive(removals)
    return scheme.censor(law.rvs(scheme.units, rng), rng)


def watched(lives, ages):
    return rb.Sample(np.minimum(lives, ages), lives <= ages)


def type_one(expected, units, law, rng):
    return watched(law.rvs(units, rng), law.ppf(expected / units))


def fleet_ages(expected, units, law):
    """Ten cohorts, whose chances of having failed rise in equal steps."""
    return law.ppf(expected / units * np.arange(1, 11) / 5.5).repeat(units // 10)


def staggered(expected, units, law, rng):
    return watched(law.rvs(units, rng), fleet_ages(expected, units, law))


def inspected(expected, units, law, rng):
    """Five evenly spaced inspections."""
    edges = np.append(np.linspace(0, law.ppf(expected / units), 6), np.inf)
    cell = np.searchsorted(edges, law.rvs(units, rng))
    return rb.Sample.intervals(edges[cell - 1], edges[cell])


def truncated(units, law, rng):
    """Units that join at ages up to the law's lower quartile."""
    entered = np.linspace(0, 0.25, units)
    return rb.Sample(law.ppf(rng.uniform(entered, 1)), left_truncation=law.ppf(entered))
