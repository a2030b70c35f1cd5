"""The chapter's figures."""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import relbook as rb
from relbook.arguments import Array
from relbook.papers.parallel_burr import printed
from relbook.papers.parallel_burr.study import Cell, mle_over_truth
from relbook.plots.style import BLUE, GREY, PRINTED


def model(lam: float, mu: float) -> Figure:
    figure, axes = plt.subplots(figsize=(6, 2.8))
    x = np.linspace(0.001, 3, 300)
    axes.fill_between(x, rb.BurrX(mu).pdf(x), color=GREY, alpha=0.25, linewidth=0, label="stress")
    for k, label in ((1, "one strength"), (2, "strongest of 2"), (6, "strongest of 6")):
        reliability = printed.RELIABILITY(k=k, lam=lam, mu=mu)
        axes.plot(x, rb.BurrX(k * lam).pdf(x), label=f"{label}: R = {reliability:.2f}")
    axes.set(xlabel="strength or stress (units of the known scale)", ylabel="density", ylim=(0, None))
    axes.legend()
    return figure


def surface() -> Figure:
    figure, panels = plt.subplots(1, 3, sharey=True, figsize=(7.5, 2.8))
    lam, mu = np.meshgrid(*[np.linspace(0.1, 3, 60)] * 2)
    for k, axes in enumerate(panels, start=1):
        values = rb.OutOf(1, k).reliability(rb.BurrX(lam), rb.BurrX(mu))
        axes.clabel(axes.contour(lam, mu, values, [0.3, 0.5, 0.7, 0.8, 0.9], colors=BLUE), fontsize=8)
        axes.set(title=f"k = {k}", xlabel=r"strength shape $\lambda$", ylabel=r"stress shape $\mu$")
        axes.label_outer()
    return figure


def agreement(entries: pd.DataFrame) -> Figure:
    figure, axes = plt.subplots()
    within = entries.groupby("table").cumcount() / entries.groupby("table").z.transform("size")
    axes.axhspan(-3, 3, color=BLUE, alpha=0.1, label="three Monte Carlo errors around the exact value")
    axes.plot(entries.table + 0.7 * (within - 0.5), entries.z, **PRINTED, markersize=3)
    axes.set(xlabel="table", ylabel="printed − exact, in standard errors", xticks=range(1, 17), ylim=(-4, 5))
    axes.legend(ncols=2, loc="upper center")
    return figure


def poor_guesses(cell: Cell) -> Figure:
    figure, panels = plt.subplots(1, 2, sharey=True)
    factors = np.geomspace(0.4, 2.5, 61)
    for axes, (n, m) in zip(panels, ((10, 30), (50, 90)), strict=True):
        mse = pd.DataFrame(
            [replace(cell, n=n, m=m, lam0=f * cell.lam, mu0=cell.mu).exact().exact_mse for f in factors]
        )
        for name, dashes in (("SH1", "-"), ("SH2", "--"), ("SH3", "-")):
            axes.semilogy(factors, mse[name] / mse.MLE, dashes, label=name)
        axes.axhline(1, color=GREY, linestyle=":")
        axes.set(
            title=f"n = {n}, m = {m}",
            xlabel=r"relative guess, $\lambda_0/\lambda$",
            ylabel="MSE relative to the MLE",
            ylim=(0.01, 30),
        )
        axes.label_outer()
    panels[0].legend()
    return figure


def price_of_a_guess(weight: float, n: int, stress_factor: float) -> dict[str, tuple[Array, Array]]:
    """Exact root mean squared errors in R against the strength's guess over its truth, with n = m.

    The cell is the paper's first. The gamma priors have shape 3, and their means are the guesses.
    """
    lam, mu, k, prior_shape = 0.5, 0.9, 2, 3
    factors, (nodes, weights) = np.linspace(0.2, 2.5, 47), mle_over_truth(n)
    estimators = {
        "shrinkage": lambda mle, guess: rb.shrink(mle, guess, weight),
        "prior centred on the guess": lambda mle, guess: (n + prior_shape) / (n / mle + prior_shape / guess),
        "MLE": lambda mle, guess: mle + 0 * guess,
    }
    curves = {}
    for name, estimate in estimators.items():
        strength = estimate(lam * nodes[:, None], lam * factors[:, None, None])
        found = printed.RELIABILITY(k=k, lam=strength, mu=estimate(mu * nodes, mu * stress_factor))
        errors = found - printed.RELIABILITY(k=k, lam=lam, mu=mu)
        curves[name] = (factors, np.sqrt(errors**2 @ weights @ weights))
    return curves
