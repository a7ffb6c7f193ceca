"""What reading a table gives: every row, with its cells as they stood and all that is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from common.refusals import Refusal
from common.tables import refusals
from common.tables.sheets import Cell, shown


class Role(Enum):
    HEADER = auto()
    RECORD = auto()
    TOTAL = auto()
    NOTE = auto()  # a title, a unit line, signatures


@dataclass(frozen=True)
class Problem:
    cause: Refusal
    sheet: str = ""  # named only where the workbook has several
    row: int | None = None
    column: str = ""  # the heading, as the file spells it
    position: int | None = None  # of the cell in its row

    @property
    def located(self) -> Refusal:
        """The cause, in a sentence that starts with its sheet, row and column."""
        refusal = self.cause
        if self.row is not None:
            ground = refusals.AT_CELL if self.column else refusals.AT_ROW
            refusal = ground(row=self.row, column=self.column, cause=refusal.as_figure)
        return (
            refusals.ON_SHEET(name=self.sheet, cause=refusal.as_figure) if self.sheet else refusal
        )


@dataclass(frozen=True)
class Header:
    headings: Sequence[str] = ()
    positions: dict[str, int] = field(default_factory=dict)  # by column name
    powers: dict[str, int | None] = field(default_factory=dict)  # 4 for a column in 万元


@dataclass(slots=True)
class Row:
    sheet: str
    number: int
    cells: Sequence[Cell]
    role: Role
    header: Header
    # By column name. A cell that is empty or bad has no value.
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    cautions: list[Problem] = field(default_factory=list)  # to show, but no reason to refuse

    @property
    def texts(self) -> list[str]:
        return [shown(cell) for cell in self.cells]

    def cell(self, name: str) -> Cell:
        position = self.header.positions.get(name, len(self.cells))
        return self.cells[position] if position < len(self.cells) else ""

    def refuse(self, cause: Refusal, position: int | None = None) -> None:
        """Mark a cell, by default that of the refusal's field. A cell keeps its first problem."""
        problem = self._place(cause, position)
        if not problem.column or all(problem.column != each.column for each in self.problems):
            self.problems.append(problem)

    def caution(self, cause: Refusal, position: int | None = None) -> None:
        self.cautions.append(self._place(cause, position))

    def _place(self, cause: Refusal, position: int | None) -> Problem:
        if position is None:
            position = self.header.positions.get(cause.field or "")
        column = cause.field or ""
        if position is not None:
            headings = self.header.headings
            column = (headings[position] if position < len(headings) else "") or f"#{position + 1}"
        # A traceback would keep the reader's frames alive for each of 50,000 rows.
        cause.__context__ = None
        return Problem(cause.with_traceback(None), self.sheet, self.number, column, position)


@dataclass
class Table:
    rows: list[Row] = field(default_factory=list)
    unread_sheets: list[str] = field(default_factory=list)

    @property
    def records(self) -> list[Row]:
        return [row for row in self.rows if row.role is Role.RECORD]

    @property
    def problems(self) -> list[Problem]:
        return [problem for row in self.rows for problem in row.problems]

    @property
    def cautions(self) -> list[Problem]:
        sheets = [Problem(refusals.SHEET_NOT_READ(name=name)) for name in self.unread_sheets]
        return sheets + [caution for row in self.rows for caution in row.cautions]

    def check(self) -> None:
        """All or nothing: raise the first problem, with all of them attached."""
        if problems := self.problems:
            raise Unreadable(problems)


class Unreadable(Refusal):
    def __init__(self, problems: Sequence[Problem]) -> None:
        first = problems[0].located
        super().__init__(first.ground, first.figures)
        self.problems = problems
