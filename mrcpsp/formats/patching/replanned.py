"""Which activities a plan has elsewhere than the file does."""

from mrcpsp.formats.file_dates import days_of
from mrcpsp.formats.first_modes import early_spans, first_allowed_span
from mrcpsp.formats.patching.edits import Wanted
from mrcpsp.formats.patching.master import Master
from mrcpsp.model import Project


def replanned(master: Master, plan: Project, wanted: dict[str, Wanted]) -> set[str]:
    """The import's rounding may put work an hour off the file's. One with no dates lies where its links allow."""
    file, found = master.project, set[str]()
    stored = {key: each[:2] for key, each in master.stored.items()}
    if not stored.keys() >= file.activity_by_id.keys():
        stored = dict(early_spans(file)) | stored
    is_alike = plan.axis == file.axis
    spans = stored | {
        key: (each.slot.start, each.slot.finish) if is_alike else _in_periods_of(file, plan, each)
        for key, each in wanted.items()
    }

    def is_elsewhere(key: str) -> bool:
        row, ours, theirs = file.activity_by_id[key], spans[key], stored[key]
        if ours == theirs or row.is_finished or (row.progress and ours[1] == theirs[1]):
            return False
        if any(link.id in found for link in row.predecessors) or days_of(file, row, ours) != days_of(file, row, theirs):
            return True
        return ours[0] != theirs[0] and ours[1] != theirs[1] and ours != first_allowed_span(file, row, spans)

    for key in master.order:
        if (own := wanted.get(key)) and not own.is_left and (own.is_resized or own.progress or is_elsewhere(key)):
            found.add(key)
    return found


def _in_periods_of(file: Project, plan: Project, wanted: Wanted) -> tuple[int, int]:
    finish = file.axis.period_at(plan.axis.finish_tick(wanted.slot.finish))
    return min(finish, file.axis.period_at(plan.axis.start_tick(wanted.slot.start))), finish
