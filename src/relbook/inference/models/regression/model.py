"""A fitted regression, and the answers that it gives at any conditions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relbook.arguments import Array, Seed, fraction, require
from relbook.display import Tabulated
from relbook.distributions import Family, FamilyLike
from relbook.distributions.weibull import Weibull
from relbook.inference.intervals.general import normal_root
from relbook.inference.intervals.life import estimate
from relbook.inference.location_scale.forms import FORMS
from relbook.inference.maximising.model import Model
from relbook.inference.maximising.results import Curve, DerivedFit, Estimate, FitError
from relbook.inference.models.labels import with_covariates
from relbook.inference.models.numeric import mapped, moved, moved_sample
from relbook.inference.models.ratio_test import RatioTest
from relbook.inference.models.regression.common_shape import common_shape_test
from relbook.inference.models.regression.design import Design
from relbook.inference.models.regression.identifiable import require_identifiable
from relbook.inference.models.regression.solvers import solve
from relbook.samples.sample import Sample

_MANY_FAILURES = 5000  # beyond this a table has Wald intervals, which then agree with the profile's
_ANY = -np.inf, np.inf
Conditions = Mapping[str, Any]


def regress(
    family: FamilyLike,
    sample: Sample | ArrayLike,
    formula: str,
    data: pd.DataFrame | Mapping[str, ArrayLike] | None = None,
    fixed: Mapping[str, float] | None = None,
) -> "Regression":
    """Fit lives whose time scale depends on stresses or other covariates, as in an accelerated test.

    The log of the time scale is linear in the formula's terms, and the shape is common to all units.
    For the normal law it is the mean that is linear.

    Args:
        family: Any family with a true scale, or its key.
        sample: The lives, with any counts, censoring and truncation. A DataFrame is read as a file is.
        formula: Terms such as ``"arrhenius(temp) + log(voltage) + supplier"``. ``a:b`` is an interaction,
            and ``a * b`` is ``a + b + a:b``. The functions are ``arrhenius`` (of degrees Celsius, with a
            coefficient in eV), ``log`` (the inverse power law), ``log10``, ``log2``, ``exp``, ``sqrt``,
            ``I`` for arithmetic, and ``C`` to use numbers as labels. Put a name with spaces or signs
            between backticks.
        data: The covariates, with a row for each entry. By default ``sample.covariates``.
        fixed: Known shape parameters.

    Raises:
        FitError: If the data cannot settle every coefficient; the message says why.
    """
    sample, table = with_covariates(sample, formula, data)
    model = Model.checked({"": family}, (), fixed)
    _require_scale(model)
    return Regression(model.families[""], sample, formula, table, model.fixed)


def _require_scale(model: Model) -> None:
    family = model.families[""]
    if family.unit_dependent:
        raise ValueError(f"{family.__name__} has no true scale, so covariates cannot stretch its time")
    if model.needs_exact_times:
        raise ValueError(f"{family.__name__} puts an end of its support on a datum, so it has no regression")
    if changing := [name for name in model.fixed if name not in _common(family)]:
        raise ValueError(f"fixed cannot hold {changing[0]}, which changes with the conditions")


def _common(family: type[Family]) -> list[str]:
    """The parameters that are the same under all conditions."""
    form = FORMS.get(family)
    return [name for name, p in family.parameters.items() if (name == form.spread if form else not p.unit)]


class Regression(Tabulated):
    """What ``regress`` returns.

    Attributes:
        family: The family of the lives.
        formula: The terms, as given.
        sample: The entries that were fitted: all but those with a count of 0, or still running at time 0.
        coefficients: Each term's coefficient, by name. The intercept is the log of the family's one
            parameter with a unit of time, or of its median if it has several, where every term is 0.
        loglik: The log-likelihood.
        status: The kind of maximum.
        notes: What a reader of the estimates should be told.
    """

    def __init__(
        self,
        family: type[Family],
        sample: Sample,
        formula: str,
        table: pd.DataFrame,
        fixed: Mapping[str, float],
    ) -> None:
        self.family, self.formula, self.fixed = family, formula, fixed
        form = FORMS.get(family, FORMS[Weibull])
        require("times", sample.times, form.possible(sample), f"positive for {family.__name__}")
        bounded = np.isfinite(form.to_y(sample.lower))
        if not (used := (sample.count > 0) & (bounded | sample.event)).all():
            sample, table, bounded = sample[used], table[used], bounded[used]
        self.sample, self.logged = sample, form.logged
        if not sample.event.any():
            raise FitError(f"no regression for {family.__name__}: the sample has no failures")
        self.design = Design(formula, table)
        try:
            require_identifiable(self.design.matrix, self.design.names, bounded, sample.event)
            self.solver = solve(family, sample, self.design.matrix, fixed)
        except FitError as error:
            raise FitError(f"no regression for {family.__name__}: {error}") from None
        self.coefficients = dict(zip(self.design.names, self.solver.beta.tolist(), strict=True))
        self.loglik, self.status, self.notes = self.solver.loglik, self.solver.status, self.solver.notes

    @cached_property
    def _typical(self) -> DerivedFit:
        return self._at(self.design.matrix.mean(axis=0), "", [])

    @property
    def params(self) -> dict[str, float]:
        """The coefficients, then the parameters that are the same under all conditions."""
        taken = self.coefficients
        return taken | {
            f"common {k}" if k in taken else k: self._typical.params[k] for k in _common(self.family)
        }

    @property
    def free(self) -> list[str]:
        """The names that ``parameter_interval`` takes."""
        return [name for name in self.params if name in self.coefficients or name not in self.fixed]

    @property
    def profile(self) -> "Regression":
        return self

    def parameter(self, name: str) -> Curve:
        """The profile of one of the ``params``."""
        if name in self.coefficients:
            return self.solver.curve(np.equal(self.design.names, name).astype(float))
        return self._typical.profile.parameter(name.removeprefix("common "))

    @property
    def standard_errors(self) -> dict[str, float]:
        """Each coefficient's standard error, from the observed information."""
        return dict(zip(self.coefficients, np.sqrt(np.diag(self.solver.covariance)).tolist(), strict=True))

    @property
    def aic(self) -> float:
        """Akaike's criterion, by which formulas and families can be compared."""
        return 2 * (len(self.coefficients) + len(self.family.parameters) - len(self.fixed) - 1 - self.loglik)

    def table(self, level: float = 0.95, method: str = "auto", rng: Seed = None) -> pd.DataFrame:
        """Each estimate with its standard error, and its interval as from ``parameter_interval``.

        Beyond 5,000 failures the coefficients get Wald intervals, which by then are the same.
        """
        root, errors, rows = normal_root(level), self.standard_errors, []
        for name in self.free:
            value, error = self.params[name], errors.get(name, np.nan)
            if name in errors and self.sample.failures > _MANY_FAILURES:
                rows.append([name, value, error, value - root * error, value + root * error])
            else:
                found = estimate(value, self.parameter(name), _ANY, level, method, "both", rng)
                rows.append([name, value, error, found.low, found.high])
        return pd.DataFrame(rows, columns=["term", "estimate", "standard_error", "low", "high"])

    def at(self, conditions: Conditions | None = None, /, **named: Any) -> "ConditionalFit":
        """The life at some conditions, to serve as a fit: ``at(temp=130)`` or ``at({"T (°C)": 130})``."""
        given = dict(conditions if conditions is not None else {}) | named
        x, where = self.design.row(given), ", ".join(f"{name} = {value}" for name, value in given.items())
        return self._at(x, f"{self.family.title} life at {where}", self.design.extrapolation(given))

    def _at(self, x: Array, title: str, cautions: list[str]) -> "ConditionalFit":
        law, params, profile = self.solver.at(x)
        free, notes = [name for name in params if name not in self.fixed], self.notes + cautions
        return ConditionalFit(title, law, params, free, self.loglik, self.status, notes, profile, self, x)

    def acceleration_factor(
        self,
        test: Conditions,
        use: Conditions,
        level: float = 0.95,
        method: str = "auto",
        side: str = "both",
        rng: Seed = None,
    ) -> Estimate:
        """How many times longer units live under the ``use`` conditions than under those of the ``test``.

        The other arguments are as in ``quantile_interval``.
        """
        if not self.logged:
            raise ValueError("a normal life is shifted and not stretched, so it has no acceleration factor")
        change = self.design.row(use) - self.design.row(test)
        if not change.any():
            return Estimate(1.0, 1.0, 1.0, fraction("level", level), "exact")
        logs = estimate(change @ self.solver.beta, self.solver.curve(change), _ANY, level, method, side, rng)
        with np.errstate(over="ignore"):
            value, low, high = np.exp([logs.value, logs.low, logs.high]).tolist()
        return replace(logs, value=value, low=low, high=high)

    def common_shape_test(self, rng: Seed = 0) -> RatioTest:
        """Test that the shape is the same under all the tested conditions, which must be repeated ones."""
        return common_shape_test(self.family, self.sample, self.design.matrix, self.fixed, rng)

    def moved_to(self, x: Array) -> Sample:
        """The sample as the model says that it would have been at one row of the design."""
        return moved_sample(self.sample, (self.design.matrix - x) @ self.solver.beta, self.logged)

    @property
    def residuals(self) -> Sample:
        """Each entry's fitted cumulative hazard, censored as the entry is: the Cox-Snell residuals.

        If the model is right they are standard exponential, a line of slope 1 on Weibull paper.
        """
        return mapped(self.moved_to(self.design.matrix.mean(axis=0)), self._typical.law.cumulative_hazard)

    @property
    def fitted(self) -> Array:
        """Each entry's fitted median life, against which to plot the residuals."""
        shift = (self.design.matrix.mean(axis=0) - self.design.matrix) @ self.solver.beta
        return moved(self._typical.law.ppf(0.5), shift, self.logged)

    def _summary(self) -> tuple[str, pd.DataFrame, Sequence[str]]:
        caption = (
            f"{self.family.title} regression on {self.formula}: {self.sample.failures:,} failures among "
            f"{self.sample.n:,}, log-likelihood {self.loglik:.4f}, status {self.status}"
        )
        names = ["Term", "Estimate", "Standard error", "Lower 95% limit", "Upper 95% limit"]
        return caption, self.table().set_axis(names, axis=1), self.notes


@dataclass(eq=False, repr=False)
class ConditionalFit(DerivedFit):
    """A regression's law at some conditions. It has the attributes of a ``DerivedFit``.

    Attributes:
        regression: The model that it comes from.
        x: The conditions, as a row of the design.
    """

    regression: Regression
    x: Array

    @property
    def sample(self) -> Sample:
        """All the data, moved to these conditions, to be plotted against ``law``."""
        return self.regression.moved_to(self.x)
