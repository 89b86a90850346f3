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
