import threading

import pytest
from django.core.servers.basehttp import ThreadedWSGIServer
from django.core.wsgi import get_wsgi_application
from django.test.testcases import QuietWSGIRequestHandler
from playwright.sync_api import expect, sync_playwright

from tests.support.browser import DESKTOP, Windows, launch

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def browser():
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django mistakes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        yield launch(playwright)


@pytest.fixture
def windows(browser):
    windows = Windows(browser)
    yield windows
    windows.close()
    assert windows.faults == []


@pytest.fixture
def site(committed_world):
    """The address of the portal, served from this process on the world's data and clock."""
    server = ThreadedWSGIServer(("127.0.0.1", 0), QuietWSGIRequestHandler)
    server.daemon_threads = False  # so that closing waits for their database connections
    server.set_app(get_wsgi_application())
    threading.Thread(target=server.serve_forever, args=[0.05]).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


@pytest.fixture
def visit(committed_world, site, windows):
    """`visit(person, path)` opens a page of the site, already logged in. No worker runs."""

    def visit(user, path="/", *, language="zh-hans", size=DESKTOP):
        cookies = committed_world.client(user, language).cookies
        page = windows.open(site, size=size, cookies={n: c.value for n, c in cookies.items()})
        page.goto(path)
        return page

    return visit
