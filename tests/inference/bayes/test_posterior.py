"""The sampled posterior against conjugate laws and quadrature. A mean may be four Monte Carlo errors off."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import relbook as rb
from relbook.inference.bayes.density import Density

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]

PRIOR = rb.GammaPrior(2, 0.1)
TIMES = np.array([0.8, 1.9, 2.4, 3.1, 4.4, 5.2, 7.5, 9.6])
FEW = {"draws": 12_800, "rng": 1}


def assert_mean(post, quantity, expected):
    error = post.error(quantity)
    assert error < 0.02 * post.values(quantity).std()
    assert post.estimate(quantity).value == pytest.approx(expected, abs=4 * error)


def grid_means(log_density, **axes):
    """Each axis's mean under a density on an even grid."""
    grids = np.meshgrid(*axes.values(), indexing="ij")
    weights = special.softmax(log_density(*grids))
    return {name: (weights * grid).sum() for name, grid in zip(axes, grids, strict=True)}


def midpoints(low, high, count=500):
    return low + (high - low) * (np.arange(count) + 0.5) / count


def log_prior(*values):
    return sum(stats.gamma(2, scale=10).logpdf(value) for value in values)


@pytest.fixture(scope="module")
def exponential():
    return rb.posterior(rb.fit("exponential", rb.Sample(TIMES, [1, 1, 0, 1, 1, 0, 1, 0])), PRIOR, rng=1)


def test_a_censored_exponential_has_its_conjugate_gamma_posterior(exponential):
    shape, rate = 5 + 2, TIMES.sum() + 0.1
    assert_mean(exponential, "rate", shape / rate)
    assert_mean(exponential, lambda law: law.sf(10), (rate / (rate + 10)) ** shape)
    found = exponential.estimate("rate", level=0.9)
    chances = stats.gamma(shape, scale=1 / rate).cdf([found.low, found.high])
    assert chances == pytest.approx([0.05, 0.95], abs=4 * np.sqrt(0.05 * 0.95 / exponential.ess))
    assert (found.level, found.method) == (0.9, "credible")


def test_a_pair_with_a_known_baseline_agrees_with_the_exact_mean():
    fit = rb.fit_stress_strength(rb.BurrX, TIMES / 4, TIMES[:5] / 5, fixed={"rate": 1})
    system, vague = rb.OutOf(2, 4), rb.GammaPrior(0, 0)
    assert_mean(rb.posterior(fit, vague, **FEW), system.reliability, rb.posterior_mean(fit, system, vague))


def test_intervals_and_truncation_agree_with_quadrature():
    lower, upper = np.array([1, 2, 2, 4, 5, 7.0]), np.array([2, 2, 4, np.inf, 8, 7])
    fit = rb.fit("weibull", rb.Sample.intervals(lower, upper, left_truncation=0.5))

    def log_density(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        with np.errstate(all="ignore"):
            terms = [
                law.logpdf(a) if a == b else np.log(law.sf(a) - law.sf(b))
                for a, b in zip(lower, upper, strict=True)
            ]
            logs = sum(terms) - 6 * law.logsf(0.5) + log_prior(shape, scale)
        return np.where(np.isfinite(logs), logs, -np.inf)

    post = rb.posterior(fit, PRIOR, **FEW)
    for name, mean in grid_means(log_density, shape=midpoints(0, 10), scale=midpoints(0, 80, 800)).items():
        assert_mean(post, name, mean)


def test_a_fit_on_an_edge_agrees_with_quadrature():
    times = np.array([0.9, 1.2, 1.3, 1.7, 2.1, 2.2])
    fit = rb.fit(rb.GLFR, times, fixed={"alpha": 1})
    assert fit.status == "boundary"

    def log_density(a, b):
        return sum(np.log(a + b * t) - a * t - b * t**2 / 2 for t in times) - 0.1 * (a + b)

    post = rb.posterior(fit, rb.GammaPrior(1, 0.1), **FEW)
    for name, mean in grid_means(log_density, a=midpoints(0, 4), b=midpoints(0, 5)).items():
        assert_mean(post, name, mean)


def test_a_fit_at_a_limit_draws_from_the_family_itself():
    fit = rb.fit(rb.Lomax, TIMES)
    assert fit.status == "limit"

    def log_density(alpha, log_beta):
        beta = np.exp(log_beta)
        logs = sum(stats.lomax(alpha, scale=1 / beta).logpdf(t) for t in TIMES)
        return logs + log_prior(alpha, beta) + log_beta

    means = grid_means(log_density, alpha=midpoints(0, 120, 2400), log_beta=midpoints(-9, 6, 150))
    assert_mean(rb.posterior(fit, PRIOR, rng=1), lambda law: np.log(law.beta), means["log_beta"])


@pytest.mark.parametrize(
    ("family", "law", "axes"),
    [
        (rb.Pareto, lambda k, m: stats.pareto(k, scale=m), {"shape": (0, 3), "minimum": (0, 0.8)}),
        (rb.PowerFunction, lambda p, t: stats.powerlaw(p, scale=t), {"p": (0, 5), "theta": (9.6, 90)}),
    ],
)
def test_an_end_of_the_support_is_drawn_too(family, law, axes):
    post = rb.posterior(rb.fit(family, TIMES), PRIOR, **FEW)
    means = grid_means(
        lambda *values: sum(law(*values).logpdf(t) for t in TIMES) + log_prior(*values),
        **{name: midpoints(*ends) for name, ends in axes.items()},
    )
    for name, mean in means.items():
        assert_mean(post, name, mean)


def test_a_parameter_whose_unit_is_a_formula_has_the_right_jacobian():
    def log_density(alpha, lam):
        logs = (
            np.log(alpha * lam**2 / (1 + lam) * (1 + t**alpha) * t ** (alpha - 1)) - lam * t**alpha
            for t in TIMES
        )
        return sum(logs) + log_prior(alpha, lam)

    post = rb.posterior(rb.fit(rb.PowerLindley, TIMES), PRIOR, **FEW)
    for name, mean in grid_means(log_density, alpha=midpoints(0, 3), lam=midpoints(0, 3)).items():
        assert_mean(post, name, mean)


def test_each_parameter_may_have_its_own_prior():
    values = TIMES - 6
    flat, vague = rb.GammaPrior(1, 0), rb.GammaPrior(0, 0)
    post = rb.posterior(rb.fit(rb.Normal, values), {"mu": flat, "sigma": vague}, rng=1)
    found, student = post.estimate("mu"), stats.t(7, values.mean(), stats.sem(values))
    assert student.cdf([found.low, found.high]) == pytest.approx([0.025, 0.975], abs=0.005)

    post = rb.posterior(rb.fit("exponential", TIMES), {"rate": stats.uniform(0.3, 0.5)}, **FEW)
    likelihood = stats.gamma(9, scale=1 / TIMES.sum())
    assert_mean(post, "rate", likelihood.expect(lb=0.3, ub=0.8, conditional=True))


def test_a_prior_given_by_its_slopes_is_integrated():
    def slopes(params):  # of the density 1 / (1 + 20 rate) ** 3
        return {"rate": -60 / (1 + 20 * params["rate"])}

    def moment(power):
        return integrate.quad(
            lambda r: r ** (8 + power) * np.exp(-r * TIMES.sum()) / (1 + 20 * r) ** 3, 0, 3, epsabs=0
        )[0]

    assert_mean(rb.posterior(rb.fit("exponential", TIMES), slopes, **FEW), "rate", moment(1) / moment(0))


def test_a_prior_far_from_the_fit_is_followed():
    post = rb.posterior(rb.fit("exponential", TIMES * 1e-6), rb.GammaPrior(3, 2), **FEW)
    assert_mean(post, "rate", 11 / (2 + TIMES.sum() * 1e-6))


def test_a_seed_fixes_the_draws():
    fit = rb.fit("exponential", TIMES)
    first, again, other = (rb.posterior(fit, PRIOR, rng, 6400).values("rate") for rng in (3, 3, 4))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("family", "sample", "end"),
    [
        (rb.GLFR, TIMES, "[ab] runs to 0"),
        (rb.Lomax, TIMES, "alpha runs to inf"),
        (rb.Weibull, rb.Sample([3, 5, 8, 12], [0, 1, 0, 0]), "scale runs to inf"),
    ],
)
def test_an_improper_posterior_is_named(family, sample, end):
    with pytest.warns(rb.ImproperPosteriorWarning, match=end):
        post = rb.posterior(rb.fit(family, sample), rb.GammaPrior(0, 0), draws=6400)
    assert "improper" in repr(post)


