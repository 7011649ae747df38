"""What a pruning rule, a bound or an inference may assume of a project, and what each field does to that.

A rule names the traits that it needs, and runs only where the project has them all. Every field of the model is
classified here. One that is not takes away every trait from a project that uses it, and fails a test.
"""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import cache
from typing import Any, NamedTuple

from mrcpsp.model.calendar import Calendar, NamedCalendar, WorkingDays
from mrcpsp.model.hire import Hire, Rate
from mrcpsp.model.parts import (
    Activity,
    ActivityProgress,
    CapacityChange,
    Damages,
    Link,
    Mode,
    Nonrenewable,
    Renewable,
    Resource,
    Visit,
)
from mrcpsp.model.project import Project
from mrcpsp.model.values import Frozen


class Trait(Enum):
    """Each value completes "it handles only ...", for the note of a method that declines."""

    KNOWN_FIELDS = "fields that have been classified"
    STEADY_CAPACITY = "capacities that stay the same from their release on"
    NOT_STARTED = "the job has no status date and no progress"
    FIXED_DURATIONS = "durations and lags that do not depend on when they begin"
    REGULAR_COST = "charges that an earlier finish never raises"
    ONE_VISIT = "rentals that come once"  # with more, an earlier start can keep a visit late
    FULL_RATE = "penalties, damages and overhead that cost at least their rate in every period"
    STARTS_IN_ORDER = "finish-to-start and start-to-start links without leads"
    NO_DEADLINES = "projects without deadlines or pinned starts"


Traits = frozenset[Trait]
ALL_TRAITS: Traits = frozenset(Trait)


class Rule(NamedTuple):
    """An argument that is sound only for projects with certain traits."""

    name: str
    needs: Traits

    @classmethod
    def needing(cls, name: str, *traits: Trait) -> "Rule":
        """No rule is known to be sound beside a field that nobody has classified."""
        return cls(name, frozenset({Trait.KNOWN_FIELDS, *traits}))

    def applies(self, traits: Traits) -> bool:
        return self.needs <= traits


class Role(Enum):
    """How a change in a field moves the cheapest plan."""

    LABEL = auto()  # not at all
    PARTS = auto()  # it contains other parts, whose fields have roles of their own
    STRUCTURE = auto()  # in any way: nothing can be inferred
    PRICE = auto()  # more never makes a schedule cheaper, and rules none out
    FIXED_COST = auto()  # every schedule pays the same
    DUE = auto()  # later never raises a schedule's penalty, and rules none out; the rent moves with it
    EARLIEST = auto()  # later only rules schedules out; a release also moves the rent
    LATEST = auto()  # earlier only rules schedules out
    SUPPLY = auto()  # less only rules schedules out
    PIN = auto()  # setting it only rules schedules out, and two values do not compare


class Effect(NamedTuple):
    role: Role
    breaks: Traits = frozenset()  # in a project that has the field at anything but its default
    spared: Callable[[Any], bool] = lambda value: False  # or at a value for which this holds


def _fields(role: Role, *names: str, breaks: Iterable[Trait] = ()) -> dict[str, Effect]:
    return dict.fromkeys(names, Effect(role, frozenset(breaks)))


