"""Gauss quadrature rules and their relatives, from three-term recurrences."""

from ._golub_welsch import golub_welsch

__all__ = ["golub_welsch"]
