"""Whether the tool would start some work where the plan does, and the constraint that holds it if not."""

from datetime import datetime
from functools import cached_property

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.patching.edits import Wanted
from mrcpsp.formats.patching.master import P6, Master, kind_of
from mrcpsp.formats.patching.placement import Dates, Placement
from mrcpsp.formats.patching.tool_links import Bound, ToolLinks
from mrcpsp.formats.planning.source import Rule, Setting
from mrcpsp.model import Result, by_activity, links
from mrcpsp.model.network import in_link_order


class Holder:
    def __init__(
        self, master: Master, plan: Result, wanted: dict[str, Wanted], tool_links: ToolLinks, lost: ImportReport
    ) -> None:
        self._wanted = wanted
        self._master, self._tool, self._plan, self._links, self._lost = master, master.tool, plan, tool_links, lost

    def start(self, placement: Placement, planned: datetime, began: datetime | None) -> tuple[datetime, bool]:
        """Of its open work, and whether that needs a hold. Where the two agree, the tool's own minute counts."""
        task, hours, plan_id = placement.task, placement.hours, self._wanted[placement.task.id].activity.id
        if task.record and self._tool is not P6 and task.record.flag("Manual"):
            return planned, False
        free, follows = self._free_start(placement, began)
        start = self._under_planners(placement, free, began)
        if placement.minutes or kind_of(task) == "TT_Mile":
            start = hours.next_start(start)
        is_free = not hours.between(free, start)
        if task.is_late and not began:
            ends_the_job = plan_id in self._last and not self._lateness(placement, start, planned)
            if ends_the_job or plan_id in self._as_late_as_the_tool:
                self._links.early[task.id] = Dates(start, start, hours.after(start, placement.minutes))
                return planned, False
        elif not self._lateness(placement, start, planned):
            placement.follows = follows if is_free else ""
            return start, False
        if self._lateness(placement, free, planned) <= 0:
            if self._tool is P6 and (began or task.actuals):  # not every scheduler keeps a constraint on started work
                self._links.early[task.id] = Dates(began or start, start, hours.after(start, placement.minutes))
            return planned, True
        text = f"Dates that {self._tool.name} will put later when it schedules, as the file holds the work back"
        self._lost.left_out(text, f"{task.label} (behind {follows})" if follows else task.label)
        return planned, not is_free

    def hold(self, placement: Placement, began: datetime | None) -> Setting:
        """Neither tool lets a start constraint hold started work, nor P6 a finish milestone.

        Where a link leads to the finish, MPXJ's scheduler for P6 would move the start alone.
        """
        task, old = placement.task, placement.task.hold
        is_led = placement.minutes and any(link.type[1] == "F" for link in task.relations)
        if began or (self._tool is P6 and (task.actuals or is_led or kind_of(task) == "TT_FinMile")):
            code, moment = self._tool.finish_hold, placement.new.finish
        else:
            code, moment = self._tool.start_hold, placement.new.start
        is_same = old and old.code == code and old.moment and not placement.hours.between(old.moment, moment)
        return old if old and is_same else Setting(code, moment)

    def _lateness(self, placement: Placement, start: datetime, planned: datetime) -> int:
        """In minutes, and nothing where the plan's periods cannot tell the two apart."""
        hours, timeline = placement.hours, self._master.timeline
        later = hours.between(planned, start)
        if not later or abs(later) > hours.period_minutes * timeline.per_day:
            return later
        if 0 < later < hours.period_minutes:
            return 0
        period = timeline.start_period if placement.minutes else timeline.finish_period
        return later * (period(start, hours.work_time) != period(planned, hours.work_time))

    def _free_start(self, placement: Placement, began: datetime | None) -> Bound:
        """By all but its first constraint."""
        task, master, now = placement.task, self._master, self._links.now
        linked = self._links.earliest(task, placement.minutes)
        opens = master.source.start or datetime.fromordinal(master.project.dated_calendar.start.toordinal())
        if self._tool is P6:
            times = [now, opens]
        elif began:
            times = [now if placement.has_progress else placement.hours.after(began, task.minutes - placement.minutes)]
        else:
            times = [] if linked else [opens]
        if not began or (task.actuals and task.actuals.is_suspended):
            first = task.planners and task.planners.moment
            others = [each for each in task.constraints if each.moment != first]
            others += [each for key in master.above[task.id] for each in master.summaries[key].constraints]
            binding = (each for each in others if not each.is_assumed and each.rule[1] != "not after")
            times += [_start_by(placement, each.rule, each.moment) for each in binding]
        return max([*((time, "") for time in times), *([linked] if linked else [])])

    def _under_planners(self, placement: Placement, free: datetime, began: datetime | None) -> datetime:
        own = placement.task.planners
        if not (own and own.moment and (rule := self._tool.rules.get(own.code))):
            return free
        if began and rule != ("finish", "not before"):
            return free
        start, overrides = _start_by(placement, rule, own.moment), own.code in self._tool.overriding
        if rule[1] == "not after":
            return min(free, start) if overrides else free
        return start if overrides else max(free, start)

    @cached_property
    def _last(self) -> set[str]:
        return {slot.activity for slot in self._plan.schedule or () if slot.finish == self._plan.finish}

    @cached_property
    def _as_late_as_the_tool(self) -> set[str]:
        """P6 moves such work up to what follows it. MS Project moves that along too, up to the job's end."""
        project, slots = self._plan.project, by_activity(self._plan.schedule or ())
        late = {each.activity.id for key, each in self._wanted.items() if self._master.tasks[key].is_late}
        found = set(self._last) if self._last - late else set()  # late work alone does not put off the job's end
        for row in reversed(in_link_order(project.activities)):
            if not row.is_fixed and (row.id in found or self._tool is P6):
                slack = (
                    (link.id, links.slack(project, link, slots[link.id], slots[row.id])) for link in row.predecessors
                )
                found.update(key for key, periods in slack if periods <= 0)
        return found


def _start_by(placement: Placement, rule: Rule, moment: datetime) -> datetime:
    return moment if rule[0] == "start" else placement.hours.after(moment, -placement.minutes)
