"""The calendars that every installation starts with."""

from datetime import date

from common.business_time import ONE_DAY
from funds.rules.calendar import SATURDAY, Year

# The library answers for any year, but beyond these it is guessing.
ANNOUNCED_YEARS = range(2018, 2028)
# The exchanges have not published these; their days are derived from the statutory ones.
PROVISIONAL_YEARS = (2027,)


def announced_year(year: int) -> Year:
    import holidays  # large, and needed only when a database is first made

    statutory = holidays.country_holidays("CN", years=year)
    exchange = holidays.financial_holidays("XSHG", years=year)
    first = date(year, 1, 1)
    days = [first + n * ONE_DAY for n in range((date(year + 1, 1, 1) - first).days)]
    working = {day for day in days if statutory.is_working_day(day)}
    weekdays = {day for day in days if day.weekday() < SATURDAY}
    return Year(
        holidays=frozenset(weekdays - working),
        make_up_days=frozenset(working - weekdays),
        exchange_closures=frozenset(day for day in working & weekdays if day in exchange),
    )
