"""The singular value decomposition, and the problems that it solves."""

from ._damped import damped_svd_solve
from ._golub_kahan import golub_kahan_svd
from ._golub_reinsch import golub_reinsch_svd, golub_reinsch_values
from ._gram import gram_singular_values, gram_svd
from ._householder_bidiag import householder_bidiag
from ._lanczos_bidiag import lanczos_bidiag, lanczos_bidiag_plain
from ._minfit import minfit, minfit_lstsq
from ._null_space import qr_null_space, svd_null_space
from ._one_sided_jacobi import one_sided_jacobi
from ._paired_shift import paired_shift_qr
from ._pinv import svd_lstsq, svd_pinv
from ._sturm import sturm_bidiagonal, sturm_singular_values
from ._truncated import truncated_svd

__all__ = [
    "damped_svd_solve",
    "golub_kahan_svd",
    "golub_reinsch_svd",
    "golub_reinsch_values",
    "gram_singular_values",
    "gram_svd",
    "householder_bidiag",
    "lanczos_bidiag",
    "lanczos_bidiag_plain",
    "minfit",
    "minfit_lstsq",
    "one_sided_jacobi",
    "paired_shift_qr",
    "qr_null_space",
    "sturm_bidiagonal",
    "sturm_singular_values",
    "svd_lstsq",
    "svd_null_space",
    "svd_pinv",
    "truncated_svd",
]
