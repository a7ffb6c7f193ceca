"""Raising the instruction that pays a month's fee."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext

from accounting import actions
from accounting.queries import fees_owed
from accounting.queries.fee_statements import Statement, fee_book
from accounting.rules.fees import Fee, Month
from common import clock, wording
from common.business_time import ONE_DAY
from common.phrases import translatable as _
from common.refusals import Refusal, conflict
from funds.models import Fund, User
from funds.queries import get_fund
from funds.rules.terms import FeeSource
from funds.rules.timing import deadlines
from funds.rules.vocabulary import Kind, Role
from funds.services.work import Attempt, FundWork, lock_fund, require_role
from instructions import actions as instruction_actions
from instructions.models import Instruction
from instructions.rules.content import Content
from instructions.rules.states import State
from instructions.services import progress
from instructions.services.raising import raise_payment

# With less than this left before today's deadline, a fee is dated the next working day.
TIME_TO_SIGN = timedelta(hours=1)

ALREADY_INSTRUCTED = conflict(
    "already_exists/fee", _("%(number)s is already the instruction for this fee and month.")
)
STILL_ACCRUING = conflict("wrong_state/accruing", _("%(month)s has not ended yet."))
NOTHING_DUE = conflict("wrong_state/nothing_due", _("Nothing is due for %(month)s."))
NO_PAYEE = conflict("wrong_state/no_fee_payee", _("This fee has no confirmed payee yet."))

logger = logging.getLogger(__name__)


def prepare(*, actor: User, fund_code: str, fee: Fee, month: Month) -> Instruction:
    """A draft at the manager's request, as after an earlier one was revoked or came back."""
    with Attempt(actor, actions.FEE_RAISED) as attempt:
        work = attempt.lock(get_fund(actor, fund_code).pk)
        require_role(actor, Role.STAFF)
        return _raise(work, fee_book(work.fund).statement(fee, month), automatic=False)


def raise_due() -> None:
    """Raise each ended month's fee that is complete and has no instruction. Safe to repeat."""
    due: dict[int, list[tuple[Fee, Month]]] = defaultdict(list)
    for owed in fees_owed.unsent(Fund.objects.all(), Month.of(clock.today()) - 1):
        if _is_for_the_portal(statement := owed.statement):
            due[owed.payee.fund_id].append((statement.fee, statement.month))
    for fund_id, fees in sorted(due.items()):
        try:
            _raise_in_fund(fund_id, fees)
        except Refusal as refusal:
            logger.warning("The fees of fund %s wait for the next sweep: %s", fund_id, refusal.code)


def _is_for_the_portal(statement: Statement) -> bool:
    """What somebody stopped, or the bank sent back, waits for the manager to ask again."""
    payee = statement.payee
    covered = payee is not None and Month.parse(payee.first_month) <= statement.month
    return covered and bool(statement.accrued) and not (statement.claim or statement.was_stopped)


def _raise_in_fund(fund_id: int, fees: Sequence[tuple[Fee, Month]]) -> None:
    with lock_fund(fund_id) as work:
        book = fee_book(work.fund)
        automatic = work.fund.terms.fee_source is FeeSource.STANDING_AUTHORITY
        for fee, month in fees:
            if _is_for_the_portal(statement := book.statement(fee, month)):
                _raise(work, statement, automatic=automatic and not statement.needs_signatures)


def _raise(work: FundWork, statement: Statement, *, automatic: bool) -> Instruction:
    fee, month = statement.fee, str(statement.month)
    if claim := statement.claim:
        raise ALREADY_INSTRUCTED(number=claim.number)
    if not statement.has_ended:
        raise STILL_ACCRUING(month=month)
    if statement.obstacle:
        raise statement.obstacle
    if not statement.due:
        raise NOTHING_DUE(month=month)
    if statement.payee is None:
        raise NO_PAYEE()
    content = Content(
        **vars(statement.payee.payee.payee),
        kind=Kind.FEE,
        amount=statement.due,
        payment_date=_next_payment_date(work),
        purpose=_purpose(fee, month),
        fee_type=fee.type.value,
        fee_month=month,
        share_class=fee.share_class,
    )
    instruction = raise_payment(work, content, automatic=automatic)
    _discard_untouched(work, statement.stale_drafts)
    sums = {"amount": statement.due, "accrued_amount": statement.accrued}
    work.log(actions.FEE_RAISED, instruction, fee_type=fee.type, month=month, **sums)
    return instruction


def _next_payment_date(work: FundWork) -> date:
    terms, calendar = work.fund.terms, work.calendar
    day = calendar.on_or_after(work.today)
    while deadlines(terms, calendar, Kind.FEE, day, None).target < work.now + TIME_TO_SIGN:
        day = calendar.on_or_after(day + ONE_DAY)
    return day


def _purpose(fee: Fee, month: str) -> str:
    """It is stored and reaches the bank, so it is in the installation's language."""
    with translation.override(settings.LANGUAGE_CODE):
        return gettext("%(fee)s for %(month)s") % {"fee": name_of(fee), "month": month}


def name_of(fee: Fee) -> str:
    if not fee.share_class:
        return wording.label(fee.type)
    return gettext("Sales service fee, class %(name)s") % {"name": fee.share_class}


def _discard_untouched(work: FundWork, stale: Sequence[Instruction]) -> None:
    """The portal's own earlier drafts, unless somebody has worked on them."""
    drafts = [each for each in stale if each.created_by_id is None and each.revision == 1]
    for draft in drafts:
        draft.state, draft.ended_at = State.DISCARDED, work.now
        work.log_automatic(instruction_actions.DISCARDED, draft)
    progress.save(drafts)
