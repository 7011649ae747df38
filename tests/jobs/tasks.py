"""Functions for the workers to run. They are here because a worker must be able to import them."""

import os
import time
from decimal import Decimal

from mrcpsp.model import Progress, ProjectError
from tests.charts.plans import planned


def count(context, limit):
    print("a library's chatter on standard output")
    for number in range(limit):
        context.send(number)
    return os.getpid()


def wait_for_stop(context):
    context.send((os.getpid(), context.workers))
    context.stop.wait(60)
    return "best so far" if context.stop.is_set() else "never stopped"


def ignore_stop(context):
    context.send("started")
    time.sleep(60)


def fail(context, how):
    context.send("before the fault")
    if how == "crash":
        os._exit(9)
    raise {"memory": MemoryError(), "input": ProjectError.at("crane", "is odd"), "bug": KeyError("x")}[how]


def endless_solve(context, project, method, time_limit, repeatable, start_from):
    """Finds a poor plan for `site()` and, only once it is stopped, a better one."""
    poor = planned(project, [0, 4, 9], lower_bound=Decimal(1000))
    context.send(Progress(0, poor.total_cost, poor.lower_bound))
    context.save(poor.schedule)
    context.stop.wait(60)
    return planned(project, [0, 3, 8], poor.lower_bound)


def crashing_solve(context, project, method, time_limit, repeatable, start_from):
    context.save(planned(project, [0, 4, 9]).schedule)
    os._exit(9)


def read_standard_input(context):
    """As a library does that is being loaded on Windows."""
    return os.read(0, 1)
