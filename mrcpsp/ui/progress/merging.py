"""A newer copy against the open project and its kept copy, and the planner's choices where the two sides clash."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from mrcpsp import formats, wording
from mrcpsp.formats import Imported, ImportOptions
from mrcpsp.formats.registry import TABLE_EXTENSIONS, extension_of
from mrcpsp.formats.updating import Conflict, LastCopy, Update, from_both_copies, from_newer_copy
from mrcpsp.model import Project, ProjectError
from mrcpsp.store import KeptCopy
from mrcpsp.ui.editing.renames import Renames
from mrcpsp.ui.fields import bound
from mrcpsp.ui.files.import_draft import ImportDraft
from mrcpsp.ui.session import state
from mrcpsp.ui.text import escape

_MOST_ASKED, _IN_SIGHT, _PIXELS = 100, 4, 330


@dataclass
class Merge:
    """Reading and merging take seconds on a large job, so each is done again only when what it rests on changes."""

    draft: ImportDraft
    choices: dict[str, bool] = field(default_factory=dict)
    _last: tuple[KeptCopy | None, LastCopy | None] = (None, None)
    _made: tuple[tuple[object, ...], Update] | None = None

    def update(self, project: Project, newer: Imported) -> Update:
        copy, modes = state.document().copy, state.planned_modes()
        source = project, newer, copy, modes, dict(self.choices)
        if self._made is None or self._made[0] != source:
            if copy != self._last[0]:
                self._last = copy, _read(copy) if copy and self._is_like(copy) else None
            if last := self._last[1]:
                update = from_both_copies(project, newer, last, modes, self.choices)
            else:
                update = from_newer_copy(project, newer.project, modes)
            if update.removed:
                update = replace(update, project=Renames(dict.fromkeys(update.removed)).finish(update.project))
            self._made = source, update
        return self._made[1]

    def to_keep(self, update: Update) -> KeptCopy | None:
        """A list from the site does not take the place of the master programme."""
        copy = state.document().copy
        if self.draft.imported is None:  # rows of progress
            return None
        if copy and (copy.content == self.draft.data or not (self._is_like(copy) or _kind(self.draft.name) == "tool")):
            return None
        return self.draft.to_keep(update.ids)

    def _is_like(self, copy: KeptCopy) -> bool:
        """Between files of two kinds, most differences are nobody's edits."""
        return _kind(copy.name) == _kind(self.draft.name)


def _kind(name: str) -> str:
    return "table" if extension_of(name) in TABLE_EXTENSIONS else "project" if extension_of(name) == ".json" else "tool"


def _read(copy: KeptCopy) -> LastCopy | None:
    def imported(content: bytes) -> Imported | None:
        with suppress(ProjectError):  # it is no longer kept, or needs an extra that is gone
            return formats.read(content, copy.name, ImportOptions.of(**copy.options))
        return None

    last = imported(copy.content)
    return LastCopy(last, copy.ids, imported(copy.given_back)) if last else None


def conflicts(merge: Merge, asked: list[Conflict]) -> None:
    def choose_all(takes_file: bool) -> None:
        merge.choices |= dict.fromkeys((each.key for each in asked), takes_file)

    with st.container(horizontal=True, vertical_alignment="center"):
        count = wording.counted(len(asked), "thing")
        st.markdown(
            f":orange[:material/call_split:] **{count} changed both here and in the file.** Choose which counts."
        )
        if asked[1:]:
            st.button("All as here", on_click=choose_all, args=(False,))
            st.button("All as in the file", on_click=choose_all, args=(True,))
    with st.container(height=_PIXELS if len(asked) > _IN_SIGHT else "content", border=True, gap="xsmall"):
        for each in asked[:_MOST_ASKED]:
            was = f" :gray[(was {escape(each.was)})]" if each.was else ""
            sides = {False: f"As here: {escape(each.here)}", True: f"As in the file: {escape(each.in_file)}"}
            label, choose = (
                f"**{escape(each.subject)}**: {escape(each.what)}{was}",
                partial(merge.choices.__setitem__, each.key),
            )
            key = f"conflict_{merge.draft.key}_{each.key}"
            bound(
                st.radio,
                label,
                each.takes_file,
                choose,
                key,
                options=list(sides),
                format_func=sides.__getitem__,
                horizontal=True,
            )
        if rest := asked[_MOST_ASKED:]:
            in_file = sum(each.takes_file for each in rest)
            st.caption(
                f"And {len(rest):,} more, of which {in_file:,} go as in the file. The buttons above set them all."
            )
