from django.core.files.uploadedfile import SimpleUploadedFile

from funds.rules.presets import Preset
from tests.support.valuations import agree_values, working_days

HEADER = "基金代码,净值日期,基金资产总值,基金资产净值,基金份额"


def typed(net_assets, **changes):
    line = {"share_class_0": "a", "net_assets_0": net_assets, "units_0": "1,000,000"}
    return {"date": "2026-11-13", "total_assets": "2000000", **line, **changes}


def table(*rows):
    return {"file": SimpleUploadedFile("values.csv", "\n".join([HEADER, *rows]).encode("gb18030"))}


def test_the_custodian_sees_none_of_the_managers_figures_until_it_has_given_its_own(world):
    maker, operator = world.client(world.maker), world.client(world.operator)
    tab = f"/funds/{world.fund.code}/valuations/"
    day = f"{tab}2026-11-13/"

    wrong = maker.post(f"{tab}enter/", typed("1,234,567.89", unit_value_0="1.2345"))
    assert "is 1.2346 and not 1.2345" in wrong.context["form"].errors["unit_value_0"][0]
    assert "1,234,567.89" in wrong.text
    assert maker.post(f"{tab}enter/", typed("1,234,567.89")).url == day

    pages = [tab, day, f"{tab}enter/?date=2026-11-13", "/valuations/"]
    for page in pages:
        assert "1,234,567.89" in maker.get(page).text
        assert not any(each in operator.get(page).text for each in ("1,234,567", "1.2346"))
    assert b"1234567" in maker.get(f"{tab}?export=csv").getvalue()
    assert b"1234567" not in operator.get(f"{tab}?export=csv").getvalue()

    compared = operator.post(f"{tab}enter/", typed("1,230,000.00"), follow=True)
    assert "0.3739%" in compared.text
    stale = operator.post(f"{day}dispute/", {"revision": 1, "reason": "No common price"})
    assert "changed after you opened" in stale.text
    assert "No common price" in stale.text
    operator.post(f"{day}dispute/", {"revision": 2, "reason": "No common price"})
    assert "the custodian disputes them" in maker.get(day).text

    outsider = world.client(world.other_maker)
    for page in (*pages[:3], f"{tab}import/", f"/funds/{world.fund.code}/fees/"):
        assert outsider.get(page).status_code == 404
    for page in (f"{tab}2026-13-45/", f"{tab}?month=soon", f"{tab}0001-01-01/"):
        assert maker.get(page).status_code == 404
    assert world.client(world.auditor).get(f"{tab}enter/").status_code == 403


def test_a_table_of_many_funds_and_days_is_imported_whole_or_not_at_all(world):
    first, second = world.fund, world.add_fund(notice=False)
    maker = world.client(world.maker)
    rows = [f"{f.code},2026/11/{d},300,200,100" for f in (first, second) for d in (12, 13)]

    refused = maker.post("/valuations/import/", table(*rows, f"{first.code},2026/11/14,3,2,1"))
    assert "not a working day" in refused.text
    maker.post("/valuations/import/", table(*rows) | {"check": "1"})
    assert not first.valuations.exists()

    maker.post("/valuations/import/", table(*rows))
    agreed = world.client(world.operator).post("/valuations/import/", table(*rows))
    assert agreed.context["outcome"] == [("Figures agree", 4)]
    changed = maker.post("/valuations/import/", table(rows[0].replace("200", "201")))
    assert "Give the reason" in changed.text
    assert maker.get("/valuations/import/?export=xlsx").status_code == 200


def test_a_statement_shows_and_exports_every_day_and_leads_to_the_draft(world):
    world.fund = world.add_fund(Preset.MINSHENG)
    maker, tab = world.client(world.maker), f"/funds/{world.fund.code}/fees/"
    statement = f"{tab}2026-10/custody/"
    assert "without the net assets of: 2026-09-30" in maker.get(statement).text
    agree_values(world, dict.fromkeys(working_days("2026-09-30", "2026-10-30"), "365000000.00"))

    assert maker.get(statement).text.count(">2,000.00<") == 31
    assert maker.get(f"{statement}?export=csv").getvalue().count(b'"2000.00"') == 31
    for page in (tab, f"{tab}?month=2026-11", f"{tab}?month=2099-12", f"{tab}2000-01/custody/"):
        assert maker.get(page).status_code == 200
    assert maker.get(f"{tab}2026-10/tips/").status_code == 404

    payee = world.fund.payees.get().pk
    maker.post(
        f"{tab}payees/propose/", {"fee": "custody", "payee": payee, "first_month": "2026-10"}
    )
    world.client(world.operator).post(f"{tab}payees/{world.fund.fee_payees.get().pk}/confirm/")
    assert "62,000.00" in maker.post(f"{statement}prepare/", follow=True).text
    assert "is already the instruction" in maker.post(f"{statement}prepare/", follow=True).text


def test_the_review_across_funds_puts_differences_first_and_agreement_last(world):
    agreed, silent, differing = world.fund, *(world.add_fund(notice=False) for _ in range(2))
    for person, net_assets in [(world.maker, 200), (world.operator, 250)]:
        rows = [f"{agreed.code},2026/11/13,300,200,100"]
        rows.append(f"{differing.code},2026/11/13,300,{net_assets},100")
        world.client(person).post("/valuations/import/", table(*rows))

    listed = world.client(world.operator).get("/valuations/").context["funds"]

    codes = [fund.code for fund, _day in listed]
    assert (codes[0], codes[-1]) == (differing.code, agreed.code)
    assert silent.code in codes
