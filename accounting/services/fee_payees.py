"""The manager names each fee's payee from the register, and the custodian confirms it."""

from uuid import UUID

from accounting import actions
from accounting.models import FeePayee
from accounting.queries import fee_payees
from accounting.rules.fees import LOOK_BACK, Fee, Month
from common.phrases import Figures
from common.phrases import translatable as _
from common.refusals import ALREADY_DECIDED, bad_input, conflict
from funds.models import User
from funds.queries import get_fund, one
from funds.rules.vocabulary import Role
from funds.services.work import Attempt, FundWork, require_role
from supervision.queries import register_of

NO_SUCH_FEE = bad_input("unknown_fee", _("The fund's terms set no rate for this fee."))
OFF_THE_REGISTER = bad_input(
    "unregistered_payee/for_fee", _("A fee's payee must be on the fund's payee register.")
)
MONTH_TOO_FAR = bad_input("invalid_month/range", _("Choose a month from %(first)s to %(last)s."))
ALREADY_PROPOSED = conflict(
    "already_proposed/fee_payee", _("A payee for this fee already awaits the custodian.")
)


def propose(
    *, actor: User, fund_code: str, fee: Fee, payee_id: UUID, first_month: Month
) -> FeePayee:
    with Attempt(actor, actions.FEE_PAYEE_PROPOSED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        if fee.rate_in(work.fund.terms) is None:
            raise NO_SUCH_FEE(field="fee")
        if not (payee := register_of(work.fund).filter(pk=payee_id).first()):
            raise OFF_THE_REGISTER(field="payee")
        first, last = Month.of(work.today) - LOOK_BACK, Month.of(work.today) + 1
        if not first <= first_month <= last:
            raise MONTH_TOO_FAR(field="first_month", first=str(first), last=str(last))
        named = {"fee_type": fee.type, "share_class": fee.share_class}
        if work.fund.fee_payees.filter(**named, confirmed_at=None, ended_at=None).exists():
            raise ALREADY_PROPOSED(field="fee")
        proposal = work.fund.fee_payees.create(
            **named,
            payee=payee,
            first_month=str(first_month),
            proposed_by=actor,
            proposed_at=work.now,
        )
        work.log(actions.FEE_PAYEE_PROPOSED, proposal, **_logged(proposal))
        return proposal


def confirm(*, actor: User, fee_payee_id: UUID) -> FeePayee:
    """It takes the place of the fee's earlier payee."""
    with Attempt(actor, actions.FEE_PAYEE_CONFIRMED) as attempt:
        work, proposal = _lock(attempt, fee_payee_id, Role.OPERATOR)
        if proposal.confirmed_at:
            raise ALREADY_DECIDED()
        if proposal.payee.removed_at:
            raise OFF_THE_REGISTER()
        work.fund.fee_payees.filter(
            fee_type=proposal.fee_type, share_class=proposal.share_class, ended_at=None
        ).exclude(pk=proposal.pk).update(ended_at=work.now)
        proposal.confirmed_by, proposal.confirmed_at = actor, work.now
        proposal.save()
        work.request_review()
        work.log(actions.FEE_PAYEE_CONFIRMED, proposal, **_logged(proposal))
        return proposal


def end(*, actor: User, fee_payee_id: UUID) -> FeePayee:
    """Either side may, alone. The portal then raises nothing more for that fee."""
    with Attempt(actor, actions.FEE_PAYEE_ENDED) as attempt:
        work, fee_payee = _lock(attempt, fee_payee_id, Role.STAFF, Role.OPERATOR)
        fee_payee.ended_at = work.now
        fee_payee.save()
        work.request_review()
        work.log(actions.FEE_PAYEE_ENDED, fee_payee, **_logged(fee_payee))
        return fee_payee


def _lock(attempt: Attempt, fee_payee_id: UUID, *roles: Role) -> tuple[FundWork, FeePayee]:
    visible = fee_payees.visible(attempt.actor)
    found = one(visible, pk=fee_payee_id)
    work = attempt.lock(found.fund_id, found)
    require_role(attempt.actor, *roles)
    found = one(visible, pk=fee_payee_id)
    if found.ended_at:
        raise ALREADY_DECIDED()
    return work, found


def _logged(fee_payee: FeePayee) -> Figures:
    return {
        "fee_type": fee_payee.fee_type,
        "share_class": fee_payee.share_class,
        "month": fee_payee.first_month,
        **vars(fee_payee.payee.payee),
    }
