"""Functions for the workers to run. They are here because a worker must be able to import them."""

import os
import time

from mrcpsp.model import ProjectError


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
