from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from authorizations.services import confirming, preparing, suspending
from common import clock
from funds import actions as fund_actions
from funds.rules.vocabulary import Kind, Role
from funds.services import calendars
from funds.services.work import lock_funds
from instructions.rules.states import BankOutcome
from instructions.services import declaring, drafting, holds, keying, querying, revoking, signing
from instructions.services.steps import only
from ledger.services import requests
from notifications.models import Delivery, Notification
from portal.alerts import reminders, topics
from supervision import services as register
from tests.support.receivers import forget_messages, message_for, told
from tests.support.world import PHONE, STRANGER, TODAY, at, seen

MANAGER = ["approver", "checker", "maker"]
OPERATORS = ["operator", "reviewer"]
BOTH = MANAGER + OPERATORS


@pytest.fixture
def world(world):
    assert world.fund
    world.add_person("clerk", world.manager)  # named in no notice
    assert world.other_maker
    forget_messages()
    return world


def words(user, topic):
    return " ".join(sentence for _item, sentence in message_for(user, topic).lines)


def sweep_at(world, moment):
    world.move_to(moment)
    world.work()
    reminders.sweep()
    reminders.sweep()


def scanned(world, *args, **changes):
    return world.content(*args, attachments=(drafting.as_attachment(world.file()),), **changes)


def test_only_those_who_could_sign_are_asked_to(world):
    small = world.submitted("100.00")
    assert told(topics.TO_SIGN) == ["checker"]
    signing.sign(actor=world.checker, seen=[seen(small)])
    assert told(topics.STILL_TO_SIGN) == []

    forget_messages()
    large = world.submitted("10000000.01")
    assert told(topics.TO_SIGN) == ["approver", "checker"]
    signing.sign(actor=world.checker, seen=[seen(large)])
    assert told(topics.STILL_TO_SIGN) == ["approver"]


def test_a_signatory_is_not_asked_to_sign_above_their_limit(world):
    junior = world.add_person("junior", world.manager)
    usual = world.notice_content().signatories
    world.give_notice(signatories=[*usual, world.appoint(junior, "checker", limit=Decimal(500))])

    world.submitted("500.01")
    assert told(topics.TO_SIGN) == ["checker"]
    world.submitted("500.00")
    assert told(topics.TO_SIGN) == ["checker", "junior"]


def test_a_clean_payment_disturbs_nobody_but_its_signer(world):
    world.executed()
    assert list(Notification.objects.values_list("key", flat=True)) == [topics.TO_SIGN.key]
    assert not Delivery.objects.exists()  # with no mail server, nothing piles up


def test_a_rollback_tells_nobody(world):
    with transaction.atomic():
        world.submitted()
        assert told(topics.TO_SIGN)
        transaction.set_rollback(True)
    assert not Notification.objects.exists()


def test_a_batch_is_one_message_and_costs_the_same_queries(world):
    def cost(size):
        forget_messages()
        contents = [world.content(payee=STRANGER) for _ in range(size)]
        drafts = drafting.create_drafts(
            actor=world.maker, fund_code=world.fund.code, contents=contents
        )
        with CaptureQueriesContext(connection) as queries:
            signing.submit(actor=world.maker, seen=[seen(each) for each in drafts])
            signing.sign(actor=world.checker, seen=[seen(each) for each in drafts])
            world.work()
        return len(queries)

    assert cost(2) == cost(40)
    for topic in (topics.TO_SIGN, topics.HELD):
        message = message_for(world.checker, topic)
        assert (message.count, len(message.items), message.unnamed) == (40, 5, 35)


def test_news_joins_a_recent_unread_message_and_never_a_read_or_old_one(world):
    world.submitted(), world.submitted()
    assert message_for(world.checker, topics.TO_SIGN).count == 2
    Notification.objects.update(read_at=clock.now())
    world.submitted()
    world.move_to("09:32")
    world.submitted()
    assert [each.count for each in Notification.objects.order_by("id")] == [2, 1, 1]


