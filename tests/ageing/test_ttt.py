import numpy as np
import pytest
from scipy import special

import relbook as rb

P = np.array([0, 0.1, 0.5, 0.9, 1])


def test_the_transform_of_a_power_of_a_weibull_life():
    with np.errstate(divide="ignore"):
        expected = special.gammainc(2 / 1.5, -np.log1p(-P))
    assert rb.ttt(rb.Weibull(1.5, 3), P, lambda x: x**2) == pytest.approx(expected, abs=1e-9)
    with pytest.raises(ValueError, match="finite mean"):
        rb.ttt(rb.Lomax(0.5, 1), 0.5)


def test_a_small_sample_by_hand_and_a_large_censored_one():
    share, total = rb.sample_ttt([1, 2, 2, 5], scaled=False)
    assert (share, total) == (pytest.approx([0, 0.25, 0.75, 1]), pytest.approx([0, 1, 1.75, 2.5]))
    law = rb.Weibull(2, 1)
    lives, stops = law.rvs(50_000, 1), rb.Exponential(0.5).rvs(50_000, 2)
    share, total = rb.sample_ttt(rb.Sample(np.minimum(lives, stops), lives < stops), scaled=False)
    assert np.interp(P[1:-1], share, total) == pytest.approx(rb.ttt(law, P[1:-1], scaled=False), abs=0.01)


@pytest.mark.parametrize(
    ("law", "shape"),
    [
        (rb.Weibull(2, 1), "increasing"),
        (rb.Weibull(0.5, 1), "decreasing"),
        (rb.LogLogistic(2.5, 1), "upside-down"),
    ],
)
def test_a_large_sample_is_read_rightly(law, shape):
    assert rb.read_ttt(law.rvs(2000, 1)).shape == shape


def test_aarset_is_a_bathtub_and_a_tiny_sample_is_unclear():
    assert rb.read_ttt(rb.datasets.load("aarset")).shape == "bathtub"
    assert rb.read_ttt([1, 5, 9]).shape == rb.read_ttt([4] * 50).shape == "unclear"


@pytest.mark.parametrize(("rounding", "stop"), [(1e-9, np.inf), (1e-9, 1.0), (0.2, np.inf)])
@pytest.mark.parametrize("to_whole", [np.round, np.ceil])
def test_exponential_samples_rarely_show_a_shape(rounding, stop, to_whole):
    lives = to_whole(rb.Exponential(1).rvs((600, 100), 1) / rounding) * rounding
    shapes = [rb.read_ttt(rb.Sample(np.minimum(row, stop), row < stop)).shape for row in lives]
    assert np.isin(shapes, ["constant", "unclear"]).mean() > 0.95 - 3 * np.sqrt(0.05 * 0.95 / 600)


def test_an_unusable_g_is_refused():
    with pytest.raises(ValueError, match="g must increase"):
        rb.sample_ttt([1, 2, 3], g=lambda x: 1 / x)
    with pytest.raises(TypeError, match="SymPy functions"):
        rb.ttt(rb.Exponential(1), 0.5, np.sqrt)
