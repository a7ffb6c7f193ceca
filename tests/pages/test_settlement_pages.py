from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.support.settlement import day_of, owe_today, payee_of, sent_dividend, start_settling
from tests.support.valuations import agree_values

HEADER = "申请日期,直销申购款,代销申购款,转换转入款,赎回款,赎回费,转换转出款,转换费\n"


def url(world, name, *more):
    return reverse(f"accounting:{name}", args=[world.fund.code, *more])


def upload(world, client, *rows):
    file = SimpleUploadedFile("ta.csv", (HEADER + "\n".join(rows)).encode())
    return client.post(url(world, "preview_registrar_figures"), {"file": file})


def test_the_manager_names_the_account_and_types_figures_that_the_custodian_can_check(world):
    maker, operator = world.client(world.maker), world.client(world.operator)
    chosen = {"payee": payee_of(world.fund).pk, "first_date": "2026-11-15"}
    assert "has passed" in maker.post(url(world, "propose_clearing_account"), chosen).text
    maker.post(url(world, "propose_clearing_account"), chosen | {"first_date": "2026-11-16"})
    assert "A clearing account awaits confirmation" in operator.get("/desk/").text
    operator.post(url(world, "confirm_clearing_account", world.fund.clearing_accounts.get().pk))
    assert "figures for 2026-11-11" in maker.get("/").text

    typed = {"trade_date": "2026-11-11", "redemptions": "1,234.50", "switch_fees": "0"}
    page = maker.post(url(world, "send_registrar_figures"), typed, follow=True).text
    assert "Waiting for the figures of 2026-11-12, 2026-11-13." in page
    refused = maker.post(url(world, "send_registrar_figures"), typed | {"redemptions": "9.99"}).text
    assert "give the reason" in refused
    assert 'value="9.99"' in refused
    correcting = maker.get(url(world, "registrar_figures"), {"trade_date": "2026-11-11"})
    assert 'value="1,234.50"' in correcting.text

    assert "-1,234.50" in operator.get(url(world, "settlement")).text
    assert (
        "runs forward"
        in operator.get(
            url(world, "settlement"), {"since": "2026-11-20", "until": "2026-11-01"}
        ).text
    )
    for name in ("settlement", "registrar_figures"):
        exported = operator.get(url(world, name), {"export": "csv"})
        assert b"1234.50" in b"".join(exported.streaming_content)
        assert world.client(world.other_maker).get(url(world, name)).status_code == 404


def test_a_file_is_previewed_and_only_then_sent(world):
    start_settling(world)
    maker = world.client(world.maker)
    assert maker.get(url(world, "registrar_template")).content.startswith(b"PK")
    bad = upload(world, maker, "2026-11-14,0,0,0,1,0,0,0")
    assert "2026-11-14 is not a working day" in bad.text
    assert 'name="previewed"' not in bad.text

    rows = [f"2026-11-{n},10,20,0,100,0,0,0" for n in (11, 12, 13)]
    token = upload(world, maker, *rows).context["form"].initial["previewed"]
    assert not world.fund.registrar_figures.exists()
    altered = maker.post(url(world, "import_registrar_figures"), {"previewed": f"x{token}"})
    assert "out of date" in altered.text
    for _double_click in range(2):
        maker.post(url(world, "import_registrar_figures"), {"previewed": token})

    assert world.fund.registrar_figures.count() == 3
    assert day_of(world.fund, 16).instruction.amount == 70


def test_a_dividend_is_proposed_sent_and_reviewed_on_its_figures(world):
    maker, operator = world.client(world.maker), world.client(world.operator)
    typed = {"share_class": "a", "per_ten_units": "0.5", "cash_amount": "5,000,000"}
    typed |= {"record_date": "2026-11-17", "payment_date": "2026-11-19"}
    assert "Choose a payee" in maker.post(url(world, "propose_dividend"), typed).text
    address = maker.post(
        url(world, "propose_dividend"), typed | {"payee": payee_of(world.fund).pk}
    ).url
    assert "a colleague must send it" in maker.get(address).text
    assert operator.get(address).status_code == 404
    world.client(world.checker).post(f"{address}send/")

    refused = operator.post(f"{address}approve/", {"approve-note": "Checked twice"}).text
    assert "cannot be checked" in refused
    assert "Checked twice" in refused
    agree_values(world, {"2026-11-13": "112340000.00"}, unit_value="1.1234")
    approved = operator.post(f"{address}approve/", follow=True).text

    assert "1.0734" in approved
    assert world.fund.instructions.get().number in operator.get(url(world, "dividends")).text
    exported = operator.get(url(world, "dividends"), {"export": "csv"})
    assert b"5000000.00" in b"".join(exported.streaming_content)


def test_an_auditor_reads_every_page_and_is_offered_no_step(world):
    owe_today(world)
    pk, auditor = sent_dividend(world).pk, world.client(world.auditor)

    for address in (
        url(world, "settlement"),
        url(world, "registrar_figures"),
        url(world, "dividend", pk),
    ):
        page = auditor.get(address)
        assert page.status_code == 200
        assert 'method="post" action="/funds/' not in page.text


def test_the_form_for_figures_starts_at_the_earliest_day_that_lacks_them(world):
    maker, page = world.client(world.maker), url(world, "registrar_figures")
    assert maker.get(page).context["form"]["trade_date"].value() is None
    start_settling(world)

    for day in ("2026-11-11", "2026-11-12"):
        assert f'name="trade_date" value="{day}"' in maker.get(page).text
        maker.post(url(world, "send_registrar_figures"), {"trade_date": day})
