"""The columns of Chinese banks' statement tables. One layout covers all the banks."""

import re
from datetime import time
from decimal import Decimal

from common.refusals import Refusal
from common.tables import cells, units
from common.tables.cells import BALANCE, MONEY, Choice
from common.tables.columns import Column, Layout
from common.tables.dates import read_moment, read_time
from common.tables.refusals import NOT_A_CODE
from common.tables.sheets import Cell, quoted, shown

OUT, IN = "out", "in"
_TIMES = ("交易时间", "记账时间", "时间", "transaction time")
DIRECTIONS = Choice(
    {
        OUT: ["借", "借方", "支出", "支", "出", "付", "转出", "往账", "D", "DR", "debit"],
        IN: ["贷", "贷方", "收入", "收", "入", "转入", "来账", "C", "CR", "credit"],
    }
)


def account_number(cell: Cell) -> str:
    return cells.code(cell).replace("-", "")


def currency(cell: Cell) -> str:
    text = shown(cell)
    if code := units.currency_in(text):
        return code
    if re.fullmatch("[A-Z]{3}", text):
        return text
    raise NOT_A_CODE(value=quoted(cell))


def _time_of_day(cell: Cell) -> time:
    as_number = isinstance(cell, Decimal) and str(cell).isdigit()  # HHMMSS, less its first zeros
    try:
        return read_time(str(cell).zfill(6) if as_number else cell)
    except Refusal:
        return read_moment(cell).time()


def _column(name: str, kind: cells.CellType, *headings: str) -> Column:
    """Banks print several similar columns side by side, so the first heading found wins."""
    return Column(name, kind, headings[:1], fallbacks=headings[1:])


LAYOUT = Layout(
    [
        Column(
            "date", read_moment, ["交易日期"], required=True,
            # Some banks have no column for the date, and put it before the time.
            fallbacks=["交易日", "记账日期", "入账日期", "日期", "transaction date",
                       "booking date", *_TIMES],
        ),
        _column("time", _time_of_day, *_TIMES),
        _column("value_date", read_moment, "起息日", "起息日期"),
        _column("amount", MONEY, "交易金额", "发生额", "金额", "trade amount"),
        _column(
            "debit", MONEY, "借方金额", "借方发生额", "支出金额", "转出金额", "借方", "支出",
            "debit amount",
        ),
        _column(
            "credit", MONEY, "贷方金额", "贷方发生额", "收入金额", "转入金额", "贷方", "收入",
            "credit amount",
        ),
        _column("direction", DIRECTIONS, "借/贷", "借贷标志", "借贷方向", "收/支", "debit/credit"),
        _column(
            "balance", BALANCE, "余额", "账户余额", "交易后余额", "本次余额",
            "after-transaction balance",
        ),
        _column("account", account_number, "本方账号", "账号", "交易账号", "account number"),
        _column("currency", currency, "币种", "交易货币", "货币", "币别", "trade currency"),
        _column(
            "counterparty_name", cells.text, "收(付)方名称", "对方户名", "对方单位名称",
            "对方账户名称", "对方名称", "对方单位", "counterparty",
        ),
        _column("counterparty_account", account_number, "收(付)方账号", "对方账号", "对方帐号"),
        _column("payer_name", cells.text, "付款人名称", "付款人户名", "payer's name"),
        _column("payer_account", account_number, "付款人账号", "debit account no"),
        _column("payee_name", cells.text, "收款人名称", "收款人户名", "payee's name"),
        _column("payee_account", account_number, "收款人账号", "payee's account number"),
        _column(
            "bank_reference", cells.text, "流水号", "交易流水号", "银行流水号", "柜员交易号",
            "transaction reference number",
        ),
        _column("end_to_end_id", cells.text, "业务参考号", "客户申请号", "企业流水号"),
        _column("summary", cells.text, "摘要", "交易摘要", "description"),
        _column("purpose", cells.text, "用途", "交易用途"),
        _column("remark", cells.text, "附言", "交易附言", "备注"),
        _column("returned", cells.text, "退汇标识", "退汇标志", "冲账标志"),
    ],
    one_of=("amount", "debit", "credit"),
    yuan_only=False,
)  # fmt: skip
