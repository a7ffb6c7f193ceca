"""Each night the records are held against the events."""

from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage
from django.db.models import F

from audit.models import SYSTEM_CHAIN, Chain, Event, Verification
from funds.models import TermsVersion
from funds.rules.vocabulary import FirmKind, Role
from instructions.models import Instruction, Signature
from instructions.rules.states import BankOutcome
from instructions.services import declaring, drafting, revoking
from ledger.models import CashAccount, Entry, Reservation
from portal.alerts import integrity
from portal.evidence import agreement, checks
from portal.evidence.models import Comparison
from tests.support.database import triggers_off
from tests.support.evidence import do_long_jobs, rewrite_history
from tests.support.receivers import told
from tests.support.steps import key_paper, reject, revoke, step
from tests.support.world import STRANGER, png, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def findings(world):
    return checks.check(world.fund.audit_key).sentences


def change(rows, **values):
    with triggers_off(rows.model._meta.db_table):
        rows.update(**values)


def test_records_that_the_services_wrote_agree_with_their_events(world, monkeypatch):
    monkeypatch.setattr(agreement, "_BATCH", 3)
    edited = world.submitted()
    drafting.edit(actor=world.maker, seen=seen(edited), content=replace(edited.content, priority=1))
    step(drafting.send_back, world.checker, world.submitted(), reason="Wrong amount")
    step(drafting.discard, world.maker, world.draft())
    reject(world, world.judged(payee=STRANGER))
    revoked = world.confirmed()
    revoke(world.maker, revoked)
    revoke(world.checker, revoked)
    revoking.confirm(actor=world.operator, seen=seen(revoked))
    returned = world.executed()
    declaring.declare(
        actor=world.operator,
        seen=seen(returned),
        outcome=BankOutcome.RETURNED,
        evidence="Advice",
        bank_reference="R1",
    )
    declaration = returned.declarations.get()
    declaring.approve(actor=world.reviewer, seen=seen(returned), declaration_id=declaration.pk)
    key_paper(world)
    world.paying()
    world.executed()
    for amount, kind in [("70", "freeze"), ("20", "unfreeze"), ("5", "charge"), ("9", "receipt")]:
        world.move_cash(amount, kind=kind)

    assert findings(world) == []
    assert told(integrity.RECORDS_DISAGREE) == []


@pytest.mark.parametrize(
    ("changes", "aspect"),
    [
        ({"payee_account": STRANGER.payee_account}, "its content"),
        ({"digest": "0" * 64}, "its content"),
        ({"state": "rejected"}, "its state"),
        ({"received_at": F("cutoff_at")}, "its time of receipt"),
        ({"confirmed_by": F("created_by")}, "who confirmed and executed it"),
        ({"bank_reference": "OTHER"}, "its postings"),
    ],
)
def test_an_instruction_changed_behind_the_trail_is_named(world, changes, aspect):
    paid = world.executed()

    change(Instruction.objects.filter(pk=paid.pk), **changes)

    assert findings(world) == [f"Instruction {paid.number} differs from its events in {aspect}."]


def test_a_swapped_signature_a_lost_reservation_and_a_deleted_instruction_are_named(world):
    signed, paying, gone = world.submitted(), world.paying("40.00"), world.draft()
    change(Signature.objects.filter(instruction=signed), signer=world.approver)
    Reservation.objects.all().delete()
    with triggers_off(Instruction._meta.db_table):
        Instruction.objects.filter(pk=gone.pk).delete()

    assert findings(world) == [
        f"Instruction {signed.number} differs from its events in its signatures.",
        f"Instruction {paying.number} differs from its events in the cash reserved for it.",
        f"Instruction {gone.number} is in the trail, but its record is gone.",
        f"Account {paying.account}: the reserved amount is 40.00, and should be 0.00.",
    ]


def test_money_added_to_an_account_and_to_its_ledger_alike_is_found(world):
    account = world.executed("1000.00").account
    CashAccount.objects.update(book=F("book") + 7, frozen=Decimal(3))
    change(Entry.objects.filter(kind="opening"), amount=F("amount") + 7)

    wrong = "is 49,999,007.00, and should be 49,999,000.00."
    assert findings(world) == [
        f"Account {account}: the book balance {wrong}",
        f"Account {account}: the sum of ledger entries {wrong}",
        f"Account {account}: the frozen amount is 3.00, and should be 0.00.",
    ]


def test_terms_changed_behind_the_trail_are_found(world):
    change(TermsVersion.objects.all(), values=world.fund.terms.to_json() | {"calendar": "x"})

    assert findings(world) == ["Version 1 of the terms is not what the trail records."]


def test_a_stored_file_that_has_gone_is_found(world):
    file = world.file(content=png("teal"))
    assert checks.check(SYSTEM_CHAIN).count == 0

    default_storage.delete(file.path)

    (sentence,) = checks.check(SYSTEM_CHAIN).sentences
    assert file.sha256 in sentence


def test_the_funds_own_auditors_and_the_custodians_administrators_are_told(world):
    world.add_person("outsider", world.add_firm("CPA", FirmKind.AUDITOR), Role.AUDITOR)
    world.add_person("their_admin", world.manager, Role.ADMIN)
    CashAccount.objects.update(book=1)

    do_long_jobs()

    assert told(integrity.RECORDS_DISAGREE) == ["admin", "admin2", "auditor"]
    assert Event.objects.get(action="chain.records_disagree").data["count"] == 1


def test_every_chain_is_checked_once_a_night_and_a_missed_night_is_made_up(world):
    def checks_by(moment):
        world.move_to(moment)
        do_long_jobs()
        return Comparison.objects.count() / Chain.objects.count()

    moments = ["10:00", "2026-11-17 01:59", "2026-11-17 02:00", "2026-11-17 23:00"]
    assert [checks_by(each) for each in [*moments, "2026-11-20 14:00"]] == [1, 1, 2, 2, 3]
    assert Verification.objects.filter(damage="").count() == 6


def test_nonsense_in_one_funds_rows_does_not_stop_the_check_of_the_others(world):
    other = world.add_fund()
    opening = Event.objects.get(chain=world.fund.audit_key, action="cash.approved")
    rewrite_history(opening.chain_id, opening.sequence, data={})

    do_long_jobs()

    outcomes = {each.chain: each.sentences for each in Comparison.objects.all()}
    assert "could not be completed" in outcomes[world.fund.audit_key][0]
    assert outcomes[other.audit_key] == []
