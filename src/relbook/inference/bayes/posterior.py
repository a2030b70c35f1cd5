"""The posterior of a fit's parameters, by Markov chain Monte Carlo."""

import warnings
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relbook.arguments import Array, Seed, fraction, whole_number
from relbook.display import Tabulated
from relbook.distributions import Law
from relbook.distributions.composed import TwoParts
from relbook.inference.bayes import diagnostics, survey
from relbook.inference.bayes.density import REACH, Density
from relbook.inference.bayes.priors import PriorLike
from relbook.inference.fitted import FittedModel, model_of
from relbook.inference.intervals.estimate import Estimate
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.objective import Parameters
from relbook.inference.maximising.results import Quantity

_MOST_DRAWS = 2_000_000
_HEAVIEST_DRAW = 0.2  # the fraction of a quantity's sum of squares that one draw may hold


class ConvergenceWarning(UserWarning):
    """The chains have not converged, or the posterior mean of some quantity is unstable."""


class ImproperPosteriorWarning(UserWarning):
    """The posterior seems to be improper: the prior times the likelihood has an infinite integral."""


class Posterior(Tabulated):
    """Draws from a posterior.

    Attributes:
        chains: Each estimated parameter's draws, with a row for each step and a column for each walker.
        r_hat: The largest R-hat of any parameter. Above 1.01, the walkers disagree.
        ess: The smallest effective sample size of any parameter: the equivalent number of independent draws.
        notes: What a reader of the estimates should be told, with the text of any warning.
    """

    instead = "use its estimate method, as in posterior.estimate(lambda law: law.ppf(0.1))"

    def __init__(self, model: FittedModel, chains: dict[str, Array], notes: Sequence[str]) -> None:
        """``chains`` has the draws of the parameters that the likelihood takes, by key."""
        self._shape = next(iter(chains.values())).shape
        values = model.estimate.named | {key: chain.ravel() for key, chain in chains.items()}
        self._model, self._draws, self.notes = model, Parameters(model.batch.model, values), list(notes)
        with np.errstate(all="ignore"):
            named = model.whole.named(self._draws) | model.named(self._draws)
        self.chains = {
            name: draws.reshape(self._shape) for name, draws in named.items() if np.size(draws) > 1
        }
        self._r_hats, self._sizes = diagnostics.judged(np.stack(list(self.chains.values()), axis=-1))
        self.r_hat, self.ess = float(self._r_hats.max()), float(self._sizes.min())

    @property
    def converged(self) -> bool:
        """Whether R-hat is at most 1.01, and the effective size at least 1,000."""
        return self.r_hat <= diagnostics.WORST_R_HAT and self.ess >= diagnostics.FEWEST_DRAWS

    @cached_property
    def laws(self) -> tuple[Law, ...]:
        """For each distribution that the fit describes, the batch of it in all the draws."""
        return self._model.laws(self._draws)

    def values(self, quantity: Quantity | str) -> Array:
        """A quantity in each draw. It is a parameter's name, or a function of the ``laws``."""
        if isinstance(quantity, str):
            if quantity not in self.chains:
                raise ValueError(f"{quantity!r} was not estimated; choose from {', '.join(self.chains)}")
            return self.chains[quantity].ravel()
        if not callable(quantity):
            raise TypeError(f"quantity must be a function such as OutOf(1, 3).reliability, not {quantity!r}")
        values, count = np.asarray(quantity(*self.laws), dtype=float), np.prod(self._shape)
        if values.shape != (count,):
            raise ValueError(
                f"quantity must give one number for each distribution of a batch, not shape {values.shape}"
            )
        if missing := np.isnan(values).sum():
            raise ValueError(f"quantity is not a number in {missing} of the {count} draws")
        return values

    def estimate(self, quantity: Quantity | str, level: float = 0.95) -> Estimate:
        """A quantity's posterior mean, with its equal-tailed credible interval.

        Its first note gives the mean's Monte Carlo error.

        Warns:
            ConvergenceWarning: If a few draws dominate the mean, which then may not exist.
        """
        level, values = fraction("level", level), self.values(quantity)
        low, high = np.quantile(values, [(1 - level) / 2, (1 + level) / 2], method="inverted_cdf")
        with np.errstate(all="ignore"):
            mean = values.mean()
            squares = (values - mean) ** 2
            # A bounded quantity has a mean, however skewed it is.
            settled = np.abs(values).max() <= 1 or squares.max() <= _HEAVIEST_DRAW * squares.sum() < np.inf
        if settled:
            note = f"The mean has a Monte Carlo error of {self._error(values):.2g}."
        else:
            note = (
                "A few extreme draws dominate the mean, which may be infinite. "
                f"Use the interval, and the median, {np.median(values):.5g}."
            )
            warnings.warn(note, ConvergenceWarning, stacklevel=2)
        return Estimate(float(mean), float(low), float(high), level, "credible", (note, *self.notes))

    def error(self, quantity: Quantity | str) -> float:
        """The Monte Carlo standard error of a quantity's posterior mean."""
        return self._error(self.values(quantity))

    def _error(self, values: Array) -> float:
        return float(values.std() / np.sqrt(diagnostics.effective_size(values.reshape(self._shape))))

    def _summary(self) -> tuple[str, pd.DataFrame, list[str]]:
        draws = np.array([chain.ravel() for chain in self.chains.values()])
        table = pd.DataFrame(
            {
                "Parameter": list(self.chains),
                **dict(
                    zip(("Median", "2.5%", "97.5%"), np.quantile(draws, [0.5, 0.025, 0.975], 1), strict=True)
                ),
                "R-hat": [f"{value:.3f}" for value in self._r_hats],
                "Effective size": self._sizes.round().astype(int),
            }
        )
        titles = " and ".join(dict.fromkeys(family.title for family in self._draws.model.families.values()))
        return f"{titles} posterior: {draws.shape[1]:,} draws", table, self.notes


