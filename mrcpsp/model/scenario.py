"""A kept what-if, as the project file holds it."""

from mrcpsp.model.schedule import Schedule, Status
from mrcpsp.model.values import Changes, Frozen, FrozenDict, Id, Text, Total


class Scenario(Frozen):
    """Changed terms such as `{"crane.due": 25}`, and the plan that was found under them.

    `basis` is the fingerprint of the project that was solved, so a later edit shows the scenario as outdated.
    """

    name: Id
    changes: Changes = FrozenDict()
    basis: Text = ""
    status: Status = "unknown"
    total_cost: Total | None = None
    lower_bound: Total | None = None
    schedule: Schedule = ()
