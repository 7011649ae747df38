"""Run as a program: MPXJ reads each planner's file in a folder, and reschedules it with no help."""

import json
import sys
from pathlib import Path

from mrcpsp.converter import java
from mrcpsp.converter.java import org
from tests.formats.mpxj.scheduler import dates


def rescheduled(path):
    """By activity id, for each project. Nothing for one that MPXJ cannot schedule."""
    found = {}
    for project in org("reader.UniversalProjectReader")().readAll(str(path)):
        is_p6, properties = path.suffix == ".xer", project.getProjectProperties()
        rows = [task for task in project.getTasks() if not task.getSummary()]
        tasks = {str(task.getActivityID() if is_p6 else task.getID()): task for task in rows}
        read = dates(tasks)
        scheduler = org("cpm.PrimaveraScheduler" if is_p6 else "cpm.MicrosoftScheduler")()
        try:
            scheduler.schedule(project, properties.getPlannedStart() if is_p6 else properties.getStartDate())
        except Exception as error:
            print(f"{path.name}: {error}", file=sys.stderr)
        else:
            found[str(properties.getProjectID() or "")] = {"read": read, "rescheduled": dates(tasks)}
    return found


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    java.start(512, str(folder))
    paths = [*folder.glob("*.xml"), *folder.glob("*.xer")]
    (folder / "dates").write_text(json.dumps({path.name: rescheduled(path) for path in paths}))
