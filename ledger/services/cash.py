"""Moving a locked fund's cash. Callers decide who may, and log the reason."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from uuid import UUID

from django.db.models import QuerySet

from common.compiled import compiled
from common.db import insert_many, update_many
from funds.services.work import FundWork
from ledger import refusals, rules
from ledger.models import CASH_BOOK, Entry, Posting, Reservation, TopUp
from ledger.queries import accounts_of
from ledger.rules import Claim, EntryKind


@dataclass(frozen=True, kw_only=True)
class Movement:
    account_id: int
    kind: EntryKind
    source: UUID
    amount: Decimal  # money out is negative
    reference: str
    description: str = ""


class Cash:
    """A fund's accounts as they stand under its lock. Use one at a time within a lock."""

    def __init__(self, work: FundWork) -> None:
        self.work = work
        self.accounts = {account.pk: account for account in accounts_of(work.fund)}

    def reserve(self, account_id: int, claims: Sequence[Claim]) -> None:
        if not claims:
            return
        insert_many(
            Reservation(key=c.key, account_id=account_id, amount=c.amount, **vars(c.place))
            for c in claims
        )
        self.accounts[account_id].reserved += sum(claim.amount for claim in claims)
        self._save()

    def reserved_keys(self, keys: Collection[UUID]) -> set[UUID]:
        return {key for (key,) in _reserved_among(keys)} if keys else set()

    def commit(self, keys: Collection[UUID]) -> None:
        """The payments are on their way, so nothing may take their cash back."""
        if Reservation.objects.filter(key__any=keys).update(committed=True) != len(keys):
            raise RuntimeError("A payment cannot start without its reservation.")

    def free(self, keys: Collection[UUID], *, as_of: datetime | None = None) -> None:
        """Give back whatever is reserved under these keys, now or as of when it fell free."""
        if freed := self._remove_reservations(keys):
            self._note_top_ups([(each.account_id, each.amount) for each in freed], as_of)
            self._save()

    def pay(self, payments: Sequence[Movement]) -> None:
        """Turn reservations into postings."""
        reservations = self._remove_reservations([payment.source for payment in payments])
        reserved = {(each.key, -each.amount) for each in reservations if each.committed}
        if reserved != {(payment.source, payment.amount) for payment in payments}:
            raise RuntimeError("A payment must match its reservation.")
        self.post(payments)

    def post(self, movements: Sequence[Movement]) -> list[Entry]:
        entries = []
        for movement in movements:
            account = self.accounts[movement.account_id]
            account.book += movement.amount
            entries.append(Entry(**vars(movement), balance_after=account.book, at=self.work.now))
        Entry.objects.bulk_create(entries)
        insert_many(
            Posting(entry=entry, book=book, amount=amount)
            for entry in entries
            for book, amount in [(CASH_BOOK, entry.amount), (entry.kind, -entry.amount)]
        )
        self._note_top_ups(
            [(each.account_id, each.amount) for each in movements if each.amount > 0]
        )
        self._save()
        return entries

    def freeze(self, account_id: int, amount: Decimal) -> None:
        self.accounts[account_id].frozen += amount
        self._save()

    def unfreeze(self, account_id: int, amount: Decimal) -> None:
        account = self.accounts[account_id]
        if amount > account.frozen:
            raise refusals.MORE_THAN_FROZEN(field="amount", frozen_amount=account.frozen)
        account.frozen -= amount
        self._note_top_ups([(account_id, amount)])
        self._save()

    def make_room(self, account_id: int, amount: Decimal) -> list[Reservation]:
        """Take back reservations, last in the waiting order first, until `amount` is available."""
        account = self.accounts[account_id]
        short = amount - account.balance.available
        if short <= 0:
            return []
        queue = sorted(account.reservations.filter(committed=False), key=lambda r: r.place.order)
        taken = []
        while short > 0 and queue:
            taken.append(queue.pop())
            short -= taken[-1].amount
        if short > 0:
            raise refusals.CANNOT_COVER(field="amount", short_amount=short)
        self._remove_reservations([reservation.key for reservation in taken])
        # What is left over, even if nothing, dates the moment from which they wait.
        self._note_top_ups([(account_id, -short)])
        self._save()
        self.work.request_review()
        return taken

    def take_top_ups(self, *, keep: bool = False) -> dict[int, list[rules.TopUp]]:
        """The rises in available cash that no review has answered yet, by account."""
        rows = _top_ups(self.accounts)
        if rows and not keep:
            TopUp.objects.filter(pk__in=[row.pk for row in rows]).delete()
        top_ups: dict[int, list[rules.TopUp]] = {pk: [] for pk in self.accounts}
        for row in rows:
            top_ups[row.account_id].append(rules.TopUp(row.at, row.amount))
        return top_ups

    def _remove_reservations(self, keys: Collection[UUID]) -> list[Reservation]:
        reservations = _reservations(keys, self.accounts) if keys else []
        if reservations:
            Reservation.objects.filter(key__any=[each.key for each in reservations]).delete()
        for reservation in reservations:
            self.accounts[reservation.account_id].reserved -= reservation.amount
        return reservations

    def _note_top_ups(
        self, rises: Sequence[tuple[int, Decimal]], at: datetime | None = None
    ) -> None:
        TopUp.objects.bulk_create(
            TopUp(account_id=pk, amount=amount, at=at or self.work.now) for pk, amount in rises
        )
        self.work.wakes_worker |= bool(rises)

    def _save(self) -> None:
        update_many(list(self.accounts.values()), ["book", "frozen", "reserved"])


@compiled
def _reservations(keys: Collection[UUID], account_ids: Collection[int]) -> QuerySet[Reservation]:
    return Reservation.objects.filter(key__any=keys, account__any=account_ids)


@compiled
def _reserved_among(keys: Collection[UUID]) -> QuerySet[Reservation, tuple[UUID]]:
    return Reservation.objects.filter(key__any=keys).values_list("key")


@compiled
def _top_ups(account_ids: Collection[int]) -> QuerySet[TopUp]:
    return TopUp.objects.filter(account__any=account_ids)
