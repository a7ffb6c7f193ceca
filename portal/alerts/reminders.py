"""What falls due with time, by the business clock. A new feature adds its lines here."""

import operator
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import reduce
from typing import Any

from django.db import transaction
from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.expressions import Combinable
from django.db.models.functions import Cast, Concat

from audit.models import Event
from authorizations.models import Notice
from common import clock
from common.business_time import ONE_DAY, instant
from common.phrases import Figures
from funds import queries as funds
from funds.models import CalendarYear, Fund
from instructions import actions
from instructions.models import Instruction, Query
from instructions.rules import findings
from instructions.rules.findings import Finding
from instructions.rules.states import UNPAID, UNSENT, Channel, State
from instructions.services.progress import reasons_of
from notifications.models import DeliveryState, Reminded, Webhook
from notifications.queries import active_webhooks, troubled_deliveries
from notifications.services.posting import claim_reminders
from notifications.topics import Topic
from portal.alerts import payment_files, supervising, topics
from portal.alerts import valuations_and_fees as books
from portal.alerts.announcing import Alert, announce
from portal.alerts.audiences import (
    AUTHOR,
    BOTH_SIDES,
    CUSTODIAN_ADMINS,
    MANAGER,
    NOTICE_READERS,
    OPERATORS,
    SIGNERS,
    WEBHOOK_KEEPERS,
    Audience,
)

BEFORE_CUTOFF = timedelta(minutes=30)
BEFORE_FUNDING_TARGET = timedelta(hours=1)
LONGEST_WAIT = timedelta(minutes=30)
# Nobody is chased before the desks open, and the last call goes out before they close.
OPENING, LAST_CALL = time(9), time(16, 30)
LARGEST_SWEEP = 10_000


def _daily(now: datetime) -> Combinable:
    return Value(now.date().isoformat())


def _weekly(now: datetime) -> Combinable:
    return Value(now.strftime("%G-W%V"))


def _per_cutoff(now: datetime) -> Combinable:
    """An instruction that is sent back and given another date is reminded of again."""
    return F("cutoff_at")


@dataclass(frozen=True)
class Reminder:
    """Sent once for each row that `find` gives and each `occasion`.

    A row's `fund_id` says whose it is. Without one it is the installation's.
    """

    topic: Topic
    audiences: Sequence[Audience]
    find: Callable[[datetime], QuerySet[Any]]
    occasion: Callable[[datetime], Combinable] = lambda _now: Value("")
    subject: Callable[[Any], object] = lambda row: row
    data: Callable[[Any], Figures] = lambda _row: {}


def _held_for(*found: Finding) -> Q:
    any_of = reduce(operator.or_, (Q(checks__contains=[{"key": each.key}]) for each in found))
    return Q(state=State.HELD) & any_of


_TO_SIGN_AGAIN = _held_for(findings.AUTHORITY_CHANGED, findings.NO_LONGER_COVERED)
_SHORT = _held_for(findings.SHORT, findings.SHORT_AND_UNKEPT, findings.UNKEPT, findings.BEHIND)


def _with_reasons(instruction: Instruction) -> Figures:
    return {"reasons": reasons_of(instruction)}


def _near_cutoff(now: datetime) -> QuerySet[Instruction]:
    near = Instruction.objects.filter(cutoff_at__range=(now, now + BEFORE_CUTOFF))
    return near.exclude(channel=Channel.CLEARING)


def _unsigned(now: datetime) -> QuerySet[Instruction]:
    return _near_cutoff(now).filter(Q(state__in=UNSENT) | _TO_SIGN_AGAIN)


def _short(now: datetime) -> QuerySet[Instruction]:
    return _near_cutoff(now).filter(_SHORT)


def _clearing_unfunded(now: datetime) -> QuerySet[Instruction]:
    short = Instruction.objects.filter(_SHORT, channel=Channel.CLEARING)
    return short.filter(target_at__lte=now + BEFORE_FUNDING_TARGET, cutoff_at__gte=now)


def _clearing_overdue(now: datetime) -> QuerySet[Instruction]:
    short = Instruction.objects.filter(_SHORT, channel=Channel.CLEARING, cutoff_at__lt=now)
    return _from(OPENING, now, short)


def _from(start: time, now: datetime, rows: QuerySet[Any]) -> QuerySet[Any]:
    return rows if now >= instant(now.date(), start) else rows.none()


def _once_open(find: Callable[[datetime], QuerySet[Any]]) -> Callable[[datetime], QuerySet[Any]]:
    return lambda now: _from(OPENING, now, find(now))


def _payable(now: datetime) -> QuerySet[Instruction]:
    return Instruction.objects.filter(state=State.VERIFIED, payment_date__lte=now.date())


def _waiting(now: datetime) -> QuerySet[Instruction]:
    """The wait runs from the opening, or from passing the checks if that was later."""
    since = now - LONGEST_WAIT
    verifications = Event.objects.filter(
        subject=Concat(Value("instruction:"), OuterRef("pk"), output_field=TextField()),
        action=actions.VERIFIED.code,
    )
    # Asked of each apart, since a join may compare every instruction with every recent event.
    verified_at = Subquery(verifications.order_by("-id").values("at")[:1])
    waiting = _payable(now).alias(verified_at=verified_at).filter(verified_at__lte=since)
    return waiting if since >= instant(now.date(), OPENING) else waiting.none()


