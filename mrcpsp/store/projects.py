"""The projects and their history, and the transactions that read and change them."""

import os
import sqlite3
import time
import uuid
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from platformdirs import user_data_path

from mrcpsp.model import Project, Result, WrongResultError
from mrcpsp.model.values import FrozenDict
from mrcpsp.store import copies, schema
from mrcpsp.store.copies import KeptCopy
from mrcpsp.store.packing import pack, unpack
from mrcpsp.store.plans import earlier_plans, plan_from_dict, plan_to_dict

T = TypeVar("T")
UNDO_STEPS = 100
OTHER_PLANS = 20


class StoreError(Exception):
    """The store cannot be read or written. The message says why."""


class DamagedStoreError(StoreError):
    """The file as a whole is not a usable store."""


class StaleError(Exception):
    """The project was changed or deleted since the revision that the caller holds."""


@dataclass(frozen=True)
class Entry:
    """A line in the list of projects."""

    key: str
    name: str
    activities: int
    changed: float  # seconds since 1970


@dataclass(frozen=True)
class Version:
    """A project as it is saved. `revision` rises with every edit, undo and redo."""

    key: str
    revision: int
    project: Project
    undo: str | None = None  # the edit that undo would take back
    redo: str | None = None
    step: int = 0  # its place in the history
    copy_id: str | None = None  # of the file that it was last imported or updated from


def default_path() -> Path:
    folder = os.environ.get("MRCPSP_DATA_DIR") or user_data_path("mrcpsp", appauthor=False)
    return Path(folder).expanduser() / "projects.sqlite"


class StatusUpdate(NamedTuple):
    """A move of the status date, in periods, with each activity's mode and start in the plan before it."""

    since: int
    until: int
    listed: Mapping[str, tuple[str, int]]
    finishes: Mapping[str, int] = FrozenDict()  # of the work that was under way
    earlier: Mapping[str, Any] | None = None  # that plan as an `EarlierPlan`'s data, for the look-ahead


