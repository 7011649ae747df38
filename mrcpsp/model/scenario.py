"""A kept what-if, as the project file holds it."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, PlainValidator, TypeAdapter

from mrcpsp.model.parts import Visit
from mrcpsp.model.schedule import Schedule, Status
from mrcpsp.model.values import Frozen, FrozenDict, Id, Text, Total, checked_term


def _term(value: object) -> Decimal | date | str | tuple[Visit, ...] | None:
    is_visits = isinstance(value, list | tuple) and all(isinstance(row, dict | Visit) for row in value)
    return TypeAdapter(tuple[Visit, ...]).validate_python(value) if is_visits else checked_term(value)


Term = Annotated[Decimal | date | str | tuple[Visit, ...] | None, PlainValidator(_term)]
Changes = Annotated[dict[Id, Term], AfterValidator(FrozenDict)]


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
