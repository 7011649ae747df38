"""What a simulation assumed, in a planner's words."""

from collections.abc import Iterator
from decimal import Decimal

from mrcpsp import wording
from mrcpsp.analysis.risk import record
from mrcpsp.analysis.risk.runs import Playbook
from mrcpsp.model import Uncertainty


def notes_of(book: Playbook) -> Iterator[str]:
    """The first is always about the spread."""
    project = book.timetable.project
    yield _spread_note(book)
    finished = record.finished_work(project)
    if (suggested := record.suggested_spread(project, finished)) and suggested != project.uncertainty:
        yield f"The finished work suggests a spread {factors_text(suggested)}."
    ties = (tie for work in book.works for tie in (*work.start_ties, *work.finish_ties))
    if leads := sum(tie.link.lag < 0 and tie.source not in book.certain for tie in ties):
        cost = f", which by itself adds {wording.span(project, book.lost_to_leads)}" * (book.lost_to_leads > 0)
        yield (
            f"{wording.counted(leads, 'link has', 'links have')} a negative lag. A run uses such a lead only once "
            f"it is sure to hold{cost}. A start-to-start link with a lag keeps the overlap."
        )
    if book.links_given_up:
        names = [" → ".join(project.activity_by_id[key].label for key in ends) for ends in book.links_given_up]
        yield (
            f"Runs may not keep to {wording.listed(names)}: the work that such a link holds back has the earlier turn "
            "on a resource, so each would wait for the other."
        )


def factors_text(spread: Uncertainty) -> str:
    if spread.least == 1:
        return f"from the planned time to {_percent(spread.most - 1)} more"
    return f"from {_percent(1 - spread.least)} less to {_percent(spread.most - 1)} more than planned"


def _percent(share: Decimal) -> str:
    return f"{wording.number(100 * share)}%"


def _spread_note(book: Playbook) -> str:
    spread, usual = book.timetable.project.uncertainty, Uncertainty()
    modes = [book.timetable.mode(work.id) for work in book.works]
    own = sum(mode.range is not None for mode in modes)
    if not any(work.triangle.varies for work in book.works):
        return "No duration that is still to come can vary, so every run is the plan."
    if not any(mode.duration and mode.range is None for mode in modes):
        return "Every activity takes a time within its own range."
    ranged = f"{wording.counted(own, 'activity has a range of its', 'activities have ranges of their')} own. " * bool(
        own
    )
    text = f"{ranged}Each {'other one' if own else 'activity'} takes {factors_text(spread)}."
    is_default = (spread.least, spread.most) == (usual.least, usual.most)
    return text + " That default is an assumption: it was not measured on this job." * is_default
