"""The chapter's figures."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import special

import relbook as rb
from relbook.arguments import Array
from relbook.papers.multicomponent import printed, tables
from relbook.plots.style import BLUE, GREY, ORANGE, PRINTED, RECOMPUTED


def model(strength: rb.Law, stress: rb.Law) -> Figure:
    figure, (left, right) = plt.subplots(1, 2)
    x = np.linspace(0.005, 2.2, 400)
    for law, label in ((strength, "strength"), (stress, "stress")):
        left.fill_between(x, law.pdf(x), alpha=0.5, label=label)
    left.set(xlabel="load (arbitrary units)", ylabel="density", ylim=(0, None))
    for alpha in (0.3, 1, 3):
        right.plot(x, rb.GLFR(1, 2, alpha).hazard(x), label=rf"$\alpha$ = {alpha}")
    right.set(xlabel="load (arbitrary units)", ylabel="hazard", ylim=(0, 8))
    left.legend()
    right.legend()
    return figure


def reliability_curves(s: int, k: int, alpha: float, beta: float) -> dict[str, tuple[Any, Any]]:
    """The reliability against the stress's shape, for the figure with sliders."""
    system, betas = rb.OutOf(s, k), np.geomspace(0.125, 16, 50)
    one = alpha / (alpha + betas)
    return {
        "one common stress": (betas, system.from_power("cdf", alpha / betas)),
        "independent stresses": (betas, special.bdtrc(s - 1, k, one)),
        "one component": (betas, one),
        "the chosen β": (beta, system.from_power("cdf", alpha / beta)),
    }


def orientation(system: rb.OutOf, seed: int) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 3.2))
    betas, strength, rng = np.linspace(0.25, 4, 16), rb.GLFR(1, 2, 1), np.random.default_rng(seed)
    stresses = rb.GLFR(1, 2, betas).rvs((5000, betas.size), rng)
    survivors = (strength.rvs((system.k, *stresses.shape), rng) > stresses).sum(axis=0)
    axes.plot(betas, printed.reliability(system, 1, betas), **PRINTED)
    axes.plot(betas, system.reliability(strength, rb.GLFR(1, 2, betas)), **RECOMPUTED)
    axes.plot(
        betas,
        (survivors >= system.s).mean(axis=0),
        "s",
        color=GREY,
        mfc="none",
        ms=8,
        label="simulated systems",
    )
    axes.set(xlabel=r"stress shape $\beta$ (larger is harsher)", ylabel=f"$R_{{{system.s},{system.k}}}$")
    axes.legend()
    return figure


def rerun(summary: pd.DataFrame) -> Figure:
    figure, panels = plt.subplots(2, 3, figsize=(7.5, 5), sharex=True, sharey="row")
    for number, axes in enumerate(panels.flat, start=1):
        quantity, label = ("mle", "mean of the MLE") if number <= 3 else ("mle_mse", "MSE of the MLE")
        rows = tables.beside(summary, number).query("k == 3")
        rows = rows[rows.quantity == quantity]
        sizes = [f"{n}, {m}" for n, m in zip(rows.n, rows.m, strict=True)]
        axes.plot(sizes, rows.printed, **PRINTED)
        axes.errorbar(sizes, rows.rerun, 2 * rows.rerun_se, **RECOMPUTED)
        axes.set(title=f"Table {number}", ylabel=label, xlabel="n, m")
        axes.tick_params("x", rotation=90)
        axes.label_outer()
    panels[0, 2].legend(loc="lower right")
    return figure


def coverage(summary: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 3.2))
    rows = summary.query("orientation == 'corrected' and k == 3 and n == m")
    for (baseline, beta), cell in rows.groupby(["baseline", "beta"], sort=False):
        label = rf"{baseline}, $\beta$ = {beta:g}"
        axes.errorbar(cell.n, cell.mle_coverage, 2 * cell.mle_coverage_se, marker="o", ms=4, label=label)
    axes.axhline(0.95, color=GREY, linestyle=":")
    axes.set(xlabel="sample size, n = m", ylabel="coverage of the 95% Wald interval")
    axes.legend()
    return figure


def jute(fits: Mapping[str, rb.StressStrengthFit], strength: Array, stress: Array) -> Figure:
    figure, panels = plt.subplots(1, len(fits), sharey=True)
    x = np.linspace(0, 1, 200)
    for axes, (baseline, fit) in zip(panels, fits.items(), strict=True):
        for times, law, color, label in zip(
            (strength, stress), fit.laws, (BLUE, ORANGE), ("10 mm", "20 mm"), strict=True
        ):
            axes.ecdf(times, color=color, linewidth=0.8)
            axes.plot(x, law.cdf(x), color=color, label=label)
        axes.set(title=f"{baseline} baseline", xlabel="breaking strength / 1000", ylabel="fraction broken")
        axes.label_outer()
    panels[0].legend()
    return figure


def two_peaks(strength: Array, stress: Array) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 3))
    values = 4 * np.linspace(0, 1, 25) ** 2
    logliks = [rb.fit_stress_strength(rb.GLFR, strength, stress, ("a", "b"), {"a": a}).loglik for a in values]
    axes.plot(values, np.subtract(logliks, max(logliks)), **RECOMPUTED)
    axes.set(
        xlabel="a (data divided by 1000)", ylabel="log-likelihood, relative to its maximum", ylim=(-1.5, 0.1)
    )
    return figure
