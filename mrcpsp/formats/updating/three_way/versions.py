"""The copies of a file in the project's periods, and which of their activities is which here."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property

from mrcpsp.formats.import_report import Imported
from mrcpsp.formats.updating.matching import ALIKE, Matching, matched, name_of, plain_name
from mrcpsp.formats.updating.same_time import translated
from mrcpsp.model import Activity, Link, Project

DELETED = ""  # in place of the id here
Links = dict[tuple[str, str], frozenset[Link]]  # by predecessor and successor
_NEARLY_ALL, _FEW = 0.9, 3


@dataclass(frozen=True)
class LastCopy:
    """The file that the project was last imported or updated from."""

    imported: Imported
    ids: Mapping[str, str] | None = None  # the `ids` of that update
    given_back: Imported | None = None  # the same file, with a plan written into it


@dataclass(frozen=True)
class Version:
    """One copy. `stated` lacks what an import does to open on the file's dates, which is nobody's edit."""

    read: Project
    stated: Project
    ids: Mapping[str, str]  # here, by its own
    overruled: Collection[str]  # its own ids of the work whose constraint has given way to a plan of ours

    @cached_property
    def rows(self) -> dict[str, Activity]:
        """As stated, by their ids here."""
        return {key: row for row in self.stated.activities if (key := self.ids.get(row.id))}

    def is_overruled(self, key: str) -> bool:
        return self.rows[key].id in self.overruled

    def as_read(self, key: str) -> Activity:
        return self.read.activity_by_id[self.rows[key].id]

    @cached_property
    def links(self) -> Links:
        return links_of(self.stated, self.ids)

    @cached_property
    def filled(self) -> set[str]:
        """The fields in which some activity has a value. A file can be saved without the others."""
        parts = [*self.stated.activities, *(mode for row in self.stated.activities for mode in row.modes)]
        return {name for part in parts for name, value in part if value and (name, value) != ("name", "1")}

    @cached_property
    def is_a_schedule(self) -> bool:
        """Whether it holds all work at its start, as an exported plan does. Such dates are nobody's limits."""
        work = [row for row in self.stated.activities if row.modes[0].duration and not row.progress]
        held = sum(row.not_before is not None or row.pinned_start is not None for row in work)
        return held >= max(_FEW, _NEARLY_ALL * len(work))


def version_of(project: Project, imported: Imported, ids: Mapping[str, str]) -> Version:
    read, stated = translated(project, imported.project), imported.report.as_stated
    return Version(read, read if stated is None else translated(project, stated), ids, imported.report.overruled)


def links_of(project: Project, ids: Mapping[str, str]) -> Links:
    pairs: defaultdict[tuple[str, str], set[Link]] = defaultdict(set)
    for row in project.activities:
        for link in row.predecessors:
            if (before := ids.get(link.id)) and (after := ids.get(row.id)):
                is_as_here = before == link.id and (link.lag or not link.calendar)
                here = link if is_as_here else link.unchecked(id=before, calendar=link.calendar if link.lag else None)
                pairs[before, after].add(here)
    return {pair: frozenset(links) for pair, links in pairs.items()}


def ids_of_last(project: Project, last: LastCopy) -> dict[str, str]:
    """An activity whose id was changed here is found by its name."""
    rows = last.imported.project.activities
    then = {row.id: row.id for row in rows} if last.ids is None else last.ids
    ids = {key: own if own in project.activity_by_id else DELETED for key, own in then.items()}
    taken, free = set(ids.values()), defaultdict(list)
    for row in project.activities:
        if row.id not in taken:
            free[name_of(row), plain_name(row.group)].append(row.id)
    for row in (row for row in rows if then.get(row.id) and not ids[row.id]):
        if namesakes := free[name_of(row), plain_name(row.group)]:
            ids[row.id] = namesakes.pop(0)
    return ids


def through_last(project: Project, newer: Project, in_last: Matching, last_ids: Mapping[str, str]) -> Matching:
    """What is new in the file is one that was added here only if their names agree: either side may use any free id."""
    ours = {key: last_ids[old] for key, old in in_last.ours.items() if old in last_ids}
    known = set(last_ids.values())
    added = [row for row in project.activities if row.id not in known]
    new = [row for row in newer.activities if row.id not in ours and row.id not in in_last.unsure]
    for key, own in matched(added, new).ours.items():
        names = name_of(project.activity_by_id[own]), name_of(newer.activity_by_id[key])
        if SequenceMatcher(None, *names).ratio() >= ALIKE:
            ours[key] = own
    taken = set(ours.values())
    free = {name_of(row): row.id for row in added if row.id not in taken}
    ours |= {row.id: free.pop(name_of(row)) for row in new if row.id not in ours and name_of(row) in free}
    return Matching(ours, in_last.unsure)
