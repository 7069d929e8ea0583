"""Find a package's modules, so that adding a function, command or methodology edits no list."""

import pkgutil
from importlib import import_module
from types import ModuleType


def module_names(package: str) -> list[str]:
    """The names of a package's modules, in order, without importing them."""
    return sorted(found.name for found in pkgutil.iter_modules(import_module(package).__path__))


def import_all(package: str) -> list[ModuleType]:
    """Every module of a package, in the order of their names."""
    return [import_module(f"{package}.{name}") for name in module_names(package)]
