import csv
import io
from urllib.parse import unquote

from python_calamine import CalamineWorkbook

from common import exports
from tests.support.world import PAYEE, PHONE


def sheet(response):
    assert response["Content-Disposition"].startswith("attachment"), response.request
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(response.getvalue()))
    heads, *rows = workbook.get_sheet_by_index(0).to_python()
    return [dict(zip(heads, row, strict=True)) for row in rows]


def test_every_list_is_exported_with_the_filter_of_its_page(world):
    paid, held = world.executed(), world.judged("60000000.00")
    world.draft()
    fund, notice = f"/funds/{world.fund.code}", world.fund.notices.get()

    for person, address, column, expected in [
        ("maker", "/instructions/?state=executed", "Instruction number", [paid.number]),
        ("operator", "/instructions/?", "Instruction number", [held.number, paid.number]),
        ("operator", "/desk/?tab=held", "Instruction number", [held.number]),
        ("maker", "/funds/?", "Available funds", [50_000_000 - paid.amount]),
        ("maker", f"{fund}/ledger/?kind=payment", "Amount", [-paid.amount]),
        ("maker", f"{fund}/cash/?", "Amount", [50_000_000]),
        ("maker", f"{fund}/payees/?", "Payee account", [PAYEE.payee_account]),
        ("operator", "/notices/?", "Notice number", [notice.number]),
        ("auditor", "/audit/?action=instruction.held", "Record concerned", [held.number]),
        ("auditor", "/audit/timeliness/?list=funds", "On time", [2]),
        ("auditor", "/audit/timeliness/?list=months", "Executed", [1]),
        ("admin", "/administration/people/?text=checker", "Username", ["checker"]),
    ]:
        client = world.client(getattr(world, person))
        assert "export=xlsx" in client.get(address).text, address
        assert [row[column] for row in sheet(client.get(f"{address}&export=xlsx"))] == expected

    inbox = sheet(world.client(world.maker).get("/inbox/?unread=1&export=xlsx"))
    assert any(held.number in row["Description"] for row in inbox)


def test_an_export_shows_nobody_more_than_the_page_does(world):
    world.executed()
    outsider = world.client(world.other_maker)
    clerk = world.client(world.add_person("clerk", world.manager))

    for address in ("/instructions/", "/funds/", "/inbox/", "/instructions/imports/"):
        assert sheet(outsider.get(address, {"export": "xlsx"})) == []
    for tab in ("ledger", "cash", "payees"):
        assert outsider.get(f"/funds/{world.fund.code}/{tab}/?export=csv").status_code == 404
    for address in ("/desk/", "/audit/", "/audit/timeliness/", "/administration/people/"):
        assert clerk.get(address, {"export": "csv"}).status_code == 403
    assert world.fund.notices.get().number not in clerk.get("/notices/?export=csv").text
    prepared = world.client(world.auditor).get("/audit/?action=notice.prepared&export=xlsx")
    (event,) = sheet(prepared)
    assert PHONE not in str(event)


def test_users_text_is_never_a_formula_and_the_language_is_the_readers(world):
    world.draft(purpose="=1+1")
    maker = world.client(world.maker, "zh-hans")

    (row,) = sheet(maker.get("/instructions/?export=xlsx"))
    assert (row["款项事由"], row["收款账号"], row["状态"]) == ("=1+1", PAYEE.payee_account, "草稿")
    response = maker.get("/instructions/?export=csv")
    (row,) = csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig")))
    assert (row["款项事由"], row["收款账号"]) == ("'=1+1", PAYEE.payee_account + "\t")
    assert unquote(response["Content-Disposition"]).endswith("指令-20261116-0930.csv")


def test_a_list_past_the_limit_is_refused_rather_than_cut_short(world, monkeypatch):
    monkeypatch.setattr(exports, "MOST_ROWS", 1)
    world.draft(), world.draft()

    response = world.client(world.maker).get("/instructions/?state=draft&export=csv", follow=True)

    assert "An export holds at most 1 rows" in response.text
    assert response.request["QUERY_STRING"] == "state=draft"
