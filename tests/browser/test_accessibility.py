import pytest

from tests.support.browser import screenshot


def test_a_page_with_a_nameless_button_or_faint_text_fails_its_test(committed_world, visit):
    page = visit(committed_world.maker, "/account/")
    page.evaluate("document.querySelector('main').append(document.createElement('button'))")
    page.evaluate("document.querySelector('h1').style.color = '#ccc'")

    with pytest.raises(AssertionError, match=r"(?s)button-name.*color-contrast"):
        screenshot(page, "spoilt")
