"""Square linear systems."""

from ._cholesky_solve import cholesky_solve
from ._crout_lu import crout_lu

__all__ = ["cholesky_solve", "crout_lu"]
