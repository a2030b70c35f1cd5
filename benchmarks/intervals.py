"""How often the intervals for a reliability cover it. Writes ``data/measured/coverage.csv``.

    python benchmarks/intervals.py [--model NAME] [--replications N] [--seed N] [--workers N]

A likelihood interval covers the true R exactly when the signed root of the deviance at R lies between
its two critical values. So each replication needs one constrained fit, and not a search for both ends.
"""

from itertools import combinations, product

import click
import numpy as np
import pandas as pd
from scipy import optimize, special

import relbook as rb
from relbook.inference.intervals import calibration
from relbook.inference.intervals.wald import wald
from relbook.inference.maximising.fitting import maximise
from relbook.inference.maximising.newton import climb
from relbook.paths import DATA
from relbook.samples.resampling import resample

# The family, what the fit shares, the strength's law given one knob, and the stress's law.
MODELS = {
    "Weibull": (rb.Weibull, (), lambda k: rb.Weibull(3, np.exp(k)), rb.Weibull(2, 1)),
    "Weibull, one shape": (rb.Weibull, ("shape",), lambda k: rb.Weibull(2, np.exp(k)), rb.Weibull(2, 1)),
    "lognormal": (rb.LogNormal, (), lambda k: rb.LogNormal(k, 0.3), rb.LogNormal(0, 0.5)),
    "GLFR, one baseline": (rb.GLFR, ("a", "b"), lambda k: rb.GLFR(1, 2, np.exp(k)), rb.GLFR(1, 2, 1)),
    "GLFR, two baselines": (
        rb.GLFR,
        (),
        lambda k: rb.GLFR(np.exp(-k), 2 * np.exp(-2 * k), 3),
        rb.GLFR(1, 2, 1.5),
    ),
}
SLOWEST = "GLFR, two baselines"
CENSORED_SHARE, DRAWS = 0.3, 99
_STIFFNESS, _STEP = 400.0, 2e-3


def design(model, system, reliability):
    """The two laws that give the system this reliability."""
    _, _, strength, stress = MODELS[model]
    knob = optimize.brentq(lambda k: system.reliability(strength(k), stress) - reliability, -3, 8)
    return strength(knob), stress


def observe(law, shape, censored, rng):
    """Tests that stop, if censored, at the time that leaves 30% of units running on average."""
    lives, stop = law.rvs(shape, rng), law.isf(CENSORED_SHARE) if censored else np.inf
    return rb.Sample(np.minimum(lives, stop), lives <= stop)


def signed_root(fits, system, laws):
    """At the reliability of ``laws``, in each row. A stiff spring holds the fit's log-odds there."""
    likelihood, best = fits.branches[0]
    truth, size = system.reliability(*laws), best.shape[1]
    pairs = list(combinations(range(size), 2))
    axes = np.eye(size)
    moves = _STEP * np.array([0 * axes[0], *axes, *-axes, *(axes[i] + axes[j] for i, j in pairs)])

    def gaps(u, rows):
        return special.logit(system.reliability(*likelihood.laws(u, rows))) - special.logit(truth)

    def held(u, rows):
        found = gaps(u + moves[:, None], rows)
        gap, ahead, behind, both = found[0], *np.split(found[1:], [size, 2 * size])
        slope = (ahead - behind).T / (2 * _STEP)
        bend = axes * (ahead + behind - 2 * gap).T[:, None] / _STEP**2
        for (i, j), corner in zip(pairs, both, strict=True):
            bend[:, i, j] = bend[:, j, i] = (corner - ahead[i] - ahead[j] + gap) / _STEP**2
        value, gradient, hessian = likelihood(u, rows)
        spring = slope[:, :, None] * slope[:, None] + gap[:, None, None] * bend
        return (
            value - _STIFFNESS * gap**2 / 2,
            gradient - _STIFFNESS * gap[:, None] * slope,
            hessian - _STIFFNESS * spring,
        )

    true = {
        full: law.params[own]
        for label, law in zip(fits.samples, laws, strict=True)
        for own, full in fits.model.names(label).items()
    }
    starts = [likelihood.point(true)]
    if fits.model.families["stress"] is rb.GLFR:  # it has peaks on both edges too
        linear = [name for name in true if name.split("_")[-1] == "a"]
        starts.append(best)
        for edges in product([0, 1], repeat=len(linear)):
            moved = {a: 2.5 * true[a] * edge for a, edge in zip(linear, edges, strict=True)}
            moved |= {
                a[:-1] + "b": 1.75 * true[a[:-1] + "b"] * (1 - edge)
                for a, edge in zip(linear, edges, strict=True)
            }
            starts.append(likelihood.point(true | moved))
    rows, heights = np.flatnonzero(fits.status != "failed"), np.full(len(best), np.nan)
    with np.errstate(all="ignore"):
        for start in starts:
            u, value, _ = climb(held, start[rows], rows)
            heights[rows] = np.fmax(heights[rows], value - _STIFFNESS * gaps(u, rows) ** 2 / 2)
    return np.sign(fits.evaluate(system.reliability) - truth) * np.sqrt(
        2 * np.maximum(fits.loglik - heights, 0)
    )


