"""Granting and ending a standing authority, and what the portal may raise under one."""

from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from django.db import DatabaseError, transaction

from authorizations.models import StandingAuthority
from authorizations.queries import standing as queries
from authorizations.services import standing
from common import clock
from common.refusals import KEY_REUSED
from funds.rules.vocabulary import Kind
from funds.services.work import lock_fund
from instructions.models import Instruction
from instructions.queries import lookup, queues
from instructions.rules.states import Channel
from instructions.services import drafting, holds, paying, progress, revoking, signing
from instructions.services.raising import raise_payment
from instructions.services.steps import only
from supervision import services as register
from tests.support.refusals import refused
from tests.support.standing import (
    called_back,
    grant_standing_authority,
    prepared,
    raised,
    sent,
    standing_content,
)
from tests.support.world import PHONE, STRANGER, at, codes, seen

grant = partial(grant_standing_authority, kinds=[Kind.REDEMPTION], limit="5000.00")


def step(service, actor, instruction, **typed):
    return only(service(actor=actor, seen=[seen(instruction)], **typed))


def why_a_draft(instruction):
    assert (instruction.state, instruction.channel) == ("draft", "portal")
    return lookup.trail(instruction).last().data["cause"]["key"]


@contextmanager
def stopped_by(words):
    with pytest.raises(DatabaseError, match=words), transaction.atomic():
        yield


def test_it_takes_four_people_and_a_call_to_the_notice_in_force(world):
    pk = prepared(world).pk
    call = partial(standing.record_callback, authority_id=pk, contact="Maker")
    with refused("not_found"):
        call(actor=world.operator, address=PHONE)
    with refused("same_person"):
        standing.send(actor=world.maker, authority_id=pk)
    standing.send(actor=world.checker, authority_id=pk)
    with refused("wrong_state"):
        standing.confirm(actor=world.reviewer, authority_id=pk)
    with refused("wrong_role"):
        call(actor=world.approver, address=PHONE)
    with refused("unauthorized_contact"):
        call(actor=world.operator, address="010-55550199")
    call(actor=world.operator, address=PHONE)
    with refused("same_person"):
        standing.confirm(actor=world.operator, authority_id=pk)
    assert queries.in_force(world.fund.pk, clock.now()) is None

    authority = standing.confirm(actor=world.reviewer, authority_id=pk)

    assert queries.in_force(world.fund.pk, clock.now()) == authority
    done = [e.action for e in queries.trail(authority) if e.action.startswith("standing.")]
    assert done == [f"standing.{name}" for name in ("prepared", "sent", "called_back", "confirmed")]


def test_bad_content_is_refused_and_a_repeat_makes_nothing(world):
    for code, changes in [
        ("invalid_kinds", {"kinds": []}),
        ("invalid_kinds", {"kinds": ["fee", "investment"]}),
        ("invalid_amount", {"limit": "0"}),
        ("invalid_limit", {"limit": "100", "monthly_limit": "99.99"}),
        ("invalid_end", {"ends_at": clock.now()}),
        ("power_of_attorney_required", {"delegate": "高示例"}),
    ]:
        with refused(code):
            prepared(world, **changes)
    with refused("wrong_role"):
        standing.prepare(actor=world.operator, content=standing_content(world))
    with refused("not_found"):
        standing.prepare(actor=world.other_maker, content=standing_content(world))

    keyed = partial(standing.prepare, actor=world.maker, request_key="key")
    assert keyed(content=standing_content(world)) == keyed(content=standing_content(world))
    with refused(KEY_REUSED.code):
        keyed(content=standing_content(world, limit="1.00"))
    assert StandingAuthority.objects.count() == 1


def test_none_is_granted_without_a_notice_in_force(world):
    fund = world.add_fund(notice=False)
    world.give_notice(fund, ends_at=at("10:00"))
    waiting = called_back(world, fund)
    world.move_to("10:00")

    with refused("no_authority"):
        standing.confirm(actor=world.reviewer, authority_id=waiting.pk)
    with refused("no_authority"):
        prepared(world, fund)


def test_the_funds_rule_decides_when_it_starts(world):
    strict = world.add_fund("minsheng")
    with refused("stated_time_required"):
        prepared(world, strict, stated_at=None)
    late = called_back(world, strict, stated_at=at("10:00"))
    assert grant(world, strict, stated_at=at("11:00")).effective_at == at("11:00")
    world.move_to("10:00:01")

    with refused("stated_time_passed"):
        standing.confirm(actor=world.reviewer, authority_id=late.pk)
    assert why_a_draft(raised(world, fund=strict)) == "not_covered/no_authority"
    world.move_to("11:00")
    assert raised(world, fund=strict, payment_date=date(2026, 11, 17)).state == "received"


