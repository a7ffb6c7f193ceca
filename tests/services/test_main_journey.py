from decimal import Decimal

from audit.services import verify_chain
from instructions.queries import lookup


def test_an_instruction_goes_from_draft_to_executed_and_leaves_its_trail(world):
    instruction = world.executed("51356.21")

    assert instruction.state == "executed"
    assert world.balance().book == world.balance().available == Decimal("49948643.79")
    assert [event.action.removeprefix("instruction.") for event in lookup.trail(instruction)] == [
        *["drafted", "submitted", "signed", "received", "verified", "reserved"],
        *["confirmed", "released", "payment_recorded", "executed"],
    ]
    assert verify_chain(actor=None, chain_key=world.fund.audit_key).broken_sequence is None
