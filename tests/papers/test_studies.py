import numpy as np
import pytest
from scipy import integrate, stats

import relbook as rb
from relbook.papers.mixed_system import printed
from relbook.papers.parallel_burr.study import Cell
from relbook.papers.standby import study as standby


def test_exact_mse_matches_an_integral_over_the_f_law():
    cell = Cell(lam=0.5, mu=0.9, k=2, n=10, m=30, lam0=0.4, mu0=0.8, prior_shape=3, prior_rate=0.8)
    expected = integrate.quad(lambda f: (f / (f + 0.9) - 1 / 1.9) ** 2 * stats.f.pdf(f, 60, 20), 0, np.inf)[0]
    assert pytest.approx(expected, rel=1e-7) == cell.exact().exact_mse.MLE


def test_a_bad_setting_is_named():
    with pytest.raises(ValueError, match="^lam0 must be positive"):
        Cell(0.5, 0.9, 2, 10, 30, -1, 0.8, 3, 0.8)


def test_whites_regression_matches_scipy():
    x = np.array([9, 1.2, 2, 1.5, 4])
    line = stats.linregress(np.log(np.sort(x)), np.log(1 - np.arange(1, 6) / 6))
    assert printed.white(x, x)[0] == pytest.approx(-line.slope)


def test_the_bootstrap_pool_rests_on_a_true_pivot():
    scheme = rb.Progressive(standby.SCHEMES["r2"])

    def ratios(a, b, alpha, seed):
        batch = scheme.sample(rb.GLFR(a, b, alpha), 5000, rng=seed)
        return rb.fit_batch(rb.GLFR, batch, {"a": a, "b": b}).params["alpha"] / alpha

    assert stats.ks_2samp(ratios(0.5, 1, 1, seed=1), ratios(2, 0.3, 3.5, seed=2)).pvalue > 1e-4
