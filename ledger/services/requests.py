"""Receipts, freezes and charges entered by hand: one operator enters, another approves."""

from decimal import Decimal
from uuid import UUID

from django.db import IntegrityError
from django.db.models import Max, Q

from common.money import check_amount
from common.refusals import ALREADY_DECIDED, KEY_REUSED, SAME_PERSON
from common.text import REFERENCE_LIMIT, check_reason, check_request_key, check_text
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from ledger import actions, queries, refusals
from ledger.models import NOTE_LIMIT, CashAccount, CashRequest
from ledger.rules import EntryKind, RequestKind, RequestState
from ledger.services import expected
from ledger.services.cash import Cash, Movement


def enter(
    *,
    actor: User,
    fund_code: str,
    kind: RequestKind,
    amount: Decimal,
    reference: str,
    account: str = "",
    note: str = "",
    request_key: str = "",
) -> CashRequest:
    with Attempt(actor, actions.CASH_ENTERED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.OPERATOR)
        check_request_key(request_key)
        check_text(reference, REFERENCE_LIMIT, field="reference")
        check_text(note, NOTE_LIMIT, field="note", required=False)
        content = {
            "account": queries.pick_account(work.fund.accounts.all(), account),
            "kind": kind,
            "amount": check_amount(amount),
            "reference": reference,
            "note": note,
        }
        mine = CashRequest.objects.filter(entered_by=actor, request_key=request_key)
        if request_key and (first := mine.filter(**content).first()):
            return first
        try:
            request = CashRequest.objects.create(
                **content,
                state=RequestState.PENDING,
                request_key=request_key,
                entered_by=actor,
                entered_at=work.now,
            )
        except IntegrityError as error:
            raise KEY_REUSED() from error
        _check_not_from_statement(request, is_separate=True)  # the approver judges a doubt
        work.log(actions.CASH_ENTERED, request, **_figures(request), note=note)
        return request


def enter_from_statement(
    work: FundWork,
    *,
    actor: User,
    account: CashAccount,
    kind: RequestKind,
    amount: Decimal,
    reference: str,
    note: str,
) -> CashRequest:
    """The caller sees to it that a bank line is entered once."""
    request = CashRequest.objects.create(
        account=account,
        kind=kind,
        amount=check_amount(amount),
        reference=reference,
        note=note,
        state=RequestState.PENDING,
        from_statement=True,
        last_entry=account.entries.aggregate(last=Max("pk", default=0))["last"],
        entered_by=actor,
        entered_at=work.now,
    )
    work.log(actions.CASH_ENTERED, request, **_figures(request), note=note, from_statement=True)
    return request


def approve(*, actor: User, request_id: UUID, is_separate: bool = False) -> CashRequest:
    """`is_separate` is the approver's word that a like bank line or entry was other money."""
    with Attempt(actor, actions.CASH_APPROVED) as attempt:
        work, request = _lock_pending(attempt, request_id)
        if request.entered_by_id == actor.pk:
            raise SAME_PERSON()
        _check_not_from_statement(request, is_separate=is_separate)
        if not is_separate:
            _check_not_overtaken(request)
        _decide(work, request, RequestState.APPROVED)
        work.log(actions.CASH_APPROVED, request, **_figures(request))
        _apply(work, request)
        return request


def decline(*, actor: User, request_id: UUID, reason: str) -> CashRequest:
    """Also how an operator takes back their own slip."""
    with Attempt(actor, actions.CASH_DECLINED) as attempt:
        work, request = _lock_pending(attempt, request_id)
        check_reason(reason)
        request.reason = reason
        _decide(work, request, RequestState.DECLINED)
        work.log(actions.CASH_DECLINED, request, reason=reason)
        return request


def _lock_pending(attempt: Attempt, request_id: UUID) -> tuple[FundWork, CashRequest]:
    request = queries.get_request(attempt.actor, request_id)
    work = attempt.lock(request.account.fund_id, request)
    require_role(attempt.actor, Role.OPERATOR)
    request.refresh_from_db()
    if request.state != RequestState.PENDING:
        raise ALREADY_DECIDED()
    return work, request


def _check_not_from_statement(request: CashRequest, *, is_separate: bool) -> None:
    if request.from_statement or request.kind not in (RequestKind.RECEIPT, RequestKind.CHARGE):
        return
    lines = queries.taken_from_statements(
        account=request.account_id, kind=request.kind, amount=request.amount
    )
    suspected = Q(reference=request.reference)
    if not is_separate:
        suspected |= Q(entered_at__gte=request.entered_at - queries.SAME_MONEY_WITHIN)
    references = list(lines.filter(suspected).values_list("reference", flat=True))
    if request.reference in references:
        raise refusals.TAKEN_FROM_STATEMENT(amount=request.amount, reference=request.reference)
    if references:
        raise refusals.MAYBE_FROM_STATEMENT(amount=request.amount, reference=references[0])


def _check_not_overtaken(request: CashRequest) -> None:
    if request.from_statement and queries.overtaken_proposals().filter(pk=request.pk).exists():
        raise refusals.MAYBE_POSTED_SINCE(amount=request.amount)


def _decide(work: FundWork, request: CashRequest, state: RequestState) -> None:
    request.state, request.decided_by, request.decided_at = state, work.actor, work.now
    request.save()


def _apply(work: FundWork, request: CashRequest) -> None:
    cash, account_id, amount = Cash(work), request.account_id, request.amount
    if request.kind in (RequestKind.FREEZE, RequestKind.CHARGE):
        for taken in cash.make_room(account_id, amount):
            work.log_automatic(
                actions.RESERVATION_TAKEN_BACK, request, number=taken.number, amount=taken.amount
            )
    match request.kind:
        case RequestKind.FREEZE:
            cash.freeze(account_id, amount)
        case RequestKind.UNFREEZE:
            cash.unfreeze(account_id, amount)
        case RequestKind.OPENING if request.account.entries.exists():
            raise refusals.ALREADY_OPENED()
        case _:
            movement = Movement(
                account_id=account_id,
                kind=EntryKind(request.kind),
                source=request.pk,
                amount=-amount if request.kind == RequestKind.CHARGE else amount,
                reference=request.reference,
                description=request.note,
            )
            (entry,) = cash.post([movement])
            if entry.kind == EntryKind.RECEIPT:
                expected.fulfil(work, entry)


def _figures(request: CashRequest) -> dict[str, object]:
    return {
        "request_kind": request.kind,
        "account": request.account.number,
        "amount": request.amount,
        "reference": request.reference,
    }
