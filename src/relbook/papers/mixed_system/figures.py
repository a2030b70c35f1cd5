"""The chapter's figures."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import relbook as rb
from relbook.arguments import Array
from relbook.papers.mixed_system import estimators
from relbook.papers.mixed_system.study import METHODS, squared_errors
from relbook.plots.style import BLUE, GREY, PRINTED, RECOMPUTED


def diagrams(blocks: dict[str, rb.Law]) -> Figure:
    figure, panels = plt.subplots(1, len(blocks), figsize=(7.5, 1.7), width_ratios=[4.4, 2.8, 5.6])
    for axes, (title, block) in zip(panels, blocks.items(), strict=True):
        rb.draw_blocks(block, axes).set(title=title, ylim=(-1.1, 1.1))
    return figure


def curves(laws: dict[str, rb.Law]) -> Figure:
    figure, (left, right) = plt.subplots(1, 2)
    t = np.linspace(0, 5, 501)
    for label, law in laws.items():
        left.plot(t, law.sf(t), label=label)
        right.plot(t, law.hazard(t))
    left.set(xlabel="time (units of the Pareto minimum)", ylabel="survival probability")
    right.set(xlabel="time (units of the Pareto minimum)", ylabel="hazard", ylim=(0, 2))
    left.legend()
    return figure


def lines(x: Array, y: Array) -> Figure:
    """White's two regressions, for a Pareto sample and a Rayleigh one."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 2.8))
    for axes, sample, response, title, label in (
        (left, x, estimators.log_survivals(x), "Pareto", r"$\log \hat S$"),
        (right, y, np.log(-estimators.log_survivals(y)), "Rayleigh", r"$\log(-\log \hat S)$"),
    ):
        logs = np.log(np.sort(sample))
        intercept, slope = estimators.line(sample, response)
        axes.plot(logs, response, "o", color=BLUE, markersize=4)
        axes.plot(logs, intercept + slope * logs, color=GREY)
        axes.set(
            title=f"{title}: slope {slope:.2f}, intercept {intercept:.2f}", xlabel="log time", ylabel=label
        )
    return figure


def errors_over_time(n: int, shape: float, theta: float) -> dict[str, tuple[Array, Array]]:
    """Each method's root mean squared error at each time. All settings share a seed, to move smoothly."""
    times = 1 + np.geomspace(0.02, 1e4, 40)
    errors = squared_errors(500, np.random.default_rng(0), n, shape, theta, times)
    return {method: (times, np.sqrt(each.mean(axis=1))) for method, each in errors.items()}


def rerun(table: pd.DataFrame) -> Figure:
    figure, panels = plt.subplots(1, 3, sharey=True)
    for axes, method in zip(panels, METHODS, strict=True):
        rows = table[table.method == method]
        axes.semilogy(rows.n, rows.printed, **PRINTED)
        axes.semilogy(rows.n, rows.imse, **RECOMPUTED, linestyle="none")
        axes.set(title=method, xlabel="sample size, n", ylabel="IMSE", xticks=rows.n.unique())
        axes.label_outer()
    panels[0].legend(loc="lower left")
    return figure


def by_shape(summary: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 3.2))
    for method, rows in summary.query("grid == 'main'").groupby("method"):
        axes.errorbar(rows["shape"], rows.imse, 2 * rows.imse_se, marker="o", ms=4, label=method)
    axes.axvspan(0, 1, color=GREY, alpha=0.15, label="infinite mean")
    axes.set(xlabel="Pareto shape", ylabel="IMSE", yscale="log", xlim=(0, None))
    axes.legend()
    return figure
