import pypdfium2
import pytest
from playwright.sync_api import expect

from funds.rules.presets import Preset
from funds.rules.vocabulary import Kind
from tests.support.browser import PHONE, screenshot
from tests.support.supervision import list_parties, place_deposit, valued_at


@valued_at()
@pytest.mark.long
def test_a_deposit_over_its_cap_is_held_and_ends_in_a_report(committed_world, visit):
    world = committed_world
    world.fund = world.add_fund(Preset.CMB)
    list_parties(world)
    place_deposit(world, "15000000.00")
    held = world.judged("8000000.00", kind=Kind.DEPOSIT, deposit_type="fixed_term")
    fund = f"/funds/{world.fund.code}/"

    maker = visit(world.maker, f"{fund}lists/deposit_bank/import/")
    rows = "存款银行,托管资格\n样本银行股份有限公司,是\n样本农村商业银行,否\n".encode()
    maker.set_input_files("#id_file", {"name": "名单.csv", "mimeType": "text/csv", "buffer": rows})
    maker.click("#upload button")
    screenshot(maker, "supervision-import")
    maker.click("#previewed button")
    expect(maker.locator("#undecided li")).to_have_count(2)
    screenshot(maker, "supervision-list")
    maker.get_by_role("link", name="关联交易事先同意").click()
    screenshot(maker, "supervision-consents")
    maker.goto(f"{fund}payees/history/")
    screenshot(maker, "supervision-payee-history")

    operator = visit(world.operator, f"{fund}lists/deposit_bank/")
    operator.click("#undecided footer summary")
    operator.click("#undecided footer button")
    expect(operator.locator("#entries tbody tr")).to_have_count(3)
    operator.goto(f"{fund}deposits/")
    expect(operator.locator("#caps")).to_contain_text("5,000,000.00")
    offered = operator.eval_on_selector("#id_name", "f => [...f.list.options].map(o => o.value)")
    assert "样本农村商业银行" in offered
    screenshot(operator, "supervision-deposits")

    operator.goto(f"/instructions/{held.pk}/")
    expect(operator.locator("#reasons")).to_contain_text("23,000,000.00")
    screenshot(operator, "supervision-held")
    operator.click("#correct")
    operator.fill("#id_title", "存款超过单一银行比例上限")
    operator.fill(
        "#id_text", "该笔存款将使存放于同一银行的存款超过基金资产净值的 20%，请说明原因并纠正。"
    )
    operator.check("#id_serious")
    screenshot(operator, "supervision-new-correction")
    operator.click("#correction button")
    expect(operator.locator("#report")).to_be_visible()

    phone = visit(world.maker, operator.url, size=PHONE)
    phone.locator("#moves summary").first.click()
    phone.fill("#reply-text", "系额度测算有误，我司将撤销该指令。")
    screenshot(phone, "supervision-correction-phone")
    phone.locator("#moves details[open] button").click()
    expect(phone.locator("ol.lines li")).to_have_count(1)
    phone.goto(f"{fund}deposits/")
    screenshot(phone, "supervision-deposits-phone")

    operator.reload()
    screenshot(operator, "supervision-correction")
    report = pypdfium2.PdfDocument(operator.request.get(f"{operator.url}report.pdf").body())
    assert "系额度测算有误" in report[0].get_textpage().get_text_range()
    operator.goto("/corrections/")
    screenshot(operator, "supervision-corrections")
