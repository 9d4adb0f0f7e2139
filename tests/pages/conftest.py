"""A real browser. Any error in its console, which includes a breach of the Content-Security-Policy, fails the test."""

import os
import shutil

import pytest

from support import PATIENCE
from support.server import TOKEN, serving

# The headless shell opens a page in half the time, since it builds no window. Ubuntu's chromium is a snap, which cannot
# reach the tests' files, so Chrome comes before it.
_PROGRAMS = ["chromium-headless-shell", "google-chrome", "chromium", "chromium-browser"]
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := next(filter(None, map(shutil.which, _PROGRAMS)), None)):
        assert not os.environ.get("CI"), ".ci/run should have installed Chromium"
        pytest.skip("There is no chromium or google-chrome on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_QUIET)


@pytest.fixture(scope="session")
def site(samples_path, tmp_path_factory):
    """Serves a copy of the samples, with writes on. A test that writes uses ids of its own."""
    path = shutil.copytree(samples_path, tmp_path_factory.mktemp("site") / "store")
    with serving(store=path, token=TOKEN) as running:
        running.store = path
        yield running


@pytest.fixture
def open_page(browser, site):
    contexts, faults = [], []

    def open_page(path="/", *, signed_in=False, **options):
        contexts.append(browser.new_context(base_url=site.url, **options))
        contexts[-1].set_default_timeout(PATIENCE * 1000)
        page = contexts[-1].new_page()
        page.on("pageerror", faults.append)
        page.on("dialog", faults.append)
        page.on("console", lambda m: m.type == "error" and "status of 4" not in m.text and faults.append(m.text))
        page.on("request", lambda request: request.url.startswith(site.url) or faults.append(request.url))
        if signed_in:
            page.request.post("/sign-in", form={"token": TOKEN}, timeout=PATIENCE * 1000)
        page.goto(path)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []
