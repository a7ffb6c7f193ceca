import pytest

from instructions.queries import lookup
from instructions.services import querying
from tests.support.refusals import refused
from tests.support.steps import accept, execute, standing
from tests.support.world import at, seen

pytestmark = pytest.mark.usefixtures("fund_first")


def ask(world, instruction, **particulars):
    return querying.raise_query(
        actor=world.operator, seen=seen(instruction), text="Which trade?", **particulars
    )


def reply(actor, instruction, **particulars):
    return querying.reply(actor=actor, seen=seen(instruction), text="Trade 7", **particulars)


def close(actor, query):
    instruction = seen(query.instruction)
    return querying.close_query(actor=actor, seen=instruction, query_id=query.pk, reason="Clear")


def open_query(instruction):
    return lookup.open_queries([instruction.pk]).get(instruction.pk)


def test_a_plain_query_lets_the_payment_go_on_and_can_be_closed_afterwards(world):
    instruction = ask(world, world.confirmed(), reply_by=at("11:00"), wants_documents=True)
    with refused("query_open"):
        ask(world, instruction)

    assert execute(world, instruction).state == "paying"
    assert close(world.operator, open_query(instruction)).state == "paying"
    assert open_query(instruction) is None


def test_a_suspension_holds_until_the_custodian_lifts_it(world):
    instruction = ask(world, world.confirmed("100.00"))
    assert standing(ask(world, instruction, suspends=True)) == ("held", "suspended")
    assert world.balance().reserved == 0
    query = open_query(instruction)
    with refused("cannot_accept"):
        accept(world, instruction)
    with refused("wrong_role"):
        close(world.maker, query)
    assert world.after_work(reply(world.maker, instruction)).state == "held"

    lifted = close(world.reviewer, query)

    assert (lifted.state, lifted.confirmed_by) == ("verified", None)
    assert world.balance().reserved == 100
    with refused("wrong_state"):
        close(world.reviewer, query)


def test_the_managers_reply_answers_the_query_and_its_file_changes_nothing_signed(world):
    instruction = ask(world, world.judged())
    reply(world.operator, instruction)
    assert open_query(instruction).answered_at is None

    world.move_to("10:00")
    for _click in range(2):
        replied = reply(world.maker, instruction, file=(file := world.file()))

    assert open_query(instruction).answered_at == at("10:00")
    assert (replied.messages.count(), replied.digest) == (3, instruction.digest)
    kept = replied.messages.last().file
    assert lookup.file_of(replied, kept.pk) == kept
    with refused("not_found"):
        lookup.file_of(replied, file.pk)


def test_a_conversation_needs_a_received_instruction_and_a_sensible_reply_time(world):
    instruction = world.judged()
    with refused("invalid_reply_time"):
        ask(world, instruction, reply_by=at("09:30"))
    with refused("invalid_date"):
        ask(world, instruction, reply_by=at("9999-12-31 23:59"))
    with refused("wrong_state"):
        reply(world.maker, world.submitted())
    with refused("wrong_role"):
        reply(world.auditor, instruction)
