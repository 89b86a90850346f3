"""The unscaled covariance matrix of a least squares solution."""

from matassay._errors import InputError

from ._balls import Array
from ._gram import gram
from ._systems import confirmed
from .rank import exact_rank


def covariance(A: Array, digits: int) -> Array:
    """(AᴴA)⁻¹, each entry to `digits` digits, confirmed by a rigorous enclosure."""
    if exact_rank(A) < A.shape[1]:
        raise InputError("the columns of A are dependent, so AᴴA has no inverse")
    products = gram(A)
    return confirmed(lambda bits: products.inv(), digits)
