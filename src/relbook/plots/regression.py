"""How life depends on a stress, and whether a regression's assumptions hold."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from relbook.arguments import Array
from relbook.distributions.weibull import Exponential
from relbook.inference.fitted import model_of
from relbook.inference.maximising.entries import mapped, moved
from relbook.inference.models.average import ModelAverage
from relbook.inference.models.regression.conditions import typical_conditions
from relbook.inference.models.regression.model import ConditionalFit, Regression
from relbook.plots.paper import plain_numbers, shortened, text_legend
from relbook.plots.probability import draw
from relbook.plots.series import Series
from relbook.plots.standard import axes_or_new
from relbook.plots.style import BLUE, GREY, ORANGE
from relbook.samples.sample import Sample

_MOST_POINTS = 1000  # of failures, and of survivors
_CURVES = {"90% failed": (0.9, ":"), "median": (0.5, "-"), "B10 life": (0.1, "--")}


def plot_life_stress(
    model: Any,
    at: Mapping[str, Any] | None = None,
    column: str | None = None,
    axes: Axes | None = None,
) -> Any:
    """The lives against one stress, with the fitted B10 life, median and 90% life.

    Args:
        model: What ``regress`` returns, or ``model.at(...)``, whose conditions then serve as ``at``.
        at: The conditions of use. The curves reach out to them, and any other columns of the formula are
            held at them, with the data moved to match. By default those are held at their medians.
        column: The stress. By default the formula's first numeric column.
        axes: Where to draw.
    """
    if isinstance(model, ConditionalFit):
        model, at = model.regression, at or model.conditions
    if isinstance(model, ModelAverage) and isinstance(model.leading, Regression | ConditionalFit):
        raise TypeError(f"a model average cannot be drawn against stress: {model.instead}")
    if not isinstance(model, Regression):
        raise TypeError(f"model must come from regress; for a {type(model).__name__}, call plot_probability")
    design, logged = model.design, not model.family.is_signed()
    if (column := column or next(iter(design.numbers), "")) not in design.numbers:
        numeric = ", ".join(design.numbers) or "it has none"
        raise ValueError(f"column must be a numeric column of the formula ({numeric}), not {column!r}")
    held = design.typed(at or typical_conditions(design))
    law, stress, use = model.at(held).law, design.numbers[column], float(held[column])

    def shifts(rows: Array) -> Array:
        return model.shift(rows) - model.shift(design.row(held))

    stresses = np.linspace(min(stress.min(), use), max(stress.max(), use), 100)
    curve = shifts(np.array([design.row(held | {column: value}) for value in stresses]))
    axes, entries = axes_or_new(axes, (7, 3.6)), []
    for label, (p, stroke) in _CURVES.items():
        lives = moved(law.ppf(p), -curve, logged)
        entries.append((axes.plot(stresses, lives, color="black", linestyle=stroke, lw=1)[0], label))
    others = shifts(design.matrix) - np.interp(stress, stresses, curve) if len(held) > 1 else 0.0
    entries += _scatter(axes, stress, moved(model.sample.times, others, logged), model.sample)
    if at:
        entries.append((axes.axvline(use, color=GREY, lw=3, alpha=0.3), "in use"))
    if logged:
        axes.set_yscale("log")
        plain_numbers(axes.yaxis)
    axes.set_xlabel(shortened(column), parse_math=False)
    axes.set_ylabel(shortened(model.sample.unit) or "life", parse_math=False)
    text_legend(axes, entries)
    return axes.figure


def plot_residuals(model: Any) -> Any:
    """Any fit's Cox-Snell residuals on Weibull paper, and a regression's against the fitted median life too.

    If the family is right, the first panel follows its line. If the formula is right, the second shows the
    same scatter from left to right. A survivor's residual is only a lower bound.
    """
    fitted, model = model_of(model), getattr(model, "regression", model)
    pooled = fitted.pooled(fitted.estimate, fitted.observed, fitted.strata)
    series = [
        Series(f"{label} residuals".strip(), mapped(sample, law.cumulative_hazard), Exponential(1))
        for label, (law, sample) in zip(fitted.observed, pooled, strict=True)
    ]
    if not isinstance(model, Regression):
        return draw(series, "weibull", None, None, "residual")
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.3), layout="constrained")
    draw(series, "weibull", None, left, "residual")
    residuals = model.residuals
    entries = _scatter(right, model.fitted, residuals.times, residuals)
    entries.append((right.axhline(np.log(2), color="black", lw=1), "expected median"))
    right.set(xlabel="fitted median life", ylabel="residual", yscale="log")
    if model.fitted.min() > 0:
        right.set_xscale("log")
        plain_numbers(right.xaxis)
    plain_numbers(right.yaxis)
    text_legend(right, entries)
    return figure


def _scatter(axes: Axes, x: Array, y: Array, sample: Sample) -> list[tuple[Any, str]]:
    """Failures and survivors, or a fixed random choice of very many. Returns their entries for a legend."""
    entries, generator = [], np.random.default_rng(0)
    for label, kind, look in (
        ("failed" if sample.exact[sample.event].all() else "found failed", sample.event, {"color": BLUE}),
        ("still running", ~sample.event, {"color": ORANGE, "marker": "^"}),
    ):
        if (rows := generator.permutation(np.flatnonzero(kind))[:_MOST_POINTS]).size:
            style: dict[str, Any] = {"marker": "o", "markersize": 4 if rows.size < 200 else 1.5} | look
            entries.append((axes.plot(x[rows], y[rows], linestyle="", alpha=0.8, **style)[0], label))
    return entries
