"""What MPXJ, which shares no code with us, makes of patched files."""

import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path

from mrcpsp.formats import ImportOptions
from mrcpsp.formats.patching.master import read_copy


def moved_by_mpxj(files, folder):
    """For each name, with its content and project: the open work that rescheduling moves. None if MPXJ cannot."""
    for name, (content, _) in files.items():
        (folder / name).write_bytes(content)
    command = [sys.executable, "-m", "tests.formats.mpxj.as_it_stands", folder]
    subprocess.run(command, cwd=Path(__file__).parents[3], check=True)
    found = json.loads((folder / "dates").read_text())
    return {name: _moved(name, *files[name], found[name]) for name in files}


def _moved(name, content, project, found):
    """An evening is the same time as the next working morning."""
    if not (dates := found.get(project) if project else next(iter(found.values()), None)):
        return None
    moved = {}
    for task in read_copy(name, content, ImportOptions(project=project), "").source.activities:
        times = [datetime.fromisoformat(text) for text in dates["rescheduled"][task.id]]
        if not task.is_complete and any(map(task.work_time.minutes_between, times, (task.start, task.finish))):
            moved[task.id] = f"{task.start} to {task.finish} became {times[0]} to {times[1]}"
    return moved
