"""The base class of tasks on a dense matrix."""

import inspect
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from matassay import InputError, Task
from matassay._core.registry import is_built_in
from matassay._core.verdicts import THRESHOLD

from .arithmetic import Array, Exact, correct_digits, unit_roundoff
from .drawing import gaussian
from .facts import MATRIX_PROPERTIES, MatrixFacts, facts_of
from .operands import answer_array, answer_parts, hermitian, operands


class DenseTask(Task):
    """A task whose first argument is a dense matrix `A`.

    From `axes` and `returns` it validates the input and the answer, poses cases on the matrix
    families, and counts digits. It knows A's properties and condition, and the unit τ.
    """

    properties = MATRIX_PROPERTIES
    benchmark_families: ClassVar[tuple[str, ...]] = (
        "gaussian",
        "symmetric-gaussian",
        "convection-diffusion",
    )
    #: The parts of the answer, each with a letter for each axis; ``"mk|mm"`` allows either shape.
    #: The letters are those of `axes`. Where it lacks them, A is m × n, and k is the lesser.
    returns: ClassVar[Mapping[str, str]] = {}
    A: Array

    def accept(self, **given: Any) -> list[Array]:
        """In place of ``super().__init__``: the arguments as finite arrays that fit `axes`."""
        arrays = operands(**given)
        seen: dict[str, tuple[int, str]] = {}
        for name, array, letters in zip(given, arrays, self.axes, strict=True):
            if array.ndim != len(letters):
                kind = {1: "a vector", 2: "a matrix"}.get(
                    len(letters), f"{len(letters)}-dimensional"
                )
                raise InputError(f"{name} must be {kind}, but has shape {array.shape}")
            for letter, length in zip(letters, array.shape, strict=True):
                expected, source = seen.setdefault(letter, (length, name))
                if length != expected:
                    fault = (
                        "be square" if source == name else f"match {source}, which has {expected}"
                    )
                    raise InputError(f"{name} must {fault}, but has shape {array.shape}")
        self.A = arrays[0]
        Task.__init__(self, *arrays)
        return arrays

    @classmethod
    def from_matrix(cls, A: Array, rng: np.random.Generator) -> Mapping[str, tuple[Any, ...]]:
        """A, with random arrays for the other `axes`. A length that A does not fix is 3."""
        if not (cls.axes and cls._takes_matrices()):
            return {}
        lengths = dict(zip(cls.axes[0], A.shape, strict=False))
        shapes = ([lengths.get(letter, 3) for letter in letters] for letters in cls.axes[1:])
        others = (gaussian(rng, A.dtype, *shape).astype(A.dtype) for shape in shapes)
        return {"": cls(A, *others).args}

    @classmethod
    def _takes_matrices(cls) -> bool:
        inherited = inspect.getattr_static(cls, "from_matrix") is vars(DenseTask)["from_matrix"]
        # Ours have families of their own.
        return not inherited or bool(cls.axes and not is_built_in(cls.__module__))

    def read(self, output: Any) -> Any:
        """An array for each part of `returns`: alone, or in a tuple if there are several."""
        if not self.returns:
            raise TypeError(f"the task {self.name} must define `returns` or `read`")
        shapes = self._answer_shapes([self.A, *self.args[1:]])
        parts = answer_parts(output, *shapes) if len(shapes) > 1 else (output,)
        arrays = tuple(
            answer_array(name, part, *shapes[name])
            for name, part in zip(shapes, parts, strict=True)
        )
        return arrays if len(arrays) > 1 else arrays[0]

    @classmethod
    def _answer_shapes(cls, args: Sequence[Any]) -> dict[str, list[tuple[int, ...]]]:
        shape = np.shape(args[0])
        lengths = {"m": shape[0], "n": shape[-1], "k": min(shape)}
        for letters, array in zip(cls.axes, args, strict=False):
            lengths.update(zip(letters, np.shape(array), strict=False))
        return {
            name: [tuple(lengths[c] for c in letters) for letters in shapes.split("|")]
            for name, shapes in cls.returns.items()
        }

    def forward_error(self, answer: Any) -> float:
        """‖answer − exact‖/‖exact‖; of the worst part, if there are several."""
        parts = answer if isinstance(answer, tuple) else (answer,)
        pairs = zip(self._exact_parts, parts, strict=True)
        return float(np.max([exact.normwise_error(part) for exact, part in pairs]))

    def digits(self, answer: Any) -> float:
        return correct_digits(self.forward_error(answer), self.dtype)

    @cached_property
    def _exact_parts(self) -> list[Exact]:
        true = self._true_answer
        parts = true if isinstance(true, tuple) else (true,)
        return [Exact(part) for part in parts]

    def _accept_hermitian(self, A: Any) -> None:
        """In place of ``super().__init__``, for a task whose one argument is Hermitian."""
        remarks: list[str] = []
        self.A = hermitian(operands(A=A)[0], remarks)
        super().__init__(self.A)
        self.remarks += remarks

    @cached_property
    def facts(self) -> MatrixFacts:
        return facts_of(self.A)

    def tags(self) -> Iterable[str]:
        return self.facts.tags

    @property
    def condition(self) -> float:
        return self.facts.condition

    @cached_property
    def exponents(self) -> list[int]:
        """The binary exponents of the norms that a computation must pass through."""
        return [self.facts.exponent]

    @cached_property
    def u(self) -> float:
        """The unit roundoff, or the coarser spacing of subnormal numbers where they matter."""
        info = np.finfo(self.dtype)
        spacing = 2.0 ** min(0, info.minexp - info.nmant - min(self.exponents))
        return unit_roundoff(self.dtype) + spacing

    @cached_property
    def rounding(self) -> float:
        """τ = (max(m, n) + 4)·u: the relative backward error of a stable method.

        The 4 is for errors that do not shrink with the order. The largest is the tolerance of
        LAPACK's bidiagonal QR iteration, which neglects entries of up to 99u.

        Along a very long side errors grow like its square root, so the short side plus 8 times
        that root takes its place. Not so if a singular value lies near the usual rank cutoff,
        which does grow with the long side.
        """
        short, long = sorted(self.A.shape)
        growth = short + 8 * math.sqrt(long)
        if growth >= long or 4 * long * self.u * self.facts.condition >= 1:
            growth = long
        return (growth + 4) * self.u

    def informative(self, amplification: float) -> bool:
        """Whether an error bound of τ·amplification still rules any answer out."""
        return THRESHOLD * self.rounding * amplification < 1

    def excuse(self, outcome: Any, claim: str) -> str | None:
        overflow = np.finfo(self.dtype).maxexp - max(self.A.shape).bit_length()
        if not self.informative(1) or max(self.exponents) >= overflow:
            return f"the problem lies at the edge of the range or the precision of {self.dtype}"
        if claim == "squared" and not self.informative(self.condition**2):
            return "the squared condition number leaves no digits to promise"
        if claim == "squared" and max(map(abs, self.exponents)) > overflow / 4:
            return "the squared norm nears the edge of the floating-point range"
        return super().excuse(outcome, claim)

    def _unrefinable(self, claim: str, amplification: float) -> str | None:
        """The caveat where ``refined`` promises no more than ``stable``."""
        if claim != "refined" or self.informative(amplification):
            return None
        return "judged as stable, since the problem is too ill-conditioned for refinement"

    def _numerically_singular(self) -> str | None:
        """The excuse for a refusal, where a matrix of lower rank lies within rounding."""
        if self.informative(self.condition):
            return None
        return "refused a matrix that is singular to working precision"