def test_what_is_withdrawn_or_declined_gives_no_authority(world):
    withdrawn, declined = sent(world), called_back(world)
    standing.withdraw(actor=world.maker, authority_id=withdrawn.pk, reason="Wrong limit")
    standing.decline(actor=world.reviewer, authority_id=declined.pk, reason="No seal")

    for each in (withdrawn, declined):
        with refused("wrong_state"):
            standing.confirm(actor=world.reviewer, authority_id=each.pk)
        with refused("wrong_state"):
            standing.end(actor=world.reviewer, authority_id=each.pk, reason="Stop")


def test_only_those_who_read_notices_see_it_and_each_viewing_is_logged(world):
    clerk = world.add_person("clerk", world.manager)
    content = standing_content(world)
    authority, own = grant(world), standing.prepare(actor=clerk, content=content)

    for reader, expected in [
        (world.approver, {authority, own}),
        (world.auditor, {authority, own}),
        (world.operator, {authority}),
        (clerk, {own}),
        (world.admin, set()),
        (world.other_maker, set()),
    ]:
        assert set(queries.visible(reader)) == expected
    with refused("wrong_role"):
        standing.end(actor=world.auditor, authority_id=authority.pk, reason="Stop")
    view = partial(standing.open_file, actor=world.auditor, authority_id=authority.pk)
    with refused("not_found"):
        view(file_id=world.file().pk)
    assert view(file_id=authority.scan_id) == world.specimen
    assert len(queries.viewings(authority)) == 1


def test_a_covered_payment_needs_no_signature_but_two_operators(world):
    authority = grant(world)
    with lock_fund(world.fund.pk, world.operator) as work:
        made = raise_payment(work, world.content("5000.00", kind=Kind.REDEMPTION), automatic=True)
    assert {event.actor for event in lookup.trail(made)} == {""}

    made = world.after_work(made)

    assert (made.state, made.channel, made.created_by) == ("verified", "standing", None)
    assert (made.standing_authority, made.received_at) == (authority, clock.now())
    step(paying.confirm, world.operator, made)
    with refused("same_person"):
        step(paying.execute, world.operator, made)
    assert step(paying.execute, world.reviewer, made).state == "paying"


def test_it_meets_the_same_checks(world):
    grant(world)
    raised(world, "100.00")
    world.move_to("15:00:01")

    assert codes(world.after_work(raised(world, "100.00"))) == [
        "past_cutoff",
        "suspected_duplicate",
    ]


def test_what_is_not_covered_becomes_a_draft_for_any_maker(world):
    grant(world)
    drafts = {
        "not_covered/limit": raised(world, "5000.01"),
        "not_covered/kind": raised(world, kind=Kind.DIVIDEND),
        "not_covered/payee": raised(world, payee=STRANGER),
    }
    assert [why_a_draft(each) for each in drafts.values()] == list(drafts)
    with refused("date_in_past"):
        raised(world, payment_date=date(2026, 11, 13))
    asked = raised(world, automatic=False)

    assert asked.number.endswith("000004")
    assert set(queues.drafts_of(world.maker)) == {asked, *drafts.values()}
    assert not queues.drafts_of(world.checker)
    step(signing.submit, world.maker, asked)
    assert world.after_work(step(signing.sign, world.checker, asked)).state == "verified"


def test_the_monthly_limit_counts_all_that_may_be_paid_whichever_paper_raised_it(world):
    grant(world, monthly_limit="8000.00")
    first = raised(world, "5000.00")
    grant(world, monthly_limit="8000.00")

    assert why_a_draft(raised(world, "3000.01")) == "not_covered/monthly_limit"
    assert raised(world, "3000.00").state == "received"
    assert raised(world, "5000.00", payment_date=date(2026, 12, 1)).state == "received"
    step(holds.reject, world.operator, first, reason="Wrong amount")
    assert raised(world, "4999.00").state == "received"


def test_either_side_ends_it_at_once_and_the_signatories_can_then_sign(world):
    for side in (world.approver, world.operator):
        authority = grant(world)
        made = step(paying.confirm, world.operator, world.after_work(raised(world)))
        standing.end(actor=side, authority_id=authority.pk, reason="Stop")

        with refused("wrong_state"):  # even before a worker has looked
            step(paying.execute, world.reviewer, made)
        with refused("wrong_state"):
            standing.end(actor=side, authority_id=authority.pk, reason="Again")
        assert codes(world.after_work(made)) == ["authority_changed"]
        assert why_a_draft(raised(world)) == "not_covered/no_authority"
        assert queues.to_sign(world.maker) == [made]
        step(signing.sign, world.maker, made)
        assert world.after_work(made).state == "held"
        step(signing.sign, world.checker, made)
        made = world.after_work(made)
        assert (made.state, made.confirmed_by) == ("verified", None)


