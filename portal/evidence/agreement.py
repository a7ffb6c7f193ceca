"""Whether a fund's instructions, balances and terms are what its events say.

Instructions are taken a batch at a time, so memory does not grow with the fund.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from uuid import UUID

from django.core.files.storage import default_storage
from django.db.models import Exists, OuterRef, Sum

from audit.queries import events_in
from common.models import StoredFile
from common.money import ZERO
from common.phrases import Figures, Phrase, plain
from funds.models import Fund
from funds.rules.vocabulary import Rail
from instructions.models import Instruction, Signature
from instructions.models.instruction import CONTENT_FIELDS
from instructions.rules.states import UNPAID, State
from ledger.actions import CASH_APPROVED
from ledger.models import Entry, Reservation
from ledger.rules import EntryKind, RequestKind
from portal.evidence import rules
from portal.evidence.grounds import TERMS_ACTIONS, Grounds
from portal.evidence.replaying import CREATING, REPLAYED, Replay
from portal.evidence.rules import Aspect, BalanceKind

_BATCH = 500
_EFFECTS = {
    RequestKind.OPENING: (BalanceKind.BOOK, 1),
    RequestKind.RECEIPT: (BalanceKind.BOOK, 1),
    RequestKind.CHARGE: (BalanceKind.BOOK, -1),
    RequestKind.FREEZE: (BalanceKind.FROZEN, 1),
    RequestKind.UNFREEZE: (BalanceKind.FROZEN, -1),
}

# What the events make of each balance, by the account's number.
Due = defaultdict[tuple[str, BalanceKind], Decimal]


def disagreements(fund: Fund) -> Iterator[Figures]:
    """Read it within one snapshot, or business going on meanwhile would look like a fault."""
    due: Due = defaultdict(Decimal)
    instructions = fund.instructions.select_related("account", "confirmed_by", "released_by")
    in_order, after = instructions.defer("checks").order_by("sequence"), 0
    while batch := list(in_order.filter(sequence__gt=after)[:_BATCH]):
        yield from _instructions(fund, batch, due)
        after = batch[-1].sequence
    yield from _vanished(fund)
    yield from _balances(fund, due)
    yield from _terms(fund)


def lost_files() -> Iterator[Figures]:
    for path, size, sha256 in StoredFile.objects.values_list("path", "size", "sha256").iterator():
        if not default_storage.exists(path) or default_storage.size(path) != size:
            yield said(rules.FILE_GONE, sha256=sha256)


def said(phrase: Phrase, **figures: object) -> Figures:
    return {"key": phrase.key, "figures": plain(figures)}


def _instructions(fund: Fund, batch: Sequence[Instruction], due: Due) -> Iterator[Figures]:
    ids, replays = [each.pk for each in batch], _replays(fund, batch)
    signers: dict[UUID, list[str]] = defaultdict(list)
    signatures = Signature.objects.filter(instruction__in=ids)
    for pk, username in signatures.values_list("instruction", "signer__username"):
        signers[pk].append(username)
    posted: dict[UUID, set[tuple[str, Decimal]]] = defaultdict(set)
    for pk, kind, amount in Entry.objects.filter(source__in=ids).values_list(
        "source", "kind", "amount"
    ):
        posted[pk].add((kind, amount))
    reserved = dict(Reservation.objects.filter(key__in=ids).values_list("key", "amount"))

    for each in batch:
        told = replays[each.audit_key]
        postings = _postings_due(told)
        due[told.content.get("account", ""), BalanceKind.BOOK] += sum(n for _kind, n in postings)
        due[each.account.number, BalanceKind.RESERVED] += reserved.get(each.pk, ZERO)
        operators = [person and person.username for person in (each.confirmed_by, each.released_by)]
        agrees = {
            Aspect.STATE: each.state == told.state,
            Aspect.CONTENT: _same_content(each, told),
            Aspect.RECEIPT: each.received_at == told.received_at,
            Aspect.SIGNATURES: sorted(signers[each.pk]) == sorted(told.signers),
            Aspect.OPERATORS: operators == [told.confirmed_by, told.released_by],
            Aspect.POSTINGS: posted[each.pk] == postings
            and told.bank_reference in (None, each.bank_reference),
            Aspect.RESERVATION: reserved.get(each.pk) in _reservations_allowed(each),
        }
        if differing := [aspect for aspect, same in agrees.items() if not same]:
            yield said(rules.INSTRUCTION_DIFFERS, number=each.number, aspect=differing)


def _replays(fund: Fund, batch: Sequence[Instruction]) -> dict[str, Replay]:
    replays = {each.audit_key: Replay() for each in batch}
    on_book_rail = {each.audit_key for each in batch if each.rail == Rail.BOOK}
    events = events_in([fund.audit_key]).filter(subject__in=replays, action__in=REPLAYED)
    rows = events.values_list("sequence", "subject", "action", "actor", "data")
    # Sorted here, or the database might walk the whole chain for its order.
    for _sequence, subject, action, actor, data in sorted(rows, key=lambda row: row[0]):
        replays[subject].apply(action, actor, data, on_book_rail=subject in on_book_rail)
    return replays


def _same_content(instruction: Instruction, told: Replay) -> bool:
    logged = {name: told.content[name] for name in CONTENT_FIELDS if name in told.content}
    return instruction.digest == told.digest and plain(instruction.content.record) == logged


def _postings_due(told: Replay) -> set[tuple[str, Decimal]]:
    amount = Decimal(told.content.get("amount", 0))
    if told.state is State.EXECUTED:
        return {(EntryKind.PAYMENT.value, -amount)}
    if told.state is State.RETURNED:
        return {(EntryKind.PAYMENT.value, -amount), (EntryKind.RETURN.value, amount)}
    return set()


def _reservations_allowed(instruction: Instruction) -> list[Decimal | None]:
    if instruction.state == State.PAYING:
        return [instruction.amount]
    return [instruction.amount, None] if instruction.state in UNPAID else [None]


def _vanished(fund: Fund) -> Iterator[Figures]:
    created = events_in([fund.audit_key]).filter(action__in=CREATING)
    gone = created.filter(~Exists(fund.instructions.filter(number=OuterRef("subject_name"))))
    for number in gone.values_list("subject_name", flat=True).iterator():
        yield said(rules.INSTRUCTION_GONE, number=number)


def _balances(fund: Fund, due: Due) -> Iterator[Figures]:
    approved = events_in([fund.audit_key]).filter(action=CASH_APPROVED.code)
    for data in approved.values_list("data", flat=True).iterator():
        balance, sign = _EFFECTS[RequestKind(data["request_kind"])]
        due[data["account"], balance] += sign * Decimal(data["amount"])
    for account in fund.accounts.annotate(entered=Sum("entries__amount", default=ZERO)):
        due[account.number, BalanceKind.ENTRIES] = due[account.number, BalanceKind.BOOK]
        for balance, amount in [
            (BalanceKind.BOOK, account.book),
            (BalanceKind.ENTRIES, account.entered),
            (BalanceKind.FROZEN, account.frozen),
            (BalanceKind.RESERVED, account.reserved),
        ]:
            if amount != (due_amount := due[account.number, balance]):
                figures = {"balance": balance, "amount": amount, "due_amount": due_amount}
                yield said(rules.BALANCE_DIFFERS, account=account.number, **figures)


def _terms(fund: Fund) -> Iterator[Figures]:
    events = events_in([fund.audit_key]).filter(action__in=TERMS_ACTIONS).order_by("id")
    grounds = Grounds(map(dict, events.values("action", "subject", "at", "data")))
    logged = {version: each["terms"] for version, each in grounds.terms.items()}
    stored = dict(fund.terms_versions.values_list("number", "values"))
    for version in sorted({*logged, *stored}):
        if logged.get(version) != stored.get(version):
            yield said(rules.TERMS_DIFFER, version=version)
