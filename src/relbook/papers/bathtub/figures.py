"""The figures of the thesis's chapter."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import relbook as rb
from relbook.papers.bathtub import burn_in, data_tables
from relbook.papers.bathtub.ttt import root, square
from relbook.plots.style import BLUE, GREY, PRINTED, RECOMPUTED
from relbook.publishing.labels import heading


def bathtub() -> Any:
    risks = {
        "early defects": rb.Weibull(0.4, 30),
        "accidents": rb.Exponential(0.05),
        "wear": rb.Weibull(6, 10),
    }
    figure = rb.plot_hazards({"all three": rb.CompetingRisks(*risks.values()), **risks}, until=10)
    figure.set_size_inches(6.5, 2.8)
    return figure


def small_hazard(axes: Any, law: rb.Law, turning_points: Sequence[float]) -> None:
    """A hazard with few ticks and no labels, drawn far enough to show its turning points."""
    turns, (most, all_but) = np.array(turning_points), law.ppf([0.95, 1 - 1e-9])
    rb.plot_hazards({"": law}, min(max(most, 1.7 * turns.max(initial=0)), all_but), axes)
    axes.plot(turns, law.hazard(turns), "o", color=GREY, markersize=3)
    axes.set(xlabel="", ylabel="")
    axes.tick_params(labelsize=7)
    axes.locator_params(nbins=3)


def gallery(laws: Mapping[str, rb.Law], columns: int) -> Any:
    """A small hazard plot for each law, with its turning points."""
    rows = -(-len(laws) // columns)
    height = 0.5 + 1.35 * rows
    figure, grid = plt.subplots(rows, columns, figsize=(7.8, height), squeeze=False, layout="none")
    figure.subplots_adjust(0.08, 0.5 / height, 0.99, 1 - 0.25 / height, wspace=0.25, hspace=0.55)
    for axes, (name, law) in zip(grid.flat, laws.items(), strict=False):
        small_hazard(axes, law, rb.hazard_shape(law).turning_points)
        axes.set_title(name, fontsize=8.5)
    for axes in grid.flat[len(laws) :]:
        axes.remove()
    figure.supxlabel("age", fontsize=9)
    figure.supylabel("hazard", fontsize=9)
    return figure


def curves(laws: Sequence[rb.Family], until: float, functions: Sequence[str] = ("pdf", "hazard")) -> Any:
    figure, grid = plt.subplots(1, len(functions), figsize=(7.8, 2.8))
    x = np.linspace(0, until, 400)[1:]
    for axes, function in zip(grid, functions, strict=True):
        values = [getattr(law, function)(x) for law in laws]
        for law, curve in zip(laws, values, strict=True):
            axes.plot(x, curve, label=f"({', '.join(f'{v:g}' for v in law.params.values())})")
        top = 1.1 * max(np.quantile(curve, 0.97) for curve in values)
        if function == "hazard":
            top = min(top, 3 * np.median([np.quantile(curve, 0.8) for curve in values]))
        axes.set(
            xlabel="time",
            ylabel={"pdf": "density", "cdf": "fraction failed"}.get(function, function),
            ylim=(0, top),
        )
    figure.legend(
        *grid[0].get_legend_handles_labels(),
        loc="outside upper center",
        ncols=5,
        title=f"{laws[0].title} ({', '.join(map(heading, laws[0].params))})",
    )
    return figure


def residual_life(law: rb.Law) -> Any:
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.7))
    x = np.linspace(0, law.ppf(0.97), 200)
    left.plot(x, law.hazard(x))
    right.plot(x, rb.mean_residual_life(law, x), label="mean")
    right.plot(x, rb.percentile_residual_life(law, x, 0.1), label="10th percentile")
    for axes, label in ((left, "hazard"), (right, "residual life")):
        axes.axvline(rb.hazard_shape(law).turning_points[0], color=GREY, ls=":")
        axes.set(xlabel="age", ylabel=label, ylim=(0, None))
    right.legend()
    return figure


def survival_and_hazards(sample: rb.Sample, laws: Mapping[str, rb.Law]) -> Any:
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.9))
    rb.plot_survival(sample, laws, left)
    rb.plot_hazards(laws, 0.99 * sample.times.max(), right)
    right.get_legend().remove()
    return figure


def fits(data: str, families: Sequence[str], unit: str) -> Any:
    laws = {rb.families[key].title: data_tables.fitted(key, data).law for key in families}
    return rb.plot_fits(data_tables.sample(data), laws, unit)


def errors_by_size(rows: pd.DataFrame, limits: bool = False) -> Any:
    """The MSE for alpha against n, and beside it either that for lam or the fraction of limit fits."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3))
    design = [column for column in ("alpha", "beta", "lam") if column in rows]
    for axes, parameter in ((left, "alpha"), *([] if limits else [(right, "lam")])):
        for _, cell in rows[rows.parameter == parameter].groupby(design):
            size = cell[parameter] ** 2
            axes.loglog(cell.n, cell.printed_mse / size, **PRINTED)
            axes.loglog(cell.n, cell.mse.replace(np.inf, np.nan) / size, **RECOMPUTED, lw=0.8)
        axes.set(xlabel="sample size", ylabel=f"MSE of {heading(parameter)}, divided by its square")
    left.legend(*(part[:2] for part in left.get_legend_handles_labels()))
    if limits:
        for values, cell in rows[rows.parameter == "alpha"].groupby(design):
            right.semilogx(
                cell.n,
                100 * cell.limit_share,
                "o-",
                markersize=3,
                label=f"α = {values[0]:g}, β = {values[1]:g}",
            )
        right.set(xlabel="sample size", ylabel="fits with infinite α (%)")
        right.legend()
    return figure


