from datetime import date, timedelta

import pytest

from authorizations.queries import Authorities, awaiting_originals
from authorizations.services import confirming, preparing
from tests.support.notices import call_back, called_back, confirm, in_force, prepared, sent
from tests.support.refusals import refused
from tests.support.world import PHONE, START, at, codes

SECOND = timedelta(seconds=1)


def around(fund, moment):
    """The notice in force one second before an instant, at it, and one second after."""
    authorities = Authorities([fund])
    return [authorities.notice_at(fund.pk, at(moment) + n * SECOND) for n in (-1, 0, 1)]


@pytest.mark.parametrize(
    ("preset", "confirmed", "effective"),
    [
        ("standard", "10:59:59", "11:00:00"),
        ("standard", "11:00:00", "11:00:00"),
        ("standard", "11:00:01", "11:00:01"),
        ("minsheng", "10:59:59", "11:00:00"),
        ("minsheng", "11:00:00", "11:00:00"),
        ("abc", "10:59:59", "10:59:59"),
        ("abc", "11:00:00", "11:00:00"),
        ("abc", "11:00:01", "11:00:01"),
    ],
)
def test_a_notice_stated_for_eleven_starts_on_the_second_that_its_rule_gives(
    world, preset, confirmed, effective
):
    fund = world.add_fund(preset, notice=False, cash="0")
    notice = called_back(world, fund, stated_at=at("11:00"))
    world.move_to(confirmed)
    confirm(world, notice)

    assert around(fund, effective) == [None, notice, notice]


def test_under_the_strict_rule_a_time_is_required_and_must_not_have_passed(world):
    fund = world.add_fund("minsheng", notice=False, cash="0")
    with refused("stated_time_required"):
        prepared(world, fund, stated_at=None)
    unsent = prepared(world, fund, stated_at=at("11:00"))
    notice = called_back(world, fund, stated_at=at("11:00"))
    world.move_to("11:00:01")

    with refused("stated_time_passed"):
        confirm(world, notice)
    with refused("stated_time_passed"):
        preparing.send(actor=world.checker, notice_id=unsent.pk)
    assert in_force(fund) is None


def test_with_no_stated_time_the_date_of_the_notice_stands_in(world):
    fund = world.add_fund(notice=False, cash="0")
    notice = world.give_notice(fund, notice_date=date(2026, 11, 18))

    assert around(fund, "2026-11-18 00:00") == [None, notice, notice]


def test_a_time_in_a_year_that_nobody_loaded_is_refused_at_the_start(world):
    with refused("calendar_unknown") as caught:
        prepared(world, stated_at=at("2031-01-06 09:00"))
    assert caught.value.field == "stated_at"


def test_a_change_ends_the_old_notice_at_the_same_instant_and_its_end_revives_nothing(world):
    old = in_force(world.fund)
    new = world.give_notice(stated_at=at("2026-11-17 09:00"), ends_at=at("2026-11-20 17:00"))

    assert around(world.fund, "2026-11-17 09:00") == [old, new, new]
    assert around(world.fund, "2026-11-20 17:00") == [new, None, None]


def test_a_notice_that_would_end_before_it_starts_cannot_be_confirmed(world):
    notice = called_back(world, ends_at=at("11:00"))
    world.move_to("11:00")
    with refused("invalid_end"):
        confirm(world, notice, "Urgent")


def test_a_fund_never_has_two_in_force_in_whatever_order_they_are_confirmed(world):
    fund = world.fund
    notices = [in_force(fund)]
    notices += [world.give_notice(stated_at=at(f"{hour}:00")) for hour in (14, 11, 16, 13)]
    periods = Authorities([fund]).periods(fund.pk)

    found = [
        [notices.index(each.notice) for each in periods if each.covers(at(f"{hour}:00"))]
        for hour in range(10, 18)
    ]

    assert found == [[0], [2], [2], [4], [4], [4], [4], [4]]


def test_a_signature_is_judged_by_the_notice_of_its_own_second(world):
    limited = [
        world.appoint(world.maker, "maker", kinds=["fee"]),
        world.appoint(world.checker, "checker"),
        world.appoint(world.approver, "approver"),
    ]
    world.give_notice(stated_at=at("11:00"), signatories=limited)
    world.move_to("10:59:59")
    instruction = world.judged()
    assert instruction.state == "verified"

    world.move_to("11:00:00")

    with refused("no_authority"):
        world.submitted()
    assert codes(world.after_work(instruction)) == ["authority_changed"]


