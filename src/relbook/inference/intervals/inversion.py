"""Calibration of the signed root by inverting a bootstrap test.

The signed root is standard normal only in large samples. Its true distribution depends on the parameters,
strongly so with few failures. So it is simulated under the constrained maximum *at the limit*, and not at the
estimate. The limit moves until the test has the wanted level.

Replicates from the estimate stand for replicates from that point, by importance sampling. Half of them fall
in the tail that matters, so a few hundred do the work of many thousands, and serve every estimand. With few
failures the two points differ too much for that, and each limit adds replicates of its own.
"""

import numpy as np
from scipy.special import ndtri

from relbook.arguments import Array
from relbook.inference.fitted import Replicates
from relbook.inference.intervals.profile import ConstrainedMaximum, ProfileLikelihood
from relbook.inference.maximising.objective import Parameters
from relbook.inference.maximising.results import Status

DRAWS = 400  # from the estimate, and as many again from each limit that needs them
_FEW = 8  # failures for each parameter
_TESTS = 6  # of one limit
_TIE = 5e-3  # roots this close are equal, as they often are when units are only inspected
_SHORT = 0.4  # a test that falls this far short of its score at the end has ruled nothing out
_NEGLIGIBLE = 2e-3  # a weight, beside those of typical replicates in the tail


def calibrated_root(profile: ProfileLikelihood, score: float, guess: float, seed: int) -> float:
    """The signed root that is as rare as a normal ``score``. It is infinite if none is."""
    fitted = profile.fitted
    needs_own = (
        fitted.failures < _FEW * fitted.dimension
        or fitted.status in (Status.BOUNDARY, Status.LIMIT)
        or fitted.batch.model.has_moving_support
    )
    blocks, root, tried = [fitted.bootstrap(DRAWS, seed)], guess, list[tuple[float, float]]()
    for _ in range(_TESTS):
        if (point := profile.constrained_maximum(root)) is None:
            return root
        if needs_own and not tried:
            blocks.append(fitted.simulate(point.parameters, DRAWS, np.random.default_rng([seed, 1])))
        tried.append((point.root, _score(blocks, profile, point, score)))
        root = _next_root(tried, score)
        if abs(tried[-1][1] - score) < (0.2 if needs_own else 0.4) or abs(root - point.root) < 0.03:
            break
    furthest = max(np.sign(score) * found for _, found in tried)
    return float(np.copysign(np.inf, score)) if furthest < abs(score) - _SHORT else root


def _score(
    blocks: list[Replicates], profile: ProfileLikelihood, point: ConstrainedMaximum, wanted: float
) -> float:
    """How rare the point's root is among its own replicates that have an estimate, as a normal score."""
    side, beyond, total = 1 if wanted >= 0 else -1, 0.0, 0.0
    for block in blocks:
        has_estimate = ~np.isnan(block.fits.loglik)
        with np.errstate(all="ignore"):
            under_point = _logliks(block, point.parameters)
            sources = [
                under_point if b.parameters is point.parameters else _logliks(block, b.parameters)
                for b in blocks
            ]
            mixture = np.logaddexp.reduce(sources) + np.log(DRAWS)
            weights = np.where(has_estimate, np.nan_to_num(np.exp(under_point - mixture), posinf=0.0), 0.0)
            matter = weights > _NEGLIGIBLE * np.exp(-(wanted**2) / 2) / DRAWS
            excess = side * (_roots(block, profile, point, under_point, matter) - point.root)
        beyond += float(weights @ np.where(np.abs(excess) < _TIE, 0.5, excess > 0))  # a tie counts half
        total += weights.sum() if len(blocks) > 1 else 1 - block.failed / DRAWS
    found = -ndtri(np.clip(beyond / total, 1e-300, 1)) if total else 0.0
    return side * float(np.clip(found, -abs(point.root) - 2, abs(point.root) + 2))


def _logliks(block: Replicates, parameters: Parameters) -> Array:
    """Each replicate's log-likelihood at one point."""
    found = block.fits.likelihood_of(parameters).loglik(parameters.values, np.arange(len(block.fits.loglik)))
    return np.where(np.isnan(found), -np.inf, found)


def _roots(
    block: Replicates,
    profile: ProfileLikelihood,
    point: ConstrainedMaximum,
    under_point: Array,
    wanted: Array,
) -> Array:
    """Each replicate's signed root at the point, or else a number on the same side of the point's own."""
    signs, loglik = profile.signs(block, point), block.fits.loglik
    enough, heights = loglik - (abs(point.root) - 2 * _TIE) ** 2 / 2, under_point.copy()
    if (rows := np.flatnonzero(wanted & (signs * point.root > 0) & (heights < enough))).size:
        heights[rows] = np.fmax(heights[rows], profile.constrained_logliks(block, point, rows, enough[rows]))
    return signs * np.sqrt(2 * np.maximum(loglik - heights, 0))


def _next_root(tried: list[tuple[float, float]], score: float) -> float:
    """Between the nearest roots on either side of the score, or else a step beyond the nearest."""
    under = max((each for each in tried if each[1] < score), default=None)
    over = min((each for each in tried if each[1] >= score), default=None)
    if under and over:
        return float(np.interp(score, (under[1], over[1]), (under[0], over[0])))
    root, found = under or over or tried[-1]
    stretch = np.clip(root / found, 1, 1.5) if found * score > 0 else 1.0
    return root + float(np.clip((score - found) * stretch * 1.5 ** (len(tried) - 1), -1.5, 1.5))
