"""Writes payments for the bank as pain.001.001.09."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from common.bank_details import BankDetails, check_account_number
from common.business_time import ZONE
from common.money import ZERO, check_amount
from common.tables.units import YUAN
from common.text import REFERENCE_LIMIT, check_text
from common.xml import Builder

PAIN_001 = "pain.001.001.09"
TEXT_LIMIT = 140


@dataclass(frozen=True, kw_only=True)
class Payment:
    end_to_end_id: str  # comes back in the bank's answer and on the statement
    amount: Decimal
    payee: BankDetails
    kind: str = ""
    purpose: str = ""
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Batch:
    """The payments from one account on one day."""

    id: str
    payment_date: date
    fund_code: str
    account_name: str
    account: str
    bank_code: str = ""  # the CNAPS code of the paying branch
    payments: Sequence[Payment]


@dataclass(frozen=True, kw_only=True)
class PaymentFile:
    message_id: str
    created_at: datetime
    sender: str
    batches: Sequence[Batch]

    @property
    def payments(self) -> list[Payment]:
        return [payment for batch in self.batches for payment in batch.payments]


def write_pain001(file: PaymentFile) -> bytes:
    """The same file always gives the same bytes. What does not fit is refused, never cut."""
    _check(file)
    message = Builder.message(PAIN_001, "CstmrCdtTrfInitn")
    header = add_header(message, file.message_id, file.created_at)
    _add_controls(header, file.payments)
    header.add("InitgPty/Nm", file.sender)
    for batch in file.batches:
        _add_batch(message.add("PmtInf"), batch)
    return message.to_bytes()


def add_header(message: Builder, message_id: str, created_at: datetime) -> Builder:
    header = message.add("GrpHdr")
    header.add("MsgId", message_id)
    header.add("CreDtTm", created_at.astimezone(ZONE).isoformat(timespec="seconds"))
    return header


def _check(file: PaymentFile) -> None:
    ids = [payment.end_to_end_id for payment in file.payments]
    if not file.batches or not all(batch.payments for batch in file.batches):
        raise ValueError("A payment file and each of its batches need a payment.")
    if len(set(ids)) != len(ids):
        raise ValueError("Two payments have the same end-to-end id.")
    for reference in (file.message_id, *ids, *(batch.id for batch in file.batches)):
        check_text(reference, REFERENCE_LIMIT, field="reference")
    check_text(file.sender, TEXT_LIMIT, field="sender")
    for batch in file.batches:
        check_text(batch.account_name, TEXT_LIMIT, field="account_name")
        check_account_number(batch.account, field="account")
    for payment in file.payments:
        payment.payee.check()
        check_amount(payment.amount)
        check_text(payment.purpose, TEXT_LIMIT, field="purpose", required=False)
        check_text(payment.remark, TEXT_LIMIT, field="remark", required=False)


def _add_controls(group: Builder, payments: Sequence[Payment]) -> None:
    group.add("NbOfTxs", str(len(payments)))
    group.add("CtrlSum", f"{sum((payment.amount for payment in payments), ZERO):.2f}")


def _add_batch(node: Builder, batch: Batch) -> None:
    node.add("PmtInfId", batch.id)
    node.add("PmtMtd", "TRF")
    node.add("BtchBookg", "false")  # one statement line for each payment
    _add_controls(node, batch.payments)
    node.add("ReqdExctnDt/Dt", batch.payment_date.isoformat())
    debtor = node.add("Dbtr")
    debtor.add("Nm", batch.account_name)
    identity = debtor.add("Id/OrgId/Othr")
    identity.add("Id", batch.fund_code)
    identity.add("SchmeNm/Prtry", "FUND")
    account = node.add("DbtrAcct")
    account.add("Id/Othr/Id", batch.account)
    account.add("Ccy", YUAN)
    if batch.bank_code:
        _add_bank(node.add("DbtrAgt"), batch.bank_code)
    else:
        node.add("DbtrAgt/FinInstnId/Othr/Id", "NOTPROVIDED")
    for payment in batch.payments:
        _add_payment(node.add("CdtTrfTxInf"), payment)


def _add_payment(node: Builder, payment: Payment) -> None:
    payee = payment.payee
    node.add("PmtId/EndToEndId", payment.end_to_end_id)
    node.add("Amt/InstdAmt", f"{payment.amount:.2f}", Ccy=YUAN)
    _add_bank(node.add("CdtrAgt"), payee.payee_bank_code).add("Nm", payee.payee_bank)
    node.add("Cdtr/Nm", payee.payee_name)
    node.add("CdtrAcct/Id/Othr/Id", payee.payee_account)
    node.optional("Purp/Prtry", payment.kind)
    if payment.remark or payment.purpose:
        remittance = node.add("RmtInf")
        remittance.optional("Ustrd", payment.remark)
        remittance.optional("Strd/AddtlRmtInf", payment.purpose)


def _add_bank(agent: Builder, code: str) -> Builder:
    bank = agent.add("FinInstnId")
    member = bank.add("ClrSysMmbId")
    member.add("ClrSysId/Cd", "CNAPS")
    member.add("MmbId", code)
    return bank
