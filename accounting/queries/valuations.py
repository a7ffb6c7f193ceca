"""Reads of net asset values. Neither side sees the other's figures until it has given its own."""

from collections.abc import Collection
from datetime import date

from django.db.models import QuerySet

from accounting.models import Valuation
from accounting.rules.valuations import DayFigures
from funds.models import Fund
from supervision.figures import Assets

ENTRIES = ("manager_entry", "custodian_entry", "standing_entry")


def standing(fund_ids: Collection[int]) -> QuerySet[Valuation]:
    """The days whose figures count: agreed, or the manager's in a recorded dispute."""
    days = Valuation.objects.filter(fund__in=fund_ids, standing_entry__isnull=False)
    return days.select_related("standing_entry").order_by("date")


def latest_before(fund: Fund, day: date) -> DayFigures | None:
    """The standing figures of the last valuation dated before that day."""
    found = standing([fund.pk]).filter(date__lt=day).last()
    return found.standing_entry.figures if found and found.standing_entry else None


def assets_before(fund: Fund, day: date) -> Assets | None:
    figures = latest_before(fund, day)
    return Assets(figures.date, figures.net_assets, figures.total_assets) if figures else None
