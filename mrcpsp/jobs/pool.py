"""Hands jobs to warm workers as their turn comes, and stops the jobs that nobody waits for."""

import math
import pickle
import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, TypeVar

from mrcpsp.jobs.job import Job
from mrcpsp.jobs.process import WorkerProcess
from mrcpsp.jobs.turns import Turns
from mrcpsp.solvers import Settings

T = TypeVar("T")
TICK_SECONDS, WAITING_TICK_SECONDS = 0.05, 0.5
MAX_IDLE_WORKERS = 2
CRASHED = "The calculation ended unexpectedly, perhaps because it ran out of memory."


def _record(job: Job[Any], kind: str, value: Any) -> bool:
    """Whether that message was the job's last."""
    match kind:
        case "update":
            job.updates.append(value)
        case "save":
            job.saved = value
        case "result":
            job.result = value
        case "error":
            job.error = value
        case "ended" if not job.stopped:
            job.error = CRASHED
    return kind in ("result", "error", "ended")


class Pool:
    def __init__(
        self,
        warm_up: str = "",
        cores: int | None = None,
        seconds_to_stop: float = 5.0,
        seconds_unwanted: float = 5.0,
    ) -> None:
        """`warm_up` names a function, as "module:name", that each worker calls while it waits for its first job."""
        self._warm_up = warm_up
        self._turns = Turns(cores or Settings().cores)
        self._seconds_to_stop = seconds_to_stop
        self._seconds_unwanted = seconds_unwanted
        self._lock = threading.Lock()
        self._idle: list[WorkerProcess] = []

    def start(
        self,
        function: Callable[..., T],
        *arguments: Any,
        wanted: Callable[[], bool] = lambda: True,
        owner: Hashable = None,
        seconds: float = math.inf,
    ) -> Job[T]:
        """Call `function(context, *arguments)` in a worker. The job stops once `wanted` has stayed false a while.

        Its `owner`, and the `seconds` that it is expected to take, decide whether it may run out of turn.
        """
        job: Job[T] = Job(wanted, owner, seconds)
        call = pickle.dumps((function, arguments))
        with self._lock:
            self._turns.join(job)
        threading.Thread(target=self._see_through, args=(job, call), daemon=True).start()
        return job

    def keep_warm(self) -> None:
        """Have a worker ready for the next job."""
        with self._lock, suppress(OSError):  # if none can start, the next job says so
            self._idle = [worker for worker in self._idle if worker.alive] or [WorkerProcess(self._warm_up)]

    def close(self) -> None:
        """End the idle workers. They also end by themselves when this process does."""
        with self._lock:
            while self._idle:
                self._idle.pop().kill()

    def _see_through(self, job: Job[Any], call: bytes) -> None:
        stop_if_abandoned = self._abandonment_check(job)
        try:
            while not job.wait_for_turn(WAITING_TICK_SECONDS):
                stop_if_abandoned()
                with self._lock:
                    self._turns.review()  # the rules also depend on how long the others have run
            if not job.queued:
                self._run(job, call, stop_if_abandoned)
        except OSError as error:
            job.error = f"The calculation could not start ({error})."
        finally:
            with self._lock:
                self._turns.leave(job)
            job.mark_done()

    def _abandonment_check(self, job: Job[Any]) -> Callable[[], None]:
        last_wanted = time.monotonic()

        def check() -> None:
            nonlocal last_wanted
            if job.wanted():
                last_wanted = time.monotonic()
            elif time.monotonic() - last_wanted >= self._seconds_unwanted:
                job.stop()

        return check

    def _run(self, job: Job[Any], call: bytes, stop_if_abandoned: Callable[[], None]) -> None:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            worker = self._idle.pop() if self._idle else WorkerProcess(self._warm_up)
            share = self._turns.share()
        try:
            worker.send("run", (share, call))
            self._relay(job, worker, stop_if_abandoned)
        finally:
            self._release(job, worker)

    def _relay(self, job: Job[Any], worker: WorkerProcess, stop_if_abandoned: Callable[[], None]) -> None:
        kill_at = None
        while True:
            stop_if_abandoned()
            if job.stopped and kill_at is None:
                worker.send("stop")
                kill_at = time.monotonic() + self._seconds_to_stop
            elif kill_at is not None and time.monotonic() > kill_at:
                worker.kill()
            kind, value = worker.receive(TICK_SECONDS)
            if _record(job, kind, value):
                return

    def _release(self, job: Job[Any], worker: WorkerProcess) -> None:
        with self._lock:
            if worker.alive and job.error is None:  # a failed job may have left threads or memory behind
                self._idle.append(worker)
            else:
                worker.kill()
            while len(self._idle) > MAX_IDLE_WORKERS:
                self._idle.pop(0).kill()
