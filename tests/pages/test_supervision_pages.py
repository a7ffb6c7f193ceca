import pypdfium2
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from supervision.models import Correction
from supervision.queries import register_of
from tests.support.supervision import list_parties
from tests.support.world import STRANGER, png


def import_file(client, address, text):
    previewed = client.post(address, {"file": SimpleUploadedFile("list.csv", text.encode())})
    form = previewed.context["previewed"]
    return client.post(address, {"rows": form.initial["rows"]}, follow=True) if form else previewed


def confirm_all(client, page, address=None):
    form = client.get(page).context["confirm_all"]
    client.post(address or page, {"step": "confirm_all", **form.initial})


def test_a_list_is_imported_confirmed_at_once_and_exported_as_it_stood(world):
    maker, operator = world.client(world.maker), world.client(world.operator)
    page = reverse("supervision:list", args=[world.fund.code, "deposit_bank"])
    upload, good = f"{page}import/", "存款银行,托管资格\n甲银行,是\n=1+1,否\n"

    assert "Nothing was imported" in import_file(maker, upload, good + "丙银行,也许\n").text
    assert not world.fund.listings.exists()
    assert "Sent to the custodian: 2" in import_file(maker, upload, good).text
    assert "already on the list" in import_file(maker, upload, good).text
    assert maker.get(f"{upload}?template").content.startswith(b"PK")
    assert operator.get(upload).status_code == 403
    assert "A change of list to confirm" in operator.get("/desk/").text

    world.move_to("10:00")
    confirm_all(operator, page)
    assert [
        len(operator.get(page, {"at": f"2026-11-16T{t}"}).context["rows"])
        for t in ("09:59", "10:00")
    ] == [0, 2]
    exported = b"".join(operator.get(page, {"export": "csv"}).streaming_content).decode()
    assert '"甲银行","Yes","In force"' in exported
    assert '"=1+1"' not in exported


def test_imported_payees_with_a_warning_are_left_to_be_confirmed_one_by_one(world):
    code, operator = world.fund.code, world.client(world.operator)
    rows = [
        ("甲公司", "001", 6),
        ("乙公司", "002", 6),
        ("丙公司", "003", 7),
        ("示例证券有限公司", "4", 6),
    ]
    text = "收款户名,收款账号,开户行,大额支付行号\n" + "".join(
        f"{name},{account},示例银行,10210009999{digit}\n" for name, account, digit in rows
    )
    import_file(world.client(world.maker), reverse("supervision:import_payees", args=[code]), text)
    world.move_to("10:00")
    confirm_all(operator, f"/funds/{code}/payees/", f"/funds/{code}/payees/confirm/")

    assert {"001", "002"} < {each.payee_account for each in register_of(world.fund)}
    assert world.fund.payees.filter(confirmed_at=None).count() == 2
    before = operator.get(f"/funds/{code}/payees/history/", {"at": "2026-11-16T09:45"})
    assert len(before.context["page"].rows) == 1


def test_a_refused_step_keeps_what_was_typed_and_no_odd_input_is_an_error(world):
    listing, maker = list_parties(world)[0], world.client(world.maker)
    page = listing.get_absolute_url()
    removal = {"step": "remove", "entry": listing.pk, "reason": "评级下调"}

    assert "长" * 501 in maker.post(page, removal | {"reason": "长" * 501}).text
    assert maker.post(page, removal).status_code == 302
    stale = maker.post(page, removal | {"reason": "再删一次"}).text
    assert "already been dealt with" in stale
    assert "再删一次" in stale

    base, outsider = f"/funds/{world.fund.code}/", world.client(world.other_maker)
    pages = ["lists/", "lists/consents/", "deposits/", "payees/history/", "payees/import/"]
    for address in [base + each for each in pages]:
        assert outsider.get(address).status_code == 404
        assert maker.get(address, {"q": "长" * 61, "at": "0001-01-01T00:00"}).status_code == 200
        for odd in (
            {},
            {"step": "\0"},
            {"step": "keep", "entry": "x"},
            {"name": "\0"},
            {"rows": "x"},
        ):
            assert maker.post(address, odd).status_code < 500
    assert maker.get(f"{base}lists/unknown/").status_code == 404


def test_a_serious_finding_becomes_a_report_that_only_its_own_side_reads(world):
    held = world.judged(payee=STRANGER)
    maker, operator = world.client(world.maker), world.client(world.operator)
    new = f"/corrections/new/?instruction={held.pk}"
    assert new in operator.get(f"/instructions/{held.pk}/").text
    typed = {"fund": world.fund.code, "title": "名单外付款", "text": "请说明。", "serious": "on"}
    for _click in range(2):
        page = operator.post(new, typed | {"request_key": "k"}).url
    notice = Correction.objects.get()
    assert notice.number in maker.get("/").text

    letter = SimpleUploadedFile("回函.png", png())
    maker.post(page, {"move": "reply", "revision": 1, "text": "系录入错误。", "file": letter})
    assert operator.get(f"{page}files/{notice.turns.get().file_id}/").status_code == 200
    assert "再答一次" in maker.post(page, {"move": "reply", "revision": 1, "text": "再答一次"}).text

    report = pypdfium2.PdfDocument(operator.get(f"{page}report.pdf").content)
    text = report[0].get_textpage().get_text_range()
    assert all(each in text for each in ("Draft", held.number, "系录入错误。", "to be serious"))
    assert maker.get(f"{page}report.pdf").status_code == 403
    assert world.client(world.other_maker).get(page).status_code == 404
    exported = operator.get("/corrections/", {"export": "csv", "to_report": "on"})
    assert notice.number in b"".join(exported.streaming_content).decode()
