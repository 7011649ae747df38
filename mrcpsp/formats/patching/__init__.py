"""Writes a plan into a copy of the planner's own XER or MS Project XML. docs/reference/own-file.md has the rules.

    patched = patch(result, master, "job.xer", imported=kept_copy, why=Explainer(result).reason)

Show `patched.changes`, `patched.not_carried` and `patched.notes` before handing out `patched.content`. `why` words the
reason for a start, which only `analysis` can: without it, the reasons name links and modes alone.

`master` reads the file, `edits` sets the plan's project beside it, `placing` dates the work as the tool will, `holding`
finds the constraints for that, and `xer` or `msp` writes it into the file's text.
"""

from mrcpsp.formats.patching.changes import Change, Patched, change_workbook
from mrcpsp.formats.patching.master import can_patch
from mrcpsp.formats.patching.patcher import patch

__all__ = ["Change", "Patched", "can_patch", "change_workbook", "patch"]
