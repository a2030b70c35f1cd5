"""Estimates from upper records, against the gamma laws that the book's page on records derives."""

import numpy as np
import pytest
from scipy import special, stats

import relbook as rb

STRENGTHS, STRESSES = np.array([2.1, 3.4, 3.9, 5.6]), np.array([0.4, 0.9, 1.7, 1.8, 2.3, 2.9])
PAIR = rb.Sample.records(STRENGTHS), rb.Sample.records(STRESSES)
LOG_RATIO = np.log(5.6 / 2.9)


def test_a_known_shape_gives_the_f_interval():
    found = rb.fit_stress_strength(rb.Weibull, *PAIR, fixed={"shape": 1.5}).reliability()
    ends = special.expit(1.5 * LOG_RATIO + np.log(6 / 4 * stats.f.ppf([0.025, 0.975], 12, 8)))
    assert found.method == "exact"
    assert [found.low, found.high] == pytest.approx(ends, rel=1e-6)


@pytest.mark.slow
def test_a_shared_shape_has_a_gamma_posterior():
    fit = rb.fit_stress_strength(rb.Weibull, *PAIR, shared=["shape"])
    total = np.log(5.6 / STRENGTHS).sum() + np.log(2.9 / STRESSES).sum()
    assert fit.params["shape"] == pytest.approx(10 / total)

    post, reliability = rb.posterior(fit, rb.GammaPrior(0, 0), rng=1), rb.OutOf(1, 1).reliability
    shape, strength, stress = np.random.default_rng(0).gamma([8, 4, 6], size=(10**6, 3)).T
    mean = special.expit(shape / total * LOG_RATIO + np.log(stress / strength)).mean()
    assert post.estimate("shape").value == pytest.approx(8 / total, abs=4 * post.error("shape"))
    assert post.estimate(reliability).value == pytest.approx(mean, abs=4 * post.error(reliability))
