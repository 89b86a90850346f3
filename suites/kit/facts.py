"""What checks need to know about a dense matrix: its norm, condition, rank and properties."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
import scipy.linalg

from matassay.reference._common.rank import exact_rank, inverse_triangle, shows_full_rank

from .arithmetic import Array, exponent, is_large, scaled, unit_roundoff
from .estimates import eliminate, spectrum_ends, two_norm
from .operands import is_hermitian


class MatrixFacts:
    """Facts about a stored matrix, each computed when first asked for.

    The norm and the condition numbers of a large matrix are estimates from below.
    """

    def __init__(self, A: Array) -> None:
        self.A = A
        self.m, self.n = A.shape
        self.u = unit_roundoff(A.dtype)
        self.exponent = exponent(A)
        #: A·2^-exponent in double precision. Checks work on this, far from overflow.
        self.unit = scaled(A, -self.exponent)

    @cached_property
    def svd(self) -> tuple[Array, Array, Array]:
        """The thin SVD of `unit`, in double precision."""
        try:
            return np.linalg.svd(self.unit, full_matrices=False)
        except np.linalg.LinAlgError:
            return scipy.linalg.svd(self.unit, full_matrices=False, lapack_driver="gesvd")

    @cached_property
    def norm(self) -> float:
        """The 2-norm of `unit`."""
        return two_norm(self.unit) if is_large(self.A) else float(self.svd[1][0])

    @cached_property
    def rank(self) -> int:
        """The exact rank of the stored numbers."""
        if is_large(self.A) and self._from_triangle[0]:
            return min(self.m, self.n)
        return exact_rank(self.A)

    @cached_property
    def condition(self) -> float:
        """σ₁ over the least nonzero σ. Beyond 10¹⁵ or so, only a lower bound."""
        if self.rank == 0:
            return 1.0
        is_estimated = is_large(self.A) and self.rank == min(self.m, self.n)
        least = self._from_triangle[1] if is_estimated else float(self.svd[1][self.rank - 1])
        return self.norm / max(least, self.norm * 2.0**-60)

    @cached_property
    @np.errstate(all="ignore")
    def _from_triangle(self) -> tuple[bool, float]:
        """Whether a QR factorization shows the rank to be full, and the least singular value."""
        inverse = inverse_triangle(self.unit)
        return shows_full_rank(self.unit, inverse), 1 / two_norm(inverse)

    @cached_property
    def row_space(self) -> Array:
        """Orthonormal rows that span those of A."""
        if is_large(self.A) and self.rank == self.m:
            return scipy.linalg.qr(self.unit.T, mode="economic")[0].T
        return self.svd[2][: self.rank]

    @cached_property
    def columns_scaled(self) -> "MatrixFacts":
        """The facts of A with each nonzero column scaled to unit length."""
        columns = scaled(self.A, -np.frexp(abs(self.A).max(axis=0))[1])
        lengths = np.linalg.norm(columns, axis=0)
        facts = MatrixFacts(columns / np.where(lengths > 0, lengths, 1))
        # Rounding the quotients may change the exact rank, and with it the condition number.
        facts.rank = self.rank
        return facts

    @cached_property
    def diagonal_scaled_spectrum(self) -> Array | None:
        """The least and the greatest eigenvalue of Hermitian A scaled to a unit diagonal.

        None if it cannot be so scaled, or is found not to be positive definite.
        """
        diagonal = self.A.diagonal().real.astype(float)
        if not (is_hermitian(self.A) and (diagonal > 0).all()):
            return None
        with np.errstate(all="ignore"):
            K = self.A / np.sqrt(diagonal) / np.sqrt(diagonal)[:, None]
            if not np.isfinite(K).all():
                return None
            return spectrum_ends(K) if is_large(K) else np.linalg.eigvalsh(K)[[0, -1]]

    @property
    @np.errstate(all="ignore")
    def eliminated(self) -> Array:
        """L − I + U, from eliminating square `unit` in the given order. It may hold NaNs."""
        LU = self.unit.copy()
        eliminate(LU)
        return LU

    @cached_property
    @np.errstate(all="ignore")
    def pivots_and_growth(self) -> tuple[Array, float]:
        """The diagonal of `eliminated`, and ‖|L||U|‖/‖A‖ in the ∞-norm."""
        LU = self.eliminated
        sums = abs(np.triu(LU)).sum(axis=1)
        sums += abs(np.tril(LU, -1)) @ sums
        return LU.diagonal().copy(), sums.max() / abs(self.unit).sum(axis=1).max()

    def grows_at_most(self, factor: float) -> bool:
        """Whether `eliminated` has ‖|L||U|‖ ≤ factor·‖A‖ and no vanishing pivot."""
        pivots, growth = self.pivots_and_growth
        return bool(growth <= factor and pivots.all())

    @cached_property
    def tags(self) -> frozenset[str]:
        with np.errstate(all="ignore"):
            return frozenset(tag for tag, (_, holds) in _PROPERTIES.items() if holds(self))


def facts_of(A: Array) -> MatrixFacts:
    """Shared among the problems that are posed, one after another, on the same matrix."""
    return _facts_of(A.tobytes(), A.dtype.str, A.shape)


@lru_cache(maxsize=4)
def _facts_of(data: bytes, dtype: str, shape: tuple[int, ...]) -> MatrixFacts:
    return MatrixFacts(np.frombuffer(data, dtype).reshape(shape))


def _positive_definite(facts: MatrixFacts) -> bool:
    # By a margin that rounding cannot erase, so that Cholesky's method runs to completion.
    spectrum = facts.diagonal_scaled_spectrum
    return spectrum is not None and spectrum[0] > 2 * facts.n * facts.u


def _banded(lower: int, upper: int) -> Callable[[MatrixFacts], bool]:
    def holds(facts: MatrixFacts) -> bool:
        outside = np.tril(facts.A, -lower - 1).any() or np.triu(facts.A, upper + 1).any()
        return facts.m == facts.n and not outside

    return holds


def _diagonally_dominant(facts: MatrixFacts) -> bool:
    size = abs(facts.unit)
    return facts.m == facts.n and bool((2 * size.diagonal() > size.sum(axis=1)).all())


def _moderate_scale(facts: MatrixFacts) -> bool:
    # Squares of the norm, and their rounding errors, stay well inside the range.
    return abs(facts.exponent) <= np.finfo(facts.A.dtype).maxexp / 4


def _needs_no_pivoting(facts: MatrixFacts) -> bool:
    return facts.m == facts.n and facts.grows_at_most(5 * facts.n)


def _positive_pivots(facts: MatrixFacts) -> bool:
    """For a real matrix, whether the leading minors are positive."""
    return facts.m == facts.n and bool((facts.pivots_and_growth[0].real > 0).all())


def _triangular(facts: MatrixFacts) -> bool:
    return _banded(facts.n, 0)(facts) or _banded(0, facts.n)(facts)


def _sign_symmetric(facts: MatrixFacts) -> bool:
    real, imag = facts.A.real, facts.A.imag
    return is_hermitian(np.sign(real)) and np.array_equal(imag > 0, imag.T < 0)


def _jacobi_convergent(facts: MatrixFacts) -> bool:
    """Whether I − D⁻¹A halves every error within 1024 steps, without first growing 1000-fold."""
    if facts.m != facts.n:
        return False
    power = np.eye(facts.n) - facts.unit / facts.unit.diagonal()[:, None]
    # Single precision decides this as well, in half the time.
    power = power.astype("F" if power.dtype.kind == "c" else "f")
    for _ in range(10):
        if not 0.5 < abs(power).sum(axis=1).max() < 1000:
            break
        # Products of tinier entries would be subnormal, and slow.
        power[abs(power) < 1e-15] = 0
        power = power @ power
    return bool(abs(power).sum(axis=1).max() <= 0.5)


#: Each property, its opposite, and its test. docs/verdicts.md says what they mean.
_PROPERTIES: dict[str, tuple[str, Callable[[MatrixFacts], bool]]] = {
    "full-rank": ("rank-deficient", lambda f: f.rank == min(f.m, f.n)),
    "tall": ("underdetermined", lambda f: f.m >= f.n),
    "wide": ("overdetermined", lambda f: f.m <= f.n),
    "square": ("rectangular", lambda f: f.m == f.n),
    "real": ("complex", lambda f: f.A.dtype.kind != "c"),
    "symmetric": ("nonsymmetric", lambda f: is_hermitian(f.A)),
    "spd": ("not-spd", _positive_definite),
    "sign-symmetric": ("not-sign-symmetric", _sign_symmetric),
    "triangular": ("not-triangular", _triangular),
    "tridiagonal": ("not-tridiagonal", _banded(1, 1)),
    "bidiagonal": ("not-bidiagonal", _banded(0, 1)),
    "diagonally-dominant": ("not-diagonally-dominant", _diagonally_dominant),
    "well-conditioned": ("ill-conditioned", lambda f: f.condition <= 1 / math.sqrt(f.u) / 100),
    "moderate-scale": ("extreme-scale", _moderate_scale),
    "needs-no-pivoting": ("needs-pivoting", _needs_no_pivoting),
    "positive-pivots": ("nonpositive-pivot", _positive_pivots),
    "jacobi-convergent": ("not-jacobi-convergent", _jacobi_convergent),
}
MATRIX_PROPERTIES = {tag: opposite for tag, (opposite, _) in _PROPERTIES.items()}
