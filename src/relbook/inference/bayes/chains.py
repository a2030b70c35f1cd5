"""Running emcee on a log-density."""

from collections.abc import Callable, Iterator
from typing import Any

import emcee
import numpy as np
from scipy.special import softmax

from relbook.arguments import Array
from relbook.inference.maximising.model import FitError

WALKERS = 64
_WARM_UP = (50, 100, 200)  # steps; the proposal is refitted after each stretch
_FREEDOM = 4  # degrees of freedom of the proposal, whose tails must be heavier than the posterior's
_PARTS_PER_PARAMETER = 3
_EM_STEPS = 15


class Proposal:
    """A mixture of t distributions that resembles the posterior, so that a walker crosses it in one step."""

    def __init__(self, centres: Array, covariances: Array, shares: Array) -> None:
        self._centres, self._shares = centres, shares / shares.sum()
        variances, axes = np.linalg.eigh(covariances)
        spreads = np.sqrt(np.maximum(variances, 1e-14 * variances.max() + 1e-30))
        self._roots = axes * spreads[:, None]
        self._inverses = np.swapaxes(axes / spreads[:, None], 1, 2)
        self._log_heights = np.log(self._shares) - np.log(spreads).sum(axis=1)

    @classmethod
    def around(cls, draws: Array, rng: np.random.Generator) -> "Proposal":
        """A mixture fitted to the draws by the EM algorithm, so that it follows ridges and several modes."""
        draws, size = draws[:: 1 + len(draws) // 4000], draws.shape[1]
        count, overall = _PARTS_PER_PARAMETER * size, np.atleast_2d(np.cov(draws.T))
        mixture = cls(rng.choice(draws, count), np.tile(overall / 2, (count, 1, 1)), np.ones(count))
        for _ in range(_EM_STEPS):
            weights = softmax(mixture._log_parts(draws), axis=0)
            totals = weights.sum(axis=1) + 1e-9
            centres = weights @ draws / totals[:, None]
            gaps = draws - centres[:, None]
            # A few pseudo-observations keep a small component from collapsing.
            scatter = np.swapaxes(gaps * weights[..., None], 1, 2) @ gaps + size * overall
            mixture = cls(centres, scatter / (totals + size)[:, None, None], totals)
        return mixture

    def draw(self, count: int, random: Any) -> Array:
        part = random.choice(len(self._shares), count, p=self._shares)
        normal = random.standard_normal((count, self._centres.shape[1]))
        t = normal * np.sqrt(_FREEDOM / random.chisquare(_FREEDOM, (count, 1)))
        return self._centres[part] + np.einsum("rij,rj->ri", self._roots[part], t)

    def logpdf(self, z: Array) -> Array:
        """The log-density, up to a constant."""
        return np.logaddexp.reduce(self._log_parts(z))

    def _log_parts(self, z: Array) -> Array:
        squares = ((self._inverses @ (z.T - self._centres[:, :, None])) ** 2).sum(axis=1)
        return self._log_heights[:, None] - (_FREEDOM + z.shape[1]) / 2 * np.log1p(squares / _FREEDOM)

    def __call__(self, z: Array, random: Any) -> tuple[Array, Array]:
        """New points, and the log of Hastings's correction, as ``emcee.moves.MHMove`` asks."""
        new = self.draw(len(z), random)
        return new, self.logpdf(z) - self.logpdf(new)


def runs(
    log_density: Callable[[Array], Array],
    peaks: Array,
    covariances: Array,
    kept: int,
    rng: np.random.Generator,
) -> Iterator[Array]:
    """Ever longer runs, each thinned to the shape (kept, walkers, parameters).

    A run's proposal is fitted to the run before, and then held fixed, so each run is a true Markov chain.
    The walkers move in w, where z = peak + spread * sinh(w). That shortens tails, where they would stick.
    """
    peak, spread = peaks[0], np.sqrt(np.diag(covariances[0]))

    def in_w(w: Array) -> Array:
        w = np.clip(w, -100, 100)
        return log_density(peak + spread * np.sinh(w)) + np.log(np.cosh(w)).sum(axis=1)

    centres = np.arcsinh((peaks - peak) / spread)
    slopes = spread * np.cosh(centres)
    proposal = Proposal(centres, covariances / slopes[:, None] / slopes[..., None], np.ones(len(peaks)))
    state = _first_state(in_w, proposal, rng)

    def run(steps: int, thin: int) -> Array:
        nonlocal state, proposal
        moves = [(emcee.moves.MHMove(proposal), 0.75), (emcee.moves.DEMove(), 0.25)]
        sampler = emcee.EnsembleSampler(WALKERS, len(peak), in_w, moves=moves, vectorize=True)
        state = sampler.run_mcmc(state, steps, thin_by=thin, skip_initial_state_check=True)
        chains = sampler.get_chain()
        proposal = Proposal.around(chains[steps // 4 :].reshape(-1, len(peak)), rng)
        return peak + spread * np.sinh(chains)

    for steps in _WARM_UP:
        run(steps, 1)
    for thin in (1, 2, 4, 8):
        yield run(kept, thin)


def _first_state(log_density: Callable[[Array], Array], proposal: Proposal, rng: np.random.Generator) -> Any:
    """Walkers chosen from many proposed points, each by its importance weight."""
    points = proposal.draw(16 * WALKERS, rng)
    keys = log_density(points) - proposal.logpdf(points) + rng.gumbel(size=len(points))
    if np.isfinite(keys).sum() < WALKERS:
        raise FitError("the posterior cannot be evaluated around its mode; check that the prior allows it")
    random_state = np.random.RandomState(rng.integers(2**32)).get_state()
    return emcee.State(points[np.argsort(-keys)[:WALKERS]], random_state=random_state)
