"""Which resource keeps work from a start."""

from collections.abc import Mapping

from mrcpsp.model import Mode, Project
from mrcpsp.model.capacity import Steps, first_room


def short_of(project: Project, mode: Mode, start: int, room: Mapping[str, Steps]) -> str:
    """For work that `first_room` puts off from `start`: a resource to blame."""
    needs = {key: units for key, units in project.occupied_by(mode).items() if key in room}
    alone = {key: first_room(project, mode, start, {key: room[key]}) for key in needs}
    never = [key for key, fit in alone.items() if fit is None]
    if not never and first_room(project, mode, start, room) is None:
        never = [key for key, units in needs.items() if room[key][-1][1] < units]
    return never[0] if never else max(alone, key=lambda key: alone[key] or 0)
