"""Cells of the editing tables as fields, so that the panel reads and refuses exactly what the tables do."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from mrcpsp.model import ProjectError
from mrcpsp.model.terms import DAMAGES_FIELDS, Term
from mrcpsp.ui.editing.table import Cells, Change, Column, Key, Table
from mrcpsp.ui.editing.unsaved import Refusal
from mrcpsp.ui.fields import bound
from mrcpsp.ui.grid import editor
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape, fault_list
from mrcpsp.ui.whatif import draft


def render(table: Table, key: Key, cells: Cells, layout: Sequence[Sequence[str]]) -> None:
    """`layout` names the columns to show on each line. Those that the table lacks are left out."""
    columns = {column.field: column for column in table.columns()}
    for line in layout:
        if shown := [columns[name] for name in line if name in columns]:
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                errors = [_field(table, key, column, cells.get(column.field, "")) for column in shown]
            for error in filter(None, errors):
                st.warning(f"**Not saved.**\n{fault_list(error)}")


def _field(table: Table, key: Key, column: Column, saved: str) -> ProjectError | None:
    """It shows what is saved, or else what was typed and refused."""
    name = f"panel.{table.plural}.{key}.{column.field}"
    refusal = editor.unsaved().refusal(name, saved)
    text, about = refusal.typed if refusal else saved, escape(column.help) or None
    save = partial(_save, table, key, column, name, saved)
    if column.options:
        bound(st.selectbox, column.title, text, save, name, options=column.options, help=about, filter_mode=None)
    elif column.field == "visits":
        bound(st.text_area, column.title, text, save, name, help=about)
    else:
        bound(st.text_input, column.title, text, save, name, help=about, autocomplete="off")
    return refusal.error if refusal else None


def _save(table: Table, key: Key, column: Column, name: str, saved: str, typed: str) -> None:
    project, field, refusals = state.project(), column.field, editor.unsaved().refusals
    refusals.pop(name, None)
    if key not in (table := table.on(project)).rows():  # another tab has deleted it
        return
    try:
        edit = table.edit([Change(key, {field: typed.strip()})])
    except ProjectError as error:
        refusals[name] = Refusal(column.title, saved, typed, error)
    else:
        state.edit(edit.project, edit.what)
        tried = draft.current().changes
        replaced = [Term(key[0], name) for name in (DAMAGES_FIELDS if field == "damages" else [field])]
        for term in map(Term.of, list(tried)):  # what is typed replaces what was being tried
            if term in replaced or (field == "visits" and term.owner_id == key[0] and term.visit):
                del tried[term.key]
