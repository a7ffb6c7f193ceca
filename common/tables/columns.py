"""How a kind of table is declared, and how its header is recognised."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from common.tables.cells import CellType, key_of
from common.tables.sheets import Cell
from common.text import to_half_width

_LONGEST_HEADING = 100
_BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")
_TRAILING_UNIT = re.compile(r"[/_ :-]*((?:人民币)?[十百千万亿]*元|\b(?:cny|rmb))$", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    name: str  # the key of its value, and itself a heading
    kind: CellType
    headings: Sequence[str]  # the usual one first
    required: bool = False
    # Looser headings, which count only where the table has none of the above.
    fallbacks: Sequence[str] = ()


@dataclass(frozen=True)
class Match:
    position: int
    column: Column
    heading: str
    rank: int  # 0 for a proper heading, higher for each fallback
    remarks: tuple[str, ...]  # what the heading adds to the name, such as a unit


@dataclass(frozen=True)
class Layout:
    columns: Sequence[Column]
    one_of: Sequence[str] = ()  # at least one of these columns must be there
    yuan_only: bool = True

    @cached_property
    def _known(self) -> dict[str, list[tuple[Column, int]]]:
        """By heading, the columns that it can stand for, each with its rank there."""
        known: dict[str, list[tuple[Column, int]]] = {}
        for column in self.columns:
            ranks = {key_of(each): rank for rank, each in enumerate(column.fallbacks, start=1)}
            ranks |= {key_of(each): 0 for each in (column.name, *column.headings)}
            for key, rank in ranks.items():
                known.setdefault(key, []).append((column, rank))
        return known

    def matches(self, cells: Sequence[Cell]) -> list[Match]:
        """The columns that a row names, if it is a header. One may be named twice."""
        found = []
        for position, cell in enumerate(cells):
            if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST_HEADING:
                continue
            for name, remarks in _readings(to_half_width(cell)):
                if known := self._known.get(key_of(name)):
                    kept = tuple(each for each in remarks if key_of(each) not in self._known)
                    found += [Match(position, column, cell, rank, kept) for column, rank in known]
                    break
        best = {m.column.name: m.rank for m in sorted(found, key=lambda m: -m.rank)}
        return [match for match in found if match.rank == best[match.column.name]]

    def names_a_column(self, cell: Cell) -> bool:
        """A quick test, for a header that comes again among thousands of rows."""
        return (
            isinstance(cell, str)
            and not cell[:1].isdigit()
            and key_of(cell[:_LONGEST_HEADING]) in self._known
        )

    def missing(self, matches: Sequence[Match]) -> list[str]:
        present = {match.column.name for match in matches}
        lacking = [c for c in self.columns if c.required and c.name not in present]
        if self.one_of and present.isdisjoint(self.one_of):
            lacking += [c for c in self.columns if c.name == self.one_of[0]]
        return [f"{column.headings[0]} ({column.name})" for column in lacking]


def _readings(heading: str) -> Iterator[tuple[str, list[str]]]:
    """The names that a heading may be, the most literal first, each with what is left over."""
    yield heading, []
    remarks = _BRACKETS.findall(heading)
    name = _BRACKETS.sub("", heading).strip()
    for remark in remarks:  # 金额（大写）（元） is not 金额
        yield name + remark, [other for other in remarks if other != remark]
    if unit := _TRAILING_UNIT.search(name):
        name, remarks = name[: unit.start()], [*remarks, unit[1]]
    yield name, remarks
    # Bilingual: 金额 Amount.
    if both := re.fullmatch(r"\W*([^\x00-\x7f]+)\W*([A-Za-z][ -~]*)", name):
        yield both[1], [*remarks, both[2]]
    elif both := re.fullmatch(r"([ -~]+)\s*([^\x00-\x7f]+)", name):
        yield both[2], [*remarks, both[1]]
