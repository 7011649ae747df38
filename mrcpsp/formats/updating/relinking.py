"""The links of a merged project: the later copy's, and those of activities that it does not have."""

from collections.abc import Mapping

import networkx as nx

from mrcpsp.formats.import_report import ImportReport
from mrcpsp.formats.updating.update import titled
from mrcpsp.model import Activity, Link, Project
from mrcpsp.wording import link_note


def relinked(
    project: Project,
    activities: list[Activity],
    copies: Mapping[str, Activity],
    ids: Mapping[str, str],
    report: ImportReport,
) -> list[Activity]:
    """`copies` are the file's activities by their ids here, and `ids` those ids by the file's."""
    links = {
        key: [link.unchecked(id=ids[link.id]) for link in copy.predecessors if link.id in ids]
        for key, copy in copies.items()
    }
    if not any(links.values()):
        if any(row.predecessors for row in activities):
            report.assumed("The file has no links, so those here stay")
        return activities
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(row.id for row in activities)
    graph.add_edges_from((link.id, key) for key, before in links.items() for link in before)
    kept = [(row.id, link) for row in activities for link in row.predecessors if not {row.id, link.id} <= copies.keys()]
    all_fit = nx.is_directed_acyclic_graph(nx.DiGraph([*graph.edges, *((link.id, key) for key, link in kept)]))
    for key, link in kept:
        if all_fit or not nx.has_path(graph, key, link.id):
            graph.add_edge(link.id, key)
            links.setdefault(key, []).append(link)
    by_id = {row.id: row for row in activities}
    return [with_links(row, links.get(row.id, []), by_id, project, report) for row in activities]


def with_links(
    activity: Activity, links: list[Link], by_id: Mapping[str, Activity], project: Project, report: ImportReport
) -> Activity:
    old, new = set(activity.predecessors), set(links)
    for heading, some, others in (("New links", links, old), ("Links that go", activity.predecessors, new)):
        for link in (link for link in some if link not in others):
            kind = link_note(project, link)
            report.read(heading, f"{titled(by_id[link.id])} → {titled(activity)}{kind}")
    return activity if old == new else activity.unchecked(predecessors=tuple(links))
