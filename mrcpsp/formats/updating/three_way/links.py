"""The links between each two activities, and the circles that links from both sides can close."""

from collections.abc import Mapping

import networkx as nx

from mrcpsp.formats.updating.three_way.referee import Point, Referee
from mrcpsp.formats.updating.three_way.versions import Links, Version
from mrcpsp.formats.updating.update import titled
from mrcpsp.model import Activity, Link, Project
from mrcpsp.wording import link_note

_NONE: frozenset[Link] = frozenset()


def merged_links(
    project: Project,
    ours: Links,
    newer: Version,
    last: Version,
    rows: Mapping[str, Activity],
    referee: Referee,
) -> dict[str, list[Link]]:
    """By successor. `rows` are the activities that the merged project has."""

    def name(pair: tuple[str, str]) -> str:
        return " → ".join(titled(project.activity_by_id.get(key) or rows[key]) for key in pair)

    def text(links: frozenset[Link]) -> str:
        return " and ".join(sorted(link_note(project, link).strip(" ()") or "FS" for link in links)) or "no link"

    if ours and not newer.links:
        referee.report.assumed("The file has no links, so those here stay")
    merged: Links = {}
    for pair in (pair for pair in ours | newer.links if pair[0] in rows and pair[1] in rows):
        links, theirs = ours.get(pair, _NONE), newer.links.get(pair, _NONE)
        if links != theirs and newer.links and pair[0] in newer.rows and pair[1] in newer.rows:
            before = [last.links.get(pair, _NONE)]
            links = theirs if referee.takes(Point(name(pair), "link"), links, theirs, before, text) else links
        if links:
            merged[pair] = links
    graph: nx.DiGraph[str] = nx.DiGraph(list(merged))
    while not nx.is_directed_acyclic_graph(graph):  # neither side has a circle, so each has a link that the other lacks
        knot = next(part for part in nx.strongly_connected_components(graph) if len(part) > 1)
        circle = [(edge[0], edge[1]) for edge in nx.find_cycle(graph.subgraph(knot).copy(), min(knot))]
        mine = min(pair for pair in circle if pair not in newer.links)
        new = min(pair for pair in circle if pair not in ours)
        point = Point(name(mine), "this link and a new one in the file would close a circle")
        goes = mine if referee.asks(point, name(mine), name(new)) else new
        graph.remove_edge(*goes)
        del merged[goes]
    by_successor: dict[str, list[Link]] = {}
    for (_, key), links in merged.items():
        by_successor.setdefault(key, []).extend(sorted(links, key=lambda link: (link.type, link.lag)))
    return by_successor
