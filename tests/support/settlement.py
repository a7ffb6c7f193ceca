"""Net settlement and dividends, through the real services."""

from datetime import date
from decimal import Decimal

from accounting.queries import settlement as queries
from accounting.rules.dividends import Plan
from accounting.rules.settlement import DayTotals, Stream
from accounting.services import clearing_accounts, dividends, registrar
from common import clock
from instructions.services import paying, signing
from instructions.services.steps import only
from tests.support.world import PAYEE, seen


def november(day):
    return date(2026, 11, day)


def payee_of(fund, details=PAYEE):
    return fund.payees.get(payee_account=details.payee_account)


def propose_account(world, fund=None, *, details=PAYEE, first_date=None):
    fund = fund or world.fund
    return clearing_accounts.propose(
        actor=world.maker,
        fund_code=fund.code,
        payee_id=payee_of(fund, details).pk,
        first_date=first_date or clock.today(),
    )


def start_settling(world, fund=None, **choices):
    """From today, with PAYEE as the registrar's clearing account."""
    account = propose_account(world, fund, **choices)
    return clearing_accounts.confirm(actor=world.operator, account_id=account.pk)


def totals(day, **amounts):
    """A whole number is that day of November 2026."""
    day = november(day) if isinstance(day, int) else day
    return DayTotals(day, {Stream(name): Decimal(each) for name, each in amounts.items()})


def send_figures(world, *days, fund=None, reason=""):
    code = (fund or world.fund).code
    return registrar.send_figures(actor=world.maker, fund_code=code, days=days, reason=reason)


def owe_today(world, amount="1000.00", *, fund=None, stream="redemptions"):
    """Start settling, with complete figures for Monday 16 November."""
    start_settling(world, fund)
    trade_day = 13 if stream == "direct_subscriptions" else 11
    days = [totals(n, **{stream: amount if n == trade_day else 0}) for n in (11, 12, 13)]
    send_figures(world, *days, fund=fund)
    return day_of(fund or world.fund, 16)


def day_of(fund, day):
    (found,) = queries.days_of(fund, november(day), november(day), november(day))
    return found


def plan(**changes):
    usual = {
        "share_class": "A",
        "per_ten_units": Decimal("0.5000"),
        "record_date": november(17),
        "payment_date": november(19),
        "cash_amount": Decimal("3000000.00"),
        "reinvested_amount": Decimal("2000000.00"),
    }
    return Plan(**usual | changes)


def proposed_dividend(world, fund=None, **changes):
    fund = fund or world.fund
    return dividends.propose(
        actor=world.maker, fund_code=fund.code, plan=plan(**changes), payee_id=payee_of(fund).pk
    )


def sent_dividend(world, fund=None, **changes):
    pk = proposed_dividend(world, fund, **changes).pk
    return dividends.send(actor=world.checker, dividend_id=pk)


def take(service, actor, instructions, **arguments):
    """One step on a batch, raising the first refusal."""
    outcomes = service(actor=actor, seen=[seen(each) for each in instructions], **arguments)
    return [only([outcome]) for outcome in outcomes]


def sign_fully(world, *drafts):
    take(signing.sign, world.checker, take(signing.submit, world.maker, drafts))
    return world.after_work(drafts[0])


def pay(world, *verified):
    take(paying.execute, world.reviewer, take(paying.confirm, world.operator, verified))
    references = {each.pk: f"HVPS{each.sequence}" for each in verified}
    take(paying.record_payment, world.reviewer, verified, bank_references=references)
    world.work()
