"""Moves and resizes the assignments of MS Project's tasks, and their work by the day."""

from collections import defaultdict
from decimal import Decimal
from itertools import count

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.msproject.codes import CENTS
from mrcpsp.formats.msproject.elements import duration
from mrcpsp.formats.patching import msp_order
from mrcpsp.formats.patching.hours import Hours
from mrcpsp.formats.patching.master import Master
from mrcpsp.formats.patching.placement import ONE, Placement
from mrcpsp.formats.patching.raw import figure, moment_of
from mrcpsp.formats.patching.xml_text import Element, XmlText
from mrcpsp.formats.planning.records import Strays, number_in
from mrcpsp.formats.planning.source import FileResource
from mrcpsp.formats.planning.xml_tree import Node
from mrcpsp.model.values import ZERO

_REMAINING_WORK, _ACTUAL_WORK, _BY_THE_DAY = "1", "2", "2"  # two kinds of TimephasedData, and a unit
_WORK, _COST = ("Work", "RegularWork", "ActualWork", "RemainingWork"), ("Cost", "ActualCost", "RemainingCost")
Gains = defaultdict[str, Decimal]


class Assignments:
    def __init__(self, text: XmlText, master: Master) -> None:
        self._text, self._master, self._list = text, master, text.root.find("Assignments")
        self.day_minutes = int(master.copy.project_row.size("MinutesPerDay") or 0) or 480
        self._resources = {row.key: row for row in master.source.resources}
        self._by_task: defaultdict[str, list[Element]] = defaultdict(list)
        for element in self._list.all("Assignment") if self._list else ():
            self._by_task[element.value("TaskUID")].append(element)
        self._new_keys: count[int] | None = None
        self._new: list[str] = []

    def add_the_new(self) -> None:
        for xml in self._new if self._list else ():
            assert self._list is not None
            self._list.add("Assignment", xml, ["Assignment"])
        if self._new and not self._list:
            self._text.root.add("Assignments", self._text.element("Assignments", "".join(self._new)), msp_order.PROJECT)

    def follow(self, task_element: Element, placement: Placement, minutes: Decimal) -> None:
        """`minutes` is the task's whole duration. Its own work and cost are the sums of its assignments'."""
        task, gains = placement.task, Gains(Decimal)
        assert task.record is not None
        is_resized = placement.is_resized or placement.has_progress
        for element in self._by_task[task.record.text("UID")]:
            key = element.value("ResourceUID")
            resource, more, total = self._resources.get(key), ONE, ONE
            if is_resized or placement.units:
                is_work = not resource.is_material if resource else key.startswith("-")  # a task with none has -65535
                more = placement.more_of(resource)
                total = more * (minutes / task.minutes if is_work and is_resized and task.minutes else ONE)
                own = self._resize(element, placement, total, placement.minutes / minutes if minutes else ZERO, more)
                for name, gain in own.items():
                    gains[name] += gain if name in _COST or (resource and is_work) else 0
            if not more or (key.startswith("-") and self._added(placement)):
                element.remove()
            elif not (element.value("ActualFinish") if task.actuals else ""):
                left = more * placement.stretch if placement.has_progress else total
                self._move(element, placement, self._master.hours_on(task, resource), left)
        for resource in self._added(placement):
            self._assign(task.record.text("UID"), placement, resource, gains)
        for name in (name for name, gain in gains.items() if gain):
            self._set(task_element, name, max(ZERO, self._amount(task_element, name) + gains[name]))

    def _added(self, placement: Placement) -> list[FileResource]:
        return [self._master.resources[key] for key in placement.units if key not in placement.task.demands]

    def _amount(self, element: Element, name: str) -> Decimal:
        text = element.value(name)
        if name in (*_WORK, "Value"):
            return Node(name, {name: text}, Strays(ImportReport())).minutes(name, self.day_minutes) or ZERO
        return number_in(text) or ZERO

    def _set(self, element: Element, name: str, amount: Decimal, order: list[str] | None = None) -> None:
        text = duration(amount) if name in (*_WORK, "Value") else figure(amount, element.value(name))
        element.set(name, text, order or ())

    def _resize(
        self, element: Element, placement: Placement, total: Decimal, left: Decimal, more: Decimal
    ) -> dict[str, Decimal]:
        """Gives what each figure gains."""
        old = {name: self._amount(element, name) for name in (*_WORK, *_COST)}
        if element.value("ActualFinish"):
            return {}
        new = {name: amount * (ONE if name.startswith("Actual") else total) for name, amount in old.items()}
        for kind in ("Work", "Cost"):
            if placement.has_progress:
                new[f"Actual{kind}"] = max(old[f"Actual{kind}"], new[kind] * (1 - left))
            if placement.has_progress or old[f"Actual{kind}"]:
                new[kind] = max(new[kind], new[f"Actual{kind}"])
                new[f"Remaining{kind}"] = new[kind] - new[f"Actual{kind}"]
        for name in (name for name in new if new[name] != old[name] and more):
            self._set(
                element,
                name,
                new[name],
                msp_order.ASSIGNMENT
                if name.endswith("Work") and placement.has_progress and name != "RegularWork"
                else None,
            )
        for name in ("Units", "PeakUnits") if more not in (ZERO, ONE) else ():
            self._set(element, name, self._amount(element, name) * more)
        if placement.has_progress and more:
            self._record(element, placement, new["ActualWork"] - old["ActualWork"], left)
        return {name: new[name] - old[name] for name in new}

    def _record(self, element: Element, placement: Placement, worked: Decimal, left: Decimal) -> None:
        new, order = placement.new, msp_order.ASSIGNMENT
        stop = new.finish if placement.is_finished else max(new.start, placement.hours.last_finish(new.rest))
        done = [part.value("Finish") for part in element.all("TimephasedData") if part.value("Type") == _ACTUAL_WORK]
        if not element.value("ActualStart"):
            element.set("ActualStart", new.start.isoformat(), order)
        if placement.is_finished:
            element.set("ActualFinish", new.finish.isoformat(), order)
        element.set("PercentWorkComplete", str(100 if placement.is_finished else min(99, round(100 * (1 - left)))))
        if worked and element.find("TimephasedData"):
            values = {"Type": _ACTUAL_WORK, "UID": element.value("UID"), "Start": max([new.start.isoformat(), *done])}
            values |= {"Finish": stop.isoformat(), "Unit": _BY_THE_DAY, "Value": duration(worked)}
            element.add("TimephasedData", self._text.record("TimephasedData", values), order)

    def _move(self, element: Element, placement: Placement, hours: Hours, factor: Decimal) -> None:
        """`factor` is on the work that is still to do."""
        if placement.new == placement.old and factor == ONE and not placement.has_progress:
            return
        has_started = placement.has_progress or (placement.old and placement.old.start != placement.old.rest)
        if placement.has_progress and not element.value("ActualStart"):
            element.set("Start", placement.new.start.isoformat())
        for name in ("Resume" if has_started else "Start", "Finish"):
            if (child := element.find(name)) and (moment := moment_of(child.text)):
                child.write(placement.moved(moment, hours, is_finish=name == "Finish").isoformat())
        for part in element.all("TimephasedData"):
            kind, first, last = map(part.find, ("Type", "Start", "Finish"))
            if not (kind and first and last and kind.text == _REMAINING_WORK):
                continue
            if not ((start := moment_of(first.text)) and (finish := moment_of(last.text))):
                continue
            is_day_off = placement.minutes and not hours.between(start, finish) and not self._amount(part, "Value")
            if placement.is_finished or is_day_off:  # which lies elsewhere in the work now
                part.remove()
                continue
            start = placement.moved(start, hours, is_finish=False)
            first.write(start.isoformat())
            last.write(max(start, placement.moved(finish, hours, is_finish=True)).isoformat())
            if factor != ONE:
                self._set(part, "Value", self._amount(part, "Value") * factor)

    def _assign(self, task_key: str, placement: Placement, resource: FileResource, gains: Gains) -> None:
        if self._new_keys is None:
            keys = (number_in(each.value("UID")) or 0 for own in self._by_task.values() for each in own)
            self._new_keys = count(int(max(keys, default=0)) + 1)
        units = placement.units[resource.id]
        work = units * (60 if resource.is_material else placement.minutes)  # a quantity is written as hours
        cost = work / 60 * resource.price * CENTS
        values = {"UID": str(next(self._new_keys)), "TaskUID": task_key, "ResourceUID": resource.key}
        values |= {"Cost": figure(cost), "Finish": placement.new.finish.isoformat(), "RemainingWork": duration(work)}
        values |= {"Start": placement.new.start.isoformat(), "Units": figure(units), "Work": duration(work)}
        self._new.append(self._text.record("Assignment", values))
        for name in ("Cost", "RemainingCost"):
            gains[name] += cost
        for name in () if resource.is_material else ("Work", "RegularWork", "RemainingWork"):
            gains[name] += work
