"""Run as a program, so that all the files share one Java: MPXJ reads each export in a folder, and reschedules it.

A `.json` file there describes a plan for P6, and is first written as XER and as P6 XML by the converter's own code.
"""

import json
import sys
from pathlib import Path

from mrcpsp.converter import java, p6_project
from mrcpsp.converter.java import org


def dates(tasks):
    return {key: [str(task.getStart()), str(task.getFinish())] for key, task in tasks.items()}


def allow_for_progress(project, tasks):
    """MPXJ's scheduler for P6 knows only Retained Logic, and no resume date. This tells it what the file says."""
    overrides = project.getProjectProperties().getSchedulingProgressedActivities().name() == "PROGRESS_OVERRIDE"
    for task in tasks.values():
        if overrides and task.getActualStart():
            for link in list(task.getPredecessors()):
                task.removePredecessor(link.getPredecessorTask(), link.getType(), link.getLag())
        for link in list(task.getPredecessors()):
            if link.getPredecessorTask().getActualFinish() and link.getType().name().endswith("_FINISH"):
                count_from_the_actual_date(task, link)
        if task.getSuspendDate():
            task.setExternalEarlyStart(task.getResume())
            task.setDuration(task.getRemainingDuration())


def count_from_the_actual_date(task, link):
    """From finished work to a finish, it would count the lag from the data date, and at times twice."""
    before, calendar = link.getPredecessorTask(), task.getEffectiveCalendar()
    actual = before.getActualFinish() if link.getType().name() == "FINISH_FINISH" else before.getActualStart()
    start = calendar.getDate(calendar.getDate(actual, link.getLag()), task.getRemainingDuration().negate())
    task.removePredecessor(before, link.getType(), link.getLag())
    if not task.getActualStart() and not (task.getExternalEarlyStart() or start).isAfter(start):
        task.setExternalEarlyStart(start)


def rescheduled(path):
    project = org("reader.UniversalProjectReader")().read(str(path))
    is_p6 = project.getProjectProperties().getFileApplication() == "Primavera"
    rows = [task for task in project.getTasks() if not task.getSummary()]
    tasks = {task.getActivityID() if is_p6 else task.getFieldByAlias("Activity ID"): task for task in rows}
    found = {"read": dates(tasks)}
    if is_p6:
        allow_for_progress(project, tasks)
    properties = project.getProjectProperties()
    scheduler = org("cpm.PrimaveraScheduler" if is_p6 else "cpm.MicrosoftScheduler")()
    scheduler.schedule(project, properties.getPlannedStart() if is_p6 else properties.getStartDate())
    return found | {"rescheduled": dates(tasks)}


def main(folder):
    java.start(512, str(folder))
    for path in list(folder.glob("*.json")):
        path.with_suffix(".xer").write_bytes(p6_project.as_xer(path.read_bytes()))
        path.with_suffix(".p6.xml").write_bytes(p6_project.as_p6_xml(path.read_bytes()))
    paths = [*folder.glob("*.xml"), *folder.glob("*.xer")]
    (folder / "dates").write_text(json.dumps({path.name: rescheduled(path) for path in paths}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
