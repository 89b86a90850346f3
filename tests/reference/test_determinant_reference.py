"""The reference determinant, against closed forms."""

import math

import numpy as np
from mpmath import mp

from matassay.reference.functions.determinant import determinant, log_determinant


def test_vandermonde_determinants_are_products_of_differences():
    for nodes in (np.arange(12.0), np.arange(7) + 1j * np.arange(7)[::-1] ** 2):
        with mp.workdps(60):
            exact = mp.fprod(
                b - a for k, b in enumerate(nodes.tolist()) for a in nodes[:k].tolist()
            )
            assert abs(determinant(np.vander(nodes, increasing=True), 50) / exact - 1) < 1e-50


def test_a_singular_matrix_gives_exactly_zero():
    A = np.array([[-3.0, -3, 9], [14, 10, -6], [8, 6, -6]])
    assert determinant(A, 50) == 0
    assert log_determinant(A, 50) == (0, -math.inf)


def test_cancellation_and_range_cost_no_digits():
    t = 2.0**-1000
    sign, log = log_determinant(np.array([[1, 1, 0], [1, 1, t], [0, t, 1]]), 50)
    with mp.workdps(60):
        assert sign == -1
        assert abs(log + 2000 * mp.log(2)) < 1e-50
