"""A pytest plugin: `--long` adds the runs that take minutes, and lengthens the random ones."""

import pytest


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also make the runs that take minutes")


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not item.config.getoption("--long"):
        pytest.skip("runs only with --long")


@pytest.fixture(scope="session")
def long_run(request):
    return request.config.getoption("--long")
