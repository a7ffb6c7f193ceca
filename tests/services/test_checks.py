"""Timing, duplicates, payees, closed days and expiry, and how each hold ends."""

import time
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest

from common import clock
from funds.models import TermsVersion
from funds.rules.calendar import Basis
from funds.rules.presets import PRESETS, Preset
from funds.rules.terms import Cutoff
from funds.rules.vocabulary import Kind
from funds.services.calendars import close_day
from instructions.models import Instruction
from instructions.rules.findings import Check
from instructions.services import holds, review
from supervision import services as register
from tests.support.database import triggers_off
from tests.support.refusals import refused
from tests.support.steps import TOMORROW, accept, execute, reject, standing, step, trail
from tests.support.supervision import list_parties, valued_at
from tests.support.world import PAYEE, STRANGER, TODAY, at

pytestmark = pytest.mark.usefixtures("fund_first")

STANDARD = PRESETS[Preset.STANDARD]


def test_a_late_worker_judges_the_stored_second_as_the_preview_does(world):
    instructions = []
    for moment in ("14:59:59", "15:00:00", "15:00:01"):
        world.move_to(moment)
        instructions.append(world.received())
    world.move_to("16:45")

    judged = [world.after_work(each) for each in instructions]

    assert [standing(each) for each in judged] == [
        *[("verified",), ("verified",)],
        ("held", "past_cutoff"),
    ]
    assert all(each.verdict == each.deadlines.verdict(each.received_at) for each in judged)


def test_past_its_target_an_instruction_is_flagged_and_goes_on(world):
    list_parties(world)
    with valued_at():
        instruction = world.judged(kind=Kind.IPO)

    assert standing(instruction) == ("verified",)
    assert instruction.results[Check.TIMING].key == instruction.verdict == "past_target"


def test_an_operator_takes_on_a_late_instruction_with_a_reason_or_rejects_it(world):
    world.move_to("15:30")
    taken, turned_down = world.judged("100.00"), world.judged()
    assert world.balance().reserved == 0

    with refused("required"):
        step(holds.accept, world.operator, taken, reason="")
    with refused("wrong_role"):
        step(holds.accept, world.maker, taken, reason="Please")
    accepted = accept(world, taken)

    assert (standing(accepted), accepted.verdict) == (("verified",), "past_cutoff")
    assert accepted.results[Check.TIMING].acceptance["reason"] == "Agreed by phone"
    assert standing(reject(world, turned_down)) == ("rejected", "rejected_by_custodian")
    assert world.balance().reserved == 100
    with refused("wrong_state"):
        accept(world, turned_down)


def test_a_term_can_reject_late_instructions_outright(world):
    fund = world.add_fund(terms=replace(STANDARD, reject_past_cutoff=True))
    world.move_to("15:00:01")

    assert standing(world.judged(fund=fund)) == ("rejected", "past_cutoff")


def test_an_instruction_keeps_the_terms_that_judged_it(world):
    before = world.received()
    stricter = replace(STANDARD, same_day_cutoff=Cutoff(at("09:00").time()))
    TermsVersion.objects.create(
        fund=world.fund, number=2, values=stricter.to_json(), effective_at=clock.now()
    )

    assert standing(world.judged()) == ("held", "past_cutoff")
    before = world.after_work(before)
    assert (before.state, before.terms_version.number) == ("verified", 1)


def test_the_business_day_is_beijings_on_a_utc_host(world, monkeypatch):
    yesterdays = world.judged()
    with monkeypatch.context() as patch:
        world.move_to(datetime(2026, 11, 16, 23, 30, tzinfo=UTC))
        patch.setenv("TZ", "UTC")
        time.tzset()
        with refused("date_in_past"):
            world.draft(payment_date=TODAY)
        todays = world.paying(payment_date=TOMORROW)
    time.tzset()

    assert todays.released_at == at("2026-11-17 07:30")
    assert standing(world.after_work(yesterdays)) == ("rejected", "expired")


def test_every_reason_is_listed_and_accepting_leaves_those_that_cannot_be_accepted(world):
    world.move_to("15:30")
    world.judged("60000000.00", payee=STRANGER)
    held = world.judged("60000000.00", payee=STRANGER)

    assert standing(held) == (
        *["held", "past_cutoff", "insufficient_funds"],
        *["suspected_duplicate", "unregistered_payee"],
    )
    assert standing(accept(world, held)) == ("held", "insufficient_funds")
    with refused("cannot_accept"):
        accept(world, held)


def test_an_operator_cannot_accept_a_reason_that_they_have_not_seen(world):
    world.move_to("15:30")
    instruction = world.judged()
    reasons_seen = holds.reasons_digest(instruction)
    register.remove_payee(actor=world.maker, payee_id=world.fund.payees.get().pk)
    instruction = world.after_work(instruction)

    with refused("stale_digest"):
        accept(world, instruction, reasons_seen=reasons_seen)
    accepted = accept(world, instruction, reasons_seen=holds.reasons_digest(instruction))
    assert accepted.state == "verified"


