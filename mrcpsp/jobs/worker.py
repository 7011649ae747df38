"""A worker process: reads pickled orders on standard input, and answers on standard output.

It is not started by `multiprocessing`, which would import `__main__` again: under Streamlit that is the page.
"""

import os
import pickle
import pkgutil
import signal
import sys
import threading
import traceback
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

from mrcpsp.jobs.context import Context
from mrcpsp.model import ProjectError


class _Answers:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pipe = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)  # a library's own printing must not end up between the answers

    def send(self, kind: str, value: Any) -> None:
        message = pickle.dumps((kind, value))
        with self._lock:
            self._pipe.write(message)
            self._pipe.flush()


def _take_orders() -> IO[bytes]:
    """Standard input, moved to a descriptor of its own.

    On Windows, loading a numerical library inspects standard input, and that waits for ever behind a blocked read.
    """
    orders = os.fdopen(os.dup(0), "rb")
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return orders


def _listen(orders: IO[bytes], answers: _Answers, tasks: SimpleQueue[tuple[Context, bytes]]) -> None:
    """The pipe closes when the server ends, however it ends, and then so does this process."""
    context = None
    try:
        while True:
            kind, value = pickle.load(orders)
            if kind == "run":
                workers, call = value
                context = Context(workers, partial(answers.send, "update"), save=partial(answers.send, "save"))
                tasks.put((context, call))
            elif context is not None:
                context.stop.set()
    finally:
        os._exit(0)


def _run(context: Context, call: bytes, answers: _Answers) -> None:
    try:
        function, arguments = pickle.loads(call)
        answers.send("result", function(context, *arguments))
    except ProjectError as error:
        answers.send("error", str(error))
    except MemoryError:
        answers.send("error", "The calculation ran out of memory.")
    except Exception as error:
        traceback.print_exc()
        answers.send("error", f"The calculation failed ({type(error).__name__}: {error}).")


def main(warm_up: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, whose end closes the pipe
    answers = _Answers()
    tasks: SimpleQueue[tuple[Context, bytes]] = SimpleQueue()
    threading.Thread(target=_listen, args=(_take_orders(), answers, tasks), daemon=True).start()
    if warm_up:
        try:
            prepare = pkgutil.resolve_name(warm_up)
            if tasks.empty():  # a job that is already waiting loads only what it needs
                prepare()
        except Exception:  # the first job meets the same fault, and reports it
            traceback.print_exc()
    while True:
        _run(*tasks.get(), answers)


if __name__ == "__main__":
    main(sys.argv[1])
