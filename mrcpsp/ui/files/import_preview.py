"""Brings in a plan from a spreadsheet or a planning tool, after showing how it will be read."""

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from mrcpsp import formats, wording
from mrcpsp.formats import Imported, ImportReport, NeedsAnswerError
from mrcpsp.formats.import_report import Kind, ReportEntry
from mrcpsp.formats.tables.writing.calendar_cells import length_cell
from mrcpsp.formats.tables.writing.project_workbook import demand_texts, links_text, template
from mrcpsp.model import Project
from mrcpsp.ui.files import import_controls, import_limits, later_copy
from mrcpsp.ui.files.converter import has_converter
from mrcpsp.ui.files.import_draft import ImportDraft, error_without_flags, without_flags
from mrcpsp.ui.session import state
from mrcpsp.ui.session.navigation import go_to
from mrcpsp.ui.text import escape, fault_list, file_name

_DRAFT, _LAST = "import.draft", "import.last"
_MOST_FAULTS_UNSCROLLED = 5
_WARNING = ":orange[:material/warning:]"
_TITLES: dict[Kind, str] = {"read": "Read", "rounded": "Rounded", "assumed": "Assumed", "left out": "Left out"}


def render() -> None:
    draft: ImportDraft | None = state.scratch().get(_DRAFT)
    if draft is None:
        _start()
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/description: **{escape(draft.name)}**", width="content")
        st.button("Choose another file", type="tertiary", icon=":material/close:", on_click=_drop)
    with st.container():
        with st.spinner("Reading the file…"):
            draft.read()
        import_controls.questions(draft)
        _outcome(draft)
    _details(draft)


def begin(name: str, data: bytes) -> None:
    state.scratch()[_DRAFT] = ImportDraft(name, data)


def _start() -> None:
    key = f"import_upload_{state.token()}"

    def take() -> None:
        if file := st.session_state[key]:
            begin(file.name, file.getvalue())

    st.markdown("Bring in the plan that you have. You see how it is read first, and it opens as a new project.")
    # Any file is taken, so that the reader can say what to do with an .mpp or an .xls.
    tools = "MS Project, Primavera, Asta" if has_converter() else "MS Project XML, Primavera XER"
    st.file_uploader(f"A CSV or Excel task list, {tools}, GanttProject or PSPLIB file", key=key, on_change=take)
    plain, whole = st.columns(2, border=True)
    plain.markdown(
        "**A plain list is enough**\n\nColumns for id, name, duration and predecessors, in any order. Durations such "
        "as `3`, `2 wks` or `16h`, and links such as `7, 12SS+2d`. Dates, resources and costs are read too."
    )
    whole.markdown("**Starting in Excel?**\n\nThe template holds a whole project, with modes, rentals and materials.")
    data = partial(formats.write, template(), "template.xlsx")
    whole.download_button(
        "Template workbook", data, "mrcpsp template.xlsx", icon=":material/download:", on_click="ignore"
    )
    if last := state.scratch().get(_LAST):
        st.subheader(f"How {escape(last[0])} was read")
        st.markdown(escape(" ".join(last[1].verdict())))
        _report(last[1], last[0], lambda text: without_flags(text).replace(" (see Options)", ""))


def _drop() -> None:
    state.scratch().pop(_DRAFT, None)


def _outcome(draft: ImportDraft) -> None:
    if draft.imported:
        _offer_update(draft)
        with st.container(horizontal=True, vertical_alignment="center", border=True, wrap=False):
            st.markdown(_summary(draft.imported))
            st.button("Import", type="primary", icon=":material/arrow_forward:", on_click=_accept, args=(draft,))
        if state.document().has_unsaved_edits:
            st.warning("The open project is not saved. Download it before you import another.")
        import_limits.render(draft, draft.imported)
    elif isinstance(draft.error, NeedsAnswerError):
        st.info("Answer the question above to go on.", icon=":material/help:")
    elif draft.error:
        faults = error_without_flags(draft.error)
        with st.container(height=200 if len(faults.faults) > _MOST_FAULTS_UNSCROLLED else "content", border=False):
            st.error(f"This file cannot be imported yet. The open project is as it was.\n{fault_list(faults)}")


