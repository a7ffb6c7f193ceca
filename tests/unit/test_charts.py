from decimal import Decimal

import pytest
from django.utils import translation

from common.charts import Column, Part, abbreviate, column_chart, line_chart


def chart_of(*columns):
    return column_chart("", [Column("", [Part(value, "", "") for value in c]) for c in columns])


def test_columns_are_in_proportion_and_shortfalls_hang_below_zero():
    chart = chart_of([Decimal("300.00")], [Decimal("150.00")], [Decimal("-100.00")])

    assert [tick.text for tick in chart.ticks] == ["-100", "0", "100", "200", "300"]
    assert chart.zero == 75
    assert [(box.y, box.height) for box in chart.boxes] == [(0, 75), (37.5, 37.5), (75, 25)]


def test_parts_stack_and_counts_get_whole_ticks():
    chart = chart_of([1, 0, 1])

    assert [tick.text for tick in chart.ticks] == ["0", "1", "2"]
    assert [(box.y, box.height) for box in chart.boxes] == [(50, 50), (0, 50)]


def test_a_shortfall_of_one_fen_shows_beside_the_largest_balance():
    chart = chart_of([Decimal("999999999999.99")], [Decimal("-0.01")])

    assert chart.boxes[1].height > 0


def test_a_chart_of_nothing_has_an_axis_and_no_marks():
    for chart in (chart_of(), chart_of([0])):
        assert (chart.boxes, chart.zero) == ([], 100)


@pytest.mark.parametrize(
    ("language", "expected"),
    [("en", ["500", "25m", "-150m"]), ("zh-hans", ["500", "2,500万", "-1.5亿"])],
)
def test_the_axis_counts_in_the_readers_units(language, expected):
    with translation.override(language):
        assert [abbreviate(Decimal(n)) for n in (500, 25_000_000, -150_000_000)] == expected


def test_a_line_chart_spans_its_values_in_their_own_decimals_even_when_flat():
    rising = line_chart("", ["1", "2"], {"A": {"1": Decimal("1.2501"), "2": Decimal("1.2540")}})
    flat = line_chart("", ["1", "2"], {"A": dict.fromkeys("12", Decimal("-0.4100"))})

    assert [tick.text for tick in rising.ticks] == [f"1.25{n}0" for n in range(5)]
    assert [(point.x, point.y) for point in rising.lines[0].points] == [(25, 97.5), (75, 0)]
    assert [tick.text for tick in flat.ticks] == ["-0.4100", "-0.4099"]
