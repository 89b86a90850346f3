"""Triangular factorizations."""
