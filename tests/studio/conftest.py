import secrets
from contextlib import ExitStack

import httpx
import pytest
from conftest import MANIFEST
from playwright.sync_api import expect, sync_playwright
from studio.using import OFFICE, PATIENCE, Tab, serving

from kijun.graph.rulebook import Rulebook
from kijun.studio.folder_state import Desk
from kijun.studio.server import Studio

expect.set_options(timeout=PATIENCE)
_open, _browsers = ExitStack(), []


@pytest.fixture
def browser(chromium):
    """One for a whole run of the studio's tests. It cannot outlive them, as other tests start event loops of their own."""
    if not _browsers:
        _browsers.append(_open.enter_context(sync_playwright()).chromium.launch(executable_path=chromium))
        _open.callback(lambda: _browsers.pop().close())
    return _browsers[0]


@pytest.hookimpl(trylast=True)
def pytest_runtest_teardown(item, nextitem):
    if nextitem is None or "browser" not in nextitem.fixturenames or nextitem.path.parent != item.path.parent:
        _open.close()


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "work").mkdir()
    return tmp_path / "work"


@pytest.fixture
def office(folder):
    """The file of a pack that nothing else uses, so that a change of it is quick to work out."""
    pack = folder / "rules" / "office"
    pack.mkdir(parents=True)
    (pack / "pack.toml").write_text(MANIFEST, encoding="utf-8")
    (pack / "clauses.rule").write_text(OFFICE, encoding="utf-8")
    return pack / "clauses.rule"


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(Studio(tmp_path_factory.mktemp("studio"), "ja")) as running:
        yield running


@pytest.fixture(scope="session")
def linked():
    return Rulebook.open()


@pytest.fixture
def studio(server, linked, folder):
    """The one server, at work in this test's folder."""
    desk = Desk(folder, "ja")
    desk.lock = desk.workspace.lock = server.desk.lock  # the tests share the built-in packs, and what is linked of them
    desk.workspace._seen = desk.workspace._sound = linked
    # A closing tab keeps its work. With the old token, that could land in this test's folder.
    server.guard._token = secrets.token_urlsafe()
    server.address = f"{server.origin}/?token={server.guard._token}"
    server.desk = server.app.state.desk = desk
    return server


@pytest.fixture
def client(studio):
    """It has been to the start-up address, and asks in English."""
    with httpx.Client(base_url=studio.origin, trust_env=False, timeout=PATIENCE / 1000) as made:
        made.get(studio.address)
        made.params = {"lang": "en"}
        yield made


@pytest.fixture
def new_tab(browser, studio):
    """An error in a script, a breach of the content policy or a request to anywhere else fails the test."""
    context, troubles = browser.new_context(viewport={"width": 1366, "height": 768}), []
    context.set_default_timeout(PATIENCE)
    context.grant_permissions(["clipboard-read", "clipboard-write"], origin=studio.origin)
    context.on("weberror", lambda error: troubles.append(error.error))
    context.on("console", lambda message: "Content Security" in message.text and troubles.append(message.text))
    context.on("request", lambda request: studio.origin in request.url or troubles.append(request.url))
    context.on("response", lambda response: response.status == 500 and troubles.append(response.url))
    yield lambda: Tab(context.new_page(), studio.address)
    context.set_offline(True)
    context.close()
    assert not troubles


@pytest.fixture
def tab(new_tab):
    return new_tab()
