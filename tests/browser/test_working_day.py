"""The demo as it is shipped: gunicorn, a Celery worker, the broker and PostgreSQL."""

import time
from base64 import b32decode
from collections import Counter
from datetime import date

import pytest
from django_otp.oath import totp
from playwright.sync_api import expect

from tests.support import import_pages, reconciliation_pages
from tests.support import instruction_pages as pages
from tests.support.browser import DESKTOP, PHONE, screenshot
from tests.support.demo import running_demo, wait_until


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    with running_demo(tmp_path_factory.mktemp("demo") / "data", at="2026-11-18T10:20") as demo:
        yield demo


class Authenticators:
    """A code works once, so each person's app gives the next step's when this one is spent."""

    def __init__(self, users):
        self.users, self.spent = users, Counter()

    def of(self, role):
        def next_code():
            step = self.spent[role] = max(int(time.time() // 30), self.spent[role] + 1)
            time.sleep(max(0, (step - 1) * 30 - time.time()))
            key = b32decode(self.users[role]["totp_secret"])
            return f"{totp(key, drift=step - int(time.time() // 30)):06d}"

        return next_code


@pytest.fixture(scope="module")
def phones(demo):
    return Authenticators(demo["users"])


@pytest.fixture
def log_in(demo, windows, phones):
    def log_in(role, size=DESKTOP):
        page = windows.open(demo["url"], size=size)
        page.goto("/")
        page.fill("#id_username", demo["users"][role]["username"])
        page.fill("#id_password", demo["users"][role]["password"])
        page.keyboard.press("Enter")
        page.fill("#id_code", phones.of(role)())
        page.keyboard.press("Enter")
        expect(page.locator(".masthead nav")).to_be_visible()
        return page

    return log_in


@pytest.fixture
def act_as(demo, windows):
    """By the banner's one click."""

    def act_as(role, size=DESKTOP):
        page = windows.open(demo["url"], size=size)
        page.goto("/")
        page.click(f".demo-banner button[value={role}]")
        expect(page.locator(".masthead nav")).to_be_visible()
        return page

    return act_as


def test_an_instruction_goes_from_the_maker_to_executed_and_an_auditor_finds_it(
    demo, log_in, phones
):
    fund = demo["funds"]["standard"]["code"]
    operator, maker = log_in("operator"), log_in("maker")
    screenshot(maker, "home")
    screenshot(operator, "desk")

    maker.get_by_role("link", name="新建指令").click()
    pages.fill_voucher(maker, fund=fund, amount="1680.321", purpose="示例债券认购款")
    maker.get_by_role("button", name="存为草稿").click()
    expect(maker.locator(".field-error")).to_contain_text("两位小数")
    maker.fill("#id_amount", "1,070,000.53")
    maker.fill("#id_arrive_by", "15:00")
    expect(maker.locator("#words")).to_have_text("人民币壹佰零柒万元零伍角叁分")
    expect(maker.locator("#cutoff")).to_have_text("13:00")
    screenshot(maker, "new-instruction")
    address = pages.submit_voucher(maker, phones.of("maker"))
    number = maker.locator("h1 .figures").inner_text()

    checker = log_in("checker", PHONE)
    screenshot(checker, "home-phone")
    checker.get_by_label(f"选中 {number}").check()
    checker.locator("#to-sign").get_by_role("button", name="办理所选").click()
    expect(checker.locator("#total")).to_have_text("¥ 1,070,000.53")
    screenshot(checker, "signing-phone")
    pages.type_code(checker, phones.of("checker"))
    checker.get_by_role("button", name="签署", exact=True).click()

    # Neither of these pages is reloaded: the worker's verdict reaches them by itself.
    pages.expect_state(maker, "verified")
    operator.get_by_role("link", name=number).click()
    pages.expect_state(operator, "verified")
    screenshot(operator, "instruction")
    with operator.expect_navigation():
        operator.keyboard.press("c")
        operator.keyboard.press("Enter")
    expect(operator.locator(".alert.success")).to_contain_text(number)

    reviewer = log_in("reviewer")
    pages.execute_and_record(reviewer, address, "HVPS20261118")
    pages.expect_state(maker, "executed")

    auditor = log_in("auditor")
    auditor.fill("#id_number", number)
    auditor.keyboard.press("Enter")
    expect(auditor.locator("main tbody tr")).to_have_count(10)
    expect(auditor.locator("main tbody tr").first).to_contain_text("HVPS20261118")


def test_paper_is_keyed_by_one_operator_and_passes_anothers_seal_check(demo, act_as, tmp_path):
    operator, reviewer = act_as("operator"), act_as("reviewer")
    operator.get_by_role("link", name="录入纸质指令").click()
    pages.fill_voucher(operator, fund=demo["funds"]["cmb"]["code"], amount="325.04")
    operator.set_input_files("#id_scan", pages.write_fax(tmp_path / "传真.tif"))
    operator.fill("#id_arrived_at", "2026-11-18T10:05")
    operator.fill("#id_words_on_paper", "人民币叁佰贰拾伍元零肆分")
    operator.check("input[name=maker][value=maker]")
    operator.check("input[name=checker][value=checker]")
    screenshot(operator, "paper")
    operator.get_by_role("button", name="提交核对").click()
    pages.expect_state(operator, "held")
    expect(operator.locator("#inspect")).to_have_count(0)

    reviewer.goto(operator.url)
    reviewer.click("#inspect")
    reviewer.select_option("#scan-page", index=1)
    reviewer.click("#turn")
    reviewer.locator("[data-lay-over]").first.click()
    overlay = reviewer.locator("#overlay")
    before = overlay.bounding_box()["x"]
    reviewer.keyboard.press("Shift+ArrowRight")
    assert overlay.bounding_box()["x"] == pytest.approx(before + 20, abs=1)
    reviewer.fill("#opacity", "35")
    expect(overlay).to_have_css("opacity", "0.35")
    pictures = "[...document.images].every((each) => each.naturalWidth > 0)"
    wait_until(lambda: reviewer.evaluate(pictures))
    screenshot(reviewer, "seal-check")
    for answer in reviewer.get_by_label("相符").all():
        answer.check()
    reviewer.click("#record")

    pages.expect_state(reviewer, "verified")
    expect(reviewer.locator("#trail")).to_contain_text("预留印鉴")
    expect(reviewer.locator("#step-call-and-confirm")).to_be_visible()


def test_a_refresh_keeps_the_selection_on_the_desk(act_as):
    operator, reviewer = act_as("operator"), act_as("reviewer")
    operator.click("#tab-confirm")
    rows = operator.locator("[data-pick]")
    count = rows.count()
    rows.first.check()
    total = operator.locator("[data-picked-total]").inner_text()

    pages.confirm(reviewer, operator.locator("[data-row-link]").nth(1).get_attribute("href"))

    expect(rows).to_have_count(count - 1)
    expect(rows.first).to_be_checked()
    expect(operator.locator("[data-picked-total]")).to_have_text(total)


def test_a_workbook_of_200_goes_through_a_payment_file_to_a_reconciled_day(
    demo, act_as, phones, tmp_path
):
    fund, today = demo["simulated_bank"], date(2026, 11, 18)
    rows = import_pages.payments(200, payment_date=today, **fund["payee"])
    workbook = import_pages.write_workbook(tmp_path / "划款.xlsx", fund["code"], rows)
    maker, checker, operator, reviewer = map(act_as, ["maker", "checker", "operator", "reviewer"])

    address = import_pages.import_file(maker, workbook)
    assert import_pages.take_bulk_step(maker, address, "submit", phones.of("maker")) == 200
    assert import_pages.take_bulk_step(checker, address, "sign", phones.of("checker")) == 200
    import_pages.expect_count(operator, address, "verified", 200)
    assert import_pages.take_bulk_step(operator, address, "confirm") == 200
    assert import_pages.take_bulk_step(reviewer, address, "execute") == 200
    # A worker writes the file; the simulated bank accepts it and then settles it.
    reviewer.goto(address)
    expect(reviewer.locator("#state-executed strong")).to_have_text("200", timeout=90_000)

    operator.goto("/demo/bank/")
    with operator.expect_download() as statement:
        operator.click("#statement")
    statement.value.save_as(tmp_path / "statement.xml")
    reconciliation_pages.import_statement(operator, tmp_path / "statement.xml")
    reconciliation_pages.expect_matched(operator, 200, 200)
    for side in (operator, maker):
        reconciliation_pages.sign_off(side, fund["code"], today)
    reconciliation_pages.expect_standing(maker, "reconciled")
