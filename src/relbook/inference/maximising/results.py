"""The maxima of a batch of likelihoods."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.inference.maximising.model import FitError as FitError
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.objective import Parameters
from relbook.samples.sample import Sample

_MOST_KEPT = 16

Quantity = Callable[..., Any]
"""A function of each sample's distribution, such as ``OutOf(1, 3).reliability``. It must accept batches."""


class Status(StrEnum):
    """The kind of maximum that a fit found. Each compares equal to its lower-case name."""

    INTERIOR = "interior"  # a regular maximum
    BOUNDARY = "boundary"  # a parameter is on its boundary
    LIMIT = "limit"  # the likelihood rises towards a limiting family
    LOCAL = "local"  # the likelihood is unbounded, and this is its best local maximum
    FAILED = "failed"  # no estimate


class Keeper:
    """An object that keeps costly by-products, such as its resamples, for the next question."""

    def kept(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """What ``make`` gave when this key was first asked for. Only the latest few are kept."""
        store = vars(self).setdefault("_kept", {})
        store[key] = store.pop(key) if key in store else make()
        if len(store) > _MOST_KEPT:
            del store[next(iter(store))]
        return store[key]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}


class Branch(NamedTuple):
    """The ``LogLikelihood`` of the model or of one of its limits, with its best point in every row."""

    likelihood: Any
    u: Array


@dataclass(eq=False, repr=False)
class BatchFit(Keeper):
    """Maximum-likelihood fits of many replications. Every row is kept, and a failed fit holds NaN.

    Attributes:
        loglik: Each row's log-likelihood, without any combinatorial constant.
        status: Each row's ``Status``, as a string.
        branches: The model, then each of its limits.
        chosen: The branch that each row's maximum lies on, or -1 if it failed.
    """

    loglik: Array
    status: Array
    branches: list[Branch]
    chosen: Array

    instead = "fit one row with rb.fit, or use the batch's params and evaluate"

    @property
    def model(self) -> Model:
        return self.branches[0].likelihood.model

    @property
    def samples(self) -> Mapping[str, Sample]:
        """The fitted batches, by label."""
        return self.branches[0].likelihood.samples

    @property
    def params(self) -> dict[str, Array]:
        """Each parameter in every row. At a limit, a parameter has its limiting value, such as inf."""
        params = {name: np.full(len(self.loglik), np.nan) for name in self.model.parameters}
        for parameters, rows in self.estimates():
            values = parameters.named
            for name in params.keys() & values.keys():
                params[name][rows] = values[name]
        return params

    def evaluate(self, quantity: Quantity) -> Array:
        """``quantity`` at each row's fitted distributions, which at a limit are from the limiting family."""
        return self.apply(lambda parameters: quantity(*parameters.laws))

    def apply(self, function: Callable[[Parameters], Any]) -> Array:
        """A function of the parameters, at each row's estimate."""
        result = np.full(len(self.loglik), np.nan)
        for parameters, rows in self.estimates():
            result[rows] = function(parameters)
        return result

    def first_estimate(self) -> Parameters:
        """The estimate, in a batch of one."""
        return next(self.estimates())[0].first()

    def first_laws(self) -> tuple[Family, ...]:
        """The fitted distribution of each sample, in a batch of one."""
        return self.first_estimate().laws

    def estimates(self) -> Iterator[tuple[Parameters, Array]]:
        """The estimates on each branch that holds some, and their rows."""
        for likelihood, u, rows in self.solutions():
            yield likelihood.parameters(u, rows), rows

    def release(self) -> None:
        """Free the likelihoods' working copies of the data. They are made again if they are needed."""
        for likelihood, _ in self.branches:
            likelihood.release()

    def likelihood_of(self, parameters: Parameters) -> Any:
        """The likelihood of the branch that these parameters belong to."""
        return next(f for f, _ in self.branches if f.model.families == parameters.model.families)

    def solutions(self) -> Iterator[tuple[Any, Array, Array]]:
        """Each branch that holds a maximum, with those maxima and their rows."""
        for index, (likelihood, u) in enumerate(self.branches):
            if (rows := np.flatnonzero(self.chosen == index)).size:
                yield likelihood, u[rows], rows

    def __repr__(self) -> str:
        counts = ", ".join(
            f"{n} {s}" for s, n in zip(*np.unique(self.status, return_counts=True), strict=True)
        )
        return f"BatchFit({counts})"


def climbed(likelihood: Any, u: Array, loglik: Array, found: Array) -> BatchFit:
    """The batch from one climb in each row of one likelihood. A row that has not ``found`` one has failed."""
    status = np.where(found, str(Status.INTERIOR), str(Status.FAILED))
    return BatchFit(np.where(found, loglik, np.nan), status, [Branch(likelihood, u)], found.astype(int) - 1)
