"""Block Lanczos beside ARPACK on 10⁴ unknowns. No time is shown for an answer that fails."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ._measure import Comparison, seconds, within

TITLE = "Block Lanczos"
NOTE = "The thick restart is not the paper's. Its own restart, with locking, is in the last row."

_SIDE, _PAIRS, _TOL = 100, 4, 1e-8
#: The stiffness along the second axis. Unequal axes keep the eigenvalues simple, as ARPACK needs.
_STIFFNESS = 1.3


def comparisons() -> Iterator[Comparison]:
    import scipy.sparse
    from scipy.sparse.linalg import eigsh

    import matassay
    from matassay.suites.sparse._stencils import on_grid

    norm = 4 + 4 * _STIFFNESS
    A = on_grid(_SIDE, norm / 2, [(-1, -1), (-_STIFFNESS, -_STIFFNESS)])
    shifted = (A - norm * scipy.sparse.eye_array(_SIDE**2)).tocsr()

    def bare(A: Any, k: int, *, tol: float) -> Any:
        return eigsh(A, k, which="SA", tol=tol, rng=0)

    def same_residual(A: Any, k: int, *, tol: float) -> Any:
        """ARPACK's test is tol·|λ|. The shift makes that tol·‖A‖, which is ours."""
        w, V = bare(shifted, k, tol=tol)
        return w + norm, V

    names = ("thick-restart", "locking")
    rivals = [matassay.get("extreme-eig", f"block-lanczos-{name}") for name in names]
    rivals += [bare, same_residual]
    for rival in rivals:
        matassay.assert_accurate("extreme-eig", rival, A, _PAIRS, tol=_TOL)
    calls = (partial(rival, A, _PAIRS, tol=_TOL) for rival in rivals)
    thick, locking, peer, shifted_peer = seconds(*calls, warm_up=False)

    what = "`block-lanczos-{}`, 4 pairs of a 100² grid, tol 1e-8, against `eigsh`".format
    yield within(what(names[0]), thick, peer)
    yield within(f"{what(names[0])} shifted to stop at the same residual", thick, shifted_peer)
    yield Comparison(what(names[1]), within("", locking, peer).measured)
