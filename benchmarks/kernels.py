"""Prints the table of docs/kernels.md: what each kind of test catches. It needs PyTorch.

python benchmarks/kernels.py
"""

import sys
from pathlib import Path


def main():
    import numpy as np
    import torch

    import matassay

    sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
    from zoo import kernels

    def operands(dtype, inner):
        parts = np.random.default_rng(0).standard_normal((2, 2, 128 * inner))
        A, B = parts[0] + 1j * parts[1] if "complex" in dtype else parts[0]
        return A.reshape(128, inner).astype(dtype), B.reshape(inner, 128).astype(dtype)

    def is_close(kernel, A, B, **tolerances):
        exact, kind = A.astype(complex) @ B.astype(complex), getattr(torch, A.dtype.name)
        answers = (kernel(A, B).astype(complex), exact)
        tensors = (torch.tensor(C if kind.is_complex else C.real).to(kind) for C in answers)
        try:
            torch.testing.assert_close(*tensors, **tolerances)
        except AssertionError:
            return False
        return True

    def marks(kernel, dtype):
        inputs = [operands(dtype, inner) for inner in (128, 4096)]
        passed = [
            all(is_close(kernel, *given) for given in inputs),
            all(is_close(kernel, *given, rtol=1e-2, atol=1e-2) for given in inputs),
            all(matassay.check("matmul", kernel, *given).verdict == "pass" for given in inputs),
            matassay.run("matmul", implementations=kernel, dtypes=dtype, timing=False).ok,
        ]
        return np.logical_not(passed)

    def row(label, found):
        print(f"| {label} | {len(found)} | " + " | ".join(map(str, np.sum(found, axis=0))) + " |")

    with np.errstate(all="ignore"):
        for label, types in {
            "bfloat16": ["bfloat16"],
            "float16": ["float16"],
            "single": ["float32", "complex64"],
            "double": ["float64", "complex128"],
        }.items():
            faulty = [pair for pair in kernels.FAULTY.values() if pair[1] in types]
            row(f"faulty, {label}", [marks(*pair) for pair in faulty])
        for dtype in ("bfloat16", "float32"):
            row(f"sound, {dtype}", [marks(kernel, dtype) for kernel in kernels.SOUND.values()])


# asv imports every module of this folder.
if __name__ == "__main__":
    main()
