"""One manager user proposes a dividend, another sends it, and the custodian reviews it."""

from uuid import UUID

from accounting import actions
from accounting.models import Dividend
from accounting.queries import dividends as queries
from accounting.rules import dividends as rules
from accounting.rules.dividends import STANDING, DividendState, Plan
from accounting.services import payouts, settling
from accounting.services.clearing_accounts import registered_payee
from common.refusals import ALREADY_DECIDED, SAME_PERSON
from common.text import REASON_LIMIT, check_reason, check_text
from funds.models import User
from funds.queries import get_fund, one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role


def propose(*, actor: User, fund_code: str, plan: Plan, payee_id: UUID | None = None) -> Dividend:
    """Proposing the very same dividend again gets the first."""
    with Attempt(actor, actions.DIVIDEND_PROPOSED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        plan.check(work.fund.terms, work.calendar, work.today)
        payee = registered_payee(work, payee_id) if plan.cash_amount else None
        rivals = work.fund.dividends.filter(
            share_class=plan.share_class, record_date=plan.record_date, state__in=STANDING
        )
        if earlier := rivals.first():
            if (earlier.plan, earlier.payee) == (plan, payee):
                return earlier
            raise rules.ALREADY_PROPOSED(
                field="record_date", share_class=plan.share_class, date=plan.record_date
            )
        dividend = work.fund.dividends.create(
            **vars(plan),
            payee=payee,
            state=DividendState.PROPOSED,
            proposed_by=actor,
            proposed_at=work.now,
        )
        details = vars(payee.payee) if payee else {}
        work.log(actions.DIVIDEND_PROPOSED, dividend, **vars(plan), **details)
        return dividend


def send(*, actor: User, dividend_id: UUID) -> Dividend:
    with Attempt(actor, actions.DIVIDEND_SENT) as attempt:
        work, dividend = _lock(attempt, dividend_id, Role.STAFF, DividendState.PROPOSED)
        if dividend.proposed_by_id == actor.pk:
            raise SAME_PERSON()
        dividend.plan.check(work.fund.terms, work.calendar, work.today)
        dividend.state, dividend.sent_by, dividend.sent_at = DividendState.SENT, actor, work.now
        dividend.save()
        work.log(actions.DIVIDEND_SENT, dividend, **vars(dividend.plan))
        return dividend


def approve(*, actor: User, dividend_id: UUID, note: str = "") -> Dividend:
    """The cash part becomes an instruction at once."""
    with Attempt(actor, actions.DIVIDEND_APPROVED) as attempt:
        work, dividend = _lock(attempt, dividend_id, Role.OPERATOR, DividendState.SENT)
        check_text(note, REASON_LIMIT, field="note", required=False, lines=True)
        if dividend.payee_id:
            registered_payee(work, dividend.payee_id)
        review = queries.review_of(dividend, work.today)
        if refusal := review.objection or (None if note.strip() else review.doubt):
            raise refusal
        dividend.reviewed = review.figures
        _decide(work, dividend, DividendState.APPROVED, note)
        work.log(actions.DIVIDEND_APPROVED, dividend, note=note, **review.figures)
        settling.settle(work)
        return dividend


def decline(*, actor: User, dividend_id: UUID, reason: str) -> Dividend:
    with Attempt(actor, actions.DIVIDEND_DECLINED) as attempt:
        work, dividend = _lock(attempt, dividend_id, Role.OPERATOR, DividendState.SENT)
        check_reason(reason)
        _decide(work, dividend, DividendState.DECLINED, reason)
        work.log(actions.DIVIDEND_DECLINED, dividend, reason=reason)
        return dividend


def withdraw(*, actor: User, dividend_id: UUID, reason: str) -> Dividend:
    """Open until the custodian has its instruction, and again if that ends unpaid."""
    with Attempt(actor, actions.DIVIDEND_WITHDRAWN) as attempt:
        work, dividend = _lock(attempt, dividend_id, Role.STAFF, *STANDING)
        check_reason(reason)
        if sent := payouts.recall(work, dividend):
            raise rules.BEING_PAID(number=sent.number)
        _decide(work, dividend, DividendState.WITHDRAWN, reason)
        work.log(actions.DIVIDEND_WITHDRAWN, dividend, reason=reason)
        return dividend


def _lock(
    attempt: Attempt, dividend_id: UUID, role: Role, *states: DividendState
) -> tuple[FundWork, Dividend]:
    dividend = one(queries.visible(attempt.actor), pk=dividend_id)
    work = attempt.lock(dividend.fund_id, subject=dividend)
    require_role(attempt.actor, role)
    dividend.refresh_from_db()
    dividend.fund = work.fund
    if dividend.state not in states:
        raise ALREADY_DECIDED()
    return work, dividend


def _decide(work: FundWork, dividend: Dividend, state: DividendState, note: str) -> None:
    dividend.state, dividend.note = state, note
    dividend.decided_by, dividend.decided_at = work.actor, work.now
    dividend.save()
