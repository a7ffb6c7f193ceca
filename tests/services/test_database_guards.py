"""PostgreSQL repeats the vital rules, for the day that a service forgets one."""

from contextlib import contextmanager
from copy import copy
from itertools import product
from uuid import UUID, uuid4

import pgtrigger
import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction

from audit.models import Chain, Event
from authorizations.models import Coverage, Mandate, Notice, Signatory
from common import clock
from funds.models import Firm, TermsVersion
from instructions.models import Declaration, Instruction, Query, Revocation, Signature
from instructions.rules.states import TRANSITIONS, BankOutcome, State
from instructions.services import declaring, querying, templates
from ledger.models import CashAccount, CashRequest, Entry, Posting, Reservation
from supervision.models import Payee
from tests.support.database import triggers_off
from tests.support.steps import TOMORROW, revoke
from tests.support.world import seen

pytestmark = pytest.mark.usefixtures("fund_first")

APPEND_ONLY = [
    *["audit.Event", "audit.Verification", "common.StoredFile", "funds.TermsVersion"],
    *["authorizations.Coverage", "authorizations.Mandate", "authorizations.Signatory"],
    *["authorizations.Suspension", "ledger.Entry", "ledger.Posting", "instructions.CallBack"],
    *["instructions.Inspection", "instructions.Message", "instructions.Signature"],
]
NEVER_DELETED = [
    *["audit.Chain", "authorizations.Notice", "funds.CalendarYear", "funds.Fund", "funds.User"],
    *["instructions.Declaration", "instructions.Instruction", "instructions.Query"],
    *["instructions.Revocation", "ledger.CashAccount", "ledger.CashRequest", "supervision.Payee"],
]


@contextmanager
def stopped_by(words):
    with pytest.raises(DatabaseError, match=words), transaction.atomic():
        yield


def update(row, **changes):
    type(row).objects.filter(pk=row.pk).update(**changes)


def insert_twin(row, **changes):
    twin = copy(row)
    twin.pk = uuid4() if isinstance(row.pk, UUID) else None
    for name, value in changes.items():
        setattr(twin, name, value)
    type(row).objects.bulk_create([twin])


def fresh_identity():
    return {"number": uuid4().hex, "sequence": uuid4().int % 10**15}


def test_evidence_is_never_changed_or_removed(db):
    connection.check_constraints()  # deferred ones would stop TRUNCATE before our triggers do
    with connection.cursor() as cursor:
        for label in APPEND_ONLY + NEVER_DELETED:
            table = apps.get_model(label)._meta.db_table
            statements = [f"DELETE FROM {table}", f"TRUNCATE {table} CASCADE"]
            if label in APPEND_ONLY:
                statements.append(f"UPDATE {table} SET id = id")
            for statement in statements:
                with stopped_by(f"{table} (is append-only|keeps all its rows)"):
                    cursor.execute(statement)


def test_a_session_cannot_ask_for_the_triggers_to_be_ignored(world):
    with pgtrigger.ignore("audit.Event:append_only"), stopped_by("append-only"):
        Event.objects.update(actor="somebody")


def test_only_the_legal_changes_of_state_are_possible(world):
    instruction, possible = world.paying(), set()
    for before in State:
        with triggers_off(Instruction._meta.db_table):
            update(instruction, state=before)
        for after in set(State) - {before}:
            try:
                with transaction.atomic():
                    update(instruction, state=after)
                    transaction.set_rollback(True)
            except DatabaseError:
                continue
            possible.add((before, after))

    assert possible == {pair for one, rest in TRANSITIONS.items() for pair in product([one], rest)}


def test_an_instruction_starts_as_a_draft_and_is_frozen_as_it_goes(world):
    draft, signing, verified = world.draft(), world.submitted(), world.judged()
    for state in ("received", "verified"):
        with stopped_by("Cannot insert"):
            insert_twin(draft, state=state, **fresh_identity())
    for row, changes in [
        (signing, {"amount": 1}),
        (signing, {"payee_account": "666"}),
        (signing, {"payment_date": TOMORROW}),
        (signing, {"attachments": [{}]}),
        (signing, {"digest": "0"}),
        (draft, {"number": "X"}),
        (draft, {"lineage": uuid4()}),
        (verified, {"received_at": None}),
        (verified, {"cutoff_at": clock.now()}),
    ]:
        with stopped_by("Cannot update"):
            update(row, **changes)
    with stopped_by("pays_something"):
        update(draft, amount=0)


