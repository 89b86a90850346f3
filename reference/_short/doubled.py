"""Arrays held as sums of two in double precision, and their products with bounded errors."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from matassay._core.errors import Unconfirmed

from .._common.balls import Array, widened

#: The relative error to be confirmed: a ten-thousandth of the unit roundoff.
TOLERANCE = 2.0**-67
#: Twice the unit roundoff, which leaves room for complex products and second-order terms.
EPS = 2.0**-52
#: More than underflow can lose, in a product or a norm of arrays that were scaled to order 1.
_UNDERFLOW = 2.0**-400
#: With this many slices of each operand, a product is as accurate as `Doubled` can hold.
DEEPEST = 4
#: The slices in each pass of a refinement. The first pass only has to find the way.
_DEPTHS = (2, 3, *[DEEPEST] * 6)


class Doubled(NamedTuple):
    """high + low, where low is below the last place of high."""

    high: Array
    low: Array

    @classmethod
    def of(cls, array: Array) -> "Doubled":
        return cls(array, np.zeros_like(array))

    def plus(self, change: Array) -> "Doubled":
        high, lost = two_sum(self.high, change)
        return two_sum(high, lost + self.low)

    def adjoint(self) -> "Doubled":
        return Doubled(self.high.conj().T, self.low.conj().T)

    def part(self, index: Any) -> "Doubled":
        return Doubled(self.high[index], self.low[index])

    def packed(self, power: Any = 0) -> Array:
        """Records that stand for (high + low)·2^power, and can be indexed like any array."""
        kind = self.high.dtype
        records = np.empty(self.high.shape, [("high", kind), ("low", kind), ("power", np.int32)])
        records["high"], records["low"], records["power"] = self.high, self.low, power
        return records


def two_sum(a: Array, b: Array) -> Doubled:
    """The rounded sum and its error."""
    total = a + b
    from_b = total - a
    return Doubled(total, (a - (total - from_b)) + (b - from_b))


def depths() -> Iterator[int]:
    """The passes of a refinement, which fails if it uses them all."""
    yield from _DEPTHS
    raise Unconfirmed("the refinement did not converge")


def exponents(M: Array, axis: int | None = None) -> Array:
    """For each row or column, or for the whole, the least e with every part below 2^e."""
    sizes = np.maximum(abs(M.real), abs(M.imag)) if M.dtype.kind == "c" else abs(M)
    return np.frexp(sizes.max(axis, keepdims=True))[1]


def shifted(M: Array, power: Array) -> Array:
    """M·2^power in double precision."""
    M = widened(M)
    if M.dtype.kind == "c":
        return np.ldexp(M.real, power) + 1j * np.ldexp(M.imag, power)
    return np.ldexp(M, power)


def norm(M: Array) -> float:
    """Frobenius's."""
    return float(np.linalg.norm(M))


def lengths(M: Array) -> Array:
    """Those of the columns."""
    return np.sqrt(np.einsum("ij,ij->j", M.conj(), M).real)


def defect(
    terms: Iterable[Array], A: Array | Doubled, B: Array | Doubled, depth: int
) -> tuple[Doubled, Array]:
    """Σ terms − A B, and a bound on the length of its error in each column.

    This is Ozaki's scheme: slices of A's rows and B's columns are so short that BLAS multiplies
    them without rounding. Only the products that lie `depth` slices down are rounded.
    """
    A, B = (M if isinstance(M, Doubled) else Doubled.of(M) for M in (A, B))
    summands = len(B.high) * (2 if "c" in (A.high.dtype.kind, B.high.dtype.kind) else 1)
    bits = (53 - summands.bit_length()) // 2
    right, right_rests = zip(*_sliced(B, 0, bits, depth), strict=True)
    total, sizes = _Sum(terms), np.zeros(B.high.shape[1])
    rest: Any = 0.0
    for k, (piece, left_rest) in enumerate(_sliced(A, 1, bits, depth)):
        for other in right[: depth - k]:
            total.add(-(piece @ other))
        rest += piece @ right_rests[depth - k - 1]
        sizes += norm(piece) * lengths(right_rests[depth - k - 1])
        if k == depth - 1:
            rest += left_rest @ B.high
            sizes += norm(left_rest) * lengths(B.high)
    total.add(-rest)
    error = EPS * ((summands + depth + 4) * sizes + total.slack) + _UNDERFLOW
    return two_sum(total.high, total.low), error


def product(A: Array | Doubled, B: Array | Doubled, depth: int) -> tuple[Doubled, Array]:
    """A B, and the bounds of `defect`."""
    (high, low), error = defect([], A, B, depth)
    return Doubled(-high, -low), error


def scaled_columns(M: Doubled, factors: Array) -> list[Array]:
    """Terms whose sum is M·diag(factors), for real factors, with a relative error below EPS²."""
    exact = [a * b for a in _halves(M.high) for b in _halves(factors)]
    return [*exact, M.low * factors]


def inverse_norm(M: Array, X: Array) -> float:
    """A bound on ‖M⁺‖₂, from an X for which M X has nearly orthonormal columns.

    It proves those of M independent, and still holds if M's entries move by an ulp.
    """
    Q = M @ X
    rounding = 3 * (len(M) + 4) * EPS * norm(M) * norm(X)
    if not norm(Q.conj().T @ Q - np.eye(len(X))) + rounding < 1 / 2:
        raise Unconfirmed("the matrix is too ill-conditioned")
    return 1.5 * norm(X)


class _Sum:
    """A sum that keeps its rounding errors. EPS·slack bounds the error left in each column."""

    def __init__(self, terms: Iterable[Array]) -> None:
        self.high: Any = 0.0
        self.low: Any = 0.0
        self.slack: Any = 0.0
        for term in terms:
            self.add(term)

    def add(self, term: Array) -> None:
        self.high, lost = two_sum(self.high, term)
        self.low = self.low + lost
        self.slack = self.slack + lengths(self.low)


def _sliced(M: Doubled, axis: int, bits: int, depth: int) -> Iterator[tuple[Array, Array]]:
    """The next `bits` bits of each row or column in turn, each with what is left, rounded."""
    high, low = M
    has_low = low.any()
    # Adding and subtracting this rounds away every bit below the slice.
    anchor = np.ldexp(1.5, exponents(high, axis) + 52)
    anchor = anchor * (1 + 1j) if high.dtype.kind == "c" else anchor
    for _ in range(depth):
        anchor = anchor * 2.0**-bits
        piece = (high + anchor) - anchor
        high, low = two_sum(high - piece, low) if has_low else (high - piece, low)
        yield piece, high


def _halves(M: Array) -> tuple[Array, Array]:
    """Veltkamp's split into two parts of 26 bits, whose products are exact."""
    spread = M * (2.0**27 + 1)
    leading = spread - (spread - M)
    return leading, M - leading
