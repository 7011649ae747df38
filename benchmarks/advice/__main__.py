"""The commands. Each takes a folder of projects with quotes, and gives them the spread 0.8 / 1.5 / 0.3."""

import json
import random
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import mean

import click

import mrcpsp
from benchmarks.advice import replay
from benchmarks.advice.slack import booked_with_slack
from mrcpsp import Project, Result
from mrcpsp.analysis.advice.actions import Action, Advice
from mrcpsp.analysis.progress.agreed import agreed
from mrcpsp.cli.reading import together
from mrcpsp.solvers.precompile import precompile

SPREAD = {"least": 0.8, "most": 1.5, "correlation": 0.3}
FRESH = 1_000_003  # added to the seed, for draws that neither side has seen
FIRST_PLAN_SHARE = 0.1  # of the time limit

flags = together(
    [
        click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path)),
        click.option("--sample", type=int, help="Take only so many projects, drawn by the seed."),
        click.option("--seed", default=0, show_default=True),
        click.option("--time-limit", default=10.0, show_default=True),
        click.option("--workers", default=2, show_default=True),
    ]
)


@click.group(help=__doc__)
def main() -> None:
    precompile()


def plans_in(folder: Path, sample: int | None, seed: int, time_limit: float) -> Iterator[tuple[str, Result]]:
    paths = sorted(folder.glob("*.json"))
    for path in sorted(random.Random(seed).sample(paths, min(sample or len(paths), len(paths)))):
        project = Project.from_dict(json.loads(path.read_text()) | {"uncertainty": SPREAD})
        yield path.stem, mrcpsp.solve(project, time_limit=FIRST_PLAN_SHARE * time_limit, seed=seed)


@main.command(help="Free moves beside the best booking with slack; and the advice asked again, once it is taken.")
@flags
def means(folder: Path, sample: int | None, seed: int, time_limit: float, workers: int) -> None:
    ask = partial(mrcpsp.advise, moves="free", time_limit=time_limit, workers=workers)
    savings, seconds, firsts, more = [], [], [], []
    for name, plan in plans_in(folder, sample, seed, time_limit):
        interim: list[Advice] = []
        advice = ask(plan, seed=seed, on_advice=interim.append)
        rival = booked_with_slack(plan, time_limit, workers, seed)
        ours, theirs = (mrcpsp.simulate(each, seed=seed + FRESH).total_cost.mean for each in (advice.after, rival))
        savings.append(1 - ours / theirs)
        seconds.append(advice.seconds)
        firsts.append([*interim, advice][0].seconds)
        # The second plan is the same, but does not say that it was advised.
        more.append([ask(each, seed=seed + 1).saving / ours for each in (advice.after, agreed(advice.after))])
        click.echo(
            f"{name:20} {ours:12,.0f} {theirs:12,.0f} {savings[-1]:7.2%}, then {more[-1][0]:.2%}, {more[-1][1]:.2%}"
        )
    click.echo(f"It is cheaper by {mean(savings):.2%} on average: from {min(savings):.2%} to {max(savings):.2%}")
    for how, gains in zip(("again", "as if for the first time"), zip(*more, strict=True), strict=True):
        click.echo(f"Asked {how}, it adds to {sum(map(bool, gains))} of {len(gains)}, by {max(gains):.2%} at most")
    click.echo(f"The first actions take {max(firsts):.2f} s at most, and all {max(seconds):.2f} s")


class _Advised:
    """Takes the advice each Monday. After a week with actions, it also asks as if that week had gone to plan."""

    def __init__(self, time_limit: float, workers: int) -> None:
        self._time_limit, self._workers = time_limit, workers
        self.actions: list[int] = []  # by week
        self.in_calm_weeks: list[int] = []
        self.reversals: list[Action] = []

    def __call__(self, plan: Result) -> Result:
        advice = mrcpsp.advise(plan, "float", self._time_limit, len(self.actions), workers=self._workers)
        self.actions.append(len(advice.actions))
        if advice.actions:
            calm = replay.a_calm_week_on(advice.after)
            then = mrcpsp.advise(calm, "float", self._time_limit, len(self.actions), workers=self._workers).actions
            self.in_calm_weeks.append(len(then))
            self.reversals += replay.reversals(advice.actions, then)
        return advice.after


@main.command(help="Each job week by week: booked once and re-solved, and with the advice taken each Monday.")
@flags
def weeks(folder: Path, sample: int | None, seed: int, time_limit: float, workers: int) -> None:
    def solved_again(plan: Result) -> Result:
        return mrcpsp.solve(plan.project, time_limit=time_limit, workers=workers, start_from=plan.schedule)

    advised, costs = _Advised(time_limit, workers), []
    for luck, (name, plan) in enumerate(plans_in(folder, sample, seed, time_limit), start=seed + FRESH):
        booked = mrcpsp.book(plan, None, time_limit, workers, seed).after
        costs.append([replay.real_cost(booked, monday, luck) for monday in (advised, solved_again)])
        click.echo(f"{name:20} {costs[-1][0]:12,.0f} {costs[-1][1]:12,.0f}")
    ours, theirs = map(mean, zip(*costs, strict=True))
    wins = sum(one < other for one, other in costs)
    click.echo(f"Mean real cost: {ours:,.0f} with the advice, {theirs:,.0f} without. It wins {wins} of {len(costs)}.")
    click.echo(f"{mean(advised.actions):.2f} actions a week, over {len(advised.actions)} weeks")
    calm = advised.in_calm_weeks
    click.echo(f"In {len(calm)} weeks that go to plan: {sum(calm)} actions, of which {len(advised.reversals)} undo")
    for action in advised.reversals:
        click.echo(f"  {action.plan.project.name}, period {action.plan.project.status_period}: {action.sentence}")


if __name__ == "__main__":
    main()
