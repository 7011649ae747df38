"""Exit codes, and work that Ctrl-C stops without losing its result."""

import signal
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Event, Thread
from typing import TypeVar

import click

T = TypeVar("T")
NO_SCHEDULE = 1
BAD_INPUT = 2
INTERRUPTED = 130


def until_interrupted(work: Callable[[], T], stop: Event) -> T:
    """The first Ctrl-C sets `stop` and waits for the best that `work` has. The second gives up."""
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()
        click.echo("Stopping, with the best found so far. Ctrl-C again quits at once.", err=True)

    usual_handler = signal.signal(signal.SIGINT, interrupt)
    try:
        # In a thread, because Python sees no signal while its main thread is inside a solver's library.
        Thread(target=run, daemon=True).start()
        while not outcome.done():
            wait([outcome], timeout=0.2)  # Windows cannot interrupt a wait with no timeout
    finally:
        signal.signal(signal.SIGINT, usual_handler)
    return outcome.result()
