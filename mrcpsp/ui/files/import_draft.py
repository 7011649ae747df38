"""A file on its way in, with the planner's answers so far. It changes nothing until they press Import."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

from mrcpsp import formats
from mrcpsp.formats import Imported, ImportOptions, ImportReport, NeedsAnswerError, Question
from mrcpsp.formats.levelling import single_effects
from mrcpsp.formats.limit_report import LimitEffect
from mrcpsp.formats.registry import TABLE_EXTENSIONS, check_size, extension_of
from mrcpsp.formats.tables.sheets.book import Book, book_of, grids_of
from mrcpsp.formats.tables.words.vocabularies import REPEATABLE
from mrcpsp.model import Fault, ProjectError
from mrcpsp.store import KeptCopy


@dataclass
class ImportDraft:
    """After `read`, either `imported` or `error` is set. `book` is there for a table, even a faulty one."""

    name: str
    data: bytes
    answers: dict[str, Any] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    imported: Imported | None = None
    error: ProjectError | None = None
    book: Book | None = None
    key: str = field(default_factory=lambda: uuid4().hex)
    read_at_once: bool = False  # without an answer or a mapped column
    _read_with: dict[str, Any] | None = None
    _effects: dict[str, LimitEffect] | None = None

    @property
    def extension(self) -> str:
        return extension_of(self.name)

    @property
    def options(self) -> ImportOptions:
        return ImportOptions.of(**{"limits": "lift"} | self.answers)

    def to_keep(self, ids: Mapping[str, str] | None = None) -> KeptCopy:
        assert self.imported is not None
        missed = _missed_deadlines(self.imported)
        if ids is not None:
            missed = {ids.get(key, key): day for key, day in missed.items() if ids.get(key) or not key}
        return KeptCopy(self.name, self.data, {"limits": "lift"} | self.answers, ids, missed)

    def answer(self, option: str, value: object) -> None:
        self.answers.pop("keep_limits", None)  # the resources may now be others
        if option not in ("limits", "keep_limits"):
            self._effects = None
        if option in ("sheet", "encoding"):  # the headings may now be others
            self.answers.pop("columns", None)
        self.answers[option] = value

    def map_column(self, heading: str, meaning: str) -> None:
        """A meaning that only one column can have leaves the column that had it."""
        columns = self.answers.get("columns", {})
        kept = {other: held for other, held in columns.items() if held != meaning or meaning in REPEATABLE}
        self.answer("columns", kept | {heading: meaning})

    def read(self) -> None:
        if self._read_with == self.answers:
            return
        self.imported = self.error = self.book = None
        try:
            options = self.options
            if self.extension in TABLE_EXTENSIONS:
                check_size(self.data)
                self.book = book_of(grids_of(self.data, options, ImportReport()), options)
            self.imported = formats.read(self.data, self.name, options)
            self.read_at_once |= not self.answers
        except ProjectError as error:
            self.error = error
            if isinstance(error, NeedsAnswerError):
                self.questions[error.question.option] = error.question
        self._read_with = dict(self.answers)

    def limit_effects(self) -> dict[str, LimitEffect]:
        """What keeping each exceeded limit would do. One that there was no time for is tried once it is kept."""
        assert self.imported is not None
        project, exceeded = self.imported.project, self.imported.report.exceeded
        if self._effects is None:
            self._effects = single_effects(project, exceeded)
        wanted = set(self.options.keep_limits) - self._effects.keys()
        if untried := [each for each in exceeded if each.resource.id in wanted]:
            self._effects |= single_effects(project, untried)
        return self._effects


def _missed_deadlines(imported: Imported) -> dict[str, str]:
    """The last day of each that was left out, by activity. The project's own is under an empty id."""
    read, stated = imported.project, imported.report.as_stated or imported.project
    pairs = {row.id: (row.deadline, read.activity_by_id[row.id].deadline) for row in stated.activities}
    pairs[""] = stated.deadline, read.deadline
    return {key: str(stated.last_day(own)) for key, (own, kept) in pairs.items() if own is not None and kept is None}


def without_flags(text: str) -> str:
    """A reader's message, pointing to the page's controls in place of the command line's."""
    text = re.sub(r"with --column HEADING=\w+", "under Columns", text)
    return re.sub(r"\(--[a-z-]+(?: [a-z]+)*\)", "(see Options)", text)


def error_without_flags(error: ProjectError) -> ProjectError:
    return ProjectError(Fault(fault.place, without_flags(fault.cause)) for fault in error.faults)
