"""A task list's links: in columns of predecessors or successors, or on a sheet of their own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from mrcpsp.formats.limits import too_many
from mrcpsp.formats.tables.book import Book
from mrcpsp.formats.tables.grid import Number
from mrcpsp.formats.tables.headings import words_of
from mrcpsp.formats.tables.sheet import Cell, Record
from mrcpsp.formats.tables.tasks import Names, Task
from mrcpsp.formats.tables.timing import Timing, days_of
from mrcpsp.formats.tables.values import Values, is_nothing
from mrcpsp.model import LINK_TYPES, Link, limits
from mrcpsp.model.faults import quoted
from mrcpsp.model.parts import LinkType
from mrcpsp.notation import NotationError
from mrcpsp.notation.durations import Span
from mrcpsp.notation.lists import TypedLink, parse_links


class LinkReader:
    def __init__(self, book: Book, tasks: list[Task], timing: Timing, values: Values) -> None:
        self._book, self._timing, self._values = book, timing, values
        self._tasks = {task.id: task for task in tasks}
        self._names = Names(self._tasks, ((task.first.text("name"), task.id) for task in tasks))
        self._time = replace(timing.working_time, bare_unit="days")
        if book.tasks.has("outline") and not self._all_known(self._names):
            by_code = Names(names=((task.first.text("outline"), task.id) for task in tasks))
            if self._all_known(by_code):
                self._names = by_code
                values.report.assumed("Links name outline codes, not ids")

    def _all_known(self, names: Names) -> bool:
        texts = (text for text in self._book.tasks.texts("predecessors", "successors") if not is_nothing(text))
        try:
            return all(link.id in names for text in texts for link in parse_links(text, names, self._time))
        except NotationError:
            return False

    def read(self) -> dict[str, list[Link]]:
        """The predecessors of every task."""
        links: dict[str, list[Link]] = {key: [] for key in self._tasks}
        for count, (typed, successor, cell) in enumerate(self._typed_links()):
            if count == 2 * limits.MAX_LINKS:  # a list may give each link from both ends
                raise too_many("links", limits.MAX_LINKS)
            links[successor].append(Link(id=typed.id, type=typed.type, lag=self._lag(typed, successor, cell)))
        return links if self._book.is_own else {key: self._distinct(found) for key, found in links.items()}

    def _distinct(self, links: list[Link]) -> list[Link]:
        """Primavera lists a link both by its id alone and in detail; the bare one then says nothing of its own."""
        sheet = self._book.tasks
        sources = len(sheet.columns("predecessors")) + len(sheet.columns("successors")) + ("links" in self._book.sides)
        detailed = {link.id for link in links if not link.is_plain} if sources > 1 else set()
        return [link for link in dict.fromkeys(links) if not (link.is_plain and link.id in detailed)]

    def _typed_links(self) -> Iterator[tuple[TypedLink, str, Cell]]:
        for task in self._tasks.values():
            for cell in task.first.cells("predecessors"):
                for typed in self._in_cell(cell):
                    yield self._with_terms(typed, task.first), task.id, cell
            for cell in task.first.cells("successors"):
                for typed in self._in_cell(cell):
                    link = replace(typed, id=task.id)
                    is_only_source = not task.first.sheet.has("predecessors")
                    yield self._with_terms(link, task.first) if is_only_source else link, typed.id, cell
        for record in self._book.records("links"):
            predecessors, successors = (self._in_cell(record.cell(end)) for end in ("predecessor", "successor"))
            for successor in successors:
                for typed in predecessors:
                    yield self._with_terms(typed, record), successor.id, record.cell("lag")

    def _in_cell(self, cell: Cell) -> list[TypedLink]:
        text = cell.text
        if text not in self._names:
            if self._values.is_empty(cell) or text in ("0", "[]"):
                return []
            if text.startswith("[") and text.endswith("]"):  # a list as programs print it
                cell = replace(cell, text=re.sub("['\"]", "", text[1:-1]))
            elif " and " in text and all(part in self._names for part in re.split(", | and ", text)):
                cell = replace(cell, text=text.replace(" and ", ", "))
        links = []
        for typed in self._values.parsed(cell, lambda text: parse_links(text, self._names, self._time)) or ():
            if key := self._names.find(typed.id):
                links.append(replace(typed, id=key))
            else:
                self._values.fault(cell.place, f"there is no activity {quoted(typed.id)}{_hint(cell)}")
        return links

    def _with_terms(self, typed: TypedLink, record: Record) -> TypedLink:
        """A type or a lag in a column of its own holds for the row's links that have none."""
        if typed.type == "FS" and (kind := self._values.optional(record.cell("link_type"), _parse_type)):
            typed = replace(typed, type=kind)
        if not typed.lag.days and (lag := self._values.lag(record.cell("lag"), self._timing.working_time)):
            typed = replace(typed, lag=lag)
        return typed

    def _lag(self, typed: TypedLink, successor: str, cell: Cell) -> int:
        name, span = f"{typed.id} → {successor}", typed.lag
        if typed.percent is not None:
            span = Span(self._days_of_task(self._tasks[typed.id], cell) * typed.percent / 100)
            self._values.report.assumed("Lags in percent became days of the predecessor's duration", name)
        if abs(span.days) > limits.MAX_DURATION:
            self._values.fault(cell.place, f"the lag is beyond the limit of {limits.MAX_DURATION:,} days")
            return 0
        return days_of(span, "Lags", name, self._timing, self._values) if span.days else 0

    def _days_of_task(self, task: Task, cell: Cell) -> Decimal:
        span = self._values.span(task.first.cell("duration"), self._timing.working_time)
        days = span.days if span else self._timing.length(task)
        if days is None:
            self._values.fault(cell.place, f"the lag is a percentage of {quoted(task.label)}, which has no duration")
        return Decimal(days or 0)


def _hint(cell: Cell) -> str:
    is_fraction = isinstance(cell.text, Number) and "." in cell.text
    return "; if Excel made a number of a list, format the column as text and type it again" if is_fraction else ""


def _parse_type(text: str) -> LinkType:
    """`SS`, `Start to Start` or Primavera's `PR_SS`."""
    words = [word for word in words_of(text) if word not in ("to", "pr")]
    short = "".join({"start": "S", "finish": "F", "end": "F"}.get(word, word.upper()) for word in words)
    for kind in LINK_TYPES:
        if kind == short:
            return kind
    raise NotationError(f"{quoted(text)} is not one of {', '.join(LINK_TYPES)}")
