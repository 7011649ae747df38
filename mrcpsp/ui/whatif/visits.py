"""In Try a change, the visit whose terms are on screen, and the list of all visits as one field."""

from functools import partial
from typing import Any

import streamlit as st

from mrcpsp import wording
from mrcpsp.model import Project, ProjectError, Renewable, Rental, Result
from mrcpsp.model.changes import changed_row, checked_values
from mrcpsp.model.terms import VISIT_FIELDS, Term
from mrcpsp.notation import format_visits
from mrcpsp.notation.changes import parse_value
from mrcpsp.notation.visits import visits_example
from mrcpsp.ui.fields import bound
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape
from mrcpsp.ui.whatif import draft

_UNREAD = "whatif.unread_visits"


def are_tried(resource: Renewable) -> bool:
    """Whether it has visits, or the changes give it some."""
    return bool(resource.visits) or _has_new_list(resource)


def _has_new_list(resource: Renewable) -> bool:
    return Term(resource.id, "visits").key in draft.current().changes


def picker(before: Result, resource: Renewable) -> int | None:
    """At first the visit whose lateness costs most, or else the next. None while a whole new list is tried."""
    project, trial, visits = before.project, draft.current(), dict(enumerate(resource.each_visit, start=1))
    if _has_new_list(resource):
        st.selectbox("Visit", ["All, as typed below"], disabled=True, filter_mode=None)
        return None
    if trial.visit not in visits:
        outcomes = (
            next(row.visits for row in before.costs.rentals if row.resource == resource.id) if before.costs else ()
        )
        late = {number: row.penalty_cost for number, row in enumerate(outcomes, start=1)}
        trial.visit = min(visits, key=lambda at: (Rental(project, visits[at]).is_past_due, -late.get(at, 0)))
    labels = {number: f"Visit {number}: {wording.short_visit_text(project, visit)}" for number, visit in visits.items()}
    choices: dict[str, Any] = {"options": list(labels), "format_func": labels.get, "filter_mode": "contains"}
    bound(st.selectbox, "Visit", trial.visit, partial(setattr, trial, "visit"), f"try.visit.{resource.id}", **choices)
    return trial.visit


def list_input(project: Project, resource: Renewable) -> None:
    """It shows what the fields above have changed, and what is typed here takes their place."""
    typed, cause = state.scratch().pop(_UNREAD, (None, ""))
    text = _text(project, _as_tried(project, resource)) if typed is None else typed
    about = f"To add, split or join visits. Write them as {visits_example(project)}."
    bound(st.text_input, "All its visits", text, partial(_take, resource), f"try.visits.{resource.id}", help=about)
    if cause:
        st.error(f"These visits are not being tried: {escape(cause)}.", icon=":material/error:")


def _own_keys(resource: Renewable) -> list[str]:
    terms = map(Term.of, draft.current().changes)
    return [term.key for term in terms if term.owner_id == resource.id and term.field in ("visits", *VISIT_FIELDS)]


def _as_tried(project: Project, resource: Renewable) -> Renewable:
    changes = {key: draft.current().changes[key] for key in _own_keys(resource)}
    try:
        return changed_row(project, resource, checked_values(project, changes))
    except ProjectError:  # the outcome says why
        return resource


def _text(project: Project, resource: Renewable) -> str:
    return format_visits(resource.as_visits if resource.is_hired else (), project)


def _take(resource: Renewable, text: str) -> None:
    """An empty field puts them back."""
    project, trial, term = state.project(), draft.current(), Term(resource.id, "visits")
    try:
        visits = parse_value(project, term.key, text) if text.strip() else resource.visits
    except ProjectError as error:
        state.scratch()[_UNREAD] = text, error.faults[0].cause
        return
    for key in _own_keys(resource):
        del trial.changes[key]
    trial.set(project, term, visits)
