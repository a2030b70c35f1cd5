"""Exact limits for the location-scale families under complete, Type II and progressive sampling.

There, (estimated beta - beta) / estimated sigma and estimated sigma / sigma have distributions that depend on
the design alone. They are simulated once for each design, and then serve every sample and every estimand.
"""

from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv

from relbook.arguments import Array
from relbook.inference.location_scale.forms import FORMS
from relbook.inference.location_scale.problem import Problem, Solution
from relbook.samples.resampling import Rerun

_VALUES = 300_000  # lifetimes drawn for a design, within these limits on the draws
_DRAWS = 2999, 9999
_IN_TAIL = 20  # draws that a bound needs beyond it


def resolves(plan: Rerun, tail: float) -> bool:
    """Whether the draws are enough to place a bound with this chance of being passed."""
    return min(tail, 1 - tail) * _draws(plan) >= _IN_TAIL


def pivotal_parameters(
    problem: Problem, solution: Solution, plan: Rerun, rows: Array, seed: int
) -> tuple[Array, Array, int]:
    """The (beta, sigma) from which each draw of the pivots would have given this estimate.

    The quantiles of a linear estimand over them are its exact limits. ``rows`` holds each stratum's row of
    the design. The last result counts the draws that had no estimate.
    """
    beta, sigma = _pivots(_Design(problem, plan, rows), seed)
    spread = solution.sigma / sigma
    return solution.beta - beta * spread[:, None], spread, _draws(plan) - len(sigma)


def _draws(plan: Rerun) -> int:
    return int(np.clip(_VALUES // plan.size, *_DRAWS))


class _Design:
    """All that the pivots depend on. Two that are equal share them."""

    def __init__(self, problem: Problem, plan: Rerun, rows: Array) -> None:
        self.family, self.sigma, self.plan, self.rows = problem.form.family, problem.sigma and 1.0, plan, rows
        self._key = (
            self.family,
            self.sigma,
            rows.shape,
            *(a.tobytes() for a in (rows, plan.strata, plan.removals)),
        )

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Design) and self._key == other._key


@lru_cache(maxsize=64)
def _pivots(design: _Design, seed: int) -> tuple[Array, Array]:
    """The estimates from samples with beta = 0 and sigma = 1."""
    form, draws, failures = FORMS[design.family], _draws(design.plan), len(design.plan.strata)
    gaps = np.random.default_rng(seed).standard_exponential((draws, failures))
    # The sum of the gaps is independent of their proportions, so it can be spread evenly over its range.
    gaps *= (gammaincinv(failures, (np.arange(draws) + 0.5) / draws) / gaps.sum(axis=1))[:, None]
    batch, strata = design.plan.run(form.law(0.0, 1.0), gaps)
    found = Problem(form, batch, design.rows[strata], design.sigma).solve()
    return found.beta[found.converged], found.sigma[found.converged]
