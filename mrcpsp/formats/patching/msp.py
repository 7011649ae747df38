"""Writes placements into an MS Project XML file."""

from datetime import datetime
from decimal import Decimal
from functools import cached_property
from html import escape

from mrcpsp.formats.msproject import codes
from mrcpsp.formats.msproject.elements import duration
from mrcpsp.formats.msproject.long_texts import cut
from mrcpsp.formats.patching import msp_order
from mrcpsp.formats.patching.master import Master
from mrcpsp.formats.patching.msp_assignments import Assignments
from mrcpsp.formats.patching.placement import Dates, Placement, dates_in_file
from mrcpsp.formats.patching.placing import Placer
from mrcpsp.formats.patching.xml_text import Element, XmlText
from mrcpsp.formats.planning.marks import FIELD_NAME, is_mark, mark_text
from mrcpsp.formats.planning.source import FileTask, Setting
from mrcpsp.formats.planning.xml_tree import Node
from mrcpsp.model import ProjectError

_SPARE_FIELDS = {str(188744016 - step): f"Text{30 - step}" for step in range(20)}  # the last are the least used
_SIGNS_OF_USE = ("Alias", "Formula", "Ltuid", "ValueList", "Default")


def write_msp(data: bytes, master: Master, placer: Placer) -> bytes:
    return _Writer(XmlText(data), master).written(placer)