def posterior(fit: Any, prior: PriorLike, rng: Seed = None, draws: int = 32_000) -> Posterior:
    """Draw from the posterior of the parameters that any fit estimated.

    The fit supplies the model and the data. Its maximum may be on a boundary or at a limit, and the draws are
    still from the full family. The run is lengthened up to eightfold until it has converged.

    Args:
        fit: Any result but a model average. For the lives that a regression predicts, pass ``model.at(...)``.
        prior: A ``GammaPrior`` for every parameter; or a dict that gives each parameter a ``GammaPrior`` or
            a distribution, from this library or SciPy; or, as in ``lindley``, a function that gives the log
            prior's gradient. For a regression the dict may name only some, as in
            ``{"arrhenius(temp)": Normal(0.7, 0.1)}``, and a lone ``GammaPrior`` is for the shapes. The others
            then get non-informative priors.
        rng: The seed. Without one, a fixed seed is used.
        draws: How many draws to keep, from 6,400 to two million.

    Warns:
        ImproperPosteriorWarning: If the density does not fall away in some direction. The test is
            numerical, and can miss such a direction. It is skipped if the prior is proper and the likelihood
            is bounded.
        ConvergenceWarning: If R-hat stays above 1.01, or the effective size below 1,000.
    """
    from relbook.inference.bayes.chains import WALKERS, runs  # emcee is slow to import

    fitted = model_of(fit)
    if (draws := whole_number("draws", draws, 100 * WALKERS)) > _MOST_DRAWS:
        raise ValueError(f"draws must be at most {_MOST_DRAWS}, not {draws}")
    generator, density = np.random.default_rng(0 if rng is None else rng), Density(fit, prior)
    peaks, covariances = survey.peaks(density)
    ends = [] if density.is_surely_proper else survey.open_ends(density, peaks[0])
    for z in runs(density.log_density, peaks, covariances, -(-draws // WALKERS), generator):
        values, _ = density.parameters_at(z.reshape(-1, z.shape[-1]))
        chains = {name: value.reshape(z.shape[:2]) for name, value in values.items()}
        result = Posterior(fitted, chains, density.notes + _cautions(density.model))
        if ends or result.converged:
            break

    def warn(message: str, kind: type[Warning]) -> None:
        result.notes.append(message)
        warnings.warn(message, kind, stacklevel=3)

    if ends:
        warn(
            f"The posterior seems to be improper: its density does not fall away as {' or '.join(ends)}. "
            "These draws mean nothing. Use a proper prior, such as GammaPrior(1, 0.1), or fix a parameter.",
            ImproperPosteriorWarning,
        )
    elif not result.converged:
        warn(
            f"The chains have not converged: R-hat is {result.r_hat:.3f} and the effective size is "
            f"{result.ess:.0f}. Ask for more draws, or use a more informative prior or a simpler family.",
            ConvergenceWarning,
        )
    elif (np.abs(z) > 0.9 * REACH).mean() > 0.01:
        warn(
            "The posterior reaches past the range of floats. Use a more informative prior.",
            ConvergenceWarning,
        )
    return result


def _cautions(model: Model) -> list[str]:
    cautions = [f"The draws may miss part of the posterior, since {why}." for why in model.irregularities]
    if any(issubclass(f, TwoParts) and f.has_like_parts() for f in model.families.values()):
        cautions.append(
            "The two components are exchangeable, so estimate only quantities of the whole distribution."
        )
    return cautions
