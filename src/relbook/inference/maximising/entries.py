"""Each entry's log-likelihood under any distribution, after any change of its time scale."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from relbook.arguments import Array
from relbook.distributions import Law
from relbook.distributions.primitives import log1mexp
from relbook.samples.sample import Sample


def moved(times: Any, shift: Any, logged: bool) -> Any:
    """Times less a shift in their logarithm, or else in themselves."""
    return times * np.exp(-shift) if logged else times - shift


def moved_sample(sample: Sample, shift: Array, logged: bool) -> Sample:
    """A sample with each entry ``moved``."""
    return mapped(sample, lambda times: moved(times, shift, logged))


def mapped(sample: Sample, function: Callable[[Array], Array]) -> Sample:
    """A sample with an increasing function of every finite time."""
    part = sample[:]
    for name in ("lower", "upper", "left_truncation", "right_truncation"):
        if np.isfinite(times := getattr(sample, name)).any():
            setattr(part, name, np.where(np.isfinite(times), function(times), times))
    return part


def log_between(law: Law, low: Array, high: Array) -> Array:
    """log P(low < X <= high), from the nearer tail."""
    outlives = law.logsf(low)
    if np.isposinf(high).all():
        return outlives
    failed = law.logcdf(high)
    early = failed + log1mexp.numeric(law.logcdf(low) - failed)
    return np.where(failed < -1, early, outlives + log1mexp.numeric(law.logsf(high) - outlives))


def entry_logliks(law: Law, batch: Sample, shift: Any = 0.0, logged: bool = True) -> Array:
    """The log-likelihood of each entry of a batch, once the entry is ``moved`` by its ``shift``.

    The result and ``shift`` have the entries on their first axis, then any leading axes of a batch of
    distributions, and the replications last.
    """
    shape = np.broadcast_shapes(law.batch_shape, np.shape(shift)[1:], batch.count.shape[:1])
    logs = np.zeros((batch.count.shape[1], *shape))
    shift = np.broadcast_to(shift, logs.shape)

    def add(count: Array, log_probability: Callable[..., Array], *times: Array) -> None:
        if not (used := count.any(axis=0)).any():
            return
        count, *columns = (
            c.T[used].reshape(used.sum(), *[1] * (len(shape) - 1), -1) for c in (count, *times)
        )
        found = log_probability(*(moved(column, shift[used], logged) for column in columns))
        jacobian = shift[used] if logged and len(times) == 1 else 0.0
        logs[used] += np.where(count == 0, 0.0, count * (found - jacobian))

    between = partial(log_between, law)
    with np.errstate(all="ignore"):
        add(batch.count * batch.exact, law.logpdf, batch.lower)
        for kind in (~batch.event, batch.event & ~batch.exact):
            add(batch.count * kind, between, batch.lower, batch.upper)
        if batch.is_truncated:
            add(-batch.count, between, batch.left_truncation, batch.right_truncation)
    return logs


def replications(batch: Sample, rows: Array) -> Sample:
    """Some rows of a batch. A batch of one stands for any number of copies of itself."""
    return batch if len(batch.count) == 1 else batch[rows]
