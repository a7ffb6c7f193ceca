"""By when an instruction must be received. Pages, the API and workers all ask here."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from common.business_time import instant
from common.phrases import Labelled, shown_for
from common.phrases import translatable as _
from common.refusals import bad_input
from funds.rules.calendar import Calendar
from funds.rules.terms import Cutoff, Hours, Terms
from funds.rules.vocabulary import Kind

ARRIVAL_OUT_OF_HOURS = bad_input(
    "invalid_arrival_time",
    _("An arrival time is a whole minute between %(opening)s and %(close)s."),
)


@shown_for("verdict")
class Verdict(Labelled):
    ON_TIME = "on_time", _("On time")
    PAST_TARGET = "past_target", _("Past its target")
    PAST_CUTOFF = "past_cutoff", _("Past its cut-off")


@dataclass(frozen=True)
class Deadlines:
    target: datetime
    cutoff: datetime
    binding: bool = True  # a clearing house's settlement has a funding deadline and no cut-off

    def verdict(self, received_at: datetime) -> Verdict:
        if not self.binding:
            return Verdict.ON_TIME
        # Agreements count in seconds: all of 15:00:00 is still 15:00:00.
        second = received_at.replace(microsecond=0)
        if second > self.cutoff:
            return Verdict.PAST_CUTOFF
        return Verdict.PAST_TARGET if second > self.target else Verdict.ON_TIME


def deadlines(
    terms: Terms, calendar: Calendar, kind: Kind, payment_date: date, arrive_by: time | None
) -> Deadlines:
    calendar.check_working_day(payment_date)
    if kind is Kind.CLEARING:
        funded_by = instant(payment_date, terms.exchange_funded_by)
        aim = instant(payment_date, terms.exchange_funding_target or terms.exchange_funded_by)
        return Deadlines(aim, funded_by, binding=False)
    cutoffs = [cutoff_on(payment_date, terms.same_day_cutoff)]
    if kind in terms.kind_cutoffs:
        cutoffs.append(cutoff_on(payment_date, terms.kind_cutoffs[kind]))
    if arrive_by is not None:
        cutoffs.append(_last_instant_with_lead(terms, calendar, payment_date, arrive_by))
    target = cutoff = min(cutoffs)
    if kind in terms.due_the_day_before:
        target = min(cutoff, instant(calendar.shift(payment_date, -1), terms.close))
    return Deadlines(target, cutoff)


def cutoff_on(day: date, cutoff: Cutoff) -> datetime:
    return instant(day, cutoff.at) - timedelta(hours=cutoff.hours_before)


def _last_instant_with_lead(terms: Terms, calendar: Calendar, day: date, at: time) -> datetime:
    if at.tzinfo or at.second or at.microsecond or not terms.opening <= at <= terms.close:
        raise ARRIVAL_OUT_OF_HOURS(field="arrive_by", opening=terms.opening, close=terms.close)
    arrival = instant(day, at)
    lead = timedelta(hours=terms.lead_hours)
    if terms.lead_counted_in is Hours.CLOCK or not lead:
        return arrival - lead
    while True:
        for opens, closes in reversed(terms.working_hours):
            end = min(instant(day, closes), arrival)
            worked = max(end - instant(day, opens), timedelta())
            if worked >= lead:
                return end - lead
            lead -= worked
        day = calendar.shift(day, -1)
