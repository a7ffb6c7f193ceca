"""Pairs an account's open bank lines with its open book entries, and says what the rest are."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from uuid import UUID

from banking.rules.reconciliation import Basis, Problem
from common.business_time import ONE_DAY
from ledger.rules import RequestKind

# How long after the bank a receipt or charge may be booked, and be matched on its amount alone.
BOOKING_DELAY_DAYS = 5
LARGEST_CHARGE = Decimal("10000.00")

_CHARGE = re.compile(
    r"手续费|汇划费|电汇费|邮电费|工本费|询证费|[账帐]户(管理|维护)费|(网银|短信)\w{0,4}费"
    r"|\b(bank|service|account|transfer|wire)\s(\w+\s)?(charge|fee)s?\b|\bCHGS?\b",
    re.IGNORECASE,
)
_BANKS_OWN_INCOME = re.compile("手续费|业务收入")
_SENT_BACK = re.compile(r"退汇|退回|退票|冲正|冲[账帐]|\b(returned|reversal)\b", re.IGNORECASE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Line:
    id: int
    date: dt.date
    amount: Decimal  # money out is negative
    number: str = ""  # the end-to-end id
    reference: str = ""
    counterparty_name: str = ""
    counterparty_account: str = ""
    description: str = ""
    reversal: bool = False
    parts: Sequence[tuple[str, Decimal]] = ()  # numbers and amounts of payments debited as one sum
    request: UUID | None = None  # the receipt or charge that was entered from it
    barred: frozenset[int] = frozenset()  # what somebody has unmatched it from

    @property
    def names(self) -> list[str]:
        """Where an instruction's number may stand."""
        return [text for text in (self.number, self.reference) if text]

    @property
    def looks_like_charge(self) -> bool:
        """A fee that goes to somebody else is a payment, and needs an instruction."""
        has_payee = self.counterparty_account or self.counterparty_name
        to_the_bank = not has_payee or _BANKS_OWN_INCOME.search(self.counterparty_name)
        is_small_debit = -LARGEST_CHARGE <= self.amount < 0 and not self.reversal
        return bool(is_small_debit and to_the_bank and _CHARGE.search(self.description))

    @property
    def looks_sent_back(self) -> bool:
        return self.amount > 0 and bool(self.reversal or _SENT_BACK.search(self.description))


@dataclass(frozen=True, kw_only=True, eq=False)
class Booking:
    """An open book entry or, without an `id`, a movement that an instruction has yet to book."""

    id: int | None
    source: UUID  # its instruction or request
    date: dt.date
    amount: Decimal
    number: str = ""  # only a payment or a return has one
    reference: str = ""  # the bank's
    counterparty_account: str = ""
    payment_date: dt.date | None = None

    @property
    def bank_dates(self) -> set[dt.date]:
        """The days on which the bank may have shown it."""
        if self.payment_date and self.amount < 0:
            return {self.date, self.payment_date}
        return {self.date - n * ONE_DAY for n in range(BOOKING_DELAY_DAYS + 1)}


@dataclass(frozen=True)
class Pairing:
    line: Line
    bookings: Sequence[Booking]
    basis: Basis


@dataclass(frozen=True, kw_only=True)
class Finding:
    problem: Problem = Problem.NOT_IN_BOOKS
    counterpart: int | None = None  # the entry whose amount differs
    instruction: UUID | None = None
    proposal: RequestKind | None = None


@dataclass(frozen=True)
class Result:
    pairings: list[Pairing]
    findings: dict[int, Finding]  # for each line that stays open


def reconcile(
    lines: Sequence[Line],
    bookings: Sequence[Booking],
    *,
    numbers: dict[str, UUID],
    in_hand: Iterable[Decimal] = (),
) -> Result:
    """`numbers` are the account's instructions that lines name, whatever their state.

    `in_hand` are amounts that may be on their way into the books by another road.
    """
    table = _Table(lines, bookings, numbers)
    table.pair_by(Basis.BOOKED, lambda line: [line.request], lambda booking: booking.source)
    entered = [line for line in table.lines if line.request]
    table.lines = [line for line in table.lines if not line.request]
    table.pair_by(Basis.NUMBER, lambda line: line.names, lambda booking: booking.number)
    table.pair_batches()
    table.pair_by(Basis.REFERENCE, lambda line: line.names, lambda booking: booking.reference)
    table.pair_shared_references()
    table.pair_unambiguous()

    findings = {line.id: Finding() for line in entered}
    pairings = []
    for pairing in table.pairings:
        if unbooked := next((each for each in pairing.bookings if each.id is None), None):
            problem = Problem.STILL_PAYING if unbooked.amount < 0 else Problem.RETURN_NOT_BOOKED
            findings[pairing.line.id] = Finding(problem=problem, instruction=unbooked.source)
        else:
            pairings.append(pairing)
    return Result(pairings, findings | dict(table.diagnose(in_hand)))


