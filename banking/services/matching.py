"""Matching an account under its fund's lock. Running it again changes nothing."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from uuid import UUID

from django.db.models import F, Q, QuerySet

from banking import reconciliation_actions as actions
from banking.models import Coverage, Item, Match
from banking.rules import matching as rules
from banking.rules.reconciliation import Origin, Problem
from banking.services import coverage as covering
from banking.services import days
from common.business_time import business_date
from common.compiled import compiled
from common.db import update_many
from funds.services.work import FundWork
from instructions import actions as paying
from instructions.models import Instruction
from instructions.rules.states import State
from ledger import actions as cash
from ledger.models import CashAccount, CashRequest
from ledger.queries import open_expected
from ledger.rules import EntryKind, RequestKind, RequestState, is_awaited

# For this long, the same amount from the same payee is taken for the payment coming back.
LONGEST_RETURN = timedelta(days=30)

_CHANGES_THE_BOOKS = {
    paying.EXECUTED,
    paying.RETURNED,
    paying.REJECTED,
    cash.CASH_ENTERED,
    cash.CASH_APPROVED,
    cash.CASH_DECLINED,
    cash.RECEIPT_EXPECTED,
    cash.EXPECTED_CANCELLED,
}
_FOUND = ("match", "problem", "counterpart", "instruction", "proposal", "expected", "request")


def after_books_change(work: FundWork) -> None:
    """Listens to every change, so that no day is ever shown or signed off on stale figures."""
    if not any(entry.action in _CHANGES_THE_BOOKS for entry in work.entries):
        return
    is_opened = any(e.data.get("request_kind") == RequestKind.OPENING for e in work.entries)
    for coverage in _coverages_of(work.fund.pk):
        if is_opened:
            after_statements_change(work, coverage.account, since=date.min)
        else:
            run(work, coverage)


@compiled
def _coverages_of(fund_id: int) -> QuerySet[Coverage]:
    return Coverage.objects.filter(account__fund=fund_id).select_related("account__fund")


def after_statements_change(work: FundWork, account: CashAccount, *, since: date) -> None:
    coverage, start_has_moved = covering.establish(account)
    if coverage:
        run(work, coverage, since=date.min if start_has_moved else since)
    else:
        days.remove(work, account.days.all())


def run(work: FundWork, coverage: Coverage, *, since: date = date.max) -> None:
    """`since` is the earliest day that the caller itself has changed."""
    added = covering.take_in_entries(coverage)
    items = _open_items(coverage)
    before = {item.pk: _state(item) for item in items}
    was = {item.pk: _break(item) for item in items}
    matched = _Run(work, coverage, items).match()
    changed = [item for item in items if _state(item) != before[item.pk]]
    update_many(changed, _FOUND)
    altered = [item for item in changed if not item.match_id and _break(item) != was[item.pk]]
    _forget_explanations(altered)
    if matched:
        account = coverage.account.number
        work.log_automatic(actions.LINES_MATCHED, work.fund, account=account, count=matched)
    since = min([since, *(item.date for item in (*added, *changed))])
    latest = days.refresh(work, coverage, since)
    if found := [item for item in altered if item.problem]:
        work.log_automatic(
            actions.BREAKS_FOUND, latest or work.fund, date=coverage.last_date, count=len(found)
        )


def _state(item: Item) -> list[object]:
    return [item.serializable_value(name) for name in _FOUND]


def _break(item: Item) -> tuple[str, int | None]:
    return item.problem, item.counterpart_id


def _forget_explanations(items: Sequence[Item]) -> None:
    """What explained one break says nothing of the next. The trail keeps it."""
    explained = Item.objects.filter(pk__in=[item.pk for item in items if item.explained_at])
    explained.update(explanation="", explained_by=None, explained_at=None)


def _open_items(coverage: Coverage) -> list[Item]:
    """While the bank has nothing open, entries that await their statement need no look."""
    unmatched = Item.objects.filter(account=coverage.account, match=None)
    if not unmatched.filter(origin=Origin.BANK).exists():
        unmatched = unmatched.filter(Q(date__lte=coverage.last_date) | ~Q(problem=""))
    rows = unmatched.annotate(
        source=F("entry__source"),
        payment_date=F("instruction__payment_date"),
        request_state=F("request__state"),
    )
    return list(rows.order_by("date", "position", "pk"))


class _Run:
    def __init__(self, work: FundWork, coverage: Coverage, items: Sequence[Item]) -> None:
        self.work, self.coverage, self.account = work, coverage, coverage.account
        self.items = {item.pk: item for item in items}
        for item in items:
            if vars(item)["request_state"] == RequestState.DECLINED:
                item.request_id = None

    def match(self) -> int:
        """Writes what it finds on the items, unsaved. Returns how many lines it matched."""
        lines = [as_line(item) for item in self._of(Origin.BANK)]
        result = self._reconcile(lines) if lines else rules.Result([], {})
        matches = [Match(basis=each.basis, at=self.work.now) for each in result.pairings]
        Match.objects.bulk_create(matches, batch_size=covering.ROWS_PER_INSERT)
        for match, pairing in zip(matches, result.pairings, strict=True):
            ids = [pairing.line.id, *(each.id for each in pairing.bookings if each.id)]
            join(match, [self.items.pop(pk) for pk in ids])
        for item in self._of(Origin.BANK):
            finding = result.findings[item.pk]
            item.problem, item.proposal = finding.problem, finding.proposal or ""
            item.counterpart_id, item.instruction_id = finding.counterpart, finding.instruction
        spoken_for = {finding.counterpart for finding in result.findings.values()}
        for item in self._of(Origin.BOOKS):
            is_missing = item.date <= self.coverage.last_date and item.pk not in spoken_for
            item.problem = Problem.NOT_AT_BANK if is_missing else ""
        for item in self._of(Origin.START):
            item.problem = Problem.BALANCES_DIFFER
        self._withhold_what_the_opening_holds()
        self._find_expected()
        return len(matches)

    def _of(self, origin: Origin) -> list[Item]:
        return [item for item in self.items.values() if item.origin == origin]

    def _reconcile(self, lines: Sequence[rules.Line]) -> rules.Result:
        names = {name for line in lines for name in line.names}
        wanted = Q(number__in=names) | Q(state=State.PAYING)
        wanted |= Q(
            state=State.EXECUTED,
            amount__in={line.amount for line in lines if line.amount > 0},
            payment_date__gte=lines[0].date - LONGEST_RETURN,
        )
        instructions = list(
            Instruction.objects.filter(wanted, fund=self.work.fund, account=self.account).only(
                "number",
                "state",
                "amount",
                "payment_date",
                "payee_account",
                "bank_reference",
                "released_at",
            )
        )
        numbers: dict[str, UUID] = {each.number: each.pk for each in instructions}
        bookings = [*map(_booking, self._of(Origin.BOOKS)), *self._unbooked(instructions, lines)]
        return rules.reconcile(lines, bookings, numbers=numbers, in_hand=self._in_hand())

    def _unbooked(
        self, instructions: Sequence[Instruction], lines: Sequence[rules.Line]
    ) -> Iterator[rules.Booking]:
        """A payment that is on its way, or the return of one that has been paid."""
        returned_on = {line.amount: line.date for line in lines if line.amount > 0}
        for each in instructions:
            if each.state == State.PAYING and each.released_at:
                amount, day = -each.amount, max(business_date(each.released_at), each.payment_date)
            elif each.state == State.EXECUTED and each.amount in returned_on:
                amount, day = each.amount, returned_on[each.amount]
            else:
                continue
            yield rules.Booking(
                id=None,
                source=each.pk,
                date=day,
                amount=amount,
                number=each.number,
                reference=each.bank_reference,
                counterparty_account=each.payee_account,
                payment_date=each.payment_date,
            )

    def _in_hand(self) -> Iterator[Decimal]:
        pending = CashRequest.objects.filter(
            account=self.account, state=RequestState.PENDING, from_statement=False
        )
        for request in pending.filter(kind__in=(RequestKind.RECEIPT, RequestKind.CHARGE)):
            yield -request.amount if request.kind == RequestKind.CHARGE else request.amount
        # The books may have had it on the eve of the first statement.
        yield from (-item.amount for item in self._of(Origin.START))

    def _withhold_what_the_opening_holds(self) -> None:
        """The ledger's opening balance holds all that moved before it.

        On its own day the order is unknown, until the two sides' openings agree or are matched.
        """
        proposed = [item for item in self._of(Origin.BANK) if item.proposal]
        first = self.account.entries.order_by("pk").first() if proposed else None
        if first is None or first.kind != EntryKind.OPENING:
            return
        opened_on = business_date(first.at)
        is_in_doubt = any(
            item.origin == Origin.START or item.entry_id == first.pk for item in self.items.values()
        )
        for item in proposed:
            if item.date < opened_on or (item.date == opened_on and is_in_doubt):
                item.proposal = ""

    def _find_expected(self) -> None:
        lines = self._of(Origin.BANK)
        waiting = defaultdict(list)
        if any(item.amount > 0 for item in lines):
            for expected in open_expected().filter(account=self.account):
                waiting[expected.amount].append(expected)
        for item in lines:
            text = f"{item.reference} {item.number} {item.description}"
            fitting = (
                each
                for each in waiting[item.amount]
                if is_awaited(each.reference, each.due_at, text, self.work.today)
            )
            found = next(fitting, None) if item.proposal or item.request_id else None
            item.expected_id = found.pk if found else None
            if found:
                waiting[item.amount].remove(found)


def join(match: Match, items: Sequence[Item]) -> None:
    """Unsaved. A bank line takes the instruction of its one entry, so that pages can link it."""
    entries = [item for item in items if not item.at_bank]
    for item in items:
        item.match_id, item.counterpart_id = match.pk, None
        item.problem = item.proposal = ""
        if item.at_bank:
            item.instruction_id = entries[0].instruction_id if len(entries) == 1 else None


def as_line(item: Item) -> rules.Line:
    return rules.Line(
        id=item.pk,
        date=item.date,
        amount=item.amount,
        number=item.number,
        reference=item.reference,
        counterparty_name=item.counterparty_name,
        counterparty_account=item.counterparty_account,
        description=item.description,
        reversal=item.reversal,
        parts=[(number, Decimal(amount)) for number, amount in item.parts],
        request=item.request_id,
        barred=frozenset(item.barred),
    )


def _booking(item: Item) -> rules.Booking:
    return rules.Booking(
        id=item.pk,
        source=vars(item)["source"],
        date=item.date,
        amount=item.amount,
        number=item.number,
        reference=item.reference,
        counterparty_account=item.counterparty_account,
        payment_date=vars(item)["payment_date"],
    )
