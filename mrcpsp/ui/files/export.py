"""Downloads of a plan, and of the project itself."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mrcpsp import formats, wording
from mrcpsp.analysis.whatif.scenarios import chosen_plan
from mrcpsp.formats.msproject import schedule_xml
from mrcpsp.formats.outgoing.losses import HOLDS, OF_AN_IMPORTED_FILE, loss_sentences
from mrcpsp.formats.primavera.writer import changes_for_p6, schedule_p6_xml, schedule_xer
from mrcpsp.formats.tables.writing.hire_list import hire_list_csv, hired
from mrcpsp.formats.tables.writing.project_workbook import project_sheets
from mrcpsp.formats.tables.writing.schedule_export import schedule_sheets
from mrcpsp.formats.tables.writing.xlsx import Worksheet, check_cells, write_workbook
from mrcpsp.model import ProjectError, Result
from mrcpsp.ui.files import own_file
from mrcpsp.ui.files.converter import has_converter
from mrcpsp.ui.files.printouts import caveat
from mrcpsp.ui.plan import notices
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, fault_list, file_name
from mrcpsp.wording.contract import contract_loss_text

_SOURCES = ("The chosen plan", "The plan on screen")
_LOST_IN_SHEETS = (
    "Imported again, the Excel workbook lacks the overhead and the modes not chosen, and the CSV also the rental terms "
    "and the currency."
)
_SHARED_IN_MS_PROJECT = (
    "MS Project cannot share a resource, so it may show {} as overallocated. Levelling leaves that be."
)


def plan_to_write() -> tuple[Result | None, str]:
    """The chosen plan with its name, or else the plan on screen. Says which it is."""
    chosen = chosen_plan(state.project())
    if chosen and (chosen.result is None or chosen.result.schedule is None):
        trouble = "has no schedule" if chosen.result else "is out of date, because the project has changed"
        st.warning(f"The chosen plan, **{escape(chosen.name)}**, {trouble}. It is not the one exported here.")
        st.button("Go to Scenarios", on_click=go_to, args=("Scenarios",))
    elif chosen and chosen.result and st.radio("Plan to export", _SOURCES, horizontal=True) == _SOURCES[0]:
        _describe(f"the chosen plan, **{escape(chosen.name)}**", chosen.result)
        return chosen.result, chosen.name
    plan = notices.current_plan()
    if plan is not None:
        outdated = "" if state.plan_is_current() else ", from before your last edit"
        _describe(f"**the plan on screen**{outdated}", plan, is_current=state.plan_is_current())
    return plan, ""


def _describe(which: str, plan: Result, is_current: bool = True) -> None:
    cost = wording.money(plan.project, plan.total_cost or 0)
    finish = wording.project_finish_text(plan.project, plan.finish or 0)
    status = f":{notices.badge_colour(plan)}-badge[{escape(wording.status_text(plan))}]"
    status = status if is_current else ":orange-badge[Out of date]"
    st.markdown(f"These files hold {which}. Total cost {escape(cost)}, finish {escape(finish)}. {status}")


def plan_downloads(plan: Result, name: str) -> None:
    stem = " - ".join(filter(None, (plan.project.name, name or "schedule")))
    with st.container(border=True):
        about = "with the optimised dates. P6 imports MS Project XML too."
        if own_file.comes_first():
            about = "as new files, which lack your codes, notes and ids: they cannot replace your master programme."
        st.markdown(f"**For other programs** :gray[{about}]")
        with st.container(horizontal=True, vertical_alignment="center"):
            _download("Schedule as CSV", partial(formats.schedule_csv, plan), file_name(stem, "csv"))
            sheets = partial(schedule_sheets, plan, name, caveat(plan, name))
            _workbook_download("Excel workbook", sheets, file_name(stem, "xlsx"), sheets.args)
            _download("MS Project XML", partial(schedule_xml, plan, name), file_name(stem, "xml"))
            if has_converter():
                _converted_download("XER", schedule_xer, plan, file_name(stem, "xer"))
                _converted_download("P6 XML", schedule_p6_xml, plan, file_name(stem, "p6.xml"))
            if hired(project := state.project()):  # its own terms, whichever plan this is
                _download("Hire list", partial(hire_list_csv, project), file_name(f"{project.name} - hire list", "csv"))
        if plan.project.calendar is None:
            st.caption("This project has no calendar, so set one in Settings for real dates.")
        with st.expander("What these files leave out or change", type="compact"):
            _losses(plan)
        if not own_file.comes_first():
            with st.expander("Write the plan into your own P6 or MS Project file", type="compact", key="own_file"):
                own_file.render(plan)


def _losses(plan: Result) -> None:
    project, with_p6 = plan.project, has_converter()
    for_tools = [*loss_sentences(project, with_p6), HOLDS, *(changes_for_p6(project) if with_p6 else ())]
    if shared := [row.label for row in project.renewables if row.shared]:
        for_tools.append(_SHARED_IN_MS_PROJECT.format(wording.listed(shared)))
    tools = "MS Project XML, XER and P6 XML" if with_p6 else "MS Project XML"
    lists = {
        "The CSV and the Excel workbook": [_csv_costs(plan), _LOST_IN_SHEETS, contract_loss_text(project)],
        tools: for_tools,
        f"{tools}, if the project was imported": list(OF_AN_IMPORTED_FILE),
    }
    for title, lines in lists.items():
        st.markdown(f":small[**{title}**]\n" + "\n".join(f"- :small[{escape(line)}]" for line in lines if line))


def _csv_costs(plan: Result) -> str:
    """Nothing if its costs add up to the total."""
    costs, money = plan.costs.by_kind if plan.costs else {}, partial(wording.money, plan.project)
    own = {kind: cost for kind, cost in costs.items() if kind in ("direct", "materials")}
    others = [
        f"{wording.cost_label(plan.project, kind).lower()} ({money(cost)})"
        for kind, cost in costs.items()
        if cost and kind not in own
    ]
    if not others:
        return ""
    held = f"The CSV's costs add up to {money(sum(own.values()))}: the activities' own, with their materials."
    return f"{held} Only the Excel workbook shows the rest: {wording.listed(others, len(others))}."


def _converted_download(label: str, make: Callable[[Result], bytes], plan: Result, name: str) -> None:
    """Made on request, as it takes seconds, and before the download, as that could not say what went wrong."""
    made, place = state.scratch().setdefault("export.converted", {}), st.empty()
    if (label not in made or made[label][0] != plan) and place.button(f"Make {label}"):
        try:
            with place, st.spinner(f"Making {label}…", width="content"):
                made[label] = plan, make(plan)
        except ProjectError as error:
            place.error(fault_list(error))
    if label in made and made[label][0] == plan:
        place.download_button(f"Download {label}", made[label][1], name, icon=":material/download:", on_click="ignore")


def project_downloads() -> None:
    project = state.project()
    with st.container(border=True):
        st.markdown("**The project itself** :gray[with its scenarios: to back up, send on, or edit and import again.]")
        with st.container(horizontal=True, vertical_alignment="center"):
            _download("Project file", partial(formats.write, project, "project.json"), file_name(project.name, "json"))
            sheets = partial(project_sheets, project)
            _workbook_download("Project workbook", sheets, file_name(project.name, "xlsx"), project)


def _workbook_download(label: str, lay_out: Callable[[], list[Worksheet]], name: str, source: object) -> None:
    """Checked ahead, once for each `source`: a cell may be too long for Excel, and a pressed button cannot say so."""
    made = state.scratch().setdefault("export.workbooks", {})
    if label not in made or made[label][0] != source:
        try:
            sheets = lay_out()
            check_cells(sheets)
            made[label] = source, sheets
        except ProjectError as error:
            made[label] = source, error
    outcome = made[label][1]
    if isinstance(outcome, ProjectError):
        st.warning(f"**{label}:** Excel cannot hold this, so take one of the other files.\n{fault_list(outcome)}")
    else:
        _download(label, partial(write_workbook, outcome), name)


def _download(label: str, make: Callable[[], bytes | str], name: str) -> None:
    """The file is made only when the button is pressed."""
    st.download_button(label, make, name, icon=":material/download:", on_click="ignore")