def lindley_study(rows: pd.DataFrame) -> Any:
    figure, (means, errors, coverage) = plt.subplots(1, 3, figsize=(8, 2.9))
    points: dict[str, Any] = RECOMPUTED | {"linestyle": "none", "markersize": 2.5}
    means.plot(rows.truth, rows.printed_mean, **PRINTED, markersize=4)
    means.plot(rows.truth, rows["mean"], **points)
    means.set(xlabel="true reliability", ylabel="mean estimate")
    errors.semilogy(rows.n + rows.m, rows.printed_mse, **PRINTED, markersize=4)
    errors.semilogy(rows.n + rows.m, rows.mse, **points)
    errors.set(xlabel="n + m", ylabel="MSE")
    coverage.plot(rows.n + rows.m, 100 * rows.coverage, **points)
    coverage.axhline(95, color=GREY, lw=0.8)
    coverage.set(xlabel="n + m", ylabel="Wald coverage (%)")
    figure.legend(*means.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def intervals(estimates: Mapping[str, rb.Estimate], printed: Mapping[str, float]) -> Any:
    figure, axes = plt.subplots(figsize=(6.5, 2.2))
    for name, each in estimates.items():
        axes.errorbar(
            each.value, name, xerr=[[each.value - each.low], [each.high - each.value]], **RECOMPUTED
        )
    axes.plot(list(printed.values()), list(printed), **PRINTED)
    axes.axvline(0.5, color=GREY, lw=0.8)
    axes.set(xlabel="probability that a 10 mm fibre is stronger than a 20 mm one", xlim=(0, 1))
    axes.margins(y=0.2)
    axes.invert_yaxis()
    axes.legend(*(part[:2] for part in axes.get_legend_handles_labels()))
    return figure


def ttt_panels(cases: Mapping[str, tuple[Any, rb.Law | None]]) -> Any:
    """A column for each sample, with its exact curve if known: X above, and its square below."""
    figure, grid = plt.subplots(2, len(cases), figsize=(8, 4.3), sharex=True, sharey=True)
    for column, (name, (sample, law)) in zip(grid.T, cases.items(), strict=True):
        for axes, g, label in zip(column, (None, square), ("X", "X²"), strict=True):
            rb.plot_ttt(sample, {"exact": law} if law else None, g, axes)
            axes.set_title(f"{name}: {label}", fontsize=9)
            axes.label_outer()
        if law is None:
            column[1].plot(*rb.sample_ttt(sample, root), ":", color=BLUE, label="√X")
            column[1].legend()
    return figure


def objectives(examples: Mapping[str, tuple[rb.Law, float]]) -> Any:
    """Each criterion's gain against the burn-in time, as a fraction of the time to the trough."""
    figure, grid = plt.subplots(1, 5, figsize=(8.2, 2.5))
    shares = np.linspace(0, 1.1, 34) ** 2
    for name, (law, mission) in examples.items():
        trough = rb.hazard_shape(law).turning_points[0]
        for axes, (label, criterion) in zip(grid, burn_in.criteria(mission).items(), strict=True):
            values = criterion.objective(law, shares * trough)
            gain = 100 * criterion.sense * (values / values[0] - 1)
            (line,) = axes.plot(shares, gain, label=name)
            axes.plot(shares[gain.argmax()], gain.max(), "o", color=line.get_color(), markersize=3)
            axes.set_title(f"{label}: {criterion.label}", fontsize=8)
    grid[0].set_ylabel("gain over no burn-in (%)")
    figure.supxlabel("burn-in time, as a fraction of the age at the trough", fontsize=9)
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def cost_surface(law: rb.Law, best: rb.BurnIn, refits: pd.DataFrame) -> Any:
    """Contours of the cost rate, with the bootstrap policies of each ``model``, if there are several."""
    figure, axes = plt.subplots(figsize=(6.5, 3.8))
    ages = refits.age[np.isfinite(refits.age)]
    time, age = np.meshgrid(
        1.1 * refits.time.max() * np.linspace(0, 1, 40) ** 2, np.linspace(ages.min() - 5, ages.max() + 5, 90)
    )
    excess = 100 * (burn_in.COSTS.rate(law, time, age) / best.objective - 1)
    axes.clabel(axes.contour(time, age, excess, [2, 5, 10, 20, 40], colors=GREY, linewidths=0.8), fmt="+%g%%")
    for model, rows in refits.groupby("model", sort=False) if "model" in refits else [("bootstrap", refits)]:
        axes.plot(rows.time, rows.age, ".", markersize=3, alpha=0.7, label=f"{model} refits")
    axes.plot(best.time, best.replacement_age, "*", color="black", markersize=11, label="optimum")
    axes.set(xlabel="burn-in time", ylabel="replacement age")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
