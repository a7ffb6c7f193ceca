"""Reads ISO 20022 statements, from camt.053.001.02 to .08."""

import re
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from banking.rules.statements import (
    Entry,
    Movement,
    Statement,
    presumed_booking_date,
    real_reference,
)
from common.business_time import ZONE
from common.tables import refusals
from common.tables.sheets import MOST_ROWS
from common.tables.units import YUAN
from common.xml import MISSING, Node, read_message

_SIGNS = {"CRDT": 1, "DBIT": -1}
_UNBOOKED = ("PDNG", "INFO", "FUTR")
_ACCOUNT = ("Id/IBAN", "Id/Othr/Id")


def read_camt053(content: bytes) -> list[Statement]:
    message = read_message(content, "BkToCstmrStmt", "camt.053")
    if len(message.all("Stmt/Ntry")) > MOST_ROWS:
        raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
    if not (statements := message.all("Stmt")):
        raise MISSING(line=message.line, element="Stmt")
    return [_statement(node) for node in statements]


def _statement(node: Node) -> Statement:
    account = node.need("Acct")
    opening, closing = _balances(node)
    everything = node.all("Ntry")
    booked = [entry for entry in everything if _is_booked(entry)]
    named = [_currency(each.need("Amt")) for each in (opening, closing, *booked) if each]
    currency = account.text("Ccy") or next(iter(named), "")
    opened, closed = (_date(each and each.find("Dt"), currency) for each in (opening, closing))
    return Statement(
        account=account.need(*_ACCOUNT).text(),
        currency=currency,
        opening=_signed(opening) if opening else None,
        closing=_signed(closing) if closing else None,
        opening_date=opened,
        closing_date=closed,
        reference=node.text("Id"),
        entries=tuple(_entry(entry, currency, opened, closed) for entry in booked),
        is_continuation=bool(opening and opening.text("Tp/CdOrPrtry/Cd") == "ITBD"),
        unbooked=len(everything) - len(booked),
        other_currencies=frozenset(named) - {currency},
    ).with_running_balances()


def _balances(statement: Node) -> tuple[Node | None, Node | None]:
    by_type: dict[str, list[Node]] = {}
    for balance in statement.all("Bal"):
        by_type.setdefault(balance.text("Tp/CdOrPrtry/Cd"), []).append(balance)
    # Some banks open with the previous close. A page of a long statement has interim balances.
    interim = by_type.get("ITBD", [])
    opening = by_type.get("OPBD") or by_type.get("PRCD") or interim[:1]
    closing = by_type.get("CLBD") or [each for each in interim if each not in opening]
    return opening[0] if opening else None, closing[-1] if closing else None


def _is_booked(entry: Node) -> bool:
    status = entry.need("Sts/Cd", "Sts/Prtry", "Sts")
    if status.text() not in ("BOOK", *_UNBOOKED):
        raise status.invalid()
    return status.text() == "BOOK"


def _entry(node: Node, currency: str, opened: date | None, closed: date | None) -> Entry:
    amount = _signed(node)
    booked = _moment(node.find("BookgDt"), currency)
    value_date = _date(node.find("ValDt"), currency)
    presumed = presumed_booking_date(value_date, opened, closed) if value_date else closed
    if not (day := booked.date() if booked else presumed):
        raise MISSING(line=node.line, element="BookgDt")
    details = node.all("NtryDtls/TxDtls")
    reversal = node.text("RvslInd") in ("true", "1") or any(d.find("RtrInf") for d in details)
    only = _movement(details[0], amount, reversal) if len(details) == 1 else Movement(amount=amount)
    only = replace(
        only,
        reference=node.text("AcctSvcrRef") or only.reference or node.text("NtryRef"),
        batch_id=only.batch_id or next(iter(node.texts("NtryDtls/Btch/PmtInfId")), ""),
        description=only.description or " ".join(node.text("AddtlNtryInf").split()),
    )
    return Entry(
        **vars(only),
        date=day,
        booked_time=booked.time() if booked and node.find("BookgDt/DtTm") else None,
        value_date=value_date,
        reversal=reversal,
        parts=_parts(details, amount, reversal) if len(details) > 1 else (),
        row=node.line,
    )


def _parts(details: list[Node], whole: Decimal, reversal: bool) -> tuple[Movement, ...]:
    parts = []
    for detail in details:
        if not (amount := detail.find("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt")):
            return ()
        sign = _SIGNS.get(detail.text("CdtDbtInd"), -1 if whole < 0 else 1)
        parts.append(_movement(detail, sign * amount.decimal(), reversal))
    return tuple(parts) if sum(part.amount for part in parts) == whole else ()


def _movement(detail: Node, amount: Decimal, reversal: bool) -> Movement:
    # A return names the parties as the original payment did.
    sides = ("Cdtr", "Dbtr") if (amount < 0) != reversal else ("Dbtr", "Cdtr")
    name = account = ""
    for side in sides if reversal else sides[:1]:
        name = detail.text(f"RltdPties/{side}/Nm", f"RltdPties/{side}/Pty/Nm")
        account = detail.text(*(f"RltdPties/{side}Acct/{path}" for path in _ACCOUNT))
        if name or account:
            break
    words = (
        detail.texts("RmtInf/Ustrd")
        or detail.texts("RmtInf/Strd/AddtlRmtInf")
        or detail.texts("RmtInf/Strd/CdtrRefInf/Ref")
        or detail.texts("AddtlTxInf")
    )
    return Movement(
        amount=amount,
        reference=detail.text("Refs/AcctSvcrRef"),
        end_to_end_id=real_reference(detail.text("Refs/EndToEndId")),
        batch_id=detail.text("Refs/PmtInfId"),
        counterparty_name=name,
        counterparty_account=account,
        description=" ".join(words),
    )


def _signed(node: Node) -> Decimal:
    """The indicator is the direction of the money, on a reversal too."""
    indicator = node.need("CdtDbtInd")
    if indicator.text() not in _SIGNS:
        raise indicator.invalid()
    return _SIGNS[indicator.text()] * node.need("Amt").decimal() + 0


def _currency(amount: Node) -> str:
    if not re.fullmatch("[A-Z]{3}", currency := amount.attribute("Ccy")):
        raise MISSING(line=amount.line, element="Ccy")
    return currency


def _moment(node: Node | None, currency: str) -> datetime | None:
    """A renminbi account's day is Beijing's. Any other is left as its bank wrote it."""
    if not node:
        return None
    moment = node.need("Dt", "DtTm").moment()
    return moment.astimezone(ZONE) if moment.tzinfo and currency == YUAN else moment


def _date(node: Node | None, currency: str) -> date | None:
    return moment.date() if (moment := _moment(node, currency)) else None
