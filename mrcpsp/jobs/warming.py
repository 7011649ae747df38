"""What a worker loads while it waits for its first job."""

from importlib import import_module

from mrcpsp import solvers


def warm_up() -> None:
    solvers.warm_up()
    import_module("mrcpsp.jobs.advice_task")
    import_module("mrcpsp.jobs.whatif_tasks")
