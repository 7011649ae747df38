"""The command line. docs/api.md describes it."""

import io
import sys
from typing import Any

import click

from mrcpsp.cli.app import app
from mrcpsp.cli.convert import convert
from mrcpsp.cli.running import BAD_INPUT, INTERRUPTED
from mrcpsp.cli.solve import solve
from mrcpsp.cli.sweep import sweep
from mrcpsp.model import ProjectError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        # A name that the terminal's code page lacks must not cost the planner the result.
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise  # click ends quietly when the reader, such as `head`, has had enough
        except (ProjectError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands,
    commands=[app, solve, sweep, convert],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 done, 1 no schedule, 2 bad input.",
)
@click.version_option(package_name="mrcpsp")
def main() -> None:
    """The cheapest schedule for a project with rented cranes, rigs and crews."""
