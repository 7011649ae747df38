"""The codes that the reader and the writer share."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from mrcpsp.formats.planning.source import Rule
from mrcpsp.model.parts import LinkType

LINK_TYPES: Mapping[str, LinkType] = {"0": "FF", "1": "FS", "2": "SF", "3": "SS"}
CONSTRAINTS: Mapping[str, Rule | None] = {
    "0": None,  # as soon as possible
    "1": None,  # as late as possible
    "2": ("start", "on"),
    "3": ("finish", "on"),
    "4": ("start", "not before"),
    "5": ("start", "not after"),
    "6": ("finish", "not before"),
    "7": ("finish", "not after"),
}
# Values of DurationFormat and LagFormat. Each has a twin, higher by ESTIMATE, that marks an estimate.
IN_DAYS, IN_ELAPSED_DAYS = 7, 8
ELAPSED = (4, 6, 8, 10, 12, 20)
PERCENT = (19, 20)
ESTIMATE = 32
FIRST_DAY, LAST_DAY = date(1984, 1, 1), date(2049, 12, 31)  # they stand for "NA", or an open end
NO_CURRENCY = "XXX"  # in ISO 4217
CENTS = 100  # costs are in hundredths of the currency, but rates are not
LAG_STEPS = 10  # in a minute


class TextField(NamedTuple):
    """A custom field that carries what MS Project has no field for. A reader finds it by its alias."""

    id: int
    name: str
    alias: str


ACTIVITY_ID = TextField(188743731, "Text1", "Activity ID")
MODE = TextField(188743734, "Text2", "mrcpsp mode")
MORE_LINKS = TextField(188743737, "Text3", "mrcpsp further links")
PROJECT_TERMS = TextField(188743740, "Text4", "mrcpsp project terms")
RESOURCE_TERMS = TextField(205520904, "Text1", "mrcpsp resource terms")
PROGRESS = TextField(188743743, "Text5", "mrcpsp progress")
BASELINE = TextField(188743746, "Text6", "mrcpsp baseline")  # a task's mode in it, or the project's costs and returns
TASK_TERMS = TextField(188743747, "Text7", "mrcpsp task terms")  # on the top row, the project's day
RESTATED_LINKS = TextField(188743748, "Text8", "mrcpsp restated links")
HIRE = TextField(205520905, "Text2", "mrcpsp hire")
TEXT_FIELDS = (
    ACTIVITY_ID,
    MODE,
    MORE_LINKS,
    PROJECT_TERMS,
    PROGRESS,
    BASELINE,
    TASK_TERMS,
    RESTATED_LINKS,
    RESOURCE_TERMS,
    HIRE,
)
