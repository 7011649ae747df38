"""Why an activity starts when it does and why a rental is late, in plain sentences read off the schedule."""

from dataclasses import dataclass

from mrcpsp import wording
from mrcpsp.analysis.changes import Term
from mrcpsp.analysis.holds import Hold, Timetable
from mrcpsp.analysis.phrases import on
from mrcpsp.analysis.slack import Float, float_of
from mrcpsp.model import ProjectError, Result

MAX_NAMES = 3


@dataclass(frozen=True)
class Explanation:
    summary: str
    chain: tuple[str, ...] = ()  # what holds the activity, what holds that, and so on
    also: tuple[str, ...] = ()  # what else would keep it there if the chain were broken
    slack: str = ""

    def sentences(self) -> list[str]:
        return [
            sentence
            for sentence in (self.summary, *self.chain[:1], *self.also, *self.chain[1:], self.slack)
            if sentence
        ]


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
        self.project = result.project
        self.rentals = {rental.resource: rental for rental in result.costs.rentals}
        self.timetable = Timetable(result.project, result.schedule)

    def activity(self, activity_id: str) -> Explanation:
        Term(activity_id, "pinned_mode").owner(self.project)  # refuses an unknown id
        slot = self.timetable.slots[activity_id]
        when = wording.slot_text(self.project, slot)
        summary = (
            f"{self._name(activity_id)} {'runs' if slot.finish > slot.start else 'falls ' + on(self.project)} {when}"
        )
        if len(self.project.activity_by_id[activity_id].modes) > 1:
            summary += f', in the mode "{slot.mode}"'
        return Explanation(f"{summary}.", *self._reasons(activity_id), self._float_text(activity_id))

    def resource(self, resource_id: str) -> Explanation:
        Term(resource_id, "due").owner(self.project)  # refuses an unknown id
        project, rental = self.project, self.rentals[resource_id]
        resource = project.renewable_by_id[resource_id]
        if rental.returned is None:
            return Explanation(f"No activity in this plan uses {resource.label}.")
        last = max(self.timetable.users[resource_id], key=lambda slot: slot.finish).activity
        returned = f"{on(project)} {wording.finish_text(project, rental.returned)}"
        summary = f"{resource.label} is needed until {self._name(last)} finishes, {returned}."
        if resource.due is not None:
            verdict = wording.penalty_text(project, rental) if rental.charged_tardiness else "it is not late"
            summary += f" It is due back {on(project)} {wording.finish_text(project, resource.due)}: {verdict}."
        return Explanation(summary, *self._reasons(last))

    def _reasons(self, activity_id: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
        chain = self.timetable.chain(activity_id)
        others = [hold for hold in self.timetable.holds(activity_id) if hold != chain[0]]
        return (
            tuple(f"{self._name(hold.activity)} {self._hold_text(hold)}." for hold in chain),
            tuple(f"It also {self._hold_text(hold)}." for hold in others),
        )

    def _name(self, activity_id: str) -> str:
        return self.project.activity_by_id[activity_id].label

    def _names(self, activity_ids: tuple[str, ...]) -> str:
        names = [self._name(key) for key in activity_ids[:MAX_NAMES]]
        if len(activity_ids) > MAX_NAMES:
            names.append(wording.counted(len(activity_ids) - MAX_NAMES, "other"))
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    def _hold_text(self, hold: Hold) -> str:
        project, start = self.project, self.timetable.slots[hold.activity].start
        day = f"{on(project)} {wording.start_text(project, start)}"
        resource = project.renewable_by_id[hold.resource].label if hold.resource else ""
        if hold.kind == "link":
            return self._link_text(hold)
        if hold.kind == "busy":
            freed = f"{on(project)} {wording.finish_text(project, start)}"
            verb = "finishes" if len(hold.waits_for) == 1 else "finish"
            return f"waits for {resource}, which is too busy until {self._names(hold.waits_for)} {verb} {freed}"
        return {
            "pinned_start": f"is pinned to start {day}",
            "not_before": f"may not start before {wording.start_text(project, start)}",
            "release": f"needs {resource}, which is released {day}",
            "project_start": "starts as soon as the project does",
            "nothing": "is held by nothing, and could start earlier",
        }[hold.kind]

    def _link_text(self, hold: Hold) -> str:
        project, link = self.project, hold.link
        assert link is not None
        before = self.timetable.slots[link.id]
        if before.finish == before.start and project.calendar:
            when = wording.slot_text(project, before)
        elif link.from_finish:
            when = wording.finish_text(project, before.finish)
        else:
            when = wording.start_text(project, before.start)
        lag = f"{wording.span(project, abs(link.lag))} {'after' if link.lag > 0 else 'before'} " if link.lag else ""
        event = f"{self._name(link.id)} {'finishes' if link.from_finish else 'starts'} {on(project)} {when}"
        return f"cannot {'finish' if link.to_finish else 'start'} until {lag}{event}"

    def _float_text(self, activity_id: str) -> str:
        limit = float_of(self.timetable, activity_id)
        if limit is None:
            return "No penalty, overhead or deadline depends on it, so a slip costs nothing."
        effect = self._limit_text(limit, "it" if limit.activity == activity_id else self._name(limit.activity))
        order = "With the work after it kept in the same order"
        if not limit.periods:
            return f"{order}, it has no float: any slip {effect}."
        return f"{order}, it can slip {wording.span(self.project, limit.periods)} at no cost. A longer slip {effect}."

    def _limit_text(self, limit: Float, name: str) -> str:
        project = self.project
        if limit.resource is not None:
            resource = project.renewable_by_id[limit.resource]
            late = "later still" if self.rentals[resource.id].charged_tardiness else "late"
            rate = f"{wording.money(project, resource.penalty)} a {wording.charged_word(project, resource)}"
            return f"makes {resource.label} {late}, at a penalty of {rate}"
        overhead = f"{wording.money(project, project.overhead)} a {wording.period_word(project)}"
        return {
            "overhead": f"delays the project's finish, at an overhead of {overhead}",
            "deadline": f"takes {name} past its deadline",
            "project_deadline": "takes the project past its deadline",
            "pinned_start": f"moves {name} off its pinned start",
        }[limit.kind]
