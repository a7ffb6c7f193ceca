"""Net asset values, given by both sides through the real services."""

from datetime import date, timedelta
from decimal import Decimal

from accounting.rules.fees import Fee, Month
from accounting.rules.valuations import ClassFigures, DayFigures
from accounting.services import fee_payees, valuations
from funds.queries import calendar
from tests.support.world import PAYEE


def figures(day, net_assets, *, total_assets=None, unit_value="1", income=None):
    """`net_assets` is an amount, or amounts by share class. Units follow from `unit_value`."""
    by_class = net_assets if isinstance(net_assets, dict) else {"A": net_assets}
    classes = {
        name: ClassFigures(
            Decimal(amount),
            round(Decimal(amount) / Decimal(unit_value), 2),
            income=None if income is None else Decimal(income),
        )
        for name, amount in by_class.items()
    }
    total = total_assets or sum(each.net_assets for each in classes.values())
    return DayFigures(_date(day), Decimal(total), classes)


def agree_values(world, net_assets_by_day, *, fund=None, reason="", **details):
    """agree_values(world, {"2026-11-13": "1000000000.00"}, total_assets="1200000000.00")

    A day's value may also be a dict by share class. `details` are those of `figures`.
    """
    fund = fund or world.fund
    if fund.terms.money_style:
        details.setdefault("income", "0.5000")
    days = [figures(day, value, **details) for day, value in net_assets_by_day.items()]
    valuations.enter(actor=world.maker, figures={fund.code: days}, reason=reason)
    return valuations.enter(actor=world.operator, figures={fund.code: days}, reason=reason)


def name_fee_payee(world, fee_type, first_month, *, share_class="", fund=None):
    """PAYEE, proposed and confirmed. `accounting.services.fees.raise_due()` then raises the fee."""
    fund = fund or world.fund
    proposal = fee_payees.propose(
        actor=world.maker,
        fund_code=fund.code,
        fee=Fee.named(fee_type, share_class),
        payee_id=fund.payees.get(payee_account=PAYEE.payee_account, removed_at=None).pk,
        first_month=Month.parse(first_month),
    )
    return fee_payees.confirm(actor=world.operator, fee_payee_id=proposal.pk)


def working_days(first, last):
    """The exchange's, both ends included."""
    first, last, exchange = _date(first), _date(last), calendar()
    days = (first + timedelta(days=n) for n in range((last - first).days + 1))
    return [day for day in days if exchange.is_working_day(day)]


def _date(day):
    return date.fromisoformat(day) if isinstance(day, str) else day
