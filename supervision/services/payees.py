"""The payee register: the manager proposes a line and the custodian confirms it."""

from collections.abc import Collection, Sequence
from uuid import UUID

from common.bank_details import BankDetails
from common.phrases import translatable as _
from common.refusals import ALREADY_DECIDED, NOT_FOUND, conflict
from funds.models import User
from funds.queries import get_fund
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from supervision import actions, queries, refusals
from supervision.models import Payee

ALREADY_LISTED = conflict(
    "already_exists/payee", _("This payee is already on the register or awaiting confirmation.")
)


def propose_payee(*, actor: User, fund_code: str, details: BankDetails) -> Payee:
    return propose_payees(actor=actor, fund_code=fund_code, payees=[details])[0]


def propose_payees(*, actor: User, fund_code: str, payees: Sequence[BankDetails]) -> list[Payee]:
    """Those already there are passed over. It is refused if none is new."""
    with Attempt(actor, actions.PAYEE_PROPOSED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        refusals.check_how_many(len(payees))
        for details in payees:
            details.check()
        new = {each.destination: each for each in payees}
        accounts = [each.payee_account for each in payees]
        for listed in work.fund.payees.filter(removed_at=None, payee_account__in=accounts):
            new.pop(listed.payee.destination, None)
        if not new:
            raise ALREADY_LISTED(field="payee_account")
        proposed = Payee.objects.bulk_create(
            Payee(**vars(each), fund=work.fund, proposed_by=actor, proposed_at=work.now)
            for each in new.values()
        )
        for payee in proposed:
            work.log(actions.PAYEE_PROPOSED, payee, **vars(payee.payee))
        return proposed


def confirm_payee(*, actor: User, payee_id: UUID) -> Payee:
    return confirm_payees(actor=actor, payee_ids=[payee_id])[0]


def confirm_payees(*, actor: User, payee_ids: Collection[UUID]) -> list[Payee]:
    """All or none, and all of one fund."""
    with Attempt(actor, actions.PAYEE_CONFIRMED) as attempt:
        refusals.check_how_many(len(payee_ids))
        first = queries.get_payee(actor, next(iter(payee_ids)))
        work = attempt.lock(first.fund_id, first)
        require_role(actor, Role.OPERATOR)
        rows = work.fund.payees.filter(pk__in=payee_ids)
        payees = list(rows)
        if len(payees) != len(set(payee_ids)):
            raise NOT_FOUND()
        if any(each.confirmed_at or each.removed_at for each in payees):
            raise ALREADY_DECIDED()
        rows.update(confirmed_by=actor, confirmed_at=work.now)
        work.request_review()
        for payee in payees:
            payee.confirmed_by, payee.confirmed_at = actor, work.now
            work.log(actions.PAYEE_CONFIRMED, payee, **vars(payee.payee))
        return payees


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
