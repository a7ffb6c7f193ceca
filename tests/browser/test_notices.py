import pytest
from playwright.sync_api import expect

from audit.models import Event
from tests.support import notice_pages as notices
from tests.support.browser import PHONE, screenshot


@pytest.mark.long
def test_a_notice_is_given_then_changed_at_short_notice_and_a_signatory_suspended(
    committed_world, visit
):
    world = committed_world
    world.add_fund(notice=False, cash="0")
    world.add_fund("citic", notice=False, cash="0")
    people = {
        visit(user, "/notices/"): user
        for user in (world.maker, world.checker, world.operator, world.reviewer)
    }
    maker, checker, operator, reviewer = people

    def code_for(page):
        return world.next_code(people[page])

    screenshot(maker, "notices-outsider")
    first = notices.give_notice(
        preparer=maker,
        sender=checker,
        caller=operator,
        confirmer=reviewer,
        signatories={"maker": ["maker"], "checker": ["checker"]},
        code_for=code_for,
    )

    world.move_to("10:30")
    maker.goto("/notices/")
    maker.locator("#authority header a").click()
    notices.name_signatory(maker, "approver", ["approver"])
    approver = maker.locator("[data-person=approver]")
    approver.locator("[name$=-every_kind]").uncheck()
    approver.locator("[value=investment]").check()
    expect(maker.locator("[name=tier2-makers]")).to_be_hidden()
    maker.fill("[name=tier0-up_to]", "10,000,000")
    for role in ("makers", "checkers", "approvers"):
        maker.fill(f"[name=tier1-{role}]", "1")
    expect(maker.locator("[name=tier2-makers]")).to_be_visible()
    maker.fill("[name=phones]", "ask Li")
    maker.set_input_files("[name=scan]", notices.picture("变更通知书"))
    maker.locator("#notice-form button.primary").click()
    expect(maker.locator("[name=phones]")).to_be_focused()
    screenshot(maker, "notice-form")
    maker.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    screenshot(maker, "notice-form-phone")
    maker.fill("[name=phones]", "010-55550199")
    change = notices.save(maker)

    notices.send(checker, change, code_for)
    operator.goto("/notices/")
    screenshot(operator, "notices")
    notices.call_back(operator, change)
    notices.open_step(reviewer, change, "confirm")
    expect(reviewer.locator(".notice-changes")).to_contain_text("Approver")
    screenshot(reviewer, "notice-confirming")
    notices.confirm(reviewer, change, code_for, waiver="新任签发人今日到岗")

    viewings = Event.objects.filter(action="notice.specimen_viewed", chain="fund:F00001")
    assert viewings.count() == 0
    with reviewer.expect_navigation():
        reviewer.click("#show-specimens")
    widths = reviewer.locator("figure img").evaluate_all("all => all.map(i => i.naturalWidth)")
    assert (widths, viewings.count()) == ([8] * 4, 4)
    screenshot(reviewer, "notice-confirmed")
    maker.goto(change)
    screenshot(maker, "notice-phone")

    maker.goto("/notices/")
    maker.locator("#authority summary").click()
    maker.select_option("[name=username]", "approver")
    maker.fill("[name=reason]", "名章遗失")
    maker.locator("#authority details .buttons button").click()
    expect(maker.locator("#authority table")).to_contain_text("名章遗失")
    screenshot(maker, "notices-phone")
    checker.goto(first)
    expect(checker.locator(".notice-effect").first).to_contain_text("已失效")
