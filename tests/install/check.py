"""Installs mrcpsp outside the checkout, from a wheel and from a git URL, and uses it there: `make check-install`.

It downloads every dependency, so it is not part of the test suite. The git URL installs the last commit.
"""

import json
import subprocess
import sys
import venv
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import expect, sync_playwright

from mrcpsp.samples import open_sample, sample_names
from mrcpsp.ui.session.navigation import PAGES
from tests.browser.dashboard import LAPTOP, Dashboard
from tests.browser.server import ROOT, Server, launch_chromium

PIP = ("-m", "pip", "--quiet", "--disable-pip-version-check")


def run(folder, *command):
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def build_wheel(folder):
    run(folder, sys.executable, *PIP, "wheel", "--no-deps", ROOT)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.partition("/")[0] for name in archive.namelist()}
    assert {top for top in tops if not top.endswith(".dist-info")} == {"mrcpsp"}, tops
    return wheel


def check_commands(folder, scripts):
    where = run(folder, scripts / "python", "-c", "import mrcpsp.samples as samples; print(samples.FOLDER)")
    samples = Path(where.strip())
    assert samples.is_relative_to(folder), f"the samples come from {samples}"
    arguments = ["solve", samples / "paper-example.json", "--json", "--export", "plan.html", "--export", "plan.xlsx"]
    result = json.loads(run(folder, scripts / "mrcpsp", *arguments))
    assert (result["status"], result["total_cost"]) == ("optimal", 154), result
    run(folder, scripts / "python", "-m", "mrcpsp", "convert", samples / "footbridge.json", "footbridge.xml")


def check_dashboard(folder, scripts):
    server = Server(folder)
    server.command = [scripts / "mrcpsp", "app", "--no-browser", f"--port={server.port}"]
    server.cwd = folder
    with server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        app = Dashboard(browser.new_context(viewport=LAPTOP), server).open()
        expect(app.sidebar).to_contain_text("Cheapest possible")
        for page in reversed(PAGES):
            for view in page.views:
                app.go(view.title)
                expect(app.main.locator("h1")).to_have_text(page.title)
        for name in sample_names():
            app.go("Projects")
            with app.rerun():
                app.main.locator(f".st-key-sample_{name} button:visible").click()
            expect(app.sidebar).to_contain_text(open_sample(name).name)
            app.go("Gantt chart")
            expect(app.main.locator(".board .work .barlayer")).to_be_visible()
        browser.close()
    log = server.log.read_text()
    assert "Traceback" not in log and "Network URL" not in log and "usage statistics" not in log, log


def main():
    with TemporaryDirectory() as temporary:
        folder = Path(temporary).resolve()
        venv.create(folder / "venv", with_pip=True)
        scripts = folder / "venv" / "bin"
        for number, source in enumerate((build_wheel(folder), f"git+{ROOT.resolve().as_uri()}")):
            run(folder, scripts / "python", *PIP, "install", source)
            check_commands(folder, scripts)
            check_dashboard(folder / f"dashboard-{number}", scripts)
            print(f"Installed from {source}: {len(PAGES)} pages, {len(sample_names())} samples and the commands work")
            run(folder, scripts / "python", *PIP, "uninstall", "--yes", "mrcpsp")


if __name__ == "__main__":
    main()
