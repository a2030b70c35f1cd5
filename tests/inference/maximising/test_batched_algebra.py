"""The quick routes to eigenvectors and to sums of derivatives, against the plain ones."""

import numpy as np
import pytest

import relbook as rb
from relbook.distributions import as_family
from relbook.inference.maximising.eigen import eigensystems
from relbook.inference.maximising.terms import kernel, terms_of


@pytest.mark.parametrize("size", range(1, 7))
def test_rotations_agree_with_lapack(size):
    rng = np.random.default_rng(size)
    scales = np.exp(rng.uniform(-3, 3, (500, size, 1)))
    matrices = rng.standard_normal((500, size, size)) * scales * scales.mT
    matrices += matrices.mT
    matrices[0], matrices[1], matrices[2] = 0, 1, np.eye(size)
    values, vectors = (part.T for part in eigensystems(matrices.T))
    assert np.sort(values) == pytest.approx(np.linalg.eigvalsh(matrices), rel=1e-7, abs=1e-10)
    assert np.abs(vectors.mT @ vectors - np.eye(size)).max() < 1e-12
    residuals = matrices @ vectors - vectors * values[:, None]
    assert (np.abs(residuals).max(axis=(1, 2)) <= 1e-5 * np.abs(values).max(axis=1)).all()


@pytest.mark.parametrize("n", [6, 9000])
@pytest.mark.parametrize("key", ["glfr", "tpgl", "gamma"])
def test_sums_are_those_of_each_units_derivatives(key, n):
    rng, family = np.random.default_rng(1), as_family(key)
    failed = rng.random((3, n)) < [[0.7], [0.3], [1]]  # the last row has no survivors, so it is all padding
    sample = rb.Sample(rng.uniform(0.2, 3, (3, n)), failed, rng.integers(1, 4, (3, n)))
    rows = np.array([2, 0, 1, 0])
    params = list(rng.uniform(0.5, 2, (len(family.parameters), rows.size)))
    for term in terms_of(sample, 0.0):
        function = kernel(family, term.kind, tuple(family.parameters), 2)
        each = function(term.times[0][:, rows], *params)
        expected = [(term.weight[:, rows] * values).sum(axis=0) for values in each]
        assert np.array(term.sums(function, len(each), params, rows)) == pytest.approx(
            np.array(expected), rel=1e-9
        )
