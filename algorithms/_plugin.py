"""The entry point: importing a method's module registers it."""

from importlib import import_module
from pkgutil import walk_packages

from matassay import algorithms

for module in walk_packages(algorithms.__path__, f"{algorithms.__name__}."):
    import_module(module.name)
