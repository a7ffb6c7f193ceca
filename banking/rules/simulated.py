"""The messages that a bank sends, written for the demo's simulated one."""

from datetime import date, datetime
from decimal import Decimal

from banking.rules.answers import Answer, Status
from banking.rules.payment_files import PAIN_001, TEXT_LIMIT, add_header
from banking.rules.statements import Entry, Statement
from common.business_time import instant
from common.xml import Builder

_REASON_LIMIT = 105


def write_pain002(answer: Answer, *, created_at: datetime) -> bytes:
    """Each payment's status needs its `batch_id`."""
    message = Builder.message("pain.002.001.10", "CstmrPmtStsRpt")
    add_header(message, answer.message_id, created_at)
    original = message.add("OrgnlGrpInfAndSts")
    original.add("OrgnlMsgId", answer.original_message_id)
    original.add("OrgnlMsgNmId", PAIN_001)
    if answer.group:
        _add_status(original, "GrpSts", answer.group)
    batches: dict[str, Builder] = {}
    for status in (*answer.batches, *answer.payments):
        if status.batch_id not in batches:
            batches[status.batch_id] = message.add("OrgnlPmtInfAndSts")
            batches[status.batch_id].add("OrgnlPmtInfId", status.batch_id)
        if status.end_to_end_id:
            _add_payment(batches[status.batch_id].add("TxInfAndSts"), status)
        else:
            _add_status(batches[status.batch_id], "PmtInfSts", status)
    return message.to_bytes()


def write_camt053(statement: Statement, *, created_at: datetime) -> bytes:
    """The statement needs its reference, and both balances with their dates."""
    message = Builder.message("camt.053.001.08", "BkToCstmrStmt")
    add_header(message, statement.reference, created_at)
    node = message.add("Stmt")
    node.add("Id", statement.reference)
    account = node.add("Acct")
    account.add("Id/Othr/Id", statement.account)
    account.add("Ccy", statement.currency)
    _add_balance(node, "OPBD", statement.opening, statement.opening_date, statement.currency)
    _add_balance(node, "CLBD", statement.closing, statement.closing_date, statement.currency)
    for entry in statement.entries:
        _add_entry(node.add("Ntry"), entry, statement.currency)
    return message.to_bytes()


def _add_payment(node: Builder, status: Status) -> None:
    node.add("OrgnlEndToEndId", status.end_to_end_id)
    _add_status(node, "TxSts", status)
    node.optional("AcctSvcrRef", status.bank_reference)
    if status.amount is not None:
        node.add("OrgnlTxRef/Amt/InstdAmt", f"{status.amount:f}", Ccy=status.currency or "CNY")


def _add_status(node: Builder, name: str, status: Status) -> None:
    node.add(name, status.code)
    for code in status.reason_codes:
        node.add("StsRsnInf/Rsn/Cd", code)
    node.optional("StsRsnInf/AddtlInf", status.reason[:_REASON_LIMIT])


def _add_balance(
    statement: Builder, kind: str, amount: Decimal | None, day: date | None, currency: str
) -> None:
    if amount is None or day is None:
        raise ValueError(f"The {kind} balance needs an amount and a date.")
    node = statement.add("Bal")
    node.add("Tp/CdOrPrtry/Cd", kind)
    _add_amount(node, amount, currency)
    node.add("Dt/Dt", day.isoformat())


def _add_amount(node: Builder, amount: Decimal, currency: str) -> None:
    node.add("Amt", f"{abs(amount):f}", Ccy=currency)
    node.add("CdtDbtInd", "DBIT" if amount < 0 else "CRDT")


def _add_entry(node: Builder, entry: Entry, currency: str) -> None:
    _add_amount(node, entry.amount, currency)
    node.optional("RvslInd", "true" if entry.reversal else "")
    node.add("Sts/Cd", "BOOK")
    if entry.booked_time is None:
        node.add("BookgDt/Dt", entry.date.isoformat())
    else:
        node.add("BookgDt/DtTm", instant(entry.date, entry.booked_time).isoformat())
    node.optional("ValDt/Dt", entry.value_date.isoformat() if entry.value_date else "")
    node.optional("AcctSvcrRef", entry.reference)
    node.add("BkTxCd/Prtry/Cd", "NTRF")
    detail = node.add("NtryDtls/TxDtls")
    references = detail.add("Refs")
    references.optional("PmtInfId", entry.batch_id)
    references.add("EndToEndId", entry.end_to_end_id or "NOTPROVIDED")
    side = "Cdtr" if (entry.amount < 0) != entry.reversal else "Dbtr"
    parties = detail.add("RltdPties")
    parties.optional(f"{side}/Pty/Nm", entry.counterparty_name)
    parties.optional(f"{side}Acct/Id/Othr/Id", entry.counterparty_account)
    detail.optional("RmtInf/Ustrd", entry.description[:TEXT_LIMIT])
