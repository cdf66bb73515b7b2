"""The shortcuts for wide tables give what the plain formulas give."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from service.numerics import linalg
from service.numerics.scatter import class_means
from service.numerics.within import WithinMetric


def test_a_gram_matrix_in_parts_gives_the_axes_of_an_svd(monkeypatch):
    monkeypatch.setattr(linalg, "PRODUCT_CELLS", 70)
    random = np.random.default_rng(0)
    units = 10.0 ** random.integers(-9, 9, 53)
    matrix = random.normal(size=(9, 53))[[*range(9), 0]] * units
    eigenvalues, axes = linalg.principal_axes(matrix, units)
    _, lengths, rows = np.linalg.svd(matrix / units, full_matrices=False)
    np.testing.assert_allclose(eigenvalues, lengths[:9] ** 2, rtol=1e-12)
    np.testing.assert_allclose(np.abs(rows[:9] @ axes), np.eye(9), atol=1e-11)


@pytest.mark.parametrize("rest", [1.0, 0.011, 1e-10])
def test_squared_lengths_are_those_of_the_whitened_rows(rest):
    random = np.random.default_rng(0)
    axes, roots = np.linalg.qr(random.normal(size=(50, 8)))[0], 10.0 ** random.integers(-6, 6, 50)
    eigenvalues = np.linspace(10, 0.1, 8)
    within = WithinMetric(roots, axes, eigenvalues, eigenvalues + rest, rest, rest)
    rows = np.vstack([axes.T, random.normal(size=(5, 50)), np.zeros(50)]) * roots
    np.testing.assert_allclose(within.squared_lengths(rows), (within.whiten(rows) ** 2).sum(axis=1), rtol=1e-11)
    between = cdist(within.whiten(rows), within.whiten(rows[6:10]), "sqeuclidean")
    np.testing.assert_allclose(within.squared_distances_to(rows[6:10])(rows), between, rtol=1e-11, atol=1e-15)


def test_the_class_means_of_a_wide_table_leave_out_rows_with_no_class():
    values, codes = np.random.default_rng(0).normal(size=(5, 9)), np.array([1, 0, -1, 1, 1])
    np.testing.assert_allclose(
        class_means(values, codes, np.array([1, 3])), [values[1], values[[0, 3, 4]].mean(axis=0)]
    )
