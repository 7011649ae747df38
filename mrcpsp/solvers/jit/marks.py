"""Marks the functions to compile, without importing numba."""

from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, NamedTuple, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])

MARKED: dict[Callable[..., Any], str] = {}
COMPILED: dict[Callable[..., Any], Callable[..., Any]] = {}


class Source(NamedTuple):
    text: bytes
    modified: float


@cache
def source_of(file: str) -> Source:
    """As it was when its first kernel was marked: an upgrade can replace the file under a running program."""
    return Source(Path(file).read_bytes(), Path(file).stat().st_mtime)


def _mark(function: Callable[..., Any], kind: str) -> None:
    MARKED[function] = kind
    source_of(function.__code__.co_filename)


def inline(function: F) -> F:
    """A small step, compiled into the body of each caller."""
    _mark(function, "inline")
    return function


def kernel(function: F) -> F:
    """A step that only other kernels call."""
    _mark(function, "kernel")
    return function


def entry(function: Callable[P, R]) -> Callable[P, R]:
    """A loop that ordinary code calls: compiled if that is loaded, and interpreted until then."""
    _mark(function, "entry")

    @wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        result: R = COMPILED.get(function, function)(*args, **kwargs)
        return result

    return call
