"""The payee register: the manager proposes a line and the custodian confirms it."""

from uuid import UUID

from common.bank_details import BankDetails
from common.phrases import translatable as _
from common.refusals import ALREADY_DECIDED, conflict
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from supervision import actions, queries
from supervision.models import Payee

ALREADY_LISTED = conflict(
    "already_exists/payee", _("This payee is already on the register or awaiting confirmation.")
)


def propose_payee(*, actor: User, fund_code: str, details: BankDetails) -> Payee:
    with Attempt(actor, actions.PAYEE_PROPOSED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        details.check()
        listed = work.fund.payees.filter(removed_at=None, payee_account=details.payee_account)
        if any(each.payee.destination == details.destination for each in listed):
            raise ALREADY_LISTED(field="payee_account")
        payee = work.fund.payees.create(**vars(details), proposed_by=actor, proposed_at=work.now)
        work.log(actions.PAYEE_PROPOSED, payee, **vars(details))
        return payee


def confirm_payee(*, actor: User, payee_id: UUID) -> Payee:
    with Attempt(actor, actions.PAYEE_CONFIRMED) as attempt:
        work, payee = _lock(attempt, payee_id, Role.OPERATOR)
        if payee.confirmed_at:
            raise ALREADY_DECIDED()
        payee.confirmed_by, payee.confirmed_at = actor, work.now
        payee.save()
        work.request_review()
        work.log(actions.PAYEE_CONFIRMED, payee, **vars(payee.payee))
        return payee


def remove_payee(*, actor: User, payee_id: UUID) -> Payee:
    """Either side may, alone: taking a payee off can only stop money."""
    with Attempt(actor, actions.PAYEE_REMOVED) as attempt:
        work, payee = _lock(attempt, payee_id, Role.STAFF, Role.OPERATOR)
        payee.removed_at = work.now
        payee.save()
        work.request_review()
        work.log(actions.PAYEE_REMOVED, payee, **vars(payee.payee))
        return payee


def _lock(attempt: Attempt, payee_id: UUID, *roles: Role) -> tuple[FundWork, Payee]:
    payee = queries.get_payee(attempt.actor, payee_id)
    work = attempt.lock(payee.fund_id, payee)
    require_role(attempt.actor, *roles)
    payee.refresh_from_db()
    if payee.removed_at:
        raise ALREADY_DECIDED()
    return work, payee
