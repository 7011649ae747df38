"""The changes being tried, which are kept apart from the project until they are applied."""

from dataclasses import dataclass, field
from datetime import date

import streamlit as st

from mrcpsp.analysis.whatif.allowed import allowed, as_asked
from mrcpsp.analysis.whatif.outcome import Outcome
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.changes import checked_value
from mrcpsp.model.terms import Changes, Term, Value
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to

_VIEWS = ("Try a change", "Gantt chart")  # those that show a trial


@dataclass
class ChangeDraft:
    changes: dict[str, Value] = field(default_factory=dict)
    resource: str | None = None  # the one whose terms are on screen
    visit: int | None = None  # of that resource, counted from 1
    came_from: str | None = None
    contract: Term | None = None  # the contract date that is on screen
    capacity_from: int | date | None = None  # as picked on screen
    _known: Outcome | None = None
    _known_for: str = ""  # the project's fingerprint: an edit voids the proof
    _scenario: Changes | None = None  # a kept one opens as it was kept, even if it would now be refused

    def value(self, project: Project, term: Term) -> Value:
        return self.changes.get(term.key, term.value(project))

    def priced(self, project: Project) -> Changes:
        """The changes to solve for, with the rents that follow. Raises `ProjectError` if they are not allowed."""
        return dict(self.changes) if self.changes == self._scenario else allowed(project, self.changes)

    def set(self, project: Project, term: Term, value: Value) -> None:
        self.changes[term.key] = value
        others = [other for other in map(Term.of, self.changes) if other != term and other.owner_id == term.owner_id]
        ends_a_spell = term.since and any(other.since for other in others)  # it puts the capacity back
        holds_the_rent = term.field == "rent" and any(other.field == "capacity" for other in others)
        if term.holds(project, value) and not (ends_a_spell or holds_the_rent):
            del self.changes[term.key]

    def known(self, project: Project) -> Outcome | None:
        """What the page that sent us here had found, if it still applies."""
        applies = self._known and self._known_for == project.fingerprint and self._known.changes == self.priced(project)
        return self._known if applies else None

    def follow(self, project: Project) -> None:
        """Drop the changes that an edit has left without their resource or their calendar."""
        for key, value in list(self.changes.items()):
            try:
                self.changes[key] = checked_value(project, Term.of(key), value)
            except ProjectError:
                del self.changes[key]


def current() -> ChangeDraft:
    draft: ChangeDraft = state.scratch().setdefault("whatif.draft", ChangeDraft())
    return draft


def clear() -> None:
    state.scratch()["whatif.draft"] = ChangeDraft(
        resource=current().resource, visit=current().visit, contract=current().contract
    )


def end_outside(view: str) -> None:
    """A trial ends when it is left, so that no view shows a plan that the others do not."""
    if view not in _VIEWS and current().changes:
        clear()


def open_changes(
    changes: Changes, came_from: str | None, known: Outcome | None = None, *, is_kept: bool = False
) -> None:
    """Go to Try a change. Not for a widget's callback: this ends the run."""
    project = state.project()
    owners = (Term.of(key).owner_id for key in changes)
    resource = next((owner for owner in owners if owner in project.renewable_by_id), None)
    visit = next((term.visit for term in map(Term.of, changes) if term.owner_id == resource), None)
    if known is not None and known.schedule is None:
        known = None
    asked, scenario = (changes, changes) if is_kept else (as_asked(project, changes), None)
    state.scratch()["whatif.draft"] = ChangeDraft(
        dict(asked), resource, visit, came_from, _known=known, _known_for=project.fingerprint, _scenario=scenario
    )
    go_to("Try a change")
    st.rerun()
