"""Instructions from a file: a table, or a pain.001 message."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace

from common.capital_words import in_words, words_match
from common.money import check_amount
from common.phrases import Figures, plain
from common.refusals import REQUIRED, Refusal
from common.tables import refusals
from common.tables.cells import may_have_lost_digits
from common.tables.columns import Layout
from common.tables.reading import read_sheets, read_table
from common.tables.results import Row, Table
from common.tables.sheets import Progress, shown
from common.xml import is_xml
from instructions.rules.content import WORDS_DISAGREE, Content
from instructions.rules.reading.columns import COLUMNS
from instructions.rules.reading.pain001 import as_sheet

_FUND_CODE_LENGTH = 6
_FIELDS = {field.name for field in fields(Content)}
_NAMING_THE_FUND = Layout(COLUMNS)
_FOR_A_KNOWN_FUND = Layout([replace(c, required=False) if c.name == "fund" else c for c in COLUMNS])


@dataclass(frozen=True)
class ReadInstruction:
    row: Row  # `row.refuse(refusal)` marks whatever a later check finds
    fund: str  # empty only in a pain.001 that names just the paying account
    content: Content

    @property
    def record(self) -> Figures:
        """With the API's field names, and without what is empty."""
        values = {"fund": self.fund} | self.content.record
        return {c.name: plain(values[c.name]) for c in COLUMNS if values.get(c.name)}


@dataclass(frozen=True)
class InstructionFile:
    table: Table  # every row and every problem
    instructions: list[ReadInstruction]  # of the rows that have no problem


def read_instructions(
    content: bytes,
    *,
    fund: str = "",
    known_funds: Collection[str] = (),
    progress: Progress | None = None,
) -> InstructionFile:
    """`fund` stands in for rows that name none. Call `table.check()` before acting.

    A code of under six digits gets back the zeros that Excel drops, unless it is in `known_funds`.
    """
    if is_xml(content):
        table = read_sheets([as_sheet(content)], _FOR_A_KNOWN_FUND, progress=progress)
    else:
        layout = _FOR_A_KNOWN_FUND if fund else _NAMING_THE_FUND
        table = read_table(content, layout, progress=progress)
    if not (records := table.records):
        table.check()
        raise refusals.EMPTY()
    found = [_instruction(row, fund_of(row, fund, known_funds)) for row in records]
    return InstructionFile(table, [each for each in found if each])


def fund_of(row: Row, default: str, known: Collection[str]) -> str:
    code: str = row.values.get("fund", default)
    shortened = code.isdigit() and code != default and code not in known
    return code.zfill(_FUND_CODE_LENGTH) if shortened else code


def _instruction(row: Row, fund: str) -> ReadInstruction | None:
    _caution_about_digits(row)
    _check_amount(row)
    values = {name: value for name, value in row.values.items() if name in _FIELDS}
    if not fund and "account" not in values:
        row.refuse(REQUIRED(field="fund"))
    if not all(column.name in row.values for column in COLUMNS[1:] if column.required):
        return None
    content = Content(**values)
    try:
        content.check()
    except Refusal as refusal:
        row.refuse(refusal)
    return None if row.problems else ReadInstruction(row, fund, content)


def _check_amount(row: Row) -> None:
    if (amount := row.values.get("amount")) is None:
        return
    try:
        check_amount(amount)
    except Refusal as refusal:
        row.refuse(refusal)
        return
    if (words := row.values.get("amount_in_words")) and not words_match(words, amount):
        row.refuse(WORDS_DISAGREE(field="amount_in_words", amount=amount, words=in_words(amount)))


def _caution_about_digits(row: Row) -> None:
    for name in ("payee_account", "account"):
        if name in row.values and may_have_lost_digits(cell := row.cell(name)):
            row.caution(refusals.MAYBE_DIGITS_LOST(field=name, value=shown(cell)))
