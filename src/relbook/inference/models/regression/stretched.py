"""The regression of any family with a true scale, under any truncation, with derivatives by differences."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from typing import Any, Self

import numpy as np

from relbook.arguments import Array
from relbook.distributions.lomax import LogLogistic
from relbook.inference.fitted import FittedModel
from relbook.inference.location_scale.problem import whitened
from relbook.inference.maximising.differences import differences
from relbook.inference.maximising.entries import entry_logliks, moved_sample, replications
from relbook.inference.maximising.fitting import maximise_one
from relbook.inference.maximising.model import FitError, Model
from relbook.inference.maximising.newton import End, climb
from relbook.inference.maximising.objective import ONLY_ROW, Parameters
from relbook.inference.maximising.parametrisation import Parametrisation
from relbook.inference.maximising.results import BatchFit, Branch, Status, climbed
from relbook.inference.models.regression.accelerated import AcceleratedModel
from relbook.inference.models.regression.location_scale import LocationScaleModel, best_surrogate
from relbook.inference.models.regression.predictor import Predictor, RegressionLikelihood
from relbook.samples.sample import Sample

_AT_ONCE = 2048  # entries times points
_ROUNDS = 6


class StretchedLikelihood(RegressionLikelihood):
    """The likelihood in the ``baseline``'s working coordinates, followed by the whitened slopes.

    ``spread`` is about the standard deviation of the residuals, and is the slopes' unit.
    """

    def __init__(
        self, baseline: Parametrisation, batch: Sample, design: Array, predictor: Predictor, spread: float
    ) -> None:
        self.model, self.samples, self.design, self.predictor = baseline.model, {"": batch}, design, predictor
        self._baseline, self._own, self.spread = baseline, len(baseline.free), spread
        change = whitened(predictor.free_part(design))[1][1:, 1:]
        self._x = predictor.free_part(design - predictor.centre)[:, 1:] @ change
        self._to_slopes, self._offset = spread * change, predictor.offset(design) + np.zeros(len(design))

    def values(self, u: Array, rows: Array) -> dict[str, Any]:
        slopes = self.predictor.values(u[..., self._own :] @ self._to_slopes.T)
        return self._baseline.values(u[..., : self._own], rows) | slopes

    def point(self, values: Mapping[str, Any]) -> Array:
        return self.joined(self._baseline.point(values), values)

    def joined(self, own: Array, values: Mapping[str, Any]) -> Array:
        """The baseline's coordinates, followed by those of the slopes among ``values``."""
        slopes = np.array([values[self.predictor.key(column)] for column in self.predictor.free[1:]])
        return np.hstack([own, np.tile(np.linalg.solve(self._to_slopes, slopes), (len(own), 1))])

    def __call__(self, u: Array, rows: Array) -> tuple[Array, Array, Array]:
        """The slopes act on an entry only through its shift, so only that shift needs differences."""
        own, (count, size) = self._own, u.shape
        value, gradient, hessian = np.zeros(count), np.zeros((count, size)), np.zeros((count, size, size))
        step = 1e-4 * min(1.0, self.spread) ** 0.5 if self.predictor.logged else 1e-4
        points = max(1, _AT_ONCE // len(self._x))
        for first, first_entry in product(range(0, count, points), range(0, len(self._x), _AT_ONCE)):
            block, entries = slice(first, first + points), slice(first_entry, first_entry + _AT_ONCE)
            x = self._x[entries]
            with np.errstate(all="ignore"):
                logs, slopes, bends = differences(
                    partial(self._logliks, u[block], rows[block], entries), own + 1, step
                )
                value[block] += logs.sum(axis=0)
                gradient[block] += np.hstack([slopes[..., :own].sum(axis=0), slopes[..., own].T @ x])
                hessian[block, :own, :own] += bends[..., :own, :own].sum(axis=0)
                hessian[block, :own, own:] += bends[..., :own, own].transpose(1, 2, 0) @ x
                hessian[block, own:, own:] += (bends[..., own, own].T[:, None] * x.T) @ x
        hessian[:, own:, :own] = hessian[:, :own, own:].mT
        return value, gradient, hessian

    def _logliks(self, u: Array, rows: Array, entries: slice, moves: Array) -> Array:
        """Of shape (moves, entries, points)."""
        (law,) = self._baseline.laws(u[:, : self._own] + moves[:, None, :-1], rows)
        shift = (self._x[entries] @ u[:, self._own :].T)[:, None] + moves[:, -1:]
        shift = self.spread * shift + self._offset[entries, None, None]
        batch = replications(self.samples[""], rows)[:, entries]
        return entry_logliks(law, batch, shift, self.predictor.logged).swapaxes(0, 1)


class StretchedModel(AcceleratedModel):
    """Its maximum comes from a search, as a plain fit's does."""

    likelihood: StretchedLikelihood

    @classmethod
    def fit(cls, model: Model, sample: Sample, design: Array, predictor: Predictor, terms: list[str]) -> Self:
        """Alternates a climb in all the parameters with a plain fit of the times moved to common conditions.

        The plain fit tries the family's edges and limits.
        """
        rough_model = Model({"": LogLogistic}) if predictor.logged else model
        rough = LocationScaleModel.fit(rough_model, sample, design, predictor, terms)
        values, spread = rough.estimate.values, float(rough.solution.sigma[0])
        for _ in range(_ROUNDS):
            shift = predictor.shift(design, values)
            plain = maximise_one(model, {"": moved_sample(sample, shift, predictor.logged)})
            loglik = plain.loglik - (sample.count * sample.exact) @ shift * predictor.logged
            branches = [
                Branch(likelihood, likelihood.joined(u, values))
                for baseline, u in plain.branches
                for likelihood in [StretchedLikelihood(baseline, sample[None], design, predictor, spread)]
            ]
            likelihood, start = branches[plain.chosen[0]]
            u, height, end = climb(likelihood, start, ONLY_ROW)
            if height[0] < loglik[0] + 1e-8:
                break
            values = likelihood.parameters(u).first().values
        else:
            end[0] = End.LOST
        if end[0] == End.LOST or (end[0] == End.PLATEAU and plain.status[0] == Status.INTERIOR):
            raise FitError("the likelihood keeps rising, or levels off, as the coefficients move")
        return cls(BatchFit(loglik, plain.status, branches, plain.chosen), terms)

    def climb(self, batch: Sample, design: Array, predictor: Predictor, start: Parameters) -> BatchFit:
        moved = moved_sample(batch, predictor.shift(design, start.values), predictor.logged)
        baseline = Parametrisation(start.model, {"": moved})
        likelihood = StretchedLikelihood(baseline, batch, design, predictor, self.likelihood.spread)
        with np.errstate(all="ignore"):
            u, loglik, end = climb(likelihood, likelihood.point(start.values), np.arange(len(batch.count)))
        return climbed(likelihood, u, loglik, end != End.LOST)

    @property
    def surrogate(self) -> FittedModel | None:
        if self.batch.model.fixed:
            return None
        found = self.batch.kept(
            "surrogate", lambda: best_surrogate(self.sample, self.design, self.predictor.known)
        )
        return found and found.at(self.x)
