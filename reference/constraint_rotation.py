"""A unitary matrix that turns constraints into the eigenvectors of the least eigenvalues."""

from flint import ctx

from matassay._errors import InputError

from ._balls import Array, adjoint, bits_for, entries, from_mpmath, to_mpmath
from ._compressed import Feasible
from ._orthonormal import orthonormal_basis
from .eigh import eigh


def constraint_rotation(A: Array, C: Array, digits: int) -> Array:
    """V Qᴴ, for the confirmed eigenvectors V and an enclosed Q whose first columns span C."""
    feasible, bits = Feasible(C), bits_for(digits)
    if feasible.rank < C.shape[1]:
        raise InputError("the columns of C are dependent")
    V, Q = eigh(A, digits + 2)[1], orthonormal_basis(feasible.columns, bits)
    with ctx.workprec(bits):
        return to_mpmath(entries(from_mpmath(V) * adjoint(Q)), digits)
