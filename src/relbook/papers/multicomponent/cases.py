"""The values at which the formulas are checked. None has a symmetry that could hide an error."""

from typing import Any

Case = dict[str, Any]

SAMPLES: list[Case] = [
    {"x": (0.3, 0.55, 0.8, 1.3, 1.9), "y": (0.1, 0.45, 0.7, 1.6), "n": 5, "m": 4},
    {"x": (0.2, 0.9, 1.1), "y": (0.05, 0.4, 0.6, 0.75), "n": 3, "m": 4},
]
SYSTEMS: list[Case] = [{"s": 1, "k": 3}, {"s": 2, "k": 4}]
SHAPES: list[Case] = [{"alpha": 2.5, "beta": 1.5}, {"alpha": 0.8, "beta": 1.9}]
SEPARATE: list[Case] = [
    {"a1": 0.7, "b1": 1.9, "a2": 1.2, "b2": 0.6},
    {"a1": 1.4, "b1": 0.8, "a2": 0.9, "b2": 2.7},
]
COMMON: list[Case] = [{"a": 0.7, "b": 1.9}, {"a": 1.4, "b": 0.8}]
PRIORS: list[Case] = [
    {"nu5": 2.5, "lam5": 0.8, "nu6": 1.7, "lam6": 0.4},
    {"nu5": 3.3, "lam5": 1.5, "nu6": 2.2, "lam6": 1.1},
]


def joined(*parts: list[Case]) -> list[Case]:
    """The first of each part as one case, and the second of each as another."""
    return [
        {name: value for part in each for name, value in part.items()} for each in zip(*parts, strict=True)
    ]