def _unpaid_near_close(now: datetime) -> QuerySet[Instruction]:
    return _from(LAST_CALL, now, _payable(now))


def _unanswered(now: datetime) -> QuerySet[Query]:
    late = Query.objects.filter(closed_at=None, answered_at=None, reply_by__lt=now)
    # A query does not stop a payment, so its answer is still owed after one.
    late = late.filter(instruction__state__in=(*UNPAID, State.PAYING, State.EXECUTED))
    return late.annotate(fund_id=F("instruction__fund")).select_related("instruction")


def _originals(now: datetime, **due: date) -> QuerySet[Notice]:
    missing = Notice.objects.filter(original_received_at=None, **due)
    return _from(OPENING, now, missing.annotate(fund_id=Min("coverage__fund")))


def _originals_due(now: datetime) -> QuerySet[Notice]:
    today = now.date()
    return _originals(now, original_due_date__gte=today, original_due_date__lte=today + ONE_DAY)


def _originals_overdue(now: datetime) -> QuerySet[Notice]:
    return _originals(now, original_due_date__lt=now.date())


def _last_year(now: datetime) -> QuerySet[CalendarYear]:
    if last_day := funds.calendar().runs_out_on(now.date()):
        years = CalendarYear.objects.filter(year=last_day.year).annotate(date=Value(last_day))
        return _from(OPENING, now, years)
    return CalendarYear.objects.none()


def _failing_webhooks(now: datetime) -> QuerySet[Webhook]:
    given_up = troubled_deliveries().filter(state=DeliveryState.FAILED)
    return active_webhooks().filter(pk__in=given_up.values("webhook"))


REMINDERS = [
    Reminder(topics.UNSIGNED_NEAR_CUTOFF, [SIGNERS, AUTHOR], _unsigned, _per_cutoff),
    Reminder(topics.SHORT_NEAR_CUTOFF, [MANAGER], _short, data=_with_reasons),
    Reminder(topics.CLEARING_UNFUNDED, BOTH_SIDES, _clearing_unfunded, data=_with_reasons),
    Reminder(topics.CLEARING_OVERDUE, BOTH_SIDES, _clearing_overdue, _daily, data=_with_reasons),
    Reminder(topics.WAITING, BOTH_SIDES, _waiting, _daily),
    Reminder(topics.UNPAID_NEAR_CLOSE, [OPERATORS], _unpaid_near_close, _daily),
    Reminder(
        topics.REPLY_OVERDUE,
        BOTH_SIDES,
        _unanswered,
        subject=lambda query: query.instruction,
        data=lambda query: {"due_at": query.reply_by},
    ),
    Reminder(payment_files.EXCEPTION_RAISED, [OPERATORS], payment_files.open_exceptions, _daily),
    *(Reminder(*each) for each in supervising.REMINDERS),
    Reminder(topics.ORIGINAL_DUE, [NOTICE_READERS], _originals_due, _daily),
    Reminder(topics.ORIGINAL_OVERDUE, [NOTICE_READERS, OPERATORS], _originals_overdue, _daily),
    Reminder(books.VALUE_OVERDUE, [MANAGER], _once_open(books.values_overdue), _daily),
    Reminder(books.FEE_BLOCKED, BOTH_SIDES, _once_open(books.fees_blocked), _weekly),
    Reminder(books.FEE_DUE, BOTH_SIDES, _once_open(books.fees_due), _weekly),
    Reminder(topics.CALENDAR_ENDING, [CUSTODIAN_ADMINS, OPERATORS], _last_year, _weekly),
    Reminder(topics.WEBHOOK_FAILED, [WEBHOOK_KEEPERS], _failing_webhooks, _daily),
]


def sweep() -> None:
    """It changes no fund, so it takes no fund's lock."""
    now = clock.now()
    for reminder in REMINDERS:
        _send(reminder, now)


def _send(reminder: Reminder, now: datetime) -> None:
    parts = (Value(f"{reminder.topic.key} "), F("pk"), Value(" "), reminder.occasion(now))
    key = Concat(*(Cast(part, TextField()) for part in parts), output_field=TextField())
    rows = reminder.find(now).annotate(reminder_key=key)
    unsent = rows.exclude(Exists(Reminded.objects.filter(key=OuterRef("reminder_key"))))
    by_fund: dict[int | None, list[Any]] = defaultdict(list)
    for row in unsent[:LARGEST_SWEEP]:
        by_fund[getattr(row, "fund_id", None)].append(row)
    owners = Fund.objects.in_bulk(list(filter(None, by_fund)))
    for fund_id, due in by_fund.items():
        with transaction.atomic():
            claimed = claim_reminders([row.reminder_key for row in due])
            alerts = [
                Alert(reminder.topic, reminder.audiences, reminder.subject(row), reminder.data(row))
                for row in due
                if row.reminder_key in claimed
            ]
            announce(owners.get(fund_id), now, alerts)
