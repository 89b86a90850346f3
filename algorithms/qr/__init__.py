"""The QR factorization, and what is read from it."""

from ._covariance import qr_covariance
from ._determinant import qr_log_determinant, qr_slogdet
from ._givens import givens_qr
from ._gram_schmidt import mgs_qr
from ._householder import householder_qr
from ._pivoted import pivoted_qr
from ._waugh_dwyer import waugh_dwyer_covariance

__all__ = [
    "givens_qr",
    "householder_qr",
    "mgs_qr",
    "pivoted_qr",
    "qr_covariance",
    "qr_log_determinant",
    "qr_slogdet",
    "waugh_dwyer_covariance",
]
