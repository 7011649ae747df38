"""Starts the command's own process quickly. A program that imports mrcpsp is touched by none of this."""

import gc
import os
import sys
from importlib import import_module
from types import ModuleType

_ONLY_IN_ANNOTATIONS = ("Index", "Series")


def load_quickly(module: str) -> None:
    """Imports a command that solves."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's threads would spin on the cores, with nothing to do
    gc.disable()  # code that is loaded stays to the end, so searching it for garbage, now or later, finds none
    try:
        load_cp_sat_without_pandas()
        import_module(module)
    finally:
        gc.freeze()
        gc.enable()


def load_cp_sat_without_pandas() -> None:
    """OR-Tools imports pandas, which takes longer than a small solve, for methods that we never call.

    For that one import it gets a stand-in, which loads the real pandas if it is ever asked for more than the two class
    names in OR-Tools' annotations. Every other importer gets the real one.
    """
    if "pandas" in sys.modules:
        return
    stand_in = ModuleType("pandas")

    def withdraw() -> None:
        for name in _ONLY_IN_ANNOTATIONS:
            vars(stand_in).pop(name, None)
        if sys.modules.get("pandas") is stand_in:
            del sys.modules["pandas"]

    def from_pandas(name: str) -> object:
        withdraw()
        return getattr(import_module("pandas"), name)

    vars(stand_in).update({name: type(name, (), {}) for name in _ONLY_IN_ANNOTATIONS}, __getattr__=from_pandas)
    sys.modules["pandas"] = stand_in
    try:
        import_module("ortools.sat.python.cp_model")
    finally:
        withdraw()