UNCLASSIFIED = Effect(Role.STRUCTURE, ALL_TRAITS)
_ON_A_CALENDAR = _fields(Role.STRUCTURE, "calendar", breaks=[Trait.FIXED_DURATIONS])
FIELDS: dict[type[Frozen], dict[str, Effect]] = {
    Project: {
        **_fields(Role.LABEL, "name", "description", "currency", "scenarios", "chosen", "baseline", "uncertainty"),
        **_fields(Role.LABEL, "turned_down", "orders"),
        **_fields(Role.STRUCTURE, "status_date", breaks=[Trait.NOT_STARTED]),
        **_fields(Role.PARTS, "calendar", "calendars", "renewables", "nonrenewables", "activities", "damages"),
        **_fields(Role.PRICE, "overhead"),
        **_fields(Role.LATEST, "deadline", breaks=[Trait.NO_DEADLINES]),
    },
    # A calendar changes no duration until a mode or a lag names it: periods count the project's working time.
    WorkingDays: _fields(Role.STRUCTURE, "workdays", "holidays", "extra_days", "short_days"),
    NamedCalendar: _fields(Role.STRUCTURE, "id"),
    Calendar: {
        **_fields(Role.STRUCTURE, "start"),
        **_fields(Role.LABEL, "hours_per_day"),
        **_fields(Role.STRUCTURE, "periods_per_day", breaks=[Trait.FULL_RATE]),
    },
    Resource: _fields(Role.STRUCTURE, "id") | _fields(Role.LABEL, "name"),
    Renewable: {
        **_fields(Role.SUPPLY, "capacity"),
        **_fields(Role.PARTS, "capacity_changes", breaks=[Trait.STEADY_CAPACITY]),
        **_fields(Role.EARLIEST, "release"),
        **_fields(Role.DUE, "due"),
        **_fields(Role.PRICE, "penalty"),
        **_fields(Role.FIXED_COST, "rent"),
        **_fields(Role.STRUCTURE, "charged"),  # by calendar day, a late period costs the rate or a multiple of it
        **_fields(Role.STRUCTURE, "days_off", breaks=[Trait.FIXED_DURATIONS]),
        **_fields(Role.STRUCTURE, "penalty_days", breaks=[Trait.FULL_RATE]),
        **_fields(Role.LABEL, "signed", "weather", "supplier"),
        **_fields(Role.STRUCTURE, "shared"),
        **_fields(Role.PARTS, "visits", breaks=[Trait.ONE_VISIT, Trait.STEADY_CAPACITY]),
        **_fields(Role.PARTS, "hire"),
    },
    Hire: {
        **_fields(Role.PARTS, "rates"),
        **_fields(Role.STRUCTURE, "per_month", "pro_rata", "minimum", "minimum_months", "delivery"),
        **_fields(Role.STRUCTURE, "erection", "waiver", "operator", "operator_hours"),
        **_fields(Role.LABEL, "earliest", "most_units", "notice", "one_visit"),
    },
    Visit: _fields(Role.STRUCTURE, "release", "due", "units") | _fields(Role.LABEL, "signed"),
    Damages: {
        **_fields(Role.DUE, "due"),
        **_fields(Role.PRICE, "per_day"),
        **_fields(Role.STRUCTURE, "charged"),
        **_fields(Role.STRUCTURE, "cap", "bonus", breaks=[Trait.FULL_RATE]),
    },
    Rate: _fields(Role.STRUCTURE, "days", "price"),
    Nonrenewable: _fields(Role.LABEL, "unit") | _fields(Role.PRICE, "unit_cost") | _fields(Role.SUPPLY, "budget"),
    Activity: {
        **_fields(Role.STRUCTURE, "id"),
        **_fields(Role.LABEL, "name", "group", "as_late_as_possible"),
        **_fields(Role.PARTS, "predecessors", "modes", "damages"),
        **_fields(Role.PARTS, "progress", breaks=[Trait.NOT_STARTED]),
        **_fields(Role.EARLIEST, "not_before"),
        **_fields(Role.LATEST, "deadline", breaks=[Trait.NO_DEADLINES]),
        **_fields(Role.PIN, "pinned_mode"),
        **_fields(Role.PIN, "pinned_start", breaks=[Trait.NO_DEADLINES]),
    },
    # Work under way takes its units first, so what is left for other work is not steady.
    ActivityProgress: _fields(Role.STRUCTURE, "start", "finish", "mode", "paused")
    | _fields(Role.STRUCTURE, "remaining", breaks=[Trait.STEADY_CAPACITY]),
    CapacityChange: _fields(Role.STRUCTURE, "from_") | _fields(Role.SUPPLY, "capacity"),
    Link: _fields(Role.STRUCTURE, "id")
    | {"type": Effect(Role.STRUCTURE, frozenset({Trait.STARTS_IN_ORDER}), spared=lambda kind: kind == "SS")}
    | {"lag": Effect(Role.STRUCTURE, frozenset({Trait.STARTS_IN_ORDER}), spared=lambda lag: lag > 0)}
    | _ON_A_CALENDAR,
    Mode: _fields(Role.STRUCTURE, "name", "duration", "demands", "notice")
    | _fields(Role.PRICE, "cost")
    | _fields(Role.LABEL, "range")
    | _ON_A_CALENDAR,
}


def effect_of(kind: type[Frozen], field: str) -> Effect:
    return next((FIELDS[base][field] for base in kind.__mro__ if field in FIELDS.get(base, ())), UNCLASSIFIED)


def traits_of(project: Project) -> Traits:
    lost = set() if project.latest_finish is None else {Trait.NO_DEADLINES}  # the last date can act as one
    if project.clocks.counts_every_day:  # then some periods are not charged
        lost.add(Trait.FULL_RATE)
    if any(resource.runs_on for resource in project.renewables):  # the rest of a week that is paid for is free
        lost.add(Trait.FULL_RATE)
    parts: list[Frozen] = [project]
    for part in parts:
        for name, default, effect in _telling_fields(type(part)):
            value = getattr(part, name)
            if value != default and not effect.spared(value):
                lost |= effect.breaks
                if effect.role is Role.PARTS:
                    parts += value if isinstance(value, tuple) else [value]
    return ALL_TRAITS - lost


@cache
def _telling_fields(kind: type[Frozen]) -> list[tuple[str, Any, Effect]]:
    """The fields that can take a trait away, by themselves or through their parts, with their defaults."""
    fields = ((name, field.default, effect_of(kind, name)) for name, field in kind.model_fields.items())
    return [(name, default, effect) for name, default, effect in fields if effect.breaks or effect.role is Role.PARTS]
