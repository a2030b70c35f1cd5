"""How often the default intervals for lives, and the forecast's, hold the truth.

    python benchmarks/life_intervals.py [--minutes M] [--only TEXT] [--afresh]

It adds runs to ``data/measured/life-coverage.csv``, always to the unfinished design that has had least time,
so it can be stopped and resumed. Each run has its own seed. Tests are simulated unit by unit, not by the
library's resampling, and the intervals come from the public functions at their default settings.

A bootstrap is slow, but its verdict is easy to guess: the runs that miss should be those whose signed root at
the true value is among the most extreme 2.5%. So the function is asked about a random share of the runs, most
often where the guess is doubtful, and each wrong guess is weighted up by that share. This difference
estimator is unbiased however bad the guesses are.
"""

import time
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import product
from typing import NamedTuple

import click
import numpy as np
import pandas as pd
from designs import (
    complete,
    fleet_ages,
    inspected,
    progressive,
    staggered,
    truncated,
    type_one,
    type_two,
    watched,
)
from scipy.special import ndtri

import relbook as rb
from relbook.inference.intervals.constrained import constrained_logliks
from relbook.inference.location_scale.forms import FORMS
from relbook.inference.location_scale.problem import Constraint, Problem
from relbook.paths import DATA

PATH = DATA / "measured" / "life-coverage.csv"
KEYS = ["study", "family", "design", "quantity"]
SEED, STEPS, Z = 2026, 40, ndtri(0.975)
TAILS, SHARES_ASKED = [0.06, 0.15], [0.3, 0.06, 0.005]  # by how far out in its tail the root lies
LAWS = {
    "Weibull": rb.Weibull(2, 100),
    "lognormal": rb.LogNormal(4, 0.7),
    "gamma": rb.Gamma(2.5, 40),
    "exponential power": rb.ExponentialPower(0.7, 0.01),
}
QUANTILES = {"B1": 0.01, "B10": 0.1, "median": 0.5}
SURVIVAL = 0.8


class Verdict(NamedTuple):
    """One interval. A miss is a weight, since it may stand for runs that were not asked about."""

    quantity: str
    failed: bool = False
    asked: bool = False
    too_high: float = 0.0  # the lower limit lies above the truth
    too_low: float = 0.0
    root: float = np.nan  # of the plain likelihood ratio; positive if the estimate is above the truth


class Question(NamedTuple):
    """``ask(fit, level=, side=)`` should hold ``truth``, at which each run has one of the ``roots``."""

    name: str
    ask: Callable
    truth: float
    roots: np.ndarray


Experiment = Callable[[range], Iterator[Verdict]]


def judged(quantity: str, found: rb.Estimate, truth: float) -> Verdict:
    return Verdict(quantity, False, True, float(found.low > truth), float(found.high < truth))


def screened(questions: list[Question], fit: Callable, generators: list, effort: float, runs: range):
    """Verdicts that ask only for the end in doubt, which is the same as that end of the 95% interval.

    A run has no root if it has no fit. ``effort`` multiplies the shares of the runs that are asked about.
    """
    fit = cache(fit)
    ranks = [pd.Series(question.roots).rank() for question in questions]
    for run, (question, rank) in product(runs, zip(questions, ranks, strict=True)):
        if np.isnan(root := question.roots[run]):
            yield Verdict(question.name, failed=True)
            continue
        place = (rank[run] - 0.5) / rank.max()
        tail, side = min(place, 1 - place), "lower" if place > 0.5 else "upper"
        share, miss = min(effort * SHARES_ASKED[np.searchsorted(TAILS, tail)], 1), float(tail < 0.025)
        if asked := generators[run].random() < share:
            found = question.ask(fit(run), level=0.975, side=side)
            miss += ((not found.low <= question.truth <= found.high) - miss) / share
        yield Verdict(question.name, False, asked, miss * (side == "lower"), miss * (side == "upper"), root)


DESIGNS = {
    "complete, 3": partial(complete, 3),
    "complete, 5": partial(complete, 5),
    "complete, 20": partial(complete, 20),
    "Type II, 3 of 20": partial(type_two, 3, 20),
    "progressive, 5 of 15": partial(progressive, [4, 0, 3, 0, 3]),
    "Type I, 3 of 20": partial(type_one, 3, 20),
    "Type I, 5 of 100": partial(type_one, 5, 100),
    "Type I, 10 of 100": partial(type_one, 10, 100),
    "Type I, 20 of 50": partial(type_one, 20, 50),
    "staggered, 5 of 200": partial(staggered, 5, 200),
    "inspected, 10 of 30": partial(inspected, 10, 30),
    "truncated, 20": partial(truncated, 20),
}


