"""Says whose value counts: that of the side that changed it, or else the one that the planner chooses."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.updating.update import Conflict

T = TypeVar("T")
STAYS = "What was changed only here stays"


class Point(NamedTuple):
    """One value that either side can edit."""

    subject: str  # A100 Pour
    what: str  # duration
    heading: str = ""  # under which a change of it is listed, if here
    usually: bool = True  # the file wins, as it is the master programme


class Referee:
    """`choices` says, by a conflict's key, whether the file's value is taken."""

    def __init__(self, choices: Mapping[str, bool], report: ImportReport) -> None:
        self._choices, self.report = choices, report
        self.conflicts: dict[str, Conflict] = {}
        self.staying = ImportReport()

    def takes(
        self,
        point: Point,
        ours: T,
        theirs: T,
        before: Sequence[T],
        text: Callable[[T], str],
        imported: Sequence[T] = (),
    ) -> bool:
        """`before` is what the file had, and what was written into it. `imported` is what an import made of that."""
        if ours == theirs:
            return False
        is_edited_here = ours not in before and ours not in imported
        if theirs in before:
            if is_edited_here:
                self.staying.read(STAYS, f"{point.subject}, {point.what}: {text(ours)}")
            return False
        if is_edited_here and not self.asks(point, text(ours), text(theirs), text(before[0])):
            return False
        if point.heading:
            self.report.read(point.heading, f"{point.subject}: {text(theirs)} (was {text(ours)})")
        return True

    def asks(self, point: Point, here: str, in_file: str, was: str = "") -> bool:
        conflict = Conflict(point.subject, point.what, was, here, in_file, point.usually)
        takes_file = self._choices.get(conflict.key, point.usually)
        self.conflicts[conflict.key] = conflict._replace(takes_file=takes_file)
        return takes_file
