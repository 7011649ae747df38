"""The changes being tried, which are kept apart from the project until they are applied."""

from dataclasses import dataclass, field
from datetime import date

import streamlit as st

from mrcpsp.analysis.changes import Changes, Term, Value, checked_value
from mrcpsp.analysis.outcome import Outcome
from mrcpsp.model import Project, ProjectError
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to


@dataclass
class Draft:
    changes: dict[str, Value] = field(default_factory=dict)
    resource: str | None = None  # the one whose terms are on screen
    came_from: str | None = None
    capacity_from: int | date | None = None  # as picked on screen
    _known: Outcome | None = None
    _known_for: str = ""  # the project's fingerprint: an edit voids the proof

    def value(self, project: Project, term: Term) -> Value:
        return self.changes.get(term.key, term.value(project))

    def set(self, project: Project, term: Term, value: Value) -> None:
        self.changes[term.key] = value
        is_last_of_a_spell = any(key != term.key and Term.of(key).since for key in self.changes) and term.since
        if _is_as_in(project, term, value) and not is_last_of_a_spell:  # that one puts the capacity back
            del self.changes[term.key]

    def known(self, project: Project) -> Outcome | None:
        """What the page that sent us here had found, if it still applies."""
        applies = self._known and self._known.changes == self.changes and self._known_for == project.fingerprint
        return self._known if applies else None

    def follow(self, project: Project) -> None:
        """Drop the changes that an edit has left without their resource or their calendar."""
        for key, value in list(self.changes.items()):
            try:
                self.changes[key] = checked_value(project, Term.of(key), value)
            except ProjectError:
                del self.changes[key]


def current() -> Draft:
    draft: Draft = state.scratch().setdefault("whatif.draft", Draft())
    return draft


def clear() -> None:
    state.scratch()["whatif.draft"] = Draft(resource=current().resource)


def open_changes(changes: Changes, came_from: str | None, known: Outcome | None = None) -> None:
    """Go to Try a change. Not for a widget's callback: this ends the run."""
    project = state.project()
    owners = (Term.of(key).owner_id for key in changes)
    resource = next((owner for owner in owners if owner in project.renewable_by_id), None)
    if known is not None and known.schedule is None:
        known = None
    state.scratch()["whatif.draft"] = Draft(
        dict(changes), resource, came_from, _known=known, _known_for=project.fingerprint
    )
    go_to("Try a change")
    st.rerun()


def _is_as_in(project: Project, term: Term, value: Value) -> bool:
    own = term.value(project)
    return bool(value == own or (term.is_time and value == term.dated(project, own)))
