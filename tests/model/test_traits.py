from typing import get_args

import pytest

from mrcpsp.model import Activity, Calendar, Link, Mode, Nonrenewable, Project, Renewable
from mrcpsp.model.traits import ALL_TRAITS, FIELDS, UNCLASSIFIED, Role, Rule, Trait, effect_of, traits_of
from mrcpsp.model.values import Frozen


def kinds_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, Frozen):
        return [annotation]
    return [kind for argument in get_args(annotation) for kind in kinds_in(argument)]


def unclassified(kind):
    """The fields without a classification, and those that hide parts whose fields would never be looked at."""
    for name, field in kind.model_fields.items():
        effect, parts = effect_of(kind, name), kinds_in(field.annotation)
        if effect is UNCLASSIFIED or (parts and effect.role not in (Role.PARTS, Role.LABEL)):
            yield f"{kind.__name__}.{name}"
        elif effect.role is Role.PARTS:
            yield from (found for part in parts for found in unclassified(part))


def two_activities(first=None, link="A", **more):
    activities = [{"id": "A", "modes": [{"duration": 1}], **(first or {})}]
    return Project(activities=[*activities, {"id": "B", "predecessors": [link], "modes": [{"duration": 1}]}], **more)


def with_a_new_field(kind):
    return type(kind.__name__, (kind,), {"__annotations__": {"novelty": int}, "novelty": 0, "__module__": __name__})


def test_every_field_of_the_model_is_classified():
    assert list(unclassified(Project)) == [], "say in model/traits.py what each of these does, and what it breaks"


def test_only_fields_that_exist_are_classified():
    assert [name for kind, effects in FIELDS.items() for name in effects if name not in kind.model_fields] == []


def test_a_new_field_deep_in_the_model_is_noticed():
    new_mode = with_a_new_field(Mode)

    class NewActivity(Activity):
        modes: tuple[new_mode, ...]

    class NewProject(Project):
        activities: tuple[NewActivity, ...]

    assert list(unclassified(NewProject)) == ["Mode.novelty"]


@pytest.mark.parametrize(
    ("kind", "make"),
    [
        (Project, lambda kind, **new: kind(activities=[], **new)),
        (Calendar, lambda kind, **new: two_activities(calendar=kind(start="2027-03-01", **new))),
        (Renewable, lambda kind, **new: two_activities(renewables=[kind(id="crane", **new)])),
        (Nonrenewable, lambda kind, **new: two_activities(nonrenewables=[kind(id="steel", **new)])),
        (Activity, lambda kind, **new: Project(activities=[kind(id="A", modes=[{"duration": 1}], **new)])),
        (Link, lambda kind, **new: two_activities(link=kind(id="A", **new))),
        (Mode, lambda kind, **new: two_activities({"modes": [kind(duration=1, **new)]})),
    ],
    ids=lambda value: getattr(value, "__name__", "").strip("<>"),
)
def test_using_an_unclassified_field_switches_every_rule_off(kind, make):
    rule = Rule.needing("a rule that names no trait")
    assert rule.applies(traits_of(make(with_a_new_field(kind))))
    traits = traits_of(make(with_a_new_field(kind), novelty=1))
    assert traits == frozenset()
    assert not rule.applies(traits)


@pytest.mark.parametrize(
    ("changes", "lost"),
    [
        ({}, set()),
        ({"first": {"not_before": 3, "pinned_mode": "1"}, "overhead": 2}, set()),
        ({"first": {"deadline": 3}}, {Trait.NO_DEADLINES}),
        ({"first": {"pinned_start": 0}}, {Trait.NO_DEADLINES}),
        ({"deadline": 9}, {Trait.NO_DEADLINES}),
        ({"link": {"id": "A", "type": "SS", "lag": 2}}, set()),
        ({"link": {"id": "A", "type": "FF"}}, {Trait.STARTS_IN_ORDER}),
        ({"link": {"id": "A", "type": "SF", "lag": 2}}, {Trait.STARTS_IN_ORDER}),
        ({"link": {"id": "A", "lag": -1}, "deadline": 9}, {Trait.STARTS_IN_ORDER, Trait.NO_DEADLINES}),
    ],
)
def test_a_field_in_use_takes_away_the_traits_that_it_breaks(changes, lost):
    assert ALL_TRAITS - traits_of(two_activities(**changes)) == lost
