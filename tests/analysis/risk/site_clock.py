"""One run, a period at a time, in plain Python. It learns a duration only when the work ends.

It takes the turns and the held dates from the policy, and works out all times with the model's own clocks.
A lead alone looks ahead. For that the run is played again, until what it foresaw is what happens.
"""

from itertools import product

from mrcpsp.model.capacity import units_at
from mrcpsp.model.uncertainty import MONTHS
from tests.reference import Reference


def played_out(policy, lengths, luck=lambda day: 1):
    """`luck` is from 0 to 1 for each date."""
    foreseen = {}
    while (site := Site(policy, lengths, luck, foreseen)).happened != foreseen:
        foreseen = site.happened
    return site


class Site:
    def __init__(self, policy, lengths, luck, foreseen):
        self.policy, self.works, self.project = policy, policy.works, policy.timetable.project
        self.luck, self.foreseen = luck, foreseen
        self.happened, self.done, self.ended, self.worked = {}, [0] * len(lengths), set(), []
        self.now = self.project.status_period
        while len(self.happened) < len(policy.events):
            working = self.one_period(lambda row: self.done[row] == lengths[row])
            self.worked.append((self.now, working))
            self.now += 1

    def one_period(self, is_complete):
        holding, working = [], []
        for row, is_finish in self.policy.events:
            work, has_begun = self.works[row], (row, False) in self.happened
            if is_finish:
                if row in self.ended and self.now >= work.first_finish and all(map(self.holds, work.finish_ties)):
                    self.happened.setdefault((row, True), self.now)
            elif row not in self.ended and (has_begun or self.may_start(row)):
                has_room = self.has_room(work, holding)
                if has_room or is_complete(row):
                    self.happened.setdefault((row, False), self.now)
                if is_complete(row):
                    self.ended.add(row)
                elif (row, False) in self.happened:
                    holding.append(work)
                    if has_room and self.clock(row).first_start(self.now) == self.now and self.is_fair(work):
                        self.done[row] += 1
                        working.append(work)
        return working

    def is_fair(self, work):
        exposed = [weather for key in work.demands if (weather := self.project.renewable_by_id[key].weather)]
        day = self.project.first_day(self.now) if exposed else None
        return all(self.luck(day) >= weather.get(MONTHS[day.month - 1], 0) for weather in exposed)

    def clock(self, row):
        return self.project.clocks.of_work(self.policy.timetable.open_mode(self.works[row].id))

    def may_start(self, row):
        work = self.works[row]
        is_day_off = work.spread.planned and not work.is_under_way and self.clock(row).first_start(self.now) > self.now
        return (
            self.now >= work.first_start
            and not is_day_off
            and all((giver, True) in self.happened for giver in work.givers)
            and all(self.holds(tie) and self.has_begun_if_planned_so(work, tie) for tie in work.start_ties)
            and all(self.is_time_to_aim(row, tie) for tie in work.aims)
        )

    def known(self, event):
        work = self.works[event[0]]
        return (work.finish if event[1] else work.start) if event in self.policy.certain else self.happened.get(event)

    def lagged(self, tie, time):
        return self.project.clocks.of_lag(tie.link).after(time, tie.link.lag)

    def holds(self, tie):
        time = self.foreseen.get(tie.source) if tie.link.lag < 0 else self.known(tie.source)
        time = self.happened.get(tie.source, time)
        return time is not None and self.lagged(tie, time) <= self.now

    def has_begun_if_planned_so(self, work, tie):
        source = tie.source[0]
        if tie.link.lag >= 0 or work.start < self.works[source].start:
            return True
        return self.foreseen.get((source, False), self.now + 1) <= self.now or (source, False) in self.happened

    def is_time_to_aim(self, row, tie):
        def start_for(time):
            return self.clock(row).start_to_reach(self.lagged(tie, time), self.works[row].spread.planned)

        source, time = tie.source[0], self.known(tie.source)
        if tie.source not in self.policy.certain and (source, False) in self.happened and tie.source[1]:
            began = self.happened[source, False]
            expected = self.clock(source).after(began, self.works[source].spread.planned)
            cue = max(began, start_for(expected))
            if cue <= self.now and cue < expected and (time is None or cue < time):
                return True
        return time is not None and start_for(time) <= self.now

    def has_room(self, work, holding):
        for key, units in {} if work.is_under_way else work.demands.items():
            there, to_come = self.capacity(key, self.now)
            is_shared = self.project.renewable_by_id[key].shared
            taken = 0 if is_shared else sum(other.demands.get(key, 0) for other in holding)
            if taken + (units if to_come >= units else there) > there:
                return False
        return True

    def penalty(self, key):
        """Of a rental with visits: the least over all returns with which every period has its units."""
        rules, resource = Reference(self.project), self.project.renewable_by_id[key]
        stays = [(visit, 1 if resource.shared else visit.capacity, *times) for visit, *times in rules.stays(resource)]
        needs = {}
        for period in range(min(due for *_, due in stays), self.now):
            use = self.use(key, period)
            come = sum(units for _, units, arrives, _ in stays if arrives <= period)
            needs[period] = min(bool(use) if resource.shared else use, come)

        def fits(returns):
            spans = [(units, range(arrives, back)) for (_, units, arrives, _), back in zip(stays, returns, strict=True)]
            return all(sum(units for units, span in spans if at in span) >= need for at, need in needs.items())

        ends = [period + 1 for period in needs if needs[period] > needs.get(period + 1, 0)]
        ends += [arrives for _, _, arrives, _ in stays]
        choices = [{due, *(end for end in ends if end > due)} for *_, due in stays]
        return min(
            sum(rules.penalty(stay[0], back) for stay, back in zip(stays, returns, strict=True) if back > stay[3])
            for returns in product(*choices)
            if fits(returns)
        )

    def use(self, key, period):
        if period < self.project.status_period:
            return units_at(self.policy.timetable.steps[key], period)
        rows = (row for row in range(len(self.works)) if self.happened[row, False] <= period < self.happened[row, True])
        return sum(self.works[row].demands.get(key, 0) for row in rows)

    def capacity(self, key, period):
        """Then, and the most from then on. A visit stays for as long as work that has slipped needs it."""
        steps = self.policy.timetable.capacity[key]
        there = [0, *(units for since, units in steps if since <= period)][-1]
        return there, max([there, *(units for since, units in steps if since > period)])