def _offer_update(draft: ImportDraft) -> None:
    if state.document().copy and later_copy.is_of_open_project(draft):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.info("This looks like a copy of the open project. An update keeps your work here; Import starts afresh.")
            later_copy.button(draft, "Update the open project", _drop)


def _summary(imported: Imported) -> str:
    project = imported.project
    counts = [
        wording.counted(len(project.activities), "activity", "activities"),
        wording.counted(sum(len(activity.predecessors) for activity in project.activities), "link"),
        wording.counted(len(project.renewables), "resource"),
    ]
    notes = sum(len(imported.report.of_kind(kind)) for kind in _TITLES if kind != "read")
    check = f" The report has {wording.counted(notes, 'point')} to check." if notes else ""
    contents, report = ", ".join(counts), imported.report
    verdict = list(map(escape, report.verdict()))
    weighty = [f"{escape(without_flags(str(entry)))}." for entry in report.of_kind("assumed") if entry.is_weighty]
    warnings = [f"{_WARNING} {text}" for text in weighty]
    read = f":gray[Read: {contents}.{check}]"
    if report.levelling or (report.dates and report.dates.moved):
        return "  \n".join([f"{_WARNING} **{verdict[0]}**", *verdict[1:], *warnings, read])
    if weighty:
        return "  \n".join(filter(None, [f"{_WARNING} **{weighty[0]}**", *warnings[1:], " ".join(verdict), read]))
    lead = f":green[:material/check_circle:] **Ready: {contents}.**{check} The rental terms come next."
    return "  \n".join(filter(None, [lead, " ".join(verdict)]))


def _accept(draft: ImportDraft) -> None:
    if draft.imported:
        state.open_new(draft.imported.project, draft.to_keep())
        state.scratch()[_LAST] = (draft.name, draft.imported.report)
        go_to("Rentals")


def _details(draft: ImportDraft) -> None:
    if not (draft.book or draft.imported or any(draft.answers.values())):
        return
    titles = ["Report", "Activities", "Options"]
    if draft.book:
        titles.insert(1 if draft.read_at_once else 0, "Columns")
    tabs = dict(zip(titles, st.tabs(titles, key=f"import_tabs_{draft.key}"), strict=True))
    if draft.book:
        with tabs["Columns"]:
            import_controls.columns(draft, draft.book.tasks)
    with tabs["Options"]:
        import_controls.options(draft)
    if draft.imported is None:
        for title in ("Report", "Activities"):
            tabs[title].caption("This appears once the file can be read.")
        return
    with tabs["Report"]:
        _report(draft.imported.report, draft.name, without_flags)
    tabs["Activities"].dataframe(_activities(draft.imported.project), hide_index=True)


def _report(report: ImportReport, name: str, reworded: Callable[[str], str]) -> None:
    read, notes = st.columns([2, 3], gap="large")
    for kind, title in _TITLES.items():
        if entries := report.of_kind(kind):
            lines = "\n".join(_line(entry, reworded) for entry in entries)
            (read if kind == "read" else notes).markdown(f"##### {title}\n{lines}")
    saved_as = file_name(f"{name} import report", "txt")
    read.download_button(
        "Report with every name", report.in_full, saved_as, icon=":material/download:", on_click="ignore"
    )


def _line(entry: ReportEntry, reworded: Callable[[str], str]) -> str:
    count = f": **{entry.count:,}**" if entry.count else ""
    names = f"  \n  :small[:gray[{escape(entry.some_names)}]]" if entry.names else ""
    return f"- {escape(reworded(entry.text))}{count}{names}"


def _activities(project: Project) -> pd.DataFrame:
    rows = [
        {
            "Id": activity.id,
            "Name": activity.name,
            "Duration": " or ".join(str(length_cell(project, mode.duration, mode)) for mode in activity.modes),
            "Predecessors": links_text(project, activity),
            "Needs": ", ".join(filter(None, demand_texts(project, activity.modes[0]))),
            "Group": activity.group,
        }
        for activity in project.activities
    ]
    return pd.DataFrame(rows)
