from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.queries import lookup
from instructions.services import drafting, signing, templates
from tests.support.refusals import refused
from tests.support.steps import TOMORROW, sign, standing, step
from tests.support.world import PAYEE, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def test_a_draft_keeps_its_figures_exactly_and_pays_from_the_main_account(world):
    draft = lookup.get(world.maker, world.draft("51356317.21").pk)

    assert (draft.state, draft.number) == ("draft", f"{world.fund.code}-000001")
    assert (draft.amount, draft.payee_account) == (Decimal("51356317.21"), "0012345678901234567")
    assert draft.account.is_main


def test_a_draft_that_could_never_be_paid_is_refused(world):
    other_account = world.add_fund(cash="0", notice=False).accounts.get().number
    for code, changes in [
        ("invalid_amount", {"amount": "1.005"}),
        ("date_in_past", {"payment_date": date(2026, 11, 13)}),
        ("not_working_day", {"payment_date": date(2026, 11, 22)}),
        ("calendar_unknown", {"payment_date": date(2028, 1, 4)}),
        ("unknown_account", {"account": other_account}),
        ("invalid_kind", {"kind": Kind.CLEARING}),
        ("invalid_character", {"remark": "\x00"}),
    ]:
        with refused(code):
            world.draft(**changes)

    assert not Instruction.objects.exists()


def test_a_repeated_request_gets_its_first_result_and_a_changed_one_a_conflict(world):
    def create(contents, key="key", fund=world.fund):
        return drafting.create_drafts(
            actor=world.maker, fund_code=fund.code, contents=contents, request_key=key
        )

    contents = [world.content(), world.content()]
    first = create(contents)

    assert create(contents) == first
    for other in (contents[:1], contents[::-1], [*contents, world.content()]):
        with refused("idempotency_conflict"):
            create(other)
    with refused("idempotency_conflict"):
        create(contents, fund=world.add_fund(cash="0", notice=False))
    with refused("too_long"):
        create(contents, key="k" * 300)
    with refused("invalid_character"):
        create(contents, key="key\t1")
    assert Instruction.objects.count() == 2


def test_one_bad_row_stops_a_whole_batch_and_uses_up_no_numbers(world):
    contents = [world.content(), world.content(payment_date=date(2026, 11, 21))]
    with refused("not_working_day"):
        drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=contents)
    with refused("invalid_batch"):
        drafting.create_drafts(actor=world.maker, fund_code=world.fund.code, contents=[])

    assert world.draft().number.endswith("-000001")


def test_editing_voids_every_signature_and_a_stale_page_cannot_sign(world):
    before = sign(world.checker, world.submitted("20000000.00"))
    content = replace(before.content, amount=Decimal("30000000.00"))

    edited = drafting.edit(actor=world.maker, seen=seen(before), content=content)
    assert edited.state == "draft"
    assert lookup.Signatures([edited]).rows(edited) == []

    step(signing.submit, world.maker, edited)
    with refused("stale_digest"):
        sign(world.approver, before)
    assert sign(world.approver, edited).state == "signing"
    assert sign(world.checker, edited).state == "received"
    with refused("wrong_state"):
        drafting.edit(actor=world.maker, seen=seen(edited), content=content)


def test_sending_back_voids_signatures_even_if_nothing_is_then_changed(world):
    before = sign(world.checker, world.submitted("20000000.00"))
    with refused("required"):
        step(drafting.send_back, world.approver, before, reason=" ")

    draft = step(drafting.send_back, world.approver, before, reason="Check the account")
    step(signing.submit, world.maker, draft)

    assert sign(world.approver, draft).state == "signing"
    assert standing(world.after_work(sign(world.checker, draft))) == ("verified",)


def test_only_a_draft_can_be_discarded_and_that_is_final(world):
    discarded = step(drafting.discard, world.maker, world.draft())

    assert discarded.state == "discarded"
    with refused("wrong_state"):
        step(signing.submit, world.maker, discarded)
    with refused("wrong_state"):
        step(drafting.discard, world.maker, world.submitted())


def test_a_copy_of_a_paid_instruction_is_a_fresh_draft(world):
    paid = world.executed()
    content = replace(paid.content, payment_date=TOMORROW)

    copy = drafting.create_draft(actor=world.maker, fund_code=world.fund.code, content=content)

    assert (copy.state, copy.received_at, copy.confirmed_by) == ("draft", None, None)
    assert copy.lineage != paid.lineage
    assert not copy.signatures.exists()


def test_a_template_keeps_nothing_that_belongs_to_one_payment(world):
    draft = world.draft(reference="R1", kind=Kind.T0_SETTLEMENT, trade_number="T1")

    template = templates.save_template(actor=world.maker, instruction_id=draft.pk, name="Bonds")

    assert set(template.values) == {*vars(PAYEE), "account", "kind", "purpose"}
    with refused("not_found"):
        templates.delete_template(actor=world.other_maker, template_id=template.pk)
    templates.delete_template(actor=world.checker, template_id=template.pk)
    assert not lookup.visible_templates(world.maker).exists()


def test_nobody_who_works_for_the_custodian_is_shown_what_the_manager_has_not_sent(world):
    unsent, sent = world.submitted(), world.received()

    for person in (world.operator, world.admin):
        assert list(lookup.listed(person)) == [sent]
    for person in (world.checker, world.auditor):
        assert set(lookup.listed(person)) == {unsent, sent}
    assert not lookup.listed(world.other_maker).exists()
