"""Projects and plans in and out of files. docs/formats.md describes each format."""

from mrcpsp.formats.import_report import Imported, ImportReport
from mrcpsp.formats.options import ImportOptions, NeedsAnswerError, Question, flag_of
from mrcpsp.formats.registry import READERS, WRITERS, load, read, read_path, save, write
from mrcpsp.formats.schedule_export import schedule_csv, schedule_workbook

__all__ = [
    "READERS", "WRITERS", "ImportOptions", "ImportReport", "Imported", "NeedsAnswerError", "Question", "flag_of",
    "load", "read", "read_path", "save", "schedule_csv", "schedule_workbook", "write",
]  # fmt: skip
