from decimal import Decimal

import pytest

from authorizations.services.suspending import suspend
from funds.rules.vocabulary import Kind
from instructions.rules.states import Channel
from instructions.services import drafting, signing
from tests.support.refusals import refused
from tests.support.steps import TOMORROW, execute, sign, standing, step, trail
from tests.support.world import at, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def replace_checker(world, **changes):
    successor = world.add_person("successor", world.manager)
    signatories = [
        world.appoint(world.maker, "maker"),
        world.appoint(successor, "checker"),
        world.appoint(world.approver, "approver"),
    ]
    world.give_notice(signatories=signatories, **changes)
    return successor


def test_the_last_signature_that_the_tier_requires_stamps_the_receipt(world):
    at_the_ceiling, above = world.submitted("10000000.00"), world.submitted("10000000.01")
    world.move_to("10:00")

    assert sign(world.checker, at_the_ceiling).received_at == at("10:00")
    assert sign(world.checker, above).received_at is None
    world.move_to("10:05")
    assert sign(world.approver, above).received_at == at("10:05")


@pytest.mark.parametrize("channel", [Channel.PORTAL, Channel.API])
def test_no_channel_lets_the_maker_or_an_administrator_complete_an_instruction(world, channel):
    contents = [world.content(), world.content()]
    drafts = drafting.create_drafts(
        actor=world.maker, fund_code=world.fund.code, contents=contents, channel=channel
    )
    batch = [seen(each) for each in drafts]
    signing.submit(actor=world.maker, seen=batch, channel=channel)

    for actor, code in [
        (world.maker, "already_signed"),
        (world.approver, "no_authority"),
        (world.auditor, "wrong_role"),
        (world.admin, "not_found"),
        (world.operator, "not_found"),
        (world.other_maker, "not_found"),
    ]:
        outcomes = signing.sign(actor=actor, seen=batch, channel=channel)
        assert [each.refusal.code for each in outcomes] == [code, code]
        with refused(code):
            sign(actor, drafts[0])
    assert world.after_work(drafts[0]).state == "signing"


def test_a_person_with_two_roles_fills_the_one_place_that_nobody_else_can(world):
    signatories = [
        world.appoint(world.maker, "maker", "checker"),
        world.appoint(world.checker, "checker"),
        world.appoint(world.approver, "checker", "approver"),
    ]
    world.give_notice(signatories=signatories)

    instruction = sign(world.approver, world.submitted("20000000.00"))

    for person in (world.maker, world.approver):
        with refused("already_signed"):
            sign(person, instruction)
    assert sign(world.checker, instruction).state == "received"
    assert [each.role for each in instruction.signatures.all()] == ["maker", "approver", "checker"]


def test_a_signatory_signs_only_within_their_role_kinds_and_limit(world):
    limited = world.add_person("limited", world.manager)
    usual = world.notice_content().signatories
    appointment = world.appoint(limited, "checker", kinds=[Kind.INVESTMENT], limit=Decimal(500))
    world.give_notice(signatories=[*usual, appointment])

    with refused("no_authority") as caught:
        sign(limited, world.submitted("500.01"))
    assert caught.value.figures["excess_amount"] == "0.01"
    with refused("no_authority"):
        sign(limited, world.submitted("1.00", kind=Kind.OTHER))
    with refused("no_authority"):
        step(signing.submit, limited, world.draft("1.00"))
    assert sign(limited, world.submitted("500.00")).state == "received"


def test_nothing_is_signed_without_a_notice_by_a_closed_account_or_after_its_date(world):
    with refused("no_authority"):
        world.submitted(fund=world.add_fund(notice=False))

    instruction = world.submitted()
    world.checker.is_active = False
    with refused("inactive"):
        sign(world.checker, instruction)

    world.checker.is_active = True
    world.move_to("2026-11-17 09:00")
    with refused("date_in_past"):
        sign(world.checker, instruction)


def test_one_refusal_in_a_batch_across_funds_lets_the_rest_go_on(world):
    good, elsewhere = world.submitted(), world.submitted(fund=world.add_fund())
    stale = seen(world.submitted())._replace(digest="0" * 64)

    outcomes = signing.sign(actor=world.checker, seen=[seen(good), stale, seen(elsewhere)])

    assert [each.instruction.state for each in outcomes] == ["received", "signing", "received"]
    assert outcomes[1].refusal.code == "stale_digest"


def test_a_signature_that_loses_its_authority_before_receipt_fills_no_place(world):
    half_signed = sign(world.checker, world.submitted("20000000.00"))
    successor = replace_checker(world)

    assert sign(world.approver, half_signed).state == "signing"
    assert standing(world.after_work(sign(successor, half_signed))) == ("verified",)


def test_a_new_notice_holds_unpaid_instructions_until_its_signatories_sign_again(world):
    unpaid, at_the_bank = world.confirmed("100.00"), world.paying("50.00")
    world.move_to("10:00")
    successor = replace_checker(world)

    assert standing(world.after_work(unpaid)) == ("held", "authority_changed")
    assert world.after_work(at_the_bank).state == "paying"
    assert world.balance().reserved == 50
    with refused("no_authority"):
        sign(world.checker, unpaid)

    assert world.after_work(sign(successor, unpaid)).state == "held"
    world.move_to("11:00")
    signed = world.after_work(sign(world.maker, unpaid))

    assert standing(signed) == ("verified",)
    assert (signed.received_at, signed.deemed_received_at) == (at("09:30"), at("11:00"))
    assert signed.confirmed_by is None


def test_signing_again_after_the_cutoff_is_late_and_a_double_click_signs_once(world):
    instruction = world.judged()
    world.move_to("15:30")
    successor = replace_checker(world)
    world.work()
    sign(world.maker, instruction)
    sign(successor, instruction)

    with refused("wrong_state"):
        sign(successor, instruction)
    assert standing(world.after_work(instruction)) == ("held", "past_cutoff")
    with refused("wrong_state"):
        sign(world.maker, instruction)
    assert instruction.signatures.count() == 4


def test_a_new_notice_that_the_signatures_satisfy_changes_nothing(world):
    instruction = world.confirmed()
    events = trail(instruction)
    world.move_to("10:00")
    world.give_notice()

    assert world.after_work(instruction).notice == instruction.notice
    assert trail(instruction) == events
    assert execute(world, instruction).state == "paying"


def test_a_notice_holds_instructions_only_from_when_it_takes_effect(world):
    instruction = world.judged(payment_date=TOMORROW)
    replace_checker(world, stated_at=at("14:00"))

    world.move_to("13:59:59")
    assert world.after_work(instruction).state == "verified"
    world.move_to("14:00")
    assert standing(world.after_work(instruction)) == ("held", "authority_changed")


def test_the_end_of_a_notice_holds_what_is_unpaid(world):
    world.give_notice(ends_at=at("12:00"))
    instruction = world.judged()
    world.move_to("12:00")

    assert standing(world.after_work(instruction)) == ("held", "authority_changed")


def test_a_suspension_stops_payment_even_before_a_worker_has_noticed(world):
    confirmed, unjudged = world.confirmed(), world.received()
    world.move_to("10:00")
    suspend(actor=world.operator, username="checker", reason="Left the firm")

    with refused("wrong_state"):
        execute(world, confirmed)

    for instruction in (confirmed, unjudged):
        assert standing(world.after_work(instruction)) == ("held", "authority_changed")
    assert world.balance().reserved == 0
