"""Projects, their undo history, imported files and plans, kept in SQLite in the user's data folder."""

from mrcpsp.store.copies import KeptCopy
from mrcpsp.store.projects import (
    DamagedStoreError,
    Entry,
    StaleError,
    StatusUpdate,
    Store,
    StoreError,
    Version,
    default_path,
)
from mrcpsp.store.schema import SCHEMA_VERSION

__all__ = [
    "SCHEMA_VERSION", "DamagedStoreError", "Entry", "KeptCopy", "StaleError", "StatusUpdate", "Store", "StoreError",
    "Version", "default_path",
]  # fmt: skip
