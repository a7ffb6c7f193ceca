from datetime import date
from decimal import Decimal

from accounting.queries.valuations import latest_before
from accounting.services import valuations
from supervision.figures import assets_before
from tests.support.refusals import refused
from tests.support.valuations import agree_values, figures
from tests.support.world import TODAY

FRIDAY = date(2026, 11, 13)


def enter(world, actor, *days, reason=""):
    return valuations.enter(actor=actor, figures={world.fund.code: days}, reason=reason)[0]


def standing_net_assets(world):
    found = latest_before(world.fund, TODAY)
    return found and found.net_assets


def test_a_value_stands_once_both_sides_agree_and_a_correction_once_it_is_reviewed(world):
    day = figures(FRIDAY, {"A": "1250.00", "C": "2500.00"}, unit_value="1.25", total_assets="4000")
    assert enter(world, world.maker, day).state == "awaiting_custodian"
    assert standing_net_assets(world) is None

    assert enter(world, world.operator, day).state == "agreed"
    assert latest_before(world.fund, TODAY).classes["C"].unit_value == Decimal("1.2500")
    assert latest_before(world.fund, FRIDAY) is None
    assert assets_before(world.fund, TODAY).total == 4000
    assert enter(world, world.maker, day).revision == 2  # a second click changes nothing

    corrected = figures(FRIDAY, {"A": "1260.00", "C": "2520.00"}, unit_value="1.26")
    with refused("correction_needs_reason"):
        enter(world, world.maker, corrected)
    differing = enter(world, world.maker, corrected, reason="A bond was mispriced")
    assert (differing.state, differing.severity) == ("differs", "announce")
    assert standing_net_assets(world) == 3750

    assert enter(world, world.operator, corrected, reason="Repriced").state == "agreed"
    assert standing_net_assets(world) == 3780
    assert world.fund.valuation_entries.count() == 4


def test_in_a_dispute_that_the_custodian_records_the_managers_figure_stands(world):
    enter(world, world.operator, figures(FRIDAY, "1000.00"))
    day = enter(world, world.maker, figures(FRIDAY, "1001.00", unit_value="1.001"))
    step = {"fund_code": world.fund.code, "day": FRIDAY, "reason": "No common price"}

    with refused("wrong_role"):
        valuations.dispute(actor=world.maker, revision=day.revision, **step)
    with refused("stale_valuation"):
        valuations.dispute(actor=world.operator, revision=day.revision - 1, **step)
    assert standing_net_assets(world) is None

    day = valuations.dispute(actor=world.operator, revision=day.revision, **step)
    assert (day.state, day.dispute) == ("disputed", "No common price")
    assert standing_net_assets(world) == 1001
    with refused("wrong_state"):
        valuations.dispute(actor=world.operator, revision=day.revision, **step)


def test_values_are_taken_whole_or_not_at_all_and_only_from_the_two_sides(world):
    good = figures("2026-11-12", "1000.00")
    for code, actor, other in [
        ("not_valuation_day", world.maker, figures("2026-11-14", "1000.00")),
        ("date_in_future", world.maker, figures("2026-11-17", "1000.00")),
        ("calendar_unknown", world.maker, figures("2001-01-02", "1000.00")),
        ("repeated_date", world.maker, good),
        ("not_money_style", world.maker, figures(FRIDAY, "1000.00", income="0.5")),
        ("wrong_role", world.auditor, figures(FRIDAY, "1000.00")),
        ("not_found", world.other_maker, figures(FRIDAY, "1000.00")),
    ]:
        with refused(code):
            enter(world, actor, good, other)
    assert not world.fund.valuations.exists()

    (new_years_eve,) = agree_values(world, {"2023-12-31": "1000.00"})  # a Sunday
    assert new_years_eve.state == "agreed"
