"""Filters that every template has."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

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


@register.filter
def options(groups: Iterable[tuple[Any, list[dict[str, Any]], int]]) -> SafeString:
    """Django's widget renders two templates for each, which took a fifth of a list page's time."""
    markup = SafeString()
    for heading, members, _place in groups:
        rows = ((m["value"], " selected" if m["selected"] else "", m["label"]) for m in members)
        group = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        if heading:
            group = format_html('<optgroup label="{}">{}</optgroup>', heading, group)
        markup += group
    return markup
