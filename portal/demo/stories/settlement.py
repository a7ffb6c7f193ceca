"""One fund settles with its registrar through the portal, and proposes a dividend."""

from decimal import Decimal
from itertools import islice

from accounting.rules.dividends import Plan
from accounting.rules.settlement import DayTotals, Stream
from accounting.services import clearing_accounts, dividends, registrar
from funds.queries import calendar
from portal.demo.seeding.cast import CLEARING, GROWTH
from portal.demo.seeding.stage import Stage, Story, minutes
from supervision import services as register

# For the three working days before the live queue's, in the order of `Stream`.
TOTALS = [
    ("1284500.00", "3906218.40", "215000.00", "8472913.56", "31773.43", "406200.00", "1523.25"),
    ("2650000.00", "2418730.15", "0.00", "1937405.82", "7265.27", "88000.00", "330.00"),
    ("1860000.00", "5127604.90", "342800.00", "2204518.37", "8266.94", "0.00", "0.00"),
]


def net_settlement(stage: Stage) -> Story:
    """Leaves a net redemption as a prepared draft, and a dividend with the custodian."""
    days, maker, code = stage.days, stage["maker"], GROWTH.code
    ahead = list(islice(calendar().working_days_from(days.due), 6))
    if len(days.week) < len(TOTALS) or len(ahead) < 6:
        return  # the loaded calendar has no room for T+3
    yield days.queue_at + minutes(2)
    payee = register.propose_payee(actor=maker, fund_code=code, details=CLEARING)
    register.confirm_payee(actor=stage["operator"], payee_id=payee.pk)
    account = clearing_accounts.propose(
        actor=maker, fund_code=code, payee_id=payee.pk, first_date=days.due
    )
    clearing_accounts.confirm(actor=stage["operator"], account_id=account.pk)
    yield minutes(5)
    traded = [day for day in (*days.week, days.queue_at.date()) if day < days.due][-len(TOTALS) :]
    totals = [
        DayTotals(day, dict(zip(Stream, map(Decimal, amounts), strict=True)))
        for day, amounts in zip(traded, TOTALS, strict=True)
    ]
    registrar.send_figures(actor=maker, fund_code=code, days=totals)
    plan = Plan(
        share_class="A",
        per_ten_units=Decimal("0.1200"),
        record_date=ahead[3],
        payment_date=ahead[5],
        cash_amount=Decimal("4776720.00"),
        reinvested_amount=Decimal("2572080.00"),
    )
    dividend = dividends.propose(actor=maker, fund_code=code, plan=plan, payee_id=payee.pk)
    yield minutes(4)
    dividends.send(actor=stage["checker"], dividend_id=dividend.pk)
