"""The entry point. Importing a module of these packages registers its methods."""

PACKAGES = ("matassay.algorithms",)
