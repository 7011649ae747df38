"""What a job's function is handed inside its worker process."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any


@dataclass(frozen=True)
class Context:
    workers: int  # this job's share of the cores
    send: Callable[[Any], None]  # adds to `Job.updates`; safe from any thread
    stop: Event = field(default_factory=Event)  # once set, return the best so far
    save: Callable[[Any], None] = lambda value: None  # replaces `Job.saved`: for what is too large to pile up
