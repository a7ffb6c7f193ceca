"""What every file format is turned into before its meaning is read, and the limits on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from typing import NamedTuple

from common.file_checks import LARGEST_FILE, LARGEST_FILE_MB
from common.tables import refusals

MOST_ROWS = 50_000
MOST_OTHER_ROWS = 2_000  # titles, repeated headers, totals and notes
MOST_COLUMNS = 256
MOST_CELLS = 3_000_000
MOST_CHARACTERS = 40_000_000
MOST_SHEETS = 100
LARGEST_UNPACKED_MB = 200
EXCEL_DIGITS = 15
_LONGEST_QUOTATION = 60


@dataclass(frozen=True)
class ErrorCell:
    """#REF! and its kind; with no text, a formula that was never calculated."""

    text: str = ""


# A Decimal is a cell that the workbook stored as a number. An empty cell is "".
Cell = str | Decimal | datetime | time | ErrorCell
# Called with the rows done and the rows in all.
Progress = Callable[[int, int], None]


class Line(NamedTuple):
    number: int  # as the spreadsheet shows it
    cells: Sequence[Cell]
    hidden: bool = False


@dataclass
class Sheet:
    name: str = ""
    lines: list[Line] = field(default_factory=list)  # only those with something in them
    hidden: bool = False
    delimited: bool = False


class Allowance:
    """Counts what a file has used, over all its sheets, so as to stop at the limit."""

    def __init__(self) -> None:
        self.rows = self.cells = self.characters = 0

    def spend(self, cells: Sequence[Cell]) -> None:
        self.rows += 1
        self.cells += len(cells)
        # A workbook stores a text once, however many cells repeat it.
        self.characters += sum(len(cell) for cell in cells if isinstance(cell, str))
        if self.characters > MOST_CHARACTERS:
            raise refusals.TOO_MANY_CELLS()
        if self.rows > MOST_ROWS + MOST_OTHER_ROWS:
            raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
        if self.cells > MOST_CELLS or any(cell != "" for cell in cells[MOST_COLUMNS:]):
            raise refusals.TOO_MANY_CELLS()


def check_size(content: bytes) -> None:
    if len(content) > LARGEST_FILE:
        raise refusals.TOO_LARGE(limit=LARGEST_FILE_MB)


def exact(number: float) -> Decimal:
    """What was typed. A spreadsheet keeps 15 digits; any beyond them are binary noise."""
    return Decimal(f"{number:.{EXCEL_DIGITS}g}")


def shown(cell: Cell) -> str:
    match cell:
        case str():
            return cell
        case ErrorCell():
            return cell.text or "="
        case datetime():
            return cell.isoformat(" ").removesuffix(" 00:00:00")
    return str(cell)


def quoted(cell: Cell) -> str:
    """Short and printable, to be repeated in a message."""
    text = shown(cell)
    start = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTATION])
    return start + "…" * (len(text) > _LONGEST_QUOTATION)


def trim(text: str) -> str:
    """Pasting from a web page leaves zero-width and direction marks at the ends."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060").strip()
