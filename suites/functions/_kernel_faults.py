"""What a wrong product shows about the kernel: models of faults, tried on its worst entries."""

from collections.abc import Iterator

import numpy as np

from ..kit.arithmetic import Array
from ._products import Arithmetic, Product, rounded

#: The models are tried on this many rows and columns.
_FEW = 4
_TILES = (512, 256, 128, 64, 32, 16, 8)
_FORMATS = {8: "bfloat16", 11: "float16", 24: "float32"}
_OPERANDS = {**_FORMATS, 11: "TF32"}


def faults_in(C: Array, product: Product, arithmetic: Arithmetic, limit: float) -> Iterator[str]:
    allowed, computed = product.allowed(arithmetic), product.in_units(C)
    ratios = np.nan_to_num(abs(product.error(C)) / allowed, nan=np.inf)
    is_wrong = ratios >= limit
    if not C.any():
        yield "the answer is all zeros"
    elif place := _place(
        np.logical_or(*np.hsplit(is_wrong, 2)) if product.is_complex else is_wrong
    ):
        yield place
    elif np.isfinite(ratios).all():
        rows, columns = (np.argsort(ratios.max(axis=k))[-_FEW:] for k in (1, 0))
        block = np.ix_(rows, columns)
        # A model must leave no more than rounding, or else very little of the error.
        worst = ratios[block].max()
        enough = max(min(limit, worst / 2), worst / 50)
        for text, model in _models(product, rows, columns, arithmetic):
            if (abs(computed[block] - model) / allowed[block]).max() < enough:
                yield text
                break


def _place(is_wrong: Array) -> str:
    for name, lines in (("rows", is_wrong), ("columns", is_wrong.T)):
        start = int(lines.any(axis=1).argmax()) // 8 * 8
        rest = lines[start:]
        # Scattered failures can also spare the first few lines.
        if start and rest.mean() > 0.4 and rest.size > 2:
            return f"it is wrong only in the last {name}, past {start}"
    return ""


def _models(
    product: Product, rows: Array, columns: Array, arithmetic: Arithmetic
) -> Iterator[tuple[str, Array]]:
    A, B = product.left[rows], product.right[:, columns]
    k = len(B)
    if product.is_complex:
        k //= 2
        signs, sides = np.repeat([1, -1], k), np.where(columns < product.right.shape[1] // 2, 1, -1)
        yield "A is conjugated", A * signs @ B
        yield "B is conjugated", A @ (B * np.outer(signs, sides))
    for kept in sorted({k // tile * tile for tile in (*_TILES, 4, 2)} - {0, k} | {k - 1} - {0}):
        text = "the last terms of each sum are lost, as when the inner length leaves a ragged tile"
        yield text, A * (np.arange(len(B)) % k < kept) @ B
    for bits in range(2, min(arithmetic.operand_bits, 25)):
        name = f", as in {_OPERANDS[bits]}" if bits in _OPERANDS else ""
        for way in (np.rint, np.trunc):
            short_A, short_B = rounded(A, bits, way), rounded(B, bits, way)
            for model in (short_A @ short_B, short_A @ B, A @ short_B):
                yield f"operands are rounded to {bits} bits{name}", model
    for bits, name in _FORMATS.items():
        if bits < arithmetic.storage.bits:
            yield f"the answer is rounded to {name}", rounded(A @ B, bits)
    formats = [bits for bits in _FORMATS if bits < arithmetic.sums.bits]
    # The kernel's own type is the likeliest.
    formats.sort(key=lambda bits: bits != arithmetic.storage.bits)
    terms = A.T[:, :, None] * B[:, None, :]
    for bits in formats:
        yield f"each product is rounded to {_FORMATS[bits]}", rounded(terms, bits).sum(axis=0)
    for tile in (*(-(-k // parts) for parts in (2, 4, 8)), *_TILES, 1):
        parts = np.add.reduceat(terms, np.arange(0, len(terms), tile))
        for bits in formats:
            text, short = f"sums are kept in {_FORMATS[bits]}", rounded(parts, bits)
            yield text, short.sum(axis=0)
            for model in _accumulated(np.stack([parts, short], axis=1), bits):
                yield text, model


def _accumulated(parts: Array, bits: int) -> Array:
    total = np.zeros(parts.shape[1:])
    for part in parts:
        total = rounded(total + part, bits)
    return total
