"""`mrcpsp app`."""

import os
import subprocess
import sys
from pathlib import Path

import click

_PACKAGE = Path(__file__).resolve().parents[1]
# Streamlit reads .streamlit/config.toml beside this script: localhost only, and no usage statistics.
_SCRIPT = _PACKAGE / "ui" / "entry" / "dashboard.py"


@click.command()
@click.option("--port", type=click.IntRange(1, 65535), metavar="N", help="By default 8501, or the next that is free.")
@click.option("--address", metavar="HOST", help="Listen here instead of on localhost. There is no login.")
@click.option("--no-browser", is_flag=True, help="Do not open a browser window.")
def app(port: int | None, address: str | None, no_browser: bool) -> None:
    """Open the dashboard."""
    command = streamlit_command(port, address, no_browser)
    if sys.platform == "win32":
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)  # this process becomes the server, so whatever stops it stops the server


def streamlit_command(port: int | None, address: str | None, no_browser: bool) -> list[str]:
    # -P keeps the scripts in the planner's folder from shadowing libraries. A bare checkout needs that folder.
    python = [sys.executable] if Path.cwd() == _PACKAGE.parent else [sys.executable, "-P"]
    settings = {"port": port, "address": address, "headless": "true" if no_browser else None}
    flags = [f"--server.{name}={value}" for name, value in settings.items() if value]
    return [*python, "-m", "streamlit", "run", str(_SCRIPT), *flags]
