"""What an operator can do about a break: book it, match it by hand, or explain it."""

from collections.abc import Collection, Sequence

from banking import reconciliation_actions as actions
from banking.models import Item, Match
from banking.queries import reconciliation as queries
from banking.rules import reconciliation_refusals as refusals
from banking.rules.reconciliation import Basis
from banking.services import matching
from common.db import update_many
from common.money import ZERO
from common.refusals import NOT_FOUND
from common.text import REFERENCE_LIMIT, check_reason
from funds.models import User
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from ledger import actions as cash
from ledger.models import NOTE_LIMIT
from ledger.rules import RequestKind
from ledger.services import requests

LARGEST_MATCH = 500


def enter_proposal(*, actor: User, item_id: int) -> Item:
    """The first of two operators' steps. The second approves it like any cash movement."""
    with Attempt(actor, cash.CASH_ENTERED) as attempt:
        work, line = _lock(attempt, item_id)
        if line.awaits_approval:
            raise refusals.BEING_BOOKED()
        if not line.proposal:
            raise refusals.NOTHING_PROPOSED()
        awaited = line.expected.reference if line.expected else ""
        words = (awaited, line.counterparty_name, line.description, line.number)
        line.request = requests.enter_from_statement(
            work,
            actor=actor,
            account=line.account,
            kind=RequestKind(line.proposal),
            amount=abs(line.amount),
            reference=line.reference[:REFERENCE_LIMIT] or f"{line.date:%Y%m%d}-{line.pk}",
            note=" ".join(dict.fromkeys(filter(None, words)))[:NOTE_LIMIT],
        )
        line.save(update_fields=["request"])
    return queries.get_item(actor, item_id)


def match(*, actor: User, item_id: int, others: Collection[int], reason: str) -> Item:
    """Any items whose two sides are equal: a bank's slip and its own reversal will do."""
    with Attempt(actor, actions.MATCHED_BY_HAND) as attempt:
        work, item = _lock(attempt, item_id)
        ids = {item_id, *others}
        if not 2 <= len(ids) <= LARGEST_MATCH:
            raise refusals.MATCH_SIZE(field="others", limit=LARGEST_MATCH)
        check_reason(reason)
        items = list(queries.items(actor).filter(pk__in=ids))
        if len(items) != len(ids):
            raise NOT_FOUND()
        _check_matchable(items)
        made = Match.objects.create(basis=Basis.HAND, by=actor, at=work.now, reason=reason)
        matching.join(made, items)
        update_many(items, ["match", "problem", "proposal", "counterpart", "instruction"])
        work.log(actions.MATCHED_BY_HAND, item, reason=reason, items=_described(items))
        _match_again(work, items)
    return queries.get_item(actor, item_id)


def unmatch(*, actor: User, item_id: int, reason: str) -> Item:
    """The portal never pairs these again by itself."""
    with Attempt(actor, actions.UNMATCHED) as attempt:
        work, item = _lock(attempt, item_id)
        check_reason(reason)
        if item.match is None:
            raise refusals.NOT_MATCHED()
        if item.match.basis == Basis.BOOKED:
            raise refusals.BOOKED_FROM_LINE()
        items = list(item.match.items.all())
        entries = [each.pk for each in items if not each.at_bank]
        for each in items:
            each.barred += entries if each.at_bank else []
            each.explanation, each.explained_by, each.explained_at = "", None, None
        update_many(items, ["barred", "explanation", "explained_by", "explained_at"])
        item.match.delete()
        work.log(actions.UNMATCHED, item, reason=reason, items=_described(items))
        _match_again(work, items)
    return queries.get_item(actor, item_id)


def explain(*, actor: User, item_id: int, reason: str) -> Item:
    """The difference stays, with its explanation, on every day that both sides sign off."""
    with Attempt(actor, actions.EXPLAINED) as attempt:
        work, item = _lock(attempt, item_id)
        check_reason(reason)
        if not item.is_unresolved:
            raise refusals.NOT_A_BREAK()
        if item.awaits_approval:
            raise refusals.BEING_BOOKED()
        item.explanation, item.explained_by, item.explained_at = reason, actor, work.now
        item.save(update_fields=["explanation", "explained_by", "explained_at"])
        work.log(actions.EXPLAINED, item, problem=item.problem, amount=item.amount, reason=reason)
        _match_again(work, [item])
    return queries.get_item(actor, item_id)


def _lock(attempt: Attempt, item_id: int) -> tuple[FundWork, Item]:
    item = queries.get_item(attempt.actor, item_id)
    work = attempt.lock(item.account.fund_id, item)
    require_role(attempt.actor, Role.OPERATOR)
    return work, queries.get_item(attempt.actor, item_id)


def _check_matchable(items: Sequence[Item]) -> None:
    if len({item.account_id for item in items}) > 1:
        raise refusals.MATCH_ACCOUNTS(field="others")
    if any(item.match_id for item in items):
        raise refusals.ALREADY_MATCHED()
    if any(item.awaits_approval for item in items):
        raise refusals.BEING_BOOKED()
    bank = sum((item.amount for item in items if item.at_bank), ZERO)
    books = sum((item.amount for item in items if not item.at_bank), ZERO)
    if bank != books:
        raise refusals.MATCH_UNEQUAL(
            field="others", bank_amount=bank, book_amount=books, amount=abs(bank - books)
        )


def _described(items: Sequence[Item]) -> list[dict[str, object]]:
    names = ("origin", "date", "amount", "number", "reference")
    return [{name: getattr(item, name) for name in names} for item in items]


def _match_again(work: FundWork, changed: Sequence[Item]) -> None:
    matching.run(work, changed[0].account.coverage, since=min(item.date for item in changed))
