import numpy as np
import pandas as pd
import pytest

import relbook as rb


@pytest.mark.slow
def test_results_depend_on_the_seed_but_not_on_workers():
    def experiment(size, rng, mean):
        return {"value": rng.normal(mean, 1, size)}

    cells = [{"mean": 0}, {"mean": 0}]
    one = rb.simulate(experiment, cells, 1200, seed=3)
    pd.testing.assert_frame_equal(one, rb.simulate(experiment, cells, 1200, seed=3, workers=2))
    assert one.value.nunique() == 2400
    assert not one.equals(rb.simulate(experiment, cells, 1200, seed=4))


def test_an_experiment_cannot_drop_replications():
    with pytest.raises(ValueError, match="10 values of 'value'"):
        rb.simulate(lambda size, rng: {"value": np.zeros(size - 1)}, [{}], 10, seed=0)


def test_performance_on_numbers_small_enough_to_work_out():
    estimates = np.array([1, 3, 5, np.nan])
    found = rb.performance(estimates, 2, estimates - 1.5, estimates + 1.5)
    expected = {"usable": 3, "missing": 1, "bias": 1, "bias_se": 2 / 3**0.5, "mse": 11 / 3, "mse_se": 8 / 3}
    assert found[list(expected)].to_dict() == pytest.approx(expected)
    assert (found.coverage, found.length) == (0.5, 3)


def test_replications_come_in_blocks_of_the_size_asked_for():
    runs = rb.simulate(lambda size, rng: {"size": np.full(size, size)}, [{}], 2300, seed=0, block=1000)
    assert runs["size"].value_counts().to_dict() == {1000: 2000, 300: 300}
