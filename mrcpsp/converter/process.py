"""Starts a conversion, and stops it at its caps."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from mrcpsp.converter.protocol import INPUT, OUTPUT, Exit, Task

MAX_SECONDS = 120
MAX_MEGABYTES = 1_024  # of Java's heap
_JAVA = "Java 11 or newer"
_EXTRA = "the mpxj extra (pip install mpxj JPype1)"


class NotInstalledError(Exception):
    """Its text says what to install."""


class TooLargeError(Exception):
    """Its text names the cap."""


class PasswordError(Exception):
    pass


class ConversionError(Exception):
    """Its text is the converter's last word."""


def missing() -> str:
    """What has to be installed first, or nothing. It starts no Java."""
    if not (find_spec("mpxj") and find_spec("jpype")):
        return f"{_EXTRA} and {_JAVA}"
    import jpype

    try:
        jpype.getDefaultJVMPath()
    except (ValueError, OSError, subprocess.SubprocessError):
        return f"{_JAVA} (set JAVA_HOME to its folder if it is there already)"
    return ""


def convert(task: Task, data: bytes) -> bytes:
    if needed := missing():
        raise NotInstalledError(needed)
    with TemporaryDirectory(prefix="mrcpsp-", ignore_cleanup_errors=True) as folder:
        Path(folder, INPUT).write_bytes(data)
        _run(task, folder)
        return Path(folder, OUTPUT).read_bytes()


def _run(task: Task, folder: str) -> None:
    command = [sys.executable, "-P", "-m", "mrcpsp.converter.worker", task, str(MAX_MEGABYTES), str(MAX_SECONDS)]
    paths = [str(Path(__file__).parents[2]), *(str(Path(path).resolve()) for path in sys.path)]
    try:
        ended = subprocess.run(
            command,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths), "SQLITE_TMPDIR": folder},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            timeout=MAX_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise TooLargeError(f"{MAX_SECONDS} seconds") from None
    last_word = ended.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
    if ended.returncode == Exit.OUT_OF_MEMORY:
        raise TooLargeError(f"{MAX_MEGABYTES:,} MB of memory")
    if ended.returncode == Exit.NO_JAVA:
        raise NotInstalledError(f"a full {_JAVA}, as the one found does not do ({last_word})")
    if ended.returncode == Exit.PASSWORD:
        raise PasswordError
    if ended.returncode:
        raise ConversionError(last_word or f"it stopped with code {ended.returncode}")
