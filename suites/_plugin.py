"""The entry point. Importing a module of these packages registers what it defines."""

PACKAGES = ("matassay.suites.tasks", "matassay.suites.families", "matassay.suites.papers")
