"""The tables, as the statements that lead from each version of the schema to the next."""

import sqlite3

_MIGRATIONS = (
    (
        """CREATE TABLE projects (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, activities INTEGER NOT NULL, changed REAL NOT NULL,
        opened REAL NOT NULL, revision INTEGER NOT NULL, step INTEGER NOT NULL)""",
        """CREATE TABLE steps (
        key TEXT NOT NULL REFERENCES projects ON DELETE CASCADE, step INTEGER NOT NULL, what TEXT NOT NULL,
        project BLOB NOT NULL, PRIMARY KEY (key, step))""",
        "CREATE TABLE plans (key TEXT PRIMARY KEY REFERENCES projects ON DELETE CASCADE, plan BLOB NOT NULL)",
    ),
    (
        """CREATE TABLE copies (
        key TEXT NOT NULL REFERENCES projects ON DELETE CASCADE, step INTEGER NOT NULL, id TEXT NOT NULL,
        about BLOB NOT NULL, content BLOB, given_back BLOB, PRIMARY KEY (key, step))""",
    ),
)
SCHEMA_VERSION = len(_MIGRATIONS)
WITH_COPIES = 2


def version_of(db: sqlite3.Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def migrate(db: sqlite3.Connection) -> None:
    """Within a transaction that holds the write lock, so that it happens once, and wholly or not at all."""
    done = version_of(db)
    for version, statements in enumerate(_MIGRATIONS[done:], start=done + 1):
        for statement in (*statements, f"PRAGMA user_version = {version}"):
            db.execute(statement)
