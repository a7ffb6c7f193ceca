"""Filters that every template has."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from django import template

from common import clock, wording
from common.business_time import business_date
from common.capital_words import in_words
from common.money import format_amount
from common.phrases import Labelled

register = template.Library()
register.filter("label", wording.label)
register.filter("explain", wording.explain)


@register.filter
def money(amount: Decimal | str | None) -> str:
    return format_amount(Decimal(amount)) if amount not in (None, "") else wording.NOTHING


@register.filter
def capital_words(amount: Decimal) -> str:
    return in_words(amount)


@register.filter
def instant(moment: datetime | None) -> str:
    return wording.format_instant(moment) if moment else wording.NOTHING


@register.filter
def minute(moment: datetime | None) -> str:
    """For dense lists: the date is left out when it is today's."""
    if not moment:
        return wording.NOTHING
    is_today = business_date(moment) == clock.today()
    return wording.format_instant(moment, "%H:%M" if is_today else "%m-%d %H:%M")


@register.filter
def labels(members: Iterable[Labelled]) -> str:
    return wording.listed(wording.label(member) for member in members)


@register.filter
def listed(items: Iterable[object]) -> str:
    return wording.listed(str(item) for item in items) or wording.NOTHING
