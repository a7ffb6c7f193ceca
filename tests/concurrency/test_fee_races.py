from accounting.services import fees
from funds.rules.presets import Preset
from funds.rules.vocabulary import Kind
from instructions.services import signing
from tests.support.races import race
from tests.support.standing import grant_standing_authority
from tests.support.valuations import agree_values, name_fee_payee, working_days
from tests.support.world import seen


def test_sweeps_and_a_hand_written_instruction_leave_one_payable_fee(committed_world):
    world = committed_world
    world.fund = world.add_fund(Preset.BOC)
    grant_standing_authority(world)
    agree_values(world, dict.fromkeys(working_days("2026-09-30", "2026-10-30"), "365000000.00"))
    name_fee_payee(world, "custody", "2026-10")
    name_fee_payee(world, "management", "2026-10")

    def by_hand():
        submitted = world.submitted("62000", kind=Kind.FEE, fee_type="custody", fee_month="2026-10")
        signing.sign(actor=world.checker, seen=[seen(submitted)])

    race(by_hand, fees.raise_due, fees.raise_due, fees.raise_due)
    world.work()

    instructions = world.fund.instructions
    assert instructions.filter(fee_type="management").count() == 1
    payable = instructions.filter(state="verified").values_list("fee_type", flat=True)
    assert sorted(payable) == ["custody", "management"]
