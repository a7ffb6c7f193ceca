"""A pytest plugin: which tests stay in one process when the suite runs in several."""

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share its fixtures, and so do all that copy the stopped demo."""
    for item in items:
        shared = "stopped_demo" if "stopped_demo" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(f"{item.path.parent.name}.{shared}"))
