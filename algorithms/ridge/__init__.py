"""Ridge regression, and choosing its parameter, a subset or a rank from the data."""

from ._gcv_bidiagonal import gcv_bidiagonal
from ._gcv_subset import gcv_subset
from ._gcv_svd import gcv_svd
from ._gcv_truncated_svd import gcv_truncated_svd
from ._likelihood import ridge_mle
from ._press import press
from ._range_risk import range_risk
from ._ridge_svd import ridge_svd

__all__ = [
    "gcv_bidiagonal",
    "gcv_subset",
    "gcv_svd",
    "gcv_truncated_svd",
    "press",
    "range_risk",
    "ridge_mle",
    "ridge_svd",
]
