"""The references of `expm` and `norm`, against closed forms and mpmath."""

from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from matassay._core.errors import Unconfirmed
from matassay.reference.functions.expm import expm
from matassay.reference.functions.norm import norm


def assert_agrees(computed, expected):
    assert abs(computed - np.array(expected)).max() <= 1e-50 * abs(np.array(expected)).max()


@mp.workdps(80)
def test_exponentials_in_closed_form():
    a, b = mp.exp(-1), mp.exp(-17)
    cancelling = [[3 * b - 2 * a, 1.5 * (a - b)], [4 * (b - a), 3 * a - 2 * b]]
    assert_agrees(expm(np.array([[-49.0, 24], [-64, 31]]), 50), cancelling)
    c, s = mp.cos(10**6), mp.sin(10**6)
    assert_agrees(expm(np.array([[0, 1e6], [-1e6, 0]]), 50), [[c, s], [-s, c]])
    tiny = mp.exp(mp.mpc(-5000, 1))
    jordan = np.array([[-5000 + 1j, 2**40], [0, -5000 + 1j]])
    assert_agrees(expm(jordan, 50), [[tiny, 2**40 * tiny], [0, tiny]])


@mp.workdps(80)
def test_exponential_agrees_with_mpmath():
    A = np.random.default_rng(0).standard_normal((4, 4)).astype("float32")
    assert_agrees(expm(A, 50), mp.expm(mp.matrix(A.tolist())).tolist())


def test_an_exponential_beyond_any_range_is_unconfirmed():
    with pytest.raises(Unconfirmed):
        expm(np.array([[1e300]]), 50)


@mp.workdps(80)
@pytest.mark.parametrize(
    "x", [[0.0], [5e-324, 1e-323], [1.7e308, -1e308, 1e-300], [[3j, 0.1 - 1j]]]
)
def test_norm_is_the_root_of_the_exact_sum(x):
    squares = sum(Fraction(part) ** 2 for z in np.ravel(x) for part in (z.real, z.imag))
    root = mp.sqrt(mp.mpf(squares.numerator) / squares.denominator)
    assert abs(norm(np.array(x), 50) - root) <= root / 10**50