def test_a_payment_takes_two_operators_and_happens_once(world):
    unconfirmed, confirmed, paid = world.judged(), world.confirmed(), world.executed()
    for row, operator in [(unconfirmed, world.reviewer), (confirmed, world.operator)]:
        with stopped_by("paid_by_two_operators"):
            update(row, state="paying", released_by=operator)
    with stopped_by("posted_once"):
        insert_twin(Entry.objects.get(source=paid.pk))

    with triggers_off(Instruction._meta.db_table):
        update(confirmed, lineage=paid.lineage)
    with stopped_by("one_payment_per_lineage"):
        update(confirmed, state="paying", released_by=world.reviewer)


def test_cash_is_never_overdrawn_and_postings_balance(world):
    world.judged("100.00")
    account, request = CashAccount.objects.get(), CashRequest.objects.get()
    for changes in ({"book": 99}, {"frozen": 49_999_901}, {"frozen": -1}, {"reserved": -1}):
        with stopped_by("no_overdraft"):
            update(account, **changes)
    with stopped_by("must balance"):
        insert_twin(Posting.objects.first())
    with stopped_by("reserves_something"):
        Reservation.objects.update(amount=0)
    with stopped_by("Cannot update"):
        update(account, number="1")
    with stopped_by("moves_something"):
        insert_twin(request, amount=0)
    with stopped_by("approved_by_another"):
        insert_twin(request, decided_by=request.entered_by)
    with stopped_by("Cannot update"):
        update(request, state="pending")
    insert_twin(request, state="pending")
    with stopped_by("Cannot update"):
        CashRequest.objects.filter(state="pending").update(amount=1)


def test_a_chain_only_grows_and_confirmed_records_stay_as_they_were(world):
    notice = world.judged().notice
    for row, changes, words in [
        (Chain.objects.first(), {"length": 1}, "Cannot update"),
        (Chain.objects.first(), {"head": "0"}, "Cannot update"),
        (Payee.objects.get(), {"payee_account": "666"}, "Cannot update"),
        (notice, {"phones": ["13900000000"]}, "Cannot update"),
        (notice, {"state": "sent"}, "Invalid transition"),
        (notice, {"sent_by": notice.prepared_by}, "sent_by_another"),
        (notice, {"confirmed_by": notice.called_by}, "confirmed_by_another"),
    ]:
        with stopped_by(words):
            update(row, **changes)


def test_what_may_exist_once_cannot_exist_twice(world):
    held, at_the_bank, draft = revoke(world.maker, world.judged()), world.paying(), world.draft()
    querying.raise_query(actor=world.operator, seen=seen(held), text="Why?")
    declaring.declare(
        actor=world.operator, seen=seen(at_the_bank), outcome=BankOutcome.FAILED, evidence="Log"
    )
    template = templates.save_template(actor=world.maker, instruction_id=draft.pk, name="Bonds")
    keyed = {"request_key": "key"}
    insert_twin(draft, **keyed, **fresh_identity())
    insert_twin(CashRequest.objects.get(), **keyed)
    insert_twin(held.notice, **keyed, number="N2")

    for name, row, changes in [
        ("no_fork", Event.objects.first(), {}),
        ("one_place_each", Signature.objects.first(), {"role": "approver"}),
        ("one_revoking_place_each", Revocation.objects.get().signatures.get(), {}),
        ("one_pending_revocation", Revocation.objects.get(), {}),
        ("one_open_query", Query.objects.get(), {}),
        ("one_pending_declaration", Declaration.objects.get(), {}),
        ("one_template_name", template, {}),
        ("one_instruction_per_key", draft, keyed | fresh_identity()),
        ("one_cash_request_per_key", CashRequest.objects.first(), keyed),
        ("one_notice_per_key", Notice.objects.first(), keyed | {"number": "N3"}),
        ("one_main_account", CashAccount.objects.get(), {"number": "2"}),
        ("listed_once", Payee.objects.get(), {}),
        ("one_custodian", Firm.objects.get(kind="custodian"), {"code": "BANK2"}),
        ("one_terms_number", TermsVersion.objects.get(), {}),
        ("covered_once", Coverage.objects.get(), {}),
        ("named_once", Signatory.objects.first(), {}),
        ("starts_once", Mandate.objects.get(), {}),
    ]:
        with stopped_by(name):
            insert_twin(row, **changes)
    with stopped_by("declaration_approved_by_another"):
        Declaration.objects.update(approved=True, decided_by=world.operator)
