"""Reads the statement tables that Chinese banks export."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import pairwise

from banking.rules.bank_columns import IN, LAYOUT, OUT, account_number, currency
from banking.rules.statements import Entry, Statement
from common.money import ZERO
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input
from common.tables import units
from common.tables.cells import BALANCE, key_of
from common.tables.reading import read_table
from common.tables.results import Role, Row
from common.tables.sheets import Cell, Progress

NO_AMOUNT = bad_input("invalid_entry", _("The row has no amount, in or out."))
DIRECTION_UNCLEAR = bad_input(
    "invalid_entry/direction", _("The row says both that money came in and that it went out.")
)

# What banks print above the header, as a label followed by its value.
_FACTS = {
    "account": re.compile(
        r"(银行|查询|本方|账户)?[账帐]号(inquireraccountnumber)?|account(number|no)?"
    ),
    "currency": re.compile(r"(账户)?币[种别](currency)?|currency|(金额|货币)?单位"),
    "opening": re.compile(r"(对账单)?(期初|上期|上日)余额|承前(余额)?|openingbalance"),
    "closing": re.compile(r"(对账单)?期末余额|对账单余额|closingbalance"),
}
_LABELLED = re.compile(r"([^\s:：\d][^:：\d]{0,40})[:：]\s*([^\s:：]*)")
_NOT_RETURNED = ("", "否", "无", "n", "no", "0", "正常", "非退汇", "未退汇")

Facts = dict[str, Cell]


def read_bank_table(content: bytes, *, progress: Progress | None = None) -> list[Statement]:
    """One statement for each account and currency, its entries oldest first."""
    table = read_table(content, LAYOUT, progress=progress)
    rows: dict[str, list[Row]] = {}
    for row in table.rows:
        rows.setdefault(row.sheet, []).append(row)
    groups: dict[tuple[str, str], tuple[list[Entry], list[Facts]]] = {}
    for on_sheet in rows.values():
        facts: Facts = {}
        for row in on_sheet:
            try:
                if row.role is Role.NOTE:
                    stated = _facts(row)
                    if len({each["account"] for each in (facts, stated) if "account" in each}) > 1:
                        facts = {}  # the titles of the next account
                    facts |= stated
                elif row.role is Role.RECORD and not row.problems:
                    entries, known = groups.setdefault(_identity(row, facts), ([], []))
                    entries.append(_entry(row))
                    if not known or known[-1] is not facts:
                        known.append(facts)
            except Refusal as refusal:
                row.refuse(refusal)
        if not any(row.role is Role.RECORD for row in on_sheet):  # a day with no movement
            groups.setdefault(_identity(on_sheet[-1], facts), ([], [facts]))
    table.check()
    return [_statement(*identity, *group) for identity, group in groups.items()]


def _facts(row: Row) -> Facts:
    """From "账号：123" in one cell, and from a label whose value is in the next filled one."""
    filled = [cell for cell in row.cells if cell != ""]
    pairs: list[tuple[Cell, Cell]] = list(pairwise(filled))
    for cell in filled:
        pairs += _LABELLED.findall(cell[:500]) if isinstance(cell, str) else []
    readers = {"account": account_number, "currency": currency}
    facts: Facts = {}
    for label, value in pairs:
        key = key_of(label[:60]) if isinstance(label, str) else ""
        for name, pattern in _FACTS.items():
            if pattern.fullmatch(key) and _could_be(name, str(value)):
                facts[name] = readers[name](value) if name in readers else _balance(row, value)
    return facts


def _could_be(name: str, value: str) -> bool:
    """Where a label has no value, the next cell is another label."""
    if name == "currency":
        # A currency that is not known must be refused, and not taken for renminbi.
        unknown = re.fullmatch(r"[A-Z]{3}|[^十百千万亿]{1,5}[元币铢镑郎朗布比盾]", value)
        return bool(unknown or (units.currency_in(value) and not value.endswith(("公司", "基金"))))
    return bool(re.search(r"\d", value)) and not re.search("[:：]", value)


def _balance(row: Row, value: Cell) -> Decimal:
    return BALANCE(value, next((p for p in row.header.powers.values() if p), None))


def _identity(row: Row, facts: Facts) -> tuple[str, str]:
    values = row.values
    account = values.get("account") or facts.get("account")
    if not account and values:
        account = values.get("payer_account" if _amount(row) < 0 else "payee_account")
    money = [row.header.positions.get(name) for name in ("amount", "debit", "credit", "balance")]
    headings = " ".join(row.header.headings[p] for p in money if p is not None)
    named = values.get("currency") or facts.get("currency") or units.currency_in(headings)
    return str(account or ""), str(named or units.YUAN)


def _amount(row: Row) -> Decimal:
    """借 is money out. A negative figure there is a booking undone, which brings money back."""
    values = row.values
    direction, signed = values.get("direction"), values.get("amount")
    if "debit" not in values and "credit" not in values:
        if signed is None:
            raise NO_AMOUNT()
        if direction == IN and signed < 0 and "balance" not in values:
            raise DIRECTION_UNCLEAR(field="direction")
        return Decimal(-abs(signed) if direction == OUT else signed)
    if direction and ("debit" if direction == OUT else "credit") not in values:
        raise NO_AMOUNT()
    debit, credit = values.get("debit", ZERO), values.get("credit", ZERO)
    if (debit and credit) or (debit and direction == IN) or (credit and direction == OUT):
        raise DIRECTION_UNCLEAR()
    return Decimal(credit - debit)


def _entry(row: Row) -> Entry:
    values, amount = row.values, _amount(row)
    other = "payee" if amount < 0 else "payer"
    words = (values.get(name) for name in ("summary", "purpose", "remark"))
    undone = min(values.get("debit", ZERO), values.get("credit", ZERO)) < 0
    booked_time = values.get("time") or values["date"].time()
    return Entry(
        date=values["date"].date(),
        booked_time=None if booked_time == time.min else booked_time,
        value_date=values["value_date"].date() if "value_date" in values else None,
        amount=amount,
        balance=values.get("balance"),
        reference=values.get("bank_reference", ""),
        end_to_end_id=values.get("end_to_end_id", ""),
        counterparty_name=values.get("counterparty_name") or values.get(f"{other}_name", ""),
        counterparty_account=(
            values.get("counterparty_account") or values.get(f"{other}_account", "")
        ),
        description=" ".join(dict.fromkeys(filter(None, words))),
        reversal=undone or key_of(values.get("returned", "")) not in _NOT_RETURNED,
        row=row.number,
    )


def _statement(account: str, code: str, entries: list[Entry], facts: list[Facts]) -> Statement:
    opening, closing = _stated(facts, "opening"), _stated(reversed(facts), "closing")
    entries = _oldest_first(entries, opening)
    if entries and opening is None and entries[0].balance is not None:
        opening = entries[0].balance - entries[0].amount
    if entries and closing is None:
        closing = entries[-1].balance
    return Statement(
        account=account,
        currency=code,
        opening=opening,
        closing=closing,
        opening_date=entries[0].date if entries else None,
        closing_date=entries[-1].date if entries else None,
        entries=tuple(entries),
    ).with_running_balances()


def _stated(facts: Iterable[Facts], name: str) -> Decimal | None:
    return next((value for each in facts if isinstance(value := each.get(name), Decimal)), None)


def _oldest_first(entries: list[Entry], opening: Decimal | None) -> list[Entry]:
    """The order in which the balances follow on. Times alone cannot tell, as many are equal."""

    def day(entry: Entry) -> date:
        return entry.date

    def moment(entry: Entry) -> tuple[date, time]:
        return entry.date, entry.booked_time or time.min

    def faults(order: Sequence[Entry]) -> tuple[int, int]:
        balances = [opening, *(entry.balance for entry in order)]
        jumps = sum(
            before is not None and entry.balance not in (None, before + entry.amount)
            for before, entry in zip(balances, order, strict=False)
        )
        return jumps, sum(moment(one) > moment(then) for one, then in pairwise(order))

    backwards = entries[::-1]
    if entries and day(entries[0]) > day(entries[-1]):
        entries, backwards = backwards, entries
    orders = [sorted(each, key=key) for key in (day, moment) for each in (entries, backwards)]
    return min(orders, key=faults)
