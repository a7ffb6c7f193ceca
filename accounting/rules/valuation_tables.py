"""Net asset values from a table, under the headings that valuation systems give them."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from accounting.rules import valuations as rules
from accounting.rules.valuations import ClassFigures, DayFigures
from common.phrases import translatable as _
from common.refusals import REQUIRED, Refusal, bad_input
from common.tables import cells, refusals
from common.tables.cells import BALANCE, Number
from common.tables.columns import Column, Layout
from common.tables.dates import read_date
from common.tables.reading import read_table
from common.tables.results import Row, Table
from common.tables.sheets import Cell
from common.text import to_half_width

_FUND_CODE_LENGTH = 6

REPEATED = bad_input("repeated_row", _("Row %(row)s already gives this value for %(date)s."))
TOTALS_DIFFER = bad_input(
    "invalid_figure/totals", _("Row %(row)s gives other total assets for the same day.")
)
UNKNOWN_FUND = bad_input("unknown_fund/valuation", _("You have no fund with the code %(code)s."))


def class_name(typed: str) -> str:
    """`c` and `C类` are C."""
    return to_half_width(typed).upper().removesuffix("份额").removesuffix("类").strip()


def _share_class(cell: Cell) -> str:
    return class_name(cells.text(cell))


FUND = Column("fund", cells.code, ["基金代码", "产品代码", "基金编号", "fund code"], required=True)
DATE = Column(
    "date",
    read_date,
    ["净值日期", "日期", "估值日期", "估值日", "valuation date", "NAV date"],
    required=True,
    fallbacks=["业务日期", "交易日期", "day"],
)
NET_ASSETS = Column(
    "net_assets",
    BALANCE,
    ["基金资产净值", "资产净值", "基金净资产", "净资产", "net asset value"],
    required=True,
    fallbacks=["NAV"],
)
COLUMNS = (
    FUND,
    DATE,
    Column("share_class", _share_class, ["份额类别", "份额类型"], fallbacks=["类别", "class"]),
    Column("total_assets", BALANCE, ["基金资产总值", "资产总值", "基金总资产", "总资产"]),
    NET_ASSETS,
    Column("units", Number(2), ["基金份额", "基金份额总额", "总份额", "份额", "shares"], True),
    Column("unit_value", Number(4), ["份额净值", "基金份额净值", "单位净值", "NAV per unit"]),
    Column("income", Number(4), ["每万份收益", "万份收益", "income per 10,000 units"]),
)


def read_net_assets(content: bytes) -> tuple[Table, dict[date, Decimal]]:
    """One value a day. Call `table.check()` before using them."""
    table = _read(content, Layout([DATE, NET_ASSETS]))
    rows: dict[date, Row] = {}
    for row in table.records:
        if row.problems:
            continue
        with _marking(row):
            rules.exact("net_assets", row.values["net_assets"], rules.LARGEST_ASSETS)
            if (first := rows.setdefault(row.values["date"], row)) is not row:
                raise REPEATED(field="date", row=first.number, date=row.values["date"])
    return table, {day: row.values["net_assets"] for day, row in rows.items()}


@dataclass(frozen=True)
class ValuationFile:
    table: Table  # every row and every problem
    figures: dict[str, list[DayFigures]]  # by fund code


def read_valuations(
    content: bytes,
    *,
    funds: Collection[str],
    check: Callable[[str, DayFigures], object],
    default_fund: str = "",
) -> ValuationFile:
    """A row for each fund, day and class. What `check` refuses is marked on the day's rows."""
    columns = [replace(FUND, required=not default_fund), *COLUMNS[1:]]
    table = _read(content, Layout(columns, one_of=["total_assets"]))
    by_day: dict[tuple[str, date], list[Row]] = defaultdict(list)
    for row in table.records:
        code = row.values.get("fund", default_fund)
        # Excel drops a code's leading zeros.
        known = next((c for c in (code, code.zfill(_FUND_CODE_LENGTH)) if c in funds), None)
        if known is None:
            row.refuse(UNKNOWN_FUND(field="fund", code=code[:20]))
        elif "date" in row.values:
            by_day[known, row.values["date"]].append(row)
    figures = defaultdict(list)
    for (code, day), rows in by_day.items():
        if found := _day(day, rows):
            try:
                check(code, found)
            except Refusal as refusal:
                _row_at_fault(rows, refusal).refuse(refusal)
            figures[code].append(found)
    return ValuationFile(table, dict(figures))


def _read(content: bytes, layout: Layout) -> Table:
    table = read_table(content, layout)
    if not table.records:
        table.check()
        raise refusals.EMPTY()
    return table


@contextmanager
def _marking(row: Row) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        row.refuse(refusal)


def _class_of(row: Row) -> str:
    return str(row.values.get("share_class", rules.ONLY_CLASS))


def _day(day: date, rows: Sequence[Row]) -> DayFigures | None:
    """Total assets are the whole fund's, and may stand on one of the day's rows or on all."""
    with_total = [row for row in rows if "total_assets" in row.values]
    if not with_total:
        rows[0].refuse(REQUIRED(field="total_assets"))
    for row in with_total:
        if row.values["total_assets"] != with_total[0].values["total_assets"]:
            row.refuse(TOTALS_DIFFER(field="total_assets", row=with_total[0].number))
    by_class: dict[str, Row] = {}
    for row in rows:
        if (first := by_class.setdefault(_class_of(row), row)) is not row:
            row.refuse(REPEATED(field="date", row=first.number, date=day))
    if any(row.problems for row in rows):
        return None
    classes = {
        name: ClassFigures(
            row.values["net_assets"],
            row.values["units"],
            row.values.get("unit_value"),
            row.values.get("income"),
        )
        for name, row in by_class.items()
    }
    return DayFigures(day, with_total[0].values["total_assets"], classes)


def _row_at_fault(rows: Sequence[Row], refusal: Refusal) -> Row:
    at_fault = refusal.figures.get("share_class")
    return next((row for row in rows if _class_of(row) == at_fault), rows[0])
