"""The sample projects, from a checkout or from an installed wheel."""

import json
from functools import cache
from pathlib import Path

from mrcpsp.model import Project, ProjectError
from mrcpsp.model.faults import quoted, suggestion

FIRST_SAMPLE = "footbridge"
_PACKAGE = Path(__file__).parent
# A wheel carries the folder inside the package; a checkout keeps it at the top, where people look.
FOLDER = _PACKAGE / "sample_projects"
if not FOLDER.is_dir():
    FOLDER = _PACKAGE.parent / "sample_projects"


def sample_names() -> list[str]:
    """The file names without `.json`: the first visit's sample, then the others from small to large."""
    paths = sorted(FOLDER.glob("*.json"), key=lambda path: (path.stem != FIRST_SAMPLE, path.stat().st_size))
    return [path.stem for path in paths]


@cache
def open_sample(name: str = FIRST_SAMPLE) -> Project:
    names = sample_names()
    if name not in names:
        raise ProjectError.at("samples", f"there is no sample {quoted(name)}{suggestion(name, names)}")
    return Project.from_dict(json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8")))