def stacked(samples, merge):
    """A batch. If like entries ``merge``, rows are filled out with entries that have a count of 0."""
    rows = [np.array([s.lower, s.upper, s.left_truncation, s.count]) for s in samples]
    if merge:
        found = [np.unique(row[:3].T.tolist(), axis=0, return_inverse=True) for row in rows]
        size = max(len(entries) for entries, _ in found)
        rows = [
            [*np.resize(entries, (size, 3)).T, np.bincount(which, row[3], size)]
            for row, (entries, which) in zip(rows, found, strict=True)
        ]
    lower, upper, entered, count = np.swapaxes(rows, 0, 1)
    return rb.Sample.intervals(lower, upper, count, left_truncation=entered)


def one_law(law, design, generators) -> Experiment:
    """The B1, B10 and median lives, a survival and the shape, when the family is known."""
    samples = [design(law, rng) for rng in generators]
    usable = np.flatnonzero([sample.failures > 0 for sample in samples])
    fits = rb.fit_batch(type(law), stacked([samples[i] for i in usable], merge=samples[0].n > 20))
    likelihood, rows = fits.branches[0].likelihood, np.flatnonzero(fits.status != "failed")

    def roots(measure):
        """At the truth, of any quantity that rises with this measure of a law."""
        with np.errstate(all="ignore"):
            gaps, top = (fits.evaluate(measure) - measure(law))[rows], fits.loglik[rows]
        error, start = np.median(np.abs(gaps)), likelihood.point(law.params)[rows]
        constrained = constrained_logliks(
            likelihood, start, rows, top, lambda at: measure(*at.laws), measure(law), error
        )
        found = np.full(len(samples), np.nan)
        found[usable[rows]] = np.sign(gaps) * np.sqrt(2 * np.fmax(top - constrained, 0))
        return found

    def lasting(time):
        return roots(lambda law: -np.log(law.cumulative_hazard(time)))

    time, shape = law.isf(SURVIVAL), next(name for name in ("shape", "sigma", "alpha") if name in law.params)
    questions = [
        *(
            Question(name, partial(rb.quantile_interval, p=p), law.ppf(p), lasting(law.ppf(p)))
            for name, p in QUANTILES.items()
        ),
        Question("survival", partial(rb.survival_interval, time=time), SURVIVAL, lasting(time)),
        Question(
            "shape",
            partial(rb.parameter_interval, name=shape),
            law.params[shape],
            roots(lambda law: np.log(law.params[shape])),
        ),
    ]
    is_exact = type(law) in FORMS and design.func in (complete, type_two, progressive)
    return partial(
        screened, questions, lambda run: rb.fit(type(law), samples[run]), generators, 4 if is_exact else 1
    )


def accelerated(law, each, stop, generators) -> Experiment:
    """Tests at three stresses x = 1, 1.5 and 2, with lives shortened by exp(-x), and a use at x = 0."""
    form, x = FORMS[type(law)], np.repeat([1, 1.5, 2], each)
    samples = [watched(law.rvs(x.size, rng) * np.exp(-x), law.ppf(stop) * np.exp(-1.5)) for rng in generators]
    problem = Problem(form, stacked(samples, merge=False), np.column_stack([np.ones(x.size), x]))
    free, b10 = problem.solve(), law.ppf(0.1)
    # With failures at only the highest or the lowest stress, the slope runs to infinity.
    fitted = free.converged & [set(x[sample.event]) not in (set(), {1}, {2}) for sample in samples]

    def roots(true):
        signs = np.sign(free.beta @ true.x + true.w * free.sigma - true.y)
        return np.where(fitted, signs * np.sqrt(2 * np.abs(free.loglik - problem.solve(true).loglik)), np.nan)

    questions = [
        Question(
            "B10 at use",
            lambda model, **how: rb.quantile_interval(model.at(x=0), 0.1, **how),
            b10,
            roots(Constraint(np.array([1.0, 0]), form.standard.ppf(0.1), np.log(b10))),
        ),
        Question(
            "acceleration factor",
            lambda model, **how: model.acceleration_factor({"x": 2}, {"x": 0}, **how),
            np.exp(2),
            roots(Constraint(np.array([0, -2.0]), 0.0, 2.0)),
        ),
    ]
    return partial(
        screened, questions, lambda run: rb.regress(type(law), samples[run], "x", {"x": x}), generators, 2
    )


def in_full(experiment, *settings):
    """An experiment that asks about every run, given its settings and then the generators."""
    return lambda generators: lambda runs: experiment(*settings, generators[runs.start : runs.stop])


