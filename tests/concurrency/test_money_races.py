import threading
from collections import Counter
from contextlib import suppress
from functools import partial

import pytest

from audit.models import SYSTEM_CHAIN, Chain, Event
from audit.services import log_system, verify_chain
from funds import actions
from funds.models import Fund
from funds.services import work
from instructions import tasks
from instructions.models import Instruction
from instructions.services import drafting, funding, paying, review, signing
from ledger.models import Entry, Reservation
from ledger.rules import Balance
from tests.support.races import PATIENCE_SECONDS, race, refusal_codes
from tests.support.refusals import refused
from tests.support.steps import execute, record_payment, revoke, sign, step, trail
from tests.support.world import seen


@pytest.fixture
def world(committed_world):
    assert committed_world.fund  # made before any thread asks for it
    return committed_world


def states():
    return sorted(Instruction.objects.values_list("state", flat=True))


def test_ten_submissions_with_one_key_make_one_instruction(world):
    create = partial(
        drafting.create_draft, actor=world.maker, content=world.content(), request_key="key"
    )

    drafts = race(*[partial(create, fund_code=world.fund.code)] * 10)
    assert drafts == [Instruction.objects.get()] * 10

    results = race(*[partial(step, signing.submit, world.maker, drafts[0])] * 10)
    assert refusal_codes(results) == ["wrong_state"] * 9
    assert drafts[0].signatures.count() == 1

    funds = world.fund, world.add_fund()
    results = race(*[partial(create, fund_code=f.code, request_key="other") for f in funds])
    assert refusal_codes(results) == ["idempotency_conflict"]


def test_ten_executions_and_ten_runs_of_a_task_make_one_debit(world):
    instruction = world.confirmed("100.00")

    executions = race(*[partial(execute, world, instruction)] * 10)
    recordings = race(*[partial(record_payment, world.reviewer, instruction)] * 10)
    race(*[partial(tasks.review_fund, world.fund.pk)] * 10)

    assert refusal_codes(executions) == refusal_codes(recordings) == ["wrong_state"] * 9
    assert Entry.objects.filter(source=instruction.pk).count() == 1
    assert world.balance() == Balance(book=49_999_900)
    assert [trail(instruction).count(each) for each in ("released", "executed")] == [1, 1]


def test_with_100_available_one_80_is_verified_and_the_other_held(world):
    fund = world.add_fund(cash="100.00")

    def send_and_check(instruction):
        sign(world.checker, instruction)
        tasks.review_fund(fund.pk)

    both = [world.submitted(amount, fund=fund) for amount in ("80.00", "80.01")]
    race(*[partial(send_and_check, each) for each in both])

    assert states() == ["held", "verified"]
    assert world.balance(fund).reserved == Reservation.objects.get().amount


@pytest.mark.parametrize(
    ("locking", "outcome"), [(True, ["held", "verified"]), (False, ["verified", "verified"])]
)
def test_it_is_the_lock_that_stops_both_80s_passing(world, monkeypatch, locking, outcome):
    fund = world.add_fund(cash="100.00")
    both = [world.received(amount, fund=fund) for amount in ("80.00", "80.01")]
    Instruction.objects.update(review_at=None)  # so that each pass takes only its own
    have_read_the_balance, allocate = threading.Barrier(2), funding.allocate

    def allocate_together(*arguments):
        with suppress(threading.BrokenBarrierError):
            have_read_the_balance.wait(0.3 if locking else PATIENCE_SECONDS)
        return allocate(*arguments)

    def check(instruction):
        with work.lock_fund(fund.pk) as fund_work:
            review.review(fund_work, also=[instruction.pk])

    monkeypatch.setattr(funding, "allocate", allocate_together)
    if not locking:
        monkeypatch.setattr(work, "_select_for_update", lambda ids: Fund.objects.filter(pk__in=ids))
    race(*[partial(check, each) for each in both])

    assert states() == outcome


def test_exactly_one_of_revoke_and_execute_wins(world, record_property):
    contents = [world.content() for _ in range(100)]
    drafts = drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=contents)
    batch = [seen(each) for each in drafts]
    signing.submit(actor=world.maker, seen=batch)
    signing.sign(actor=world.checker, seen=batch)
    world.work()
    paying.confirm(actor=world.operator, seen=batch)

    for n, instruction in enumerate(drafts):
        runners = [partial(revoke, world.maker, instruction), partial(execute, world, instruction)]
        # The last thread to reach the start tends to leave it first, so they take turns.
        (losers_code,) = refusal_codes(race(*(runners if n % 2 else runners[::-1])))
        instruction.refresh_from_db()
        assert (instruction.state, instruction.revocations.count(), losers_code) in [
            ("held", 1, "wrong_state"),
            ("paying", 0, "too_late_to_revoke"),
        ]

    wins = Counter(states())
    record_property("wins", {"revoke": wins["held"], "execute": wins["paying"]})
    assert set(wins) == {"held", "paying"}
    paid = Instruction.objects.filter(state="paying")
    assert world.balance().reserved == sum(each.amount for each in paid)


def test_eight_writers_leave_each_chain_whole(world):
    keys = [SYSTEM_CHAIN, world.fund.audit_key]
    before = Event.objects.count()

    def write():
        for _event in range(5):
            log_system(world.maker, actions.LOGGED_IN)
            world.draft()

    race(*[write] * 8)

    assert Event.objects.count() == sum(c.length for c in Chain.objects.all()) == before + 80
    assert [verify_chain(actor=None, chain_key=key).broken_sequence for key in keys] == [None] * 2


def test_a_busy_fund_refuses_in_time_and_keeps_no_other_fund_waiting(world, monkeypatch):
    other = world.add_fund()
    monkeypatch.setattr(work, "LOCK_TIMEOUT", "100ms")

    with work.lock_fund(world.fund.pk):
        blocked, free = race(world.draft, partial(world.draft, fund=other))

    assert free.state == "draft"
    with refused("fund_busy"):
        raise blocked
