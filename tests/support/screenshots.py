"""A pytest plugin: `--screenshots` keeps a picture of each page that a browser test looks at."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parents[2] / "screenshots"
_wanted = False


def pytest_addoption(parser):
    parser.addoption("--screenshots", action="store_true", help="save pages to screenshots/")


def pytest_configure(config):
    global _wanted
    _wanted = config.getoption("--screenshots")


def keep_if_wanted(page, name):
    if _wanted:
        page.screenshot(path=FOLDER / f"{name}.png", full_page=True)
