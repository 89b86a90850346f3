"""The task `expm`: the exponential of a square matrix."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

import matassay
from matassay import Check
from matassay._core.errors import Unconfirmed
from matassay._core.verdicts import THRESHOLD
from matassay.reference.functions.expm import expm

from ..kit.arithmetic import Array, exponent, norm, scaled, unit_roundoff
from ..kit.dense import DenseTask
from ..kit.operands import is_hermitian
from ._exponential import Exponential, abscissa_in_bits

#: The condition number is at least ‖A‖/√n, so an entry of 2 to this power leaves no digit.
_HOPELESS = 52


@matassay.task("expm")
class Expm(DenseTask):
    """``f(A) -> X``: the exponential of square A.

    Norms are Frobenius. With X* the reference, L the Fréchet derivative of the exponential at A,
    κ = ‖L‖‖A‖/‖X*‖ and τ = (n + 4)·u:

    forward error
        ‖X − X*‖ over (1 + κ)·τ·‖X*‖ + ω, where ω, the least normal number, lets entries
        underflow. That is the error of a backward stable method. ‖L‖ comes from its Kronecker
        form up to order 7, and from three power steps beyond. Where X* is too costly, two
        differently scaled series in double precision stand for it, if they agree.

    For triangular A the claim ``relative`` takes κ for relative changes of each entry, which
    leave the zeros alone. Halving A more often than its powers need breaks that claim, and not
    ``stable`` (Al-Mohy and Higham, 2009).

    An input has a ``small-norm`` if ‖A‖₁ ≤ 1, and a ``modest-norm`` if ‖A‖₁ ≤ 2¹⁸.
    """

    claims = ("stable", "relative")
    properties: ClassVar = {
        "real": "complex",
        "symmetric": "nonsymmetric",
        "triangular": "not-triangular",
        "large-norm": "small-norm",
        "huge-norm": "modest-norm",
    }
    axes = ("nn",)
    returns: ClassVar = {"X": "nn"}
    benchmark_families = ("growth-rates",)
    _takes_empty = True
    reference_version = 1
    explanations: ClassVar = {
        "forward error": "X is further from the true exponential than the condition number allows"
    }
    _mistakes: ClassVar = {"it returns the transpose of the exponential": np.transpose}

    def __init__(self, A: Any) -> None:
        self.accept(A=A)

    def tags(self) -> Iterable[str]:
        with np.errstate(over="ignore"):
            size = abs(scaled(self.A, 0)).sum(axis=0).max()
        holds = {
            "real": self.dtype.kind != "c",
            "symmetric": is_hermitian(self.A),
            "triangular": self._is_triangular,
            "large-norm": size > 1,
            "huge-norm": size > 2**18,
        }
        return [tag for tag in holds if holds[tag]]

    @cached_property
    @np.errstate(all="ignore")
    def condition(self) -> float:
        if self._is_hopeless:
            return math.inf
        return self._estimate.sensitivity(1.0) * norm(self.A)

    @cached_property
    def rounding(self) -> float:
        return (len(self.A) + 4) * unit_roundoff(self.dtype)

    def reference(self, digits: int) -> Array:
        return expm(self.A, digits)

    def too_costly(self) -> bool:
        return len(self.A) > 100

    def checks(self, answer: Array, claim: str) -> Iterator[Check]:
        X, power = self._estimate.X, self._estimate.power
        given = scaled(answer, -power)
        allowed = self._amplification(claim) * self.rounding
        # An answer that underflows whole is measured in units of ω, since X*'s would overflow.
        least = np.finfo(self.dtype).minexp
        if math.log2(norm(X)) + power < least - 100:
            yield Check.of("forward error", norm(scaled(answer, -least)), 1.0)
            return
        if not self.too_costly():
            error = self.forward_error(answer)
        elif self._disagreement <= allowed:
            error = norm(given - X) / norm(X)
        else:
            raise Unconfirmed("the exponential cannot be confirmed in double precision")
        yield Check.of("forward error", error, allowed + 2 ** (least - power - math.log2(norm(X))))

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if not THRESHOLD * self.rounding * self._amplification(claim) < 1:
            return "the condition number leaves no digits to promise"
        # A sum of products may pass through a little more than its value.
        if not self._peak < np.finfo(self.dtype).maxexp - 2:
            return f"the exponential nears or passes the edge of the range of {self.dtype}"
        return None

    def caveat(self, answer: Any, claim: str) -> str | None:
        if claim == "relative" and not self._is_triangular:
            return "judged as stable, since A is not triangular"
        return None

    def _diagnose(self, answer: Any, claim: str) -> Iterable[str]:
        if np.allclose(answer, np.exp(self.A), rtol=1e-5, atol=0) and len(self.A) > 1:
            yield "it returns the exponential of each entry, and not of the matrix"

    def _amplification(self, claim: str) -> float:
        is_relative = claim == "relative" and self._is_triangular and not self.too_costly()
        return 1 + (self._entrywise_condition if is_relative else self.condition)

    @cached_property
    @np.errstate(all="ignore")
    def _entrywise_condition(self) -> float:
        if self._is_hopeless:
            return math.inf
        # Each entry may change by τ at once, so ‖E‖ reaches n.
        entrywise = self._estimate.sensitivity(abs(scaled(self.A, 0))) * len(self.A)
        return min(entrywise, self.condition)

    @cached_property
    def _is_triangular(self) -> bool:
        return not (np.tril(self.A, -1).any() and np.triu(self.A, 1).any())

    @cached_property
    def _is_hopeless(self) -> bool:
        return exponent(self.A) > _HOPELESS

    @cached_property
    @np.errstate(all="ignore")
    def _estimate(self) -> Exponential:
        return Exponential(self.A, abscissa_in_bits(self.A))

    @cached_property
    @np.errstate(all="ignore")
    def _peak(self) -> float:
        return self._estimate.peak()

    @cached_property
    def _disagreement(self) -> float:
        """Between `_estimate` and one that shares none of its rounding errors."""
        first = self._estimate
        second = Exponential(self.A.T, first.power + 1, extra_halvings=1)
        return norm(2 * second.X.T - first.X) / norm(first.X)
