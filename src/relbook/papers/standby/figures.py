"""The chapter's figures."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.special import comb

import relbook as rb
from relbook.arguments import Array
from relbook.papers.standby import printed, study
from relbook.plots.style import GREY, PRINTED, RECOMPUTED


def model() -> Figure:
    figure, (left, right) = plt.subplots(1, 2)
    x, spares = np.linspace(0.01, 2.5, 300), np.arange(1, 7)
    for alpha in (0.5, 1, 3):
        left.plot(x, rb.GLFR(1, 2, alpha).pdf(x), label=rf"$\alpha$ = {alpha}")
    left.set(xlabel="load (arbitrary units)", ylabel="density", ylim=(0, 2))
    law = rb.GLFR(1, 2, 1)
    for components in (1, 2, 3):
        values = [rb.ColdStandby(int(n), components).reliability(law, law) for n in spares]
        right.plot(spares, values, marker="o", ms=4, label=f"M = {components}")
    right.set(xlabel="subsystems, N", ylabel="reliability")
    left.legend()
    right.legend()
    return figure


def spares(ratio: float, components: int) -> dict[str, tuple[Array, Any]]:
    """The reliability against the number of subsystems, when α/β is ``ratio``."""
    counts = np.arange(1, 9)
    fresh = [rb.ColdStandby(n, components).from_power("cdf", ratio) for n in counts.tolist()]
    as_printed = [printed.RELIABILITY.printed(alpha=[ratio] * n, beta=[1] * n, N=n) for n in counts]
    # Under one stress, by inclusion and exclusion over the probabilities that k given subsystems all survive.
    all_survive = [rb.OutOf(k, k).from_power("cdf", ratio) for k in (counts * components).tolist()]
    shared = -comb(counts[:, None], counts) * (-1) ** counts @ all_survive
    return {
        "independent stresses": (counts, fresh),
        "equation 4 as printed": (counts, as_printed),
        "one common stress": (counts, shared),
    }


def schemes(law: rb.Law) -> Figure:
    """A typical test under each scheme: the failures are at their median times."""
    figure, axes = plt.subplots(figsize=(6, 2.8))
    for name, removals in study.SCHEMES.items():
        scheme = rb.Progressive(removals)
        times = np.median(scheme.sample(law, 2000, rng=0).times[:, : scheme.failures], axis=0)
        (line,) = axes.step([0, *times], [*scheme.at_risk, 0], where="post", label=study.SCHEME_NAMES[name])
        axes.plot(times, scheme.at_risk, "o", ms=3, color=line.get_color())
    axes.set(xlabel="time (arbitrary units)", ylabel="units on test")
    axes.legend()
    return figure


def rerun(cells: pd.DataFrame) -> Figure:
    figure, panels = plt.subplots(2, 2, figsize=(7.5, 4.8), sharex=True)
    shown = {
        "mean of the MLE": ("mle", "mean"),
        "MSE of the MLE": ("mle", "mse"),
        "Wald length": ("wald", "length"),
        "bootstrap length": ("bootstrap", "length"),
    }
    for axes, (label, (estimator, measure)) in zip(panels.flat, shown.items(), strict=True):
        rows = cells[(cells.estimator == estimator) & (cells.measure == measure)]
        axes.plot(np.arange(18), rows.printed, **PRINTED)
        axes.errorbar(np.arange(18), rows.rerun, 2 * rows.rerun_se, **RECOMPUTED, linestyle="none")
        axes.set(ylabel=label, xticks=[2.5, 8.5, 14.5], xticklabels=["setting A", "setting B", "setting C"])
    panels[0, 1].legend()
    return figure


def probability_plots(fit: rb.StressStrengthFit, samples: list[rb.Sample]) -> Figure:
    figure, panels = plt.subplots(1, 2, sharey=True)
    for axes, law, sample, title in zip(
        panels, fit.laws, samples, ("first type", "second type"), strict=True
    ):
        axes.plot([0, 1], [0, 1], color=GREY, linestyle=":")
        axes.plot(
            law.cdf(np.sort(sample.times)),
            (np.arange(sample.n) + 0.5) / sample.n,
            **RECOMPUTED,
            linestyle="none",
        )
        axes.set(title=title, xlabel="fitted probability of failure", ylabel="observed fraction failed")
        axes.label_outer()
    return figure
