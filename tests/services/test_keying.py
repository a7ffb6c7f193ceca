"""Paper instructions and clearing houses' notices."""

import pytest

from authorizations.rules.authority import SigningRole
from funds.rules.vocabulary import Kind
from instructions.models import Instruction
from instructions.services import inspecting, paying
from tests.support.refusals import refused
from tests.support.steps import (
    accept,
    confirm,
    execute,
    inspect,
    key_clearing,
    key_paper,
    revoke,
    scan,
    standing,
)
from tests.support.world import PHONE, at, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def test_paper_counts_from_its_arrival_and_needs_a_seal_check_and_a_call_back(world):
    world.move_to("15:20")
    paper = world.after_work(key_paper(world, arrived_at=at("14:58")))

    assert standing(paper) == ("held", "seal_check")
    assert (paper.received_at, paper.verdict) == (at("14:58"), "on_time")
    with refused("cannot_accept"):
        accept(world, paper)
    with refused("same_person"):
        inspect(world.operator, paper)
    with refused("required"):
        inspecting.inspect(actor=world.reviewer, seen=seen(paper), agrees={"seal": True})

    assert inspect(world.reviewer, paper).state == "verified"
    assert {each["name"] for each in paper.inspection.comparisons} == {
        *["seal", "signature:maker", "signature:checker", "words", "elements"]
    }
    assert world.fund.terms.portal_signing_is_callback
    with refused("callback_required"):
        confirm(world, paper)
    assert execute(world, confirm(world, paper, call=paying.Call("Maker", PHONE))).state == "paying"


def test_a_seal_that_differs_rejects_the_paper_with_a_note(world):
    paper = world.after_work(key_paper(world))
    with refused("required"):
        inspect(world.reviewer, paper, differing=["seal"])

    rejected = inspect(world.reviewer, paper, differing=["seal"], note="Another company's seal")

    assert standing(rejected) == ("rejected", "inspection_failed")


def test_paper_that_cannot_be_what_arrived_is_not_keyed(world):
    maker, checker = (world.maker, SigningRole.MAKER), (world.maker, SigningRole.CHECKER)
    for code, changes in [
        ("arrival_in_future", {"arrived_at": at("09:30:01")}),
        ("arrival_too_old", {"arrived_at": at("0001-01-01 00:00")}),
        ("required", {"content": world.content()}),
        ("required", {"words_on_paper": ""}),
        ("invalid_signatories", {"signers": []}),
        ("invalid_signatories", {"signers": [maker, checker]}),
        ("invalid_signatories", {"signers": [maker, (world.other_maker, SigningRole.CHECKER)]}),
        ("invalid_kind", {"content": world.content(kind=Kind.CLEARING, attachments=scan(world))}),
        ("wrong_role", {"actor": world.maker}),
    ]:
        with refused(code):
            key_paper(world, **changes)

    assert not Instruction.objects.exists()


def test_paper_with_wrong_words_or_without_authority_is_rejected_on_the_record(world):
    wrong_words = key_paper(world, "100.00", words_on_paper="壹仟元整")
    too_few = key_paper(world, "20000000.00")
    before_the_notice = key_paper(world, arrived_at=at("09:29"))

    papers = [world.after_work(each) for each in (wrong_words, too_few, before_the_notice)]

    assert [standing(each)[:2] for each in papers] == [
        ("rejected", "missing_elements"),
        *[("rejected", "no_authority")] * 2,
    ]
    assert papers[0].reasons[0].figures["cause"]["key"] == "words_disagree"


def test_keying_twice_from_one_page_makes_one_instruction(world):
    first = key_paper(world, "100.00", request_key="key")

    assert key_paper(world, "100.00", request_key="key") == first
    with refused("idempotency_conflict"):
        key_paper(world, "100.00", request_key="key", words_on_paper="壹佰元正")


def test_a_fax_of_an_electronic_instruction_is_its_duplicate_even_if_it_arrived_first(world):
    world.move_to("10:00")
    electronic = world.judged("100.00")
    world.move_to("10:30")

    paper = world.after_work(key_paper(world, "100.00", arrived_at=at("09:45")))

    assert standing(paper) == ("held", "seal_check", "suspected_duplicate")
    assert world.after_work(electronic).state == "verified"


def test_an_instruction_is_no_duplicate_of_paper_that_has_just_been_rejected(world):
    paper = world.after_work(key_paper(world, "100.00"))
    electronic = world.judged("100.00")
    assert standing(electronic) == ("held", "suspected_duplicate")

    inspect(world.reviewer, paper, differing=["elements"], note="Keyed for the wrong fund")

    assert standing(world.after_work(electronic)) == ("verified",)


def test_a_clearing_notice_has_no_cutoff_cannot_be_revoked_and_never_expires(world):
    world.move_to("16:30")
    settlement = world.after_work(key_clearing(world, "100.00"))
    assert standing(settlement) == ("held", "entry_check")
    with refused("same_person"):
        inspect(world.operator, settlement)

    assert standing(inspect(world.reviewer, settlement)) == ("verified",)
    with refused("irrevocable"):
        revoke(world.maker, settlement)
    world.move_to("2026-11-18 09:00")

    assert execute(world, confirm(world, world.after_work(settlement))).state == "paying"


def test_a_clearing_settlement_is_funded_first_and_needs_no_word_from_the_manager(world):
    world.fund = world.add_fund(cash="100.00")
    settlement = inspect(world.reviewer, world.after_work(key_clearing(world, "150.00")))
    urgent = world.judged("10.00", priority=1)
    assert urgent.reasons[0].figures == {"number": settlement.number}

    world.move_to("11:00")
    world.move_cash("50.00")

    assert [world.after_work(each).state for each in (settlement, urgent)] == ["verified", "held"]
