"""Eigenvalues and eigenvectors of many small symmetric matrices, which lie along an array's last axis."""

from itertools import combinations

import numpy as np

from relbook.arguments import Array

_FEWEST = {1: 0, 2: 40, 3: 150, 4: 250, 5: 400}  # by size, how many matrices make rotations the quicker way


def eigensystems(matrices: Array) -> tuple[Array, Array]:
    """The eigenvalues, in no order, and the eigenvector of each as a row.

    LAPACK takes the matrices one at a time, so a large batch goes through Jacobi's rotations together.
    """
    size, _, count = matrices.shape
    if count < _FEWEST.get(size, np.inf):
        return _one_by_one(matrices)
    both = np.zeros((size, 2 * size, count))  # each matrix, beside the rotations so far
    both[:, :size], both[:, size:] = matrices, np.eye(size)[..., None]
    rotated, vectors = both[:, :size], both[:, size:]
    pairs = list(combinations(range(size), 2))
    with np.errstate(all="ignore"):
        for p, q in pairs * {2: 1, 3: 3}.get(size, 4):
            _rotate(both, p, q)
        values, diagonal = np.diagonal(rotated).T.copy(), np.ones(count, dtype=bool)
        for p, q in pairs:
            diagonal &= rotated[p, q] ** 2 < 1e-12 * np.abs(values[p] * values[q])
    if (rest := np.flatnonzero(~diagonal)).size:
        values[:, rest], vectors[..., rest] = _one_by_one(matrices[..., rest])
    return values, vectors


def _one_by_one(matrices: Array) -> tuple[Array, Array]:
    values, vectors = np.linalg.eigh(matrices.T)
    return values.T, vectors.T


def _rotate(both: Array, p: int, q: int) -> None:
    """Turn axes ``p`` and ``q`` so that the entry between them is 0."""
    off, half = both[p, q], (both[q, q] - both[p, p]) / 2
    tan = off / (half + np.copysign(np.sqrt(half * half + off * off) + 1e-300, half))
    cos, shift = 1 / np.sqrt(1 + tan * tan), tan * off
    first, second, sin = both[p, p] - shift, both[q, q] + shift, tan * cos
    from_p = sin * both[p]
    both[p] *= cos
    both[p] -= sin * both[q]
    both[q] *= cos
    both[q] += from_p
    both[p, p], both[q, q], both[p, q], both[q, p] = first, second, 0, 0
    both[:, p], both[:, q] = both[p, : len(both)], both[q, : len(both)]
