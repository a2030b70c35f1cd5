"""Likelihood-ratio tests of what a regression assumes: its formula, and one shape under all conditions."""

from contextlib import suppress

import numpy as np

from relbook.arguments import Array, Seed
from relbook.inference.fitted import Replicates
from relbook.inference.maximising.fitting import maximise, maximise_one
from relbook.inference.maximising.model import FitError
from relbook.inference.maximising.objective import Parameters
from relbook.inference.maximising.results import BatchFit
from relbook.inference.models.labels import MOST_LABELS
from relbook.inference.models.ratio_test import RatioTest, normal_deviance, ratio_test
from relbook.inference.models.regression.accelerated import AcceleratedModel
from relbook.inference.models.regression.predictor import Predictor
from relbook.samples.sample import Sample


def lack_of_fit_test(fitted: AcceleratedModel, rng: Seed, suspect: Array | None = None) -> RatioTest:
    """The formula, against a free time scale at each distinct row of the design, or at a ``suspect`` one."""
    (rows, codes), sample, terms = fitted.conditions, fitted.sample, len(fitted.predictor.free)
    if len(rows) <= terms:
        raise FitError(
            f"the formula's {terms} coefficients fit the {len(rows)} tested conditions exactly, so it cannot "
            "be tested; that needs a test at another condition"
        )
    failures = np.bincount(codes, sample.count * sample.event)
    if len(rows) > MOST_LABELS or sample.failures < np.count_nonzero(failures) + 2:
        raise FitError(
            f"a lack-of-fit test needs repeated failures under each of at most {MOST_LABELS} conditions; "
            "instead add a term such as I(x**2), and see whether its interval excludes 0"
        )
    if suspect is None:
        larger, known, where = _indicators(len(rows)), {}, "all conditions"
    else:
        if not (is_suspect := np.isclose(rows, suspect, rtol=1e-12, atol=0).all(axis=1)).any():
            raise ValueError("at must be one of the conditions that were tested")
        larger, known, where = (
            np.column_stack([rows, is_suspect]),
            dict(fitted.predictor.known),
            "that condition",
        )
        if (
            np.linalg.matrix_rank(np.delete(larger / np.abs(larger).max(axis=0), list(known), axis=1))
            <= terms
        ):
            raise FitError("the formula already gives that condition a time scale of its own")

    def logliks(batch: Sample, strata: Array) -> Array:
        return _refit_on(fitted, batch, strata, larger, known).loglik

    if np.isnan(loglik := logliks(sample[None], codes)[0]):
        raise FitError("the data do not settle the free time scales, so the formula cannot be tested")
    df = larger.shape[1] - len(known) - terms
    return ratio_test(
        f"the formula gives the time scale under {where}",
        2 * (loglik - fitted.loglik),
        df,
        (normal_deviance(sample.failures, terms + df) - normal_deviance(sample.failures, terms)) / df,
        failures.min(),
        fitted,
        lambda drawn: logliks(drawn.samples[""], drawn.strata[""]),
        rng,
    )


def _refit_on(
    fitted: AcceleratedModel, batch: Sample, strata: Array, rows: Array, known: dict[int, float]
) -> BatchFit:
    """The fits on a larger design, which has one of these ``rows`` for each condition.

    A condition with no failures may get an infinite time scale, and the climb then ends at the supremum.
    """
    predictor, (model, values) = Predictor(rows[strata].mean(axis=0), known, fitted.logged), fitted.estimate
    shifts = fitted.predictor.shift(fitted.conditions[0], values)
    slopes = np.linalg.lstsq(predictor.free_part(rows), shifts - predictor.offset(rows))[0][1:]
    baseline = fitted.predictor.moved_law(fitted.estimate.laws[0], shifts[strata].mean())
    start = Parameters(model, baseline.params | predictor.values(slopes))
    return fitted.climb(batch, rows[strata], predictor, start)


def _indicators(levels: int) -> Array:
    rows = np.eye(levels)
    rows[:, 0] = 1
    return rows


def common_shape_test(fitted: AcceleratedModel, rng: Seed) -> RatioTest:
    """One shape with a time scale for each distinct row of the design, against a distribution for each."""
    model, sample, (rows, codes) = fitted.batch.model, fitted.sample, fitted.conditions
    if not (shapes := len(model.parameters) - len(model.fixed) - 1):
        raise FitError("there is no estimated shape to test")
    if len(rows) > MOST_LABELS:
        raise FitError(f"a test of the common shape needs at most {MOST_LABELS} repeated conditions")
    logliks = {}
    for code in range(len(rows)):
        with suppress(FitError):
            if (group := sample[codes == code]).failures > 1:
                logliks[code] = maximise_one(model, {"": group}).loglik[0]
    if (count := len(logliks)) < 2:
        raise FitError("a test of the common shape needs two or more conditions with enough failures to fit")
    tested = np.isin(codes, list(logliks))
    design = _indicators(count)[np.searchsorted(list(logliks), codes[tested])]
    predictor, terms = Predictor(design.mean(axis=0), {}, fitted.logged), list(map(str, range(count)))
    common = fitted.fit(model, sample[tested], design, predictor, terms)

    def apart(drawn: Replicates) -> Array:
        groups = (drawn.samples[""][:, drawn.strata[""] == code] for code in range(count))
        return np.sum([np.where(g.failures > 1, maximise(model, {"": g}).loglik, np.nan) for g in groups], 0)

    failures, left_out = np.bincount(codes, sample.count * sample.event)[list(logliks)], len(rows) - count
    return ratio_test(
        "the shape is the same under all conditions",
        2 * (sum(logliks.values()) - common.loglik),
        shapes * (count - 1),
        (normal_deviance(failures).sum() - normal_deviance(failures.sum(), count)) / (count - 1),
        failures.min(),
        common,
        apart,
        rng,
        [f"Left out, with too few failures: {left_out} of the {len(rows)} conditions."] * bool(left_out),
    )
