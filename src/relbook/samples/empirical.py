"""The product-limit estimate of a survival function."""

import numpy as np
from numpy.typing import ArrayLike

from relbook.arguments import Array
from relbook.samples.sample import Sample, as_sample


def product_limit(batch: Sample) -> tuple[Array, Array]:
    """Each row's times in order, failures first among ties, and the estimated survival just after each."""
    if not batch.is_right_censored:
        raise ValueError("sample must be complete or right-censored, with no truncation")
    order = np.lexsort((~batch.event, batch.times), axis=-1)
    times, event, count = (
        np.take_along_axis(c, order, axis=-1) for c in (batch.times, batch.event, batch.count)
    )
    at_risk = np.cumsum(count[..., ::-1], axis=-1)[..., ::-1]
    return times, np.cumprod(1 - event * count / np.maximum(at_risk, 1), axis=-1)


def kaplan_meier(sample: Sample | ArrayLike) -> tuple[Array, Array]:
    """The distinct times of a sample, and the Kaplan-Meier estimate of the survival probability at each."""
    sample = as_sample(sample)
    times, survival = product_limit(sample[sample.count > 0])
    last = np.append(np.diff(times) > 0, True)
    return times[last], survival[last]
