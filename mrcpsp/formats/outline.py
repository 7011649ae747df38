"""Which rows stand under which summaries, and the links that those summaries pass on to them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache

from mrcpsp.formats import limits
from mrcpsp.formats.import_report import ImportReport
from mrcpsp.model import Link, ProjectError
from mrcpsp.model.faults import quoted
from mrcpsp.model.limits import MAX_LINKS

GROUP_SEPARATOR = " / "  # between the summaries in a group's name


def parents_by_depth(depths: Mapping[str, int]) -> dict[str, str]:
    """For each row that has one, the nearest row above it that stands further out."""
    parents = {}
    open_rows: list[str] = []
    for key, depth in depths.items():
        while open_rows and depths[open_rows[-1]] >= depth:
            open_rows.pop()
        if open_rows:
            parents[key] = open_rows[-1]
        open_rows.append(key)
    return parents


def ancestors(key: str, parents: Mapping[str, str]) -> list[str]:
    """The summaries above a row, the nearest first."""
    chain = [key]
    while chain[-1] in parents:
        chain.append(parents[chain[-1]])
        if len(chain) > limits.MAX_NESTING:
            cause = f"its outline runs in a circle, or deeper than the limit of {limits.MAX_NESTING} levels"
            raise ProjectError.at(f"activity {quoted(key)}", cause)
    return chain[1:]


def activity_links(
    links: Mapping[str, Sequence[Link]], parents: Mapping[str, str], report: ImportReport
) -> dict[str, list[Link]]:
    """The predecessors of each row that is no summary. `links` has every row, and `parents` each row under a summary.

    A summary's finish is that of its last activities, and its start that of its first ones.
    """
    summaries = set(parents.values())
    above = {key: ancestors(key, parents) for key in links}
    result: dict[str, list[Link]] = {key: [] for key in links if key not in summaries}
    ends = _Ends(links, above, summaries)
    total = 0
    for key, own_links in links.items():
        for link in own_links:
            name = f"{link.id} → {key}"
            if link.id in above[key] or key in above.get(link.id, ()):
                report.left_out("Links between a summary and a row under it", name)
                continue
            sources, targets = ends.of(link.id, link.from_finish), ends.of(key, link.to_finish)
            if (total := total + len(sources) * len(targets)) > MAX_LINKS:
                raise ProjectError.at("project", f"has more than the limit of {MAX_LINKS:,} links")
            if summaries & {key, link.id}:
                report.assumed("Links on summaries were moved to the first or last activities under them", name)
            if (len(sources) > 1 and not link.from_finish) or (len(targets) > 1 and link.to_finish):
                report.assumed("Links from a summary's start, or to its finish, hold for each such activity", name)
            moved = [link.model_copy(update={"id": source}) for source in sources]
            for target in targets:
                result[target] += moved
    return {key: list(dict.fromkeys(found)) for key, found in result.items()}


class _Ends:
    """Which activities can be the first or the last of a summary. Linking only those keeps the network small."""

    def __init__(self, links: Mapping[str, Sequence[Link]], above: Mapping[str, list[str]], summaries: set[str]):
        self._members: defaultdict[str, list[str]] = defaultdict(list)
        self._inner: set[tuple[str, str, bool]] = set()  # summary, activity, and whether at the finish
        self.of = cache(self._of)
        for key in links:
            if key in summaries:
                continue
            for summary in above[key]:
                self._members[summary].append(key)
            for link in links[key]:
                if link.lag >= 0 and link.id != key and link.id not in summaries:
                    self._note_order(link, key, set(above[key]).intersection(above.get(link.id, ())))

    def _note_order(self, link: Link, successor: str, shared: set[str]) -> None:
        for summary in shared:
            if not link.to_finish:
                self._inner.add((summary, successor, False))
            if link.from_finish:
                self._inner.add((summary, link.id, True))

    def _of(self, key: str, at_finish: bool) -> list[str]:
        if key not in self._members:
            return [key]
        return [member for member in self._members[key] if (key, member, at_finish) not in self._inner]
