"""Independent routes to the quantities that the thesis derives for each of its new distributions."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from scipy import integrate, optimize

import relbook as rb
from relbook.claims.formulas.notation import Formula
from relbook.papers.checking import partial_derivative, slope


class Route(NamedTuple):
    """``find`` takes a distribution, and then whichever of a case's values it names."""

    find: Callable[..., Any]
    words: str


@dataclass(frozen=True)
class Trials:
    """The cases in which a family's formulas are tried. Each holds the parameters of a distribution."""

    family: type[rb.Family]
    cases: list[dict[str, Any]]

    def at(self, **settings: Any) -> "Trials":
        """Each case with these settings added, in every combination of those that are lists."""
        return replace(self, cases=[case | more for case in self.cases for more in rb.grid(**settings)])

    def equation(self, item: str | None, formula: Formula, route: Route, **options: Any) -> rb.Equation:
        wanted = list(inspect.signature(route.find).parameters)[1:]

        def reference(**case: Any) -> Any:
            law = self.family(*(case[name] for name in self.family.parameters))
            return route.find(law, *(case[name] for name in wanted))

        return rb.Equation(item, formula, cases=self.cases, reference=reference, route=route.words, **options)


def area(function: Callable[[float], Any], start: float, end: float) -> float:
    return integrate.quad(function, start, end, epsabs=1e-12)[0]


def _root(law: rb.Law, p: float) -> float:
    return optimize.brentq(lambda x: law.cdf(x) - p, 0, 1e4)


def _series(law: rb.Law, n: int) -> rb.Law:
    return rb.Series(*[law] * n)


def _parallel(law: rb.Law, n: int) -> rb.Law:
    return rb.Parallel(*[law] * n)


CDF = Route(lambda law, x: area(law.pdf, 0, x), "quadrature of the library's density.")
SURVIVAL = Route(lambda law, x: 1 - area(law.pdf, 0, x), "one minus the area under the library's density.")
PDF = Route(
    lambda law, x: slope(law.cdf, x), "the numerical derivative of the library's distribution function."
)
HAZARD = Route(lambda law, x: -slope(law.logsf, x), "the numerical derivative of the library's −log S.")
REVERSED_HAZARD = Route(
    lambda law, x: slope(law.logcdf, x), "the numerical derivative of the library's log F."
)
CUMULATIVE_HAZARD = Route(lambda law, x: area(law.hazard, 0, x), "quadrature of the library's hazard.")
HAZARD_AT_ZERO = Route(lambda law: law.hazard(0), "the library's hazard at 0.")
DENSITY_SLOPE = Route(lambda law, x: slope(law.pdf, x), "the numerical derivative of the library's density.")
QUANTILE = Route(_root, "solving F(x) = p numerically.")

MEAN = Route(lambda law: law.mean(), "the library's quadrature.")
MOMENT = Route(lambda law, r: law.moment(r), "the library's quadrature.")
MGF = Route(lambda law, t: rb.mgf(law, t), "the library's quadrature.")
CHARACTERISTIC = Route(
    lambda law, t: rb.characteristic_function(law, t), "the library's quadrature with an oscillating weight."
)

_RANKED = "a system of n units that fails at its rth failure."
_SERIES, _PARALLEL = "a block diagram of n units in series.", "a block diagram of n units in parallel."
RANKED_PDF = Route(lambda law, x, r, n: rb.order_statistic(law, r, n).pdf(x), _RANKED)
RANKED_CDF = Route(lambda law, x, r, n: rb.order_statistic(law, r, n).cdf(x), _RANKED)
MINIMUM_PDF = Route(lambda law, x, n: _series(law, n).pdf(x), _SERIES)
MINIMUM_CDF = Route(lambda law, x, n: _series(law, n).cdf(x), _SERIES)
SERIES = Route(lambda law, x, n: _series(law, n).sf(x), _SERIES)
MAXIMUM_PDF = Route(lambda law, x, n: _parallel(law, n).pdf(x), _PARALLEL)
MAXIMUM_CDF = Route(lambda law, x, n: _parallel(law, n).cdf(x), _PARALLEL)
PARALLEL = Route(lambda law, x, n: _parallel(law, n).sf(x), _PARALLEL)

LOGLIK = Route(lambda law, x: law.logpdf(x).sum(), "the sum of the library's log-densities.")


def loglik_derivative(*names: str) -> Route:
    """The log-likelihood of the sample ``x``, differentiated in each of these parameters in turn."""

    def find(law: rb.Family, x: Any) -> float:
        order = [list(law.params).index(name) for name in names]
        return partial_derivative(lambda *p: type(law)(*p).logpdf(x).sum(), list(law.params.values()), order)

    return Route(find, "numerical differentiation of the library's log-likelihood.")


def moment_estimates(family: type[rb.Family], *samples: tuple[float, ...]) -> list[dict[str, Any]]:
    """Cases that hold a sample and the library's moment estimates from it."""
    return [{"sample": sample, **rb.fit_moments(family, sample).params} for sample in samples]


def moment_equation(formula: Formula, order: int, cases: list[dict[str, Any]], **options: Any) -> rb.Equation:
    """An equation of the method of moments, which the ``moment_estimates`` must satisfy."""
    return rb.Equation(
        None,
        formula,
        cases=cases,
        reference=lambda sample: sum(x**order for x in sample) / len(sample),
        route="the sample's own moment, with the parameters at the library's moment estimates.",
        **options,
    )


def never_decreasing(shapes: list[str], ranges: str) -> rb.Cases:
    """The statement that a family has decreasing hazards, against the ``shapes`` found over some ranges."""
    return rb.Cases(
        None,
        "For some parameters the hazard decreases throughout.",
        at=[f"{len(shapes)} distributions, with {ranges}"],
        stated="some decrease",
        found=["some decrease" if "decreasing" in shapes else "none decreases"],
        correction="Every hazard of the family eventually increases.",
        corrected="none decreases",
        route="following each hazard over a fine grid of quantiles.",
    )
