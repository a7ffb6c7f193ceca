import pytest
from playwright.sync_api import expect

from tests.support import notice_pages as notices
from tests.support.browser import PHONE, screenshot
from tests.support.standing import prepared, raised


@pytest.mark.long
def test_a_standing_authority_is_granted_used_and_ended(committed_world, visit):
    world = committed_world
    assert world.fund
    people = {
        visit(user, "/notices/standing/"): user
        for user in (world.maker, world.checker, world.operator, world.reviewer)
    }
    maker, checker, operator, reviewer = people

    def code_for(page):
        return world.next_code(people[page])

    maker.locator(".page-head a.primary").click()
    maker.select_option("[name=fund]", world.fund.code)
    maker.check("[name=kinds][value=redemption]")
    maker.fill("[name=limit]", "2,000,000")
    maker.fill("[name=monthly_limit]", "5,000,000")
    maker.set_input_files("[name=scan]", notices.picture("授权书"))
    screenshot(maker, "standing-form")
    maker.locator("#standing-form button.primary").click()
    notices.expect_state(maker, "prepared")
    address = maker.url
    notices.send(checker, address, code_for)
    notices.call_back(operator, address)
    notices.confirm(reviewer, address, code_for)

    made = world.after_work(raised(world, "128000.00"))
    prepared(world)
    checker.goto("/notices/standing/")
    screenshot(checker, "standing-list")
    checker.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    screenshot(checker, "standing-list-phone")
    operator.goto(f"/instructions/{made.pk}/")
    expect(operator.locator("#standing-authority a")).to_have_text(made.standing_authority.number)
    screenshot(operator, "standing-instruction")

    form = notices.open_step(operator, address, "end")
    form.locator("[name=end-reason]").fill("管理人来函终止")
    screenshot(operator, "standing-detail")
    form.locator(".buttons button").click()
    expect(operator.locator("#notice-head .alert")).to_contain_text("管理人来函终止")
    assert world.after_work(made).is_held_for("authority_changed")
