"""Changes as they are typed: `crane.due=2027-04-07`."""

import re
from dataclasses import replace
from datetime import date
from decimal import Decimal

from mrcpsp.model import Activity, Project, ProjectError, Visit
from mrcpsp.model.changes import checked_value
from mrcpsp.model.faults import quoted
from mrcpsp.model.terms import NUMBER, PROJECT_FIELDS, TABLE_OF_FIELD, Term, Value
from mrcpsp.notation.durations import WorkingTime
from mrcpsp.notation.errors import NotationError
from mrcpsp.notation.spans import parse_moment
from mrcpsp.notation.visits import parse_visits

_WITH_HOURS = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2} ?\+.*[^\W\d]")


def parse_value(project: Project, key: str, text: str) -> Value:
    """A typed value of the term `key`: a number, 2027-03-01, 2027-03-01+4h, a mode's name, visits, or `none`."""
    term = Term.of(key)
    owner = term.owner(project)
    if isinstance(owner, Activity) and term.field == "pinned_mode" and any(mode.name == text for mode in owner.modes):
        return text
    text = text.strip()
    if text.casefold() == "none":
        return checked_value(project, term, None)
    if term.field == "visits":
        return checked_value(project, term, _visits(project, key, text))
    if term.is_time and project.calendar and _WITH_HOURS.fullmatch(text):
        return checked_value(project, term, _moment(project, key, text))
    is_number = term.field != "pinned_mode" and NUMBER.fullmatch(text)
    return checked_value(project, term, Decimal(text) if is_number else text)


def parse_change(project: Project, text: str) -> tuple[str, Value]:
    """Read `crane.due=25`."""
    # Both an id and a mode's name may hold "=", so cut at the first one that follows a field.
    cuts = [match.start() for match in re.finditer("=", text)]
    if not cuts:
        raise ProjectError.at(quoted(text), "must be a term, an equals sign and a value, such as crane.due=25")
    fields = {*PROJECT_FIELDS, *TABLE_OF_FIELD}
    cut = next((cut for cut in cuts if Term.of(text[:cut].rstrip()).field in fields), cuts[0])
    key = text[:cut].rstrip()
    if (term := Term.of(key)).since and project.calendar and _WITH_HOURS.fullmatch(term.since):
        key = replace(term, since=str(_moment(project, key, term.since))).key
    return key, parse_value(project, key, text[cut + 1 :])


def _moment(project: Project, key: str, text: str) -> int | date:
    try:
        return parse_moment(text, WorkingTime.of(project.calendar))
    except NotationError as error:
        raise ProjectError.at(quoted(key), str(error)) from None


def _visits(project: Project, key: str, text: str) -> tuple[Visit, ...]:
    try:
        return parse_visits(text, project)
    except NotationError as error:
        raise ProjectError.at(quoted(key), str(error)) from None
