"""Why an activity starts when it does and why a rental is late, in plain sentences read off the schedule."""

from functools import cached_property

from mrcpsp.analysis.playout.floats import Floats
from mrcpsp.analysis.playout.timetable import Timetable
from mrcpsp.model import ProjectError, Result
from mrcpsp.model.terms import Term
from mrcpsp.wording.floats import float_text
from mrcpsp.wording.reasons import Explanation, Reasons


def explain(result: Result, *, activity: str | None = None, resource: str | None = None) -> list[str]:
    """Sentences on what holds one activity, or one rented resource, where the plan has it."""
    if resource is not None and activity is None:
        return Explainer(result).resource(resource).sentences()
    if activity is not None and resource is None:
        return Explainer(result).activity(activity).sentences()
    raise TypeError("explain() takes either an activity or a resource")


class Explainer:
    def __init__(self, result: Result) -> None:
        if result.schedule is None or result.costs is None:
            raise ProjectError.at("plan", "there is no schedule to explain")
        self._costs, self.timetable = result.costs, Timetable(result.project, result.schedule)
        self._reasons = Reasons(result, self.timetable)

    @cached_property
    def floats(self) -> Floats:
        return Floats(self.timetable)

    def activity(self, activity_id: str) -> Explanation:
        Term(activity_id, "pinned_mode").owner(self.timetable.project)  # refuses an unknown id
        slip = self.floats.slip(activity_id)
        return self._reasons.activity(
            activity_id, float_text(self.timetable, self._costs, activity_id, slip) if slip else ""
        )

    def reason(self, activity_id: str) -> str:
        """One sentence on what holds it."""
        return self._reasons.own_reason(activity_id)

    def resource(self, resource_id: str) -> Explanation:
        Term(resource_id, "due").owner(self.timetable.project)  # refuses an unknown id
        return self._reasons.resource(next(row for row in self._costs.rentals if row.resource == resource_id))
