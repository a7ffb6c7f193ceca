"""A table that was read, for `parts/table_preview.html`: each bad cell marked and explained.

`preview_of(table)` is all that a page needs. Where a worker reads the file, it stores
`excerpt(table)`, which is plain JSON in no language, and the page shows `Preview(excerpt)`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from common import wording
from common.phrases import Figures
from common.tables.results import Problem, Role, Row, Table
from common.tables.sheets import MOST_COLUMNS, quoted

MOST_SHOWN = 200
MOST_SOUND_ROWS = 50


def excerpt(table: Table) -> Figures:
    """Rows with problems, then rows with cautions, then the first of the sound ones."""
    rows = [row for row in table.rows if row.role is not Role.HEADER or row.problems]
    bad = [row for row in rows if row.problems]
    doubtful = [row for row in rows if row.cautions and not row.problems]
    sound = [row for row in rows if row.role is Role.RECORD and not (row.problems or row.cautions)]
    shown = [*bad, *doubtful, *sound[:MOST_SOUND_ROWS]][:MOST_SHOWN]
    sections: dict[int, Figures] = {}
    for row in shown:
        headings = list(row.header.headings)
        empty = {"sheet": row.sheet, "headings": headings, "rows": []}
        sections.setdefault(id(row.header), empty)["rows"].append(_of_row(row))
    headers = [row for row in table.rows if row.role is Role.HEADER and not row.problems]
    general = Table(headers, table.unread_sheets).cautions[:MOST_SHOWN]
    return {
        "sections": list(sections.values()),
        "cautions": [each.located.as_figure for each in general],
        "bad_rows": len(bad),
        "not_shown": len(bad) + len(doubtful) + len(sound) - len(shown),
    }


def _of_row(row: Row) -> Figures:
    return {
        "number": row.number,
        "texts": [quoted(cell) for cell in row.cells],
        "marks": [_mark(each, "bad") for each in sorted(row.problems, key=_from_the_left)]
        + [_mark(each, "warn") for each in row.cautions],
    }


def _from_the_left(problem: Problem) -> int:
    return MOST_COLUMNS if problem.position is None else problem.position


def _mark(problem: Problem, tone: str) -> Figures:
    return {
        "tone": tone,
        "position": problem.position,
        "column": problem.column,
        **problem.cause.as_figure,
    }


class ShownCell(NamedTuple):
    text: str
    tone: str


class Note(NamedTuple):
    column: str
    text: str
    tone: str


class ShownRow(NamedTuple):
    number: int
    cells: list[ShownCell]
    notes: list[Note]


class ShownSection(NamedTuple):
    sheet: str
    headings: list[str]
    rows: list[ShownRow]


@dataclass(frozen=True)
class Preview:
    excerpt: Figures

    @property
    def cautions(self) -> list[str]:
        return [wording.sentence(each["key"], each["figures"]) for each in self.excerpt["cautions"]]

    @cached_property
    def sections(self) -> list[ShownSection]:
        return [_section(each) for each in self.excerpt["sections"]]


def preview_of(table: Table) -> Preview:
    return Preview(excerpt(table))


def _section(section: Figures) -> ShownSection:
    """Columns that are empty throughout are left out, since a template has many."""
    rows = section["rows"]
    filled = {at for row in rows for at, text in enumerate(row["texts"]) if text}
    marked = {mark["position"] for row in rows for mark in row["marks"]} - {None}
    headings = {at: _at(section["headings"], at) or f"#{at + 1}" for at in sorted(filled | marked)}
    shown = [_row(row, headings) for row in rows]
    return ShownSection(section["sheet"], list(headings.values()), shown)


def _row(row: Figures, headings: dict[int, str]) -> ShownRow:
    tones = {mark["position"]: mark["tone"] for mark in reversed(row["marks"])}
    cells = [ShownCell(_at(row["texts"], at), tones.get(at, "")) for at in headings]
    notes = [
        Note(m["column"], wording.sentence(m["key"], m["figures"]), m["tone"]) for m in row["marks"]
    ]
    return ShownRow(row["number"], cells, notes)


def _at(texts: Sequence[str], position: int) -> str:
    return texts[position] if position < len(texts) else ""
