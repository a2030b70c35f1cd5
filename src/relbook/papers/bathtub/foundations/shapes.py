"""Hazard shapes as the thesis's checks name them, and some bathtubs to try statements on."""

import relbook as rb
from relbook.ageing.shape import NAMES

TUB = rb.QuadraticHazard(floor=1, curvature=1, trough=1)
TUBS = [TUB, rb.Hjorth(0.1, 1.5, 2), rb.Chen(0.6, 0.2), rb.ModifiedWeibull(0.4, 0.5, 0.7)]
ON_A_GRID = "the direction of the hazard's change over a fine grid of ages."  # the route to a shape


def pattern(law: rb.Law) -> str:
    return rb.hazard_shape(law).pattern


def in_words(pattern: str) -> str:
    """The name of a pattern, such as "bathtub" for DI, or "falls, rises, falls" if it has none."""
    return NAMES.get(pattern) or ", ".join({"I": "rises", "D": "falls"}[letter] for letter in pattern)


def shape_in_words(law: rb.Law) -> str:
    return in_words(pattern(law))


def trough(law: rb.Law) -> float:
    """The age at which a bathtub hazard is lowest."""
    return rb.hazard_shape(law).turning_points[0]
