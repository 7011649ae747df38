"""What each task uses and costs, by its demands and their rates. A summary's own share is what its rows leave."""

from collections import defaultdict
from collections.abc import Container, Mapping
from dataclasses import replace
from decimal import Decimal
from math import ceil

from mrcpsp.formats.amounts import MONEY_DECIMALS, QUANTITY_DECIMALS, rounded
from mrcpsp.formats.outline import ancestors
from mrcpsp.formats.planning import source
from mrcpsp.formats.planning.spanning import SummaryDemand
from mrcpsp.formats.planning.work_time import ROUND_THE_CLOCK
from mrcpsp.formats.tables.cells.fields import Fields
from mrcpsp.formats.tables.cells.values import Values
from mrcpsp.formats.tables.links.network import Network
from mrcpsp.formats.tables.resources.demands import Assignment, AssignmentReader, DemandReader
from mrcpsp.formats.tables.resources.pool import ResourcePool
from mrcpsp.formats.tables.rows.tasks import Task
from mrcpsp.formats.tables.sheets.sheet import Cell, Record
from mrcpsp.formats.tables.time.timing import Timing
from mrcpsp.formats.tables.words.cell_words import is_nothing
from mrcpsp.formats.tables.words.headings import unit_in, words_of
from mrcpsp.formats.tables.words.vocabularies import OWN_TIMES
from mrcpsp.model.values import ZERO
from mrcpsp.notation import WorkingTime

_ROUNDING = Decimal("0.5")  # for each row, as a list may show money without its cents
_USES = ("cost", "resources", "resource", "materials", "material")


class Needs:
    def __init__(self, tasks: list[Task], summaries: set[str], timing: Timing, values: Values) -> None:
        self._timing, self._values = timing, values
        self._lenient = values.leniently()  # no cell of a summary stops an import
        self.pool = pool = ResourcePool(timing, values)
        self._demands, self._summary_demands = DemandReader(pool, values), DemandReader(pool, self._lenient)
        self.assigned = dict(AssignmentReader(tasks, summaries, pool, timing, values).found)
        self._rates = _Rates(pool, timing.working_time, values)

    def of_mode(self, task: Task, record: Record, duration: int) -> tuple[dict[str, Decimal], Decimal]:
        """What it uses, and what it costs."""
        needs: dict[str, Assignment] = {}
        costs: dict[frozenset[str], Decimal] = {}
        for row in (record, *task.repeats):
            demands = self._demands.of(row, task.label)
            for key, amount in demands.items():
                needs[key] = Assignment(max(amount, needs[key].amount) if key in needs else amount, None)
            if cost := self._values.money(row.cell("cost"), task.label):
                costs[frozenset(demands)] = cost
        needs |= self.assigned.get(task, {})
        cost = self._cost_of_rows(task, list(costs.values())) or self._rates.cost(needs, record, duration, task.label)
        return {key: need.amount for key, need in needs.items()}, cost

    def _cost_of_rows(self, task: Task, costs: list[Decimal]) -> Decimal:
        """With a row for each resource, the cost is either that resource's or, repeated, the activity's."""
        if len(set(costs)) > 1:
            self._values.report.assumed("The costs in an activity's rows were added up", task.label)
            return sum(costs, Decimal(0))
        if len(costs) > 1:
            text = "A cost that is the same for each of an activity's resources counts once"
            self._values.report.assumed(text, task.label, is_weighty=True)
        return max(costs, default=Decimal(0))

    def of_summary(self, task: Task, named_below: Container[str]) -> tuple[dict[str, Decimal], Decimal]:
        """What it uses, and what that costs by the rates. A cell that repeats its rows' resources only sums them up."""
        needs, faults, report = dict(self.assigned.get(task, {})), self._lenient.fault_count, self._values.report
        for key, amount in self._summary_demands.of(task.first, task.label).items():
            if key not in named_below:
                needs.setdefault(key, Assignment(amount, None))
            elif key not in needs:
                report.assumed("Resources that a summary shares with its rows are theirs alone", task.label)
        if self._lenient.fault_count > faults:
            report.left_out("Resources of summary rows that cannot be read", task.label)
        time = self._timing.working_time
        days = self._timing.length(task) or ceil(self._values.days_if_any(task.first, time) or 0)
        cost = self._rates.cost(needs, task.first, max(days, 0) * time.periods_per_day, task.label)
        return {key: need.amount for key, need in needs.items()}, cost


