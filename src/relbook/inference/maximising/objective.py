"""What a log-likelihood offers to the methods of inference."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Family
from relbook.inference.maximising.model import Model
from relbook.samples.sample import Sample

ONLY_ROW = np.zeros(1, dtype=int)  # the ``rows`` of a batch of one


class Parameters(NamedTuple):
    """A point of the parameter space, or a batch of points if the values are arrays.

    Attributes:
        model: The families. In a limit they are the limit's.
        values: Each of that model's parameters by name, and the slopes of any covariates.
    """

    model: Model
    values: Mapping[str, Any]

    @property
    def laws(self) -> tuple[Family, ...]:
        """The distribution that each family has here."""
        return self.model.laws(self.values)

    @property
    def named(self) -> dict[str, Any]:
        """The values, with where each parameter went that ran to a limit."""
        return self.model.original_values(self.values)

    def first(self) -> "Parameters":
        """The first point of a batch."""
        return Parameters(self.model, {name: float(np.ravel(v)[0]) for name, v in self.values.items()})


class LogLikelihood(ABC):
    """A log-likelihood on a batch of replications, in working coordinates ``u`` that have no bounds.

    Point ``u[i]`` belongs to replication ``rows[i]``. Each replication has coordinates of its own, so points
    pass from one to another as ``Parameters``.
    """

    model: Model
    samples: Mapping[str, Sample]

    @abstractmethod
    def __call__(self, u: Array, rows: Array) -> tuple[Array, Array, Array]:
        """The log-likelihood, with its gradient and Hessian in working coordinates."""

    @abstractmethod
    def loglik(self, values: Mapping[str, Any], rows: Array) -> Array:
        """The log-likelihood alone, at named values that are common to the ``rows`` or given for each."""

    @abstractmethod
    def values(self, u: Array, rows: Array) -> dict[str, Any]:
        """All parameters at ``u``, the fixed ones too. Points may be stacked on leading axes."""

    @abstractmethod
    def point(self, values: Mapping[str, Any]) -> Array:
        """The ``u`` of every replication at which the parameters have these values."""

    def parameters(self, u: Array, rows: Array = ONLY_ROW) -> Parameters:
        return Parameters(self.model, self.values(u, rows))

    def short_of_pole(self, u: Array) -> tuple[Self, Array]:
        """A copy whose coordinates stop short of any pole, and the point ``u`` in them."""
        return self, u

    def thinned(self, most: int) -> Self:
        """A rough copy on about ``most`` entries, in the same coordinates, if the model can make one."""
        return self


class Maximum(NamedTuple):
    """A local maximum of the likelihood of one replication."""

    likelihood: LogLikelihood
    u: Array
    loglik: float
