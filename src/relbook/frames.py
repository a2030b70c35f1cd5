"""Tables and columns from pandas, Polars and Arrow, as pandas ones that mean the same."""

from collections.abc import Mapping
from decimal import Decimal
from math import nan
from numbers import Real
from typing import Any

import pandas as pd


def as_pandas(data: Any) -> Any:
    """A Polars or Arrow table as a DataFrame, and a column as a Series. Anything else is left as it is."""
    if not any(kind.__module__.startswith(("polars.", "pyarrow.")) for kind in type(data).__mro__):
        return data
    import narwhals.stable.v2 as nw

    if arrow := nw.dependencies.get_pyarrow():  # narwhals takes only Arrow's chunked types
        data = arrow.chunked_array([data]) if isinstance(data, arrow.Array) else data
        data = arrow.Table.from_batches([data]) if isinstance(data, arrow.RecordBatch) else data
    data = nw.from_native(data, allow_series=True, pass_through=True)
    if isinstance(data, nw.LazyFrame):
        data = data.collect()
    if isinstance(data, nw.DataFrame):
        return pd.DataFrame({column.name: _series(column) for column in data.iter_columns()})
    return _series(data) if isinstance(data, nw.Series) else data


def as_table(data: Any) -> pd.DataFrame:
    """Any table, or a dictionary of columns, as a DataFrame in which numbers have a numeric type."""
    if isinstance(data, Mapping):
        data = {name: as_pandas(column) for name, column in data.items()}
    table = data if isinstance(data, pd.DataFrame) else pd.DataFrame(as_pandas(data))
    untyped = [i for i, dtype in enumerate(table.dtypes) if dtype.kind == "O"]
    if untyped:
        table = table.copy(deep=False)
    for i in untyped:
        table.isetitem(i, _typed(table.iloc[:, i]))
    return table


def _series(column: Any) -> pd.Series:
    """A narwhals series. Its own ``to_pandas`` would make a user of Polars install Arrow too."""
    import narwhals.stable.v2 as nw

    dtype = column.dtype
    if isinstance(dtype, nw.Enum):
        values = pd.Categorical(column.to_list(), dtype.categories)
    elif dtype == nw.Categorical:
        values = pd.Categorical(column.to_list())
    elif dtype.is_numeric() or dtype == nw.Duration or (dtype == nw.Datetime and not dtype.time_zone):
        values = column.to_numpy()
    else:
        values = column.to_list()
    return _typed(pd.Series(values, name=column.name or None))


def _typed(column: pd.Series) -> pd.Series:
    """Numbers or durations that are held as objects, such as ``Decimal``, in a type of their own."""
    if column.dtype.kind != "O":
        return column
    held = pd.api.types.infer_dtype(column, skipna=True)
    if held in ("string", "categorical", "empty"):
        return column
    if held in ("timedelta", "timedelta64"):
        return pd.to_timedelta(column)
    if all(isinstance(value, Real | Decimal) and not isinstance(value, bool) for value in column.dropna()):
        if held == "integer":
            return pd.to_numeric(column)
        return pd.Series(column.to_numpy(object, na_value=nan), column.index, float, column.name)
    return column
