import numpy as np
import pandas as pd
import pytest
from scipy import stats

import relbook as rb
from relbook.papers.standby import derivations, figures, study


def test_the_bootstrap_pool_rests_on_a_true_pivot():
    scheme = rb.Progressive(study.SCHEMES["r2"])

    def ratios(a, b, alpha, seed):
        batch = scheme.sample(rb.GLFR(a, b, alpha), 5000, rng=seed)
        return rb.fit_batch(rb.GLFR, batch, {"a": a, "b": b}).params["alpha"] / alpha

    assert stats.ks_2samp(ratios(0.5, 1, 1, seed=1), ratios(2, 0.3, 3.5, seed=2)).pvalue > 1e-4


@pytest.mark.slow
def test_every_formula_is_checked_by_cases_that_notice_a_slip():
    ledger = rb.Ledger("standby")
    for check in (derivations.check_model, derivations.check_likelihood, derivations.check_lindley):
        check(ledger)
    ledger.require_evidence()
    assert not [slip for slip in ledger.mutants() if not slip[2]]


def test_the_study_agrees_with_single_fits_in_each_orientation():
    """With identical draws, against the library's one-at-a-time fits and its own system."""
    removals, known = (1, 0, 2), {"a": 1, "b": 2}
    laws = [rb.GLFR(1, 2, shape) for shape in (3, 2, 1.5, 2.5)]
    found = study.experiment(2, np.random.default_rng(5), [1, 2, 3, 2, 1.5, 2.5], removals, removals)
    rng = np.random.default_rng(5)
    fitted = [rb.fit(rb.GLFR, rb.Progressive(removals).sample(law, 2, rng)[1], known).law for law in laws]
    for name, each in (("truth", laws), ("mle", fitted)):
        assert found[f"corrected {name}"][1] == pytest.approx(study.SYSTEM.reliability(each[:2], each[2:]))
        assert found[f"paper {name}"][1] == pytest.approx(study.SYSTEM.reliability(each[2:], each[:2]))


def test_streaming_changes_no_summary_and_lindley_follows_each_prior():
    design = (study.paper_experiment, study.cells()[9:10], 60, 1)
    whole = study.summaries(rb.simulate(*design))
    streamed = study.summaries(rb.simulate(*design, summarise=study.summarise))
    for orientation in study.ORIENTATIONS:
        pd.testing.assert_frame_equal(whole[orientation], streamed[orientation])
        means = whole[orientation].set_index("estimator")["mean"]
        exact = means[[f"exact{k}" for k in study.PRIORS]].to_numpy()
        expanded = means[[f"lindley{k}" for k in study.PRIORS]].to_numpy()
        assert abs(expanded[0] - exact[0]) < 1e-3
        assert (np.sign(np.diff(expanded)) == np.sign(np.diff(exact))).all()


def test_the_curve_for_one_stress_is_that_of_a_block_diagram():
    weakest, stress = rb.Series(*[rb.GLFR(1, 2, 2.5)] * 3), rb.GLFR(1, 2, 1)
    counts, values = figures.spares(2.5, 3)["one common stress"]
    assert values == pytest.approx([rb.OutOf(1, n).reliability(weakest, stress) for n in counts])
