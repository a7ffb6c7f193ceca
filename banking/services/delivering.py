"""Hands a stored file to the bank, at most once.

A rename and a commit cannot be one step, and the bank may collect a file the instant that it
appears. So a worker commits its claim first, and only that worker ever renames. Whoever finds a
claim left unfinished looks for proof of delivery, and without it raises an alarm.
"""

import logging
from datetime import timedelta
from pathlib import Path
from uuid import UUID

from banking import actions, folders
from banking.models import PaymentFile
from banking.queries import payment_files as queries
from banking.rules.settling import Delivery, Oddity
from banking.services import incidents
from common import clock
from common.phrases import translatable as _
from common.refusals import Refusal, conflict
from funds.services.work import FundWork, lock_fund
from instructions.models import Declaration

CLAIM_LASTS = timedelta(minutes=1)
COLLECTED_WITHIN = timedelta(minutes=10)

STILL_ON_ITS_WAY = conflict(
    "file_uncollected",
    _(
        "Payment file %(name)s is still on its way to the bank, which may yet pay it. "
        "Wait for the answer, or have the file taken out of the outgoing folder first."
    ),
)

logger = logging.getLogger(__name__)


def deliver(*, file_id: int) -> None:
    file = PaymentFile.objects.get(pk=file_id)
    if file.state == Delivery.STORED:
        _send(file)
    elif file.claimed_at and file.is_undelivered and file.claimed_at + CLAIM_LASTS <= clock.now():
        _recover(file)


def _send(file: PaymentFile) -> None:
    try:
        folder = folders.outgoing()
        staged = folders.stage(folder, file.name, bytes(file.document.content))
    except OSError as error:
        _report_undeliverable(file, error)
        return
    try:
        if _claim(file):
            _hand_over(file, staged, folder)
    finally:
        staged.unlink(missing_ok=True)


def _report_undeliverable(file: PaymentFile, error: OSError) -> None:
    """Nothing has left, so the next pass may safely try again."""
    logger.error("Payment file %s cannot be written: %s", file, error)
    with lock_fund(file.fund_id) as work:
        if not file.incidents.filter(oddity=Oddity.UNDELIVERABLE, resolved_at=None).exists():
            incidents.report(work, Oddity.UNDELIVERABLE, file, particulars=[error.strerror or ""])


def _claim(file: PaymentFile) -> bool:
    with lock_fund(file.fund_id) as work:
        file.refresh_from_db(fields=["state"])
        if file.state != Delivery.STORED:
            return False
        # While the folder was out of reach, operators may have settled a payment another way.
        declarations = Declaration.objects.filter(instruction__filing__file=file)
        declared = declarations.filter(approved=True).values_list("instruction__number", flat=True)
        if numbers := list(declared):
            withhold(work, file, numbers)
            return False
        if declarations.filter(approved=None).exists():
            return False
        file.state, file.claimed_at = Delivery.CLAIMED, work.now
        file.save(update_fields=["state", "claimed_at"])
        return True


def _hand_over(file: PaymentFile, staged: Path, folder: Path) -> None:
    try:
        folders.publish(staged, folder, file.name)
    except OSError as error:
        # Across a network, a rename can report failure and still have happened.
        logger.error("Payment file %s may not have been delivered: %s", file, error)
        _recover(file)
        return
    with lock_fund(file.fund_id) as work:
        mark_delivered(work, file)
    folders.discard_staged(folder, file.name)  # of workers that died before their claim


def _recover(file: PaymentFile) -> None:
    """A staged copy that is still there proves nothing: a power cut can undo a rename."""
    try:
        folder = folders.outgoing()
        folders.discard_staged(folder, file.name)  # first, so that a stalled worker cannot rename
        is_there = (folder / file.name).exists()
    except OSError:
        is_there = False
    with lock_fund(file.fund_id) as work:
        file.refresh_from_db(fields=["state"])
        if is_there:
            mark_delivered(work, file)
        elif file.state == Delivery.CLAIMED:
            file.state = Delivery.IN_DOUBT
            file.save(update_fields=["state"])
            incidents.report(work, Oddity.IN_DOUBT, file)


def report_uncollected() -> None:
    """Operators must know that a file can still be paid before they declare that it failed."""
    for file in queries.unanswered_files(clock.now() - COLLECTED_WITHIN):
        if (folders.outgoing() / file.name).exists():
            with lock_fund(file.fund_id) as work:
                if not file.incidents.filter(oddity=Oddity.UNCOLLECTED).exists():
                    incidents.report(work, Oddity.UNCOLLECTED, file)


def object_while_uncollected(instruction_id: UUID) -> Refusal | None:
    """A payment that is settled another way, and then collected, would be made twice."""
    file = PaymentFile.objects.filter(payments=instruction_id, answers=None).first()
    if file and (file.state == Delivery.CLAIMED or _lies_in_folder(file)):
        return STILL_ON_ITS_WAY(name=file.name)
    return None


def _lies_in_folder(file: PaymentFile) -> bool:
    try:
        return (folders.outgoing() / file.name).exists()
    except OSError:
        return file.may_have_left  # a folder that we cannot read may still hold it


def mark_delivered(work: FundWork, file: PaymentFile) -> None:
    unproven = PaymentFile.objects.filter(state__in=(Delivery.CLAIMED, Delivery.IN_DOUBT))
    if unproven.filter(pk=file.pk).update(state=Delivery.DELIVERED, delivered_at=work.now):
        work.log_automatic(actions.FILE_DELIVERED, file)


def withhold(work: FundWork, file: PaymentFile, numbers: list[str]) -> None:
    file.state = Delivery.WITHHELD
    file.save(update_fields=["state"])
    incidents.report(work, Oddity.WITHHELD, file, particulars=numbers)
