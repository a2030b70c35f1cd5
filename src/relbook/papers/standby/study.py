"""The paper's simulation: two subsystems of one component, and four progressively censored samples."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

import relbook as rb
from relbook.arguments import Array
from relbook.inference.intervals.estimate import normal_root
from relbook.inference.intervals.expansion import linearised
from relbook.inference.maximising.fitting import maximise
from relbook.inference.maximising.model import Model
from relbook.papers.checking import published

SYSTEM = rb.ColdStandby(subsystems=2, components=1)
SETTINGS = {  # a, b, the strengths' shapes and the stresses'
    "A": (0.5, 1, 1, 1, 1, 1),
    "B": (1, 2, 1, 2, 2, 3),
    "C": (2, 1, 3, 2, 1.5, 2.5),
}
SCHEMES = {"r1": (0,) * 9 + (20,), "r2": (20,) + (0,) * 9, "r3": (2,) * 10}
SCHEME_NAMES = {"r1": "late (r1)", "r2": "early (r2)", "r3": "even (r3)"}
PRIORS = {1: rb.GammaPrior(0, 0), 2: rb.GammaPrior(2, 1), 3: rb.GammaPrior(3, 2)}
BAYES = [f"{kind}{number}" for kind in ("lindley", "exact") for number in PRIORS]
DESIGN = ["setting", "strength_scheme", "stress_scheme"]
ORIENTATIONS = ("paper", "corrected")
DRAWS = 999
POOL = 30_000
CLOSER_LOOK = [  # where prior 3 does worst
    {"setting": "B", "strength_scheme": name, "stress_scheme": "r2"} for name in ("r1", "r2")
]
TWO_SUBSYSTEMS = (
    "The paper calls its system 1-2, but its formulas for it have two subsystems. We take N = 2 and M = 1."
)


def cells() -> list[dict[str, Any]]:
    return published("standby", "study")[DESIGN].to_dict("records")


def _both_ways(first: Array, second: Array) -> Array:
    """R in each orientation, from the subsystems' survival probabilities. The paper's exchanges them."""
    return np.array([1 - first * second, 1 - (1 - first) * (1 - second)])


def _from_shapes(x1: Array, x2: Array, y1: Array, y2: Array) -> Array:
    return _both_ways(x1 / (x1 + y1), x2 / (x2 + y2))


def _from_laws(*laws: rb.Family) -> Array:
    return _from_shapes(*(law.params["alpha"] for law in laws))


def _every_prior(params: Mapping[str, Array]) -> dict[str, Array]:
    """The priors stacked ahead of the orientations, so that one Lindley expansion serves them all."""
    slopes = [prior(params) for prior in PRIORS.values()]
    return {name: np.array([each[name] for each in slopes])[:, None] for name in params}


@cache
def _pivots(removals: tuple[int, ...]) -> Array:
    """Draws of a shape's estimate over its true value, whose distribution depends on the scheme alone."""
    tests = rb.Progressive(removals).sample(rb.GLFR(1, 2, 1), POOL, rng=0)
    return rb.fit_batch(rb.GLFR, tests, {"a": 1, "b": 2}).params["alpha"]


def paper_experiment(
    size: int, rng: np.random.Generator, setting: str, strength_scheme: str, stress_scheme: str
) -> dict[str, Array]:
    return experiment(size, rng, SETTINGS[setting], SCHEMES[strength_scheme], SCHEMES[stress_scheme])


