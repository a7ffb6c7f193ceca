"""Tells the stories side by side in the order of time, so that every trail runs forward."""

import heapq
from collections.abc import Iterable
from datetime import UTC, datetime

from django.db import connection, transaction

from common import clock
from common.business_time import business_date
from funds import queries
from portal.alerts.events import quiet_before
from portal.demo import logins, stories
from portal.demo.seeding import cast
from portal.demo.seeding.days import default_start, plan
from portal.demo.seeding.stage import Stage, Story, minutes


@transaction.atomic
def seed(start: datetime | None) -> None:
    calendar = queries.calendar()
    stage = Stage(
        plan(calendar, start or default_start(calendar, business_date(datetime.now(UTC))))
    )
    told = [*stories.FOUNDING, *(stories.BUSINESS if stage.days.week else ())]
    with quiet_before(stage.days.queue_at):
        _tell([story(stage) for story in told], stage.days.founded_at, stage.days.start)
    clock.set_demo_clock(max(clock.now(), stage.days.start - minutes(1)))
    stage.sweep()
    # Each step's call for a worker has been answered here, and the sweep finds anything else.
    connection.run_on_commit.clear()
    # The files come before the commit. After a crash between the two, seeding simply runs again.
    funds = {fund.preset.value: _entry(fund) for fund in cast.LISTED}
    logins.publish(users=stage.logins, funds=funds, simulated_bank=_entry(cast.BY_FILE))
    clock.set_demo_clock(stage.days.start)


def _entry(fund: cast.SampleFund) -> dict[str, object]:
    return {"code": fund.code, "payee": vars(cast.BROKER)}


def _tell(told: Iterable[Story], since: datetime, until: datetime) -> None:
    waiting = [(since, n, story) for n, story in enumerate(told)]
    clock.set_demo_clock(since)
    while waiting:
        moment, n, story = heapq.heappop(waiting)
        if moment >= until:
            raise ValueError(f"{story} goes on at {moment}, after the demo's start.")
        if moment > clock.now():
            clock.set_demo_clock(moment)
        step = next(story, None)
        if step is not None:
            next_at = step if isinstance(step, datetime) else moment + step
            heapq.heappush(waiting, (next_at, n, story))
