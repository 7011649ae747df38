"""What an import read, rounded, assumed and left out."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, get_args

from mrcpsp.formats.limit_report import Levelling, Overload, limits_of
from mrcpsp.model import Project
from mrcpsp.wording import counted

Kind = Literal["read", "rounded", "assumed", "left out"]
KINDS: tuple[Kind, ...] = get_args(Kind)
NAMES_IN_A_LINE = 8
MAIN_CAUSES = 3


@dataclass
class ReportEntry:
    """One kind of finding, with the names of all that it applies to."""

    kind: Kind
    text: str
    names: list[str] = field(default_factory=list)
    count: int = 0
    is_weighty: bool = False  # it changes what plans are possible, or may be a misreading, so it is a warning

    @property
    def headline(self) -> str:
        return f"{self.text} ({self.count:,})" if self.count else self.text

    @property
    def some_names(self) -> str:
        hidden = len(self.names) - NAMES_IN_A_LINE
        return ", ".join(self.names[:NAMES_IN_A_LINE]) + (f" and {hidden:,} more" if hidden > 0 else "")

    def __str__(self) -> str:
        return f"{self.headline}: {self.some_names}" if self.names else self.headline


@dataclass(frozen=True)
class DateCheck:
    """The earliest finishes that the imported links and dates allow, beside the file's. `file_dates.py` makes it."""

    compared: int
    moved: list[str]
    causes: dict[str, int]  # with how many activities each moves directly, the most first
    shift: int  # of the last finish, in working days
    finish: str
    file_finish: str
    file_period: int  # that finish
    other_starts: list[str] = field(default_factory=list)  # they finish on the file's day, but start on another

    @property
    def kept(self) -> int:
        """How many both start and finish on the file's days."""
        return self.compared - len(self.moved) - len(self.other_starts)

    @property
    def headline(self) -> str:
        if not self.moved:
            return "Every finish date matches the file's."
        differ = "differs" if len(self.moved) == 1 else "differ"
        dates = f"{len(self.moved):,} of {counted(self.compared, 'finish date')} {differ} from the file's"
        if not self.shift:
            return f"{dates}, but the project's finish does not move."
        days = counted(abs(self.shift), "working day")
        return f"{dates}, and the project ends {days} {'later' if self.shift > 0 else 'earlier'}."

    @property
    def details(self) -> list[str]:
        lines = [f"The plan ends on {self.finish}; in the file it ends on {self.file_finish}."]
        main = list(self.causes.items())[:MAIN_CAUSES]
        if main:
            causes = "; ".join(f"{cause} ({counted(count, 'activity', 'activities')})" for cause, count in main)
            followers = self.compared - self.kept - sum(self.causes.values())
            knock_on = f" That moves {followers:,} more through their links." if followers else ""
            lines.append(f"{'Why' if len(main) == len(self.causes) else 'Mainly'}: {causes}.{knock_on}")
        if self.other_starts:
            some = counted(len(self.other_starts), "activity", "activities")
            lines.append(f"The finish is the file's, but the first day is not, for {some}.")
        return lines

    @property
    def entries(self) -> list[ReportEntry]:
        lists = {"earliest finish": self.moved, "first day alone": self.other_starts}
        return [
            ReportEntry("read", f"Activities whose {what} is not the file's", names, len(names))
            for what, names in lists.items()
            if names
        ]


