from dataclasses import replace
from datetime import date

import pytest

from instructions.queries import lookup
from instructions.services import revoking, signing
from tests.support.refusals import refused
from tests.support.steps import accept, confirm, execute, reject, revoke, sign, standing, step
from tests.support.world import at, seen

pytestmark = pytest.mark.usefixtures("fund_first")

PENDING = ("held", "revocation_pending")


def confirm_revocation(world, instruction):
    return revoking.confirm(actor=world.operator, seen=seen(instruction))


def withdraw(actor, instruction):
    return revoking.withdraw(actor=actor, seen=seen(instruction), reason="The trade stands")


def amend(world, original, request_key="", **changes):
    return revoking.amend(
        actor=world.maker,
        seen=seen(original),
        content=replace(original.content, **changes),
        reason="Wrong remark",
        request_key=request_key,
    )


def send(world, draft):
    return world.after_work(sign(world.checker, step(signing.submit, world.maker, draft)))


def test_the_first_signature_stops_payment_and_the_whole_rule_revokes(world):
    instruction = world.confirmed("20000000.00")
    with refused("no_authority"):
        revoke(world.add_person("clerk", world.manager), instruction)

    assert standing(revoke(world.checker, instruction)) == PENDING
    assert world.balance().reserved == 0
    revoke(world.maker, instruction)
    for code, attempt in [
        ("wrong_state", lambda: execute(world, instruction)),
        ("cannot_accept", lambda: accept(world, instruction)),
        ("already_signed", lambda: revoke(world.checker, instruction)),
        ("revocation_unsigned", lambda: confirm_revocation(world, instruction)),
    ]:
        with refused(code):
            attempt()

    assert standing(revoke(world.approver, instruction)) == PENDING
    with refused("wrong_role"):
        revoking.confirm(actor=world.maker, seen=seen(instruction))
    assert standing(confirm_revocation(world, instruction)) == ("revoked", "revoked")


def test_an_instruction_can_be_stopped_before_any_worker_has_seen_it(world):
    assert standing(revoke(world.maker, world.received())) == PENDING


def test_what_has_gone_to_the_bank_can_be_neither_revoked_nor_amended(world):
    for instruction in (world.paying(), world.executed()):
        with refused("too_late_to_revoke"):
            revoke(world.maker, instruction)
        with refused("too_late_to_revoke"):
            amend(world, instruction)


def test_a_withdrawn_or_refused_revocation_goes_back_through_the_checks(world):
    instruction = revoke(world.maker, world.confirmed("100.00"))
    with refused("no_authority"):
        withdraw(world.add_person("clerk", world.manager), instruction)

    withdrawn = withdraw(world.maker, instruction)
    assert (withdrawn.state, withdrawn.confirmed_by) == ("verified", None)
    assert world.balance().reserved == 100

    revoke(world.checker, instruction)
    with refused("revocation_unsigned"):  # the withdrawn request's signature no longer counts
        confirm_revocation(world, instruction)
    world.judged("50000000.00")
    kept_open = revoking.refuse(actor=world.operator, seen=seen(instruction), reason="Settled")
    assert standing(kept_open) == ("held", "insufficient_funds")
    with refused("wrong_state"):
        withdraw(world.maker, instruction)


def test_a_revocation_lapses_when_its_instruction_is_rejected_or_expires(world):
    rejected, expiring = (revoke(world.maker, world.judged()) for _ in range(2))

    reject(world, rejected)
    assert list(lookup.pending_revocations([rejected.pk, expiring.pk])) == [expiring.pk]
    world.move_to("2026-11-17 00:00")
    world.work()

    assert [each.revocations.get().state for each in (rejected, expiring)] == ["lapsed"] * 2


def test_an_amendment_has_its_own_receipt_and_waits_until_the_original_is_revoked(world):
    original = world.confirmed("100.00")
    world.move_to("11:00")
    draft = amend(world, original, "key", remark="更正")
    assert amend(world, original, "key", remark="更正") == draft
    assert standing(world.after_work(original)) == PENDING

    amendment = send(world, draft)
    assert standing(amendment) == ("held", "original_open")
    assert (amendment.replaces, amendment.received_at) == (original, at("11:00"))

    confirm_revocation(world, revoke(world.checker, original))
    assert execute(world, confirm(world, amendment)).state == "paying"
    assert world.balance().reserved == 100


def test_an_amendment_is_rejected_if_the_original_is_paid_after_all(world):
    original = world.judged()
    amendment = send(world, amend(world, original, remark="更正"))

    execute(world, confirm(world, withdraw(world.maker, original)))
    world.move_cash("1.00")

    assert standing(world.after_work(amendment)) == ("rejected", "original_paid")


def test_of_two_amendments_of_one_instruction_only_the_first_goes_on(world):
    original = world.judged()
    drafts = [amend(world, original, remark=remark) for remark in ("甲", "乙")]
    first, second = (send(world, each) for each in drafts)

    confirm_revocation(world, revoke(world.checker, original))

    assert standing(world.after_work(first)) == ("verified",)
    assert standing(world.after_work(second)) == ("held", "original_open")


def test_a_refused_amendment_leaves_the_original_untouched(world):
    original = world.confirmed()
    with refused("not_working_day"):
        amend(world, original, payment_date=date(2026, 11, 21))

    assert not original.revocations.exists()
    assert execute(world, original).state == "paying"
