"""The exponential and its Fréchet derivative in double precision, clear of overflow."""

import math

import numpy as np

from ..kit.arithmetic import Array, exponent, norm, scaled

#: Up to this order the derivative is formed as a matrix, of order n².
_KRONECKER_ORDER = 7
_POWER_STEPS = 3
#: At a norm of 1/8, the terms past this degree are below the rounding.
_DEGREE = 10


def abscissa_in_bits(A: Array) -> int:
    """About log₂ of the spectral radius of e^A."""
    e = exponent(A)
    return round(math.ldexp(np.linalg.eigvals(scaled(A, -e)).real.max(), e) / math.log(2))


class Exponential:
    """e^A = X·2^power, by Taylor's series and squaring.

    With `power` from `abscissa_in_bits`, X has a spectral radius near 1. So X − I can be squared in
    its place, and halving too often then costs no accuracy.
    """

    def __init__(self, A: Array, power: int, extra_halvings: int = 0) -> None:
        self.power, eye = power, np.eye(len(A))
        B = scaled(A, 0) - power * math.log(2) * eye
        size = max(abs(B).sum(axis=0).max(), abs(B).sum(axis=1).max())
        halvings = max(1, math.frexp(size)[1] + 3) + extra_halvings
        B = scaled(B, -halvings)
        Y = B / _DEGREE
        for k in range(_DEGREE - 1, 0, -1):
            Y = (B + B @ Y) / k
        #: Each is the square of the one before, and X that of the last.
        self.roots = []
        for _ in range(halvings):
            self.roots.append(eye + Y)
            Y = 2 * Y + Y @ Y
        self.X = eye + Y

    def peak(self) -> float:
        """log₂ of the largest norm of e^(tA), for t = 1, 1/2, 1/4, ..."""
        stages = enumerate([self.X, *self.roots[::-1]])
        return max(np.log2(norm(R)) + math.ldexp(self.power, -k) for k, R in stages)

    def derivative(self, E: Array) -> Array:
        """The change of X with A along E, or a stack of such, to 1%."""
        # The midpoint rule for the integral that gives it, and then the product rule.
        L = self.roots[0] @ E @ self.roots[0]
        for R in self.roots[1:]:
            L = (R @ L + L @ R) / 2
        return L

    def sensitivity(self, weights: Array | float) -> float:
        """The most that X changes, over its norm, as A moves by weights∘E with ‖E‖ = 1."""
        n, size = len(self.X), norm(self.X)
        if n <= _KRONECKER_ORDER:
            K = self.derivative(np.eye(n * n).reshape(-1, n, n) * weights).reshape(n * n, -1) / size
            return float(np.linalg.norm(K, 2)) if np.isfinite(K).all() else math.inf
        # No structure of A leaves this start orthogonal to the worst direction.
        E, growth = (
            np.sin(np.arange(1.0, n * n + 1) ** 2).reshape(n, n) / n + np.eye(n) / n**0.5,
            0.0,
        )
        for _ in range(_POWER_STEPS):
            L = self.derivative(weights * E)
            if not (length := norm(L)):
                return 0.0
            E = weights * self.derivative(L.conj().T / length).conj().T
            growth = norm(E)
            E = E / growth
        return growth / size if math.isfinite(growth) and 0 < size < math.inf else math.inf