def test_chains_that_disagree_raise_a_warning(monkeypatch):
    def stuck(*_):
        yield np.random.default_rng(0).normal(np.arange(64)[:, None] / 64, 0.1, (100, 64, 1))

    monkeypatch.setattr("relbook.inference.bayes.chains.runs", stuck)
    with pytest.warns(rb.ConvergenceWarning, match="have not converged"):
        assert not rb.posterior(rb.fit("exponential", TIMES), PRIOR).converged


def test_a_mean_that_does_not_exist_raises_a_warning(exponential):
    with pytest.warns(rb.ConvergenceWarning, match="may be infinite"):
        exponential.estimate(lambda law: law.rate**-14.0)


def test_the_display_reports_the_diagnostics(exponential):
    assert f"{exponential.r_hat:.3f}" in repr(exponential)
    assert "<th>Effective size</th>" in exponential._repr_html_()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"fit": TIMES}, TypeError, "get one from rb.fit"),
        ({"prior": 2}, TypeError, "prior must be one such as"),
        ({"prior": rb.GammaPrior}, TypeError, "prior must be one such as"),
        ({"prior": {"mu": PRIOR}}, ValueError, "must name each of mu, sigma"),
        ({"prior": {"mu": PRIOR, "sigma": PRIOR}}, ValueError, "keeps mu positive"),
        ({"prior": {"mu": rb.Normal(0, 9), "sigma": stats.uniform(-2, 1)}}, ValueError, "zero probability"),
        ({"prior": lambda params: 0}, ValueError, "must return a dict"),
        ({"draws": 10}, ValueError, "draws must be"),
        ({"draws": 10**9}, ValueError, "at most"),
    ],
)
def test_bad_arguments_are_refused(arguments, error, message):
    with pytest.raises(error, match=message):
        rb.posterior(**{"fit": rb.fit(rb.Normal, -TIMES), "prior": PRIOR} | arguments)


@pytest.mark.parametrize(
    ("quantity", "message"),
    [
        ("shape", "choose from rate"),
        (lambda law: 1.0, "one number for each"),
        (lambda law: law.rate * np.nan, "not a number"),
    ],
)
def test_bad_quantities_are_refused(exponential, quantity, message):
    with pytest.raises(ValueError, match=message):
        exponential.estimate(quantity)


def test_the_mean_life_has_its_conjugate_mean(exponential):
    assert_mean(exponential, lambda law: law.mean(), (TIMES.sum() + 0.1) / (7 - 1))


def test_values_that_a_family_refuses_together_have_no_density():
    fixed = {"delta": 0.2, "b": 5}
    density = Density(rb.fit("mukherjee_roy", TIMES, fixed=fixed), PRIOR)
    heights = density.log_density(density.position({"a": np.array([2.0, 6.0])}))
    assert np.isfinite(heights).tolist() == [True, False]
