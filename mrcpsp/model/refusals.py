"""Advice that the planner has turned down. It is a record: no solve reads it, and an id that is gone does no harm."""

from typing import Literal

from mrcpsp.model.values import Frozen, Id

# The first five are done to a hire, and the last three to an activity.
ActionKind = Literal["order", "move", "extend", "off_hire", "cancel", "switch", "reschedule", "confirm"]


class Refusal(Frozen):
    id: Id  # of the rental or the activity
    kind: ActionKind

    @property
    def is_of_work(self) -> bool:
        return self.kind in ("switch", "reschedule", "confirm")
