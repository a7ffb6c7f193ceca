"""CSV and its relatives."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from common.tables import refusals
from common.tables.decoding import decode
from common.tables.sheets import MOST_CELLS, MOST_COLUMNS, Allowance, Line, Sheet, trim

_DELIMITERS = ",\t;|，"
_MOST_LINES = 1_100_000  # a spreadsheet's full height, saved as empty lines
_SAMPLE = 50_000
_DECLARED = re.compile(r'"?sep=([^\w\r\n"])"?[\r\n]', re.IGNORECASE)
# The ways in which exports keep a spreadsheet from computing or rounding a cell.
_PROTECTED = re.compile(r"""="([^"]*)"|'('*[-+=@＝＋－＠].*)""", re.DOTALL)


def read_delimited(content: bytes, recognised: Callable[[Sequence[str]], int]) -> Sheet:
    """`recognised` counts the column names in a row: the right delimiter yields the most."""
    text = decode(content)
    if "\x00" in text or text.lstrip().startswith(("<", "%PDF")):
        raise refusals.NOT_A_TABLE()
    declared = _DECLARED.match(text)
    delimiter = declared[1] if declared else _find_delimiter(text[:_SAMPLE], recognised)
    if text.count(delimiter) > MOST_CELLS or max(map(text.count, "\r\n")) > _MOST_LINES:
        raise refusals.TOO_MANY_CELLS()
    sheet, allowance, number = Sheet(delimited=True), Allowance(), 0
    try:
        for number, row in enumerate(_split(text, delimiter), start=1):
            if not any(row) or (declared and number == 1):
                continue
            if _swallowed_rows(row, delimiter):
                raise refusals.OPEN_QUOTE(row=number)
            if any(cells := [_unprotect(trim(cell)) for cell in row]):
                allowance.spend(cells)
                sheet.lines.append(Line(number, cells))
    except csv.Error:
        raise refusals.OPEN_QUOTE(row=number + 1) from None
    return sheet


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _find_delimiter(sample: str, recognised: Callable[[Sequence[str]], int]) -> str:
    def merit(delimiter: str) -> int:
        best = 0
        with suppress(csv.Error):
            for row in islice(filter(any, _split(sample, delimiter)), 100):
                best = max(best, recognised(row[:MOST_COLUMNS]))
        return best

    return max(_DELIMITERS, key=merit)


def _swallowed_rows(row: list[str], delimiter: str) -> bool:
    """After a stray quotation mark, the rows that follow end up inside one cell."""
    return any(
        line.count(delimiter) >= max(len(row) - 1, 1) and re.search(r"\d", line)
        for cell in row
        if "\n" in cell or "\r" in cell
        for line in cell.splitlines()[1:]
    )


def _unprotect(cell: str) -> str:
    if cell.startswith(("=", "'")) and (match := _PROTECTED.fullmatch(cell)):
        return match[2] or match[1]
    return cell
