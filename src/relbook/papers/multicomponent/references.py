"""Independent routes to what the paper's formulas claim. Each takes a case in the paper's own symbols."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from scipy import integrate, linalg, optimize, stats

import relbook as rb
from relbook.arguments import Array
from relbook.inference.intervals.information import expected_information
from relbook.inference.intervals.wald import standard_error
from relbook.papers.checking import derivative, partial_derivative

Reference = Callable[..., Any]
Laws = tuple[rb.GLFR, rb.GLFR]


def laws(alpha: Any, beta: Any, a: Any = 1, b: Any = 2, **case: Any) -> Laws:
    """The strength and the stress, whether the case has separate baselines, a common one or neither."""
    return (
        rb.GLFR(case.get("a1", a), case.get("b1", b), alpha),
        rb.GLFR(case.get("a2", a), case.get("b2", b), beta),
    )


def spread_sample(law: rb.Law, size: int) -> Array:
    """Evenly spaced quantiles: a sample with no sampling noise."""
    return law.ppf((np.arange(size) + 0.5) / size)


def simulated_system(s: int, k: int, **case: Any) -> rb.Simulated:
    (strength, stress), rng = laws(**case), np.random.default_rng(1)
    survivors = (strength.rvs((k, 100_000), rng) > stress.rvs(100_000, rng)).sum(axis=0)
    return rb.Simulated.of(survivors >= s)


def by_definition(s: int, k: int, **case: Any) -> float:
    """The reliability as a binomial tail, averaged over the stress."""
    strength, stress = laws(**case)
    return integrate.tanhsinh(lambda q: stats.binom.sf(s - 1, k, strength.sf(stress.ppf(q))), 0, 1).integral


def reliability(s: int, k: int, **case: Any) -> Any:
    return rb.OutOf(s, k).reliability(*laws(**case))


def exchanged_reliability(s: int, k: int, **case: Any) -> Any:
    return rb.OutOf(s, k).reliability(*laws(**case)[::-1])


def loglik(x: Any, y: Any, **case: Any) -> Any:
    """The sum of the log densities. The parameters may be arrays."""
    return sum(
        law.logpdf(np.reshape(sample, (-1, *[1] * len(law.batch_shape)))).sum(axis=0)
        for law, sample in zip(laws(**case), (x, y), strict=True)
    )


def best_shape(name: str) -> Reference:
    """The ``alpha`` or ``beta`` that maximises the likelihood, found numerically."""

    def reference(**case: Any) -> float:
        def loss(log_shape: float) -> float:
            return -loglik(**{"alpha": 1, "beta": 1, name: np.exp(log_shape)}, **case)

        return np.exp(optimize.minimize_scalar(loss).x)

    return reference


def moment_of_estimate(power: int, s: int, k: int, alpha: float, beta: float, n: int, m: int) -> float:
    """A moment of the estimated reliability with a known baseline, by quadrature over the F distribution."""

    def integrand(q: Array) -> Array:
        return rb.OutOf(s, k).from_power("cdf", alpha / beta * stats.f.ppf(q, 2 * m, 2 * n)) ** power

    return integrate.tanhsinh(integrand, 1e-14, 1 - 1e-14).integral


def delta_terms(n: int, m: int, **case: Any) -> dict[str, Array]:
    """The reliability's gradient, and the inverse of the expected information in the two samples."""
    names = [name for name in ("a", "b", "a1", "a2", "b1", "b2", "alpha", "beta") if name in case]
    six = ("a1", "b1", "alpha", "a2", "b2", "beta")
    spread = np.array([[name in (own, own.rstrip("12")) for name in names] for own in six], dtype=float)
    each = [
        size * expected_information(law, rb.Progressive([0]))
        for law, size in zip(laws(**case), (n, m), strict=True)
    ]
    return {
        "slope": np.array([derivative(reliability, name)(**case) for name in names]),
        "V": np.linalg.inv(spread.T @ linalg.block_diag(*each) @ spread),
    }


def fitted_variance(n: int, m: int, s: int, k: int, **case: Any) -> float:
    """The squared standard error of a fit to evenly spread samples, from its observed information."""
    x, y = (spread_sample(law, size)[None] for law, size in zip(laws(**case), (n, m), strict=True))
    fits = rb.fit_stress_strength_batch(rb.GLFR, x, y, shared=[name for name in "ab" if name in case])
    return standard_error(fits, rb.OutOf(s, k).reliability)[0] ** 2


def log_prior(alpha: Any, beta: Any, nu5: float, nu6: float, lam5: float, lam6: float, **_: Any) -> Any:
    return stats.gamma.logpdf(alpha, nu5, scale=1 / lam5) + stats.gamma.logpdf(beta, nu6, scale=1 / lam6)


def _integrated(function: Reference, **case: Any) -> float:
    """The integral over both shapes of a function times likelihood times prior, on a grid of their logs."""
    shapes = np.exp(np.arange(-6, 4, 0.1))
    case |= {"alpha": shapes[:, None], "beta": shapes}
    return (
        function(**case) * np.exp(loglik(**case) + log_prior(**case)) * np.outer(shapes, shapes)
    ).sum() / 100


def posterior_density(**case: Any) -> float:
    return np.exp(loglik(**case) + log_prior(**case)) / _integrated(lambda **_: 1, **case)


def posterior_mean(**case: Any) -> float:
    return _integrated(reliability, **case) / _integrated(lambda **_: 1, **case)


def lindley_example(unknown: tuple[str, str], n: int, m: int, **case: Any) -> tuple[dict[str, Any], float]:
    """The terms of Lindley's formula for two unknowns, and the posterior mean that it approximates.

    The samples are evenly spread, and each unknown has a Gamma(2.5, 0.8) prior.
    """
    x, y = (spread_sample(law, size) for law, size in zip(laws(**case), (n, m), strict=True))

    def in_unknowns(function: Reference) -> Reference:
        return lambda *values: function(x=x, y=y, **case | dict(zip(unknown, values, strict=True)))

    def prior(*values: Any) -> Any:
        return sum(stats.gamma.logpdf(value, 2.5, scale=1 / 0.8) for value in values)

    def derivatives(function: Reference, order: int) -> Array:
        found = [partial_derivative(function, mle, each) for each in product(range(2), repeat=order)]
        return np.reshape(found, [2] * order)

    height, quantity = in_unknowns(loglik), in_unknowns(reliability)
    start = np.log([case[name] for name in unknown])
    mle = list(np.exp(optimize.minimize(lambda logs: -height(*np.exp(logs)), start, jac="3-point").x))
    sigma = np.linalg.inv(-derivatives(height, 2))
    terms = {
        "f": quantity(*mle),
        "f1": derivatives(quantity, 1),
        "f2": derivatives(quantity, 2),
        "rho": derivatives(prior, 1),
        "sigma": sigma,
        "L": derivatives(height, 3),
    }
    steps = np.outer(np.sqrt(np.diag(sigma)), np.linspace(-7, 7, 29))
    nodes = np.meshgrid(*(np.array(mle)[:, None] + steps))
    weights = np.exp(height(*nodes) - height(*mle) + prior(*nodes))
    return {"p": 2, **terms}, np.average(quantity(*nodes), weights=weights)
