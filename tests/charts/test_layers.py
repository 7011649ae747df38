from collections import Counter
from itertools import combinations, pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from mrcpsp.charts.layers import MAX_BOXES_ABREAST, lay_out, without_cycles


@st.composite
def graphs(draw):
    count = draw(st.integers(1, 25))
    node = st.integers(0, count - 1)
    return count, draw(st.lists(st.tuples(node, node).filter(lambda edge: edge[0] != edge[1]), max_size=2 * count - 2))


@settings(derandomize=True, max_examples=60, deadline=None)
@given(graphs())
def test_links_run_downwards_past_boxes_that_fit_the_page(graph):
    count, links = graph
    edges = without_cycles(count, links)
    assert {frozenset(edge) for edge in edges} == {frozenset(link) for link in links}
    layout = lay_out(count, edges)
    boxes = [(layout.centre(node), layout.layer[node]) for node in range(count)]
    assert max(Counter(layout.layer).values()) <= MAX_BOXES_ABREAST
    assert all(layout.box_width / 2 <= x <= layout.width - layout.box_width / 2 for x, _ in boxes)
    assert all(abs(a[0] - b[0]) > layout.box_width for a, b in combinations(boxes, 2) if a[1] == b[1])
    for source, target in edges:
        assert layout.layer[source] < layout.layer[target]
        for x, layer in layout.route(source, target)[1:-1]:
            assert all(abs(x - box_x) > layout.box_width / 2 for box_x, box_layer in boxes if box_layer == layer)


def test_chains_that_are_listed_criss_cross_are_drawn_without_a_crossing():
    chains = [(0, 7, 9, 14), (1, 6, 11, 12), (2, 5, 8, 15), (3, 4, 10, 13)]
    layout = lay_out(16, [edge for chain in chains for edge in pairwise(chain)])
    for one, other in combinations(chains, 2):
        assert len({layout.centre(a) < layout.centre(b) for a, b in zip(one, other, strict=True)}) == 1
