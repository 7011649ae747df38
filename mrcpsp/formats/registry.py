"""Chooses the reader or writer by a file's extension, and does what every import has in common."""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path, PurePath
from typing import Any, TypeVar

from mrcpsp.formats import limits
from mrcpsp.formats.import_report import Imported, ImportReport, count_contents
from mrcpsp.formats.options import ImportOptions
from mrcpsp.formats.project_file import read_project_file, write_project_file
from mrcpsp.formats.saving import save_bytes
from mrcpsp.lazy import lazy_function
from mrcpsp.model import Project, ProjectError, mode_cost
from mrcpsp.model.faults import quoted

T = TypeVar("T")
Reader = Callable[[bytes, ImportOptions, ImportReport], Project]
Writer = Callable[[Project], bytes]

TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")
BENCHMARK_EXTENSIONS = (".mm", ".sm")
P6_XML = ".p6.xml"  # P6 opens only .xml, which alone means MS Project here
CONVERTED: dict[str, Reader] = {
    ".mpp": lazy_function("mrcpsp.formats.converted:MPP"),
    ".pp": lazy_function("mrcpsp.formats.converted:ASTA"),
}
READERS: dict[str, Reader] = {
    ".json": read_project_file,
    **dict.fromkeys(TABLE_EXTENSIONS, lazy_function("mrcpsp.formats.tables.task_list:read_task_list")),
    ".xml": lazy_function("mrcpsp.formats.converted:read_any_xml"),
    ".xer": lazy_function("mrcpsp.formats.primavera:read_xer"),
    ".gan": lazy_function("mrcpsp.formats.ganttproject:read_gan"),
    **CONVERTED,
    **dict.fromkeys(BENCHMARK_EXTENSIONS, lazy_function("mrcpsp.formats.benchmark:read_benchmark")),
}
WRITERS: dict[str, Writer] = {
    ".json": write_project_file,
    ".xlsx": lazy_function("mrcpsp.formats.tables.writing.project_workbook:write_project_workbook"),
    ".csv": lazy_function("mrcpsp.formats.tables.writing.project_workbook:write_task_list"),
    ".xml": lazy_function("mrcpsp.formats.msproject:project_xml"),
    ".xer": lazy_function("mrcpsp.formats.primavera.writer:project_xer"),
    P6_XML: lazy_function("mrcpsp.formats.primavera.writer:project_p6_xml"),
}
_levelling_of = lazy_function("mrcpsp.formats.levelling:levelling_of")
_WAYS_ROUND = dict.fromkeys((".xls", ".xlsb", ".ods", ".numbers"), "save it as an Excel workbook (.xlsx) or as CSV")


def extension_of(file_name: str) -> str:
    return PurePath(file_name).suffix.lower()


def written_extension(file_name: str) -> str:
    return P6_XML if file_name.lower().endswith(P6_XML) else extension_of(file_name)


def _for_extension(handlers: Mapping[str, T], file_name: str, verb: str) -> T:
    extension = extension_of(file_name) if verb == "read" else written_extension(file_name)
    if extension in handlers:
        return handlers[extension]
    advice = (verb == "read" and _WAYS_ROUND.get(extension)) or f"use one of {', '.join(handlers)}"
    kind = f"a {extension} file" if extension.isprintable() and extension else "a file without an extension"
    raise ProjectError.at(quoted(file_name), f"mrcpsp cannot {verb} {kind}; {advice}")


def check_size(data: bytes) -> None:
    if len(data) > limits.MAX_FILE_BYTES:
        raise ProjectError.at("file", f"is larger than the limit of {limits.MAX_FILE_BYTES // limits.MEGABYTE} MB")
    if not data.strip():
        raise ProjectError.at("file", "is empty")


def read(data: bytes, file_name: str, options: ImportOptions | None = None) -> Imported:
    """The project in a file's contents, with the report of how it was read."""
    reader = _for_extension(READERS, file_name, "read")
    check_size(data)
    report = ImportReport()
    project = reader(data, options or ImportOptions(), report)
    if report.dates and project.renewables:
        report.levelling = _levelling_of(project, report.dates.file_period)
    count_contents(project, report)
    return Imported(project if report.is_whole_project else _completed(project, file_name, report), report)


def _completed(project: Project, file_name: str, report: ImportReport) -> Project:
    """Gives another program's plan a name, and something to optimise."""
    changes: dict[str, Any] = {}
    if not project.name:
        changes["name"] = "".join(filter(str.isprintable, PurePath(file_name).stem))[:200]
    if not project.overhead and not any(row.pays_when_late for row in project.renewables):
        costs = (mode_cost(project, mode) for activity in project.activities for mode in activity.modes)
        if any(costs) or any(row.rent or (row.hire and row.due is not None) for row in project.renewables):
            report.assumed("No cost depends on time yet, so among equally cheap plans the earliest finish is chosen")
        else:
            changes["overhead"] = 1
            report.assumed(
                "The file has no costs, so it is solved for the earliest finish: the overhead was set to 1 a day, "
                "and the total cost counts days. Put in the real overhead when you add rental terms"
            )
    return project.replace(**changes) if changes else project


def read_path(path: str | PathLike[str], options: ImportOptions | None = None) -> Imported:
    return read(bytes_at(Path(path)), Path(path).name, options)


def bytes_at(path: Path) -> bytes:
    """Enough of them to tell that a file is too large."""
    try:
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ProjectError.at(str(path), f"cannot be read: {error.strerror}") from error


def load(path: str | PathLike[str], **options: Any) -> Project:
    """Read a project from any supported format. docs/reference/formats.md lists the formats and the options."""
    return read_path(path, ImportOptions.of(**options)).project


def write(project: Project, file_name: str) -> bytes:
    return _for_extension(WRITERS, file_name, "write")(project)


def save(project: Project, path: str | PathLike[str]) -> None:
    """Write a project in the format that the extension names."""
    save_bytes(write(project, Path(path).name), path)
