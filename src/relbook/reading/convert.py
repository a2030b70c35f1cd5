"""Whatever a caller holds, as a ``Sample``."""

import warnings
from typing import Any

import pandas as pd

from relbook.frames import as_pandas
from relbook.reading.account import InputWarning
from relbook.reading.read import read_sample
from relbook.samples.sample import Sample, as_sample


def to_sample(data: Any, name: str = "sample", *, batch: bool = False, **reading: Any) -> Sample:
    """A ``Sample``, an array, a Series, a DataFrame or SciPy's ``CensoredData`` as a ``Sample``.

    A table from pandas, Polars or Arrow is read as a file is, with the options of ``read_sample`` in
    ``reading``, and each caution is raised as an ``InputWarning``. As a ``batch`` it is rows of numbers.
    """
    data = as_pandas(data)
    if isinstance(data, pd.DataFrame) and not batch:
        data = read_sample(data, **{"signed": True, "echo": False} | reading)
        for note in data.notes:
            warnings.warn(note, InputWarning, stacklevel=3)
    return as_sample(data, name, batch=batch)
