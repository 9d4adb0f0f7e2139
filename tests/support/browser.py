"""Steps that many browser tests take."""

from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from support import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)


def press(page, button):
    """Submits a form, and waits for the page that answers."""
    with page.expect_navigation():
        page.get_by_role("button", name=button, exact=True).click()


def follow(page, link):
    with page.expect_navigation():
        page.get_by_role("link", name=link, exact=True).first.click()


def downloaded(page, control):
    with page.expect_download() as started:
        control.click()
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def assert_accessible(page):
    options = {"resultTypes": ["violations"]}
    found = [
        v for v in Axe().run(page, options=options).response["violations"] if v["impact"] in ("serious", "critical")
    ]
    assert [(v["id"], v["nodes"][0]["html"]) for v in found] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0, f"{page.url} is too wide"
