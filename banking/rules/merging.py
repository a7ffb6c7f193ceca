"""Joins statements into one history of an account, in which every line stands once.

Formats number their lines differently, or not at all, so a line is not known by its reference.
It is known by its place in the day's running balance. A repeated statement falls on the places
that are taken, and two identical lines have a place each.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import NamedTuple

from banking.rules import reconciliation_refusals as refusals
from banking.rules.statements import Entry, Statement
from common.business_time import ONE_DAY, PLAUSIBLE_YEARS
from common.money import FEN, LARGEST_AMOUNT, ZERO
from common.refusals import IMPLAUSIBLE_YEAR, Refusal
from common.tables.units import YUAN

MOST_DAYS = 400
# Bounds the work on a day whose balance keeps coming back to the same figure.
_MOST_ALIGNMENTS = 100
_SHOWN = 40


@dataclass(frozen=True)
class BankDay:
    date: date
    opening: Decimal
    lines: tuple[Entry, ...] = ()
    is_whole: bool = False  # a statement ran through it, so no other can add to it

    @property
    def balances(self) -> list[Decimal]:
        """Before each line, and after the last."""
        return list(accumulate((line.amount for line in self.lines), initial=self.opening))

    @property
    def closing(self) -> Decimal:
        return self.balances[-1]


def days_of(statement: Statement, *, today: date, stated: date | None = None) -> list[BankDay]:
    """Every day that a statement covers, quiet ones too. Refuses one that cannot be imported."""
    if statement.currency != YUAN:
        raise refusals.WRONG_CURRENCY(currency=statement.currency[:_SHOWN])
    balance = statement.opening or ZERO
    for amount in (balance, statement.closing or ZERO, *(e.amount for e in statement.entries)):
        if abs(amount) > LARGEST_AMOUNT or amount != amount.quantize(FEN):
            raise refusals.ODD_AMOUNT(value=str(amount)[:_SHOWN])
    if discrepancy := statement.discrepancy:
        raise discrepancy
    first, last = _period(statement, today, stated)
    lines: dict[date, list[Entry]] = defaultdict(list)
    for entry in statement.entries:
        lines[entry.date] += [entry] if entry.amount else []
    days = []
    for day in dates_from(first, last):
        days.append(BankDay(day, balance, tuple(lines[day]), first < day < last))
        balance = days[-1].closing
    return days


def dates_from(first: date, last: date) -> Iterator[date]:
    return (first + n * ONE_DAY for n in range((last - first).days + 1))


def _period(statement: Statement, today: date, stated: date | None) -> tuple[date, date]:
    dates = {entry.date for entry in statement.entries}
    if closed := statement.closing_date or (None if dates else stated):
        dates.add(closed)
    if not dates:
        raise refusals.DATE_NOT_NAMED(field="date")
    first, last, opened = min(dates), max(dates), statement.opening_date
    if opened and opened < first:
        # Many banks date the opening balance by the previous close, however long ago that was.
        first -= (
            min((first - opened).days - 1, max(MOST_DAYS - 1 - (last - first).days, 0)) * ONE_DAY
        )
    if last > today:
        raise refusals.IN_THE_FUTURE(date=last)
    if first.year not in PLAUSIBLE_YEARS:
        raise IMPLAUSIBLE_YEAR()
    if (last - first).days >= MOST_DAYS:
        raise refusals.TOO_MANY_DAYS(limit=MOST_DAYS)
    return first, last


class Merged(NamedTuple):
    day: BankDay
    earlier: int  # how many of the new lines come before the known ones


def merge(known: BankDay, new: BankDay, *, previous_close: Decimal | None = None) -> Merged:
    """The day as both tell it. Either may be a part of it, and what they share may differ in order.

    Where a balance recurs, a part may fit in several places. They must all give the same day.
    """
    if known.opening == new.opening:
        # These start together. Otherwise a day that nets to nothing could be read as following
        # another version of itself, and be counted twice.
        if isinstance(together := _placed(known, new, 0), Refusal):
            raise together
        if len(new.lines) >= len(known.lines):  # the day again, or more of it
            return together
    shifts = _alignments(known, new)
    if len(shifts) > _MOST_ALIGNMENTS:
        raise refusals.AMBIGUOUS(date=new.date, opening_amount=new.opening)
    tried = [_placed(known, new, shift) for shift in shifts]
    if not (fitting := [each for each in tried if isinstance(each, Merged)]):
        raise next((e for e in tried if isinstance(e, Refusal)), _contradiction(known, new))
    fitting = [each for each in fitting if each.day.opening == previous_close] or fitting
    if any(_essence(each.day) != _essence(fitting[0].day) for each in fitting[1:]):
        raise refusals.AMBIGUOUS(date=new.date, opening_amount=new.opening)
    return fitting[0]


def _alignments(known: BankDay, new: BankDay) -> list[int]:
    """Where the new part could start, in lines after the known part's start. Widest first."""
    shifts = [n for n, balance in enumerate(known.balances) if balance == new.opening]
    shifts += [-n for n, balance in enumerate(new.balances) if n and balance == known.opening]
    return sorted(shifts, key=lambda n: max(n, 0) - min(len(known.lines), n + len(new.lines)))


def _placed(known: BankDay, new: BankDay, shift: int) -> Merged | Refusal:
    earlier, start = max(-shift, 0), max(shift, 0)
    shared = min(len(known.lines) - start, len(new.lines) - earlier)
    ours, theirs = known.lines[start : start + shared], new.lines[earlier : earlier + shared]
    lines = (*new.lines[:earlier], *known.lines, *new.lines[earlier + shared :])
    outgrows = any(day.is_whole and len(day.lines) != len(lines) for day in (known, new))
    if outgrows or _amounts(ours) != _amounts(theirs):
        return _contradiction(known, new)
    if line := _with_other_counterparty(ours, theirs):
        return refusals.OTHER_COUNTERPARTY(
            date=line.date, amount=line.amount, account=line.counterparty_account
        )
    opening = new.opening if earlier else known.opening
    return Merged(BankDay(known.date, opening, lines, known.is_whole or new.is_whole), earlier)


def _amounts(lines: Iterable[Entry]) -> Counter[Decimal]:
    return Counter(line.amount for line in lines)


def _essence(day: BankDay) -> tuple[Decimal, Counter[Decimal]]:
    return day.opening, _amounts(day.lines)


def _with_other_counterparty(known: Sequence[Entry], new: Sequence[Entry]) -> Entry | None:
    """A line that names no account, or masks it, agrees with any."""
    unclaimed = Counter((line.amount, _account(line)) for line in known)
    for line in filter(_account, new):
        claim = line.amount, _account(line)
        claim = claim if unclaimed[claim] else (line.amount, "")
        if not unclaimed[claim]:
            return line
        unclaimed[claim] -= 1
    return None


def _account(line: Entry) -> str:
    return "" if "*" in line.counterparty_account else line.counterparty_account.upper()


def _contradiction(known: BankDay, new: BankDay) -> Refusal:
    return refusals.CONTRADICTS(
        date=new.date,
        count=len(new.lines),
        opening_amount=new.opening,
        closing_amount=new.closing,
        known_count=len(known.lines),
        known_opening_amount=known.opening,
        known_closing_amount=known.closing,
    )


def check_continuous(days: Iterable[BankDay]) -> None:
    for earlier, later in pairwise(sorted(days, key=lambda day: day.date)):
        if difference := later.opening - earlier.closing:
            raise refusals.GAP(
                earlier_date=earlier.date,
                closing_amount=earlier.closing,
                date=later.date,
                opening_amount=later.opening,
                amount=abs(difference),
            )
