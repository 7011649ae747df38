"""Compiles the kernels with numba: once, in a process of its own, so that no answer waits for it."""

import contextlib
import hashlib
import os
import pickle
import platform
import subprocess
import sys
import tempfile
import threading
import time
import types
import warnings
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import filelock
import platformdirs

from mrcpsp.solvers.jit import unsigned
from mrcpsp.solvers.jit.marks import COMPILED, MARKED, source_of

_BUILD = "import sys; sys.path.insert(0, sys.argv[1]); from mrcpsp.solvers.precompile import main; main()"
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "fastmath": {"nnan", "nsz"}}
# Private to numba, so any release may refuse it. It turns off reference counting, which takes longer than the loops.
_PRIVATE_OPTIONS = {"_nrt": False}
_POLL_SECONDS = 0.02
_guard = threading.Lock()
_loaded = threading.Event()
_started: set[str] = set()


def code_stamps() -> list[object]:
    """What the compiled code depends on: every file with a kernel, and the numbers that those import."""
    namespaces = {function.__code__.co_filename: function.__globals__ for function in MARKED}
    stamps: list[object] = []
    for name, namespace in sorted({__file__: {}, unsigned.__file__: {}, **namespaces}.items()):
        source = source_of(name)
        numbers = [(key, value) for key, value in sorted(namespace.items()) if isinstance(value, int | float)]
        stamps.append((str(Path(name).resolve()), source.modified, len(source.text), numbers))
    return stamps


@cache
def cache_folder() -> Path:
    """A folder for this very code. Numba alone would not notice a change in a kernel that another file calls."""
    stamps = code_stamps()
    key = hashlib.sha256(repr((stamps, sys.version, version("numba"), platform.machine())).encode()).hexdigest()[:16]
    folder = Path(os.environ.get("MRCPSP_CACHE_DIR") or platformdirs.user_cache_dir("mrcpsp")) / key
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder if os.access(folder, os.W_OK) else Path(tempfile.mkdtemp(prefix="mrcpsp-"))


def is_loaded() -> bool:
    return _loaded.is_set()


def is_built() -> bool:
    return _signature_file().exists()


def request(wait: float | None = 0) -> bool:
    """Sets off what is still to do, compiling or loading, and waits so long for a load. True once loaded."""
    if not is_loaded():
        task = _load if is_built() else _start_build
        with _guard:
            if task.__name__ not in _started:
                _started.add(task.__name__)
                threading.Thread(target=task, name="mrcpsp-compiler", daemon=False).start()
        if task is _load:
            _loaded.wait(wait)
    return is_loaded()


def wait_until_loaded(gives_up: Callable[[], bool]) -> None:
    """Also through a compilation, whichever process does it."""
    builder = None
    while not is_loaded() and not gives_up():
        has_ended = builder is not None and builder.poll() is not None
        if is_built():
            builder = None  # if the code turns out to be damaged, it is built again
            request(wait=_POLL_SECONDS)
        elif has_ended:
            raise RuntimeError("the search code could not be compiled: `python -m mrcpsp.solvers.precompile` says why")
        else:
            builder = builder or _start_builder()
            time.sleep(_POLL_SECONDS)


def build(exercise: Callable[[], None], wait: bool) -> None:
    """Compiles in this process, for the argument types that `exercise` uses, unless another has done or does so."""
    with contextlib.suppress(filelock.Timeout), filelock.FileLock(cache_folder() / "lock", timeout=-1 if wait else 0):
        if is_built():
            return
        try:
            _compile(exercise, _OPTIONS | _PRIVATE_OPTIONS)
        except Exception as error:
            _compile(exercise, _OPTIONS)
            warnings.warn(f"numba refused {_PRIVATE_OPTIONS}, so the search will be slower: {error}", stacklevel=1)


def _compile(exercise: Callable[[], None], options: dict[str, Any]) -> None:
    dispatchers = _dispatchers(options)
    COMPILED.update(dispatchers)
    _loaded.set()
    exercise()
    signatures = {_full_name(function): dispatcher.signatures for function, dispatcher in dispatchers.items()}
    draft = cache_folder() / "draft"
    draft.write_bytes(pickle.dumps((options, signatures)))
    draft.replace(_signature_file())


def _full_name(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}"


def _signature_file() -> Path:
    return cache_folder() / "signatures"


def _start_build() -> None:
    _start_builder("--background")


def _start_builder(*options: str) -> "subprocess.Popen[bytes]":
    """The process outlives a short solve, so that the next one finds the code ready."""
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _BUILD, str(Path(__file__).resolve().parents[3]), *options],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"MRCPSP_CACHE_DIR": str(cache_folder().parent)},
        start_new_session=True,
    )


def _load() -> None:
    try:
        options, signatures = pickle.loads(_signature_file().read_bytes())
        for function, dispatcher in _dispatchers(options).items():
            for signature in signatures[_full_name(function)]:
                dispatcher.compile(signature)
            COMPILED[function] = dispatcher
    except Exception as error:
        _signature_file().unlink(missing_ok=True)
        for index in cache_folder().rglob("*.nbi"):
            index.unlink(missing_ok=True)
        with _guard:
            _started.clear()
        warnings.warn(f"the compiled code in {cache_folder()} is damaged and will be rebuilt: {error}", stacklevel=1)
    else:
        _loaded.set()


def _dispatchers(options: dict[str, Any]) -> dict[Callable[..., Any], Any]:
    """A numba twin of each entry. Twins call twins, so the plain functions stay as they are."""
    import numba

    namespaces = {function.__module__: function.__globals__ | {unsigned.CAST: numba.uintp} for function in MARKED}
    twins = {}
    users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        for function, kind in MARKED.items():
            code = unsigned.with_unsigned_indices(function.__code__)
            twin = types.FunctionType(code, namespaces[function.__module__], function.__name__)
            if kind == "entry":
                twins[function] = numba.njit(twin, cache=True, nogil=True, **options)
            else:
                twins[function] = numba.njit(twin, forceinline=kind == "inline", no_cpython_wrapper=True, **options)
    finally:
        numba.config.CACHE_DIR = users_folder
    for namespace in namespaces.values():
        functions = {name: value for name, value in namespace.items() if isinstance(value, types.FunctionType)}
        namespace.update({name: twins[value] for name, value in functions.items() if value in twins})
    return {function: twin for function, twin in twins.items() if MARKED[function] == "entry"}
