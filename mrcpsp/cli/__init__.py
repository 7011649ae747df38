"""The command line. docs/reference/api.md describes it."""

import gc
import io
import sys
from importlib import import_module
from typing import Any

import click

from mrcpsp.cli.running import INTERRUPTED
from mrcpsp.cli.starting import load_quickly

# Each is a module of this package, imported only when it is run: the solvers are slow to load.
_COMMANDS = {
    "app": "Open the dashboard.",
    "advise": "Say whom to phone, by when, and what that is worth.",
    "solve": "Find the cheapest schedule.",
    "book": "Find the cheapest dates and units for the rentals.",
    "risk": "Find the chance of each penalty, and how long to book.",
    "sweep": "Solve for each value of one term.",
    "convert": "Write a project in another format.",
}
_SOLVING = ("advise", "solve", "book", "risk", "sweep")


class _Commands(click.Group):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        """Runs as the whole process, which `main.main()` does not assume."""
        try:
            if len(sys.argv) > 1 and sys.argv[1] in _SOLVING:
                load_quickly(f"mrcpsp.cli.{sys.argv[1]}")
            return super().__call__(*arguments, **options)
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        finally:
            gc.freeze()  # Python would search all that is left for garbage, several times, before it exits

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"mrcpsp.cli.{cmd_name}"), cmd_name) if cmd_name in _COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        # A name that the terminal's code page lacks must not cost the planner the result.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 done, 1 no schedule, 2 bad input.",
)
@click.version_option(package_name="mrcpsp")
def main() -> None:
    """The cheapest schedule for a project with rented cranes, rigs and crews."""
