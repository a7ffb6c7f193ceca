"""Dates and times of day, as people and spreadsheets spell them."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from common.business_time import PLAUSIBLE_YEARS, ZONE
from common.refusals import IMPLAUSIBLE_YEAR
from common.tables import refusals
from common.tables.sheets import Cell, quoted, shown
from common.text import to_half_width

_DAY = 86_400
_LAST_SERIAL = 2_900_000
_LONGEST = 60
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_NAME = rf"(?P<name>{'|'.join(_MONTHS)})[a-z]*\.?"
_WEEKDAY = re.compile(
    r"\(?((星期|周)[一二三四五六日天]|\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?)\)?"
)
_TIME_AFTER = r"(?:(?:t|,? +|(?<=[日号]))(?P<time>.+))?"
_DATES = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"(?P<y>\d{{4}}) ?[-/.年] ?(?P<m>\d\d?) ?[-/.月] ?(?P<d>\d\d?)(?: ?[日号.])?{_TIME_AFTER}",
        r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?:[t ]*(?P<time>\d{6}|\d\d?:.+))?",
        rf"(?P<d>\d\d?)(?:st|nd|rd|th)?[-/ ]?{_NAME}[-/, ]*(?P<y>\d{{4}}){_TIME_AFTER}",
        rf"{_NAME}[- ]?(?P<d>\d\d?)(?:st|nd|rd|th)?[-, ]+(?P<y>\d{{4}}){_TIME_AFTER}",
        rf"(?P<y>\d{{4}})[-/ ]{_NAME}[-/ ](?P<d>\d\d?){_TIME_AFTER}",
        rf"(?P<a>\d\d?)[-/.](?P<b>\d\d?)[-/.](?P<y>\d{{4}}){_TIME_AFTER}",
    )
]
_SERIAL = re.compile(r"\d{5}(\.\d{1,15})?", re.ASCII)
_SHORT_YEAR = re.compile(r"\d\d?[-/. ](\d\d?|[a-z]{3})[-/. ]\d\d?( .*)?")
_OFFSET = re.compile(r" ?(z|utc|[-+]\d\d:?\d\d)$")
_TIME = re.compile(
    r"(?P<before>上午|中午|下午)? ?(?P<h>\d\d?)"
    r"(?:[:点时] ?(?:(?P<m>\d\d)(?:[:分](?:(?P<s>\d\d)(?:\.\d+|秒)?)?)?|(?P<half>半)|整)?)?"
    r" ?(?P<after>[ap]\.?m\.?)?前?",
    re.ASCII,
)


def from_serial(serial: Decimal, *, from_1904: bool = False) -> datetime | time | None:
    """A spreadsheet's count of days, whose fraction is the time."""
    if not 0 <= serial < _LAST_SERIAL:
        return None
    epoch = date(1904, 1, 1) if from_1904 else date(1899, 12, 30)
    moment = datetime.combine(epoch, time.min) + timedelta(seconds=round(serial * _DAY))
    return moment.time() if serial < 1 else moment


def read_moment(cell: Cell) -> datetime:
    """On Beijing's clock, without a zone. A date alone is its midnight."""
    moment: object = cell
    if isinstance(cell, str | Decimal) and _SERIAL.fullmatch(str(cell)):
        moment = from_serial(Decimal(cell))
    elif isinstance(cell, str | Decimal):
        try:
            moment = _spelled_moment(_tidy(cell))
        except (ValueError, OverflowError):
            moment = None
    if not isinstance(moment, datetime):
        raise refusals.NOT_A_DATE(value=quoted(cell))
    if moment.year not in PLAUSIBLE_YEARS:
        raise IMPLAUSIBLE_YEAR()
    return moment


def read_date(cell: Cell) -> date:
    moment = read_moment(cell)
    # Programs write a bare date as midnight in UTC. Any other time was meant, and would be lost.
    if moment.time() != time.min and not re.search(r"00:00:00[.0]*(Z|\+00:00)$", shown(cell)):
        raise refusals.DATE_WITH_TIME(value=quoted(cell))
    return moment.date()


def read_time(cell: Cell) -> time:
    if isinstance(cell, time):
        return cell
    if isinstance(cell, Decimal) and isinstance(fraction := from_serial(cell), time):
        return fraction
    try:
        return _spelled_time(_tidy(cell))
    except ValueError:
        raise refusals.NOT_A_TIME(value=quoted(cell)) from None


def _tidy(cell: Cell) -> str:
    text = shown(cell)
    if len(text) > _LONGEST:
        raise ValueError(text)
    text = re.sub("[\u2010-\u2015\u2212]", "-", to_half_width(text).lower().lstrip("'`"))
    return " ".join(_WEEKDAY.sub(" ", text).split())


def _spelled_moment(text: str) -> datetime:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None)
    if not match:
        if _SHORT_YEAR.fullmatch(text):
            raise refusals.AMBIGUOUS_DATE(value=quoted(text))
        raise ValueError(text)
    parts = match.groupdict()
    if "a" in parts:
        month, day = sorted((int(parts["a"]), int(parts["b"])))
        if 0 < month < day <= len(_MONTHS):
            raise refusals.AMBIGUOUS_DATE(value=quoted(text))
    else:
        month = _MONTHS.index(parts["name"]) + 1 if "name" in parts else int(parts["m"])
        day = int(parts["d"])
    clock, *offset = _OFFSET.split(parts["time"] or "00:00")
    moment = datetime.combine(date(int(parts["y"]), month, day), _spelled_time(clock))
    if offset:
        zone = offset[0] if offset[0][0] in "+-" else "Z"
        moment = datetime.fromisoformat(moment.isoformat() + zone).astimezone(ZONE)
    return moment.replace(tzinfo=None)


def _spelled_time(text: str) -> time:
    if re.fullmatch("[0-9]{3,6}", text):  # 930 and 93000 have lost their leading zero
        return time.fromisoformat(text.zfill(len(text) + len(text) % 2))
    match = _TIME.fullmatch(text)
    if not match or text.isdigit():
        raise ValueError(text)
    hour, half_of_day = int(match["h"]), match["before"] or (match["after"] or "")[:1]
    if (half_of_day in ("下午", "p") and hour < 12) or (half_of_day == "中午" and hour < 3):
        hour += 12
    elif half_of_day == "a" and hour == 12:
        hour = 0
    return time(hour, 30 if match["half"] else int(match["m"] or 0), int(match["s"] or 0))
