"""The bank's references for many payments, from a file or from cells pasted out of a sheet."""

import re
from collections.abc import Mapping
from decimal import Decimal

from common.phrases import translatable as _
from common.refusals import Refusal, bad_input
from common.tables import cells, refusals
from common.tables.columns import Column, Layout
from common.tables.reading import read_sheets, read_table
from common.tables.results import Table
from common.tables.sheets import Allowance, Line, Sheet, quoted, trim
from common.text import REFERENCE_LIMIT, check_text

NOT_AWAITED = bad_input(
    "reference_not_awaited", _("%(number)s is not among the payments that await your reference.")
)
LISTED_TWICE = bad_input("listed_twice", _("Row %(row)s already names this instruction."))
OTHER_AMOUNT = bad_input("amount_disagrees", _("The instruction is for %(amount)s."))

_NUMBER = Column("number", cells.code, ["指令编号", "指令号", "instruction number"], required=True)
_REFERENCE = Column(
    "bank_reference", cells.code, ["银行流水号", "交易流水号", "流水号"], required=True
)
LAYOUT = Layout([_NUMBER, _REFERENCE, Column("amount", cells.MONEY, ["金额", "付款金额"])])


def read_file(content: bytes) -> Table:
    return read_table(content, LAYOUT)


def read_pasted(text: str) -> Table:
    """Without a header, each line is a number and then its reference."""
    lines, allowance = [], Allowance()
    for number, line in enumerate(text.splitlines(), start=1):
        if line.strip():
            parts = line.split("\t") if "\t" in line else re.split(r"[,，;；\s]+", line.strip())
            lines.append(Line(number, [trim(part) for part in parts]))
            allowance.spend(lines[-1].cells)
    if lines and not LAYOUT.matches(lines[0].cells):
        lines.insert(0, Line(0, [_NUMBER.headings[0], _REFERENCE.headings[0]]))
    return read_sheets([Sheet(lines=lines, delimited=True)], LAYOUT, progress=None)


def references_in(table: Table, awaited: Mapping[str, Decimal]) -> dict[str, str]:
    """By instruction number; `awaited` gives the amounts. Bad cells are marked on the table."""
    if not table.records:
        raise refusals.EMPTY()
    found, rows = {}, dict[str, int]()
    for row in table.records:
        number, reference = row.values.get("number"), row.values.get("bank_reference")
        try:
            check_text(reference or "", REFERENCE_LIMIT, field="bank_reference")
        except Refusal as refusal:
            row.refuse(refusal)
        if not number:
            continue
        if number not in awaited:
            row.refuse(NOT_AWAITED(field="number", number=quoted(number)))
        elif number in rows:
            row.refuse(LISTED_TWICE(field="number", row=rows[number]))
        elif row.values.get("amount", awaited[number]) != awaited[number]:
            row.refuse(OTHER_AMOUNT(field="amount", amount=awaited[number]))
        rows.setdefault(number, row.number)
        found[number] = reference or ""
    return found
