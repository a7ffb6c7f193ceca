from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile

from banking.models import Item, Statement
from funds.rules.presets import Preset
from funds.services import setup
from ledger.services import accounts
from tests.support.statements import (
    bank_lines,
    camt053,
    day_of,
    debit_for,
    import_file,
    import_lines,
    line,
    mt940,
)


def test_every_page_and_export_is_for_the_funds_own_people_alone(world):
    stray = line("-40.00", description="=1+1 <b>")
    import_lines(world, debit_for(world.executed()), line("900.00"), stray, opening="7.00")
    day, statement = day_of().get_absolute_url(), Statement.objects.get().pk
    own = [
        day,
        f"{day}?of=books",
        f"/funds/{world.fund.code}/reconciliation/",
        f"/reconciliation/statements/{statement}/",
        f"/reconciliation/statements/{statement}/file/",
        *(item.get_absolute_url() for item in Item.objects.all()),
    ]
    lists = ["/reconciliation/", "/reconciliation/breaks/", "/reconciliation/statements/"]
    operator, maker, outsider = map(world.client, (world.operator, world.maker, world.other_maker))

    for address in own + lists:
        assert operator.get(address).status_code == maker.get(address).status_code == 200, address
    assert {outsider.get(address).status_code for address in own} == {404}
    for address in [*lists, day, own[2]]:
        assert world.fund.code.encode() in maker.get(f"{address}?export=csv").getvalue()
    for address in lists:
        assert world.fund.code.encode() not in outsider.get(f"{address}?export=csv").getvalue()
    assert "=1+1 &lt;b&gt;" in maker.get(day).text
    assert maker.get(day.replace("2026-11-16", "2026-02-30")).status_code == 404
    assert maker.get(f"/reconciliation/items/{10**30}/").status_code == 404
    assert "Breaks to resolve: 3" in operator.get("/desk/").text


def test_a_file_of_several_accounts_is_kept_from_one_who_may_not_see_them_all(world):
    first = world.fund
    second = setup.add_fund(
        actor=world.admin,
        manager=world.other_maker.firm,
        code="F2",
        name="样本基金",
        preset=Preset.STANDARD,
    )
    accounts.open_account(actor=world.admin, fund_code="F2", number="22", name="样本", bank="示例")
    mine, _theirs = import_file(world, mt940(first) + b"\r\n" + mt940(second)).statements

    address = f"/reconciliation/statements/{mine.pk}/file/"
    assert world.client(world.operator).get(address).status_code == 200
    assert world.client(world.maker).get(address).status_code == 404


def test_a_refusal_says_by_how_much_and_keeps_what_was_typed(world):
    operator = world.client(world.operator)
    world.move_cash("30.00")
    file = SimpleUploadedFile("s.xml", camt053(world.fund, line("1.00"), closing=Decimal(50000026)))
    assert "25.00" in operator.post("/reconciliation/import/", {"file": file}).text

    import_lines(world, line("20.00"), line("10.00"))
    (twenty, ten), entry = bank_lines(), Item.objects.get(origin="books")
    address, typed = f"{entry.get_absolute_url()}match/", {"match-reason": "Paid in two parts"}

    refused = operator.post(address, {**typed, "match-others": [twenty.pk]}).text
    assert all(text in refused for text in ("difference of 10.00", "Paid in two parts", " checked"))
    assert operator.post(address, {**typed, "match-others": [twenty.pk, ten.pk]}).status_code == 302
    assert "A day to sign off" in world.client(world.maker).get("/").text
    stale = operator.post(f"{day_of().get_absolute_url()}sign-off/", {"digest": "\0"}, follow=True)
    assert "changed since you opened it" in stale.text
