"""Imports that wait until they are needed, so that a command loads only the code that it runs."""

from collections.abc import Callable, Mapping
from importlib import import_module
from pkgutil import resolve_name
from typing import Any


def lazy_function(name: str) -> Callable[..., Any]:
    """The function that "module:function" names, imported at its first call."""
    return lambda *arguments: resolve_name(name)(*arguments)


def lazy_names(package: str, names_by_module: Mapping[str, str]) -> Callable[[str], object]:
    """A package's `__getattr__`. Each of its modules is given with the names that it offers, between spaces."""
    homes = {name: module for module, names in names_by_module.items() for name in names.split()}

    def look_up(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{homes[name]}"), name)

    return look_up
