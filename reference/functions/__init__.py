"""References for products and functions of a matrix."""
