"""Inverses, and what is read from them."""
