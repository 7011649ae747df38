"""The server's end of one worker process."""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

Message = tuple[str, Any]
NICENESS = 5
_LOW_PRIORITY = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # only Windows has it


def _give_way_to_the_dashboard(pid: int) -> None:
    """Pages get the CPU first, and when memory runs out Linux ends the worker rather than the server.

    Done from outside, since the worker spends its first second loading libraries, and those start threads.
    """
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, pid, os.getpriority(os.PRIO_PROCESS, 0) + NICENESS)
        with suppress(OSError):
            Path(f"/proc/{pid}/oom_score_adj").write_text("1000")


class WorkerProcess:
    """Each pipe has a thread of its own, so a worker that hangs can block nobody."""

    def __init__(self, warm_up: str) -> None:
        search_path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mrcpsp.jobs.worker", warm_up],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": search_path},  # more would only spin
            creationflags=_LOW_PRIORITY,
        )
        _give_way_to_the_dashboard(self._process.pid)
        self._orders: SimpleQueue[Message | None] = SimpleQueue()
        self._answers: SimpleQueue[Message] = SimpleQueue()
        threading.Thread(target=self._write, args=(self._process.stdin,), daemon=True).start()
        threading.Thread(target=self._read, args=(self._process.stdout,), daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, kind: str, value: Any = None) -> None:
        self._orders.put((kind, value))

    def receive(self, timeout: float) -> Message:
        """The worker's next message; "ended" once the process is gone; "quiet" after the timeout."""
        try:
            return self._answers.get(timeout=timeout)
        except Empty:
            return "quiet", None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def _write(self, pipe: IO[bytes]) -> None:
        with suppress(OSError), pipe:
            while order := self._orders.get():
                pickle.dump(order, pipe)
                pipe.flush()

    def _read(self, pipe: IO[bytes]) -> None:
        with suppress(Exception), pipe:  # a message that was cut short can fail to unpickle in any way
            while True:
                self._answers.put(pickle.load(pipe))
        self.kill()
        self._orders.put(None)
        self._answers.put(("ended", self._process.returncode))
