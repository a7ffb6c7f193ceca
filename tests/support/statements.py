"""What a bank would say about a fund's account, in each of the formats."""

from decimal import Decimal

from banking.models import Day, Item
from banking.queries import reconciliation as queries
from banking.rules.simulated import write_camt053
from banking.rules.statements import Entry, Statement
from banking.services import statements
from common import clock

OPENING = "50000000.00"  # what `world.fund` starts with


def line(amount, date=None, **details):
    return Entry(date=date or clock.today(), amount=Decimal(amount), **details)


def debit_for(instruction, **changes):
    usual = {"amount": -instruction.amount, "end_to_end_id": instruction.number}
    return line(**usual | changes)


def statement_of(fund, *lines, opening=OPENING, **changes):
    dates = [each.date for each in lines] or [clock.today()]
    usual = {
        "account": fund.accounts.first().number,
        "currency": "CNY",
        "opening": Decimal(opening),
        "closing": Decimal(opening) + sum(each.amount for each in lines),
        "opening_date": min(dates),
        "closing_date": max(dates),
        "reference": "S1",
        "entries": lines,
    }
    return Statement(**usual | changes)


def camt053(fund, *lines, **changes):
    return write_camt053(statement_of(fund, *lines, **changes), created_at=clock.now())


def mt940(fund, *lines, **changes):
    def figure(amount):
        return "DC"[amount >= 0], f"{abs(amount):.2f}".replace(".", ",")

    def balance(amount, day):
        return f"{day:%y%m%d}CNY".join(figure(amount))

    told = statement_of(fund, *lines, **changes)
    fields = [
        ":20:S1",
        f":25:SLYHCNBJ/{told.account}",
        ":28C:1",
        f":60F:{balance(told.opening, told.opening_date)}",
        *(f":61:{each.date:%y%m%d}{''.join(figure(each.amount))}NTRFNONREF" for each in lines),
        f":62F:{balance(told.closing, told.closing_date)}",
    ]
    return "\r\n".join(fields).encode()


def table(fund, *lines, **changes):
    """It names no account."""
    told = statement_of(fund, *lines, **changes).with_running_balances()
    rows = [
        f"{e.date},{max(-e.amount, 0) or ''},{max(e.amount, 0) or ''},{e.balance}"
        for e in told.entries
    ]
    return "\n".join(["交易日期,借方发生额,贷方发生额,余额", *rows]).encode("gb18030")


def import_file(world, content, **given):
    return statements.import_file(actor=world.operator, name="s.xml", content=content, **given)


def import_lines(world, *lines, **changes):
    return import_file(world, camt053(world.fund, *lines, **changes))


def bank_lines():
    return list(Item.objects.filter(origin="bank").order_by("date", "position"))


def open_breaks(world):
    found = queries.breaks(world.operator).order_by("pk")
    return [(each.problem, str(each.amount), each.proposal) for each in found]


def day_of(date=None):
    return Day.objects.get(date=date or clock.today())
