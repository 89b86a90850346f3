"""The entry point: importing a module of this package registers what it defines."""

from importlib import import_module
from pkgutil import walk_packages

from . import families, papers, tasks

for package in (tasks, families, papers):
    for module in walk_packages(package.__path__, f"{package.__name__}."):
        import_module(module.name)
