"""Workbooks in the old xls format.

The library that reads them believes the sizes in the file, and aborts the process when it cannot
allocate them. So it runs in a process of its own, with bounded memory and time.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from datetime import datetime, time
from pathlib import Path
from typing import Any

from common.tables import refusals
from common.tables.sheets import Allowance, Cell, ErrorCell, Line, Sheet, exact, trim

_SECONDS = 30
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
# The library gives error cells as blanks, so their records are looked for in the bytes.
_RECORDS = re.compile(
    rb"(?P<sheet>\x09\x08\x10\x00\x00\x06\x10\x00)"
    rb"|\x05\x02\x08\x00(?P<typed>...\x00..[\x00\x07\x0f\x17\x1d\x24\x2a])\x01"
    rb"|\x06\x00..(?P<computed>...\x00..\x02\x00[\x00\x07\x0f\x17\x1d\x24\x2a])...\xff\xff",
    re.DOTALL,
)


def read_xls(content: bytes) -> list[Sheet]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("xls_process.py"))]
    try:
        done = subprocess.run(
            command, input=content, capture_output=True, timeout=_SECONDS, check=True
        )
    except subprocess.SubprocessError as error:
        raise refusals.DAMAGED() from error
    sheets: list[Sheet] = []
    allowance, errors = Allowance(), _error_cells(content)
    for item in map(json.loads, done.stdout.splitlines()):
        if isinstance(item, dict):
            sheets.append(Sheet(item["name"], hidden=item["hidden"]))
            continue
        number, *values = item
        cells = [_cell(value) for value in values]
        for column, error_cell in errors.get((len(sheets), number), ()):
            cells += [""] * (column + 1 - len(cells))
            if cells[column] == "":
                cells[column] = error_cell
        if any(cell != "" for cell in cells):
            allowance.spend(cells)
            sheets[-1].lines.append(Line(number, cells))
    return sheets


def _cell(value: Any) -> Cell:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return number if (number := exact(value)).is_finite() else ErrorCell("#NUM!")
        case {"date": text}:
            return datetime.fromisoformat(text)
        case {"time": text}:
            return time.fromisoformat(text)
    return trim(value)


def _error_cells(content: bytes) -> dict[tuple[int, int], list[tuple[int, ErrorCell]]]:
    """By sheet and row, both counted from one."""
    found = defaultdict(list)
    sheet = 0
    for match in _RECORDS.finditer(content):
        if match["sheet"]:
            sheet += 1
            continue
        record = match["typed"] or match["computed"]
        row = int.from_bytes(record[:2], "little") + 1
        found[sheet, row].append((record[2], ErrorCell(_ERRORS.get(record[-1], "#N/A"))))
    return found
