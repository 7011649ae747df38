"""The terms of a rental or of one visit, and how it fares in the plan, in a few lines."""

import streamlit as st

from mrcpsp import notation, wording
from mrcpsp.analysis.advice.hires import HireUse
from mrcpsp.model import Project, Rental
from mrcpsp.model.rentals.visits import most_booked
from mrcpsp.notation.dates import format_day
from mrcpsp.ui.text import escape


def render(project: Project, use: HireUse) -> None:
    """Small, to stand beside its profile."""
    resource, most = use.resource, most_booked(Rental(project, use.resource))
    size = "up to " * bool(resource.visits and most != 1) + wording.units_text(most) + ", shared" * resource.shared
    lines = [f":small[{line}]" for line in _lines(project, use)]
    st.markdown("  \n".join([f"**{escape(resource.label)}** :small[:gray[· {size}]]", *lines]))


def render_visit(project: Project, visit: HireUse) -> None:
    units = wording.units_text(visit.resource.capacity) + ", signed" * visit.resource.signed
    days = zip(wording.LAST_CALLS, Rental(project, visit.resource).last_calls, strict=True)
    calls = [f"{what} {wording.on_hire_text(project, day)}" for what, day in days if day is not None]
    use = [] if visit.outcome.returned is None else [wording.use_text(project, visit)]
    st.markdown("  \n".join([units, *_lines(project, visit), *use]))
    if calls:
        st.markdown("  \n".join(calls))


def _lines(project: Project, use: HireUse) -> list[str]:
    """As Markdown."""
    resource, outcome = use.resource, use.outcome
    supplier = [f"Supplier: {resource.supplier}"] * bool(resource.supplier)
    lines = [escape(line) for line in (*_terms(project, use), *supplier, _return(project, use))]
    if outcome.charged_tardiness:
        lines.append(f":red[**{escape(wording.capitalised(wording.penalty_text(project, outcome)))}**]")
    return lines


def _terms(project: Project, use: HireUse) -> list[str]:
    resource, rental = use.resource, use.outcome
    if not resource.peak_capacity and not rental.rent_cost:
        return ["Not hired"]
    release = wording.release_text(project, resource)
    changes = [f"Units: {notation.format_capacity_changes(resource, project)}"] if resource.capacity_changes else []
    changes += [f"Days off: {wording.listed([format_day(day) for day in resource.days_off])}"] * bool(resource.days_off)
    if not resource.has_due:
        return [f"From {release}, with no due date", *changes]
    dates = f"{wording.capitalised(release)} to {wording.due_text(project, resource)}"
    lines = [wording.visits_text(project, resource) if resource.visits else dates, *changes]
    if resource.rent or resource.hire:
        lines.append(f"Rent: {wording.rent_text(project, resource)}")
    if resource.penalty and not rental.charged_tardiness:
        lines.append(
            f"Penalty if late: {wording.price(project, resource.penalty)} a {wording.penalty_unit(project, resource)}"
        )
    if resource.runs_on and not rental.charged_tardiness:
        lines.append("If it is kept longer, it runs on at its quote")
    return lines


def _return(project: Project, use: HireUse) -> str:
    if use.outcome.returned is None:
        return "Not used in this plan"
    return f"Needed until {wording.off_hire_text(project, use.outcome.returned)}"
