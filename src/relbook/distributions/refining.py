"""Quadrature for a batch of integrals, by rules of rising order."""

from collections.abc import Callable, Sequence

import numpy as np

from relbook.arguments import Array


def until_rules_agree(
    rule: Callable[[int, Array], Array], orders: Sequence[int], size: int, rtol: float, floor: float = 0.0
) -> Array:
    """Each of ``size`` integrals, from the first rule that agrees with the one before, or else NaN.

    ``rule(order, rows)`` estimates the integrals at those positions. One no larger than ``floor`` is not
    trusted. The caller finds those left as NaN by a slower route.
    """
    result, rows, previous = np.full(size, np.nan), np.arange(size), np.full(size, np.nan)
    for order in orders:
        current = rule(order, rows)
        agreed = (np.abs(current - previous) < rtol * np.abs(current)) & (np.abs(current) > floor)
        result[rows[agreed]] = current[agreed]
        rows, previous = rows[~agreed], current[~agreed]
        if not rows.size:
            break
    return result
