"""What a solve returns."""

from dataclasses import asdict, dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

from mrcpsp.model.charges import Charge
from mrcpsp.model.costs import Costs, costs_of
from mrcpsp.model.dates import dates_of, end_of_job, moments_of, morning_milestones
from mrcpsp.model.feasibility import violations
from mrcpsp.model.project import Project
from mrcpsp.model.rentals import RentalOutcome
from mrcpsp.model.schedule import Schedule, Slot, Status, finish_of
from mrcpsp.model.values import plain


class WrongResultError(RuntimeError):
    """A result that fails the independent check. From a solver, this is a bug in mrcpsp."""


def gap_between(cost: Decimal, bound: Decimal) -> float:
    """A bonus can take either to 0 or below, so it is a share of whichever lies further from 0."""
    if cost == bound:
        return 0.0
    return float(1 - bound / cost) if bound >= 0 else min(float((cost - bound) / max(abs(cost), -bound)), 1.0)


@dataclass(frozen=True)
class Progress:
    """The best cost and the lower bound at one moment of a solve."""

    seconds: float
    total_cost: Decimal | None
    lower_bound: Decimal | None


@dataclass(frozen=True)
class Recipe:
    """With the project and the method, all that a repeatable solve needs to give the same result again."""

    time_limit: float
    seed: int


@dataclass(frozen=True)
class Agreement:
    """The plan that people follow, as it was agreed. Its slots need no longer fit the project."""

    schedule: Schedule
    obstacle: str = ""  # what would go wrong in its modes and order, if the plan has had to leave them
    advised: str = ""  # what a finished advice was asked, if all of it was taken and nothing has changed since
    is_calm: bool = False  # the weeks since that advice have all gone to plan


@dataclass(frozen=True)
class Result:
    """Making one checks its schedule against its project, so no unchecked plan is ever shown."""

    project: Project = field(repr=False)
    status: Status
    schedule: Schedule | None = None
    lower_bound: Decimal | None = None
    seconds: float = 0.0
    method: str = "auto"
    nodes: int | None = None
    note: str = ""  # what the method could not do, in a planner's words
    history: tuple[Progress, ...] = field(default=(), repr=False)
    repeatable: Recipe | None = None
    agreement: Agreement | None = field(default=None, repr=False)  # of a plan that people follow

    def __post_init__(self) -> None:
        if (self.schedule is not None) != (self.status in ("optimal", "feasible")):
            raise WrongResultError(f"the status {self.status} does not match the schedule")
        if self.schedule is None:
            return
        if faults := violations(self.project, self.schedule):
            raise WrongResultError("the schedule is not feasible: " + "; ".join(map(str, faults[:5])))
        cost, bound = self.total_cost, self.lower_bound
        if cost is not None and bound is not None and bound > cost:
            raise WrongResultError(f"the lower bound {bound} is above the cost {cost}")
        if self.status == "optimal" and bound != cost:
            raise WrongResultError(f"the cost {cost} is not proven by the lower bound {bound}")

    @classmethod
    def stored(cls, project: Project, status: Status, schedule: Schedule | None, **fields: Any) -> "Result":
        """One that an earlier version may have priced lower. Its bound then still holds, but proves nothing."""
        try:
            return cls(project, status, schedule, **fields)
        except WrongResultError:
            if status != "optimal":
                raise
        return cls(project, "feasible", schedule, **fields)

    @property
    def is_as_agreed(self) -> bool:
        """Whether it is here because people follow it, and not because a search found it cheap."""
        is_followed = self.agreement is not None and not self.agreement.obstacle
        return is_followed and self.schedule is not None and self.lower_bound is None

    @cached_property
    def costs(self) -> Costs | None:
        return None if self.schedule is None else costs_of(self.project, self.schedule)

    @property
    def total_cost(self) -> Decimal | None:
        return None if self.costs is None else self.costs.total

    @cached_property
    def finish(self) -> int | None:
        return None if self.schedule is None else finish_of(self.schedule)

    def end_of(self, charge: Charge) -> int | None:
        """The finish that it is paid up to. None if no work runs it up."""
        if charge.activity is not None:
            return next((slot.finish for slot in self.schedule or () if slot.activity == charge.activity), None)
        return self.finish if charge.resource is None else self._returns.get(charge.resource)

    @cached_property
    def _returns(self) -> dict[str, int | None]:
        return {row.resource: row.returned for row in self.costs.rentals} if self.costs else {}

    @cached_property
    def _mornings(self) -> set[str]:
        return morning_milestones(self.project, self.schedule or ())

    def dates_of(self, slot: Slot) -> tuple[date, date]:
        """The first and last day worked, in a project with a calendar."""
        return dates_of(self.project, slot, self._mornings)

    def times_of(self, slot: Slot) -> tuple[date, date] | tuple[int, int]:
        """The start and finish as a table gives them: dates, or else periods."""
        return self.dates_of(slot) if self.project.calendar else (slot.start, slot.finish)

    def moments_of(self, slot: Slot) -> tuple[date, date] | tuple[int, int]:
        """The same, to the part of a day."""
        return moments_of(self.project, slot, self._mornings) if self.project.calendar else (slot.start, slot.finish)

    @property
    def gap(self) -> float | None:
        """The largest share of the cost that a better plan could still save."""
        if self.total_cost is None or self.lower_bound is None:
            return None
        return gap_between(self.total_cost, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        data = {
            "status": self.status,
            "total_cost": plain(self.total_cost),
            "lower_bound": plain(self.lower_bound),
            "seconds": round(self.seconds, 3),
            "method": self.method,
            "nodes": self.nodes,
            "note": self.note,
            "finish": self.finish,
            "costs": None if self.costs is None else plain(self.costs.by_kind),
            "resources": None if self.costs is None else [self._rental_row(row) for row in self.costs.rentals],
            "schedule": None if self.schedule is None else [self._slot_row(slot) for slot in self.schedule],
        }
        if self.project.calendar:
            data["finish_date"] = self._last_day(self.finish)
        if self.costs and self.costs.contract:
            data["contract"] = [plain(asdict(row)) for row in self.costs.contract]
        if self.repeatable:
            data["repeatable"] = asdict(self.repeatable)
        return data

    def _last_day(self, finish: int | None) -> str | None:
        return None if finish is None else self.project.last_day(end_of_job(self.project, finish)).isoformat()

    def _slot_row(self, slot: Slot) -> dict[str, Any]:
        row = slot.to_dict()
        if self.project.calendar:
            row["start_date"], row["finish_date"] = plain(self.dates_of(slot))
            if slot.resumes is not None:
                row["resumes_date"] = plain(self.project.first_day(slot.resumes))
        return row

    def _rental_row(self, rental: RentalOutcome) -> dict[str, Any]:
        row: dict[str, Any] = plain(asdict(replace(rental, visits=())))
        del row["visits"]
        if rental.visits:
            row["visits"] = list(map(self._rental_row, rental.visits))
        if self.project.calendar:
            row["returned_date"] = None if rental.returned is None else plain(self.project.last_day(rental.returned))
        return row
