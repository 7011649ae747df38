"""One rental's terms, and how it fares in the plan, in a few lines."""

import streamlit as st

from mrcpsp import notation, wording
from mrcpsp.model import Project, Renewable, RentalOutcome
from mrcpsp.model.costs import rented_days
from mrcpsp.ui.text import escape


def render(project: Project, rental: RentalOutcome) -> None:
    resource = project.renewable_by_id[rental.resource]
    units = f"{wording.number(resource.capacity)} {'unit' if resource.capacity == 1 else 'units'}"
    lines = [f":small[{escape(line)}]" for line in (*_terms(project, resource, rental), _return(project, rental))]
    if rental.charged_tardiness:
        lines.append(f":small[:red[**{escape(wording.penalty_text(project, rental))}**]]")
    st.markdown("  \n".join([f"**{escape(resource.label)}** :small[:gray[· {units}]]", *lines]))


def _terms(project: Project, resource: Renewable, rental: RentalOutcome) -> list[str]:
    release = wording.start_text(project, resource.release)
    changes = [f"Units: {notation.format_capacity_changes(resource, project)}"] if resource.capacity_changes else []
    if resource.due is None:
        return [f"From {release}, with no due date", *changes]
    lines = [f"{wording.capitalised(release)} to {wording.finish_text(project, resource.due)}", *changes]
    word = wording.charged_word(project, resource)
    if resource.rent:
        paid = wording.counted(rented_days(project, resource), word)
        lines.append(
            f"Rent: {paid} × {wording.money(project, resource.rent)} = {wording.money(project, rental.rent_cost)}"
        )
    if resource.penalty and not rental.charged_tardiness:
        lines.append(f"Penalty if late: {wording.money(project, resource.penalty)} a {word}")
    return lines


def _return(project: Project, rental: RentalOutcome) -> str:
    if rental.returned is None:
        return "Not used in this plan"
    return f"Needed until {wording.finish_text(project, rental.returned)}"