class _Table:
    """What is still open. Each pass takes away what it pairs."""

    def __init__(
        self, lines: Sequence[Line], bookings: Sequence[Booking], numbers: dict[str, UUID]
    ) -> None:
        self.lines, self.bookings, self.numbers = list(lines), list(bookings), numbers
        self.pairings: list[Pairing] = []

    def pair_by(
        self,
        basis: Basis,
        of_line: Callable[[Line], Iterable[Hashable]],
        of_booking: Callable[[Booking], Hashable],
    ) -> None:
        """On an identifier and the amount. Where both repeat, they are paired in order."""
        waiting: dict[tuple[Hashable, Decimal], dict[Booking, None]] = defaultdict(dict)
        for booking in filter(of_booking, self.bookings):
            waiting[of_booking(booking), booking.amount][booking] = None
        for line in self.lines:
            found = (each for key in of_line(line) for each in waiting.get((key, line.amount), ()))
            if chosen := next((each for each in found if self._may_pair(line, each)), None):
                del waiting[of_booking(chosen), chosen.amount][chosen]
                self.pairings.append(Pairing(line, [chosen], basis))
        self._sweep()

    def pair_batches(self) -> None:
        waiting = {(each.number, each.amount): each for each in self.bookings if each.number}
        for line in self.lines:
            parts = dict.fromkeys(line.parts)
            is_known = all(p in waiting and waiting[p].id not in line.barred for p in parts)
            if parts and len(parts) == len(line.parts) and is_known:
                self.pairings.append(Pairing(line, [waiting.pop(p) for p in parts], Basis.NUMBER))
        self._sweep()

    def pair_shared_references(self) -> None:
        """A bank may answer a whole batch with one reference, and debit it as one bare sum."""
        batches: dict[str, list[Booking]] = defaultdict(list)
        for booking in self.bookings:
            if booking.number and booking.reference and booking.amount < 0:
                batches[booking.reference].append(booking)
        totals = {(key, sum(each.amount for each in batch)) for key, batch in batches.items()}
        for line in self.lines:
            batch = batches[line.reference] if (line.reference, line.amount) in totals else []
            if batch and all(self._may_pair(line, each) for each in batch):
                self.pairings.append(Pairing(line, batches.pop(line.reference), Basis.REFERENCE))
        self._sweep()

    def pair_unambiguous(self) -> None:
        """Only where the line fits no other entry, and the entry no other line."""
        index: dict[tuple[Decimal, dt.date, str], list[Booking]] = defaultdict(list)
        for booking in self.bookings:
            for day in booking.bank_dates:
                index[booking.amount, day, booking.counterparty_account].append(booking)
        keys = {line: self._particulars(line) for line in self.lines}
        wanted: dict[tuple[Decimal, dt.date, str], int] = defaultdict(int)
        for key in (key for each in keys.values() for key in each):
            wanted[key] += 1
        for line in self.lines:
            fitting = [each for key in keys[line] for each in index.get(key, [])[:2]]
            if len(fitting) == 1 and self._may_pair(line, only := fitting[0]):
                days, account = only.bank_dates, only.counterparty_account
                if sum(wanted[only.amount, day, account] for day in days) == 1:
                    self.pairings.append(Pairing(line, [only], Basis.PARTICULARS))
        self._sweep()

    def _particulars(self, line: Line) -> set[tuple[Decimal, dt.date, str]]:
        """A receipt or charge is booked without an account, so a payee's debit never fits one."""
        accounts = {line.counterparty_account} if line.counterparty_account else set()
        if line.amount > 0 or not accounts or line.looks_like_charge:
            accounts.add("")
        return {(line.amount, line.date, account) for account in accounts}

    def _named(self, line: Line) -> UUID | None:
        return next((self.numbers[name] for name in line.names if name in self.numbers), None)

    def _may_pair(self, line: Line, booking: Booking) -> bool:
        """A line that names an instruction belongs to that one, or is the charge for paying it."""
        is_its_charge = line.looks_like_charge and not booking.number
        is_its_own = line.request == booking.source or self._named(line) in (None, booking.source)
        return booking.id not in line.barred and (is_its_own or is_its_charge)

    def _sweep(self) -> None:
        taken = {each for pairing in self.pairings for each in (pairing.line, *pairing.bookings)}
        self.lines = [line for line in self.lines if line not in taken]
        self.bookings = [booking for booking in self.bookings if booking not in taken]

    def diagnose(self, in_hand: Iterable[Decimal]) -> Iterator[tuple[int, Finding]]:
        entries = [each for each in self.bookings if each.id]
        by_name = {
            (n, each.amount > 0): each for each in entries for n in (each.number, each.reference)
        }
        maybe_booked = {*in_hand, *(each.amount for each in entries)}
        unbooked = {(b.amount, b.counterparty_account) for b in self.bookings if b.id is None}
        for line in self.lines:
            named, is_charge = self._named(line), line.looks_like_charge
            quoted = (by_name.get((name, line.amount > 0)) for name in line.names)
            other = next((each for each in quoted if each and each.id not in line.barred), None)
            if other and other.amount != line.amount and not (is_charge and other.number):
                problem = Problem.AMOUNTS_DIFFER
                yield line.id, Finding(problem=problem, counterpart=other.id, instruction=named)
            elif (
                line.amount in maybe_booked or (line.amount, line.counterparty_account) in unbooked
            ):
                yield line.id, Finding(instruction=named)
            elif is_charge:
                yield line.id, Finding(instruction=named, proposal=RequestKind.CHARGE)
            elif line.amount > 0 and not named and not line.looks_sent_back:
                yield line.id, Finding(proposal=RequestKind.RECEIPT)
            else:
                yield line.id, Finding(instruction=named)
