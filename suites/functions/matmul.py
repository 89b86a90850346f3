"""The task `matmul`: the product of two matrices, in any precision."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import matassay
from matassay import Check
from matassay._core.registry import HALVES
from matassay.reference.functions.matmul import matmul

from ..kit.arithmetic import Array, exponent, norm
from ..kit.dense import DenseTask
from ._kernel_faults import faults_in
from ._products import Arithmetic, Format, Product, format_of

#: The bound is rigorous. A last conversion that truncates takes up the factor.
LIMIT = 2.0
_OPERAND_BITS = {"tf32": 11, "bfloat16": 8}
_ALIGNMENTS = (8, 16, 32, 64, 128)


@matassay.task("matmul")
class MatrixProduct(DenseTask):
    """``f(A, B) -> C``: the product A B. It also takes float16 and bfloat16.

    u is the unit roundoff of the input, and v that of the sums: the same, but float32's for 16-bit
    input. k bounds the number of nonzero terms in the sum for an entry. C may be of a wider type.

    entrywise error
        The largest |C − A B| over u|A B| + 2(k + 2)v|A||B| + underflow, with a limit of 2. The
        middle term is left out where every partial sum is exact, as with small integers. Real
        and imaginary parts are judged apart. The bound holds for any order of summation, for sums
        that are truncated, and if subnormal operands or results are flushed to zero, as in tensor
        cores (Fasi, Higham, Mikaitis and Pranesh, 2021).

    The claims ``tf32`` and ``bfloat16`` allow operands to be cut to 11 or 8 bits. With
    ``narrow-accumulator``, v = u for 16-bit input too. ``normwise``, for Strassen's method and 3M,
    has 4(k + 32)v times the longest row of A times the longest column of B for the middle term.

    A B is the reference if it is small, and is otherwise formed in extra precision. An input is
    ``aligned-16`` if 16 divides all three lengths, and likewise for 8, 32, 64 and 128.
    """

    claims = ("stable", "normwise", "tf32", "bfloat16", "narrow-accumulator")
    backward_claims = claims
    properties: ClassVar = {
        "real": "complex",
        "square": "rectangular",
        "moderate-scale": "extreme-scale",
        **{f"aligned-{tile}": f"unaligned-{tile}" for tile in _ALIGNMENTS},
    }
    explanations: ClassVar = {
        "entrywise error": "an entry of C is further from A B than rounding can take it"
    }
    _mistakes: ClassVar = {"it returns the transpose of the product": np.transpose}
    axes = ("mk", "kn")
    returns: ClassVar = {"C": "mn"}
    benchmark_families = ("gaussian-factors",)
    benchmark_size = 256
    _takes_empty = _takes_halves = _grows_with_input = _needs_no_reference = True

    def __init__(self, A: Any, B: Any) -> None:
        A, B = (M.astype("f") if _type_of(M) in HALVES else M for M in (A, B))
        self.A, self.B = self.accept(A=A, B=B)

    def reference(self, digits: int) -> Array:
        return matmul(self.A, self.B, digits)

    def too_costly(self) -> bool:
        (m, k), n = self.A.shape, self.B.shape[1]
        return m * n > 100 or m * n * k > 4000

    def tags(self) -> Iterable[str]:
        lengths = (*self.A.shape, self.B.shape[1])
        reach = math.log2(self._storage.huge) / 4
        holds = {
            "real": self.dtype.kind != "c",
            "square": len(set(lengths)) == 1,
            "moderate-scale": all(abs(exponent(M)) <= reach for M in (self.A, self.B)),
            **{f"aligned-{tile}": math.gcd(*lengths) % tile == 0 for tile in _ALIGNMENTS},
        }
        return [tag for tag in holds if holds[tag]]

    @property
    def condition(self) -> float:
        """‖|A||B|‖/‖A B‖, with rows and columns balanced."""
        size = norm(self._product.exact)
        return norm(self._product.magnitude) / size if size else 1.0

    @property
    def size(self) -> int:
        return max(*self.A.shape, self.B.shape[1])

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        if answer.dtype.kind == "c" and not self._product.is_complex:
            answer = np.where(answer.imag, np.inf, answer.real)
        ratios = abs(self._product.error(answer))
        allowed = self._product.allowed(self._arithmetic(claim))
        np.divide(ratios, allowed, out=ratios, where=ratios != 0)
        yield Check("entrywise error", float(ratios.max()), LIMIT)

    def digits(self, answer: Array) -> float:
        """In norm, with rows and columns balanced."""
        product = self._product
        size = norm(product.exact) or norm(product.magnitude) or 1.0
        error = norm(product.error(answer if product.is_complex else answer.real)) / size
        return -math.log10(max(error, self._storage.u)) if error < 1 else 0.0

    def excuse(self, outcome: Any, claim: str) -> str | None:
        """A right answer passes even so: it may be of a wider type."""
        if outcome is None:
            return None
        if (reason := self._overflows(claim)) and not self._is_right(outcome, claim):
            return reason
        if claim == "narrow-accumulator" and self._is_right(outcome, claim):
            zeros = np.zeros(outcome.shape)
            if self._product.exact.any() and self._is_right(zeros, claim):
                return "over sums this long, a narrow accumulator promises no digit"
        return None

    def _diagnose(self, answer: Array, claim: str) -> Iterator[str]:
        return faults_in(answer, self._product, self._arithmetic(claim), LIMIT)

    def _is_right(self, outcome: Any, claim: str) -> bool:
        return isinstance(outcome, np.ndarray) and next(self.checks(outcome, claim)).passed

    def _overflows(self, claim: str) -> str | None:
        product, arithmetic = self._product, self._arithmetic(claim)
        room = 1 / 16 if arithmetic.is_normwise else 1 - 2 * LIMIT * arithmetic.storage.u
        most, name = self._storage.huge, self._storage.name
        if self._handed and self._handed[0].kind in "iu":
            most, name = np.iinfo(self._handed[0]).max, self._handed[0].name
        # No sum is larger than this, which spares most inputs the passes over the product.
        reach = exponent(self.A) + exponent(self.B) + (2 * len(self.B)).bit_length()
        if reach < math.log2(most * room):
            return None
        sums = product.normwise_magnitude if arithmetic.is_normwise else product.magnitude
        if product.unscaled(sums).max() > arithmetic.sums.huge * room:
            return f"a partial sum may lie beyond the range of {arithmetic.sums.name}"
        if product.unscaled(abs(product.exact) + LIMIT * product.allowed(arithmetic)).max() > most:
            return f"the product lies at the edge of the range of {name}, or beyond it"
        return None

    def _arithmetic(self, claim: str) -> Arithmetic:
        storage = self._storage
        sums = storage if claim == "narrow-accumulator" else format_of(self.dtype)
        bits = min(_OPERAND_BITS.get(claim, storage.bits), storage.bits)
        return Arithmetic(storage, sums, bits, claim == "normwise")

    @cached_property
    def _handed(self) -> list[np.dtype[Any]]:
        """The types in which the function gets the operands, if both are integer or 16-bit."""
        types = [own.value.dtype for own in self._stored if own]
        narrow = [dtype for dtype in types if dtype.kind in "iu" or dtype.name in HALVES]
        return sorted(narrow, key=lambda t: (t.kind in "iu", -t.itemsize, t.name)) * (
            len(narrow) == 2
        )

    @cached_property
    def _storage(self) -> Format:
        is_half = self._handed and self._handed[0].name in HALVES
        return format_of(self._handed[0] if is_half else self.dtype)

    @cached_property
    def _product(self) -> Product:
        return Product(self.A, self.B, None if self.too_costly() else self.exact)


def _type_of(value: Any) -> str:
    return str(getattr(getattr(value, "dtype", None), "name", ""))