def test_the_maker_hears_why_it_was_sent_back(world):
    drafting.send_back(actor=world.checker, seen=[seen(world.submitted())], reason="金额有误")
    assert told(topics.SENT_BACK) == ["maker"]
    assert words(world.maker, topics.SENT_BACK) == "Reason: 金额有误"


def test_a_shortfall_is_told_once_with_its_amount_in_the_readers_language(world):
    world.judged("50000123.45")
    assert told(topics.SHORT) == MANAGER
    assert "short by 123.45" in words(world.maker, topics.SHORT)
    with translation.override("zh-hans"):
        assert message_for(world.maker, topics.SHORT).title == "指令头寸不足"

    world.move_to("10:00")
    world.move_cash("100.00")
    world.work()
    assert told(topics.SHORT) == MANAGER
    assert told(topics.CASH_MOVED) == MANAGER

    world.move_cash("23.45")
    world.work()
    assert told(topics.TO_KEEP) == MANAGER


def test_a_hold_is_told_to_both_sides_and_again_only_for_a_new_reason(world):
    held = world.judged(payee=STRANGER)
    assert told(topics.HELD) == BOTH

    forget_messages()
    calendars.close_day(actor=world.admin, day=TODAY, exchanges_only=True, reason="台风")
    world.after_work(held)
    assert "no longer a working day" in words(world.maker, topics.HELD)
    assert "register" not in words(world.maker, topics.HELD)


def test_past_target_is_flagged_to_both_sides(world):
    world.judged(kind=Kind.IPO)
    assert told(topics.PAST_TARGET) == BOTH


def test_a_rejection_is_told_to_the_manager_and_an_expiry_to_both(world):
    holds.reject(actor=world.operator, seen=[seen(world.judged())], reason="用途不符")
    assert told(topics.REJECTED) == MANAGER
    assert "用途不符" in words(world.maker, topics.REJECTED)

    world.judged(), world.submitted()
    sweep_at(world, "2026-11-17 00:00")
    assert told(topics.EXPIRED) == BOTH
    assert message_for(world.maker, topics.EXPIRED).count == 2
    assert message_for(world.operator, topics.EXPIRED).count == 1  # it never had the unsigned one


def test_after_a_suspension_those_now_in_force_are_asked_to_sign_again(world):
    deputy = world.add_person("deputy", world.manager)
    usual = world.notice_content().signatories
    world.give_notice(signatories=[*usual, world.appoint(deputy, "checker")])
    instruction = world.judged()
    world.move_to("09:40")
    forget_messages()

    suspending.suspend(actor=world.operator, username="checker", reason="离职")
    world.work()
    assert told(topics.SIGNATORY_SUSPENDED) == sorted([*MANAGER, "deputy", "reviewer"])
    assert told(topics.TO_SIGN_AGAIN) == ["deputy", "maker"]
    for signer in (world.maker, deputy):
        only(signing.sign(actor=signer, seen=[seen(instruction)]))
    assert told(topics.STILL_TO_SIGN) == ["deputy"]


def test_a_revocation_goes_to_its_signers_and_then_to_the_custodian(world):
    it = seen(world.judged())
    revoking.revoke(actor=world.maker, seen=it, reason="交易取消")
    assert (told(topics.TO_SIGN_REVOCATION), told(topics.TO_CONFIRM_REVOCATION)) == (
        ["checker"],
        [],
    )
    revoking.revoke(actor=world.checker, seen=it, reason="交易取消")
    assert told(topics.TO_CONFIRM_REVOCATION) == OPERATORS
    revoking.confirm(actor=world.operator, seen=it)
    assert told(topics.REVOKED) == MANAGER


def test_a_query_an_overdue_reply_and_the_reply_each_reach_the_right_side(world):
    it = seen(world.judged())
    querying.raise_query(actor=world.operator, seen=it, text="请补合同", reply_by=at("09:45"))
    assert told(topics.QUERIED) == MANAGER
    sweep_at(world, "09:45")
    assert told(topics.REPLY_OVERDUE) == []
    sweep_at(world, "09:45:01")
    assert told(topics.REPLY_OVERDUE) == BOTH
    querying.reply(actor=world.maker, seen=it, text="已上传")
    assert told(topics.REPLIED) == OPERATORS


