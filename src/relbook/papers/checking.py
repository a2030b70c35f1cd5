"""Small tools that every source's checks use."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import differentiate

from relbook.paths import DATA


def published(source: str, name: str) -> pd.DataFrame:
    """One of a source's printed tables."""
    return pd.read_csv(DATA / "published" / source / f"{name}.csv")


def eq(numbers: str) -> list[str]:
    """Inventory items from equation numbers: ``"1 2"`` gives ``["eq 1", "eq 2"]``."""
    return [f"eq {number}" for number in numbers.split()]


def slope(function: Callable[[float], Any], at: float) -> float:
    """A numerical derivative at a positive point."""
    return float(differentiate.derivative(np.vectorize(function), at, initial_step=at / 10).df)


def third_digit(values: Any) -> Any:
    """The printed unit of values given to three significant figures."""
    return 10 ** (np.floor(np.log10(values)) - 2)
