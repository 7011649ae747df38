"""MPXJ reschedules invented files with our plans in them, and no date moves."""

import random

import pytest

from tests.formats.patching import plans
from tests.formats.patching.jobs import invented_xer, invented_xml
from tests.formats.patching.rescheduling import moved_by_mpxj


def with_late_work(data, seed):
    """Some activities are as late as possible, and the file has been scheduled since."""
    for key in random.Random(seed).sample(range(2, 30), 5):
        data = data.replace(b"\t\t\tg%d\r" % key, b"\tCS_ALAP\t\tg%d\r" % key)
    assert b"CS_ALAP" in data
    return plans.patched(plans.plan_of(plans.unbound(plans.opened(data))), data).content


@pytest.mark.thorough
def test_no_date_moves(mpxj, tmp_path):
    files = {}
    for seed in range(8):
        for suffix, invented in ((".xer", invented_xer), (".xml", invented_xml)):
            data = invented(random.Random(seed), 30)
            project = plans.opened(data)
            tried = {
                "own": plans.read_again(data),
                "levelled": plans.levelled(project),
                "delayed": plans.delayed(project, seed),
                "switched": plans.switched(project, seed),
                "under way": plans.delayed(plans.under_way(plans.unbound(project), 7), seed),
            }
            files |= {
                f"{kind} {seed}{suffix}": (plans.patched(plan, data).content, None) for kind, plan in tried.items()
            }
    for seed in range(8):
        late = with_late_work(invented_xer(random.Random(seed), 30), seed)
        for kind, plan in (
            ("levelled", plans.levelled(plans.opened(late))),
            ("delayed", plans.delayed(plans.opened(late), seed)),
        ):
            files[f"late {kind} {seed}.xer"] = plans.patched(plan, late).content, None
    files["unheld.xer"] = files["delayed 0.xer"][0].replace(b"\tCS_MSOA\t", b"\t\t"), None
    moved = moved_by_mpxj(files, tmp_path)
    assert moved.pop("unheld.xer")
    assert {name: found for name, found in moved.items() if found != {}} == {}