def experiment(
    size: int,
    rng: np.random.Generator,
    parameters: Sequence[float],
    strength_removals: Sequence[int],
    stress_removals: Sequence[int],
) -> dict[str, Array]:
    """Test all four distributions, and estimate the reliability in every way with the baseline known."""
    a, b, *shapes = parameters
    known = {"a": a, "b": b}
    laws = [rb.GLFR(a, b, shape) for shape in shapes]
    schemes = [rb.Progressive(strength_removals)] * 2 + [rb.Progressive(stress_removals)] * 2
    samples = [scheme.sample(law, size, rng) for scheme, law in zip(schemes, laws, strict=True)]
    labelled = dict(zip(("x1", "x2", "y1", "y2"), samples, strict=True))
    fits = maximise(Model.checked(dict.fromkeys(labelled, rb.GLFR), (), known), labelled)
    estimates = [fits.params[f"{label}_alpha"] for label in labelled]

    # Each value from here on has a row for each orientation.
    mle, error = linearised(fits, _from_laws)
    refits = [
        estimate[:, None] * rng.choice(_pivots(scheme.removals), (size, DRAWS))
        for estimate, scheme in zip(estimates, schemes, strict=True)
    ]
    low, high = np.quantile(_from_shapes(*refits), [0.025, 0.975], axis=-1, method="weibull")
    found = {
        "truth": _from_laws(*laws)[:, None] + np.zeros(size),
        "mle": mle,
        "wald_low": mle - normal_root(0.95) * error,
        "wald_high": mle + normal_root(0.95) * error,
        "bootstrap_low": low,
        "bootstrap_high": high,
    }
    # The subsystems' posteriors are independent, so the exact mean of R follows from theirs.
    pairs = [rb.fit_stress_strength_batch(rb.GLFR, samples[i], samples[i + 2], fixed=known) for i in (0, 1)]
    for (k, prior), expansion in zip(PRIORS.items(), rb.lindley(fits, _from_laws, _every_prior), strict=True):
        found[f"lindley{k}"] = expansion
        found[f"exact{k}"] = _both_ways(*(rb.posterior_mean(pair, rb.OutOf(1, 1), prior) for pair in pairs))
    return {"status": fits.status, "shape_ratio": estimates[0] / shapes[0]} | {
        f"{orientation} {name}": values[row]
        for row, orientation in enumerate(ORIENTATIONS)
        for name, values in found.items()
    }


def oriented(runs: pd.DataFrame, orientation: str) -> pd.DataFrame:
    """The replications, with one orientation's columns under their plain names."""
    return runs.rename(columns=lambda name: name.removeprefix(f"{orientation} "))


def performance(cell: pd.DataFrame) -> pd.DataFrame:
    """One row for each estimator, then each interval. ``re`` is the MSE relative to the MLE's."""
    truth, rows = cell.truth.iloc[0], {}
    reference = (cell.mle - truth) ** 2
    for name in ("mle", *BAYES):
        squares = (cell[name] - truth) ** 2
        ratio = squares.mean() / reference.mean()
        rows[name] = {
            **rb.performance(cell[name], truth),
            "re": ratio,
            "re_se": (squares - ratio * reference).sem() / reference.mean(),
        }
    for name in ("wald", "bootstrap"):
        found = rb.performance(cell.mle, truth, cell[f"{name}_low"], cell[f"{name}_high"])
        rows[name] = dict(found.filter(regex="usable|missing|coverage|length"))
    return (
        pd.DataFrame.from_dict(rows, orient="index")
        .astype({"usable": int, "missing": int})
        .rename_axis("estimator")
    )


def _whole_cell(cell: pd.DataFrame) -> dict[str, float]:
    """What belongs to no one estimator, such as the errors of the paired gaps between the intervals."""
    wald, bootstrap = ((cell[f"{name}_low"], cell[f"{name}_high"]) for name in ("wald", "bootstrap"))
    return {
        "irregular": (cell.status != "interior").sum(),
        "shape_ratio": cell.shape_ratio.mean(),
        "coverage_gap_se": (1.0 * cell.truth.between(*wald) - cell.truth.between(*bootstrap)).sem(),
        "length_gap_se": (np.subtract(*wald) - np.subtract(*bootstrap)).sem(),
    }


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Each cell's ``performance`` in each orientation. Give this to ``rb.simulate``."""
    parts = {
        (*design, orientation): performance(cell).assign(**_whole_cell(cell))
        for orientation in ORIENTATIONS
        for design, cell in oriented(runs, orientation).groupby(DESIGN)
    }
    return pd.concat(parts, names=[*DESIGN, "orientation"]).reset_index()


def summaries(runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The summary in each orientation, from replications or from what ``summarise`` made of them."""
    summary = runs if "orientation" in runs else summarise(runs)
    return {
        name: summary[summary.orientation == name].drop(columns="orientation").reset_index(drop=True)
        for name in ORIENTATIONS
    }
