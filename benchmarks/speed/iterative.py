"""Conjugate gradients beside SciPy's, memory against size, and convection in a cube."""

from collections.abc import Iterator
from functools import partial
from time import perf_counter

from ._measure import Comparison, peak_bytes, seconds, speedup

TITLE = "Sparse iterations"
NOTE = "The rows on 32³ unknowns are convection–diffusion problems, with convection q."


def comparisons() -> Iterator[Comparison]:
    yield _conjugate_gradients()
    yield from _memory_growth()
    yield from _convection()


def _conjugate_gradients() -> Comparison:
    import numpy as np
    from scipy.sparse.linalg import cg

    from matassay.algorithms.iterative import pcg
    from matassay.suites.sparse._stencils import laplacian

    A = laplacian(512, 2)
    b = A @ np.random.default_rng(0).standard_normal(512**2)
    rivals = (partial(method, A, b, rtol=1e-8) for method in (pcg, cg))
    ours, peer = seconds(*rivals, rounds=3, warm_up=False)
    return speedup("`pcg`, 512² grid, rtol 1e-8, against SciPy's `cg`", ours, peer)


def _memory_growth() -> Iterator[Comparison]:
    import numpy as np

    import matassay
    from matassay.suites.sparse._stencils import laplacian

    for name in ("pcg", "cyclic-chebyshev", "cgw", "hss-sine-transform", "ihss"):
        method, peaks = matassay.get("sparse-solve", name), []
        # The shift keeps the iterations few.
        for side in (100, 316):
            A, b = laplacian(side, 2, 1.0), np.ones(side**2)
            peaks.append(peak_bytes(partial(method, A, b, rtol=1e-6)))
        growth = peaks[1] / peaks[0]
        what = f"`{name}`, peak memory from 100² to 316² unknowns"
        yield Comparison(what, f"{growth:.3g}× (to {peaks[1] / 1e6:.2g} MB)")


def _convection() -> Iterator[Comparison]:
    import numpy as np

    import matassay
    from matassay.suites.sparse._stencils import convection_diffusion

    for scheme in ("centred", "upwind"):
        for q in (1, 10, 100, 1000):
            A = convection_diffusion(32, scheme, [q / 66] * 3)
            b, cells = A @ np.ones(32**3), []
            for name in ("hss-sine-transform", "cgw", "scipy-gmres", "scipy-bicgstab"):
                method, start = matassay.get("sparse-solve", name), perf_counter()
                solution = method(A, b, rtol=1e-6)
                taken = perf_counter() - start
                residual = np.linalg.norm(b - A @ solution.x) / np.linalg.norm(b)
                missed = "" if residual <= 1e-6 else f", **residual {residual:.0e}**"
                cells.append(f"`{name}` {taken:.2g} s ({solution.iterations} steps{missed})")
            yield Comparison(f"32³, {scheme}, q = {q}, rtol 1e-6", "; ".join(cells))
