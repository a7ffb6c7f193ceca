"""The manager names the registrar's clearing account, and the custodian confirms it."""

from datetime import date
from uuid import UUID

from accounting import actions
from accounting.models import ClearingAccount
from accounting.queries import settlement as queries
from accounting.rules.settlement import NOT_ON_REGISTER, PROPOSAL_OPEN
from accounting.services import payouts, settling
from common.refusals import ALREADY_DECIDED, Refusal
from funds.models import User
from funds.queries import get_fund, one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from supervision.models import Payee
from supervision.queries import register_of


def propose(
    *, actor: User, fund_code: str, payee_id: UUID, first_date: date | None = None
) -> ClearingAccount:
    """`first_date` is the first day that the portal settles. A later account keeps the first's."""
    with Attempt(actor, actions.CLEARING_PROPOSED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        payee = registered_payee(work, payee_id)
        first_date = _first_date(work, first_date)
        if waiting := queries.proposed_accounts(actor).filter(fund=work.fund).first():
            if (waiting.payee, waiting.first_date) == (payee, first_date):
                return waiting
            raise PROPOSAL_OPEN()
        account = ClearingAccount.objects.create(
            fund=work.fund,
            payee=payee,
            first_date=first_date,
            proposed_by=actor,
            proposed_at=work.now,
        )
        work.log(actions.CLEARING_PROPOSED, account, **_logged(account))
        return account


def registered_payee(work: FundWork, payee_id: UUID | None) -> Payee:
    payee = register_of(work.fund).filter(pk=payee_id).first() if payee_id else None
    if payee is None:
        raise NOT_ON_REGISTER(field="payee")
    return payee


def _first_date(work: FundWork, wanted: date | None) -> date:
    if in_force := queries.account_of(work.fund):
        return in_force.first_date
    try:
        day = wanted or work.calendar.shift(work.today, 1)
        work.calendar.check_payment_date(day, today=work.today)
    except Refusal as refusal:
        refusal.field = "first_date"
        raise
    return day


def confirm(*, actor: User, account_id: UUID) -> ClearingAccount:
    with Attempt(actor, actions.CLEARING_CONFIRMED) as attempt:
        work, account = _lock_proposal(attempt, account_id, Role.OPERATOR)
        registered_payee(work, account.payee_id)
        if former := queries.account_of(work.fund):
            former.ended_at = work.now
            former.save(update_fields=["ended_at"])
            for settlement in queries.unpaid_settlements().filter(fund=work.fund):
                payouts.recall(work, settlement)
        else:  # days that passed while it waited were settled some other way
            account.first_date = max(account.first_date, work.today)
        account.confirmed_by, account.confirmed_at = actor, work.now
        account.save()
        work.log(actions.CLEARING_CONFIRMED, account, **_logged(account))
        work.request_review()
        settling.settle(work)
        return account


def drop(*, actor: User, account_id: UUID) -> ClearingAccount:
    """Either side may drop a proposal."""
    with Attempt(actor, actions.CLEARING_DROPPED) as attempt:
        work, account = _lock_proposal(attempt, account_id, Role.STAFF, Role.OPERATOR)
        account.ended_at = work.now
        account.save(update_fields=["ended_at"])
        work.log(actions.CLEARING_DROPPED, account, **_logged(account))
        return account


def _lock_proposal(
    attempt: Attempt, account_id: UUID, *roles: Role
) -> tuple[FundWork, ClearingAccount]:
    account = one(queries.visible_accounts(attempt.actor), pk=account_id)
    work = attempt.lock(account.fund_id, subject=account)
    require_role(attempt.actor, *roles)
    account.refresh_from_db(fields=["confirmed_at", "ended_at"])
    if account.confirmed_at or account.ended_at:
        raise ALREADY_DECIDED()
    return work, account


def _logged(account: ClearingAccount) -> dict[str, object]:
    return {**vars(account.payee.payee), "date": account.first_date}
