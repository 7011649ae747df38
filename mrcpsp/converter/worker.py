"""The converter's process: `python -m mrcpsp.converter.worker TASK MEGABYTES SECONDS`, in a folder of its own."""

import faulthandler
import os
import sys
from collections.abc import Callable
from pathlib import Path

from mrcpsp.converter import java, p6_project, reading
from mrcpsp.converter.protocol import INPUT, OUTPUT, Exit

TASKS: dict[str, Callable[[bytes], bytes]] = {
    "mpp": reading.mpp_as_xml,
    "asta": reading.asta_as_xml,
    "ganttproject": reading.ganttproject_as_xml,
    "p6-xml": reading.p6_xml_as_xer,
    "write-xer": p6_project.as_xer,
    "write-p6-xml": p6_project.as_p6_xml,
}
_GRACE_SECONDS = 5


def main(task: str, megabytes: str, seconds: str) -> int:
    faulthandler.dump_traceback_later(float(seconds) + _GRACE_SECONDS, exit=True)  # in case the caller has been killed
    try:
        java.start(int(megabytes), str(Path.cwd()))
    except Exception as error:
        _say(error)
        return Exit.NO_JAVA
    try:
        Path(OUTPUT).write_bytes(TASKS[task](Path(INPUT).read_bytes()))
    except Exception as error:  # a damaged file can raise anything
        _say(error)
        return Exit.PASSWORD if "File is password protected" in str(error) else Exit.FAILED
    return 0


def _say(error: BaseException) -> None:
    while cause := error.getCause() if hasattr(error, "getCause") else None:
        error = cause
    text = error.getMessage() if hasattr(error, "getMessage") else str(error)
    print(" ".join((text or type(error).__name__).split()), file=sys.stderr, flush=True)


if __name__ == "__main__":
    os._exit(main(*sys.argv[1:]))  # shutting Java down in good order only takes time
