"""Products, and functions of a matrix: the determinant, the exponential and norms."""
