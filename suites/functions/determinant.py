"""The tasks `det` and `slogdet`: the determinant, and its sign and logarithm."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np
from mpmath import mp

import matassay
from matassay import Check
from matassay._core.verdicts import THRESHOLD
from matassay.reference.functions.determinant import determinant, log_determinant

from ..kit.arithmetic import Array, correct_digits
from ..kit.mistakes import in_part, reordered
from ._determinants import BITS, DeterminantTask

_NEGATED = "the sign is reversed, as when the parity of the row exchanges is lost"
_CONJUGATED = "it returns the complex conjugate, as for the adjoint of A"
#: Stands for a logarithm of −∞ once an answer is read, since only finite answers are judged.
_LOG_OF_ZERO = -math.pi * 2.0**1000


@matassay.task("det")
class Determinant(DeterminantTask):
    """``f(A) -> d``: the determinant of square A.

    With d* the reference and τ = (n + 4)·u:

    determinant
        |d − d*| over M + λ|d*| + the least normal number.

    M is how far d* can move if A changes by τ‖A‖ in the Frobenius norm: τ‖A‖‖A⁻¹‖_F|d*| to first
    order. The terms of higher order are kept, so singular A is judged too. λ = u√n·Σ|log p| allows
    for summing the logarithms of the pivots p. Where a reference is too costly, Householder's QR
    in double precision stands in for d*.

    For the claim ``relative``, each column of A may change by only τ of its own norm, or each row,
    whichever moves d* more. Elimination and QR keep that claim. A diagonal matrix, whose entries
    need only be multiplied, is always held to it.

    The claim ``expansion`` is for cofactors, which cancel if two singular values are small. Up to
    order 4 it raises M to τ times the product of the 1-norms of the rows, or of the columns.

    An input has ``extreme-products`` if the product of its large pivots, or of its small ones,
    leaves the range. That excuses an infinity only where d* itself may overflow.
    """

    explanations: ClassVar = {
        "determinant": "d is not the determinant of any matrix near the one given"
    }
    _mistakes: ClassVar = {_NEGATED: np.negative, _CONJUGATED: np.conj}
    returns: ClassVar = {"d": ""}
    _empty_answer: ClassVar = {"d": 1.0}

    def reference(self, digits: int) -> Any:
        return determinant(self.A, digits)

    def exact_value(self) -> Any:
        return self.exact

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        with mp.workprec(BITS):
            ratio = abs(mp.convert(answer.item()) - self.value) / self._allowed(claim)
        yield Check("determinant", float(ratio))

    def digits(self, answer: Array) -> float:
        return correct_digits(self.relative_error(mp.convert(answer.item())), self.dtype)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        gave_up = isinstance(outcome, Exception) or not (outcome is None or np.isfinite(outcome))
        largest = float(np.finfo(self.dtype).max)
        if gave_up and abs(self.value) + THRESHOLD * self._allowed(claim) >= largest:
            return f"the determinant, or its rounding error, is beyond the range of {self.dtype}"
        return super().excuse(outcome, claim)

    def _allowed(self, claim: str) -> Any:
        underflow = float(np.finfo(self.dtype).tiny)
        return self.movement(claim) + self.log_rounding * abs(self.value) + underflow


@matassay.task("slogdet")
class LogDeterminant(DeterminantTask):
    """``f(A) -> sign, log``: det A = sign·exp(log), with |sign| = 1; or 0, −∞ if A is singular.

    With d* the reference, and τ, M, λ and the claims as in the task `det`:

    form
        ||sign| − 1| over τ. Fails unless log is real, and sign is 0 just where log is −∞.
    sign
        |sign − d*/|d*||·|d*| over 2M.
    logarithm
        |exp(log) − |d*|| over M + λ|d*| to first order, in arithmetic of unlimited range.

    So where a singular matrix lies within rounding, both 0, −∞ and a small enough determinant of
    any sign pass.
    """

    explanations: ClassVar = {
        "form": "the sign must have modulus 1 and the logarithm be real, or they must be 0 and −∞",
        "sign": "the sign of the determinant is wrong",
        "logarithm": "exp(log) is not the modulus of the determinant of any nearby matrix",
    }
    _mistakes: ClassVar = {
        _NEGATED: in_part(0, np.negative),
        _CONJUGATED: in_part(0, np.conj),
        "it returns the logarithm before the sign": reordered(1, 0),
        "the logarithm is to base 2, and should be natural": in_part(1, lambda x: x * math.log(2)),
        "the logarithm is to base 10, and should be natural": in_part(
            1, lambda x: x * math.log(10)
        ),
        "the logarithm is halved, as that of a Cholesky factor is": in_part(1, lambda x: 2 * x),
    }
    returns: ClassVar = {"sign": "", "log": ""}
    _empty_answer: ClassVar = {"sign": 1.0}

    def reference(self, digits: int) -> tuple[Any, Any]:
        return log_determinant(self.A, digits)

    def exact_value(self) -> Any:
        sign, log = self.exact
        return sign * mp.exp(log)

    def read(self, output: Any) -> tuple[Array, Array]:
        is_pair = isinstance(output, np.ndarray) and output.shape == (2,)
        sign, log = super().read(tuple(output) if is_pair else output)
        return sign, np.array(_LOG_OF_ZERO) if log == -math.inf else log

    def checks(self, answer: tuple[Array, Array], claim: str) -> Iterator[Check]:
        sign, log = (part.item() for part in answer)
        is_zero = log == _LOG_OF_ZERO
        defect = math.inf if log.imag or is_zero != (sign == 0) else abs(abs(sign) - (not is_zero))
        yield Check.of("form", defect, self.rounding)
        with mp.workprec(BITS):
            size, moved, modulus = abs(self.value), self.movement(claim), _modulus(log)
            turned = 0 if is_zero else abs(mp.convert(sign) * size - self.value)
            # An error in the logarithm is a factor, which need not be near 1 in single precision.
            slack = THRESHOLD * self.log_rounding
            if modulus > size:
                stretch = (size + THRESHOLD * moved) * mp.expm1(slack)
            else:
                stretch = -size * mp.expm1(-slack)
            checks = (
                _check("sign", turned, 2 * moved),
                _check("logarithm", abs(modulus - size), moved + stretch / THRESHOLD),
            )
        yield from checks

    def digits(self, answer: tuple[Array, Array]) -> float:
        """Those of the sign or the logarithm, which is measured against 1 if it is less."""
        (sign, log), (exact_sign, exact_log) = (part.item() for part in answer), self.exact
        with mp.workprec(BITS):
            if exact_sign:
                of_log = abs(log - exact_log) / max(abs(exact_log), 1)
                error = float(max(abs(sign - exact_sign), of_log))
            else:
                error = self.relative_error(_modulus(log))
        return correct_digits(error, self.dtype)


def _modulus(log: complex) -> Any:
    return mp.mpf(0) if log == _LOG_OF_ZERO else mp.exp(log.real)


def _check(name: str, error: Any, allowed: Any) -> Check:
    """`Check.of` for numbers beyond the range of floats."""
    if not allowed:
        return Check(name, math.inf if error else 0.0)
    return Check(name, float(min(error / allowed, 1e300)))
