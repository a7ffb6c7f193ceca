"""The registrar's figures as a table: a row for each trade date, a column for each stream."""

import io
from datetime import date

from accounting.rules import settlement
from accounting.rules.settlement import DayTotals, Stream
from common.refusals import Refusal
from common.tables.cells import MONEY
from common.tables.columns import Column, Layout
from common.tables.dates import read_date
from common.tables.reading import read_table
from common.tables.results import Row, Table
from common.tables.writing import Heading, write_xlsx
from funds.rules.calendar import Calendar

_HEADINGS = {
    Stream.DIRECT_SUBSCRIPTIONS: ["直销申购款", "直销申购", "直销申购金额"],
    Stream.AGENCY_SUBSCRIPTIONS: ["代销申购款", "代销申购", "代销申购金额"],
    Stream.SWITCHES_IN: ["转换转入款", "转换转入", "转入款", "转入金额"],
    Stream.REDEMPTIONS: ["赎回款", "赎回", "赎回金额", "Redemptions paid out"],
    Stream.REDEMPTION_FEES: ["赎回费", "赎回手续费"],
    Stream.SWITCHES_OUT: ["转换转出款", "转换转出", "转出款", "转出金额"],
    Stream.SWITCH_FEES: ["转换费", "转换手续费"],
}
# Every cell is required: a column under an unknown heading must not pass for a stream of zero.
LAYOUT = Layout(
    [
        Column("trade_date", read_date, ["申请日期", "交易日期", "申请日", "T日"], required=True),
        *(Column(each.value, MONEY, names, required=True) for each, names in _HEADINGS.items()),
    ]
)


def read_figures(content: bytes, calendar: Calendar, today: date) -> Table:
    """What the service would refuse is marked on its cell."""
    table = read_table(content, LAYOUT)
    if not 1 <= len(table.records) <= settlement.MOST_DAYS_AT_ONCE:
        raise settlement.NUMBER_OF_DAYS(limit=settlement.MOST_DAYS_AT_ONCE)
    seen = set()
    for row in table.records:
        if row.problems:
            continue
        figures = figures_in(row)
        try:
            figures.check(calendar, today)
        except Refusal as refusal:
            row.refuse(refusal, row.header.positions.get(refusal.field or "", 0))
        if figures.trade_date in seen:
            row.refuse(settlement.DAY_REPEATED(field="trade_date", date=figures.trade_date))
        seen.add(figures.trade_date)
    return table


def figures_in(row: Row) -> DayTotals:
    return DayTotals(row.values["trade_date"], {each: row.values[each] for each in Stream})


def template(*, english: bool) -> bytes:
    headings = [
        Heading(
            column.name if english else column.headings[0],
            width=22,
            number_format="#,##0.00" if column.kind is MONEY else "yyyy-mm-dd",
        )
        for column in LAYOUT.columns
    ]
    target = io.BytesIO()
    write_xlsx(target, headings, [], title="Registrar" if english else "申赎数据")
    return target.getvalue()
