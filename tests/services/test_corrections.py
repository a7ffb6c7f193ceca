from datetime import date

from common import clock
from instructions.services.correcting import raise_correction
from notifications.models import Notification
from portal.alerts import reminders
from supervision.models import Correction
from supervision.queries import corrections as queries
from supervision.rules.corrections import Move
from supervision.services.corrections import make_move
from tests.support.refusals import refused
from tests.support.world import STRANGER


def raised(world, actor=None, **changes):
    usual = {"fund_code": world.fund.code, "title": "名单外付款", "text": "请说明原因。"}
    return raise_correction(actor=actor or world.operator, **usual | changes)


def move(actor, notice, name, **more):
    return make_move(actor=actor, correction_id=notice.pk, move=Move(name), text="说明", **more)


def to_report():
    return list(Correction.objects.filter(queries.report_due(clock.today())))


def told(person):
    messages = Notification.objects.filter(recipient=person, key__startswith="correction.")
    return [each.key.removeprefix("correction.") for each in messages.order_by("id")]


def test_a_finding_is_answered_corrected_and_rechecked_each_by_its_own_side(world):
    held = world.judged(payee=STRANGER)
    notice = raised(world, instruction_id=held.pk, request_key="k")
    assert raised(world, instruction_id=held.pk, request_key="k") == notice
    with refused("idempotency_conflict"):
        raised(world, request_key="k")
    assert [each["key"] for each in notice.findings] == ["unregistered_payee"]
    assert (notice.reply_date, notice.correction_date) == (date(2026, 11, 17), date(2026, 11, 30))

    for actor, name, code in [
        (world.operator, "reply", "wrong_side"),
        (world.maker, "withdraw", "wrong_side"),
        (world.auditor, "withdraw", "wrong_role"),
        (world.other_maker, "reply", "not_found"),
        (world.operator, "close", "wrong_state"),
        (world.operator, "record_report", "nothing_to_report"),
    ]:
        with refused(code):
            move(actor, notice, name)
    assert move(world.maker, notice, "reply").state == "correcting"
    first_try = move(world.maker, notice, "correct")
    assert list(queries.awaiting(world.operator, clock.today())) == [notice]
    assert move(world.reviewer, notice, "send_back").correction_date == notice.correction_date
    move(world.maker, notice, "correct")
    with refused("stale_revision"):
        move(world.operator, notice, "close", revision=first_try.revision)

    closed = move(world.operator, notice, "close")
    assert (closed.state, closed.has_report, closed.turns.count()) == ("closed", False, 5)
    assert told(world.maker) == ["raised", "sent_back", "closed"]


def test_each_deadline_is_reminded_once_and_a_late_correction_is_still_reported(world):
    notice = raised(world, world.maker, title="无故延迟执行")
    for day in ("11-17", "11-17", "11-18", "11-19", "11-27", "11-30"):
        world.move_to(f"2026-{day} 23:59")
        reminders.sweep()
    assert (notice.overdue, to_report()) == (False, [])

    for day in ("12-01", "12-02"):
        world.move_to(f"2026-{day} 09:00")
        reminders.sweep()
    assert told(world.operator) == ["raised", "reply_due", "reply_overdue", "due", "overdue"]
    assert told(world.checker) == ["reply_overdue", "overdue"]

    assert move(world.operator, notice, "correct").report_due
    assert move(world.maker, notice, "close").report_due
    assert to_report() == list(queries.awaiting(world.maker, clock.today())) == [notice]
    assert move(world.maker, notice, "record_report").reported_at == clock.now()
    assert to_report() == []


def test_a_serious_notice_is_to_be_reported_at_once_unless_it_is_withdrawn(world):
    world.move_to("2026-11-20 16:00")
    notice = raised(world)
    assert notice.reply_date == date(2026, 11, 23)  # the Monday
    assert move(world.operator, notice, "escalate").report_due
    assert to_report() == [notice]
    assert not move(world.operator, notice, "withdraw").has_report
    assert to_report() == []
