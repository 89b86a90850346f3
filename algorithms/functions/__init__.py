"""Functions of a matrix or a vector."""

from ._norm import rescaled_norm

__all__ = ["rescaled_norm"]
