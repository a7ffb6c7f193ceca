"""What a restore does before anybody can see the database: stops all that could pay again."""

from datetime import datetime

from audit.services import log_system
from banking.models import PaymentFile
from banking.models.payment_files import UNDELIVERED
from banking.rules.settling import Delivery, Oddity
from banking.services import incidents
from funds.models import Fund
from funds.services.work import FundWork, lock_funds
from instructions.rules.states import UNPAID
from instructions.services import progress
from recovery import actions, rules
from recovery.models import Pause


def pause_payments(*, backup_at: datetime) -> list[Pause]:
    with lock_funds(list(Fund.objects.values_list("pk", flat=True))) as works:
        log_system(None, actions.RESTORED, backup_at=backup_at)
        return [_pause(work, backup_at) for work in works]


def _pause(work: FundWork, backup_at: datetime) -> Pause:
    fund = work.fund
    fund.payments_paused = True
    fund.instructions_issued = rules.issued_after_restore(fund.instructions_issued, work.now)
    fund.save(update_fields=["payments_paused", "instructions_issued"])
    # A backup taken during a pause has one already, whose earlier gap is still unchecked.
    afresh = {"restored_at": work.now, "reconciled_by": None, "reconciled_at": None}
    pause, _ = fund.pauses.update_or_create(
        resumed_at=None, defaults=afresh, create_defaults={**afresh, "backup_at": backup_at}
    )
    work.log(actions.PAUSED, fund, backup_at=backup_at, next_number=fund.instructions_issued + 1)
    _void_confirmations(work)
    _doubt_undelivered_files(work)
    return pause


def _void_confirmations(work: FundWork) -> None:
    """Otherwise a released instruction would go to the bank by itself when the pause ends."""
    confirmed = work.fund.instructions.filter(state__in=UNPAID, confirmed_at__isnull=False)
    instructions = progress.load(work, confirmed)
    for instruction in instructions:
        instruction.confirmed_by = instruction.confirmed_at = instruction.callback = None
        instruction.released_by = instruction.released_at = None
        instruction.rail = ""
        work.log(actions.CONFIRMATION_VOIDED, instruction)
    progress.save(instructions)


def _doubt_undelivered_files(work: FundWork) -> None:
    """Each was probably delivered a moment after the backup. A file in doubt is never sent."""
    files = PaymentFile.objects.filter(fund=work.fund)
    files.filter(state=Delivery.STORED).update(state=Delivery.CLAIMED, claimed_at=work.now)
    for file in files.filter(state__in=UNDELIVERED):
        file.state = Delivery.IN_DOUBT
        file.save(update_fields=["state"])
        incidents.report(work, Oddity.IN_DOUBT, file)
