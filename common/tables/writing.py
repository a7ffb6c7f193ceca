"""Exports that open correctly in Excel and WPS, written in constant memory.

A value is written by its type: text stays text, a Decimal is an exact number, and dates and times
are Beijing's. So account numbers and codes must be passed as `str`.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from typing import IO, Any

from common.business_time import ZONE
from common.tables.sheets import EXCEL_DIGITS

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV = "text/csv; charset=utf-8"

Value = str | int | Decimal | date | time | None

_ROWS_ON_A_SHEET = 1_048_575
_FORMULA = re.compile(r"\s*'*[-+=@＝＋－＠]")
_CONVERTIBLE = re.compile(r"[\s(.¥￥$]*\d|(true|false)$|[a-z]{3,9}[- /]?\d+$", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    text: str
    width: int = 16  # in Latin characters
    # For a sheet that people go on to fill in: the format and the choices of its empty cells.
    number_format: str = "@"
    choices: Sequence[str] = ()


def csv_chunks(headings: Sequence[Heading], rows: Iterable[Sequence[Value]]) -> Iterator[bytes]:
    """One chunk a row, for a streaming response. The first mark tells Excel that it is UTF-8."""
    yield "\ufeff".encode() + _csv_line([heading.text for heading in headings])
    yield from map(_csv_line, rows)


def write_xlsx(
    target: IO[bytes], headings: Sequence[Heading], rows: Iterable[Sequence[Value]], *, title: str
) -> None:
    """`target` is best a temporary file. Rows that overflow a sheet go on to the next."""
    import xlsxwriter  # large, and of no use to the many processes that only read

    with xlsxwriter.Workbook(target, {"constant_memory": True}) as workbook:
        writer = _Writer(workbook, headings, title)
        for row in rows:
            writer.add(row)


def _csv_line(row: Sequence[Value]) -> bytes:
    line = io.StringIO()
    csv.writer(line, quoting=csv.QUOTE_ALL).writerow(map(_csv_cell, row))
    return line.getvalue().encode(errors="replace")


def _csv_cell(value: Value) -> str:
    match value:
        case None:
            return ""
        case str() if _FORMULA.match(value):
            return "'" + value.lstrip()
        case str():
            # A trailing tab is unseen, and stops Excel from making a number or a date of it.
            return value + "\t" if _CONVERTIBLE.match(value) else value
        case Decimal() | int():
            return f"{Decimal(value):f}" + ("" if _fits(value) else "\t")
        case datetime():
            return _on_beijing_clock(value).isoformat(" ", "seconds")
    return value.isoformat()


def _fits(number: Decimal | int) -> bool:
    return len(Decimal(number).as_tuple().digits) <= EXCEL_DIGITS


def _on_beijing_clock(moment: datetime) -> datetime:
    local = moment.astimezone(ZONE) if moment.tzinfo else moment
    return local.replace(tzinfo=None, microsecond=0)


class _Writer:
    def __init__(self, workbook: Any, headings: Sequence[Heading], title: str) -> None:
        self.workbook, self.headings = workbook, headings
        self.title = re.sub(r"[\[\]:*?/\\']", " ", title)[:26].strip() or "1"
        self.formats: dict[str, Any] = {}
        self._start_sheet(self.title)

    def add(self, row: Sequence[Value]) -> None:
        if self.row == _ROWS_ON_A_SHEET:
            self._start_sheet(f"{self.title} {len(self.workbook.worksheets()) + 1}")
        self.row += 1
        for column, value in enumerate(row):
            self._write(column, value)

    def _start_sheet(self, name: str) -> None:
        self.sheet, self.row = self.workbook.add_worksheet(name), 0
        self.sheet.freeze_panes(1, 0)
        bold = self.workbook.add_format({"bold": True, "bg_color": "#EEF1F5", "bottom": 1})
        for column, heading in enumerate(self.headings):
            self.sheet.set_column(
                column, column, heading.width, self._format(heading.number_format)
            )
            self.sheet.write_string(0, column, heading.text, bold)
            if heading.choices:
                rule = {"validate": "list", "source": list(heading.choices)}
                self.sheet.data_validation(1, column, _ROWS_ON_A_SHEET, column, rule)

    def _write(self, column: int, value: Value) -> None:
        place = self.row, column
        match value:
            case None | "":
                pass
            case str():
                # XlsxWriter takes a string in <r> tags for markup, and would not escape it.
                text = " " + value if value.startswith("<r>") else value
                self.sheet.write_string(*place, text, self._format("@"))
            case Decimal() | int() if not _fits(value):
                self.sheet.write_string(*place, f"{Decimal(value):f}", self._format("@"))
            case Decimal() | int():
                places = -int(Decimal(value).as_tuple().exponent)
                pattern = "#,##0." + "0" * places if places > 0 else "0"
                self.sheet.write_number(*place, value, self._format(pattern))
            case datetime():
                moment = _on_beijing_clock(value)
                self.sheet.write_datetime(*place, moment, self._format("yyyy-mm-dd hh:mm:ss"))
            case date():
                self.sheet.write_datetime(*place, value, self._format("yyyy-mm-dd"))
            case time():
                self.sheet.write_datetime(*place, value, self._format("hh:mm"))

    def _format(self, pattern: str) -> Any:
        if pattern not in self.formats:
            self.formats[pattern] = self.workbook.add_format({"num_format": pattern})
        return self.formats[pattern]
