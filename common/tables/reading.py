"""The one reader of uploaded tables.

A file that cannot be read at all raises a `Refusal`. Otherwise every row comes back, and what is
wrong is marked on it: call `Table.check()` before acting on the values.
"""

from collections.abc import Iterator, Sequence

from common.tables import refusals
from common.tables.columns import Layout, Match
from common.tables.delimited import read_delimited
from common.tables.results import Problem, Role, Row, Table, Unreadable
from common.tables.sections import Section, mentions_money
from common.tables.sheets import (
    MOST_OTHER_ROWS,
    MOST_ROWS,
    Line,
    Progress,
    Sheet,
    check_size,
    quoted,
)
from common.tables.totals import Tally, check_announced, check_totals
from common.tables.xls import read_xls
from common.tables.xlsx import read_xlsx

_LOWEST_HEADER = 100
_PROGRESS_EVERY = 1_000
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def read_table(content: bytes, layout: Layout, *, progress: Progress | None = None) -> Table:
    """The format is told from the content, since names are so often wrong."""
    check_size(content)
    if content.startswith(_ZIP):
        sheets = read_xlsx(content)
    elif content.startswith(_COMPOUND_FILE):
        sheets = read_xls(content)
    else:
        sheets = [read_delimited(content, lambda cells: len(layout.matches(cells)))]
    return read_sheets(sheets, layout, progress=progress)


def read_sheets(sheets: Sequence[Sheet], layout: Layout, *, progress: Progress | None) -> Table:
    sheets = [sheet for sheet in sheets if sheet.lines]
    if not sheets:
        raise refusals.EMPTY()
    reader = _Reader(layout, sheets, progress)
    table = reader.read()
    if progress:
        progress(reader.total, reader.total)
    return table


class _Reader:
    def __init__(self, layout: Layout, sheets: list[Sheet], progress: Progress | None) -> None:
        self.layout, self.sheets, self.progress = layout, sheets, progress
        self.total = sum(len(sheet.lines) for sheet in sheets)
        self.table = Table()
        self.tally = Tally()
        self.done = 0

    def read(self) -> Table:
        parts = [(sheet, list(self._sections(sheet))) for sheet in self.sheets]
        sections = [each for _sheet, found in parts for each in found]
        self._check_headerless([sheet for sheet, found in parts if not found], sections)
        records = sum(row.role is Role.RECORD for _section, rows in sections for row in rows)
        if (
            records > MOST_ROWS
            or sum(len(rows) for _s, rows in sections) - records > MOST_OTHER_ROWS
        ):
            raise refusals.TOO_MANY_ROWS(limit=f"{MOST_ROWS:,}")
        for sheet, found in parts:
            self._read_sheet(sheet, found)
        if len(sections) == 1:  # otherwise there is no telling what a title's total covers
            section, rows = sections[0]
            check_announced(rows, section.summed, self.tally)
        return self.table

    def _name(self, sheet: Sheet) -> str:
        return quoted(sheet.name) if len(self.sheets) > 1 else ""

    def _closest_header(self, sheet: Sheet) -> tuple[Line, list[Match]]:
        """The first row that names every column needed, or else the one that names most."""
        tried = []
        for line in sheet.lines[:_LOWEST_HEADER]:
            tried.append((line, matches := self.layout.matches(line.cells)))
            if matches and not self.layout.missing(matches):
                return line, matches
        return max(tried, key=lambda each: len(each[1]))

    def _sections(self, sheet: Sheet) -> Iterator[tuple[Section, list[Row]]]:
        """Sort a sheet's rows by role. A header that differs from the last starts a section."""
        top, matches = self._closest_header(sheet)
        if not matches or self.layout.missing(matches):
            return
        section = Section(self.layout, top, matches, self._name(sheet))
        start = sheet.lines.index(top)
        rows = [section.row(line, Role.NOTE) for line in sheet.lines[:start]]
        for line, row in zip(sheet.lines, rows, strict=False):
            if section.fits(line):
                row.refuse(refusals.OUTSIDE_TABLE())
        rows.append(section.top)
        for line in sheet.lines[start + 1 :]:
            if line.cells == top.cells:
                rows.append(section.row(line, Role.HEADER))
            elif matches := self._as_new_header(line):
                # The notes just above a header are its titles, and may give it another unit.
                titles: list[Row] = []
                while rows[-1].role is Role.NOTE:
                    titles.insert(0, rows.pop())
                yield section, rows
                top, section = line, Section(self.layout, line, matches, self._name(sheet))
                rows = [*titles, section.top]
            else:
                rows.append(row := section.row(line, section.role_of(line, rows[-1])))
                if row.role is Role.RECORD and (line.hidden or sheet.hidden):
                    row.refuse(refusals.HIDDEN_ROW())
        yield section, rows

    def _as_new_header(self, line: Line) -> list[Match]:
        if sum(map(self.layout.names_a_column, line.cells[:4])) < 2:
            return []
        matches = self.layout.matches(line.cells)
        return [] if self.layout.missing(matches) else matches

    def _check_headerless(
        self, sheets: list[Sheet], sections: list[tuple[Section, list[Row]]]
    ) -> None:
        """A sheet of notes is passed over. One that was meant as part of the table is not."""
        needed = len(self.layout.missing([]))
        for sheet in sheets:
            line, matches = self._closest_header(sheet)
            missing = self.layout.missing(matches)
            if len(matches) > 1 and (not sections or len(missing) * 2 < needed):
                cause = refusals.MISSING_COLUMNS(columns=missing)
                raise Unreadable([Problem(cause, self._name(sheet), line.number)])
            for line in sheet.lines[:_LOWEST_HEADER] if sections else ():
                if sections[0][0].fits(line):
                    cause = refusals.OUTSIDE_TABLE()
                    raise Unreadable([Problem(cause, self._name(sheet), line.number)])
            if any(mentions_money(line.cells) for line in sheet.lines):
                self.table.unread_sheets.append(quoted(sheet.name))
        if not sections:
            raise refusals.NO_HEADER(columns=self.layout.missing([]))

    def _read_sheet(self, sheet: Sheet, sections: list[tuple[Section, list[Row]]]) -> None:
        inherited: list[Row] = []
        for section, rows in sections:
            notes = [row for row in rows if row.role is Role.NOTE]
            section.find_units(notes)
            if not any(power is not None for power in section.powers.values()):
                section.find_units(inherited)
            inherited = inherited or notes
            for row in rows:
                if row.role is Role.RECORD:
                    section.read(row, delimited=sheet.delimited)
                elif row.role is Role.NOTE and mentions_money(row.cells):
                    said = quoted(" ".join(filter(None, row.texts)))
                    row.caution(refusals.ROW_NOT_READ(value=said))
                self.done += 1
                if self.progress and self.done % _PROGRESS_EVERY == 0:
                    self.progress(self.done, self.total)
            check_totals(rows, section.summed, self.tally)
            self.table.rows += rows
