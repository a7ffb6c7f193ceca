"""The checks can fail: each guard is patched out in turn, and its absence is noticed.

The constraint or trigger that backs a guard goes too, for the length of the test.
"""

from decimal import Decimal

import pytest
from django.db import connection

from authorizations.rules.authority import Authority
from common.refusals import Refusal
from funds.models import Fund
from funds.services import work
from instructions import actions
from instructions.models import Instruction
from instructions.services import checks, funding, paying, steps
from ledger.services.cash import Cash
from tests.simulation import rivals
from tests.simulation.machine import Machine
from tests.simulation.model import Fault


def drop_constraint(table, name):
    with connection.cursor() as cursor:
        cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT {name}")


def the_check_for_revocations(monkeypatch):
    others = [each for each in checks.CHECKS if each is not checks.revocation]
    monkeypatch.setattr(checks, "CHECKS", others)


def the_check_for_cash(monkeypatch):
    def allocate(available, *more, allocate=funding.allocate):
        return allocate(available + Decimal(10**9), *more)

    monkeypatch.setattr(funding, "allocate", allocate)
    drop_constraint("ledger_cashaccount", "no_overdraft")


def the_count_of_signatures(monkeypatch):
    def open_places(authority, payment, signed, open_places=Authority.open_places):
        return [] if len(signed) > 1 else open_places(authority, payment, signed)

    monkeypatch.setattr(Authority, "open_places", open_places)


def the_second_operator(monkeypatch):
    def check_executable(*arguments, check=paying.check_executable):
        try:
            check(*arguments)
        except Refusal as refusal:
            if refusal.code != "same_person":
                raise

    monkeypatch.setattr(paying, "check_executable", check_executable)
    drop_constraint("instructions_instruction", "paid_by_two_operators")


def the_digest(monkeypatch):
    def admit(step, instruction, _digest, admit=steps.Step.admit):
        admit(step, instruction, instruction.digest)

    monkeypatch.setattr(steps.Step, "admit", admit)


def the_event_of_a_hold(monkeypatch):
    def log(fund_work, action, *more, log=work.FundWork.log_automatic, **data):
        if action is not actions.HELD:
            log(fund_work, action, *more, **data)

    monkeypatch.setattr(work.FundWork, "log_automatic", log)


def the_posting_of_a_payment(monkeypatch):
    monkeypatch.setattr(Cash, "pay", lambda cash, paid: cash.free([each.source for each in paid]))


def long(*case):
    return pytest.param(*case, marks=pytest.mark.long)


@pytest.mark.parametrize(
    ("remove", "fault"),
    [
        (the_check_for_revocations, "nothing is paid after its revocation|despite a revocation"),
        (the_count_of_signatures, "received without all its signatures"),
        long(the_check_for_cash, "no overdraft"),
        long(the_second_operator, "a forbidden step was taken: execute"),
        long(the_digest, "a forbidden step was taken"),
        long(the_event_of_a_hold, "a change without an event|the trail tells another story"),
        long(the_posting_of_a_payment, "a payment is debited once"),
    ],
    ids=lambda each: getattr(each, "__name__", ""),
)
def test_the_simulation_notices_the_removal_of(remove, fault, world, monkeypatch):
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # a table with checks pending is fixed
    remove(monkeypatch)
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    machine = Machine(world, seed=2)

    with pytest.raises(Fault, match=fault):
        machine.run(3000)
    print(f"\n{remove.__name__}: noticed at move {machine.moves}")


@pytest.fixture
def no_rule_of_two_operators(django_db_setup, django_db_blocker):
    """Name it before `committed_world`, so that the rule returns once the rows are gone."""
    (rule,) = (c for c in Instruction._meta.constraints if c.name == "paid_by_two_operators")
    with django_db_blocker.unblock(), connection.schema_editor() as editor:
        editor.remove_constraint(Instruction, rule)
    yield
    with django_db_blocker.unblock(), connection.schema_editor() as editor:
        editor.add_constraint(Instruction, rule)


def test_the_overlaps_notice_the_removal_of_the_funds_lock(
    no_rule_of_two_operators, committed_world, monkeypatch
):
    monkeypatch.setattr(work, "_select_for_update", lambda ids: Fund.objects.filter(pk__in=ids))

    with connection.cursor() as cursor:
        cursor.execute("ALTER TABLE instructions_instruction DISABLE TRIGGER USER")
        try:
            with pytest.raises(Fault, match="not exactly one winner"):
                rivals.race_at_every(8, rivals.execute_and_revoke, committed_world)
        finally:
            cursor.execute("ALTER TABLE instructions_instruction ENABLE TRIGGER USER")
