"""The project that one tab has open, and how it keeps in step with the store."""

import dataclasses
import uuid
from contextlib import suppress
from typing import Any

from mrcpsp.analysis.progress.plan_times import carried_finish, carried_start, counts_alike
from mrcpsp.model import Project, Result
from mrcpsp.model.faults import quoted
from mrcpsp.store import DamagedStoreError, KeptCopy, StaleError, StatusUpdate, Store, StoreError, Version
from mrcpsp.ui.editing.merge import merged

PLANS_KEPT = 20  # for Undo and Redo to bring back
UPDATES_KEPT = 4  # so that an Undo of a few weeks still finds the plan before its own


def title_of(name: str) -> str:
    return name.strip() or "Untitled project"


def copy_of(project: Project) -> Project:
    return project.replace(name=f"{title_of(project.name)[:200]} (copy)")


class Document:
    """An edit always takes effect here. If the store refuses it, `trouble` says why and `sync` tries again."""

    def __init__(self, store: Store, project: Project, saved: Version | None = None) -> None:
        self.store = store
        self.project = project
        self.saved = saved
        self.copy: KeptCopy | None = None  # the file that this version was last imported or updated from
        self.plan: Result | None = None
        self.previous_plan: Result | None = None  # the last one with a schedule, from before the problem changed
        self.updates: list[StatusUpdate] = []  # the last few, the latest first
        self.trouble: StoreError | None = None
        self.notice = ""  # what another tab did, until the planner dismisses it
        self.token = uuid.uuid4().hex
        self.scratch: dict[str, Any] = {}
        self._earlier_plans: dict[str, Result] = {}  # by fingerprint, the latest last
        self._unsaved_edit = ""
        self._unsaved_copy: KeptCopy | None = None
        self._deleted: Version | None = None  # the version whose deletion was already reported

    @classmethod
    def create(cls, store: Store, project: Project, copy: KeptCopy | None = None) -> "Document":
        document = cls(store, project)
        document.copy = copy
        document.sync()
        return document

    @classmethod
    def open(cls, store: Store, key: str) -> "Document":
        saved = store.load(key)
        if saved is None:
            raise StoreError("that project is no longer in the list")
        document = cls(store, saved.project, saved)
        document.plan = store.load_plan(key)
        document.updates = store.load_updates(key)
        document._adopt(saved)
        with suppress(StoreError):  # a full disk must not keep a project from opening
            store.mark_opened(key)
        return document

    @property
    def is_saved(self) -> bool:
        return self.saved is not None and self.saved.project is self.project

    @property
    def has_unsaved_edits(self) -> bool:
        return not self.is_saved and bool(self._unsaved_edit)

    @property
    def plan_is_current(self) -> bool:
        return self.plan is not None and self.plan.project is self.project

    def edit(self, project: Project, what: str, copy: KeptCopy | None = None) -> None:
        """A newer `copy` is a step of its own, even if the project stays as it is."""
        if project == self.project and copy is None:
            return
        self._unsaved_edit = what if self.is_saved else "Several edits"
        if copy:
            self.copy = self._unsaved_copy = copy
        self._show(project.unchecked() if project is self.project else project)
        self.sync()

    def note_given_back(self, content: bytes) -> None:
        """So that what a newer copy has from that download is not taken for an edit of the planner's."""
        if self.copy:
            self.copy = dataclasses.replace(self.copy, given_back=content)
            self._unsaved_copy = self._unsaved_copy and self.copy
            with suppress(StoreError):  # at worst, the next update asks a question too many
                if self.saved:
                    self.store.save_given_back(self.saved.key, self.copy)

    def take(self, plan: Result, what: str) -> None:
        """Where only the work moves, the step holds the same project again, and the old plan is kept for it."""
        old, is_same = self.plan, plan.project == self.project
        self._unsaved_edit = what if self.is_saved else "Several edits"
        self._show(plan.project.unchecked() if is_same else plan.project)
        self.sync()
        self.set_plan(plan)
        if is_same and old and self.saved and self.is_saved:
            with suppress(StoreError):
                self.store.save_other_plan(self.saved, self.saved.step, old)

    def set_plan(self, plan: Result | None) -> None:
        old = self.plan
        if old and old.schedule is not None and plan and plan.project.fingerprint != old.project.fingerprint:
            self.previous_plan = old
            self._remember(old)
        self.updates = self.updates_in(plan.project) if plan else self.updates
        self.plan = plan
        self._show(self.project)
        self._save_plan()

    def updates_in(self, project: Project) -> list[StatusUpdate]:
        """They are kept in the periods of the plan, which another version of the project may not share."""
        return [_carried(update, self.plan.project if self.plan else project, project) for update in self.updates]

    def note_update(self, update: StatusUpdate, project: Project) -> None:
        update = _carried(update, project, self.plan.project if self.plan else project)
        self.updates = [update, *self.updates][:UPDATES_KEPT]
        self._save_plan()

    def undo(self) -> None:
        self._travel(back=True)

    def redo(self) -> None:
        self._travel(back=False)

    def sync(self) -> None:
        """Save what is not saved, or else take over what another tab has saved."""
        try:
            if self.saved is None:
                self._save_as_new(self.project)
            elif not self.is_saved:
                self._save(self.saved)
            elif self.store.revision(self.saved.key) != self.saved.revision:
                self._catch_up(self.saved)
            self.trouble = None
        except StoreError as error:
            self.trouble = error

    def start_new_store(self) -> None:
        """Set a damaged store aside, and save this project as the first of a new one."""
        self.sync()
        if not isinstance(self.trouble, DamagedStoreError):  # another tab has done it already
            return
        try:
            aside = self.store.set_aside()
        except StoreError as error:
            self.notice = f"A new store cannot be started: {error}."
            return
        self.saved = None
        self.notice = f"A new store was started. The damaged one is kept as {aside}."
        self.sync()

    def _show(self, project: Project) -> None:
        """A plan stays current through a change of labels or scenarios, and takes the new ones."""
        self.project = project
        if self.plan and self.plan.project is not project and self.plan.project.fingerprint == project.fingerprint:
            self.plan = dataclasses.replace(self.plan, project=project)

    def _remember(self, plan: Result) -> None:
        key = plan.project.fingerprint
        others = [pair for pair in self._earlier_plans.items() if pair[0] != key]
        self._earlier_plans = dict([*others, (key, plan)][-PLANS_KEPT:])

    def _adopt(self, version: Version) -> None:
        self.saved, self._unsaved_copy = version, None
        if version.copy_id != (self.copy and self.copy.id):
            self.copy = None
            with suppress(StoreError):  # the planner is then asked for the file
                self.copy = self.store.load_copy(version)
        self._show(version.project)

    def _save(self, base: Version) -> None:
        try:
            self._adopt(self.store.save(base, self.project, self._unsaved_edit, self._unsaved_copy))
        except StaleError:
            self._save_beside_other_tab(base)

    def _save_beside_other_tab(self, base: Version) -> None:
        theirs = self.store.load(base.key)
        if theirs is None:
            self._save_as_new(self.project)
            self.notice = "This project was no longer in the list, so your edit has put it back."
        elif (both := merged(base.project, self.project, theirs.project)) is None:
            self._save_as_new(copy_of(self.project))
            self.notice = (
                f"Your edit clashes with one made in another tab. Both are kept: you are now in "
                f"{quoted(self.project.name)}, and the other tab's version is under Projects."
            )
        else:
            self.saved = theirs
            self._show(both)
            self._save(theirs)
            self.notice = self.notice or "This project was also changed in another tab. Both edits are kept."

    def _save_as_new(self, project: Project) -> None:
        self._adopt(self.store.create(project, self.copy))
        self._save_plan()

    def _catch_up(self, base: Version) -> None:
        latest = self.store.load(base.key)
        if latest is None:
            if self._deleted is not base:
                self.notice = "This project is no longer in the list: it was deleted elsewhere. An edit puts it back."
            self._deleted = base
            return
        self.plan = self.store.load_plan(base.key) or self.plan
        self.updates = self.store.load_updates(base.key)
        self._adopt(latest)
        self.notice = "This project was changed in another tab. You are seeing its latest version."

    def _save_plan(self) -> None:
        if self.saved and self.plan:
            with suppress(StoreError):  # a plan can be solved again, and the next edit reports the trouble
                self.store.save_plan(self.saved, self.plan, self.updates)

    def _travel(self, back: bool) -> None:
        if self.saved is None or not self.is_saved:
            return
        left = self.saved
        try:
            self._adopt(self.store.undo(self.saved) if back else self.store.redo(self.saved))
        except StaleError:
            self.sync()  # never take back an edit that this tab has not seen
        except StoreError as error:
            self.notice = f"That step cannot be taken: {error}."
        else:
            if not self.plan_is_current and (plan := self._earlier_plan(self.saved.key)):
                self.set_plan(plan)
            elif left.step != self.saved.step and left.project == self.project:
                self._swap_plans(self.saved, max(left.step, self.saved.step))

    def _swap_plans(self, base: Version, step: int) -> None:
        with suppress(StoreError):
            if self.plan and (other := self.store.load_other_plan(base.key, step, self.project)):
                self.store.save_other_plan(base, step, self.plan)
                self.set_plan(other)

    def _earlier_plan(self, key: str) -> Result | None:
        with suppress(StoreError):
            return self._earlier_plans.get(self.project.fingerprint) or self.store.load_earlier_plan(key, self.project)
        return None


def _carried(update: StatusUpdate, source: Project, target: Project) -> StatusUpdate:
    if counts_alike(source, target):
        return update
    since, until = (carried_start(period, source, target) for period in (update.since, update.until))
    listed = {key: (mode, carried_start(start, source, target)) for key, (mode, start) in update.listed.items()}
    finishes = {key: carried_finish(finish, source, target) for key, finish in update.finishes.items()}
    return StatusUpdate(since, until, listed, finishes, update.earlier)
