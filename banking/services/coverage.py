"""Where reconciling an account starts, and which of its book entries take part."""

from datetime import date
from decimal import Decimal

from django.db.models import Max, Min, Q, QuerySet

from banking.models import Coverage, Item, Match
from banking.rules.reconciliation import Origin
from common.business_time import business_date, start_of
from common.money import ZERO
from instructions.models import Instruction
from ledger.models import CashAccount, Entry
from ledger.rules import EntryKind

ROWS_PER_INSERT = 2_000
_OF_INSTRUCTIONS = (EntryKind.PAYMENT, EntryKind.RETURN)


def establish(account: CashAccount) -> tuple[Coverage | None, bool]:
    """The coverage that the account's statements now give, and whether its start has moved."""
    standing = account.statements.filter(withdrawn_at=None)
    span = standing.aggregate(first_date=Min("first_date"), last_date=Max("last_date"))
    before = Coverage.objects.filter(account=account).first()
    items = Item.objects.filter(account=account)
    if span["first_date"] is None:
        _remove(items)
        Coverage.objects.filter(account=account).delete()
        return None, True
    line = items.filter(origin=Origin.BANK).order_by("date", "position").first()
    opening = line.balance - line.amount if line else standing.earliest("pk").opening
    coverage = Coverage(account=account, bank_opening=opening, **span)
    coverage.book_opening = _book_opening(coverage)
    has_moved = before is None or _start(before) != _start(coverage)
    if before and has_moved:
        _remove(items.filter(Q(origin=Origin.START) | Q(entry__in=_history(coverage))))
    elif before:
        coverage.last_entry = before.last_entry
    coverage.save(force_insert=before is None)
    if has_moved and (difference := coverage.bank_opening - coverage.book_opening):
        items.create(
            account=account, origin=Origin.START, date=coverage.first_date, amount=difference
        )
    return coverage, has_moved


def _start(coverage: Coverage) -> tuple[date, Decimal, Decimal]:
    return coverage.first_date, coverage.bank_opening, coverage.book_opening


def _before_start(coverage: Coverage) -> Q:
    """An opening balance is no movement, unless the bank saw the account start from nothing."""
    earlier = Q(at__lt=start_of(coverage.first_date))
    return earlier | Q(kind=EntryKind.OPENING) if coverage.bank_opening else earlier


def _history(coverage: Coverage) -> QuerySet[Entry]:
    return coverage.account.entries.filter(_before_start(coverage))


def _book_opening(coverage: Coverage) -> Decimal:
    last = _history(coverage).order_by("pk").last()
    return last.balance_after if last else ZERO


def _remove(items: QuerySet[Item]) -> None:
    Match.objects.filter(items__in=items).delete()
    items.delete()


def take_in_entries(coverage: Coverage) -> list[Item]:
    """Give an item to each entry that was posted since this last ran."""
    posted = coverage.account.entries.filter(pk__gt=coverage.last_entry)
    if (newest := posted.aggregate(newest=Max("pk"))["newest"]) is None:
        return []
    taken = Item.objects.filter(account=coverage.account, entry__gt=coverage.last_entry)
    wanted = posted.exclude(_before_start(coverage)).exclude(pk__in=taken.values("entry"))
    entries = list(wanted.order_by("pk"))
    paid = Instruction.objects.only(
        "number", "bank_reference", "payee_name", "payee_account", "purpose"
    )
    instructions = paid.in_bulk({e.source for e in entries if e.kind in _OF_INSTRUCTIONS})
    items = [_item(entry, instructions.get(entry.source)) for entry in entries]
    coverage.last_entry = newest
    coverage.save(update_fields=["last_entry"])
    return Item.objects.bulk_create(items, batch_size=ROWS_PER_INSERT)


def _item(entry: Entry, instruction: Instruction | None) -> Item:
    item = Item(
        account_id=entry.account_id,
        origin=Origin.BOOKS,
        entry=entry,
        date=business_date(entry.at),
        amount=entry.amount,
        reference=entry.reference,
        description=entry.description,
    )
    if instruction:
        is_return = entry.kind == EntryKind.RETURN
        item.instruction, item.number = instruction, instruction.number
        item.reference = entry.description if is_return else instruction.bank_reference
        item.counterparty_name = instruction.payee_name
        item.counterparty_account = instruction.payee_account
        item.description = instruction.purpose
    return item
