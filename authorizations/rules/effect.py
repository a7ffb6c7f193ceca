"""When a notice takes effect, and what its timing asks of the two sides."""

from dataclasses import dataclass
from datetime import date, datetime

from common.business_time import business_date, start_of
from common.phrases import translatable as _
from common.refusals import bad_input, conflict
from funds.rules.calendar import Calendar
from funds.rules.terms import NoticeEffect, PaperOriginal, Terms

STATED_TIME_REQUIRED = bad_input(
    "stated_time_required", _("This fund's terms require a notice to state its effective time.")
)
STATED_TIME_PASSED = conflict(
    "stated_time_passed",
    _("The stated time, %(stated_at)s, has passed. The manager must issue the notice again."),
)


@dataclass(frozen=True)
class Span:
    """When something is in force. `until` is not included."""

    since: datetime
    until: datetime | None

    @property
    def is_empty(self) -> bool:
        """It was overtaken before it could start."""
        return self.until is not None and self.until <= self.since

    def covers(self, moment: datetime) -> bool:
        return self.since <= moment and (self.until is None or moment < self.until)

    def lies_ahead_of(self, moment: datetime) -> bool:
        """Some of it is still to come."""
        return self.covers(max(moment, self.since))

    def is_over(self, moment: datetime) -> bool:
        return self.until is not None and self.until <= moment


def effective_time(
    rule: NoticeEffect, *, confirmed_at: datetime, stated_at: datetime | None, notice_date: date
) -> datetime:
    match rule:
        case NoticeEffect.ON_CONFIRMATION:
            return confirmed_at
        case NoticeEffect.LATER_OF:
            return max(stated_at or start_of(notice_date), confirmed_at)
        case NoticeEffect.STATED:
            if stated_at is None:
                raise STATED_TIME_REQUIRED(field="stated_at")
            if stated_at < confirmed_at.replace(microsecond=0):
                raise STATED_TIME_PASSED(field="stated_at", stated_at=stated_at)
            return max(stated_at, confirmed_at)


def is_short_notice(
    terms: Terms, calendar: Calendar, *, sent_at: datetime, effective_at: datetime
) -> bool:
    """For a change of notice: whether it was sent later than the advance period allows."""
    if not terms.notice_advance_days:
        return False
    last_day = calendar.shift(business_date(effective_at), -terms.notice_advance_days)
    return business_date(sent_at) > last_day


def original_due_date(
    terms: Terms, calendar: Calendar, *, sent_at: datetime, is_change: bool
) -> date | None:
    follows = terms.paper_original is PaperOriginal.ALWAYS or (
        terms.paper_original is PaperOriginal.CHANGES and is_change
    )
    return calendar.shift(business_date(sent_at), terms.paper_original_days) if follows else None
