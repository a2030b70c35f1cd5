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


def lack_of_fit_test(fitted: AcceleratedModel, rng: Seed) -> RatioTest:
    """The formula, against a free time scale at each distinct row of the design."""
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
    if np.isnan(free := _free_scales(fitted, sample[None], codes).loglik[0]):
        raise FitError(
            "the data do not settle a time scale for each condition, so the formula cannot be tested"
        )
    df = len(rows) - terms
    return ratio_test(
        "the formula gives the time scale under all conditions",
        2 * (free - fitted.loglik),
        df,
        (normal_deviance(sample.failures, len(rows)) - normal_deviance(sample.failures, terms)) / df,
        failures.min(),
        fitted,
        lambda drawn: _free_scales(fitted, drawn.samples[""], drawn.strata[""]).loglik,
        rng,
    )


def _free_scales(fitted: AcceleratedModel, batch: Sample, codes: Array) -> BatchFit:
    """The fits in which each condition has its own time scale. With no failures that scale is infinite."""
    design = _indicators(len(fitted.conditions[0]))[codes]
    predictor, (model, values) = Predictor(design.mean(axis=0), {}, fitted.logged), fitted.estimate
    shifts = fitted.predictor.shift(fitted.conditions[0], values)
    baseline = fitted.predictor.moved_law(fitted.estimate.laws[0], shifts[codes].mean())
    start = Parameters(model, baseline.params | predictor.values(shifts[1:] - shifts[0]))
    return fitted.climb(batch, design, predictor, start)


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
