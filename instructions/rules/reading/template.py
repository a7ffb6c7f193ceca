"""The empty workbook that people fill in."""

import io
from typing import Any

from common.tables.cells import Choice
from common.tables.writing import Heading, write_xlsx
from instructions.rules.reading.columns import COLUMNS, DEPOSIT_TYPES, FEE_TYPES, KINDS

_DATES = ("payment_date", "trade_date", "maturity_date")
_FORMATS = {"amount": "#,##0.00", "arrive_by": "hh:mm", **dict.fromkeys(_DATES, "yyyy-mm-dd")}
_WIDE = ("payee_name", "payee_account", "payee_bank", "purpose", "account", "amount_in_words")
_CHOICES: dict[str, Choice[Any]] = {
    "kind": KINDS,
    "fee_type": FEE_TYPES,
    "deposit_type": DEPOSIT_TYPES,
}


def template_headings(*, english: bool = False) -> list[Heading]:
    """Accounts and codes are formatted as text, so that Excel leaves their digits alone."""
    return [
        Heading(
            (column.name if english else column.headings[0]) + "*" * column.required,
            width=30 if column.name in _WIDE else 17,
            number_format=_FORMATS.get(column.name, "@"),
            choices=_choices(column.name, english=english),
        )
        for column in COLUMNS
        if column.name != "currency"
    ]


def template(*, english: bool = False) -> bytes:
    """It has no sample row, since one that was left in would become a payment."""
    target = io.BytesIO()
    title = "Instructions" if english else "划款指令"
    write_xlsx(target, template_headings(english=english), [], title=title)
    return target.getvalue()


def _choices(name: str, *, english: bool) -> list[str]:
    if not (choice := _CHOICES.get(name)):
        return []
    return [str(choice.get(each)) if english else each for each in choice.usual]
