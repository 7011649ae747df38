"""Why no schedule exists: a smallest set of the planner's decisions that cannot all be kept."""

from dataclasses import dataclass, field, replace

from mrcpsp import wording
from mrcpsp.analysis.explain.conflict_causes import causes_in
from mrcpsp.analysis.whatif.decisions import decisions_of, lifted
from mrcpsp.analysis.whatif.variant import ordered_modes
from mrcpsp.model import Project, Schedule, by_activity, finish_of, limits, materials_used
from mrcpsp.model.capacity import capacity_steps
from mrcpsp.model.changes import with_changes
from mrcpsp.model.terms import Term
from mrcpsp.solvers import Settings, solve_with
from mrcpsp.wording import decision_text

Decisions = frozenset[Term]


@dataclass(frozen=True)
class Conflict:
    """Decisions that are proven to leave no schedule, even with every other one lifted."""

    project: Project = field(repr=False)
    decisions: tuple[Term, ...]
    all_needed: bool  # lifting any one of them is proven to end this conflict
    is_smallest: bool  # no conflict of fewer decisions exists
    causes: tuple[str, ...] = ()  # sentences on why they conflict; none if only a search shows it

    @property
    def keys(self) -> list[str]:
        return [term.key for term in self.decisions]

    @property
    def headline(self) -> str:
        if not self.decisions:
            return self._blameless_headline()
        if len(self.decisions) == 1:
            return "No schedule can keep this decision, even on its own:"
        headline = f"No schedule can keep these {len(self.decisions)} decisions together"
        if not self.all_needed:
            return f"{headline} (the search ended before it could tell whether each plays a part):"
        smaller = "" if self.is_smallest else ", though a smaller one may exist"
        return f"{headline}. Removing any one ends this conflict{smaller}:"

    def _blameless_headline(self) -> str:
        by_last_date = f"by {wording.day_text(limits.LAST_DATE)}, the last date that a plan can have"
        falling = _falling_for_good(self.project)
        if not falling:
            return f"No schedule ends {by_last_date}."
        is_near_limit = self.project.unchecked(deadline=None).latest_finish is not None
        return (
            f"No pin, deadline or budget is to blame. The work does not fit into the capacity that is left of "
            f"{wording.listed(falling)}{f' {by_last_date}' if is_near_limit else ''}."
        )

    def sentences(self) -> list[str]:
        return [self.headline, *(decision_text(self.project, term) for term in self.decisions), *self.causes]


def find_conflict(project: Project, time_limit: float = 10, workers: int | None = None) -> Conflict | None:
    """None if the project has a schedule, or if the time runs out before it is proven to have none."""
    return search_conflict(project, Settings(time_limit=time_limit, workers=workers))


def search_conflict(project: Project, settings: Settings) -> Conflict | None:
    search = _Search(project, settings)
    if not search.conflicts(search.decisions, share=1):
        return None
    # With no decision at all, only a capacity that falls for good or the limit on dates can leave no schedule.
    may_be_blameless = bool(_falling_for_good(project)) or search.keeping([]).latest_finish is not None
    is_blameless = not search.decisions or (may_be_blameless and search.conflicts([]))
    conflict = [] if is_blameless else search.shrink([], search.decisions)
    all_needed = not search.is_unsure
    smallest = search.smaller_than(conflict)
    is_smallest = smallest is not None and is_blameless is not None
    decisions = conflict if smallest is None else smallest
    causes = causes_in(search.keeping(decisions))
    return Conflict(project, tuple(decisions), all_needed or is_smallest, is_smallest, tuple(causes))


def _falling_for_good(project: Project) -> list[str]:
    return [row.label for row in project.renewables if capacity_steps(project, row)[-1][1] < row.peak_capacity]


def _still_ordered(project: Project) -> Project:
    """A mode that is ordered needs no notice even with its pin lifted, so that lifting never rules a schedule out."""
    if not (ordered := ordered_modes(project)):
        return project
    rows = (
        row.replace(modes=[mode.replace(notice=0) if mode.name == ordered[row.id] else mode for mode in row.modes])
        if row.id in ordered
        else row
        for row in project.activities
    )
    return project.replace(activities=tuple(rows))


