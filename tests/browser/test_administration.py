import pytest
from playwright.sync_api import expect

from funds.rules.vocabulary import Role
from tests.support.access import manager_admin, propose
from tests.support.browser import at_both_widths


@pytest.mark.long
def test_two_administrators_let_a_person_in_and_two_sides_change_terms(committed_world, visit):
    world, theirs = committed_world, manager_admin(committed_world)
    fund = world.add_fund("cmb", notice=False)
    propose(world, "teller", Role.OPERATOR, by=world.admin2)

    admin = visit(world.admin, f"/administration/funds/{fund.code}/terms/")
    admin.fill("#id_same_day_cutoff", "14:30")
    admin.fill("#id_cutoff_ipo", "")
    admin.fill("#id_custody_rate", "0.20")
    admin.fill("#id_reason", "托管协议补充协议（二）")
    at_both_widths(admin, "administration-propose-terms")
    admin.click("main button.primary")
    expect(admin.locator(".term-changes tbody tr")).to_have_count(3)

    other = visit(theirs, "/administration/")
    other.click("#awaiting .button")
    at_both_widths(other, "administration-terms")
    other.fill("#id_code", world.next_code(theirs))
    other.keyboard.press("Enter")
    expect(other.locator("h1 .badge.good")).to_be_visible()

    for name, path in {
        "firms": "firms/",
        "people": "people/",
        "invite": "people/invite/",
        "person": f"people/{world.auditor.pk}/",
        "funds": "funds/",
        "add-fund": "funds/new/",
        "fund": f"funds/{fund.code}/",
        "home": "",
    }.items():
        admin.goto(f"/administration/{path}")
        at_both_widths(admin, f"administration-{name}")
    admin.click("#awaiting .button")
    admin.fill("#id_code", world.next_code(world.admin))
    admin.keyboard.press("Enter")
    expect(admin.locator("#invitation-link")).to_contain_text("/invitation/?key=")
    expect(admin.locator("#activation-code")).to_have_count(0)
    at_both_widths(admin, "administration-invitation")
