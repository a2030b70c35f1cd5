"""A prior as a log-density, from each of the forms in which it may be given."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from math import inf
from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Parameter
from relbook.distributions.adapter import single
from relbook.inference.bayes.means import GammaPrior, Prior
from relbook.inference.fitted import FittedModel

_FLAT = GammaPrior(1, 0)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)

PriorLike = Prior | Mapping[str, Any]


@dataclass(frozen=True)
class Marginal:
    """One parameter's prior: its log-density up to a constant, its range, and whether it is proper."""

    logpdf: Callable[[Array], Array]
    low: float
    high: float
    is_proper: bool


def marginals(
    prior: PriorLike, fitted: FittedModel, unknown: Mapping[str, Parameter]
) -> tuple[dict[str, Marginal], dict[str, Marginal], list[str]]:
    """The priors of the ``unknown`` parameters by key, those of any derived ones by name, and notes.

    There are none for a function that gives only slopes. A regression's intercept is derived from the
    others, and there a parameter that the prior does not name gets a non-informative one.
    """
    keys = {name: fitted.key_of(name) for name in [*fitted.free, *fitted.batch.model.thresholds]}
    may_omit = None in keys.values()
    if isinstance(prior, GammaPrior):
        prior = {name: prior for name, key in keys.items() if key in fitted.batch.model.parameters}
    if not isinstance(prior, Mapping):
        if isinstance(prior, type) or not callable(prior) or may_omit:
            raise TypeError(
                "prior must be one such as GammaPrior(2, 0.1), or a dict with a distribution for each "
                f"parameter, not {prior!r}"
            )
        return {}, {}, []
    omitted = [name for name in keys if name not in prior]
    if prior.keys() - keys.keys() or (omitted and not may_omit):
        names, given = ", ".join(keys), ", ".join(map(str, prior)) or "none"
        raise ValueError(f"prior must name {'some' if may_omit else 'each'} of {names}, but names {given}")
    found = {key: _non_informative(parameter) for key, parameter in unknown.items()}
    found |= {key: _marginal(prior[name]) for name, key in keys.items() if key and name in prior}
    derived = {name: _marginal(each) for name, each in prior.items() if keys[name] is None}
    note = (
        f"The prior is flat in {', '.join(omitted)}, on the log scale for a parameter that must be positive."
    )
    return found, derived, [note] * bool(omitted)


def _non_informative(parameter: Parameter) -> Marginal:
    return _marginal(GammaPrior(0, 0) if (parameter.low, parameter.high) == (0, inf) else _FLAT)


def _marginal(prior: Any) -> Marginal:
    if isinstance(prior, GammaPrior):
        low = -inf if prior == _FLAT else 0.0
        return Marginal(partial(_log_gamma, prior), low, inf, prior.shape > 0 and prior.rate > 0)
    law = single(prior)
    return Marginal(law.logpdf, *law.support, is_proper=True)


def _log_gamma(prior: GammaPrior, value: Array) -> Array:
    return 0 * value if prior == _FLAT else (prior.shape - 1) * np.log(value) - prior.rate * value


def from_slopes(prior: Prior, path: Callable[[Array], Mapping[str, tuple[Array, Array]]]) -> Array:
    """The rise in the log prior along some paths, by integrating its slopes.

    ``path`` maps a column of positions from 0 to 1 to each parameter's values, and their rates of change.
    """
    points = path((_NODES[:, None] + 1) / 2)
    slopes = prior({name: value for name, (value, _) in points.items()})
    if not isinstance(slopes, Mapping) or not points.keys() <= slopes.keys():
        raise ValueError(
            f"prior must return a dict with the log prior's slope in each of {', '.join(points)}"
        )
    return _WEIGHTS / 2 @ sum(slopes[name] * rate for name, (_, rate) in points.items())
