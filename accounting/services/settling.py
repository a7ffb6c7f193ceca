"""Turns complete days and approved dividends into instructions and expected receipts.

It finds its work in the database, so running it twice changes nothing.
"""

import logging
from contextlib import suppress
from datetime import date
from decimal import Decimal

from accounting import actions
from accounting.models import ClearingAccount, Settlement
from accounting.queries import payouts as owing
from accounting.queries import settlement as queries
from accounting.rules.settlement import settles_by
from accounting.services import payouts
from common import clock
from common.refusals import Refusal
from funds.services.work import FundWork, lock_fund
from ledger.services import expected

logger = logging.getLogger(__name__)


def sweep() -> None:
    for fund_id in sorted(_funds_with_work(clock.today())):
        try:
            with lock_fund(fund_id) as work:
                settle(work)
        except Refusal as refusal:
            logger.warning("Fund %s is left to the next sweep: %s", fund_id, refusal.code)


def _funds_with_work(today: date) -> set[int]:
    rows = (owing.lapsed(today), owing.unattended_settlements(), owing.unattended_dividends())
    funds = {fund_id for each in rows for fund_id in each.values_list("fund", flat=True)}
    for feed in queries.feeds(queries.accounts_in_force(), today):
        with suppress(Refusal):  # at the edge of the loaded calendar
            if feed.ready:
                funds.add(feed.account.fund_id)
    return funds


def settle(work: FundWork) -> None:
    payouts.end_lapsed(work)
    if feed := queries.feed_of(work.fund, work.today):
        for day, net in feed.ready.items():
            fix(work, Settlement(fund=work.fund, date=day), net)
        for settlement in owing.unattended_settlements().filter(fund=work.fund).order_by("date"):
            _attend(work, settlement, feed.account)
    for dividend in owing.unattended_dividends().filter(fund=work.fund).select_related("payee"):
        payouts.pay(work, dividend, owing.dividend_debt(dividend))


def fix(work: FundWork, settlement: Settlement, net: Decimal) -> None:
    settlement.net = net
    settlement.due_at = settles_by(work.fund.terms, work.calendar, settlement.date, net)
    settlement.save()
    work.log_automatic(actions.NET_FIXED, settlement, date=settlement.date, net_amount=net)


def reopen(work: FundWork, settlement: Settlement) -> None:
    """Undo what was raised on the old net. What the custodian has is held by its check."""
    if settlement.expected_id:
        expected.cancel(work, source=settlement.audit_key)
        settlement.expected = None
    if payouts.recall(work, settlement):
        work.request_review()


def _attend(work: FundWork, settlement: Settlement, account: ClearingAccount) -> None:
    if settlement.net > 0:
        settlement.expected = expected.expect_receipt(
            work,
            source=settlement.audit_key,
            amount=settlement.net,
            due_at=settlement.due_at,
            reference=settlement.reference,
            description=f"{settlement.date} 申购赎回轧差净应收款",
        )
        settlement.save(update_fields=["expected"])
    elif account.payee.removed_at is None:
        payouts.pay(work, settlement, owing.settlement_debt(settlement, account, work.fund.terms))