class ImportReport:
    """Readers add to it as they go. Findings with the same text merge into one entry that counts their names."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Kind, str], ReportEntry] = {}
        self.is_whole_project = False  # the file is mrcpsp's own, so nothing may be added to what it says
        self.dates: DateCheck | None = None  # None if the file holds no dates
        self.exceeded: list[Overload] = []  # the limits that those dates exceed, and that could be lifted
        self.lifted: list[Overload] = []  # those of them that were
        self.as_stated: Project | None = None  # a planning tool's, before limits are lifted and dates held or eased
        self.overruled: set[str] = set()  # activities whose own constraint has given way to a plan of ours
        self.held = 0  # activities that were given the file's start as their earliest
        self.own_holds: dict[str, int | date | None] = {}  # the planner's earliest start, under each hold of ours
        self.levelling: Levelling | None = None  # None if the limits move no work

    def read(self, text: str, *names: str, count: int | None = None) -> None:
        self._add("read", text, names, count)

    def rounded(self, text: str, *names: str, count: int | None = None) -> None:
        self._add("rounded", text, names, count)

    def assumed(self, text: str, *names: str, count: int | None = None, is_weighty: bool = False) -> None:
        self._add("assumed", text, names, count, is_weighty)

    def left_out(self, text: str, *names: str, count: int | None = None) -> None:
        self._add("left out", text, names, count)

    def _add(self, kind: Kind, text: str, names: tuple[str, ...], count: int | None, is_weighty: bool = False) -> None:
        if count == 0:
            return
        entry = self._entries.setdefault((kind, text), ReportEntry(kind, text, is_weighty=is_weighty))
        entry.names += names
        entry.count += len(names) if count is None else count

    def take(self, other: "ImportReport") -> None:
        """Adds the findings of a reading that was made on trial, and is kept."""
        for entry in other._entries.values():
            self._add(entry.kind, entry.text, tuple(entry.names), entry.count or None, entry.is_weighty)
        self.dates, self.exceeded, self.lifted, self.held = other.dates, other.exceeded, other.lifted, other.held
        self.as_stated = other.as_stated or self.as_stated
        self.own_holds = other.own_holds

    def of_kind(self, kind: Kind) -> list[ReportEntry]:
        moved = self.dates.entries if self.dates else []
        entries = (entry for entry in (*self._entries.values(), *moved) if entry.kind == kind)
        return sorted(entries, key=lambda entry: not entry.is_weighty)

    def verdict(self) -> list[str]:
        """How the first plan will stand to the file's: a headline, and then the details."""
        dates, levelling = self.dates, self.levelling
        if dates is None:
            return []
        lines = [dates.headline, *dates.details]
        if levelling:
            unlimited = f"Without resource limits, {lines[0][0].lower()}{lines[0][1:]}"
            lines[:2] = [
                levelling.headline(dates.shift > 0, self.exceeded),
                levelling.detail(dates.file_finish),
                unlimited,
            ]
        if self.lifted:
            lines.append(
                f"Lifted, as the file's own dates need more: {limits_of([row.resource for row in self.lifted])}."
            )
        return lines

    def __str__(self) -> str:
        return self._text(str)

    def in_full(self) -> str:
        return self._text(lambda entry: "\n    ".join([entry.headline, *entry.names]))

    def _text(self, describe: Callable[[ReportEntry], str]) -> str:
        lines = [f"  {line}" if position else line for position, line in enumerate(self.verdict())]
        if self.levelling and self.exceeded and not self.lifted:
            lines[0] += f" Lift {'them' if self.exceeded[1:] else 'it'} to open on the file's dates (--limits lift)."
        lines += [f"Warning: {describe(entry)}" for entry in self.of_kind("assumed") if entry.is_weighty]
        for kind in KINDS:
            if entries := [entry for entry in self.of_kind(kind) if not entry.is_weighty]:
                lines += [f"{kind.capitalize()}:", *(f"  {describe(entry)}" for entry in entries)]
        return "\n".join(lines)


@dataclass(frozen=True)
class Imported:
    project: Project
    report: ImportReport

    @property
    def without_own_holds(self) -> Project:
        """Free of the earliest starts that only keep it on the dates of an earlier plan of ours."""
        own, project = self.report.own_holds, self.project
        rows = [row.unchecked(not_before=own[row.id]) if row.id in own else row for row in project.activities]
        return project.replace(activities=rows) if own else project


def count_contents(project: Project, report: ImportReport) -> None:
    """The counts that every import reports, whatever its format."""
    activities = project.activities
    links = [link for activity in activities for link in activity.predecessors]
    modes = [mode for activity in activities for mode in activity.modes]
    counts = {
        "Activities": len(activities),
        "Milestones among them": sum(not any(mode.duration for mode in activity.modes) for activity in activities),
        "Modes": len(modes) if len(modes) > len(activities) else 0,
        "Groups": len({activity.group for activity in activities} - {""}),
        "Links": len(links),
        "Links with a lag, or not finish-to-start": sum(not link.is_plain for link in links),
        "Assignments of a resource or material": sum(len(mode.demands) for mode in modes),
        "Scenarios": len(project.scenarios),
    }
    for text, count in counts.items():
        report.read(text, count=count)
    for text, resources in (("Resources", project.renewables), ("Materials", project.nonrenewables)):
        report.read(text, *(resource.label for resource in resources), count=len(resources))
    if calendar := project.calendar:
        report.read(f"A calendar from {calendar.start}, working {', '.join(calendar.workdays)}")
        report.read("Holidays", *map(str, calendar.holidays), count=len(calendar.holidays))
        report.read(
            "Working days outside the usual week", *map(str, calendar.extra_days), count=len(calendar.extra_days)
        )
        report.read("Short days", *calendar.short_days, count=len(calendar.short_days))
    report.read(
        "Further calendars",
        *(f"{row.id} ({', '.join(row.workdays)})" for row in project.calendars),
        count=len(project.calendars),
    )
    for text, names in (
        ("Resources with days off", [row.label for row in project.renewables if row.days_off]),
        ("Resources that lose days to weather", [row.label for row in project.renewables if row.weather]),
        ("As late as possible", [row.label for row in activities if row.as_late_as_possible]),
    ):
        report.read(text, *names, count=len(names))
