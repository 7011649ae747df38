"""Links, bookmarks and the Back button."""

from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from mrcpsp.samples import open_sample
from tests.browser.server import Server
from tests.charts.plans import site

# Every address that has been released, with words that only its content has.
ADDRESSES = {
    "": "Cost by kind",
    "overview": "Cost by kind",
    "schedule": "Drag a bar",
    "table": "Critical",
    "network": "An arrow with no label",
    "work": "To add one, type its name",
    "activities": "To add one, type its name",
    "modes": "A mode is one way",
    "pins": "Every plan keeps to these",
    "progress": "Once the job has started",
    "resources": "Units in use against the capacity",
    "rentals": "Cranes, rigs and crews",
    "materials": "Concrete, steel, fuel",
    "what_if": "Change any term above",
    "booking": "What to do",
    "negotiate": "What to do",
    "try-a-change": "Change any term above",
    "sweep": "Cost against",
    "scenarios": "Changes that you kept",
    "risk": "Chance of finishing by then",
    "spread": "How far durations may stray",
    "files": "Your projects",
    "projects": "Your projects",
    "import": "Bring in the plan",
    "export": "These files hold",
    "settings": "Plan in dates",
    "solver": "Time limit (seconds)",
}


def assert_opens(app, address, key):
    with app.rerun():
        app.page.goto(f"{app.server.url}/{address}?project={key}")
    expect(app.main).to_contain_text(ADDRESSES[address])
    expect(app.sidebar.locator(".st-key-menu")).to_be_visible()
    expect(app.page.get_by_role("dialog")).to_have_count(0)
    assert urlsplit(app.page.url)[2:4] == (f"/{address}", f"project={key}")


@pytest.mark.thorough
def test_every_address_opens_its_content(app):
    key = app.store.create(site()).key
    for address in ADDRESSES:
        assert_opens(app, address, key)


@pytest.mark.thorough
@pytest.mark.parametrize("address", ["work", "network", "booking"], ids=["a page's file", "a view", "an old one"])
def test_the_first_link_to_a_cold_server(new_tab, tmp_path, address):
    with Server(tmp_path) as server:
        app = new_tab(server)
        assert_opens(app, address, app.store.create(site()).key)
        app.go("Project")
        app.fill("Name", "Still works")
        assert app.saved_project().name == "Still works"


@pytest.mark.thorough
def test_back_and_forward_return_to_the_project_that_was_open(app):
    app.open(site().replace(name="First job"), "Modes")
    first = app.page.url
    app.go("Projects")
    app.click("Footbridge · 12 activities")
    expect(app.sidebar).to_contain_text("Footbridge")
    second = app.page.url
    for step, address, name in ((app.page.go_back, first, "First job"), (app.page.go_forward, second, "Footbridge")):
        for _ in range(4):
            if app.page.url != address:
                with app.rerun():
                    step()
        assert app.page.url == address
        expect(app.sidebar).to_contain_text(name)


@pytest.mark.parametrize(("name", "status"), [("localhost", 101), ("127.0.0.1", 101), ("rebound.example", 403)])
def test_the_server_answers_only_to_its_own_names(server, name, status):
    host = f"{name}:{server.port}"
    headers = {"Host": host, "Origin": f"http://{host}", "Connection": "Upgrade", "Upgrade": "websocket"}
    headers |= {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "A" * 22 + "=="}
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=30)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        assert connection.getresponse().status == status


@pytest.mark.thorough
def test_a_page_that_a_button_opens_survives_a_poll_that_was_still_on_its_way(app):
    """A solve's polls name the page that was left. One is held back here, until the new page has begun."""
    polls = []

    def relay(socket):
        server = socket.connect_to_server()

        def to_server(frame):
            if BackMsg.FromString(frame).rerun_script.is_auto_rerun:
                polls.append(frame)
            server.send(frame)

        def to_page(frame):
            nonlocal page_hash
            shown = ForwardMsg.FromString(frame).navigation.page_script_hash
            if polls and shown and shown != page_hash:
                server.send(polls[-1])
            page_hash = shown or page_hash
            socket.send(frame)

        socket.on_message(to_server)
        server.on_message(to_page)

    page_hash = None
    app.page.route_web_socket("**/stream", relay)
    app.page.goto(f"{app.server.url}/projects?project={app.store.create(open_sample('viaduct')).key}")
    app.wait_until(lambda: polls)
    app.main.get_by_role("button", name="New project").click()
    expect(app.main.get_by_role("heading", name="Work", exact=True)).to_be_visible()
    app.page.wait_for_timeout(1000)
    assert app.main.get_by_role("heading", name="Work", exact=True).is_visible()


def test_a_page_without_charts_fetches_their_code_ahead(app):
    app.open(view="Projects")
    fetched = "() => performance.getEntriesByType('resource').some(entry => entry.name.includes('/PlotlyChart.'))"
    app.wait_until(lambda: app.page.evaluate(fetched))
    assert app.main.get_by_test_id("stPlotlyChart").count() == 0
