"""A header and the rows around it: which are records, in what unit, and with what values."""

import re
from collections.abc import Sequence

from common.refusals import REQUIRED, Refusal
from common.tables import cells as kinds
from common.tables import refusals, units
from common.tables.cells import Number
from common.tables.columns import Layout, Match
from common.tables.results import Header, Role, Row
from common.tables.sheets import Cell, ErrorCell, Line, quoted, shown
from common.tables.totals import count_labels

_NOTE = re.compile(
    r"[#*(（\s]*(制\s*[单表]|经\s*办|复\s*核|审\s*[核批]|批准|签\s*[发字章名]|盖章|公章|预留印鉴|填[表报制]"
    r"|备\s*注|注\s*[:：意\d]|说明|提示|温馨提示|打印|导出|下载|查询|日期|联系|负责人|管理人|托管人"
    r"|(金额)?单位|币种|期[初末]|上[期页日]余额|承前|第\s*\d+\s*页|以下空白"
    r"|(prepared|checked|reviewed|approved|signed|signature|maker|checker|approver|notes?|units?"
    r"|page|printed|exported|generated|source|end of)\b)",
    re.IGNORECASE,
)
_CARRIED = re.compile("期[初末]余额|上[期页日]余额|承前")
_MONEY = re.compile(r"\d[.．]\d\d(?![\d.])|[¥￥] ?\d|\d ?[万亿元]|\d[,，]\d{3}|^\d+(\.\d+)?$")
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|#{3,})")
_REMEMBERED = 200
_DASHES = ("-", "--", "—", "——", "–", "－", "/")
_UNIT_CELLS = {f"{scale}元": power for scale, power in units.POWERS.items()}


def mentions_money(cells: Sequence[Cell]) -> bool:
    return any(_MONEY.search(shown(cell)) for cell in cells)


