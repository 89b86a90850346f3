"""The singular value decomposition."""

from ._golub_reinsch import golub_reinsch_svd
from ._gram import gram_svd

__all__ = ["golub_reinsch_svd", "gram_svd"]
