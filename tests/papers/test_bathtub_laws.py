"""The tools behind the thesis's chapters 3 and 4. Each page's own run checks its claims."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import relbook as rb
from relbook.papers.bathtub import data_tables, information, studies, weibull_lindley
from relbook.papers.bathtub.gxe.printed import COVARIANCE


def test_the_ridge_is_the_likelihood_at_its_best_alpha():
    times = np.array([0.3, 1.1, 1.7, 4.0])
    best = rb.fit(rb.WeibullLindley3, times, fixed={"beta": 10, "lam": 0.25})
    assert weibull_lindley.ridge(times, 1) == pytest.approx(best.loglik)


def test_the_ridge_climbs_like_the_log_of_beta():
    times = np.array([0.3, 1.1, 1.7, 4.0])
    climb = weibull_lindley.ridge(times, 50) - weibull_lindley.ridge(times, 20)
    assert climb == pytest.approx(30 * np.log(10))


def test_the_printed_moment_series_is_complex_for_most_shapes():
    # Its first terms, by hand: at alpha = 1, beta = 2, r = 1 they hold (-1) ** z * gamma(z) / 2 for
    # z = 1.5 and 2 (the first sum) and z = 1 (the second).
    assert weibull_lindley.moment_series(1, 2, 1, terms=1) == pytest.approx(-1j * np.sqrt(np.pi) / 4)


def test_the_displayed_matrix_is_the_fisher_information():
    law = rb.GXE(0.7, 1.4)
    (case,) = information.covariance_equation(COVARIANCE, law).cases
    fisher = information.SIZE * rb.expected_information(law, rb.Progressive([0]))
    assert COVARIANCE.printed(**case) == pytest.approx(fisher, rel=1e-3)


@pytest.mark.parametrize("beta", [0.1, 0.5, 0.93])
def test_the_weibull_lindley_trough_solves_the_equation_in_its_proof(beta):
    (trough,) = rb.hazard_shape(rb.WeibullLindley3(0.3, beta, 1.7)).turning_points
    y = 1.7 * trough
    assert (1 + beta) * y + beta * y**beta * (1 + y) == pytest.approx(1 - beta, rel=1e-4)


@pytest.mark.parametrize("alpha", [1.8, 3.3, 20])
def test_the_dus_lomax_peak_solves_the_equation_in_its_proof(alpha):
    (peak,) = rb.hazard_shape(rb.DUSLomax(alpha, 0.6)).turning_points
    s = (1 + 0.6 * peak) ** -alpha
    assert s / -np.expm1(-s) == pytest.approx(1 + 1 / alpha, rel=1e-5)


def test_a_ranking_is_the_librarys_comparison():
    ranked = data_tables.ranking("aarset", ["gxe"], 0, 0)
    compared = rb.compare(rb.datasets.load("aarset"), ["gxe", *data_tables.PLAIN]).table
    assert list(ranked.family) == list(compared.family)
    assert list(ranked.aic) == pytest.approx(list(compared.aic), abs=0.005)


def test_an_untested_family_is_ranked_without_p_values():
    ranked = data_tables.ranking("aarset", ["gxe"], 19, 1, untested=["gxe"]).set_index("family")
    assert ranked.ks_p.isna().to_dict() == {"gxe": True, "weibull": False, "lognormal": False}


def test_a_lead_is_positive_for_the_better_law_by_every_criterion():
    criteria = ["loglik", "aic", "ks"]
    ahead = data_tables.leads("", "gxe", {"aarset": ["generalized_lindley"]}, criteria)
    # The gaps between the two rows of the thesis's Tables 3.6 and 3.7.
    assert ahead.effects == pytest.approx([7.382, 14.764, 0.0381], abs=1e-3)


@pytest.mark.parametrize(("rate", "verdict"), [(0.5, "reproduced"), (0, "unreproduced")])
def test_an_error_that_does_not_fall_is_not_consistent(rate, verdict):
    sizes = np.array([10, 20, 50, 100])
    rows = pd.DataFrame(
        {"alpha": 1, "lam": 2, "parameter": "lam", "n": sizes, "median_error": 1 / sizes**rate}
    )
    ledger = rb.Ledger("bathtub")
    studies.check_consistency(ledger, "falls", rows, "The error falls.", 1000, conditional=False)
    assert ledger["falls"].verdict == verdict


@pytest.mark.parametrize(
    ("data", "theta", "printed"),  # from Tables 4.6, 4.8 and 4.10
    [("head_neck_rt", 60.094, 22.629), ("head_neck_rt_ct", 77.68, 29.01), ("repair_times", 1.577, 0.883)],
)
def test_a_product_for_a_fraction_explains_the_inverse_lindley_statistics(data, theta, printed):
    times = rb.datasets.load(data).units()
    test = stats.kstest(times, lambda x: (1 + theta * (1 + theta) / x) * np.exp(-theta / x))
    assert test.statistic == pytest.approx(printed, rel=1e-3)


def test_the_other_data_set_explains_the_dus_exponential_test_of_table_4_8():
    law = data_tables.fitted("dus_exponential", "head_neck_rt_ct").law
    found = data_tables.nominal_ks(law, rb.datasets.load("head_neck_rt").units())
    assert found == pytest.approx((0.198, 0.0208), rel=5e-3)