def shifts(fits, system, wanted, rng):
    """The calibrated interval's bootstrap shift, in the ``wanted`` rows."""
    rows, result = np.flatnonzero(wanted), np.zeros(len(wanted))
    if not rows.size:
        return result
    samples = {}
    for (label, observed), laws in zip(fits.samples.items(), fits.model.laws(fits.params), strict=True):
        drawn = [resample(observed[row], laws.take(row), DRAWS, rng) for row in rows]
        times, event = (
            np.vstack(
                [np.repeat(getattr(s, name), s.count.astype(int).ravel()).reshape(DRAWS, -1) for s in drawn]
            )
            for name in ("times", "event")
        )
        samples[label] = rb.Sample(times, event)
    estimates = maximise(fits.model, samples).evaluate(system.reliability).reshape(rows.size, DRAWS)
    result[rows] = calibration.shift(fits.evaluate(system.reliability)[rows], estimates)
    return result


def experiment(size, rng, model, s, k, n, censored, reliability):
    family, shared, *_ = MODELS[model]
    system = rb.OutOf(s, k)
    laws = design(model, system, reliability)
    fits = rb.fit_stress_strength_batch(
        family, *(observe(law, (size, n), censored, rng) for law in laws), shared
    )
    root = signed_root(fits, system, laws)
    two_sided, one_sided = (calibration.critical_root(fits, tail) for tail in (0.025, 0.05))
    # The shift is bounded, so it can change a verdict only near a critical value.
    near = (
        np.min([np.abs(np.abs(root) - two_sided), np.abs(root - one_sided)], axis=0)
        < calibration.LARGEST_SHIFT
    )
    centred = root - shifts(fits, system, near, rng)
    _, low, high = wald(fits, system.reliability)
    return {  # a failed fit covers nothing
        "calibrated": np.abs(centred) <= two_sided,
        "lower_bound": centred <= one_sided,
        "profile": np.abs(root) <= special.ndtri(0.975),
        "wald": (low <= reliability) & (reliability <= high),
        **{status: fits.status == status for status in ("boundary", "limit", "failed")},
    }


def cells(model):
    systems = [(1, 1)] if model == SLOWEST else [(1, 1), (2, 4)]
    grid = product(systems, [10, 25], [False, True], [0.5, 0.9, 0.99])
    return [
        {"model": model, "s": s, "k": k, "n": n, "censored": c, "reliability": r} for (s, k), n, c, r in grid
    ]


@click.command()
@click.option("--model", "models", type=click.Choice(list(MODELS)), multiple=True, default=list(MODELS))
@click.option("--replications", default=2000, help="Half as many for the slowest model.")
@click.option("--seed", default=2026)
@click.option("--workers", default=2)
def main(models, replications, seed, workers):
    path = DATA / "measured" / "coverage.csv"
    for model in models:
        count = replications // 2 if model == SLOWEST else replications
        runs = rb.simulate(experiment, cells(model), count, seed, workers, progress=True)
        table = runs.groupby(list(cells(model)[0]), sort=False, as_index=False).mean().round(4)
        others = [pd.read_csv(path).query("model != @model")] if path.exists() else []
        pd.concat([*others, table.assign(replications=count, seed=seed)]).to_csv(path, index=False)
        print(table.to_string(index=False))


if __name__ == "__main__":
    main()
