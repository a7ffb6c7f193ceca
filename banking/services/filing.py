"""Puts released instructions that are due into a payment file."""

import secrets
from collections import defaultdict
from collections.abc import Sequence

from banking import actions
from banking.models import Document, FiledPayment, PaymentFile
from banking.rules import payment_files as pain001
from banking.rules.settling import Delivery
from funds.models import Firm
from funds.rules.vocabulary import FirmKind
from funds.services.work import FundWork, lock_fund
from instructions.models import Instruction
from instructions.services.paying import start_released

LARGEST_FILE = 1000  # payments; the rest go in the next file


def file_payments(*, fund_id: int) -> PaymentFile | None:
    """Becoming `paying` and being in this file are one transaction. Nothing is sent yet."""
    with lock_fund(fund_id) as work:
        instructions = start_released(work, most=LARGEST_FILE)
        return _store(work, instructions) if instructions else None


def _store(work: FundWork, instructions: Sequence[Instruction]) -> PaymentFile:
    # Random, so that a database restored from a backup never gives out an id a second time.
    message_id = f"{work.fund.code}-{work.today:%Y%m%d}-{secrets.token_hex(4).upper()}"
    by_account: dict[int, list[Instruction]] = defaultdict(list)
    for instruction in instructions:
        by_account[instruction.account_id].append(instruction)
    batches = {f"{message_id}-{n}": some for n, some in enumerate(by_account.values(), start=1)}
    message = pain001.PaymentFile(
        message_id=message_id,
        created_at=work.now,
        sender=Firm.objects.get(kind=FirmKind.CUSTODIAN).name,
        batches=[_batch(work, batch_id, some) for batch_id, some in batches.items()],
    )
    file = PaymentFile.objects.create(
        fund=work.fund,
        message_id=message_id,
        document=Document.keep(pain001.write_pain001(message)),
        count=len(instructions),
        total=sum(instruction.amount for instruction in instructions),
        created_at=work.now,
        state=Delivery.STORED,
    )
    FiledPayment.objects.bulk_create(
        FiledPayment(instruction=instruction, file=file, batch_id=batch_id)
        for batch_id, some in batches.items()
        for instruction in some
    )
    work.log(
        actions.FILE_WRITTEN, file, count=file.count, amount=file.total, sha256=file.document_id
    )
    for instruction in instructions:
        work.log(actions.FILED, instruction, message_id=message_id)
    return file


def _batch(work: FundWork, batch_id: str, instructions: Sequence[Instruction]) -> pain001.Batch:
    account = instructions[0].account
    return pain001.Batch(
        id=batch_id,
        payment_date=work.today,  # an overdue clearing settlement must not ask for a past day
        fund_code=work.fund.code,
        account_name=account.name,
        account=account.number,
        payments=[
            pain001.Payment(
                end_to_end_id=each.number,
                amount=each.amount,
                payee=each.payee,
                kind=each.kind,
                purpose=each.purpose,
                remark=each.remark,
            )
            for each in instructions
        ],
    )
