"""The month that a page of values or fees is about."""

from django.http import HttpRequest

from accounting.rules.fees import Month
from common.business_time import PLAUSIBLE_YEARS
from common.refusals import NOT_FOUND, Refusal


def month_in_address(text: str) -> Month:
    try:
        return Month.parse(text)
    except Refusal:
        raise NOT_FOUND() from None


def chosen_month(request: HttpRequest, default: Month) -> Month:
    return month_in_address(request.GET["month"]) if request.GET.get("month") else default


def month_links(month: Month, latest: Month) -> dict[str, Month | None]:
    """For `accounting/valuations/months.html`."""
    has_earlier = (month - 1).first_day.year in PLAUSIBLE_YEARS
    return {
        "month": month,
        "earlier": month - 1 if has_earlier else None,
        "later": month + 1 if month < latest else None,
    }
