from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import relbook as rb
from relbook.papers.bathtub import lindley
from relbook.papers.bathtub.lindley import derivations, model, printed, study
from relbook.papers.checking import derivative


@pytest.mark.slow
def test_every_formula_is_checked_by_cases_that_notice_a_slip():
    ledger = rb.Ledger("bathtub")
    for check in (lindley.check_reliability, lindley.check_likelihood, lindley.check_gradients):
        check(ledger)
    ledger.require_evidence()
    assert not [slip for slip in ledger.mutants() if not slip[2]]


@pytest.mark.parametrize(
    ("name", "scanned", "meant"),
    [("beta", "4*lam1 -", "4*lam1**2 -"), ("lam2", "(-beta - 4)*lam1**4", "(-beta - 4)*lam1**2")],
)
def test_one_power_explains_each_gap_in_the_gradient_of_case_2(name, scanned, meant):
    formula = printed.GRADIENT[2][name]
    parts = [each.replace(scanned, meant) for each in formula.notation.definitions]
    repaired = formula.notation(formula.left, formula.text, *parts)
    for point in derivations.settings(2):
        slope = derivative(printed.RELIABILITY[2].printed, name)(**point)
        assert repaired.printed(**point) == pytest.approx(slope)


@pytest.mark.parametrize(
    "stress", [rb.TPGL(1.7, 0, 0.6), rb.PowerLindley(1.7, 0.6), rb.TPGL.limits[0].family(1.7, 0.6)]
)
def test_the_closed_forms_equal_quadrature_at_the_ends_of_beta(stress):
    strength = rb.TPGL(1.7, 2.5, 1.1)
    assert lindley.corrected_reliability(strength, stress) == pytest.approx(
        model.ONE.reliability(strength, stress)
    )
    system = rb.OutOf(3, 5)
    assert model.fourfold_sum(system, strength, stress) == pytest.approx(system.reliability(strength, stress))


def test_the_counted_estimate_is_the_share_of_all_systems_that_work():
    rng = np.random.default_rng(1)
    x, y = rng.random((1, 7)), rng.random((1, 3))
    works = [sum(np.array(units) > load) >= 2 for units in combinations(x[0], 4) for load in y[0]]
    assert study.counted(rb.OutOf(2, 4), x, y) == pytest.approx([np.mean(works)])


@pytest.fixture(scope="module")
def runs():
    return rb.simulate(study.experiment, study.cells(every_size=False), 12, seed=1)


@pytest.mark.slow
def test_streaming_changes_no_row(runs):
    streamed = rb.simulate(study.experiment, study.cells(False)[:2], 12, seed=1, summarise=study.summarise)
    pd.testing.assert_frame_equal(study.beside(streamed), study.beside(runs[:24]))


@pytest.mark.parametrize(("bias_at_50", "verdict"), [(0.01, "unreproduced"), (0.002, "reproduced")])
def test_a_flat_bias_does_not_pass_for_a_falling_one(runs, bias_at_50, verdict):
    rows, ledger = study.beside(runs), rb.Ledger("bathtub")
    planted = rows.assign(paired_bias=np.where(rows.n == 10, 0.01, bias_at_50), paired_bias_se=0.001)
    study.check_study(ledger, planted, replications=1000)
    assert ledger["lindley-bias-falls"].verdict == verdict