class Store:
    """Each call is one transaction on a connection of its own, so any thread or process may use the file."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def entries(self) -> list[Entry]:
        """Every project, the most recently used first."""
        with self._transaction() as db:
            rows = db.execute("SELECT key, name, activities, changed FROM projects ORDER BY max(opened, changed) DESC")
            return [Entry(*row) for row in rows]

    def create(self, project: Project, copy: KeptCopy | None = None) -> Version:
        key, now = uuid.uuid4().hex[:16], time.time()
        with self._transaction(write=True) as db:
            db.execute("INSERT INTO projects VALUES (?, '', 0, ?, ?, 0, 0)", (key, now, now))
            db.execute("INSERT INTO steps VALUES (?, 0, '', ?)", (key, pack(project.to_dict())))
            if copy:
                copies.add(db, key, 0, copy)
            return _move_to(db, key, 0, project)

    def revision(self, key: str) -> int | None:
        with self._transaction() as db:
            row = db.execute("SELECT revision FROM projects WHERE key = ?", (key,)).fetchone()
        return None if row is None else int(row[0])

    def load(self, key: str) -> Version | None:
        with self._transaction() as db:
            row = db.execute("SELECT revision, step FROM projects WHERE key = ?", (key,)).fetchone()
            if row is None:
                return None
            revision, step = row
            return _version(db, key, revision, step, _project_at(db, key, step))

    def last_with(self, key: str, field: str) -> Project | None:
        """The latest version that Undo can reach in which that field of the project was not empty."""
        with self._transaction() as db:
            query = """SELECT steps.step, project FROM steps JOIN projects USING (key)
                WHERE key = ? AND steps.step <= projects.step ORDER BY steps.step DESC"""
            for step, data in db.execute(query, (key,)):
                with suppress(zlib.error, ValueError):  # a damaged step has nothing to bring back
                    if unpack(data).get(field):
                        return _project_at(db, key, step)
        return None

    def mark_opened(self, key: str) -> None:
        with self._transaction(write=True) as db:
            db.execute("UPDATE projects SET opened = ? WHERE key = ?", (time.time(), key))

    def save(self, base: Version, project: Project, what: str, copy: KeptCopy | None = None) -> Version:
        """Add an edit of `base`, and any `copy` that it came from. Raises `StaleError` unless `base` is the latest."""
        data = pack(project.to_dict())
        with self._transaction(write=True) as db:
            step = _step_of(db, base) + 1
            db.execute(
                "DELETE FROM steps WHERE key = ? AND (step >= ? OR step < ?)", (base.key, step, step - UNDO_STEPS)
            )
            db.execute("INSERT INTO steps VALUES (?, ?, ?, ?)", (base.key, step, what, data))
            copies.drop_from(db, base.key, step)
            if copy:
                copies.add(db, base.key, step, copy)
            return _move_to(db, base.key, step, project)

    def undo(self, base: Version) -> Version:
        return base if base.undo is None else self._travel(base, -1)

    def redo(self, base: Version) -> Version:
        return base if base.redo is None else self._travel(base, +1)

    def delete(self, key: str) -> None:
        with self._transaction(write=True) as db:
            db.execute("DELETE FROM projects WHERE key = ?", (key,))

    def load_copy(self, version: Version) -> KeptCopy | None:
        if version.copy_id is None:
            return None
        with self._transaction() as db:
            return copies.load(db, version.key, version.copy_id)

    def save_given_back(self, key: str, copy: KeptCopy) -> None:
        with self._transaction(write=True) as db:
            copies.note_given_back(db, key, copy)

    def save_plan(self, base: Version, plan: Result, updates: Sequence[StatusUpdate] = ()) -> None:
        """Keep the plan and the last updates, unless the project has moved on from `base`."""
        latest = plan_to_dict(plan)

        def kept(stored: Any) -> dict[str, Any]:
            return {"earlier": earlier_plans(stored, latest), "other": stored.get("other", {})}

        beside = self._beside_project(base.key, kept) or {"earlier": []}
        self._save_beside(base, latest | beside | {"project": plan.project.to_dict(), "updates": updates})

    def save_other_plan(self, base: Version, step: int, plan: Result) -> None:
        """For a step that changed only the plan: the one on its other side, for Undo or Redo to bring back."""
        if stored := self._beside_project(base.key, dict):
            others = [*stored.get("other", {}).items(), (str(step), plan_to_dict(plan))]
            self._save_beside(base, stored | {"other": dict(others[-OTHER_PLANS:])})

    def load_other_plan(self, key: str, step: int, project: Project) -> Result | None:
        return self._beside_project(key, lambda data: plan_from_dict(data["other"][str(step)], project))

    def _save_beside(self, base: Version, plans: dict[str, Any]) -> None:
        data = pack(plans)
        with self._transaction(write=True) as db:
            query = "INSERT OR REPLACE INTO plans SELECT key, ? FROM projects WHERE key = ? AND revision = ?"
            db.execute(query, (data, base.key, base.revision))

    def load_plan(self, key: str) -> Result | None:
        """The kept plan. One that no longer passes the feasibility check is dropped: solving makes another."""
        return self._beside_project(key, lambda data: plan_from_dict(data, Project.from_dict(data["project"])))

    def load_earlier_plan(self, key: str, project: Project) -> Result | None:
        """The plan that was on screen when the project last stood like this, if that is still known."""

        def read(data: Any) -> Result:
            return plan_from_dict({row["fingerprint"]: row for row in data["earlier"]}[project.fingerprint], project)

        return self._beside_project(key, read)

    def load_updates(self, key: str) -> list[StatusUpdate]:
        return self._beside_project(key, lambda data: [StatusUpdate(*row) for row in data["updates"]]) or []

    def _beside_project(self, key: str, read: Callable[[Any], T]) -> T | None:
        with self._transaction() as db:
            row = db.execute("SELECT plan FROM plans WHERE key = ?", (key,)).fetchone()
        try:
            return None if row is None else read(unpack(row[0]))
        except (zlib.error, ValueError, KeyError, TypeError, WrongResultError):
            return None

    def set_aside(self) -> Path:
        """Rename a damaged file, so that the next call starts an empty store. Returns its new path."""
        aside = self.path.with_name(f"damaged-{time.strftime('%Y%m%d-%H%M%S')}-{uuid.uuid4().hex[:4]}.sqlite")
        try:
            for suffix in ("-journal", ""):
                if (part := Path(f"{self.path}{suffix}")).exists():
                    part.rename(f"{aside}{suffix}")
        except OSError as error:
            raise StoreError(f"{self.path} cannot be renamed ({error.strerror})") from error
        return aside

    def _travel(self, base: Version, steps: int) -> Version:
        with self._transaction(write=True) as db:
            step = _step_of(db, base) + steps
            return _move_to(db, base.key, step, _project_at(db, base.key, step))

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return sqlite3.connect(self.path, timeout=5, isolation_level=None)

    @contextmanager
    def _transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            with closing(self._connect()) as db:  # closing rolls back what was not committed
                db.execute("PRAGMA foreign_keys = ON")
                db.execute("BEGIN IMMEDIATE" if write or not schema.version_of(db) else "BEGIN")
                self._check_schema(db, write)
                yield db
                db.execute("COMMIT")
        except sqlite3.Error as error:
            raise self._explained(error) from error
        except OSError as error:
            raise StoreError(f"the folder {self.path.parent} cannot be used ({error.strerror})") from error

    def _check_schema(self, db: sqlite3.Connection, write: bool) -> None:
        """An older store is read as it is, so that it opens on a disk that is full or cannot be written."""
        if (version := schema.version_of(db)) > schema.SCHEMA_VERSION:
            raise StoreError(f"{self.path} was written by a newer mrcpsp (schema {version}); update mrcpsp to use it")
        if write or not version:
            schema.migrate(db)

    def _explained(self, error: sqlite3.Error) -> StoreError:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code == sqlite3.SQLITE_FULL:
            return StoreError(f"the disk that holds {self.path} is full")
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
            return DamagedStoreError(f"{self.path} is damaged ({error})")
        return StoreError(f"{self.path} cannot be used ({error})")


def _step_of(db: sqlite3.Connection, base: Version) -> int:
    row = db.execute("SELECT step FROM projects WHERE key = ? AND revision = ?", (base.key, base.revision)).fetchone()
    if row is None:
        raise StaleError(base.key)
    return int(row[0])


def _move_to(db: sqlite3.Connection, key: str, step: int, project: Project) -> Version:
    db.execute(
        "UPDATE projects SET name = ?, activities = ?, changed = ?, step = ?, revision = revision + 1 WHERE key = ?",
        (project.name, len(project.activities), time.time(), step, key),
    )
    (revision,) = db.execute("SELECT revision FROM projects WHERE key = ?", (key,)).fetchone()
    return _version(db, key, revision, step, project)


def _version(db: sqlite3.Connection, key: str, revision: int, step: int, project: Project) -> Version:
    near = dict(db.execute("SELECT step, what FROM steps WHERE key = ? AND abs(step - ?) <= 1", (key, step)))
    undo = near[step] if step - 1 in near else None
    return Version(key, revision, project, undo, near.get(step + 1), step, copies.id_at(db, key, step))


def _project_at(db: sqlite3.Connection, key: str, step: int) -> Project:
    row = db.execute("SELECT project FROM steps WHERE key = ? AND step = ?", (key, step)).fetchone()
    try:
        return Project.from_dict(unpack(row[0]))
    except (zlib.error, ValueError, TypeError) as error:
        raise StoreError(f"the saved project is damaged ({error})") from error
