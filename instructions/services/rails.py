"""Choosing how a fund's payments reach the bank."""

from common.text import check_reason
from funds.models import User
from funds.queries import get_fund
from funds.refusals import NOTHING_TO_CHANGE
from funds.rules.vocabulary import Rail
from funds.services.work import Attempt, require_custodian_admin
from instructions import actions, refusals
from instructions.rules.states import State


def set_rail(*, actor: User, fund_code: str, rail: Rail, reason: str) -> None:
    """A payment that began on one rail and ended on the other could be made on both."""
    with Attempt(actor, actions.RAIL_SET) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_custodian_admin(actor)
        check_reason(reason)
        if rail == work.fund.rail:
            raise NOTHING_TO_CHANGE(field="rail")
        under_way = work.fund.instructions.filter(
            state__in=(State.VERIFIED, State.PAYING), released_at__isnull=False
        )
        if first := under_way.order_by("sequence").first():
            raise refusals.RAIL_IN_USE(count=under_way.count(), number=first.number)
        work.fund.rail = rail
        work.fund.save(update_fields=["rail"])
        work.log(actions.RAIL_SET, work.fund, rail=rail, reason=reason)
