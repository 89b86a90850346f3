"""Total least squares: fitting when the matrix is in error too."""

from ._frame import TotalFit
from ._mixed import tls_mixed
from ._secular import tls_secular
from ._shifted_normal import tls_shifted_normal
from ._svd import tls_svd
from ._weighted_svd import tls_weighted_svd
from ._weighted_tls import weighted_tls

__all__ = [
    "TotalFit",
    "tls_mixed",
    "tls_secular",
    "tls_shifted_normal",
    "tls_svd",
    "tls_weighted_svd",
    "weighted_tls",
]