def test_its_own_end_and_a_successor_hold_what_is_unpaid(world):
    grant(world, ends_at=at("10:00"))
    lapsing = world.after_work(raised(world))
    world.move_to("10:00")
    assert codes(world.after_work(lapsing)) == ["authority_changed"]

    grant(world)
    replaced = raised(world)
    stillborn = grant(world, stated_at=at("10:30"))
    standing.end(actor=world.maker, authority_id=stillborn.pk, reason="Mistake")
    successor = grant(world, stated_at=at("11:00"))
    world.move_to("10:59:59")
    assert world.after_work(replaced).state == "verified"
    assert raised(world).state == "received"
    world.move_to("11:00")
    assert codes(world.after_work(replaced)) == ["authority_changed"]
    standing.end(actor=world.maker, authority_id=successor.pk, reason="Stop")
    assert why_a_draft(raised(world)) == "not_covered/no_authority"


def test_an_operator_cannot_accept_a_payee_that_has_left_the_register(world):
    grant(world)
    made = raised(world)
    register.remove_payee(actor=world.maker, payee_id=world.fund.payees.get().pk)

    made = step(holds.accept, world.operator, world.after_work(made), reason="Known")

    assert codes(made) == ["authority_changed"]


def test_it_is_revoked_under_the_signing_rule(world):
    grant(world)
    made = world.after_work(raised(world))

    revoking.revoke(actor=world.maker, seen=seen(made), reason="Not due")
    with refused("revocation_unsigned"):
        revoking.confirm(actor=world.operator, seen=seen(made))
    revoking.revoke(actor=world.checker, seen=seen(made), reason="Not due")

    assert revoking.confirm(actor=world.operator, seen=seen(made)).state == "revoked"


def test_the_database_takes_an_unsigned_instruction_only_under_an_authority_that_covers_it(world):
    def insert(amount="100.00", *, content=(), **fields):
        with lock_fund(world.fund.pk) as work:
            said = world.content(amount, **{"kind": Kind.REDEMPTION, **dict(content)})
            request = drafting.Request(work, "", [said])
            (instruction,) = request.build(Channel.STANDING)
            progress.receive(work, instruction, work.now)
            for name, value in ({"standing_authority": authority} | fields).items():
                setattr(instruction, name, value)
            request.insert([instruction])

    replaced, unconfirmed = grant(world), called_back(world, kinds=[Kind.REDEMPTION])
    authority = grant(world, monthly_limit="6000.00", ends_at=at("11:00"))
    others = [None, replaced, unconfirmed, grant(world, world.add_fund())]
    others.append(grant(world, stated_at=at("12:00")))
    insert("5000.00")

    for uncovered in [
        {"amount": "1000.01"},
        {"amount": "5000.01", "content": {"payment_date": date(2026, 12, 1)}},
        {"content": {"kind": Kind.DIVIDEND}},
        {"content": {"payee": STRANGER}},
        {"state": "draft"},
        {"received_at": at("09:31")},
        {"received_at": at("11:00"), "created_at": at("11:00")},
        *({"standing_authority": each} for each in others),
    ]:
        with stopped_by("No standing authority covers"):
            insert(**uncovered)
    for mixed in [{"created_by": world.maker}, {"channel": "paper"}]:
        with stopped_by("has_an_author_or_an_authority"):
            insert(**mixed)
    with stopped_by("Cannot update"):
        Instruction.objects.update(standing_authority=replaced)
    standing.end(actor=world.maker, authority_id=authority.pk, reason="Stop")
    with stopped_by("No standing authority covers"):
        insert()


def test_the_database_keeps_an_authority_as_it_was_granted(world):
    waiting = StandingAuthority.objects.filter(pk=called_back(world).pk)
    granted = StandingAuthority.objects.filter(pk=grant(world).pk)
    now = clock.now()

    for change in [{"limit": Decimal(9999)}, {"kinds": ["fee"]}, {"effective_at": at("08:00")}]:
        with stopped_by("Cannot update"):
            granted.update(**change)
    with stopped_by("standing_starts_once_confirmed"):
        waiting.update(effective_at=now)
    with stopped_by("standing_confirmed_by_another"):
        waiting.update(
            state="confirmed", confirmed_by=world.operator, confirmed_at=now, effective_at=now
        )
    granted.update(ended_at=now)
    with stopped_by("Cannot update"):
        granted.update(ended_at=None)
