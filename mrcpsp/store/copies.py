"""The files that a project was imported and updated from. Each holds from its step of the history until the next."""

import sqlite3
import uuid
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from mrcpsp.store import schema
from mrcpsp.store.packing import pack, unpack

COPIES_KEPT = 4  # of a project, for Undo. Older ones keep only their name.


@dataclass(frozen=True)
class KeptCopy:
    name: str
    content: bytes = field(repr=False)  # empty once it is no longer kept
    options: Mapping[str, Any] = field(default_factory=dict)  # with which it was read
    ids: Mapping[str, str] | None = None  # the project's id of each of its activities, unless they are its own
    missed: Mapping[str, str] = field(default_factory=dict)  # by those ids, the deadlines that were out of reach
    given_back: bytes = field(default=b"", repr=False)  # the last download of it with a plan written in
    id: str = field(default_factory=lambda: uuid.uuid4().hex[:16])


def id_at(db: sqlite3.Connection, key: str, step: int) -> str | None:
    if schema.version_of(db) < schema.WITH_COPIES:
        return None
    row = db.execute("SELECT id FROM copies WHERE key = ? AND step <= ? ORDER BY step DESC", (key, step)).fetchone()
    return None if row is None else str(row[0])


def add(db: sqlite3.Connection, key: str, step: int, copy: KeptCopy) -> None:
    about = pack({"name": copy.name, "options": copy.options, "ids": copy.ids, "missed": copy.missed})
    row = key, step, copy.id, about, _packed(copy.content), _packed(copy.given_back)
    db.execute("INSERT INTO copies VALUES (?, ?, ?, ?, ?, ?)", row)
    latest = "SELECT step FROM copies WHERE key = :key ORDER BY step DESC LIMIT :kept"
    db.execute(
        f"UPDATE copies SET content = NULL, given_back = NULL WHERE key = :key AND step NOT IN ({latest})",
        {"key": key, "kept": COPIES_KEPT},
    )


def drop_from(db: sqlite3.Connection, key: str, step: int) -> None:
    """Those of the steps that an edit replaces, and those that Undo can no longer reach."""
    oldest = "SELECT min(step) FROM steps WHERE key = :key"
    its_copy = f"SELECT max(step) FROM copies WHERE key = :key AND step <= ({oldest})"
    query = f"DELETE FROM copies WHERE key = :key AND (step >= :step OR step < ({its_copy}))"
    db.execute(query, {"key": key, "step": step})


def note_given_back(db: sqlite3.Connection, key: str, copy: KeptCopy) -> None:
    db.execute("UPDATE copies SET given_back = ? WHERE key = ? AND id = ?", (_packed(copy.given_back), key, copy.id))


def load(db: sqlite3.Connection, key: str, copy_id: str) -> KeptCopy | None:
    """A damaged file counts as one that is no longer kept: the planner still has it."""
    row = db.execute(
        "SELECT about, content, given_back FROM copies WHERE key = ? AND id = ?", (key, copy_id)
    ).fetchone()
    try:
        return row and KeptCopy(content=_unpacked(row[1]), given_back=_unpacked(row[2]), id=copy_id, **unpack(row[0]))
    except (zlib.error, ValueError, TypeError):
        return None


def _packed(content: bytes) -> bytes | None:
    return zlib.compress(content, level=1) if content else None


def _unpacked(blob: bytes | None) -> bytes:
    try:
        return zlib.decompress(blob) if blob else b""
    except zlib.error:
        return b""