class _Rates:
    """A column of costs already holds what the resources cost, so beside one the rates count for nothing."""

    def __init__(self, resources: ResourcePool, time: WorkingTime, values: Values) -> None:
        self._values, self._time = values, time
        self._by_day: dict[str, Decimal] = {}
        self._by_use: dict[str, Decimal] = {}
        materials = {row.get("id"): row for row in resources.nonrenewables}
        for key, record in resources.records.items():
            rate, use_cost = record.cell("rate"), record.cell("use_cost")
            if set(rate.text + use_cost.text).isdisjoint("123456789"):
                continue
            if values.book.tasks.has("cost"):
                values.report.left_out("The rates of resources, as the tasks have costs of their own", key)
                continue
            self._by_use[key] = values.money(use_cost, key) or ZERO
            if key in materials:
                materials[key]["unit_cost"] = values.money(rate, key, QUANTITY_DECIMALS) or ZERO
            else:
                self._by_day[key] = self._daily(rate, key)

    def _daily(self, cell: Cell, name: str) -> Decimal:
        amount, slash, per = cell.text.partition("/")
        rate = self._values.money(replace(cell, text=amount.strip()) if slash else cell, name)
        unit = unit_in(per or cell.heading)
        if rate and not unit:
            self._values.report.left_out("Rates that are not by the hour, day, week or month", name)
        elif rate and unit:
            self._values.report.assumed("Rates went into the activities' own costs, and are not rent", name)
            return rate / self._time.days(Decimal(1), unit, elapsed=False)
        return ZERO

    def cost(self, needs: Mapping[str, Assignment], record: Record, duration: int, name: str) -> Decimal:
        if not self._by_use:
            return ZERO
        span = self._values.span_if_any(record, self._time)
        total, days = ZERO, Decimal(duration) / self._time.periods_per_day
        days = span.working_days(self._time) if span and duration else days  # ten minutes are paid as ten minutes
        for key, need in needs.items():
            if key in self._by_day:
                work = days * need.amount if need.days is None else need.days
                total += self._by_day[key] * work + self._by_use[key] * need.amount
            else:
                total += self._by_use.get(key, ZERO)
        return rounded(total, MONEY_DECIMALS, self._values.report, "Amounts of money", name) if total else ZERO


def claims_of(network: Network, activities: list[Fields], needs: Needs, values: Values) -> list[SummaryDemand]:
    """The inner first, so that what they cost and name is known to those above them."""
    parents, heads = network.parents, set(network.parents.values())
    summaries = [task for task in network.tasks if task.id in heads]
    members: defaultdict[str, list[Fields]] = defaultdict(list)
    for row in activities:
        for key in ancestors(row["id"], parents):
            members[key].append(row)
    inner: defaultdict[str, list[SummaryDemand]] = defaultdict(list)
    claims, report = [], values.report
    report.read("Summary rows, which became groups", *(task.label for task in summaries), count=len(summaries))
    for task in sorted(summaries, key=lambda task: -len(ancestors(task.id, parents))):
        rows = members[task.id]
        if _is_filled(task, OWN_TIMES):
            report.left_out("The date limits of summary rows", task.label)
        if _is_filled(task, ("damages",)):
            report.left_out("Damages on summary rows; put them on the milestone that ends each", task.label)
        # On a task board, a parent's assignee only answers for it.
        if values.book.tasks.has_due_dates or not rows or any(len(row["modes"]) > 1 for row in rows):
            if _is_filled(task, _USES) or task in needs.assigned:
                text = "The costs and resources of parent cards, and of summaries over several modes"
                report.left_out(text, task.label)
            continue
        below = [(row["modes"][0]["cost"], row["modes"][0]["demands"]) for row in rows]
        below += [(claim.cost, claim.demands) for claim in inner[task.id]]
        demands, by_rates = needs.of_summary(task, {key for _, demands in below for key in demands})
        cost = _own_cost(task, [cost for cost, _ in below], values) or by_rates
        if cost or demands:
            named = source.FileTask(task.id, str(task.first.text("name")), ROUND_THE_CLOCK)
            claims.append(SummaryDemand(named, [row["id"] for row in rows], cost, demands))
            for key in ancestors(task.id, parents):
                inner[key].append(claims[-1])
    return claims


def _is_filled(task: Task, meanings: tuple[str, ...]) -> bool:
    return any(not is_nothing(text) and text.strip("0.,") for text in task.first.texts(*meanings))


def _own_cost(task: Task, below: list[Decimal], values: Values) -> Decimal:
    """A summary's cost includes that of its rows, except under Fixed cost."""
    cell = task.first.cell("cost")
    cost = values.unless_stray(Values.money, cell, task.label) or ZERO
    own = cost - sum(below)
    if not cost or abs(own) <= _ROUNDING * sum(map(bool, below)):
        return ZERO
    if "fixed" in words_of(cell.heading):
        return cost
    if own < 0:
        values.report.left_out("Costs of summary rows that are below the sum of their rows", task.label)
    elif any(below):
        values.report.assumed("A summary's own cost is what its Cost has above the sum of its rows", task.label)
    return max(own, ZERO)