def test_a_duplicate_has_the_same_fund_payee_account_amount_and_date(world):
    original = world.executed("100.00")

    duplicate = world.judged("100.00", purpose="另一事由")
    assert standing(duplicate) == ("held", "suspected_duplicate")
    assert duplicate.reasons[0].figures == {"number": original.number}
    assert accept(world, duplicate).state == "verified"

    assert world.judged("100.01").state == "verified"
    assert world.judged("100.00", payment_date=TOMORROW).state == "verified"
    assert world.judged("100.00", fund=world.add_fund()).state == "verified"
    assert standing(world.judged("100.00", payee=STRANGER)) == ("held", "unregistered_payee")


def test_of_two_alike_the_second_is_held_until_the_first_ends_unpaid(world):
    first, second = world.received("100.00"), world.received("100.00")

    assert [world.after_work(each).state for each in (first, second)] == ["verified", "held"]
    reject(world, first)
    assert world.after_work(second).state == "verified"
    assert world.balance().reserved == 100


def test_a_payee_counts_from_the_custodians_confirmation_until_removal(world):
    line = register.propose_payee(actor=world.maker, fund_code=world.fund.code, details=STRANGER)
    instruction = world.judged(payee=STRANGER)
    assert standing(instruction) == ("held", "unregistered_payee")
    with refused("wrong_role"):
        register.confirm_payee(actor=world.checker, payee_id=line.pk)
    with refused("already_exists"):
        register.propose_payee(actor=world.maker, fund_code=world.fund.code, details=STRANGER)

    register.confirm_payee(actor=world.operator, payee_id=line.pk)
    assert world.after_work(instruction).state == "verified"

    register.remove_payee(actor=world.operator, payee_id=line.pk)
    assert standing(world.after_work(instruction)) == ("held", "unregistered_payee")
    with refused("wrong_state"):
        register.confirm_payee(actor=world.operator, payee_id=line.pk)


def test_a_registered_account_under_another_name_or_cnaps_code_is_unregistered(world):
    for change in ({"payee_name": "示例证券公司"}, {"payee_bank_code": "104100000004"}):
        instruction = world.judged(payee=replace(PAYEE, **change))
        assert standing(instruction) == ("held", "unregistered_payee")
    assert world.judged(payee=replace(PAYEE, payee_bank="示例银行")).state == "verified"


def test_content_changed_behind_the_signatures_is_never_paid(world):
    instruction = world.confirmed()
    with triggers_off(Instruction._meta.db_table):
        Instruction.objects.filter(pk=instruction.pk).update(payee_account="666")

    with refused("wrong_state"):
        execute(world, instruction)
    assert standing(world.after_work(instruction))[:2] == ("rejected", "missing_elements")
    assert world.balance().reserved == 0


def test_closing_a_day_holds_its_instructions_in_funds_that_keep_that_calendar(world):
    statutory = world.add_fund(terms=replace(STANDARD, calendar=Basis.STATUTORY))
    on_the_day = world.judged(payment_date=TOMORROW)
    unaffected = [world.judged(), world.judged(fund=statutory, payment_date=TOMORROW)]

    close_day(actor=world.admin, day=TOMORROW, exchanges_only=True, reason="Typhoon")

    assert standing(world.after_work(on_the_day)) == ("held", "day_closed")
    assert [world.after_work(each).state for each in unaffected] == ["verified", "verified"]
    with refused("cannot_accept"):
        accept(world, on_the_day)
    with refused("not_working_day"):
        world.draft(payment_date=TOMORROW)


def test_what_has_not_reached_the_bank_expires_at_the_end_of_its_date(world):
    draft, at_the_bank = world.draft(), world.paying("50.00")
    later = world.judged(payment_date=date(2026, 11, 18))
    expiring = [world.submitted(), world.judged(payee=STRANGER), world.confirmed()]
    world.move_to("23:59:59")
    assert world.after_work(expiring[-1]).state == "verified"
    expiring.append(world.received())

    world.move_to("2026-11-17 00:00")
    with refused("wrong_state"):
        execute(world, expiring[2])

    assert {standing(world.after_work(each)) for each in expiring} == {("rejected", "expired")}
    survivors = [world.after_work(each).state for each in (draft, at_the_bank, later)]
    assert survivors == ["draft", "paying", "verified"]
    assert world.balance().reserved == 50


def test_a_pass_that_finds_nothing_new_logs_nothing(world):
    instructions = [world.judged(), world.judged("60000000.00"), world.judged(payee=STRANGER)]
    before = [trail(each) for each in instructions]
    world.move_to("11:00")

    review.review_fund(fund_id=world.fund.pk)

    assert [trail(each) for each in instructions] == before