def forecasts(law, ages, horizon, generators) -> Iterator[Verdict]:
    for rng in generators:
        lives = law.rvs(ages.size, rng)
        times, count = np.unique([np.minimum(lives, ages), lives <= ages], axis=1, return_counts=True)
        try:
            found = rb.forecast(rb.fit(type(law), rb.Sample(*times, count)), horizon)
        except rb.FitError:
            yield Verdict("failures to come", failed=True)
        else:
            yield judged("failures to come", found, np.sum((lives > ages) & (lives <= ages + horizon)))


@dataclass(frozen=True)
class Cell:
    study: str
    family: str
    design: str
    runs: int
    prepare: Callable[[list[np.random.Generator]], Experiment]

    @property
    def name(self) -> tuple[str, str, str]:
        return self.study, self.family, self.design

    @cached_property
    def experiment(self) -> Experiment:
        stream = zlib.crc32(" ".join(self.name).encode())
        return self.prepare([np.random.default_rng([SEED, stream, run]) for run in range(self.runs)])

    def tally(self, done: int) -> pd.DataFrame:
        """The counts from the next few runs."""
        started = time.process_time()
        found = pd.DataFrame(self.experiment(range(done, done + self.runs // STEPS)))
        counts = found.assign(
            runs=1,
            too_high_squares=found.too_high**2,
            too_low_squares=found.too_low**2,
            profile_too_high=found.root > Z,
            profile_too_low=found.root < -Z,
            seconds=(time.process_time() - started) / len(found),
            **dict(zip(KEYS, self.name, strict=False)),
        )
        return counts.drop(columns="root").groupby(KEYS, sort=False).sum()


def cells() -> Iterator[Cell]:
    slow = ["complete, 5", "complete, 20", "Type II, 3 of 20", "Type I, 5 of 100", "Type I, 20 of 50"]
    some = [
        "complete, 3",
        "complete, 20",
        "Type II, 3 of 20",
        "Type I, 3 of 20",
        "Type I, 5 of 100",
        "staggered, 5 of 200",
    ]
    for family, names in zip(LAWS, (DESIGNS, some, slow, slow), strict=True):
        for name in names:
            yield Cell("one law", family, name, 2000, partial(one_law, LAWS[family], DESIGNS[name]))
    for family, name, each, stop in (
        ("Weibull", "complete, 3 at each stress", 3, 1.0),
        ("Weibull", "Type I, 10 at each stress", 10, 0.3),
        ("lognormal", "Type I, 10 at each stress", 10, 0.3),
    ):
        yield Cell("regression", family, name, 2000, partial(accelerated, LAWS[family], each, stop))
    for family, name, ages in (
        ("Weibull", "Type I, 5 of 100", lambda law: np.full(100, law.ppf(0.05))),
        ("Weibull", "staggered, 5 of 2000", partial(fleet_ages, 5, 2000)),
        ("lognormal", "staggered, 30 of 2000", partial(fleet_ages, 30, 2000)),
    ):
        law = LAWS[family]
        yield Cell("forecast", family, name, 1000, in_full(forecasts, law, ages(law), ages(law).max()))


@click.command()
@click.option("--minutes", default=np.inf, help="Stop after about this much CPU time.")
@click.option("--only", default="", help="Run the designs whose study, family or name has this text.")
@click.option("--afresh", is_flag=True, help="First forget the stored runs of those designs.")
def main(minutes, only, afresh):
    chosen = [cell for cell in cells() if only in " ".join(cell.name)]
    stored = pd.read_csv(PATH, index_col=KEYS) if PATH.exists() else None
    if afresh and stored is not None:
        stored = stored[~stored.index.droplevel("quantity").isin([cell.name for cell in chosen])]
    while time.process_time() < 60 * minutes:
        so_far = {} if stored is None else dict(list(stored.groupby(KEYS[:3])))
        done = {name: rows.runs.max() for name, rows in so_far.items()}
        if not (left := [cell for cell in chosen if done.get(cell.name, 0) < cell.runs]):
            break
        cell = min(left, key=lambda cell: so_far[cell.name].seconds.sum() if cell.name in done else 0)
        stored = pd.concat([stored, cell.tally(done.get(cell.name, 0))]).groupby(KEYS, sort=False).sum()
        stored.round(3).to_csv(PATH.with_suffix(".part"))
        PATH.with_suffix(".part").replace(PATH)
        print(*cell.name, done.get(cell.name, 0) + cell.runs // STEPS, sep=" | ", flush=True)


if __name__ == "__main__":
    main()
