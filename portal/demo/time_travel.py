"""Moving the demo's business clock, which only ever goes forward."""

import threading
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from django.utils.translation import gettext

from common import clock
from common.business_time import instant
from common.phrases import translatable as _
from common.refusals import conflict
from funds import queries
from funds.rules.calendar import CALENDAR_UNKNOWN
from instructions.tasks import sweep

MORNING = time(9)
AROUND_THE_CUTOFF = (time(14, 55), time(15, 1))

BACKWARDS = conflict(
    "clock_backwards", _("The clock only moves forward, and it already reads %(clock_at)s.")
)

_moving = threading.Lock()  # a demo has one web process


@dataclass(frozen=True)
class Jump:
    name: str
    text: str
    to: datetime


def jumps() -> list[Jump]:
    """What the banner offers now."""
    now, calendar = clock.now(), queries.calendar()
    offered = [Jump("half-hour", gettext("+30 min"), now + timedelta(minutes=30))]
    if next(calendar.working_days_from(now.date()), None) == now.date():
        for at in AROUND_THE_CUTOFF:
            text = gettext("To %(time)s") % {"time": f"{at:%H:%M}"}
            offered.append(Jump(f"{at:%H:%M}", text, instant(now.date(), at)))
    mornings = (instant(day, MORNING) for day in calendar.working_days_from(now.date()))
    if morning := next((each for each in mornings if each > now), None):
        offered.append(Jump("morning", gettext("Next working morning"), morning))
    return [jump for jump in offered if jump.to > now and jump.to.year in calendar.years]


def move_to(moment: datetime) -> None:
    # There is no way back from a year in which nothing can be paid.
    if moment.year not in queries.calendar_years():
        raise CALENDAR_UNKNOWN(field="now", year=moment.year)
    with _moving:
        if moment < (now := clock.now()):
            raise BACKWARDS(field="now", clock_at=now)
        clock.set_demo_clock(moment)
    sweep()
