"""Where the marks of a chart go. `charts/columns.html` and `charts/lines.html` draw them.

Positions are percentages of the plot, so a chart fills any width while its text keeps its size.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import cycle, pairwise
from math import ceil, floor

from django.utils.translation import get_language

_MOST_INTERVALS = 5
_COLUMN_SHARE = Decimal("0.6")
_THINNEST = Decimal("0.8")  # a small shortfall beside a large balance must still show
_MOST_LABELS = 8
_LINE_TONES = ("first", "second", "third", "fourth")
_CHINESE_UNITS = ((10**8, "亿"), (10**4, "万"))
_ENGLISH_UNITS = ((10**9, "bn"), (10**6, "m"), (10**3, "k"))


@dataclass(frozen=True)
class Part:
    """Parts stack up from zero, or down from it when negative."""

    value: Decimal | int
    tone: str  # a CSS class
    text: str


@dataclass(frozen=True)
class Column:
    label: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Box:
    x: Decimal
    y: Decimal
    width: Decimal
    height: Decimal
    part: Part


@dataclass(frozen=True)
class Label:
    position: Decimal
    text: str


@dataclass(frozen=True)
class Chart:
    title: str
    boxes: list[Box]
    ticks: list[Label]
    labels: list[Label]
    zero: Decimal


def column_chart(title: str, columns: Sequence[Column]) -> Chart:
    highest = max((_reach(column, max) for column in columns), default=Decimal())
    lowest = min((_reach(column, min) for column in columns), default=Decimal())
    step = _round_step(highest - lowest)
    first = floor(lowest / step)
    last = max(ceil(highest / step), first + 1)

    def depth(value: Decimal) -> Decimal:
        return round((last - value / step) * 100 / (last - first), 2)

    slot = Decimal(100) / max(len(columns), 1)
    width = round(slot * _COLUMN_SHARE, 2)
    boxes, labels = [], []
    for index, column in enumerate(columns):
        centre = round(slot * index + slot / 2, 2)
        labels.append(Label(centre, column.label))
        above = below = Decimal()
        for part in column.parts:
            height = max(depth(Decimal()) - depth(abs(Decimal(part.value))), _THINNEST)
            if part.value > 0:
                boxes.append(Box(centre - width / 2, depth(above) - height, width, height, part))
                above += part.value
            elif part.value < 0:
                boxes.append(Box(centre - width / 2, depth(below), width, height, part))
                below += part.value
    ticks = [Label(depth(n * step), abbreviate(n * step)) for n in range(first, last + 1)]
    return Chart(title, boxes, ticks, labels, depth(Decimal()))


@dataclass(frozen=True)
class Point:
    x: Decimal
    y: Decimal
    text: str


@dataclass(frozen=True)
class Line:
    name: str
    tone: str
    points: list[Point]

    @property
    def segments(self) -> list[tuple[Point, Point]]:
        return list(pairwise(self.points))


@dataclass(frozen=True)
class LineChart:
    title: str
    lines: list[Line]
    ticks: list[Label]
    labels: list[Label]


def line_chart(
    title: str, labels: Sequence[str], series: Mapping[str, Mapping[str, Decimal]]
) -> LineChart:
    """Each series gives its values by label. The axis spans them, and need not reach zero."""
    values = [value for points in series.values() for value in points.values()]
    last_place = Decimal(1).scaleb(min(int(value.as_tuple().exponent) for value in values))
    step = _round_step((max(values) - min(values)) / last_place) * last_place
    first = floor(min(values) / step)
    last = max(ceil(max(values) / step), first + 1)

    def depth(value: Decimal) -> Decimal:
        return round((last - value / step) * 100 / (last - first), 2)

    across = {text: round(Decimal(100 * n + 50) / len(labels), 2) for n, text in enumerate(labels)}
    lines = [
        Line(
            name, tone, [Point(across[x], depth(y), f"{name} {x}: {y}") for x, y in points.items()]
        )
        for (name, points), tone in zip(series.items(), cycle(_LINE_TONES))
    ]
    ticks = [
        Label(depth(n * step), f"{(n * step).quantize(last_place):f}")
        for n in range(first, last + 1)
    ]
    shown = [Label(across[text], text) for text in labels[:: ceil(len(labels) / _MOST_LABELS)]]
    return LineChart(title, lines, ticks, shown)


def abbreviate(value: Decimal) -> str:
    """Chinese counts in ten thousands, English in thousands."""
    units = _CHINESE_UNITS if get_language().startswith("zh") else _ENGLISH_UNITS
    size, unit = next((each for each in units if abs(value) >= each[0]), (1, ""))
    return f"{(value / size).normalize():,f}{unit}"


def _reach(column: Column, side: Callable[[Decimal, Decimal], Decimal]) -> Decimal:
    return sum((side(Decimal(part.value), Decimal()) for part in column.parts), Decimal())


def _round_step(span: Decimal) -> Decimal:
    """One, two or five times a power of ten, and whole, since some charts count things."""
    least = max(span / _MOST_INTERVALS, Decimal(1))
    power = Decimal(10) ** least.adjusted()
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
