"""The sample data, as stories told through the real services.

A story is a generator. It takes a step, then yields the time of its next one or the pause before
it. A feature that wants sample data adds a module here, and its stories to one of these lists.

Seeding is most of the time that a new demo takes to start. A step costs about the same for one
instruction as for ten, so stories take theirs in batches.
"""

from collections.abc import Callable

from portal.demo.seeding.stage import Stage, Story
from portal.demo.stories import (
    founding,
    holds,
    mishaps,
    notices,
    paper,
    payment_files,
    queue,
    reconciliation,
    settlement,
    standing,
    supervising,
    valuations,
    week,
)

Stories = list[Callable[[Stage], Story]]

FOUNDING: Stories = [
    founding.firms_and_funds,
    notices.first_notices,
    standing.fee_authorities,
    payment_files.connect_the_bank,
    supervising.lists,
]
# These need working days, and may count on `Days.week` having at least one.
BUSINESS: Stories = [
    *week.STORIES,
    valuations.daily_values,
    *mishaps.STORIES,
    *queue.STORIES,
    *holds.STORIES,
    *paper.STORIES,
    reconciliation.statements_arrive,
    notices.pending_change,
    settlement.net_settlement,
    supervising.unreported_deposit,
]
