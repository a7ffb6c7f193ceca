"""From an empty `tuoguan init` to an executed payment, with nothing but browsers."""

import time
from base64 import b32decode
from urllib.parse import urlsplit

import pytest
from django_otp.oath import TOTP
from playwright.sync_api import expect

from tests.support import instruction_pages
from tests.support.access import PASSWORD
from tests.support.browser import screenshot
from tests.support.demo import demo_environment
from tests.support.installation import Installation
from tests.support.notice_pages import give_notice
from tests.support.quick_schema import QUICK_TUOGUAN
from tests.support.world import PAYEE

FUND = "000001"
PEOPLE = {
    "operator": ("BANK", "operator", "陶示例"),
    "reviewer": ("BANK", "operator", "管示例"),
    "maker": ("MGR", "staff", "荆示例"),
    "checker": ("MGR", "staff", "傅示例"),
}


class Office:
    """Each person's browser, and the recovery codes that spare the test a wait for new codes."""

    def __init__(self, windows, url, shift):
        self._windows, self._url, self._shift = windows, url, shift
        self._codes = {}

    def join(self, link, activation_code=None):
        page = self._windows.open(self._url)
        # `init` could not know the free port that `serve` would take.
        page.goto(urlsplit(link)._replace(scheme="", netloc="").geturl())
        if activation_code:
            page.fill("#id_activation_code", activation_code)
        submit(page, new_password=PASSWORD, repeated=PASSWORD)
        authenticator = TOTP(b32decode(page.inner_text("#totp-secret")))
        authenticator.time = time.time() + self._shift
        submit(page, code=f"{authenticator.token():06d}")
        self._codes[page] = page.locator(".recovery-codes code").all_inner_texts()
        assert len(self._codes[page]) == 10
        return page

    def code_for(self, page):
        return self._codes[page].pop()

    def invite(self, username, proposer, approver):
        firm, role, name = PEOPLE[username]
        proposer.goto(f"/administration/people/invite/?firm={firm}")
        proposer.select_option("#id_role", role)
        submit(proposer, name=name, username=username)
        approver.goto(proposer.url)
        instruction_pages.type_code(approver, lambda: self.code_for(approver))
        approver.click("#decision button.primary")
        link = approver.inner_text("#invitation-link")
        assert link.startswith(self._url)
        proposer.reload()
        return self.join(link, proposer.inner_text("#activation-code"))


def submit(page, **typed):
    for name, value in typed.items():
        page.fill(f"#id_{name}", value)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def take_next_step(admin):
    admin.goto("/administration/")
    admin.click("#first-steps [aria-current] a")


def agree(page):
    """The second person's part, on a fund's cash or payee page."""
    if page.locator(".awaiting summary.primary").count():
        page.click(".awaiting summary.primary")
    page.click(".awaiting button.primary")
    expect(page.locator(".alert.success")).to_be_visible()


@pytest.fixture
def installation(tmp_path):
    with demo_environment() as env:
        yield Installation(tmp_path, env)


def test_an_empty_installation_reaches_an_executed_payment(installation, windows):
    answers = ["BANK", "示例托管银行", "first", "安示例", "second", "卫示例"]
    links = installation.links_from("init", typed="\n".join(answers), program=QUICK_TUOGUAN)
    with installation.serving() as url:
        office = Office(windows, url, installation.shift)
        admin, second = (office.join(link) for link in links)

        take_next_step(admin)
        submit(admin, code="MGR", name="示例基金管理有限公司")
        operator, reviewer, maker, checker = (office.invite(n, admin, second) for n in PEOPLE)
        take_next_step(admin)
        admin.select_option("#id_manager", "MGR")
        submit(admin, code=FUND, name="示例稳健债券基金", management_rate="0.3", custody_rate="0.1")
        admin.click("#accounts summary")
        submit(admin, number="1100 0000 0001")

        operator.goto(f"/funds/{FUND}/cash/")
        operator.select_option("#id_kind", "opening")
        submit(operator, amount="5,000,000.00", reference="OPENING")
        reviewer.goto(operator.url)
        agree(reviewer)
        maker.goto(f"/funds/{FUND}/payees/")
        submit(maker, **vars(PAYEE))
        operator.goto(maker.url)
        agree(operator)
        give_notice(
            preparer=maker,
            sender=checker,
            caller=operator,
            confirmer=reviewer,
            signatories={"maker": ["maker"], "checker": ["checker"]},
            code_for=office.code_for,
        )
        admin.goto("/administration/")
        expect(admin.locator("#first-steps")).to_have_count(0)

        maker.goto("/instructions/new/")
        instruction_pages.fill_voucher(maker, fund=FUND, amount="1,250,000.00")
        address = instruction_pages.submit_voucher(maker, lambda: office.code_for(maker))
        instruction_pages.sign(checker, address, lambda: office.code_for(checker))
        instruction_pages.confirm(operator, address)
        instruction_pages.execute_and_record(reviewer, address)
        maker.goto(f"/funds/{FUND}/ledger/")
        expect(maker.locator("main")).to_contain_text("3,750,000.00")
        screenshot(reviewer, "installation-first-payment")
