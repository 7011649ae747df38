"""The parts of a project: activities, their modes and links, and resources."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, get_args

from pydantic import Field, ValidationError, field_validator, model_validator

from mrcpsp.model import limits
from mrcpsp.model.hire import Hire
from mrcpsp.model.uncertainty import Range, Weather
from mrcpsp.model.values import (
    ZERO,
    Amount,
    Days,
    Demands,
    Duration,
    Flag,
    Frozen,
    FrozenDict,
    Id,
    Lag,
    Notice,
    RunOfDays,
    Text,
    Time,
    plain,
)

LinkType = Literal["FS", "SS", "FF", "SF"]
Charged = Literal["working", "calendar"]
LINK_TYPES: tuple[LinkType, ...] = get_args(LinkType)
NO_LIMIT = Decimal(99_999)  # the capacity that reads as "no limit"; to the solvers it is a number like any other
ANY_NUMBER = Decimal(
    limits.MAX_AMOUNT * limits.MAX_ACTIVITIES
)  # the room on a shared rental: all work at once takes less
ONE_VISIT_FIELDS = {"release": 0, "due": None, "capacity": Decimal(1)}  # what `visits` replaces, with the defaults


class Link(Frozen):
    """A link from the predecessor `id` to the activity that holds it."""

    id: Id
    type: LinkType = "FS"
    lag: Lag = 0
    calendar: Id | None = None  # whose working time the lag counts

    @property
    def is_plain(self) -> bool:
        return self.type == "FS" and self.lag == 0

    @property
    def from_finish(self) -> bool:
        return self.type[0] == "F"

    @property
    def to_finish(self) -> bool:
        return self.type[1] == "F"


class Mode(Frozen):
    name: Text = ""
    duration: Duration
    cost: Amount = ZERO
    demands: Demands = FrozenDict()
    calendar: Id | None = None
    range: Range | None = None  # the least and the most that it may really take
    notice: Notice = 0  # its lead time: on a job under way it starts no sooner than that, unless it is pinned

    def uses(self, renewable_id: str) -> bool:
        """Whether the mode occupies that renewable. A milestone occupies nothing."""
        return self.duration > 0 and self.demands.get(renewable_id, ZERO) > 0


class ActivityProgress(Frozen):
    """What has happened to an activity: it has a `finish`, or else periods `remaining` at the status date."""

    start: Time
    finish: Time | None = None
    mode: Id | None = None  # may be left out where there is only one
    remaining: Duration | None = None
    paused: Flag = False  # the plan places what remains, behind the links into it


class Damages(Frozen):
    """What the contract charges for each day that a finish lies after `due`, and pays for each before it."""

    due: Time
    per_day: Amount = ZERO
    cap: Amount | None = None
    charged: Charged = "working"
    bonus: Amount = ZERO


class Activity(Frozen):
    id: Id
    name: Text = ""
    group: Text = ""
    predecessors: tuple[Link, ...] = ()
    not_before: Time | None = None
    deadline: Time | None = None
    pinned_mode: Id | None = None
    pinned_start: Time | None = None
    as_late_as_possible: Flag = False
    modes: tuple[Mode, ...] = Field(min_length=1, max_length=limits.MAX_MODES)
    progress: ActivityProgress | None = None
    damages: Damages | None = None

    @field_validator("predecessors", mode="before")
    @classmethod
    def _expand_plain_links(cls, links: Any) -> Any:
        if not isinstance(links, list | tuple):
            return links
        return [link if isinstance(link, dict | Link) else {"id": link} for link in links]

    @field_validator("modes")
    @classmethod
    def _name_by_position(cls, modes: tuple[Mode, ...]) -> tuple[Mode, ...]:
        return tuple(
            mode if mode.name.strip() else mode.model_copy(update={"name": str(position)})
            for position, mode in enumerate(modes, start=1)
        )

    @property
    def label(self) -> str:
        return self.name or self.id

    @property
    def is_finished(self) -> bool:
        return self.progress is not None and self.progress.finish is not None

    @property
    def is_fixed(self) -> bool:
        """Finished or under way, so that no plan can move it."""
        return self.progress is not None and not self.progress.paused

    @property
    def mode_in_use(self) -> Mode:
        """Of an activity that has started."""
        assert self.progress is not None
        return self.modes[0] if self.progress.mode is None else self.mode(self.progress.mode)

    def mode(self, name: str) -> Mode:
        for mode in self.modes:
            if mode.name == name:
                return mode
        raise KeyError(name)

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        if self.predecessors:
            data["predecessors"] = [
                link.id if link.is_plain and not link.calendar else link.to_dict() for link in self.predecessors
            ]
        return data


class Resource(Frozen):
    id: Id
    name: Text = ""

    @property
    def label(self) -> str:
        return self.name or self.id


class CapacityChange(Frozen):
    from_: Time = Field(alias="from")
    capacity: Amount


class Visit(Frozen):
    """A hire of its own: some units of a rental, from a release to a due time."""

    release: Time = 0
    due: Time
    units: Amount = Decimal(1)
    signed: Flag = False

    def to_dict(self) -> dict[str, Any]:
        """Its dates and units are always written: a row that lacks one would be hard to read."""
        return {name: plain(value) for name, value in self if name != "signed" or value}

    @property
    def as_terms(self) -> dict[str, Any]:
        """The fields of a renewable that has this visit alone."""
        return {"release": self.release, "due": self.due, "capacity": self.units, "signed": self.signed, "visits": None}


class Renewable(Resource):
    """One that comes once has a `release`, a `due` and a `capacity`. One that comes again has `visits` instead."""

    capacity: Amount = Decimal(1)
    release: Time = 0
    due: Time | None = None
    penalty: Amount = ZERO
    rent: Amount = ZERO
    charged: Charged = "working"
    capacity_changes: tuple[CapacityChange, ...] = Field(default=(), max_length=limits.MAX_CAPACITY_CHANGES)
    days_off: Days = ()
    hire: Hire | None = None  # in place of `rent`
    penalty_days: RunOfDays = 1  # the penalty is paid for each started run of so many late days
    weather: Weather = FrozenDict()  # only a simulation loses these days
    signed: Flag = False  # the best booking leaves it as it is
    visits: tuple[Visit, ...] | None = Field(default=None, min_length=1, max_length=limits.MAX_VISITS)
    shared: Flag = False  # any number of activities use it at once: it only has to be there
    supplier: Text = ""

    @model_validator(mode="before")
    @classmethod
    def _write_one_visit_plainly(cls, data: Any) -> Any:
        """So that one problem has one form. A visit with a fault stays, for the checks to name."""
        visits = data.get("visits") if isinstance(data, dict) else None
        if not isinstance(visits, list | tuple) or len(visits) != 1:
            return data
        if any(data.get(name, default) != default for name, default in ONE_VISIT_FIELDS.items()):
            return data
        try:
            visit = Visit.model_validate(visits[0])
        except ValidationError:
            return data
        if not visit.units or _ends_too_soon(visit.release, visit.due):
            return data
        return data | visit.as_terms | ({} if visit.signed else {"signed": data.get("signed", False)})

    @property
    def each_visit(self) -> tuple["Renewable", ...]:
        """Each as a renewable that comes once. One without `visits` is its own only visit."""
        return self._visits_as_terms if self.visits else (self,)

    @cached_property
    def _visits_as_terms(self) -> tuple["Renewable", ...]:
        each = (row.as_terms | {"signed": row.signed or self.signed} for row in self.visits or ())
        return tuple(self.unchecked(**terms) for terms in each)

    @property
    def as_visits(self) -> tuple[Visit, ...]:
        """As the term `visits` would list it. One that has no due time has none."""
        if self.due is None:
            return self.visits or ()
        return (Visit(release=self.release, due=self.due, units=self.capacity, signed=self.signed),)

    @property
    def first_release(self) -> int | date:
        return self.visits[0].release if self.visits else self.release

    @cached_property
    def peak_units(self) -> Decimal:
        """The most that can be there at once, if every visit is kept for as long as that takes."""
        if self.visits:
            return sum((visit.units for visit in self.visits), ZERO)
        return max([self.capacity, *(change.capacity for change in self.capacity_changes)])

    @property
    def peak_capacity(self) -> Decimal:
        """The most that work can take at once."""
        return self.room_on(self.peak_units)

    def room_on(self, units: Decimal) -> Decimal:
        """What work can take, while so many units are there."""
        return ANY_NUMBER if self.shared and units else units

    @property
    def has_limit(self) -> bool:
        return self.capacity != NO_LIMIT or bool(self.capacity_changes)

    @property
    def has_due(self) -> bool:
        """Without a due time it is owned, or not booked yet, and costs nothing."""
        return self.due is not None or bool(self.visits)

    @property
    def has_price(self) -> bool:
        return self.hire is not None or self.rent > 0

    @property
    def is_hired(self) -> bool:
        """Neither owned, nor cancelled."""
        return self.has_due and self.peak_capacity > 0

    @property
    def is_bookable(self) -> bool:
        """It has a price, and is not cancelled."""
        return self.has_price and self.capacity > 0

    @property
    def runs_on(self) -> bool:
        """An open hire: with a quote and no penalty, the time past its due time is paid for at the quote."""
        return self.has_due and self.hire is not None and not self.penalty

    @property
    def pays_when_late(self) -> bool:
        """Whether keeping it long enough past its due time costs something."""
        if self.hire and self.runs_on:
            return self.capacity > 0 and not self.hire.is_free
        return self.has_due and self.penalty > 0


def _ends_too_soon(release: int | date, due: int | date) -> bool:
    """As far as that shows without a calendar."""
    if isinstance(release, date) and isinstance(due, date):
        return due < release
    return isinstance(release, int) and isinstance(due, int) and due <= release


class Nonrenewable(Resource):
    unit: Text = ""
    unit_cost: Amount = ZERO
    budget: Amount | None = None
