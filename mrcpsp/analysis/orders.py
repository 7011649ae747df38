"""Each supplier's order under the project's terms, marked with what has changed since the last one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from mrcpsp import wording
from mrcpsp.analysis.advice.hire_steps import HireStep, hire_steps
from mrcpsp.model import Project, Renewable, Rental, Visit, limits
from mrcpsp.model.hire import CENT
from mrcpsp.model.orders import Order, OrderLine, firm_of
from mrcpsp.model.rentals.visits import whole_days
from mrcpsp.wording.orders import change_text, rate_change_text, rates_text, visit_notes


def orders_of(project: Project) -> list[Order]:
    """For each supplier, the order last issued if it still holds, and else the draft of the next."""
    last, orders = {firm_of(order.supplier): order for order in project.orders}, []
    for order in _against(project, project.orders):
        if (before := last.get(firm_of(order.supplier))) is None:
            orders.append(order.unchecked(lines=tuple(line.unchecked(change="") for line in order.lines)))
        elif any(line.change for line in order.lines):
            orders.append(order.unchecked(amendment=before.amendment + 1))
        elif order.lines or not before.standing:
            orders.append(before.unchecked(lines=tuple(_still_its_own(project, before, before.lines))))
    return [order for order in orders if order.lines]


def proposed_orders(project: Project, proposal: Project) -> list[Order]:
    """Under the proposal's terms, marked with how those differ from the project's."""
    return _against(proposal, _against(project, ()))


def with_issued(project: Project, order: Order, day: date) -> Project:
    """The project, which remembers that order as its supplier's last."""
    others = [row for row in project.orders if firm_of(row.supplier) != firm_of(order.supplier)]
    return project.replace(orders=[*others, dict(order.unchecked(issued=day))])


def visit_steps(project: Project, old: Iterable[Visit], new: Iterable[Visit]) -> list[HireStep]:
    """Between two lists of one rental's visits. A date that was corrected after the event has moved like any other."""
    bare = Renewable(id="rental")
    sides = [bare.unchecked(visits=tuple(visits) or None) for visits in (old, new)]
    if sides[0] == sides[1]:
        return []
    return hire_steps(project.unchecked(status_date=None), *sides)


def _against(project: Project, earlier: Sequence[Order]) -> list[Order]:
    """A supplier has an order once some hire of its own has a price. Those with no name come last."""
    last = {firm_of(order.supplier): order for order in earlier}
    hires: defaultdict[str, list[Renewable]] = defaultdict(list)
    for resource in (row for row in project.renewables if row.is_hired):
        hires[firm_of(resource.supplier)].append(resource)
    orders = []
    for firm in sorted(hires.keys() | last.keys(), key=lambda firm: (not firm, firm)):
        rentals, before = hires[firm], last.get(firm)
        old = _still_its_own(project, before, before.standing) if before else []
        known = {line.id for line in old}
        rentals = [row for row in rentals if row.has_price or firm or row.id in known]
        if before or any(row.has_price for row in rentals):
            new = [_line(project, visit) for row in rentals for visit in row.each_visit]
            orders.append(
                Order.model_construct(
                    supplier=rentals[0].supplier.strip() if rentals else last[firm].supplier,
                    lines=_marked(project, old, new),
                    total_before=before and sum((line.price or 0 for line in old), Decimal(0)),
                )
            )
    return orders


def _still_its_own(project: Project, order: Order, lines: Iterable[OrderLine]) -> list[OrderLine]:
    """A hire that was ordered under no name is not cancelled by naming its firm."""
    named = set() if firm_of(order.supplier) else {row.id for row in project.renewables if firm_of(row.supplier)}
    return [line for line in lines if line.id not in named]


def _line(project: Project, visit: Renewable) -> OrderLine:
    assert visit.due is not None
    days = whole_days(project, visit.release, visit.due, visit.capacity)
    rent = Rental(project, visit).rent
    return OrderLine.model_construct(
        id=visit.id,
        name=visit.name,
        units=visit.capacity,
        release=days.release,
        due=days.due,
        rates=rates_text(project, visit),
        price=rent.quantize(CENT, ROUND_HALF_UP) if visit.has_price else None,
        made_up_of=wording.rent_parts(project, visit) if rent else "",
        note=" ".join(visit_notes(project, visit))[: limits.MAX_TEXT],
    )


def _marked(project: Project, old: Iterable[OrderLine], new: Iterable[OrderLine]) -> tuple[OrderLine, ...]:
    """In order of arrival, with what is cancelled among them."""
    rentals: defaultdict[tuple[str, str], tuple[list[OrderLine], list[OrderLine]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((old, new)):
        for line in lines:
            days = whole_days(project, line.release, line.due, line.units)
            dated = line.unchecked(release=days.release, due=days.due, change="")
            rentals[line.id, "" if line.id else line.name][side].append(dated)
    marked = (line for was, now in rentals.values() for line in _rental_marked(project, was, now))
    return tuple(sorted(marked, key=lambda line: project.start_rank(line.release)))


def _rental_marked(project: Project, old: list[OrderLine], new: list[OrderLine]) -> Iterator[OrderLine]:
    visits = ([whole_days(project, row.release, row.due, _units(row)) for row in lines] for lines in (old, new))
    steps: defaultdict[object, list[HireStep]] = defaultdict(list)
    for step in visit_steps(project, *visits):
        steps[step.new].append(step)
    unchanged = {(line.release, line.due, line.units): line for line in old}
    for line in new:
        changes = [
            f"{wording.units_text(step.units)} {text[0].lower()}{text[1:]}" if step.units != _units(line) else text
            for step in steps.pop((line.release, line.due), ())
            for text in [change_text(project, step)]
        ]
        same = None if changes else unchanged.get((line.release, line.due, line.units))
        changes += _other_changes(project, same or old[0], line, is_same_visit=bool(same)) if old else ()
        yield line.unchecked(change=". ".join(changes)[: limits.MAX_TEXT])
    for step in steps[None]:
        was = next(line for line in old if (line.release, line.due) == step.old)
        change = change_text(project, step)
        yield was.unchecked(units=step.units, price=None, made_up_of="", note="", change=change, cancelled=True)


def _units(line: OrderLine) -> Decimal:
    """A hire may begin with none, and get its units from capacity changes. It is still a hire to order or move."""
    return line.units or Decimal(1)


def _other_changes(project: Project, old: OrderLine, new: OrderLine, is_same_visit: bool) -> Iterator[str]:
    if old.label != new.label:
        yield f"Renamed: was {old.label}"
    if old.rates != new.rates:
        yield rate_change_text(old.rates, new.rates)
    elif is_same_visit and old.price != new.price:
        yield f"Price changed: was {wording.price(project, old.price or 0)}"
    if is_same_visit and old.note != new.note:
        yield f"Note changed: was {old.note.removesuffix('.') or 'none'}"
