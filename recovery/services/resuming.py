"""One operator reconciles a fund with the bank. Another does so again, and that resumes it."""

from collections.abc import Mapping
from decimal import Decimal
from uuid import UUID

from common.phrases import plain
from common.refusals import SAME_PERSON
from common.text import check_reason
from funds.models import User
from recovery import actions, refusals, rules
from recovery.models import Pause
from recovery.queries import Checklist
from recovery.services.steps import during_pause


def reconcile(
    *, actor: User, pause_id: UUID, balances: Mapping[str, Decimal], evidence: str
) -> Pause:
    """`balances` are the bank's, by account number."""
    with during_pause(actor, pause_id, actions.RECONCILED) as (work, pause):
        _check(Checklist(pause), balances, evidence)
        pause.reconciled_by, pause.reconciled_at = actor, work.now
        pause.balances, pause.evidence = plain(balances), evidence
        pause.save()
        work.log(actions.RECONCILED, work.fund, balances=balances, evidence=evidence)
        return pause


def resume(*, actor: User, pause_id: UUID, balances: Mapping[str, Decimal], evidence: str) -> Pause:
    with during_pause(actor, pause_id, actions.RESUMED) as (work, pause):
        checklist = Checklist(pause)
        if not checklist.is_reconciled:
            raise refusals.NOT_RECONCILED()
        if pause.reconciled_by_id == actor.pk:
            raise SAME_PERSON()
        _check(checklist, balances, evidence)
        pause.resumed_by, pause.resumed_at = actor, work.now
        pause.save()
        work.fund.payments_paused = False
        work.fund.save(update_fields=["payments_paused"])
        work.log(actions.RESUMED, work.fund, balances=balances, evidence=evidence)
        work.request_review()  # what the pause kept from expiring
        return pause


def _check(checklist: Checklist, balances: Mapping[str, Decimal], evidence: str) -> None:
    check_reason(evidence, field="evidence")
    if waiting := checklist.waiting.count():
        raise refusals.FOUND_PAYMENTS_WAIT(count=waiting)
    if first := checklist.paying.first():
        raise refusals.OUTCOME_UNKNOWN(count=checklist.paying.count(), number=first.number)
    rules.check_balances(books=checklist.books, bank=balances)