@pytest.mark.parametrize(
    ("preset", "sent_at", "stated", "short"),
    [
        ("standard", "2026-11-16 23:59:59", "2026-11-17 09:00", False),
        ("standard", "2026-11-17 00:00:00", "2026-11-17 09:00", True),
        ("standard", "2026-11-20 16:00:00", "2026-11-23 09:00", False),
        ("standard", "2026-11-21 10:00:00", "2026-11-23 09:00", True),  # sent on a Saturday
        ("citic", "2026-11-17 08:59:00", "2026-11-17 09:00", False),
    ],
)
def test_a_change_sent_after_the_previous_working_day_needs_a_waiver(
    world, preset, sent_at, stated, short
):
    fund = world.add_fund(preset, cash="0")
    world.move_to(sent_at)
    notice = called_back(world, fund, stated_at=at(stated))
    if short:
        with refused("short_notice"):
            confirm(world, notice, "  ")

    notice = confirm(world, notice, "The approver left today")

    assert notice.mandates.get().short_notice is short
    assert notice.waiver == ("The approver left today" if short else "")


@pytest.mark.parametrize(
    ("preset", "first_due", "change_due"),
    [
        ("standard", date(2026, 11, 19), date(2026, 11, 25)),
        ("cmb", date(2026, 11, 19), date(2026, 11, 25)),
        ("boc", None, date(2026, 11, 25)),
        ("minsheng", None, None),
        ("citic", None, None),
    ],
)
def test_the_paper_original_is_due_as_the_terms_say(world, preset, first_due, change_due):
    fund = world.add_fund(preset, cash="0")
    first = in_force(fund)
    world.move_to("2026-11-20 10:00")
    change = world.give_notice(fund)

    assert (first.original_due_date, change.original_due_date) == (first_due, change_due)
    assert list(awaiting_originals(world.operator)) == [
        notice for notice in (first, change) if notice.original_due_date
    ]


def test_where_the_original_comes_first_a_change_waits_for_it(world):
    notice = called_back(world, world.add_fund("abc", cash="0"))
    with refused("original_required"):
        confirm(world, notice)

    confirming.log_original(actor=world.operator, notice_id=notice.pk)

    assert confirm(world, notice).state == "confirmed"


def test_an_original_that_differs_is_logged_once_and_the_received_copy_governs(world):
    notice = in_force(world.fund)
    confirming.log_original(actor=world.operator, notice_id=notice.pk, difference="Other limit")

    with refused("wrong_state"):
        confirming.log_original(actor=world.reviewer, notice_id=notice.pk)
    assert in_force(world.fund).original_difference == "Other limit"
    assert not awaiting_originals(world.operator)


@pytest.mark.parametrize("now", [START, "12:00"], ids=["in force", "ended"])
def test_a_change_is_called_back_on_the_contacts_of_the_old_notice(world, now):
    fund = world.add_fund(notice=False, cash="0")
    world.give_notice(fund, ends_at=at("11:00"), emails=["ops@example.com"])
    world.move_to(now)
    change = sent(world, fund, phones=["021-55550199"])

    with refused("unauthorized_contact") as caught:
        call_back(world, change, "021-55550199")

    assert caught.value.figures["contacts"] == [PHONE, "ops@example.com"]
    assert call_back(world, change, "OPS@example.com").state == "called_back"


def test_a_call_back_lies_between_the_sending_and_now(world):
    notice = sent(world)
    world.move_to("10:00")
    for impossible in ("09:29", "10:01"):
        with refused("invalid_call_time"):
            call_back(world, notice, called_at=at(impossible))

    assert call_back(world, notice, called_at=at("09:45")).called_at == at("09:45")


def test_a_notice_for_several_funds_starts_for_each_by_its_own_terms(world):
    later_of, at_once = (world.add_fund(p, notice=False, cash="0") for p in ("standard", "abc"))
    shared = world.give_notice(later_of, at_once, stated_at=at("11:00"))
    own = world.give_notice(later_of, stated_at=at("14:00"))

    assert [(in_force(later_of, t), in_force(at_once, t)) for t in ("10:00", "11:00", "14:00")] == [
        (None, shared),
        (shared, shared),
        (own, shared),
    ]


def test_a_notice_that_one_fund_cannot_take_starts_for_none(world):
    funds = [world.add_fund(preset, notice=False, cash="0") for preset in ("standard", "minsheng")]
    notice = called_back(world, *funds, stated_at=at("11:00"))
    world.move_to("11:30")

    with refused("stated_time_passed"):
        confirm(world, notice)
    assert [in_force(fund) for fund in funds] == [None, None]