class Section:
    def __init__(self, layout: Layout, line: Line, matches: Sequence[Match], sheet: str) -> None:
        self.layout, self.matches, self.sheet = layout, matches, sheet
        headings = [" ".join(quoted(cell).split()) for cell in line.cells]
        self.header = Header(headings, {m.column.name: m.position for m in reversed(matches)})
        self.top = self.row(line, Role.HEADER)
        self.numbers = [m for m in matches if isinstance(m.column.kind, Number)]
        self.powers = self.header.powers
        # Dates, kinds and banks repeat down their columns, and are worked out once.
        self.known: list[dict[Cell, object]] = [{} for _match in matches]
        self.width = max(position for position, heading in enumerate(headings) if heading) + 1
        self.unread = sorted(set(range(self.width)) - {match.position for match in matches})
        for match in matches:
            if (first := self.header.positions[match.column.name]) != match.position:
                self.top.refuse(refusals.REPEATED_COLUMN(other=headings[first]), match.position)
            elif match.rank:
                usual = match.column.headings[0]
                self.top.caution(refusals.COLUMN_READ_AS(other=usual), match.position)
        for position in self.unread:
            if headings[position] not in ("", "序号", "No.", "#"):
                self.top.caution(refusals.COLUMN_NOT_READ(), position)

    def row(self, line: Line, role: Role) -> Row:
        return Row(self.sheet, line.number, line.cells, role, self.header)

    @property
    def summed(self) -> dict[str, int | None]:
        return {
            match.column.name: self.powers.get(match.column.name)
            for match in self.numbers
            if isinstance(match.column.kind, Number) and match.column.kind.summed
        }

    def role_of(self, line: Line, previous: Row) -> Role:
        """In doubt a row is a record, so that it is refused and not passed over."""
        filled = [cell for cell in line.cells if cell != ""]
        if count_labels(filled) and self._evidence(line) < 2:
            return Role.TOTAL
        if _under_labels(previous) and all(_reads(kinds.MONEY, cell) for cell in filled):
            return Role.TOTAL
        if all(isinstance(cell, str) and not cell.strip("-=_*—－ ") for cell in filled):
            return Role.NOTE
        return Role.NOTE if self._is_note(line, filled) else Role.RECORD

    def fits(self, line: Line) -> bool:
        """Whether a row from outside the table would pass for one of its records."""
        if not self._has_figure(line) or not self._evidence(line):
            return False
        row = self.row(line, Role.RECORD)
        self.read(row, delimited=False)
        return not row.problems

    def find_units(self, notes: Sequence[Row]) -> None:
        scaled = [m for m in self.numbers if getattr(m.column.kind, "scaled", False)]
        declared: set[int | None] = set()
        for row in notes if scaled else ():
            line = " ".join(filter(None, row.texts))
            try:
                declared |= {units.power_in_note(text) for text in row.texts}
                declared.add(units.power_in_note(re.sub("(?<=单位)[:：]? ", ":", line)))
                if said := re.search(
                    r"(?i)(币种|单位|currency|unit)[:： ]+\S{1,5}(?![^\s,，)）])", line
                ):
                    self._check_currency(said[0])
            except Refusal as refusal:
                row.refuse(refusal)
        for match in scaled:
            try:
                self._check_currency(match.heading)
                stated = declared | {_power_in_remark(each) for each in match.remarks}
                if len(stated := stated - {None}) > 1:
                    raise refusals.UNITS_DISAGREE()
                self.powers[match.column.name] = next(iter(stated), None)
            except Refusal as refusal:
                self.top.refuse(refusal, match.position)

    def read(self, row: Row, *, delimited: bool) -> None:
        cells = row.cells
        if delimited and self._is_split(cells):
            row.refuse(refusals.EXTRA_CELLS())
        elif mentions_money(cells[self.width :]):
            row.caution(refusals.COLUMN_NOT_READ(), len(cells) - 1)
        for match, known in zip(self.matches, self.known, strict=True):
            cell = cells[match.position] if match.position < len(cells) else ""
            try:
                if (value := known.get(cell)) is not None:
                    row.values[match.column.name] = value
                # A cell that holds only Excel's mark for text reads as "", and is empty too.
                elif (value := self._value(match, cell, cells)) not in (None, ""):
                    row.values[match.column.name] = value
                    # What a number means also depends on its row's unit.
                    if len(known) < _REMEMBERED and not isinstance(match.column.kind, Number):
                        known[cell] = value
                elif match.column.required:
                    raise REQUIRED()
            except Refusal as refusal:
                row.refuse(refusal, match.position)

    def _is_note(self, line: Line, filled: Sequence[Cell]) -> bool:
        first = shown(filled[0])
        if not self.numbers:  # a list of names, any of which might start like a note
            return bool(_NOTE.match(first) and re.search("[:：]", first))
        if _NOTE.match(first):
            if _CARRIED.match(first):
                return not self._evidence(line)
            return self._evidence(line) < 2 and not self._has_figure(line)
        if len(filled) > 1:
            return False
        if line.cells[0] != "" and 0 in self.unread and first.isdigit():
            return True  # a blank row of a numbered form
        return not mentions_money(filled) and not self._evidence(line)

    def _value(self, match: Match, cell: Cell, cells: Sequence[Cell]) -> object:
        kind = match.column.kind
        if cell == "" or (kind is not kinds.text and cell in _DASHES):
            return None
        if isinstance(cell, ErrorCell) and not cell.text:
            raise refusals.NO_RESULT()
        if isinstance(cell, ErrorCell) or (isinstance(cell, str) and _ERROR.fullmatch(cell)):
            raise refusals.ERROR_CELL(value=quoted(cell))
        if not isinstance(kind, Number) or not kind.scaled:
            return kind(cell)
        if not self.unread and len(cells) <= self.width:
            return kind(cell, self.powers.get(match.column.name))
        # A column of its own may give each row's unit.
        beside = [cells[p] for p in self.unread if p < len(cells)] + list(cells[self.width :])
        stated = {_UNIT_CELLS.get(each) for each in beside if isinstance(each, str)}
        if len(stated := (stated | {self.powers.get(match.column.name)}) - {None}) > 1:
            raise refusals.UNITS_DISAGREE()
        return kind(cell, next(iter(stated), None))

    def _is_split(self, cells: Sequence[Cell]) -> bool:
        """Whether an unquoted comma has cut a cell in two. 1,400.00 must never read as 1."""
        if any(cells[self.width :]):
            return True
        longer = len(cells) > len(self.header.headings)
        figures = {match.position for match in self.numbers}
        for position in figures:
            pair = ",".join(map(shown, cells[position : position + 2]))
            match = re.fullmatch(r"[-¥￥]?\d{1,3},\d{3}(\.\d+)?", pair)
            if match and position + 1 not in figures and (longer or match[1]):
                return True
        return False

    def _check_currency(self, text: str) -> None:
        if self.layout.yuan_only and units.currency_in(text) not in (None, units.YUAN):
            raise refusals.NOT_YUAN(value=quoted(text))

    def _has_figure(self, line: Line) -> bool:
        positions = [m.position for m in self.numbers if m.position < len(line.cells)]
        return any(_reads(Number(8), line.cells[position]) for position in positions)

    def _evidence(self, line: Line) -> int:
        """How many cells are the dates, accounts and choices that their columns expect."""
        count = 0
        for match in self.matches:
            kind = match.column.kind
            if kind is kinds.text or isinstance(kind, Number) or match.position >= len(line.cells):
                continue
            cell = line.cells[match.position]
            plausible = isinstance(kind, kinds.Choice) or re.match(r"[A-Z]{0,2}\d", shown(cell))
            count += bool(plausible and _reads(kind, cell))
        return count


def _power_in_remark(remark: str) -> int | None:
    # Banks follow a heading with its English name, in words of their own.
    if re.fullmatch(r"(?i)[a-z -]*(amount|balance) *", remark):
        return None
    return units.power_of(remark)


def _under_labels(previous: Row) -> bool:
    """Some banks put the names of their totals on one row, and the figures on the next."""
    if previous.role is not Role.TOTAL:
        return False
    return count_labels(previous.cells) > 1 and not re.search(r"\d", "".join(previous.texts))


def _reads(kind: kinds.CellType, cell: Cell) -> bool:
    try:
        kind(cell)
    except Refusal:
        return False
    return True
