import json

import pytest
from playwright.sync_api import expect

from mrcpsp.samples import open_sample
from tests.browser.server import Server


@pytest.mark.thorough
def test_first_visit_then_a_killed_server_then_a_damaged_store(new_tab, tmp_path):
    with Server(tmp_path) as server:
        app = new_tab(server).open()
        expect(app.sidebar).to_contain_text("Cheapest possible")
        expect(app.main).to_contain_text("Cost by kind")
        assert app.saved_project() == open_sample()
        app.go("Project")
        app.fill("Name", "Before the crash")
        server.kill()
        app.page.close()

        server.start()
        app = new_tab(server).open(view="Project")
        # Read at once: this is the saved plan, since a new worker could not have solved it yet.
        assert "Cheapest possible" in app.sidebar.inner_text()
        expect(app.sidebar).to_contain_text("Before the crash")

        app.store.path.write_bytes(b"rubbish" * 999)
        app.fill("Name", "After the damage")
        expect(app.main).to_contain_text("Your work is not being saved")
        _, data = app.download("Download project file")
        assert json.loads(data)["name"] == "After the damage"
        app.click("Start a new store")
        assert app.saved_project().name == "After the damage"


def test_two_tabs_keep_both_edits(app, new_tab):
    app.open(open_sample("paper-example"), "Project")
    expect(app.sidebar).to_contain_text("Cheapest possible")
    other = new_tab()
    with other.rerun():
        other.page.goto(app.page.url)
    other.fill("Name", "Theirs")
    app.fill("Name", "Mine")
    expect(app.main).to_contain_text("clashes with one made in another tab")
    assert (other.saved_project().name, app.saved_project().name) == ("Theirs", "Mine (copy)")


@pytest.mark.thorough
def test_a_bad_upload_changes_nothing_and_a_download_comes_back(app):
    project = open_sample("paper-example")
    app.open(project, "Projects")
    name, data = app.download("Download project file")
    address = app.page.url
    app.upload("bad.json", data.replace(b'"duration"', b'"duratoin"', 1))
    expect(app.main).to_contain_text('did you mean "duration"')
    assert (app.page.url, app.saved_project()) == (address, project)
    app.upload(name, data)
    app.wait_until(lambda: app.page.url.split("=")[1] != address.split("=")[1])
    assert app.saved_project() == project
