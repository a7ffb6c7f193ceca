"""Lists and payees from a table. Call `table.check()` before acting on what was read."""

import io
from collections.abc import Callable, Hashable
from typing import TypeVar

from common.bank_details import BANK_CODE_DOUBTFUL, BankDetails, bank_code_is_doubtful
from common.phrases import translatable as _
from common.refusals import Refusal, bad_input
from common.tables import cells, refusals
from common.tables.columns import Column, Layout
from common.tables.reading import read_table
from common.tables.results import Row, Table
from common.tables.sheets import shown
from common.tables.writing import Heading, write_xlsx
from supervision.rules.lists import MOST_AT_ONCE, ListKind, Party

T = TypeVar("T")

REPEATED = bad_input("repeated_row/list", _("Row %(row)s has the same one. Keep only one of them."))

_YES_OR_NO = cells.Choice(
    {True: ["是", "有", "具有", "yes", "y", "1"], False: ["否", "无", "不具有", "no", "n", "0"]}
)
_LICENCE = Column(
    "licensed",
    _YES_OR_NO,
    ["托管资格", "基金托管资格", "是否具有托管资格", "是否具有基金托管资格", "custody licence"],
    required=True,
)


def _names(*headings: str) -> Column:
    return Column(
        "name", cells.text, headings, required=True, fallbacks=["名称", "机构名称", "全称"]
    )


def _payee(name: str, kind: cells.CellType, *headings: str) -> Column:
    return Column(name, kind, headings, required=True)


LAYOUTS = {
    ListKind.COUNTERPARTY: Layout([_names("交易对手名称", "交易对手", "对手方", "counterparty")]),
    ListKind.DEPOSIT_BANK: Layout(
        [_names("存款银行名称", "存款银行", "银行名称", "bank"), _LICENCE]
    ),
    ListKind.RELATED_PARTY: Layout([_names("关联方名称", "关联方", "关联人", "related party")]),
}
PAYEES = Layout(
    [
        _payee("payee_name", cells.text, "收款户名", "收款人户名", "收款人名称", "收款人", "户名"),
        _payee(
            "payee_account", cells.code, "收款账号", "收款人账号", "收款帐号", "账号", "银行账号"
        ),
        _payee("payee_bank", cells.text, "收款开户行", "收款人开户行", "开户行", "开户银行"),
        _payee("payee_bank_code", cells.code, "大额支付行号", "联行号", "行号", "CNAPS code"),
    ]
)


def read_parties(content: bytes, list_kind: ListKind) -> tuple[Table, list[Party]]:
    def party(row: Row) -> Party:
        found = Party(list_kind, **row.values)
        found.check()
        return found

    return _read(content, LAYOUTS[list_kind], party, lambda each: each.identity)


def read_payees(content: bytes) -> tuple[Table, list[BankDetails]]:
    return _read(content, PAYEES, _bank_details, lambda each: each.destination)


def _bank_details(row: Row) -> BankDetails:
    details = BankDetails(**row.values)
    details.check()
    if cells.may_have_lost_digits(cell := row.cell("payee_account")):
        row.caution(refusals.MAYBE_DIGITS_LOST(field="payee_account", value=shown(cell)))
    if bank_code_is_doubtful(code := details.payee_bank_code):
        row.caution(BANK_CODE_DOUBTFUL(field="payee_bank_code", bank_code=code))
    return details


def _read(
    content: bytes, layout: Layout, build: Callable[[Row], T], identity: Callable[[T], Hashable]
) -> tuple[Table, list[T]]:
    table = read_table(content, layout)
    if not table.records:
        table.check()
        raise refusals.EMPTY()
    if len(table.records) > MOST_AT_ONCE:
        raise refusals.TOO_MANY_ROWS(limit=MOST_AT_ONCE)
    found: list[T] = []
    first_rows: dict[Hashable, Row] = {}
    for row in table.records:
        if row.problems:
            continue
        try:
            found.append(item := build(row))
        except Refusal as refusal:
            row.refuse(refusal)
            continue
        if (first := first_rows.setdefault(identity(item), row)) is not row:
            row.refuse(REPEATED(field=layout.columns[0].name, row=first.number))
    return table, found


def template(layout: Layout, title: str, *, english: bool) -> bytes:
    headings = [
        Heading(column.name if english else column.headings[0], width=32, number_format="@")
        for column in layout.columns
    ]
    target = io.BytesIO()
    write_xlsx(target, headings, [], title=title)
    return target.getvalue()
