"""Checks a table's total rows against its records."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, pairwise, takewhile

from common.capital_words import words_match
from common.money import ZERO
from common.refusals import Refusal
from common.tables import refusals
from common.tables.cells import MONEY, Number
from common.tables.results import Role, Row
from common.tables.sheets import Cell, ErrorCell, quoted, shown
from common.text import to_half_width

_SIDE = "(?:本?[页日月期]|借方?|贷方?|收入|支出|付款|划款|交易|发生额?|金额|笔数|人民币|大写|小写)"
_LABEL = re.compile(
    rf"[(【\[#]?(?:{_SIDE}*(?:合计|总计|小计|共计|累计|汇总|总额|总(?={_SIDE})|共(?=\d)){_SIDE}*"
    r"|(?:借方|贷方|收入|支出)(?:交易)?笔数"
    r"|(?:grand|sub|page)?-?totals?(?:amount|debits?|credits?)?|sum)(?![^\W\d])",
    re.IGNORECASE,
)
_HINT = re.compile(r"[计总笔共]|total|sum")
_COUNT = re.compile(r"(\d{1,9}) ?(?:[笔条]|rows|payments|items)|笔数 ?: ?(\d{1,9})(?![\d.,])")
_FIGURE = re.compile(r"\d[\d,]*(?:\.\d+)? ?[万亿]?元?")
_WORDS = re.compile("[壹贰叁肆伍陆柒捌玖][零壹贰叁肆伍陆柒捌玖拾佰仟万亿元圆角分整正]+")


def count_labels(cells: Sequence[Cell]) -> int:
    starts = [cell[:100] for cell in cells if isinstance(cell, str)]
    if not _HINT.search("".join(starts).lower()):
        return 0
    return sum(bool(_LABEL.match("".join(to_half_width(each).split()))) for each in starts)


class Tally:
    """Sums and counts of some records: in all, and of money in and out apart."""

    def __init__(self) -> None:
        self.count = 0
        self.sums: dict[tuple[str, bool], Decimal] = defaultdict(lambda: ZERO)
        self.counts: dict[tuple[str, bool], int] = defaultdict(int)
        self.complete = True

    def add(self, row: Row, summed: Mapping[str, int | None]) -> None:
        self.count += 1
        for name in summed:
            if amount := row.values.get(name):
                self.sums[name, amount > 0] += amount
                self.counts[name, amount > 0] += 1
            elif amount is None and row.problems:
                self.complete = False

    def of(self, name: str) -> Decimal:
        return self.sums[name, True] + self.sums[name, False]


def check_totals(rows: Sequence[Row], summed: Mapping[str, int | None], book: Tally) -> None:
    """Check one sheet. `summed` gives each summed column's unit, and `book` the earlier sheets.

    A total may cover the rows since the last one, the sheet so far, or the workbook so far.
    One that stands above the records covers the whole sheet.
    """
    recent, sheet = Tally(), Tally()
    leading = []
    for row in rows:
        if row.role is Role.RECORD:
            for tally in (recent, sheet, book):
                tally.add(row, summed)
        elif row.role is Role.TOTAL and sheet.count:
            _check(row, summed, [sheet, book, *([recent] if recent.count else [])])
            recent = Tally()
        elif row.role is Role.TOTAL:
            leading.append(row)
    for row in leading:
        _check(row, summed, [sheet])


def check_announced(rows: Sequence[Row], summed: Mapping[str, int | None], book: Tally) -> None:
    """Check totals among the titles, which are the only sign of a file that was cut short."""
    for row in takewhile(lambda each: each.role is Role.NOTE, rows):
        texts = [to_half_width(text) for text in row.texts if text]
        for text, following in pairwise([*texts, ""]):
            label, _colon, figure = text.partition(":")
            figure = (figure or following).strip(" ¥￥")
            if summed and book.complete and count_labels([label]) and _FIGURE.fullmatch(figure):
                _check_figure(row, figure, summed, [book])


def _sums(summed: Mapping[str, int | None], tallies: list[Tally]) -> set[Decimal]:
    wholes = [tally.of(name) for tally in tallies for name in summed]
    return {abs(each) for each in chain(wholes, *(tally.sums.values() for tally in tallies))}


def _counts(tallies: list[Tally]) -> set[int]:
    return {count for tally in tallies for count in (0, tally.count, *tally.counts.values())}


def _check_figure(
    row: Row, figure: str, summed: Mapping[str, int | None], tallies: list[Tally]
) -> None:
    """A figure that does not stand under its column must be one of the sums or counts."""
    name, power = next(iter(summed.items()))
    if re.fullmatch(r"\d{1,9}", figure) and int(figure) in _counts(tallies):
        return
    with suppress(Refusal):
        if MONEY(figure, None if figure[-1] in "万亿元" else power) in _sums(summed, tallies):
            return
    row.refuse(refusals.TOTAL_DISAGREES(value=quoted(figure), sum_amount=tallies[0].of(name)))


def _check(row: Row, summed: Mapping[str, int | None], tallies: list[Tally]) -> None:
    if not tallies[0].complete:
        return  # the bad amount is already marked, and the total is not to blame
    text = to_half_width(" | ".join(shown(cell)[:200] for cell in row.cells))
    for match in _COUNT.finditer(text):
        if (stated := int(match[1] or match[2])) not in _counts(tallies):
            row.refuse(refusals.COUNT_DISAGREES(value=stated, count=tallies[0].count))
    if not summed:
        return
    main_sum = tallies[0].of(next(iter(summed)))
    for words in _WORDS.findall(text):
        if not any(words_match(words, each) for each in _sums(summed, tallies) if each):
            row.refuse(refusals.TOTAL_DISAGREES(value=words, sum_amount=main_sum))
    if count_labels(row.cells) == 1 and _check_columns(row, summed, tallies):
        return
    for figure in _FIGURE.findall(_COUNT.sub("", text)):
        _check_figure(row, figure.rstrip(", "), summed, tallies)


def _check_columns(row: Row, summed: Mapping[str, int | None], tallies: list[Tally]) -> bool:
    """Check the figures that stand under summed columns, and say whether there were any."""
    found = False
    for name, power in summed.items():
        cell = row.cell(name)
        if isinstance(cell, ErrorCell):
            row.refuse(refusals.ERROR_CELL(field=name, value=quoted(cell)))
            found = True
            continue
        try:
            stated = Number(8)(cell, power)
        except Refusal:
            continue
        found = True
        # A spreadsheet's own sum of many rows drifts in the 15th digit.
        if all(abs(stated - tally.of(name)) >= Decimal("0.0005") for tally in tallies):
            total = tallies[0].of(name)
            row.refuse(refusals.TOTAL_DISAGREES(field=name, value=quoted(cell), sum_amount=total))
    return found
