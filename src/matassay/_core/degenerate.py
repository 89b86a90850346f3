"""Inputs that no task takes, but that every function can be handed: empty ones, and NaN."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from .errors import InputError
from .layouts import is_half
from .task import Task
from .verdicts import Check


class Degenerate(Task):
    """It has no reference and no digits, and any exception is a refusal."""

    def reference(self, digits: int) -> None:
        return None

    def digits(self, answer: Any) -> float:
        raise InputError("there is no answer to compare with")


class Empty(Degenerate):
    """Each part of the answer must be zero, or as declared, in its first shape; else a basis."""

    explanations = {"empty": "the answer to an empty input is unset or wrong"}  # noqa: RUF012

    def __init__(self, task: type[Task], *args: Any) -> None:
        arrays = [np.asarray(arg) for arg in args]
        arrays = [a.astype("f") if is_half(a) else a for a in arrays]
        super().__init__(*(a if a.dtype.kind in "fc" else a.astype(float) for a in arrays))
        self._shapes, self._values = task._answer_shapes(args), task._empty_answer
        lengths: dict[str, int] = {}
        for letters, array in zip(task.axes, args, strict=True):
            shape = np.shape(array)
            fits = [lengths.setdefault(c, n) == n for c, n in zip(letters, shape, strict=False)]
            if len(letters) != len(shape) or not all(fits):
                raise InputError(f"the shapes of the empty input do not fit {task.name}")

    def read(self, output: Any) -> tuple[Any, ...]:
        is_record = isinstance(output, tuple) or (
            len(self._shapes) > 1 and isinstance(output, list)
        )
        parts = [np.asarray(part) for part in (output if is_record else [output])]
        parts = [part.astype("f") if is_half(part) else part for part in parts]
        if len(self._shapes) == 1:
            # It may lead a record.
            parts = parts[:1]
        if not parts or any(part.dtype.kind not in "biufc" for part in parts):
            raise ValueError(f"the answer is {type(output).__name__}, not an array of numbers")
        for (name, shapes), part in self._named(parts):
            # An empty list of vectors has no second axis to get right.
            if part.shape not in shapes and (part.shape != (0,) or 0 not in shapes[0]):
                raise ValueError(f"{name} has shape {part.shape}, not {shapes[-1]}")
        return tuple(parts)

    def checks(self, answer: Any, claim: str) -> Iterator[Check]:
        right = [
            (part == self._values.get(name, 0)).all()
            if part.shape == shapes[0]
            else _is_basis(part)
            for (name, shapes), part in self._named(answer)
        ]
        # A task may take an answer with a part left out or added.
        right = right or list(map(_is_basis, answer))
        yield Check("empty", 0.0 if all(right) else math.inf)

    def _named(self, parts: Any) -> list[Any]:
        fits = len(parts) == len(self._shapes)
        return list(zip(self._shapes.items(), parts, strict=True)) if fits else []

    def excuse(self, outcome: Any, claim: str) -> str | None:
        return "refused an empty input" if isinstance(outcome, Exception) else None

    def tags(self) -> Iterable[str]:
        m, n = (np.shape(self.args[0]) * 2)[:2]
        holds = {"tall": m >= n, "wide": m <= n, "square": m == n, "real": self.dtype.kind != "c"}
        return ["moderate-scale", "well-conditioned", *(tag for tag in holds if holds[tag])]


def _is_basis(Q: Any) -> bool:
    """Orthonormal columns, or a permutation that stands for such."""
    if Q.ndim == 1 and Q.dtype.kind in "iu":
        return sorted(Q) == list(range(len(Q)))
    return not Q.size or (
        Q.ndim == 2 and np.allclose(Q.conj().T @ Q, np.eye(Q.shape[1]), atol=1e-5)
    )


class NonFinite(Degenerate):
    """`problem`, with a NaN or an infinity in one entry. The function must not hide it."""

    explanations = {  # noqa: RUF012
        "propagation": "the input holds a NaN or an infinity, yet the answer is finite, as if all "
        "were well"
    }

    def __init__(self, problem: Task, value: float) -> None:
        super().__init__(*problem.args, **problem.options)
        self._stored = problem._stored
        self._problem, self._is_nan = problem, math.isnan(value)

    def read(self, output: Any) -> Any:
        """Its shape may depend on the values, so one that shows a NaN need not fit."""
        try:
            return self._problem.read(output)
        except ValueError:
            for part in output if isinstance(output, tuple | list) else [output]:
                with suppress(TypeError, ValueError):
                    if not np.isfinite(np.asarray(part, complex)).all():
                        return np.array(np.nan)
            raise

    def checks(self, answer: Any, claim: str) -> Iterator[Check]:
        yield Check("propagation", math.inf)

    def excuse(self, outcome: Any, claim: str) -> str | None:
        if not (self._is_nan or self._problem._grows_with_input):
            return "a finite answer may be the limit as an entry grows"
        return self._problem.excuse(outcome, claim)

    def tags(self) -> Iterable[str]:
        return self._problem.tags()

    @property
    def size(self) -> int:
        return self._problem.size
