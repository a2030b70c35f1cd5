import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import relbook as rb
from relbook.inference.goodness.distances import distances

LIVES = rb.Weibull(1.6, 30).rvs(40, 1)
CENSORED = rb.Sample(np.minimum(LIVES, 35), LIVES < 35)


@pytest.mark.parametrize(
    ("family", "peer"),
    [
        (rb.Gamma, stats.gamma),
        (rb.LogNormal, stats.lognorm),
        (rb.LogLogistic, stats.fisk),
        (rb.Normal, stats.norm),
    ],
)
def test_censored_fits_match_scipy(family, peer):
    fixed = {} if peer is stats.norm else {"floc": 0}
    law = peer(*peer.fit(stats.CensoredData.right_censored(CENSORED.times, ~CENSORED.event), **fixed))
    theirs = np.where(CENSORED.event, law.logpdf(CENSORED.times), law.logsf(CENSORED.times)).sum()
    assert theirs - 1e-8 < rb.fit(family, CENSORED).loglik < theirs + 1e-5


def test_the_censored_statistics_match_their_definitions():
    law, estimate = (
        rb.Weibull(1.2, 33),
        stats.ecdf(stats.CensoredData.right_censored(CENSORED.times, ~CENSORED.event)).cdf,
    )
    edges = np.unique([0, *CENSORED.times])
    pieces = [
        integrate.quad(lambda u, p=p: (p - u) ** 2 / (u * (1 - u)), *law.cdf([low, high]))[0]
        for low, high, p in zip(edges, edges[1:], estimate.evaluate(edges), strict=False)
    ]
    near = np.concatenate([edges, edges[1:] - 1e-9])
    ks = np.abs(estimate.evaluate(near) - law.cdf(near)).max()
    assert distances(law, CENSORED[None])[:, 0] == pytest.approx([ks, 40 * sum(pieces)])


def test_p_values_allow_for_estimation_as_scipy_does():
    times = rb.datasets.load("jute_20mm").times
    for test, name in ((rb.ks_test, "ks"), (rb.ad_test, "ad")):
        theirs = stats.goodness_of_fit(stats.norm, np.log(times), statistic=name, n_mc_samples=4999, rng=1)
        assert test(rb.fit(rb.LogNormal, times), 4999, 2).p_value == pytest.approx(theirs.pvalue, abs=0.03)


def test_one_failure_does_not_sink_a_comparison():
    ranking = rb.compare([5, 5, 5, 5], ["weibull", "exponential", "additive_weibull"])
    assert list(ranking.table.status) == ["interior", "failed", "failed"]
    assert ranking.table.note[1:].str.contains("every failure").all()
    assert ranking.best.bic == pytest.approx(np.log(4) + 8 * (1 + np.log(5)))
    with pytest.raises(ValueError, match="did you mean 'weibull'"):
        rb.compare(LIVES, ["weibul"])


@pytest.mark.parametrize("family", [rb.GLFR, rb.DUSLomax, rb.PowerFunction])
def test_a_large_sample_gives_the_fit_of_its_counted_form(family):
    large = rb.fit(family, rb.Sample(np.tile(CENSORED.times, 600), np.tile(CENSORED.event, 600)))
    assert large.loglik == pytest.approx(600 * rb.fit(family, CENSORED).loglik, abs=1e-4)


def test_the_default_finds_a_few_weak_units_and_says_what_is_never_reached():
    ranking = rb.compare(rb.datasets.load("integrated_circuits"))
    assert next(iter(ranking.fits)) == "defective_weibull"
    assert "B10 life and the median life are never reached" in ranking.notes[0]
    assert "far beyond" in ranking.table.set_index("family").note["weibull"]


@pytest.mark.parametrize("size", [1, 30])
def test_the_default_finds_two_kinds_of_unit_only_where_there_are_two(size):
    shares = (np.arange(40 * size) + 0.5) / (40 * size)
    early, late = rb.Weibull(2.2, 10).ppf(shares), rb.Weibull(2.2, 90).ppf(shares)
    assert rb.compare(np.r_[early, late]).best.params["share"] == pytest.approx(0.5, abs=0.03)
    plain = rb.compare(late)
    assert (len(plain.table), plain.notes) == (8, [])


def test_a_comparison_takes_a_frame_and_shows_titles_as_text():
    class Odd(rb.Exponential, title="<b>Odd</b>"):
        pass

    ranking = rb.compare(pd.DataFrame({"hours": LIVES}), ["modified_weibull", Odd], draws=19, rng=1)
    page = ranking._repr_html_()
    assert page.startswith('<div class="book-table">')
    assert all(text in page for text in ("<td>Modified Weibull</td>", "K-S p", "&lt;b&gt;Odd"))
    assert " ".join(ranking.table) == "family status loglik aic bic ks ks_p ad ad_p failed_draws law note"


@pytest.mark.filterwarnings("error")
def test_the_anderson_darling_statistic_survives_a_probability_that_underflows():
    law, lives = rb.LogNormal(0, 0.1), np.array([0.01, 0.9, 1.2])
    peer = stats.lognorm(0.1)
    weights = 2 * np.arange(1, 4) - 1
    wanted = -3 - np.mean(weights * (peer.logcdf(lives) + peer.logsf(lives[::-1])))
    assert distances(law, rb.Sample(lives)[None])[1, 0] == pytest.approx(wanted)
