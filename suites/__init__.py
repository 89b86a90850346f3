"""The built-in tasks and families. Internal: they are reached by name, through the registry."""

#: The topics in the order in which they are shown, each with its everyday tasks, which lead.
TOPICS = {
    "linear systems": ("solve", "inverse", "triangular-solve"),
    "least squares": ("lstsq",),
    "factorizations": ("cholesky", "lu", "qr"),
    "eigenvalues": ("eigh", "eigvalsh", "eig", "eigvals"),
    "svd": ("svd", "svdvals", "pinv"),
    "functions": ("matmul", "det", "slogdet", "expm", "norm"),
    "sparse": ("sparse-solve",),
}

#: The speed suite has a ladder on each of these that feeds a task.
HARD_FAMILIES = (
    "ill-conditioned",
    "hilbert",
    "convection-diffusion",
    "sparse-convection-diffusion",
)
DENSE_FAMILIES = (
    "gaussian",
    "symmetric-gaussian",
    "gaussian-factors",
    "gaussian-triangle",
    "unit-determinant",
)
#: The textbook count of operations for a dense m × n matrix with m ≥ n (Golub and Van Loan, 2013).
#: Every rival is credited with the same, whatever its method.
OPERATIONS = {
    "matmul": lambda m, n: 2 * n**3,
    "triangular-solve": lambda m, n: n**2,
    **dict.fromkeys(("solve", "lu", "det", "slogdet"), lambda m, n: 2 / 3 * n**3),
    "inverse": lambda m, n: 2 * n**3,
    "cholesky": lambda m, n: n**3 / 3,
    "lstsq": lambda m, n: 2 * m * n**2 - 2 / 3 * n**3,
    "qr": lambda m, n: 4 * m * n**2 - 4 / 3 * n**3,
    "eigvalsh": lambda m, n: 4 / 3 * n**3,
    "eigh": lambda m, n: 9 * n**3,
    "eigvals": lambda m, n: 10 * n**3,
    "eig": lambda m, n: 25 * n**3,
    "svdvals": lambda m, n: 4 * m * n**2 - 4 / 3 * n**3,
    **dict.fromkeys(("svd", "pinv"), lambda m, n: 14 * m * n**2 + 8 * n**3),
}
