"""Which activity of a later copy is which of the project's. An id may be a row number, which shifts."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from mrcpsp.model import Activity
from mrcpsp.notation.numbers import tidy

Key = Callable[[Activity], Hashable]
ALIKE = 0.6  # the likeness at which difflib calls two words close


@dataclass
class Matching:
    ours: dict[str, str] = field(default_factory=dict)  # the project's id, by the copy's
    unsure: set[str] = field(default_factory=set)  # the copy's ids that could be any of several of the project's


def plain_name(name: str) -> str:
    return tidy(name).casefold()


def name_of(activity: Activity) -> str:
    return plain_name(activity.label)


def matched(ours: Sequence[Activity], theirs: Sequence[Activity]) -> Matching:
    """By id, unless the names show that ids have moved: then by name and group."""
    shared = {plain_name(row.group) for row in ours} & {plain_name(row.group) for row in theirs}

    def place(activity: Activity) -> Hashable:
        group = plain_name(activity.group)
        return name_of(activity), group if group in shared else None  # a renamed group tells nothing

    by_id = {row.id: row for row in ours}
    if not any(_ids_have_moved(ours, theirs, key) for key in (place, name_of)):
        return Matching({row.id: row.id for row in theirs if row.id in by_id and _could_be(by_id[row.id], row)})
    matching, our_places = Matching(), _ids_by(ours, place)
    for key, ids in _ids_by(theirs, place).items():
        _match_namesakes(our_places.get(key, []), ids, matching)
    our_names, taken = _ids_by(ours, name_of), set(matching.ours.values())
    for key, ids in _ids_by(theirs, name_of).items():  # moved to another group
        if len(ids) == len(own := our_names.get(key, [])) == 1 and own[0] not in taken:
            matching.ours[ids[0]] = own[0]
    _match_renamed(ours, theirs, matching)
    return matching


def _ids_by(activities: Iterable[Activity], key: Key) -> dict[Hashable, list[str]]:
    ids = defaultdict(list)
    for activity in activities:
        ids[key(activity)].append(activity.id)
    return ids


def _ids_have_moved(ours: Sequence[Activity], theirs: Sequence[Activity], key: Key) -> bool:
    """Whether some name has left one id and come to another, or an id has taken a name that another has here."""
    before, after = ({row.id: key(row) for row in rows} for rows in (ours, theirs))
    left = {name for own, name in before.items() if after.get(own) != name}
    names = set(before.values())
    came = ((own, name) for own, name in after.items() if before.get(own) != name)
    return any(name in left or (own in before and name in names) for own, name in came)


def _could_be(own: Activity, copy: Activity) -> bool:
    """Of two with one id. A row's number passes to any row put in its place, so something else must agree too."""
    if not _is_row_number(own.id) or not (own.name and copy.name):
        return True
    is_as_long = any(mode.duration == copy.modes[0].duration for mode in own.modes)
    is_alike = SequenceMatcher(None, name_of(own), name_of(copy)).ratio() >= ALIKE
    return is_alike or (is_as_long and own.group == copy.group)


def _is_row_number(key: str) -> bool:
    return key.replace(".", "").isdigit() or was_inserted(key)


def was_inserted(key: str) -> bool:
    """A row that a later copy brought in under a number that was taken, and so became "12 (2)"."""
    return re.fullmatch(r"[0-9.]+ \([0-9]+\)", key) is not None


def _match_namesakes(own: list[str], ids: list[str], matching: Matching) -> None:
    """Of one name in one group. Row numbers keep their order; ids of another kind keep their meaning."""
    if not all(map(_is_row_number, (*own, *ids))) or set(own) == set(ids):
        kept = set(own) & set(ids)
        matching.ours |= {key: key for key in kept}
        own, ids = ([key for key in keys if key not in kept] for keys in (own, ids))
    if len(own) == len(ids):
        matching.ours |= dict(zip(ids, own, strict=True))
    elif own:
        matching.unsure.update(ids)


def _match_renamed(ours: Sequence[Activity], theirs: Sequence[Activity], matching: Matching) -> None:
    """An id that is left over on both sides is one activity, if the rows around it have kept their ids."""
    taken = set(matching.ours.values())
    free = {row.id: row for row in ours if row.id not in taken}
    for position, row in enumerate(theirs):
        if row.id in free and row.id not in matching.ours and row.id not in matching.unsure:
            around = (other.id for other in theirs[max(0, position - 1) : position + 2] if other is not row)
            if all(matching.ours.get(key) == key for key in around) and _could_be(free[row.id], row):
                matching.ours[row.id] = row.id
