import os

import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import LocalCluster

import relbook as rb
from relbook.cli import main

pytestmark = pytest.mark.slow

CELLS = [{"n": 8}, {"n": 15}]


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as local:
        yield local


def study(fuse=None):
    """With a ``fuse`` file, the first worker to reach the second cell removes it and dies."""

    def experiment(size, rng, n):
        if fuse and n == 15 and fuse.exists():
            fuse.unlink()
            os._exit(1)
        fits = rb.fit_batch(rb.DUSLomax, rb.DUSLomax(2, 1.5).rvs((size, n), rng))
        return {"loglik": fits.loglik, "status": fits.status}

    return experiment


def test_one_worker_two_and_a_cluster_that_loses_one_give_the_same_numbers(cluster, tmp_path):
    (fuse := tmp_path / "fuse").touch()
    alone = rb.simulate(study(), CELLS, 1700, seed=3)
    for other in (
        rb.simulate(study(), CELLS, 1700, seed=3, workers=2),
        rb.simulate(study(), CELLS, 1700, seed=3, scheduler=cluster.scheduler_address),
        rb.simulate(study(fuse), CELLS, 1700, seed=3, scheduler=cluster.scheduler_address),
    ):
        pd.testing.assert_frame_equal(other, alone, check_exact=True)
    assert not fuse.exists()


def test_summaries_made_cell_by_cell_match_those_made_at_the_end():
    def summarise(rows):
        return rows.groupby("n", as_index=False).loglik.mean()

    streamed = rb.simulate(study(), CELLS, 600, seed=3, summarise=summarise)
    pd.testing.assert_frame_equal(streamed, summarise(rb.simulate(study(), CELLS, 600, seed=3)))


def test_the_scheduler_flag_sends_a_notebook_s_study_to_the_cluster(cluster, tmp_path):
    def table(out, *flags):
        line = ["run", "your_data/new_distribution", "--quick", "--out", str(tmp_path / out), *flags]
        result = CliRunner().invoke(main, line)
        assert result.exit_code == 0, result.output
        return (tmp_path / out / "tables" / "rerun.csv").read_text()

    alone, before = table("alone"), cluster.scheduler.n_tasks
    assert table("cluster", "--scheduler", cluster.scheduler_address) == alone
    assert cluster.scheduler.n_tasks > before