class _OutOfTimeError(Exception):
    pass


class _Search:
    def __init__(self, project: Project, settings: Settings) -> None:
        self.project = _still_ordered(project.in_force)
        self.settings = replace(settings.started(), method="auto", first_plan=True, break_ties=False)
        self.decisions = decisions_of(project)
        self.is_unsure = False
        self._ends = self.settings.clock.now() + settings.time_limit
        # What each plan found so far breaks. Every conflict holds a decision from each of these sets.
        self._broken: list[Decisions] = []

    @property
    def _seconds_left(self) -> float:
        return 0 if self.settings.is_stopped else self._ends - self.settings.clock.now()

    def keeping(self, kept: list[Term]) -> Project:
        return with_changes(self.project, lifted(set(self.decisions).difference(kept)))

    def conflicts(self, kept: list[Term], share: float = 0.3) -> bool | None:
        """Whether no schedule keeps all of `kept`, or None if that `share` of the time left does not tell."""
        if any(broken.isdisjoint(kept) for broken in self._broken):
            return False
        if (seconds := self._seconds_left) > 0:
            result = solve_with(self.keeping(kept), replace(self.settings, time_limit=seconds * share))
            if result.schedule is not None:
                self._broken.append(_broken_by(self.project, result.schedule, self.decisions))
            if result.status != "unknown":
                return result.status == "infeasible"
        self.is_unsure = True
        return None

    def shrink(self, kept: list[Term], suspects: list[Term]) -> list[Term]:
        """The suspects that a conflict needs beside `kept`, by halving. All of them together are known to conflict."""
        if len(suspects) <= 1:
            return suspects
        left, right = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        if self.conflicts(kept + left):
            return self.shrink(kept, left)
        needed = self.shrink(kept + left, right)
        return needed if self.conflicts(kept + needed) else self.shrink(kept + needed, left) + needed

    def smaller_than(self, conflict: list[Term]) -> list[Term] | None:
        """A conflict of the least size, or None if the time runs out.

        Try the smallest sets that no known plan keeps. Each either conflicts or yields one more plan.
        """
        try:
            for size in range(1, len(conflict)):
                while (candidate := self._hitting_set(self._broken, size)) is not None:
                    kept = [term for term in self.decisions if term in candidate]
                    verdict = self.conflicts(kept)
                    if verdict is not False:
                        return kept if verdict else None
        except _OutOfTimeError:
            return None
        return conflict

    def _hitting_set(self, sets: list[Decisions], size: int) -> Decisions | None:
        if not sets:
            return frozenset()
        if self._seconds_left <= 0:
            raise _OutOfTimeError
        if size == 0:
            return None
        smallest = min(sets, key=len)
        for term in sorted(smallest, key=lambda term: term.key):
            rest = self._hitting_set([other for other in sets if term not in other], size - 1)
            if rest is not None:
                return rest | {term}
        return None


def _broken_by(project: Project, schedule: Schedule, decisions: list[Term]) -> Decisions:
    slots, used = by_activity(schedule), materials_used(project, schedule)
    placed = tuple(slots[row.id] for row in project.activities if not row.is_fixed)

    def is_kept(term: Term) -> bool:
        value = term.value(project)
        if term.owner_id is None:
            return finish_of(placed) <= term.period(project, value) or not placed
        if term.field == "budget":
            return bool(used[term.owner_id] <= value)
        slot = slots[term.owner_id]
        if term.field == "pinned_mode":
            return bool(slot.mode == value)
        if term.field == "pinned_start":
            return slot.start == project.pinned_period(value, project.mode_of(slot))
        period = term.period(project, value)
        return slot.open_start >= period if term.field == "not_before" else slot.finish <= period

    return frozenset(term for term in decisions if not is_kept(term))