class _Writer:
    def __init__(self, text: XmlText, master: Master) -> None:
        self._text, self._master, self._root = text, master, text.root
        tasks = self._root.find("Tasks")
        self._elements: dict[str, list[Element]] = {}
        for element in tasks.all("Task") if tasks else ():
            self._elements.setdefault(element.value("UID"), []).append(element)
        self._assignments = Assignments(text, master)
        self._definitions = self._root.find("ExtendedAttributes")
        fields = self._definitions.all("ExtendedAttribute") if self._definitions else ()
        self._fields = {each.value("FieldID"): each for each in fields}
        assert isinstance(master.copy.project_row, Node)
        self._document = master.copy.project_row
        self._marks_gained = 0

    def written(self, placer: Placer) -> bytes:
        for placement in placer.placements.values():
            self._activity(placement, placer.status_date)
        above = {key for each in placer.placements for key in self._master.above[each]}
        for key in (key for key in self._master.summaries if key in above):
            self._summary(self._master.summaries[key], [placer.dates[each] for each in self._master.members[key]])
        if placer.placements and (job := self._whole_job()):
            self._summary(job, list(placer.dates.values()))
        if placer.new_finish and self._document.flag("ScheduleFromStart", True):
            self._root.set("FinishDate", placer.new_finish.isoformat())
        if placer.status_date:
            self._root.set("StatusDate", placer.status_date.isoformat(), msp_order.PROJECT)
        self._assignments.add_the_new()
        if self._marks_gained:
            self._name_the_field()
        return self._text.content()

    def _element_of(self, task: FileTask) -> Element:
        assert task.record is not None
        found = self._elements.get(task.record.text("UID"), [])
        if len(found) != 1 or not task.record.text("UID"):
            raise ProjectError.at(task.record.place, "has no UID of its own; save the file again from MS Project")
        return found[0]

    def _activity(self, placement: Placement, now: datetime | None) -> None:
        task, new = placement.task, placement.new
        assert task.record is not None
        element, record = self._element_of(task), task.record
        if new != placement.old:
            self._dates(element, task, new)
            if task.actuals and task.actuals.shows_work and not placement.has_progress:
                stop = placement.hours.after(new.start, task.minutes - placement.minutes)
                element.set("Stop", record.text("Stop") or stop.isoformat(), msp_order.TASK)
                element.set("Resume", new.rest.isoformat(), msp_order.TASK)
        minutes = self._progress(element, placement, now) if placement.has_progress else placement.minutes
        if placement.is_resized or placement.has_progress:
            element.set("Duration", duration(minutes), msp_order.TASK)
            element.set("ManualDuration", duration(minutes))
            element.set("RemainingDuration", duration(placement.minutes), msp_order.TASK * placement.has_progress)
        if (placement.is_resized or placement.units) and task.mode:
            self._rename_mode(element, placement.mode)
        if record.amount("LevelingDelay"):
            element.set("LevelingDelay", "0")
        if placement.hold != task.hold:
            self._constraint(element, placement)
        self._assignments.follow(element, placement, minutes)

    def _rename_mode(self, element: Element, name: str) -> None:
        """In a file that began as an export of ours."""
        for value in element.all("ExtendedAttribute"):
            if (field := self._fields.get(value.value("FieldID"))) and field.value("Alias") == codes.MODE.alias:
                value.set("Value", escape(cut(name)).encode("ascii", "xmlcharrefreplace").decode())

    def _dates(self, element: Element, task: FileTask, new: Dates) -> None:
        assert task.record is not None
        for end, moment, old in (("Start", new.start, task.start), ("Finish", new.finish, task.finish)):
            if moment != old:
                element.set(end, moment.isoformat(), msp_order.TASK)
                for name in (f"Manual{end}", f"Early{end}"):
                    if name in task.record.values:
                        element.set(name, moment.isoformat())

    def _progress(self, element: Element, placement: Placement, now: datetime | None) -> Decimal:
        """Gives its duration, which to MS Project is the time worked and the time left."""
        new, hours = placement.new, placement.hours
        stop = (
            new.finish if placement.is_finished else max(new.start, hours.last_finish(min(now or new.rest, new.rest)))
        )
        done = hours.between(new.start, stop)
        percent = 100 if placement.is_finished else min(99, round(100 * done / ((done + placement.minutes) or 1)))
        values = {"ActualStart": new.start.isoformat(), "Stop": stop.isoformat(), "Resume": new.rest.isoformat()}
        values |= {"ActualDuration": duration(done), "PercentComplete": str(percent)}
        values |= {"ActualFinish": new.finish.isoformat()} if placement.is_finished else {}
        for name, value in values.items():
            element.set(name, value, msp_order.TASK)
        return done + placement.minutes

    def _constraint(self, element: Element, placement: Placement) -> None:
        hold, planners = placement.hold, placement.task.planners
        code, moment = hold or planners or Setting("0")
        element.set("ConstraintType", code, msp_order.TASK)
        if moment:
            element.set("ConstraintDate", moment.isoformat(), msp_order.TASK)
        elif stale := element.find("ConstraintDate"):
            stale.remove()
        mark = next((each for each in element.all("ExtendedAttribute") if is_mark(each.value("Value"))), None)
        if hold and mark:
            mark.set("Value", mark_text(hold, planners))
        elif hold:
            values = {"FieldID": self._field_id, "Value": mark_text(hold, planners)}
            element.add("ExtendedAttribute", self._text.record("ExtendedAttribute", values), msp_order.TASK)
        elif mark:
            mark.remove()
        self._marks_gained += bool(hold) - bool(mark)

    @cached_property
    def _values(self) -> list[Node]:
        """Of all custom fields of all tasks."""
        return self._document.all("Tasks/Task/ExtendedAttribute")

    @cached_property
    def _field_id(self) -> str:
        """MS Project may list a field that nobody has used."""
        if own := next((each for each in self._values if is_mark(each.text("Value"))), None):
            return own.text("FieldID")
        if named := next((key for key, each in self._fields.items() if each.value("Alias") == FIELD_NAME), None):
            return named
        used = {each.text("FieldID") for each in self._values}
        used |= {key for key, each in self._fields.items() if any(map(each.value, _SIGNS_OF_USE))}
        if not (spare := [key for key in _SPARE_FIELDS if key not in used]):
            cause = "uses all of Text11 to Text30; free one of them, so that the plan's constraints can be marked"
            raise ProjectError.at("file", cause)
        return spare[0]

    def _name_the_field(self) -> None:
        """While some task has a mark."""
        field = self._fields.get(self._field_id)
        alias = field and field.find("Alias")
        if not sum(is_mark(each.text("Value")) for each in self._values) + self._marks_gained:
            if field and alias and alias.text == FIELD_NAME:
                (alias if field.find("Guid") else field).remove()
        elif field and not alias:
            field.set("Alias", FIELD_NAME, msp_order.FIELD)
        elif not field and self._field_id in _SPARE_FIELDS:
            values = {"FieldID": self._field_id, "FieldName": _SPARE_FIELDS[self._field_id], "Alias": FIELD_NAME}
            xml = self._text.record("ExtendedAttribute", values)
            if self._definitions:
                self._definitions.add("ExtendedAttribute", xml, ["ExtendedAttribute"])
            else:
                self._root.add("ExtendedAttributes", self._text.element("ExtendedAttributes", xml), msp_order.PROJECT)

    def _whole_job(self) -> FileTask | None:
        """The project's summary task, which the reader keeps apart."""
        node = next((each for each in self._document.all("Tasks/Task") if each.text("UID") == "0"), None)
        if node is None or any(task.record is node for task in self._master.source.tasks):
            return None
        job = FileTask("0", "", self._master.source.work_time, record=node)
        job.start, job.finish = node.moment("Start"), node.moment("Finish")
        job.minutes = node.minutes("Duration", self._assignments.day_minutes) or job.minutes
        return job

    def _summary(self, task: FileTask, members: list[Dates | None]) -> None:
        """A manually scheduled one keeps its dates."""
        assert isinstance(task.record, Node)
        hours, dated = self._master.hours(task.work_time), [each for each in members if each]
        if not (old := dates_in_file(task, hours)) or task.record.flag("Manual") or not dated:
            return
        start, finish = min(each.start for each in dated), max(each.finish for each in dated)
        if (start, finish) == (old.start, old.finish):
            return
        element, minutes = self._element_of(task), Decimal(hours.between(start, finish))
        self._dates(element, task, new := Dates(start, start, finish))
        done = task.record.minutes("ActualDuration", self._assignments.day_minutes) or 0
        for name, length in (("Duration", minutes), ("ManualDuration", minutes), ("RemainingDuration", minutes - done)):
            element.set(name, duration(max(length, Decimal(0))))
        self._assignments.follow(element, Placement(task, hours, old, new, minutes), minutes)
