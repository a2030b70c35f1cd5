"""Objects from SciPy, Polars, Arrow and the standard library keep their meaning."""

import subprocess
import sys
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import relbook as rb

MOTORETTES = rb.datasets.load("motorettes")
HOURS, FAILED, TEMP = MOTORETTES.times, MOTORETTES.event, MOTORETTES.covariates.temp.to_numpy()
LOT = list("ab") * 20
COLUMNS = {"hours": HOURS.tolist(), "failed": FAILED.tolist(), "temp": TEMP.tolist(), "lot": LOT}
DURATIONS = [timedelta(hours=hours) for hours in HOURS]
LOGLIK = -146.254296  # of the Weibull-Arrhenius model, from survreg

TABLES = {
    "pandas": pd.DataFrame,
    "pandas on Arrow": lambda columns: pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype),
    "Polars": pl.DataFrame,
    "lazy Polars": pl.LazyFrame,
    "Arrow": pa.table,
    "Arrow batch": pa.record_batch,
}
SERIES = {
    "pandas": pd.Series,
    "objects": lambda values: pd.Series(values, dtype=object),
    "Polars": pl.Series,
    "Arrow": pa.array,
    "chunked Arrow": lambda values: pa.chunked_array([values[:17], values[17:]]),
}
every_table = pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
every_series = pytest.mark.parametrize("series", SERIES.values(), ids=SERIES)
PAIRINGS = {
    "regress": lambda lives: rb.regress("weibull", lives, "arrhenius(temp)", {"temp": TEMP}).params,
    "compare_groups": lambda lives: rb.compare_groups("weibull", lives, LOT).fits["a"].params,
    "fit_modes": lambda lives: rb.fit_modes("weibull", lives, LOT).fits["a"].params,
}


@pytest.mark.parametrize("paired", PAIRINGS.values(), ids=PAIRINGS)
def test_censored_data_are_paired_by_position_only_if_their_order_is_kept(paired):
    with pytest.raises(ValueError, match=r"does not keep the order.*Sample\(times, event\)"):
        paired(stats.CensoredData.right_censored(HOURS, ~FAILED))
    assert paired(stats.CensoredData.right_censored(HOURS, [False] * 40)) == paired(HOURS)


def test_censored_data_that_are_all_intervals_keep_their_order():
    inspected = stats.CensoredData.interval_censored(HOURS, HOURS + 100)
    assert PAIRINGS["regress"](inspected) == PAIRINGS["regress"](rb.Sample.intervals(HOURS, HOURS + 100))


@every_table
def test_any_table_serves_where_a_dataframe_does(table):
    lives, expected = (
        table({"hours": COLUMNS["hours"], "failed": COLUMNS["failed"]}),
        rb.Sample(HOURS, FAILED),
    )
    loglik = rb.fit("weibull", expected).loglik
    assert rb.fit("weibull", lives).loglik == loglik
    assert rb.compare(lives, ["weibull"], draws=0).best.loglik == loglik
    assert rb.read_sample(table(COLUMNS)).covariates.to_dict("list") == {"temp": COLUMNS["temp"], "lot": LOT}
    for sample, data in [
        (table(COLUMNS), None),
        (expected, table(COLUMNS)),
        (rb.Sample(HOURS, FAILED, covariates=table(COLUMNS)), None),
    ]:
        assert rb.regress("weibull", sample, "arrhenius(temp)", data).loglik == pytest.approx(LOGLIK)
    assert rb.compare_groups("weibull", table(COLUMNS), "lot").fits["b"].sample.n == 20


@every_series
def test_any_series_serves_where_a_pandas_one_does(series):
    sample = rb.Sample(series(COLUMNS["hours"]), series(COLUMNS["failed"]))
    assert rb.fit("weibull", series(COLUMNS["hours"])).params == rb.fit("weibull", HOURS).params
    model = rb.regress("weibull", sample, "arrhenius(temp)", {"temp": series(COLUMNS["temp"])})
    assert model.loglik == pytest.approx(LOGLIK)
    modes = [lot if failed else None for lot, failed in zip(LOT, FAILED, strict=True)]
    assert rb.fit_modes("weibull", sample, series(modes)).fits["a"].params == PAIRINGS["fit_modes"](sample)


@every_table
def test_a_tables_durations_are_read_as_hours_and_its_dates_as_days(table):
    sample = rb.read_sample(table({"life": DURATIONS, "failed": COLUMNS["failed"]}))
    assert (list(sample.times), sample.unit) == (list(HOURS), "hours")
    dates = table({"installed": [date(2023, 2, 1)] * 2, "failed on": [date(2023, 2, 5), None]})
    assert list(rb.read_sample(dates, as_of="2023-03-01").times) == [4, 28]
    with pytest.raises(ValueError, match="wait holds dates or durations"):
        rb.regress("weibull", MOTORETTES, "wait", table({"wait": DURATIONS}))
    with pytest.raises(ValueError, match="not dates or durations"):
        rb.fit_batch("weibull", table({"a": DURATIONS, "b": DURATIONS}))


@pytest.mark.parametrize("series", [*SERIES.values(), lambda values: list(map(np.timedelta64, values))])
def test_bare_durations_are_never_fitted_as_ticks(series):
    for use in (rb.Sample, lambda times: rb.fit("weibull", times), rb.Weibull(2, 1).sf):
        with pytest.raises(ValueError, match="not dates or durations"):
            use(series(DURATIONS))


@pytest.mark.parametrize("number", [Decimal, Fraction, np.float32, np.int64, int])
def test_numbers_held_as_objects_are_not_labels(number):
    temp = pd.Series(list(map(number, COLUMNS["temp"])), dtype=object)
    model = rb.regress("weibull", MOTORETTES, "temp", {"temp": temp})
    assert model.params == rb.regress("weibull", MOTORETTES, "temp").params
    assert rb.read_sample(pd.DataFrame(COLUMNS | {"temp": temp})).covariates.temp.dtype.kind in "if"


@every_table
def test_decimals_are_numbers_in_any_table(table):
    decimals = {name: [Decimal(f"{value:.3f}") for value in COLUMNS[name]] for name in ("hours", "temp")}
    model = rb.regress("weibull", table(COLUMNS | decimals), "temp")
    assert model.params == rb.regress("weibull", MOTORETTES, "temp").params
    with pytest.raises(ValueError, match="temp is missing for 1 of the 40"):
        rb.regress("weibull", MOTORETTES, "temp", table({"temp": [None, *decimals["temp"][1:]]}))


@pytest.mark.parametrize(
    ("labels", "name"),
    [
        (pd.Series([True, False] * 20, dtype=object), "lot[True]"),
        (["007", "010"] * 20, "lot[010]"),
        (pl.Series(LOT, dtype=pl.Enum(["b", "a"])), "lot[a]"),
        (pl.Series(LOT, dtype=pl.Categorical), "lot[b]"),
        (pa.array([2, 1] * 20).dictionary_encode(), "lot[2]"),
    ],
)
def test_labels_stay_labels(labels, name):
    assert rb.regress("weibull", MOTORETTES, "lot", {"lot": labels}).design.names == ["Intercept", name]


def test_polars_needs_no_arrow():
    code = (
        "import sys; sys.modules['pyarrow'] = None; import polars, relbook;"
        "relbook.read_sample(polars.DataFrame({'t': [3.5, 9], 'failed': [True, False], 'lot': ['a', None]}))"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "n = 2, 1 failures" in run.stdout, run.stderr