def test_a_seal_check_is_asked_of_the_other_operators(world):
    keying.key_paper(
        actor=world.operator,
        fund_code=world.fund.code,
        content=scanned(world, "100.00"),
        arrived_at=clock.now(),
        words_on_paper="壹佰元整",
        signers=[(world.maker, "maker"), (world.checker, "checker")],
    )
    world.work()
    assert (told(topics.TO_INSPECT), told(topics.KEYED)) == (["reviewer"], MANAGER)


def test_bank_silence_a_declaration_and_a_return_are_told(world):
    world.paying()
    sweep_at(world, "10:00")
    assert told(topics.BANK_SILENT) == OPERATORS

    paid = world.executed()
    returned = {"outcome": BankOutcome.RETURNED, "evidence": "退汇单", "bank_reference": "R1"}
    declaring.declare(actor=world.operator, seen=seen(paid), **returned)
    assert told(topics.TO_APPROVE_DECLARATION) == ["reviewer"]
    declaration = paid.declarations.get()
    declaring.approve(actor=world.reviewer, seen=seen(paid), declaration_id=declaration.pk)
    assert told(topics.RETURNED) == [*MANAGER, "operator"]


def test_cash_and_payees_wait_for_a_second_person_and_a_charge_is_shown(world):
    world.move_cash("12.00", kind="charge")
    assert (told(topics.CASH_TO_APPROVE), told(topics.CHARGED)) == (["reviewer"], MANAGER)
    assert words(world.maker, topics.CHARGED) == "Bank charge of 12.00."

    slip = {"kind": "receipt", "amount": Decimal(5), "reference": "R"}
    request = requests.enter(actor=world.operator, fund_code=world.fund.code, **slip)
    requests.decline(actor=world.reviewer, request_id=request.pk, reason="重复")
    assert told(topics.CASH_DECLINED) == ["operator"]

    register.propose_payee(actor=world.maker, fund_code=world.fund.code, details=STRANGER)
    assert told(topics.PAYEE_TO_CONFIRM) == OPERATORS


def test_each_step_of_a_notice_is_told_once_however_many_funds_it_covers(world):
    second = world.add_fund()
    forget_messages()
    notice = preparing.prepare(actor=world.maker, content=world.notice_content(world.fund, second))
    preparing.send(actor=world.checker, notice_id=notice.pk)
    confirming.record_callback(
        actor=world.operator, notice_id=notice.pk, contact="Maker", address=PHONE
    )
    confirming.confirm(actor=world.reviewer, notice_id=notice.pk, waiver="Urgent")

    assert told(topics.NOTICE_TO_SEND) == ["approver", "checker"]
    assert told(topics.NOTICE_TO_CALL_BACK) == OPERATORS
    assert told(topics.NOTICE_TO_CONFIRM) == ["reviewer"]
    assert told(topics.NOTICE_CONFIRMED) == MANAGER
    assert set(Notification.objects.values_list("count", flat=True)) == {1}


def test_the_custodian_hears_nothing_of_a_notice_withdrawn_before_sending(world):
    notice = preparing.prepare(actor=world.maker, content=world.notice_content())
    preparing.withdraw(actor=world.maker, notice_id=notice.pk, reason="有误")
    assert told(topics.NOTICE_WITHDRAWN) == ["approver", "checker"]


def test_a_closed_day_is_one_message_for_all_funds(world):
    world.add_fund()
    day = TODAY + timedelta(days=1)
    calendars.close_day(actor=world.admin, day=day, exchanges_only=True, reason="台风")
    assert told(topics.DAY_CLOSED) == BOTH
    assert words(world.operator, topics.DAY_CLOSED) == "2026-11-17: 台风"


