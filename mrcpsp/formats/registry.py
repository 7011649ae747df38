"""Chooses the reader or writer by a file's extension."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePath
from typing import Any

from mrcpsp.formats import limits
from mrcpsp.formats.import_report import Imported, ImportReport, count_contents
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.project_file import read_project_file, write_project_file
from mrcpsp.model import Project, ProjectError
from mrcpsp.model.faults import quoted

Reader = Callable[[bytes, ImportOptions, ImportReport], Project]
Writer = Callable[[Project], bytes]

READERS: dict[str, Reader] = {
    ".json": read_project_file,
}
WRITERS: dict[str, Writer] = {
    ".json": write_project_file,
}


def read(data: bytes, file_name: str, options: ImportOptions | None = None) -> Imported:
    report = ImportReport()
    project = READERS[PurePath(file_name).suffix.lower()](data, options or ImportOptions(), report)
    count_contents(project, report)
    return Imported(project, report)


def read_path(path: str | PathLike[str], options: ImportOptions | None = None) -> Imported:
    return read(Path(path).read_bytes(), Path(path).name, options)


def load(path: str | PathLike[str], **options: Any) -> Project:
    return read_path(path, ImportOptions.of(**options)).project


def write(project: Project, file_name: str) -> bytes:
    return WRITERS[PurePath(file_name).suffix.lower()](project)


def save(project: Project, path: str | PathLike[str]) -> None:
    Path(path).write_bytes(write(project, Path(path).name))
