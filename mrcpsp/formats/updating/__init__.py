"""Brings a project up to date from outside: from pasted rows, or from a later copy of the file that it came from."""

from mrcpsp.formats.updating.newer_copy import from_newer_copy
from mrcpsp.formats.updating.pasted import from_pasted_progress
from mrcpsp.formats.updating.three_way.merging import from_both_copies
from mrcpsp.formats.updating.three_way.versions import LastCopy
from mrcpsp.formats.updating.update import Conflict, Update

__all__ = ["Conflict", "LastCopy", "Update", "from_both_copies", "from_newer_copy", "from_pasted_progress"]
