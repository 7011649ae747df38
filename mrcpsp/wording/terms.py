"""Terms, the changes to them, and what those let lapse."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from mrcpsp.model import WEEKDAYS, Project, ProjectError, Renewable
from mrcpsp.model.changes import changed_row, checked_value, checked_values, lapsing, reviving
from mrcpsp.model.project_data import ProjectData
from mrcpsp.model.terms import FIELD_NAMES, FIRST_DAY_FIELDS, VISIT_FIELDS, Changes, Term
from mrcpsp.model.traits import Role
from mrcpsp.wording.amounts import capitalised, counted, listed, number, price
from mrcpsp.wording.rentals import terms_text, visit_label, visits_text
from mrcpsp.wording.times import finish_text, on, span, start_text

MAX_NAME = 120


def _owner_name(project: Project, term: Term) -> str:
    owner = term.owner(project)
    if isinstance(owner, Renewable):
        return visit_label(owner, term.visit)
    return "Project" if isinstance(owner, ProjectData) else owner.label


def field_text(project: Project, term: Term) -> str:
    """Due date, or capacity from Mon 5 Apr 2027, in lower case."""
    since = "" if term.since is None else f" from {start_text(project, term.first_time(project))}"
    return FIELD_NAMES[term.field] + since


def term_text(project: Project, term: Term) -> str:
    """60 t crane: due date; or 60 t crane, visit 2: due date."""
    return f"{_owner_name(project, term)}: {field_text(project, term)}"


def value_text(project: Project, term: Term, value: Any) -> str:
    if term.field == "visits":
        visits = checked_value(project, term, value)
        return visits_text(project, _rental(project, term).unchecked(visits=visits)) if visits else "one visit"
    if value is None:
        return "none"
    if term.is_time:
        return (start_text if term.field in FIRST_DAY_FIELDS else finish_text)(project, value)
    if term.role in (Role.PRICE, Role.FIXED_COST):
        return price(project, value)
    return str(value) if term.field == "pinned_mode" else number(value)


def changes_text(project: Project, changes: Changes) -> str:
    """60 t crane: due date Fri 9 Apr 2027 → Wed 14 Apr 2027, rent €600 → €550."""
    return _by_owner(project, changes, _old_and_new, _old_and_new_visits) or "No changes"


def short_name(project: Project, changes: Changes) -> str:
    """A name to offer for a scenario: "60 t crane: due date +3 days"."""
    return _by_owner(project, changes, _difference, _new_visits)[:MAX_NAME]


def _by_owner(
    project: Project,
    changes: Changes,
    describe: Callable[[Project, Term, Any], str],
    describe_visits: Callable[[Project, Renewable, Renewable], str],
) -> str:
    parts: defaultdict[str, list[str]] = defaultdict(list)
    for key, value in changes.items():
        term = Term.of(key)
        if term.field in VISIT_FIELDS and _is_whole(term) and Term(term.owner_id, "visits").key in changes:
            continue  # it is told with the visits
        try:
            if term.field == "visits":
                change = describe_visits(project, _rental(project, term), _rebooked(project, term, changes))
            elif term.visit and term.field == "capacity" and not checked_value(project, term, value):
                change = "cancelled"
            else:
                change = f"{field_text(project, term)} {describe(project, term, checked_value(project, term, value))}"
        except ProjectError:  # a kept scenario may name something that has since been deleted
            parts[key].append(str(value) if term.field != "visits" else "other visits")
        else:
            parts[_owner_name(project, term)].append(change)
    return "; ".join(f"{owner}: {', '.join(texts)}" for owner, texts in parts.items())


def _is_whole(term: Term) -> bool:
    return term.visit is None and term.since is None


def _rental(project: Project, term: Term) -> Renewable:
    owner = term.owner(project)
    assert isinstance(owner, Renewable)
    return owner


def _rebooked(project: Project, visits: Term, changes: Changes) -> Renewable:
    """The rental with its new visits, or with the dates and units that take their place."""
    keys = (Term(visits.owner_id, field).key for field in ("visits", *VISIT_FIELDS))
    values = checked_values(project, {key: changes[key] for key in keys if key in changes})
    return changed_row(project, _rental(project, visits), values)


def _old_and_new_visits(project: Project, old: Renewable, new: Renewable) -> str:
    has_units = any(visit.capacity != 1 for side in (old, new) for visit in side.each_visit)
    then, now = (terms_text(project, side, with_units=has_units) for side in (old, new))
    then, now = (text if text[:3] in WEEKDAYS else text[0].lower() + text[1:] for text in (then, now))
    if then != now:
        return f"{then} → {now}"
    changed = len(set(new.visits or ()) - set(old.visits or ()))
    return f"{now}, {changed:,} of them changed" if changed else now


def _new_visits(project: Project, old: Renewable, new: Renewable) -> str:
    if not new.is_hired:
        return "no due date" if new.peak_units else "not hired"
    count = len(new.each_visit)
    return "other visits" if count > 1 and count == len(old.each_visit) else counted(count, "visit")


def _old_and_new(project: Project, term: Term, value: Any) -> str:
    old, new = value_text(project, term, term.value(project)), value_text(project, term, value)
    return new if old == new or term.value(project) is None else f"{old} → {new}"


def _difference(project: Project, term: Term, value: Any) -> str:
    old = term.value(project)
    if not term.is_time or old is None or value is None:
        return value_text(project, term, value)
    periods = term.position(project, value) - term.position(project, old)
    if not periods and term.period(project, value) != term.period(project, old):  # a move within days off
        return value_text(project, term, value)
    return f"{'+' if periods >= 0 else '−'}{span(project, abs(periods))}"


def decision_text(project: Project, term: Term) -> str:
    owner = term.owner(project)
    name = "The project" if isinstance(owner, ProjectData) else owner.label
    value = value_text(project, term, term.value(project))
    return {
        "pinned_mode": f'{name} is pinned to the mode "{value}"',
        "pinned_start": f"{name} is pinned to start {on(project)} {value}",
        "not_before": f"{name} may not start before {value}",
        "deadline": f"{name} must finish by {value}",
        "budget": f"{name} has a budget of {value} {getattr(owner, 'unit', '')}".rstrip(),
    }[term.field]


def lapse_note(before: Project, after: Project, changes: Changes) -> str:
    sentences = []
    if lapsed := lapsing(before, after, changes):
        verb, it = ("lapses", "it") if len(lapsed) == 1 else ("lapse", "them")
        sentences.append(f"{_named(after, lapsed)} {verb}: given the progress so far, no plan has to keep {it}.")
    if revived := reviving(before, after):
        sentences.append(f"{_named(after, revived)} had lapsed, and must now be kept.")
    return " ".join(sentences)


def _named(project: Project, terms: list[Term]) -> str:
    owners = ((term, term.owner(project)) for term in terms)
    names = [
        f"the {FIELD_NAMES[term.field]} of {'the project' if isinstance(owner, ProjectData) else owner.label}"
        for term, owner in owners
    ]
    return capitalised(listed(names))


def owned_note(before: Project, after: Project) -> str:
    """A due date that is cleared takes the rent with it, which must not pass for a saving."""
    rows = (row for row in after.renewables if not row.has_due and row.peak_capacity)
    names = [row.label for row in rows if before.renewable_by_id[row.id].is_hired]
    verb = "counts" if len(names) == 1 else "count"
    return f"With no due date, {listed(names)} now {verb} as owned, free of rent and penalty." if names else ""
