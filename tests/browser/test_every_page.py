"""The access table lists every route, so a new page is looked at without being named here."""

import re

import pytest

from tests.support.api import ROOT
from tests.support.browser import at_both_widths
from tests.support.routes import access_table
from tests.support.scene import Scene


@pytest.mark.long
@pytest.mark.parametrize("language", ["zh-hans", "en"])
def test_every_page_fits_both_widths_and_passes_axe(
    committed_world, ring, settings, visit, language
):
    world, scene = committed_world, Scene(committed_world)
    settings.RATE_LIMITS = dict.fromkeys(settings.RATE_LIMITS, 0)
    people = [world.maker, world.operator, world.auditor, world.admin, scene.manager_admin]
    windows = [visit(person, "/account/", language=language) for person in people]
    seen, faults = set(), []

    for pattern, cells in pages().items():
        page, address = windows[cells.index("Y")], scene.address(pattern)
        answer = page.request.get(address)
        if answer.url in seen or not answer.headers.get("content-type", "").startswith("text/html"):
            continue
        seen.add(answer.url)
        assert page.goto(address).ok, pattern
        try:
            at_both_widths(page, "-".join([language, *re.findall(r"\w+", pattern)]))
        except AssertionError as fault:
            faults.append(str(fault))

    assert not faults, "\n\n".join(faults)
    assert len(seen) > 70


def pages():
    return {
        pattern: cells
        for (method, pattern), cells in access_table().items()
        if method == "GET" and "Y" in cells and "?" not in pattern and not pattern.startswith(ROOT)
    }
