"""Run a function in a warm worker process, so that its crash, memory and CPU stay out of the dashboard.

def count(context: Context, limit: int) -> int:   # at the top level of an importable module
    context.send("an update")                     # also: context.stop.is_set(), context.workers
    return limit

job = start(count, 3)                             # then: job.updates, job.stop(), job.wait(), job.result
"""

from mrcpsp.jobs.context import Context
from mrcpsp.jobs.job import Job
from mrcpsp.jobs.pool import Pool
from mrcpsp.jobs.turns import MOMENT

_shared_pool = Pool(warm_up="mrcpsp.jobs.warming:warm_up")
start = _shared_pool.start
keep_warm = _shared_pool.keep_warm

__all__ = ["MOMENT", "Context", "Job", "Pool", "keep_warm", "start"]
