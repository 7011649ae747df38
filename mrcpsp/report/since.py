"""What a look-ahead marks: how its work and its hires differ from an earlier plan's."""

from collections.abc import Iterator
from datetime import date

from mrcpsp import wording
from mrcpsp.analysis.advice.hire_steps import HireStep
from mrcpsp.analysis.orders import visit_steps
from mrcpsp.analysis.progress.earlier_plan import EarlierPlan, visits_as_kept
from mrcpsp.model import Result, Slot, Visit
from mrcpsp.report.window import Window


class Since:
    def __init__(self, plan: Result, earlier: EarlierPlan) -> None:
        self._plan, self._project, self._earlier = plan, plan.project, earlier
        self._work = {row.id: row for row in earlier.work}
        self._steps: dict[str, list[HireStep]] = {}
        now = visits_as_kept(plan)
        for key in [*earlier.hires, *(key for key in now if key not in earlier.hires)]:
            self._steps[key] = visit_steps(self._project, earlier.hires.get(key, ()), now.get(key, ()))

    @property
    def text(self) -> str:
        then = self._earlier.status_date
        if then is None:
            return "the plan as it stood before the first update"
        return f"the plan for {wording.on_hire_text(self._project, then)}, as it stood before it was updated"

    def of_work(self, slot: Slot) -> str:
        old, (start, finish) = self._work.get(slot.activity), self._plan.times_of(slot)
        if old is None:
            return "" if self._project.activity_by_id[slot.activity].is_finished else "New"
        changes = [f"Switched: was {old.mode}"] * (old.mode != slot.mode)
        if old.start != start:
            changes.append(f"Moved: was {wording.short_times_text(old.start, old.finish)}")
        elif old.finish != finish:
            is_later = self._project.finish_rank(finish) > self._project.finish_rank(old.finish)
            changes.append(f"Ends {'later' if is_later else 'sooner'}: was {_short(old.finish)}")
        return ". ".join(changes)

    def of_visit(self, key: str, visit: Visit) -> tuple[str, str]:
        """Of its arrival, and of its return."""
        arrival, leaving = list[str](), list[str]()
        for step in (step for step in self._steps[key] if step.new == (visit.release, visit.due)):
            some = f" for {wording.units_text(step.units)}" * (step.units < visit.units)
            for changes, at in ((arrival, 0), (leaving, 1)):
                assert step.new is not None
                if step.old is None:
                    changes.append(f"New{some}")
                elif step.old[at] != step.new[at]:
                    changes.append(f"Moved{some}: was {_short(step.old[at])}")
        return ". ".join(arrival), ". ".join(leaving)

    def work_gone(self, window: Window, shown: set[str]) -> Iterator[str]:
        """What the earlier plan had within these dates, and this one has not."""
        slots = {slot.activity: slot for slot in self._plan.schedule or ()}
        for old in self._earlier.work:
            if old.id in shown or not self._overlaps(window, old.start, old.finish):
                continue
            activity = self._project.activity_by_id.get(old.id)
            if activity is None:
                yield f"{old.id} (deleted)"
            else:
                now = (
                    "finished" if activity.is_finished else f"now {wording.short_slot_text(self._plan, slots[old.id])}"
                )
                yield f"{activity.label} ({now})"

    def hires_gone(self, window: Window) -> Iterator[str]:
        """The arrivals and returns that the earlier plan had within these dates, and this one has not."""
        for key, steps in self._steps.items():
            rental = self._project.renewable_by_id.get(key)
            for step in steps:
                if step.old is None:
                    continue
                what = f"{rental.label if rental else key}, {wording.units_text(step.units)}"
                if step.new is None:
                    if self._overlaps(window, *step.old):
                        yield f"{what}: cancelled for {wording.short_times_text(*step.old)}"
                    continue
                for at, verb in enumerate(("arrives", "goes back")):
                    if self._holds(window, step.old[at], at) and not self._holds(window, step.new[at], at):
                        yield f"{what}: {verb} {_short(step.new[at])}, not {_short(step.old[at])}"

    def _overlaps(self, window: Window, first: int | date, last: int | date) -> bool:
        starts, ends = self._project.start_rank, self._project.finish_rank
        return starts(first) < ends(window.last) and starts(window.first) < ends(last)

    def _holds(self, window: Window, time: int | date, is_finish: int) -> bool:
        if isinstance(time, int):
            return self._overlaps(window, time - is_finish, time - is_finish + 1)
        return self._overlaps(window, time, time)


def _short(time: int | date) -> str:
    return f"period {time}" if isinstance(time, int) else wording.short_times_text(time, time)
