"""Dates and ranges as they are typed, or pasted from a holiday announcement."""

import re
from datetime import date

from common.business_time import ONE_DAY
from common.phrases import translatable as _
from common.refusals import bad_input
from common.text import to_half_width

LONGEST_RANGE = 31

UNREADABLE = bad_input(
    "invalid_date/unreadable",
    _("“%(text)s” on line %(line)s is not a date. Write 10-01, or 10-01~10-07 for a range."),
)
NO_SUCH_DAY = bad_input(
    "invalid_date/no_such_day", _("“%(text)s” on line %(line)s names a day that does not exist.")
)
BAD_RANGE = bad_input(
    "invalid_date/range",
    _("The range “%(text)s” on line %(line)s must run forwards, for at most %(limit)s days."),
)

_WEEKDAY_NOTE = re.compile(r"\((?:周|星期|农历|除夕)[^()]{0,20}\)")
_RANGE_MARK = re.compile(r" ?(?:~|〜|至|到|–|—|\.\.) ?| (?:-|to) ")
_SEPARATOR = re.compile(r"[ ,;、。]+")
_DATE = re.compile(r"(?:(\d{4})[-/.年])?(\d{1,2})[-/.月](\d{1,2})日?", re.ASCII)
_COMPACT_DATE = re.compile(r"(\d{4})(\d{2})(\d{2})", re.ASCII)
_DAY_ALONE = re.compile(r"(\d{1,2})日", re.ASCII)


def parse_dates(text: str, year: int) -> frozenset[date]:
    """A date without a year is in `year`. The month always comes before the day."""
    dates: set[date] = set()
    for number, line in enumerate(to_half_width(text).splitlines(), start=1):
        spaced = " ".join(_WEEKDAY_NOTE.sub("", line).split())
        for item in filter(None, _SEPARATOR.split(_RANGE_MARK.sub("~", spaced))):
            dates.update(_days_of(item, year, number))
    return frozenset(dates)


def _days_of(item: str, year: int, line: int) -> list[date]:
    start, is_range, end = item.partition("~")
    try:
        first = _read(start, year)
        last = _read(end, year, first) if is_range else first
    except ValueError:
        raise NO_SUCH_DAY(text=item[:40], line=line) from None
    if first is None or last is None:
        raise UNREADABLE(text=item[:40], line=line)
    length = (last - first).days + 1
    if not 1 <= length <= LONGEST_RANGE:
        raise BAD_RANGE(text=item, line=line, limit=LONGEST_RANGE)
    return [first + n * ONE_DAY for n in range(length)]


def _read(text: str, year: int, start: date | None = None) -> date | None:
    if match := _DATE.fullmatch(text) or _COMPACT_DATE.fullmatch(text):
        return date(int(match[1] or year), int(match[2]), int(match[3]))
    if start and (match := _DAY_ALONE.fullmatch(text)):
        return start.replace(day=int(match[1]))
    return None
