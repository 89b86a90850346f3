"""Symmetric tridiagonal eigenvalue problems."""