def test_proposed_terms_go_to_the_other_side_and_new_operators_to_the_manager(world):
    boss = world.add_person("boss", world.manager, Role.ADMIN)
    with lock_funds([world.fund.pk], world.admin) as (work,):
        work.log(fund_actions.TERMS_PROPOSED, work.fund, reason="补充协议")
        work.log(fund_actions.OPERATORS_CHANGED, work.fund, joined=["甲"], operators=["甲", "乙"])
    assert told(topics.TERMS_PROPOSED) == sorted([*MANAGER, "boss"])
    assert "now: 甲, 乙" in words(boss, topics.OPERATORS_CHANGED)


def test_a_cut_off_thirty_minutes_away_is_told_once_for_unsigned_and_short(world):
    world.submitted(), world.judged("60000000.00"), world.judged()
    sweep_at(world, "14:29:59")
    assert told(topics.UNSIGNED_NEAR_CUTOFF) == told(topics.SHORT_NEAR_CUTOFF) == []
    sweep_at(world, "14:30")
    sweep_at(world, "14:45")
    assert told(topics.UNSIGNED_NEAR_CUTOFF) == ["checker", "maker"]
    assert told(topics.SHORT_NEAR_CUTOFF) == MANAGER
    assert "short by 10,00" in words(world.maker, topics.SHORT_NEAR_CUTOFF)


def test_a_valid_instruction_left_for_thirty_minutes_is_told_to_both_sides(world):
    world.judged(), world.judged(payment_date=TODAY + timedelta(days=1))
    sweep_at(world, "09:59:59")
    assert told(topics.WAITING) == []
    sweep_at(world, "10:00")
    sweep_at(world, "16:30")
    assert (told(topics.WAITING), told(topics.UNPAID_NEAR_CLOSE)) == (BOTH, OPERATORS)
    assert message_for(world.operator, topics.WAITING).count == 1

    forget_messages()
    sweep_at(world, "2026-11-17 09:29:59")
    assert told(topics.WAITING) == []
    sweep_at(world, "2026-11-17 09:30")
    assert told(topics.WAITING) == BOTH


def test_an_unfunded_clearing_settlement_is_chased_before_and_after_its_deadline(world):
    content = scanned(world, "60000000.00", kind=Kind.CLEARING)
    keying.key_clearing_notice(
        actor=world.operator,
        fund_code=world.fund.code,
        content=replace(content, payment_date=TODAY + timedelta(days=1)),
        arrived_at=clock.now(),
    )
    sweep_at(world, "2026-11-17 08:59:59")
    assert told(topics.CLEARING_UNFUNDED) == []
    sweep_at(world, "2026-11-17 09:00")
    assert (told(topics.CLEARING_UNFUNDED), told(topics.CLEARING_OVERDUE)) == (BOTH, [])
    sweep_at(world, "2026-11-17 10:00:01")
    assert told(topics.CLEARING_OVERDUE) == BOTH


def test_a_paper_original_is_chased_daily_until_it_arrives(world):
    notice = world.fund.notices.get()
    sweep_at(world, "2026-11-17 09:00")
    assert told(topics.ORIGINAL_DUE) == []
    sweep_at(world, "2026-11-18 09:00")
    assert told(topics.ORIGINAL_DUE) == MANAGER
    for moment in ("2026-11-20 09:00", "2026-11-20 15:00", "2026-11-21 09:00"):
        sweep_at(world, moment)
    assert told(topics.ORIGINAL_OVERDUE) == sorted(BOTH * 2)
    confirming.log_original(actor=world.operator, notice_id=notice.pk)
    sweep_at(world, "2026-11-23 09:00")
    assert told(topics.ORIGINAL_OVERDUE) == sorted(BOTH * 2)


def test_a_calendar_running_out_is_told_weekly(world):
    sweep_at(world, "2027-10-29 09:00")
    assert told(topics.CALENDAR_ENDING) == []
    sweep_at(world, "2027-11-02 09:00")
    sweep_at(world, "2027-11-05 09:00")
    assert told(topics.CALENDAR_ENDING) == ["admin", "admin2", *OPERATORS]
    assert "2027-12-31" in words(world.admin, topics.CALENDAR_ENDING)
    sweep_at(world, "2027-11-08 09:00")
    assert told(topics.CALENDAR_ENDING).count("admin") == 2
