from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from banking import folders, tasks
from banking.models import Incident
from banking.rules.reading import read_statements
from banking.services import filing
from common import clock
from common.bank_details import BankDetails
from funds.models import Fund, User
from funds.rules.vocabulary import Kind
from ledger.queries import balances
from portal.demo import bank as simulated_bank
from portal.demo.seeding import cast
from portal.demo.seeding.stage import Stage, content
from tests.support.api import Api, created, ok, problem
from tests.support.rail import Bank, oddities, says, states
from tests.support.seeding import make_demo_folder, seed


@pytest.fixture
def bank(world, settings, tmp_path):
    return Bank(world, settings, tmp_path)


def text(response):
    assert response.status_code == 200
    return response.content.decode()


def test_an_operator_releases_uploads_an_answer_and_resolves_its_exception(world, bank):
    instruction, client = world.confirmed(), world.client(world.reviewer)
    page = reverse("instructions:detail", args=[instruction.pk])

    def take(name):
        address = reverse("instructions:step", args=[instruction.pk, name])
        return text(client.post(address, {"digest": instruction.digest}, follow=True))

    assert "payment rail is now" in take("execute")
    assert "do not pay it by hand" in take("release")
    tasks.send_payments()
    file = world.fund.payment_files.get()
    for tab, listed in {"execute": False, "paying": False, "filed": True}.items():
        assert (instruction.number in text(client.get("/desk/", {"tab": tab}))) == listed
    assert "record-payment" not in text(client.get(page))

    def upload(content):
        file = SimpleUploadedFile("<b>.xml", content)
        return text(client.post(reverse("banking:answers"), {"file": file}, follow=True))

    odd = bank.pain002(file, says("ACSC", instruction, amount=Decimal("1.00")))
    assert "damaged or cut short" in upload(odd[:300])
    assert "CNY 1.00" in upload(odd)
    assert "had already come in" in upload(odd)
    incident = Incident.objects.get()
    exception = reverse("banking:exception", args=[incident.pk])
    assert exception in text(client.get("/desk/"))
    for_manager = text(world.client(world.maker).get(page))
    assert "amount or currency differs" in for_manager
    assert "/bank/" not in for_manager

    lists = [reverse(f"banking:{name}") for name in ("files", "answers", "exceptions")]
    lists += [reverse("banking:file", args=[file.pk])]
    lists += [reverse("banking:answer", args=[incident.answer_id])]
    auditor, manager = world.client(world.auditor), world.client(world.maker)
    for address in lists:
        assert str(file) in text(auditor.get(address))
        assert len(auditor.get(address, {"export": "csv"}).getvalue().splitlines()) == 2
        assert manager.get(address).status_code in (403, 404)
    assert auditor.get(f"{lists[-1]}content/").getvalue() == odd
    assert [auditor.get(f"{lists[-2]}content/").getvalue()] == bank.collect()

    assert "is resolved" in text(client.post(exception, {"note": "Called"}, follow=True))
    assert "Kept words" in text(client.post(exception, {"note": "Kept words"}))
    assert "Called" in text(auditor.get(lists[2], {"resolved": 1}))


def test_a_program_follows_a_file_and_uploads_its_answer(world, bank):
    (instruction,) = bank.released()
    file, api = filing.file_payments(fund_id=world.fund.pk), Api(world.operator)
    problem(api.get(f"payment-files/{file.pk}/content/"), 409, "not_delivered")
    tasks.send_payments()
    content = bank.pain002(file, says("RJCT", instruction, "AC01"), says("ACSC", "STRANGER"))

    def upload(client, content=content):
        return client.call("post", "bank-answers/", {"file": SimpleUploadedFile("a.xml", content)})

    problem(upload(Api(world.maker, scopes=["operate"])), 403, "wrong_role")
    problem(upload(api, content[:300]), 400, "file_broken")
    answer = created(upload(api))
    assert ok(upload(api)) == answer
    (status,) = api.rows(f"bank-answers/{answer['id']}/statuses/")
    assert (status["effect"], status["reason"]) == ("rejects", "The account number is wrong")
    (listed,) = api.rows("payment-files/", number=instruction.number)
    assert [p["state"] for p in api.rows(f"payment-files/{listed['id']}/payments/")] == ["rejected"]
    (raised,) = api.rows("bank-exceptions/", pending="true")
    assert raised["detail"] == "STRANGER"
    assert ok(api.post(f"bank-exceptions/{raised['id']}/resolve/", {"note": "Not ours"}))["note"]
    for route in ("payment-files/", "bank-answers/", "bank-exceptions/"):
        assert Api(world.maker).rows(route) == []


def test_an_administrator_changes_the_rail_with_a_code(world):
    client, fund = world.client(world.admin), world.fund
    address = reverse("administration:change_rail", args=[fund.code])
    typed = {"rail": "iso20022", "reason": "Gateway tested"}
    assert "Gateway tested" in text(client.post(address, typed))
    assert Fund.objects.get().rail == "book"
    client.post(address, typed | {"code": world.next_code(world.admin)})
    assert Fund.objects.get().rail == "iso20022"
    assert Client().get(reverse("demo:bank")).status_code == 404


def test_the_simulated_bank_pays_rejects_and_states_what_the_ledger_shows(
    db, traveller, settings, tmp_path
):
    make_demo_folder(settings, tmp_path)
    settings.BANK_OUTGOING_DIR = tmp_path / "a real bank's"
    entry = seed(settings, "2026-11-16T09:30")["simulated_bank"]
    stage, payee = Stage(None, User.objects.in_bulk(field_name="username")), entry["payee"]
    orders = [("100.01", "债券认购款"), ("200.00", "请模拟拒绝")]
    contents = [content(BankDetails(**payee), Kind.OTHER, *order) for order in orders]
    list(stage.send(cast.BY_FILE, *contents))
    fund = Fund.objects.get(code=entry["code"])
    instructions = list(fund.instructions.order_by("sequence"))
    stage.confirm(instructions)
    stage.execute(instructions)
    tasks.send_payments()

    for expected in (["paying", "paying"], ["executed", "rejected"], ["executed", "rejected"]):
        simulated_bank.work()
        tasks.read_answers()
        stage.sweep()
        assert states(*instructions) == expected

    assert (oddities(), folders.outgoing()) == ([], tmp_path / "bank" / "outgoing")
    assert instructions[1].number in text(Client().get(reverse("demo:bank"), {"day": "silly"}))
    (statement,) = read_statements(Client().get(reverse("demo:bank_statement")).getvalue())
    assert (statement.balanced, statement.closing) == (True, balances([fund])[fund.pk].book)
    assert [(e.end_to_end_id, e.reference) for e in statement.entries] == [
        (instructions[0].number, instructions[0].bank_reference)
    ]
    assert simulated_bank.statement(clock.today().replace(day=17)).opening == statement.closing
